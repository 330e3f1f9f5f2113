"""Exact time, in cycles."""

from __future__ import annotations

import math
import numbers
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction as Fraction
else:
    from quicktions import Fraction

ZERO = Fraction(0)
ONE = Fraction(1)

# The moment at a time is the span of this length after it. A span of no length would have no side to take at a
# boundary, and would take the wrong one under `rev`.
INSTANT = Fraction(1, 2**48)

_NARROW_FLOAT_ERRORS = {2: 2.0**-11, 4: 2.0**-24}  # by the bytes in a numpy float


class Span(NamedTuple):
    """The time from `begin` up to, but not including, `end`."""

    begin: Fraction
    end: Fraction

    @property
    def duration(self) -> Fraction:
        return self.end - self.begin

    def __repr__(self) -> str:
        return f"Span({self.begin}, {self.end})"


def to_time(value: Any) -> Fraction:
    """Return a number as an exact time. A float means the simplest fraction near it, so `1/3` is a third."""
    kind = type(value)
    if kind is Fraction:
        return value  # type: ignore[no-any-return]
    if kind is int:
        return Fraction(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "__float__") or getattr(value, "ndim", False):
        raise TypeError(f"a time must be a number of cycles, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"a time must be finite, not {value!r}")
    return _simplest_near(float(value), _NARROW_FLOAT_ERRORS.get(getattr(value, "itemsize", 8), 0.0))


def _simplest_near(x: float, relative_error: float) -> Fraction:
    """The first convergent of `x` that differs from it by no more than the rounding of a few operations."""
    tolerance = max(2 * math.ulp(x), abs(x) * relative_error, min(1e-12, abs(x) * 1e-11))
    rest, unit = x.as_integer_ratio()
    top, bottom, previous_top, previous_bottom = 1, 0, 0, 1
    while True:
        term, remainder = divmod(rest, unit)
        top, previous_top = term * top + previous_top, top
        bottom, previous_bottom = term * bottom + previous_bottom, bottom
        if not remainder or abs(top / bottom - x) <= tolerance:
            return Fraction(top, bottom)
        rest, unit = unit, remainder


def common_period(*periods: Fraction | None) -> Fraction | None:
    """The least common multiple of some periods, or None if one of them is None."""
    top, bottom = 1, 0
    for period in periods:
        if period is None:
            return None
        top, bottom = math.lcm(top, period.numerator), math.gcd(bottom, period.denominator)
    return Fraction(top, bottom or 1)


def whole_cycles(*periods: Fraction | None, times: int = 1) -> Fraction | None:
    """`times` the least whole number of cycles that is a multiple of each period, or None."""
    period = common_period(ONE, *periods)
    return None if period is None else period * times
