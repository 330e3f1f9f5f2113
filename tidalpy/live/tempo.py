"""The tempo map: when each position is heard.

A position counts cycles since the start of the performance. Unlike the cycle, it never jumps.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import zip_longest
from typing import NamedTuple

DEFAULT_CPS = 0.5625
BEATS_PER_CYCLE = 4
MIN_CPS = 0.001
MAX_CPS = 100.0


class TempoMap(NamedTuple):
    """Stretches of steady tempo. Stretch `i` starts at `positions[i]`, `seconds[i]` after `origin`."""

    origin: float = 0.0
    positions: tuple[float, ...] = (0.0,)
    seconds: tuple[float, ...] = (0.0,)
    rates: tuple[float, ...] = (DEFAULT_CPS,)

    def _stretch(self, position: float) -> int:
        return max(bisect_right(self.positions, position) - 1, 0)

    def cps_at(self, position: float) -> float:
        return self.rates[self._stretch(position)]

    def seconds_at(self, position: float) -> float:
        index = self._stretch(position)
        return self.seconds[index] + (position - self.positions[index]) / self.rates[index]

    def time_at(self, position: float) -> float:
        return self.origin + self.seconds_at(position)

    def position_at(self, time: float) -> float:
        seconds = time - self.origin
        index = max(bisect_right(self.seconds, seconds) - 1, 0)
        return self.positions[index] + (seconds - self.seconds[index]) * self.rates[index]

    def changed_from(self, start: float, changes: Iterable[tuple[float, float]]) -> TempoMap:
        """Replace every change from `start` on with these (position, cps) pairs. The last at a position wins."""
        kept = max(bisect_left(self.positions, start), 1)
        positions, seconds, rates = list(self.positions[:kept]), list(self.seconds[:kept]), list(self.rates[:kept])
        for position, cps in sorted(dict(changes).items()):
            if position <= positions[-1]:
                rates[-1] = cps
            elif cps != rates[-1]:
                seconds.append(seconds[-1] + (position - positions[-1]) / rates[-1])
                positions.append(position)
                rates.append(cps)
        return TempoMap(self.origin, tuple(positions), tuple(seconds), tuple(rates))

    def first_difference(self, other: TempoMap) -> float | None:
        """The position from which two maps with the same beginning part ways."""
        ours, theirs = zip(self.positions, self.rates, strict=True), zip(other.positions, other.rates, strict=True)
        for one, another in zip_longest(ours, theirs):
            if one != another:
                return min(stretch[0] for stretch in (one, another) if stretch)
        return None

    def without_past(self, position: float) -> TempoMap:
        first = self._stretch(position)
        return TempoMap(self.origin, self.positions[first:], self.seconds[first:], self.rates[first:])
