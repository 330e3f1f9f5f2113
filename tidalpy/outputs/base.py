"""What every output is made of.

An `Output` lives beside the REPL and turns onsets into packets. Its `Port` lives in the courier process and sends them.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from pathlib import Path
    from socket import socket

    from tidalpy.notation.source import Source
    from tidalpy.pattern.time import Fraction
    from tidalpy.sound.library import Library

DEFAULT_LATENCY = 0.06
MIN_LATENCY = 0.005
MAX_LATENCY = 5.0

# Seconds on a clock that never steps, and that all processes of a machine share.
now = time.perf_counter

# Tells the user something, unless the same words were said before.
Warn = Callable[[str], None]

_ORBITS = {str(number + 1): number for number in range(12)}


class OutputError(ValueError):
    """An output cannot be made or opened, or cannot send a value. The message is for the user."""


class Options(NamedTuple):
    """The settings of a session, as given on the command line."""

    samples: Sequence[str | Path] = ()
    device: str | None = None
    channels: int = 2
    midi_api: str | None = None
    midi_in: Sequence[str] = ()
    midi_clock: bool = False
    mpe: bool = False
    link: bool = False
    listen: str | None = None
    latency: float = DEFAULT_LATENCY
    library: Library | None = None  # the session fills this in


class Onset(NamedTuple):
    """An event placed in time. Each control is a string, bytes or a finite int or float."""

    slot: str
    cycle: Fraction
    time: float  # seconds since the start of the performance, `nudge` included
    delta: float  # length in seconds
    cps: float
    controls: Mapping[str, Any]
    output: str | None = None  # the name given to `.to()`; None means the default output
    sources: tuple[Source, ...] = ()

    @property
    def orbit(self) -> int:
        """The `orbit` control. Without it d1 to d12 have an orbit each, as in Tidal, and the rest share the first."""
        return int(self.controls.get("orbit", _ORBITS.get(self.slot, 0)))


class Packet(NamedTuple):
    """Something for a port to send, `delay` seconds after its onset. `data` is any small value that pickles."""

    data: Any
    delay: float = 0.0


class Timer(Protocol):
    def cancel(self) -> None: ...


class PortHost(Protocol):
    """What the courier does for a port. It has one thread, so nothing that it calls may block."""

    restarted: bool  # an earlier courier died, perhaps with notes held

    def call_at(self, time: float, action: Callable[[], object], *, exact: bool = False) -> Timer:
        """Call `action` at a time of `now()`. An exact timer spins for the last moment, and is good to microseconds."""

    def watch(self, source: socket, action: Callable[[], object]) -> None:
        """Call `action` whenever `source` can be read, until the port closes."""

    def wall_time_ns(self, time: float) -> int:
        """A time of `now()` as nanoseconds since 1970, following any step of the wall clock."""

    def notify(self, text: str) -> None:
        """Tell the user."""

    def warn(self, text: str) -> None:
        """Tell the user, unless the same words were said before."""

    def report(self, news: Any) -> None:
        """Pass a value to the `hear` method of this port's output."""


class Port:
    """The sending end of an output. It is pickled to the courier before `open`, so it starts as plain settings.

    An exception from any method becomes one notice, and the port stays in use.
    """

    # True: `send` is called one latency ahead, for a receiver that keeps time itself. False: on the dot.
    early = False
    host: PortHost

    def open(self) -> None:
        """Take hold of the socket or device. `host` is set by now."""

    def send(self, data: Any, time: float, slot: str) -> None:
        """Send the data of one packet, meant for `time`. Packets with equal times come in their order."""
        raise NotImplementedError

    def command(self, message: Any) -> None:
        """Act at once on a value from `OutputHost.command`."""

    def release(self, slot: str) -> None:
        """End what a slot still holds, as it has just been silenced, muted or hushed."""

    def panic(self) -> None:
        """End everything that sounds."""

    def close(self) -> None:
        """Release everything. Called too when the REPL was killed."""


class OutputHost(Protocol):
    """What a live session does for an output. Any thread may call these, and none of them waits."""

    def notify(self, text: str) -> None:
        """Tell the user."""

    def warn(self, text: str) -> None:
        """Tell the user, unless the same words were said before."""

    def command(self, message: Any) -> None:
        """Pass a value to the `command` method of this output's port."""

    def reopen(self) -> None:
        """Close the port and open a new one from `Output.port()`. Queued packets go to the new one."""

    def refill(self) -> None:
        """Encode everything that is queued again, as `encode` would now answer differently."""


class Output:
    """Somewhere that onsets go. Making one starts nothing: an offline session never opens it."""

    name = "none"
    offset = 0.0  # seconds added to the time of each packet

    def open(self, host: OutputHost) -> None:
        """Start whatever is needed, without waiting for it. Raises `OutputError`."""

    def port(self) -> Port | None:
        """A new, unopened port. Asked for after `open`, and again by each `reopen` and each new courier."""
        return None

    def encode(self, onset: Onset, warn: Warn) -> Sequence[Packet]:
        """The packets for an onset. A `ValueError` drops the onset, with one notice.

        Onsets come up to half a minute ahead, out of order, from several threads, more than once, and may never be
        sent. So whatever depends on what was really played belongs in the port.
        """
        return ()

    def wait_until_ready(self) -> None:
        """Wait, for a bounded time, until what has been encoded would sound. Called before each change lands."""

    def sounds(self) -> Iterable[str]:
        """The names that `s` can take here, if they are known."""
        return ()

    def hear(self, news: Any) -> None:
        """Take a value that the port reported. Must not block."""

    def close(self) -> None:
        """Stop whatever `open` started. The port has closed already."""
