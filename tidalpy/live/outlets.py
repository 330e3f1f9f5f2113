"""A session's outputs by name, and the encoding of onsets for them."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from typing import NamedTuple

from tidalpy.errors import suggestion
from tidalpy.live.courier.protocol import Item
from tidalpy.live.lane import Entry
from tidalpy.live.tempo import TempoMap
from tidalpy.outputs.base import Onset, Output, Warn

MAX_OFFSET = 2.0


class Outlet(NamedTuple):
    """`number` is never used twice, so a packet cannot reach a later output of the same name."""

    number: int
    output: Output


class Outlets:
    """The first is the default. The table is replaced rather than changed, so any thread can read it."""

    def __init__(self, warn: Warn) -> None:
        self.by_name: dict[str, Outlet] = {}
        self._warn = warn
        self._numbers = itertools.count()

    def make(self, output: Output) -> Outlet:
        return Outlet(next(self._numbers), output)

    def put(self, outlet: Outlet, *, default: bool = False) -> None:
        entry = {outlet.output.name: outlet}
        self.by_name = {**entry, **self.by_name, **entry} if default else {**self.by_name, **entry}

    def drop(self, name: str) -> None:
        self.by_name = {key: outlet for key, outlet in self.by_name.items() if key != name}

    def numbered(self, number: int) -> Outlet | None:
        return next((outlet for outlet in self.by_name.values() if outlet.number == number), None)

    def of(self, onset: Onset) -> Outlet | None:
        return next(iter(self.by_name.values()), None) if onset.output is None else self.by_name.get(onset.output)

    def head_start(self) -> float:
        """How much earlier than the rest the earliest output wants its packets."""
        return max([0.0, *(-outlet.output.offset for outlet in self.by_name.values())])

    def missing(self, name: str) -> str:
        known = ", ".join(map(repr, self.by_name))
        return f"There is no output named {name!r}.{suggestion(name, self.by_name)} The outputs are {known}."

    def encode(self, entries: Iterable[Entry], tempo: TempoMap, report: Callable[[str], None]) -> list[Item]:
        """The packets for some onsets. One that cannot be sent is left out and reported."""
        items: list[Item] = []
        for position, onset in entries:
            outlet = self.of(onset)
            if outlet is None:
                report(self.missing(str(onset.output)))
                continue
            try:
                packets = outlet.output.encode(onset, self._warn)
            except Exception as error:
                cause = error if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
                report(f"an event was not sent to {outlet.output.name!r}: {cause}")
                continue
            nudge = onset.time - tempo.seconds_at(position)
            items += [(position, nudge + delay, outlet.number, data) for data, delay in packets]
        return items
