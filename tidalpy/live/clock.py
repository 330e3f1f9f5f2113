"""The time of a performance, as others read it."""

from typing import NamedTuple

from tidalpy.live.tempo import TempoMap


class Clock(NamedTuple):
    """A snapshot. Times are those of `now()` at which things are heard; until it runs, the clock stands at its start.

    The cycle is the position plus `offset`, or plus `earlier_offset` before the position `jumped`.
    """

    tempo: TempoMap = TempoMap()
    running: bool = False
    offset: float = 0.0
    jumped: float = 0.0
    earlier_offset: float = 0.0

    @property
    def origin(self) -> float:
        return self.tempo.origin

    def position_at(self, time: float) -> float:
        return self.tempo.position_at(time) if self.running else 0.0

    def cycle_at(self, time: float) -> float:
        position = self.position_at(time)
        return position + (self.earlier_offset if position < self.jumped else self.offset)

    def time_at(self, cycle: float) -> float:
        return self.tempo.time_at(float(cycle) - self.offset)

    def cps_at(self, time: float) -> float:
        return self.tempo.cps_at(self.position_at(time))
