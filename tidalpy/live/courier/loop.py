"""The courier's one loop."""

import gc
import os
import select
import signal
import socket
import sys
from contextlib import suppress
from functools import partial
from typing import Any

from tidalpy.live.courier.berth import Berth
from tidalpy.live.courier.protocol import Close, Command, Frames, Open, Panic, Ping, Say, Update, Verdict, frame
from tidalpy.live.courier.queue import Queue
from tidalpy.live.courier.timers import Timers, WallClock
from tidalpy.outputs.base import now

# After a pause longer than this, what is overdue is skipped rather than sent in a burst.
STALE_SECONDS = 0.3

_READ_BYTES = 1 << 16
_LONGEST_SLEEP = 60.0
# Linux lets a long sleep run over by a thousandth, so a long one is cut short and followed by a short one.
_SHORT_SLEEP = 0.02


class Courier:
    def __init__(self, parent: socket.socket, restarted: bool) -> None:
        self._parent = parent
        self._restarted = restarted
        self._frames = Frames()
        self._unsent = bytearray()
        self._queue = Queue()
        self._timers = Timers()
        self._wall = WallClock()
        self._berths: dict[int, Berth] = {}
        self._skip_before = 0.0
        self._panicked = 0.0

    def run(self) -> None:
        """Deliver until the parent's end closes, as it does however the parent ends."""
        try:
            while self._wait():
                self._dispatch()
                self._timers.run()
        finally:
            for berth in self._berths.values():
                berth.close()

    def _wait(self) -> bool:
        sleep = min(min(self._queue.next_time(), self._timers.wake_time()) - now(), _LONGEST_SLEEP)
        sleep = sleep * 0.9 if sleep > _SHORT_SLEEP else max(sleep, 0)
        watched = {source: berth for berth in self._berths.values() if berth.is_open for source in berth.watched}
        writers = [self._parent] if self._unsent else []
        readable, writable, _ = select.select([self._parent, *watched], writers, [], sleep)
        if writable:
            self._flush()
        for source in readable:
            if source is not self._parent and (action := watched[source].watched.get(source)):
                watched[source].attempt(action)
        return self._parent not in readable or self._read()

    def _read(self) -> bool:
        try:
            data = self._parent.recv(_READ_BYTES)
        except BlockingIOError:
            return True
        except OSError:
            return False
        for message in self._frames.feed(data):
            self._obey(message)
        return bool(data)

    def _tell(self, message: object) -> None:
        self._unsent += frame(message)
        self._flush()

    def _flush(self) -> None:
        # The parent may not read for a long while, and must never hold the courier up.
        with suppress(OSError):
            del self._unsent[: self._parent.send(self._unsent)]

    def _obey(self, message: object) -> None:
        match message:
            case Update():
                self._update(message)
            case Open(port=number):
                self._obey(Close(number))
                self._berths[number] = Berth(message, self._timers, self._wall, self._tell, self._restarted)
            case Close(port=number) if number in self._berths:
                self._berths.pop(number).close()
            case Command(port=number, message=order) if number in self._berths:
                self._berths[number].attempt(self._berths[number].port.command, order)
            case Panic(time=time):
                self._panicked = time
                for berth in self._berths.values():
                    berth.attempt(berth.port.panic)
                    berth.call_at(time + berth.offset, berth.port.panic)
            case Ping():
                self._tell(Verdict(True))

    def _update(self, update: Update) -> None:
        accepted = self._queue.update(update, now())
        if update.cut is None:
            return
        self._tell(Verdict(accepted))
        if accepted:
            time = self._queue.tempo.time_at(update.cut)
            for berth in self._berths.values():
                for slot in update.silenced:
                    berth.call_at(time + berth.offset, partial(berth.port.release, slot))

    def _dispatch(self) -> None:
        time = now()
        for onset_time, slot, (_, delay, number, data) in self._queue.take(time):
            if berth := self._berths.get(number):
                heard = onset_time + delay + berth.offset
                due = heard - self._queue.lead if berth.port.early else heard
                if berth.port.early and due < time + _SHORT_SLEEP:
                    self._send(berth, data, onset_time, heard, slot)
                else:
                    send = partial(self._send, berth, data, onset_time, heard, slot)
                    self._timers.add(due, send, exact=not berth.port.early)

    def _send(self, berth: Berth, data: Any, onset_time: float, heard: float, slot: str) -> None:
        nudged_past_panic = onset_time < self._panicked < heard - berth.offset
        if heard < self._skip_before or nudged_past_panic:
            return
        time = now()
        if time - heard > STALE_SECONDS:
            self._skip_before = time
            self._tell(Say(f"Play was held up for {time - heard:.1f} s. It skips what was due, and goes on in time."))
            return
        berth.attempt(berth.port.send, data, heard, slot)


def _ask_for_real_time() -> None:
    """Take the lowest real-time priority, below any audio thread, where the system grants it."""
    # On a single core, spinning before a deadline would shut everything else out.
    if sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1:
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))


def main(arguments: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit())
    if sys.platform == "win32":
        parent = socket.fromshare(sys.stdin.buffer.read())
    else:
        parent = socket.socket(fileno=int(arguments[0]))
    parent.setblocking(False)
    gc.freeze()
    _ask_for_real_time()
    Courier(parent, restarted="restarted" in arguments).run()
