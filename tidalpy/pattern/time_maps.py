"""Structures of time: maps from the time of playing to a pattern's own dates, in exact straight pieces."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import islice, pairwise
from math import ceil
from typing import Any, NamedTuple, Protocol

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.guard import volatile
from tidalpy.pattern.reading import checked
from tidalpy.pattern.time import ZERO, Fraction

MAX_POINTS = 100_000
MAX_FUNCTION_CYCLES = 512
READINGS = 960  # of a function in a cycle; it divides by most tuplets

_CYCLES = kinds.bounded(kinds.TIME, 0, limit=MAX_FUNCTION_CYCLES)
_FURTHEST_READING = 2**64

Point = tuple[Fraction, Fraction]


class Rising(Protocol):
    """A map that never falls or jumps."""

    def date_at(self, time: Fraction) -> Fraction: ...

    def time_of(self, date: Fraction) -> Fraction:
        """When the date is first reached."""


class Run(NamedTuple):
    """A stretch of a map with no jump or turn. If it `falls`, `own` holds its dates negated, so that they rise."""

    played: list[Fraction]
    own: list[Fraction]
    falls: bool

    def date_at(self, time: Fraction) -> Fraction:
        return _between(self.played, self.own, max(bisect_left(self.played, time), 1), time)

    def time_of(self, date: Fraction) -> Fraction:
        """Past its ends the run goes on at the pace it had there, or after a hold at the plain pace."""
        place = min(max(bisect_left(self.own, date), 1), len(self.own) - 1)
        if self.own[place - 1] == self.own[place]:
            edge = 0 if date <= self.own[0] else -1
            return self.played[edge] + date - self.own[edge]
        return _between(self.own, self.played, place, date)


def _between(xs: list[Fraction], ys: list[Fraction], place: int, x: Fraction) -> Fraction:
    return ys[place - 1] + (x - xs[place - 1]) * (ys[place] - ys[place - 1]) / (xs[place] - xs[place - 1])


class Loop:
    """A map by points. Each lap takes `length` cycles to play, and begins `advance` further into the pattern."""

    def __init__(self, points: list[Point]) -> None:
        self.start, self.length = points[0][0], points[-1][0] - points[0][0]
        self.advance = points[-1][1] - points[0][1]
        self.runs: list[Run] = []
        for (time, date), (next_time, next_date) in pairwise(points):
            if time == next_time:
                continue
            run = self.runs[-1] if self.runs else None
            falls = next_date < date or (next_date == date and run is not None and run.falls)
            sign = -1 if falls else 1
            if run is None or run.falls != falls or run.own[-1] != sign * date:
                self.runs.append(run := Run([time], [sign * date], falls))
            run.played.append(next_time)
            run.own.append(sign * next_date)
        self._ends = [run.played[-1] for run in self.runs]
        only = self.runs[0]
        self.only_rises = len(self.runs) == 1 and not only.falls and only.own[-1] - only.own[0] == self.advance > 0
        self.only_rises &= only.own[0] == points[0][1]

    def runs_between(self, begin: Fraction, end: Fraction) -> list[Run]:
        return self.runs[bisect_right(self._ends, begin) : bisect_left(self._ends, end) + 1]

    def date_at(self, time: Fraction) -> Fraction:
        lap = (time - self.start) // self.length
        return self.runs[0].date_at(time - lap * self.length) + lap * self.advance

    def time_of(self, date: Fraction) -> Fraction:
        lap = ceil((date - self.runs[0].own[0]) / self.advance) - 1
        return self.runs[0].time_of(date - lap * self.advance) + lap * self.length


class Formula:
    """A function of all time from 0 on, read as it is needed. Before 0, time passes plainly."""

    def __init__(self, function: Callable[[float], Any]) -> None:
        self._reading = lru_cache(maxsize=8_192)(lambda step: _reading(function, Fraction(step, READINGS)))
        self._near = 0
        _check_rises([(Fraction(step, READINGS), self._reading(step)) for step in range(0, 4 * READINGS + 1, 20)])

    def date_at(self, time: Fraction) -> Fraction:
        volatile()
        if time < 0:
            return self._reading(0) + time
        step, part = divmod(time * READINGS, 1)
        low, high = self._reading(step), self._reading(step + 1)
        _check_rises([(time, low), (time, high)])
        self._near = step
        return low + part * (high - low)

    def time_of(self, date: Fraction) -> Fraction:
        if date <= self._reading(0):
            return date - self._reading(0)
        low, high, reach = self._near, self._near + 1, 16
        while self._reading(low) >= date:
            low, reach = max(low - reach, 0), reach * 4
        while self._reading(high) < date:
            high, reach = high + reach, reach * 4
            if reach > _FURTHEST_READING:
                return Fraction(high, READINGS)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._reading(middle) < date else (low, middle)
        return (low + (date - self._reading(low)) / (self._reading(high) - self._reading(low))) / READINGS


def _reading(function: Callable[[float], Any], time: Fraction) -> Fraction:
    return checked(function(float(time)), kinds.TIME, "warp(): what the function returns")  # type: ignore[no-any-return]


def _check_rises(points: list[Point]) -> None:
    for (time, date), (_, next_date) in pairwise(points):
        if next_date < date:
            raise ValueError(f"warp(): the function falls at cycle {float(time):.4g}; only points may run backwards")


def read_time_map(time_map: Any, cycles: Any) -> Loop | Formula:
    if callable(time_map):
        return Formula(time_map) if cycles is None else Loop(_sampled(time_map, cycles))
    if cycles is not None:
        raise TypeError("warp(): cycles is for a function; points say their own length")
    if not isinstance(time_map, Iterable) or isinstance(time_map, str):
        wanted = "points such as [(0, 0), (0.6, 0.5), (1, 1)], or a function"
        raise kinds.labelled(kinds.refusal(wanted, time_map), "warp(): time_map")
    given = list(islice(time_map.items() if isinstance(time_map, dict) else time_map, MAX_POINTS + 1))
    if len(given) > MAX_POINTS:
        raise LimitError(f"warp(): time_map goes past the limit of {MAX_POINTS:,} points")
    points = [_point(pair, f"warp(): time_map[{place}]") for place, pair in enumerate(given)]
    for place, ((time, _), (next_time, _)) in enumerate(pairwise(points), 1):
        if next_time < time:
            raise ValueError(f"warp(): time_map[{place}] is played at {next_time}, before the point at {time}")
    if not points or points[0][0] == points[-1][0]:
        raise ValueError("warp(): time_map needs two points that are played at different times")
    return Loop(points)


def _point(pair: Any, label: str) -> Point:
    if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
        raise kinds.labelled(kinds.refusal("a pair (played, own)", pair), label)
    played, own = pair
    return checked(played, kinds.TIME, label), checked(own, kinds.TIME, label)


def _sampled(function: Callable[[float], Any], cycles: Any) -> list[Point]:
    length = checked(cycles, _CYCLES, "warp(): cycles")
    if length == ZERO:
        raise ValueError("warp(): cycles must be above 0")
    count = READINGS * ceil(length / 8)
    points = [(time, _reading(function, time)) for time in (length * step / count for step in range(count + 1))]
    _check_rises(points)
    return points
