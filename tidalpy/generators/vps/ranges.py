"""What an attribute may be: a value, an inclusive range, alternatives, or a centre and a spread."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.generators.vps import units
from tidalpy.generators.vps.interval import Interval

MAX_ALTERNATIVES = 1000

# Far above the error of float arithmetic, and far below the gap between two values of any attribute.
SLACK = 1e-10

Value: TypeAlias = "float | str | Interval"
Wanted: TypeAlias = "Value | tuple[Any, ...] | list[Any] | set[Any] | frozenset[Any] | range"


def around(centre: Value, spread: Value) -> tuple[float, float]:
    """The inclusive range from `centre - spread` to `centre + spread`, for any attribute of `find_vps`.

    Example:
        note(find_vps(notes=4, surface=around(14, 2), stability=around(3.5, 0.5))[:4]).slow(4).s("pad")
    """
    middle, reach = (
        Interval(value).semitones if isinstance(value, str | Interval) else units.number(value, what)
        for value, what in ((centre, "a centre"), (spread, "a spread"))
    )
    if reach < 0:
        raise ValueError(f"a spread cannot be negative: {spread}")
    return round(middle - reach, 12), round(middle + reach, 12)


@dataclass(frozen=True)
class Ranges:
    """A union of inclusive ranges of numbers."""

    bounds: tuple[tuple[float, float], ...]

    @classmethod
    def of_numbers(cls, wanted: Wanted) -> Ranges:
        return cls._read(wanted, lambda value: units.number(value, "each value"))

    @classmethod
    def of_intervals(cls, wanted: Wanted) -> Ranges:
        return cls._read(wanted, lambda value: Interval(value).semitones)

    @classmethod
    def _read(cls, wanted: Wanted, measure: Callable[[Any], float]) -> Ranges:
        return cls(tuple(_bounds(choice, measure) for choice in alternatives(wanted)))

    @property
    def low(self) -> float:
        return min((low for low, _ in self.bounds), default=math.inf)

    @property
    def high(self) -> float:
        return max((high for _, high in self.bounds), default=-math.inf)

    def __contains__(self, value: float) -> bool:
        return bool(self.mask(value))

    def mask(self, values: Any) -> Any:
        """Whether a number, or each number of an array, is in one of the ranges."""
        inside = values < -math.inf
        for low, high in self.bounds:
            inside |= (values >= low - SLACK) & (values <= high + SLACK)
        return inside

    def without(self, other: Ranges) -> Ranges:
        bounds = list(self.bounds)
        for start, end in other.bounds:
            below = [(low, min(high, start - 2 * SLACK)) for low, high in bounds if low < start]
            above = [(max(low, end + 2 * SLACK), high) for low, high in bounds if high > end]
            bounds = below + above
        return Ranges(tuple(bounds))


def alternatives(wanted: Any) -> Iterator[Any]:
    """The members of a list, set, range or array, with any `range` among them opened up; else the value itself."""
    if hasattr(wanted, "tolist"):
        wanted = wanted.tolist()
    if not isinstance(wanted, list | set | frozenset | range):
        yield wanted
        return
    for choice in _limited(wanted):
        yield from _limited(choice) if isinstance(choice, range) else [choice]


def _limited(choices: list[Any] | set[Any] | frozenset[Any] | range) -> Any:
    if not choices:
        raise ValueError("the list of alternatives is empty")
    if choices[MAX_ALTERNATIVES:] if isinstance(choices, range) else len(choices) > MAX_ALTERNATIVES:
        raise LimitError(f"there are more than {MAX_ALTERNATIVES:,} alternatives: give a range as a pair, (low, high)")
    return choices


def _bounds(choice: Any, measure: Callable[[Any], float]) -> tuple[float, float]:
    if not isinstance(choice, tuple):
        return measure(choice), measure(choice)
    if len(choice) != 2:
        raise ValueError("a range is a pair, (low, high); alternatives go in a list, [a, b, c]")
    low = -math.inf if choice[0] in (None, -math.inf) else measure(choice[0])
    high = math.inf if choice[1] in (None, math.inf) else measure(choice[1])
    if low > high:
        raise ValueError(f"the range is empty, since {choice[0]!r} is above {choice[1]!r}")
    return low, high
