"""A sieve's points as pitches and as the degrees of a scale."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from math import ceil, floor
from typing import Any

from tidalpy.errors import LimitError
from tidalpy.generators.sieves.evaluation import period_of, points_between
from tidalpy.generators.sieves.neighbours import neighbour
from tidalpy.generators.vps.pitch import Pitch
from tidalpy.notation.sieve import Formula
from tidalpy.pattern.time import Fraction, to_time

MAX_PITCH_STEPS = 100_000
MAX_DEGREE = 4_096
_TABLED_PERIOD = 20_000


def pitch_set(formula: Formula, low: Any, high: Any, origin: Any, eld: Fraction) -> list[float]:
    lowest, highest, zero = (to_time(Pitch(pitch).midi) for pitch in (low, high, low if origin is None else origin))
    if lowest > highest:
        raise ValueError(f"the low pitch {low} is above the high pitch {high}")
    first, last = ceil((lowest - zero) / eld), floor((highest - zero) / eld)
    if last - first > MAX_PITCH_STEPS:
        raise LimitError(f"from {low} to {high} is past the limit of {MAX_PITCH_STEPS:,} steps: take a larger eld")
    return [_plain(zero + point * eld) for point in points_between(formula, first, last + 1)]


def _plain(number: Fraction) -> float:
    return int(number) if number.denominator == 1 else float(number)


@dataclass(frozen=True)
class SieveScale:
    """A sieve as a scale, in steps of `eld` semitones. Degree 0 is its first point from 0 up."""

    formula: Formula
    eld: Fraction

    def scale_degree(self, degree: int) -> float:
        """The semitones from note 0 to a degree."""
        period, points = _one_period(self.formula)
        if points:
            turns, place = divmod(degree, len(points))
            return _plain((turns * period + points[place]) * self.eld)
        if abs(degree) > MAX_DEGREE:
            raise LimitError(f"degree {degree} is past the limit of {MAX_DEGREE:,} for a sieve of so long a period")
        index, direction = (degree, 1) if degree >= 0 else (-degree - 1, -1)
        found = _first_points(self.formula, direction, 1 << index.bit_length())
        if index >= len(found):
            raise ValueError(f"the sieve {self.formula!s:.60} has no point for degree {degree}")
        return _plain(found[index] * self.eld)

    def __repr__(self) -> str:
        return f"sieve('{self.formula}').scale(eld={_plain(self.eld)})"


@lru_cache(maxsize=64)
def _one_period(formula: Formula) -> tuple[int, list[int]]:
    period = period_of(formula)
    return (period, points_between(formula, 0, period)) if period and period <= _TABLED_PERIOD else (0, [])


@lru_cache(maxsize=256)
def _first_points(formula: Formula, direction: int, count: int) -> list[int]:
    return list(islice(_outwards(formula, direction), count))


def _outwards(formula: Formula, direction: int) -> Iterator[int]:
    point = neighbour(formula, min(direction, 0), direction)
    while point is not None:
        yield point
        point = neighbour(formula, point + direction, direction)
