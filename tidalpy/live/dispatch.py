"""Keeps a courier running, with a port open for each output."""

import pickle
from collections.abc import Callable
from typing import Any

from tidalpy.live.courier.protocol import Close, Open, Report, Say
from tidalpy.live.courier_process import CourierProcess
from tidalpy.live.notices import Notices
from tidalpy.live.outlets import Outlet, Outlets


class Dispatch:
    """Used from the scheduler's thread alone."""

    def __init__(self, outlets: Outlets, notices: Notices, on_loss: Callable[[], None]) -> None:
        self._outlets = outlets
        self._notices = notices
        self._on_loss = on_loss
        self.courier = CourierProcess(self._hear, restarted=False)

    def restart(self) -> None:
        self.courier.close(patience=0)
        self.courier = CourierProcess(self._hear, restarted=True)
        for outlet in self._outlets.by_name.values():
            self.reopen(outlet)

    def reopen(self, outlet: Outlet) -> None:
        if self._outlets.numbered(outlet.number) is None:
            return
        output = outlet.output
        try:
            port = output.port()
            order: Any = Open(outlet.number, output.name, output.offset, pickle.dumps(port)) if port else None
        except Exception as error:
            self._notices.warn(f"The output {output.name!r} has no port: {error}")
            order = None
        self.courier.send(order or Close(outlet.number))

    def _hear(self, message: object) -> None:
        match message:
            case None:
                self._on_loss()
            case Say(text=text, once=once):
                (self._notices.warn if once else self._notices.notify)(text)
            case Report(port=number, news=news) if outlet := self._outlets.numbered(number):
                try:
                    outlet.output.hear(news)
                except Exception as error:
                    self._notices.warn(f"The output {outlet.output.name!r} failed: {type(error).__name__}: {error}")
