"""Chance as a pure function of time, value for value as in Tidal 1.10."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from tidalpy.pattern.combining import with_left
from tidalpy.pattern.core import Core, loaded, make, reader
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.guard import spend
from tidalpy.pattern.joins import bind
from tidalpy.pattern.primitives import by_cycle, continuous, in_steps, repeating
from tidalpy.pattern.time import ZERO, Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

_RANGE = 1 << 29
_LAP = 300  # cycles
_SIGN = 1 << 63


def random_at(time: Fraction | int) -> float:
    """A number from 0 up to 1 that depends on the time alone."""
    top = time.numerator
    if not top:
        return 0.5
    lap = time.denominator * _LAP
    seed = (top % lap << 29) // lap if top > 0 else -((-top % lap << 29) // lap)
    seed ^= seed << 13
    seed ^= seed >> 17
    return ((seed ^ seed << 5) & (_RANGE - 1)) / _RANGE


@lru_cache(maxsize=256)
def random_at_float(time: float) -> float:
    """As `random_at`, for the places where Tidal works out the seed in floating point, and so rounds differently."""
    if not time:
        return 0.5
    laps = time / _LAP
    return _scrambled(int((laps - int(laps)) * _RANGE)) % _RANGE / _RANGE


def randoms_at(cycle: int, count: int) -> list[float]:
    """Many numbers from 0 up to 1 that depend on the cycle alone."""
    cycle = cycle or 9_999_999
    seed = (abs(cycle) % _LAP << 29) // _LAP * (1 if cycle > 0 else -1)
    return [(seed := _scrambled(seed)) % _RANGE / _RANGE for _ in range(count)]


def _scrambled(seed: int) -> int:
    """One round of xorshift on a signed 64-bit integer."""
    seed = _wrapped(seed ^ seed << 13)
    seed ^= seed >> 17
    return _wrapped(seed ^ seed << 5)


def _wrapped(number: int) -> int:
    return (number + _SIGN) % (2 * _SIGN) - _SIGN


def thinned(pattern: Core, chance: float, *, keep_lucky: bool = False, offset: Fraction = ZERO) -> Pattern:
    """Drop each event whose number falls below `chance`; or, with `keep_lucky`, drop the others."""
    query = reader(pattern, None)
    draw = (lambda time: random_at(time + offset)) if offset else random_at

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for fragment in query(begin, end):
            start, stop, first, last, value, sources = fragment
            if (draw(first if start is None else start) < chance) is not keep_lucky:
                continue
            if start is None or (start is first and stop is last):
                found.append(fragment)
            elif (first := max(start, first)) < (last := min(stop, last)):
                found.append((start, stop, first, last, value, sources))
        return found

    share = min(max(chance, 0), 1)
    return loaded(make(fragments, None, pattern), pattern.load * (share if keep_lucky else 1 - share))


def one_each_cycle(patterns: Sequence[Core], offset: Fraction = ZERO) -> Pattern:
    """Play one of the patterns, picked anew each cycle."""
    picks = continuous(lambda time: int(random_at(time + offset) * len(patterns)), None)
    pattern = bind(with_left(repeating(None), picks, lambda _, pick: pick), patterns.__getitem__)
    return make(pattern.fragments, None, *patterns)


def random_below(count: int) -> Pattern:
    """A signal of whole numbers from 0 up to `count`. As in Tidal, it is read afresh at each cycle's start."""

    def sample(time: Fraction) -> int:
        return math.floor(random_at(time) * count)

    pattern = by_cycle(lambda _, begin, end: [(None, None, begin, end, sample(begin), ())], None)
    pattern.holds_controls, pattern.is_cheap, pattern.sample, pattern.resamples = False, True, sample, True
    return pattern


def shuffled_run(count: int) -> Pattern:
    """Each whole number below `count` once a cycle, in an order of that cycle's own."""

    @lru_cache(maxsize=4)
    def order(cycle: int) -> Pattern:
        spend(count)
        return in_steps([(i, ()) for i in sorted(range(count), key=randoms_at(cycle, count).__getitem__)])

    return by_cycle(lambda cycle, begin, end: order(cycle).fragments(begin, end), None)
