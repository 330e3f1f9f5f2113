"""Playing a pattern through a structure of time: rubato, accelerando, jumps, repeats and retrogrades."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tidalpy.pattern.core import INSTANT, Core, make, reader
from tidalpy.pattern.declare import declared
from tidalpy.pattern.event import Fragment, Query, clipped, shifted
from tidalpy.pattern.guard import spend
from tidalpy.pattern.time import Fraction
from tidalpy.pattern.time_maps import Formula, Loop, Rising, Run, read_time_map

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

# Going backwards, what still sounds began at a later date. This many cycles of later dates are searched for it.
LONGEST_BACKWARD_EVENT = Fraction(4)


class Warping(Core):
    """Warping time"""

    @declared
    def warp(self, time_map: Any, *, cycles: Any = None) -> Pattern:
        """Bend time by a map from the time of playing to the pattern's own: (played, own) points, or a function.

        Points repeat, each lap going on from where the last one ended, and may jump, hold or run backwards. A function
        must never fall; with `cycles`, its first so many cycles repeat.

        Example:
            s("hh*16").warp(lambda t: t * t / 2, cycles=2)
        """
        structure = read_time_map(time_map, cycles)
        if isinstance(structure, Formula):
            query = reader(self, None)
            return make(lambda begin, end: _forwards(query, structure, begin, end), None, self)
        period = self.period and structure.length * (structure.advance / self.period).denominator
        query = reader(self, period)
        if structure.only_rises:
            return make(lambda begin, end: _forwards(query, structure, begin, end), period, self)
        return make(lambda begin, end: _by_runs(query, structure, begin, end), period, self)


def _by_runs(query: Query, loop: Loop, begin: Fraction, end: Fraction) -> list[Fragment]:
    found: list[Fragment] = []
    laps = range((begin - loop.start) // loop.length, -((loop.start - end) // loop.length))
    spend(laps.stop - laps.start)
    for lap in laps:
        delay, advance = lap * loop.length, lap * loop.advance

        def in_lap(first: Fraction, last: Fraction, advance: Fraction = advance) -> list[Fragment]:
            return shifted(query(first + advance, last + advance), -advance)

        for run in loop.runs_between(begin - delay, end - delay):
            spend(1)
            first, last = max(begin - delay, run.played[0]), min(end - delay, run.played[-1])
            found += shifted((_backwards if run.falls else _forwards)(in_lap, run, first, last), delay)
    return found


def _forwards(query: Query, rising: Rising, begin: Fraction, end: Fraction) -> list[Fragment]:
    low, high = rising.date_at(begin), rising.date_at(end)
    # In a hold, the date at the end of the span has already been reached.
    is_holding = low == high or rising.time_of(high) < end
    found: list[Fragment] = []
    for start, stop, first, last, value, sources in query(low, high + INSTANT if is_holding else high):
        first, last = rising.time_of(first), rising.time_of(last)
        if start is not None:
            start, stop = rising.time_of(start), rising.time_of(stop)
        found.append((start, stop, first, last, value, sources))
    return clipped(found, begin, end)


def _backwards(query: Query, run: Run, begin: Fraction, end: Fraction) -> list[Fragment]:
    """An event is struck as its date goes by, so what began together still does. The run's dates are negated."""
    high, low = -run.date_at(begin), -run.date_at(end)
    found: list[Fragment] = []
    has_signal = False
    for start, stop, first, _, value, sources in query(low, min(high + LONGEST_BACKWARD_EVENT, -run.own[0]) + INSTANT):
        has_signal |= start is None
        if start == first and start <= -run.own[0]:
            start, stop = run.time_of(-start), run.time_of(min(stop - start, LONGEST_BACKWARD_EVENT) - start)
            found.append((start, stop, start, stop, value, sources))
    if has_signal:
        found += [(None, None, begin, end, *signal[4:]) for signal in query(high, high + INSTANT) if signal[0] is None]
    return clipped(found, begin, end)
