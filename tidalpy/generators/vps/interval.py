"""Intervals, in the octave-based notation and as sizes in semitones."""

from __future__ import annotations

from collections.abc import Iterable
from functools import total_ordering
from numbers import Real
from typing import Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.generators.vps import units
from tidalpy.notation.pitch import INTERVALS, read_interval, read_intervals

MAX_SEMITONES = 1200

IntervalLike: TypeAlias = "Interval | str | float | tuple[str, int] | tuple[str, int, float]"

_NAMES = tuple(INTERVALS)[:12]


@total_ordering
class Interval:
    """The distance between two pitches, from a name such as "6-" or "2+(1)", or from a number of semitones.

    A tuple is a name, octaves and optional cents: `("6+", 0, -12)`. Cents raise or lower the second pitch.

    Example:
        note(vps("C4 E4 G4").transpose(Interval("3-", cents=16))).s("pad")
    """

    __slots__ = ("_semitones",)

    def __init__(self, size: IntervalLike, octaves: int = 0, cents: float = 0) -> None:
        if isinstance(size, Interval):
            semitones = size.semitones
        elif isinstance(size, str):
            semitones = read_interval(size)
        elif is_expanded(size):
            assert isinstance(size, tuple)
            semitones = Interval(*size).semitones
        else:
            semitones = units.number(size, "an interval that is not a name")
        if octaves or cents:
            descending = size.lstrip().startswith("-") if isinstance(size, str) else semitones < 0
            semitones += (-12 if descending else 12) * units.whole(octaves, "octaves")
            semitones += units.number(cents, "cents") / 100
        if abs(semitones) > MAX_SEMITONES:
            raise LimitError(f"an interval of {semitones:g} semitones is past the limit of {MAX_SEMITONES:,}")
        self._semitones = units.tidy(semitones)

    @classmethod
    def from_ratio(cls, ratio: float, approx: float = 0) -> Interval:
        """The interval of a frequency ratio, to the nearest `approx` cents."""
        return cls(units.approximate(units.semitones_of(units.positive(ratio, "a ratio")), approx))

    @property
    def semitones(self) -> float:
        """The size, negative if descending."""
        return self._semitones

    @property
    def ratio(self) -> float:
        return units.scaled_by(1, self._semitones)

    @property
    def name(self) -> str:
        """The nearest tempered interval within an octave, with a minus in front if it descends."""
        tempered = self._tempered
        return "-" * (tempered < 0 and tempered % 12 != 0) + _NAMES[abs(tempered) % 12]

    @property
    def octaves(self) -> int:
        """The octaves beyond `name`. A unison has no direction, so an octave down is "1" with -1 octaves."""
        tempered = self._tempered
        return abs(tempered) // 12 if tempered % 12 else tempered // 12

    @property
    def cents(self) -> float:
        """The deviation from `name` and `octaves`."""
        return units.tidy((self._semitones - self._tempered) * 100)

    @property
    def _tempered(self) -> int:
        return units.nearest_semitone(self._semitones)

    def __str__(self) -> str:
        octaves, step = divmod(abs(self._tempered), 12)
        name, deviation = "-" * (self._tempered < 0) + _NAMES[step], units.deviation_text(self.cents)
        if deviation.endswith("c"):
            return f"{name}({octaves}){deviation}"
        return f"{name}{deviation}({octaves})" if octaves else name + deviation

    def __repr__(self) -> str:
        return f"Interval({str(self)!r})"

    def __float__(self) -> float:
        return float(self._semitones)

    def __neg__(self) -> Interval:
        return Interval(-self._semitones)

    def __add__(self, other: IntervalLike) -> Interval:
        return Interval(self._semitones + Interval(other).semitones)

    def __sub__(self, other: IntervalLike) -> Interval:
        return self + -Interval(other)

    def __eq__(self, other: object) -> bool:
        size = other.semitones if isinstance(other, Interval) else other
        return bool(size == self._semitones) if isinstance(size, Real) else NotImplemented

    def __lt__(self, other: Interval | float) -> bool:
        size: object = other.semitones if isinstance(other, Interval) else other
        return self._semitones < float(size) if isinstance(size, Real) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._semitones)


class IntervalList(tuple[Interval, ...]):
    """A CIL, AIL or GIL, which prints in the octave-based notation."""

    __slots__ = ()

    @classmethod
    def read(cls, intervals: str | Iterable[IntervalLike]) -> IntervalList:
        if isinstance(intervals, str):
            return cls(map(Interval, read_intervals(intervals)))
        if not isinstance(intervals, Iterable):
            raise TypeError(f'intervals come as a string such as "3+ 3-" or as a list, not {intervals!r:.60}')
        return cls(map(Interval, intervals))

    @property
    def semitones(self) -> tuple[float, ...]:
        return tuple(interval.semitones for interval in self)

    def __contains__(self, interval: Any) -> bool:
        return Interval(interval).semitones in self.semitones

    def __repr__(self) -> str:
        return f"({' '.join(map(str, self))})"


def is_expanded(value: object) -> bool:
    """Whether `value` is one interval as a tuple of name, octaves and optional cents."""
    return (
        isinstance(value, tuple)
        and len(value) in (2, 3)
        and isinstance(value[0], str)
        and all(isinstance(part, Real) for part in value[1:])
    )
