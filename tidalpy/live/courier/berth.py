"""One port inside the courier: the services that it gets, and the wall that keeps its faults from the others."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from socket import socket
from typing import Any

from tidalpy.live.courier.protocol import Open, Report, Say
from tidalpy.live.courier.timers import Timer, Timers, WallClock
from tidalpy.outputs.base import OutputError, Port

_MAX_REMEMBERED_WARNINGS = 200


class Berth:
    def __init__(
        self, order: Open, timers: Timers, wall: WallClock, tell: Callable[[object], None], restarted: bool
    ) -> None:
        self.restarted = restarted
        self.offset = order.offset
        self.watched: dict[socket, Callable[[], object]] = {}
        self.port = Port()
        self.is_open = True
        self.wall_time_ns = wall.time_ns
        self._order = order
        self._timers = timers
        self._tell = tell
        self._warned: set[str] = set()
        self.attempt(self._open)

    def _open(self) -> None:
        self.is_open = False
        self.port = pickle.loads(self._order.pickled)
        self.port.host = self
        self.port.open()
        self.is_open = True

    def attempt(self, action: Callable[..., object], *arguments: Any) -> None:
        if not self.is_open:
            return
        try:
            action(*arguments)
        except OutputError as error:
            self.warn(str(error))
        except Exception as error:
            self.warn(f"The output {self._order.name!r} failed: {type(error).__name__}: {error}")

    def close(self) -> None:
        self.attempt(self.port.close)
        self.is_open = False

    def call_at(self, time: float, action: Callable[[], object], *, exact: bool = False) -> Timer:
        return self._timers.add(time, lambda: self.attempt(action), exact)

    def watch(self, source: socket, action: Callable[[], object]) -> None:
        self.watched[source] = action

    def notify(self, text: str) -> None:
        self._tell(Say(text))

    def warn(self, text: str) -> None:
        if text not in self._warned and len(self._warned) < _MAX_REMEMBERED_WARNINGS:
            self._warned.add(text)
            self._tell(Say(text, once=True))

    def report(self, news: Any) -> None:
        self._tell(Report(self._order.port, news))
