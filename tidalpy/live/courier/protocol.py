"""What the scheduler and the courier say to each other.

The courier keeps a lane of packets for each slot, ordered by position, and a tempo map that says when a position is
heard. Three rules make a doubled or dropped event impossible, however long either side is held up:

- A `Fill` replaces a span of a lane in one step, so each position always has exactly one version queued.
- Whatever part of a `Fill` the lane has already sent past is ignored.
- An `Update` with a `cut` is taken whole or refused whole, and a refused one leaves the old music playing.
"""

import pickle
import struct
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from tidalpy.live.tempo import TempoMap

# The courier takes packets from the lanes up to this much before it must, and so wakes less often.
BATCH_SECONDS = 0.003

# Position of the onset, seconds after it, the port's number, and the data for the port.
Item = tuple[float, float, int, Any]


class Fill(NamedTuple):
    lane: str
    slot: str
    begin: float
    end: float
    items: list[Item]


class Update(NamedTuple):
    """`lead` is how long before it is heard a packet leaves its lane. With a `cut`, a `Verdict` is the answer."""

    tempo: TempoMap | None
    lead: float
    fills: Sequence[Fill] = ()
    cut: float | None = None
    silenced: Sequence[str] = ()


class Open(NamedTuple):
    """Open a pickled port, in place of any other with this number."""

    port: int
    name: str
    offset: float
    pickled: bytes


class Close(NamedTuple):
    port: int


class Command(NamedTuple):
    port: int
    message: Any


class Panic(NamedTuple):
    """End all that sounds on every port, now and again at `time`."""

    time: float


class Ping(NamedTuple):
    """Answered by a `Verdict`, once everything before it is done."""


class Verdict(NamedTuple):
    accepted: bool


class Say(NamedTuple):
    text: str
    once: bool = False


class Report(NamedTuple):
    port: int
    news: Any


_LENGTH = struct.Struct(">I")


def frame(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(body)) + body


class Frames:
    """Messages from a stream of bytes. Only the courier and its parent hold the ends of that stream."""

    def __init__(self) -> None:
        self._pending = bytearray()

    def feed(self, data: bytes) -> Iterator[object]:
        self._pending += data
        while len(self._pending) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._pending)[0]
            if len(self._pending) < end:
                return
            body = self._pending[_LENGTH.size : end]
            del self._pending[:end]
            yield pickle.loads(body)
