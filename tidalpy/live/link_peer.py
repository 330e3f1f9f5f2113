"""Our seat in an Ableton Link session, in cycles and on our own clock."""

import time
from typing import NamedTuple

from tidalpy.live.tempo import BEATS_PER_CYCLE
from tidalpy.outputs.base import now

BPM_PER_CPS = 60 * BEATS_PER_CYCLE
SLOWEST_BPM, FASTEST_BPM = 20, 999

_DISCOVERY_SECONDS = 1.0


class LinkError(OSError):
    """Link cannot be used here."""


class Line(NamedTuple):
    """A steady clock, which is at `cycle` at `time`."""

    time: float
    cycle: float
    cps: float

    def at(self, time: float) -> float:
        return self.cycle + (time - self.time) * self.cps

    def ahead_of(self, cycle: float, time: float) -> float:
        """By how much of a cycle, from -1/2 to 1/2. Link shares the phase, and not the count."""
        return (self.at(time) - cycle + 0.5) % 1 - 0.5

    def crossing(self, other: "Line") -> float:
        """When a clock of another tempo has the same phase: a change from one to the other is seamless there."""
        return other.time + self.ahead_of(other.cycle, other.time) / (other.cps - self.cps)


class LinkPeer:
    def __init__(self, ours: Line) -> None:
        try:
            from link import Link
        except ImportError:
            raise LinkError("Ableton Link needs one more package: pip install LinkPython-extern") from None
        self._link = Link(ours.cps * BPM_PER_CPS)
        self._clock = self._link.clock()
        self.set_phase(ours.cycle, ours.time)
        self._link.enabled = True
        self._enabled = now()

    @property
    def peers(self) -> int:
        return self._link.numPeers()

    def wait_for_discovery(self) -> None:
        """Give a session that is there the time to be found."""
        while not self.peers and now() < self._enabled + _DISCOVERY_SECONDS:
            time.sleep(0.01)

    def line(self, time: float) -> Line:
        state = self._link.captureAppSessionState()
        beat = state.beatAtTime(self._micros(time), BEATS_PER_CYCLE)
        return Line(time, beat / BEATS_PER_CYCLE, state.tempo() / BPM_PER_CPS)

    def set_tempo(self, cps: float, time: float) -> None:
        state = self._link.captureAppSessionState()
        state.setTempo(cps * BPM_PER_CPS, self._micros(time))
        self._link.commitAppSessionState(state)

    def set_phase(self, cycle: float, time: float) -> None:
        """Move every peer."""
        state = self._link.captureAppSessionState()
        state.forceBeatAtTime(cycle % 1 * BEATS_PER_CYCLE, self._micros(time), BEATS_PER_CYCLE)
        self._link.commitAppSessionState(state)

    def close(self) -> None:
        self._link.enabled = False

    def _micros(self, time: float) -> int:
        """Link's clock drifts against ours, so compare them each time, and trust the reading that was least held up."""
        readings = [(now(), self._clock.micros(), now()) for _ in range(3)]
        before, micros, after = min(readings, key=lambda reading: reading[2] - reading[0])
        return micros + round((time - (before + after) / 2) * 1e6)
