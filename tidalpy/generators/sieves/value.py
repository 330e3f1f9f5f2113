"""The sieve as a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from math import ceil, floor
from numbers import Real
from typing import Any, overload

from tidalpy.errors import LimitError
from tidalpy.generators.sieves import compression, segments
from tidalpy.generators.sieves.changing import Metabola
from tidalpy.generators.sieves.evaluation import leaves, period_of, points_between, rewritten, window
from tidalpy.generators.sieves.neighbours import neighbour
from tidalpy.generators.sieves.orders import Reading, order_named
from tidalpy.generators.sieves.pitches import SieveScale, pitch_set
from tidalpy.generators.sieves.playable import Playable, segment_length
from tidalpy.generators.sieves.segments import Extent, as_range
from tidalpy.notation.sieve import Formula, Interval, Residue, combine, complement, parse_sieve, residue
from tidalpy.notation.source import Source
from tidalpy.pattern import kinds
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.pulses import STEP_SIZE
from tidalpy.pattern.reading import checked, read
from tidalpy.pattern.time import ONE
from tidalpy.pattern.transforms.sifting import nearest

MAX_POINTS = 200_000

_Z = range(100)
_PERIOD = kinds.bounded(kinds.WHOLE, 1, limit=100_000)


class Sieve(Playable):
    """A set of integers that keeps its formula. Two sieves are equal if their formulas are."""

    def __init__(self, formula: Formula, sources: tuple[Source, ...] = ()) -> None:
        if sum(1 for _ in leaves(formula)) > compression.MAX_CLASSES:
            raise LimitError(f"the sieve is past the limit of {compression.MAX_CLASSES:,} classes")
        self._formula = formula
        self._sources = sources

    @property
    def period(self) -> int | None:
        """The least common multiple of the moduli, or None for a sieve with an interval."""
        return period_of(self._formula)

    @property
    def is_simple(self) -> bool:
        """Whether the formula is a union of intersections, with no complement inside an intersection."""
        return compression.is_simple(self._formula)

    def points(self, z: Extent = _Z) -> list[int]:
        """The points that lie in `z`."""
        return segments.points(self._formula, as_range(z))

    def binary(self, z: Extent = _Z) -> list[int]:
        """For each integer of `z`, 1 if it is a point and 0 if it is not."""
        return list(segments.flags(self._formula, as_range(z)).tolist())

    def widths(self, z: Extent = _Z) -> list[int]:
        """The distance from each point in `z` to the next."""
        offsets = segments.offsets(self._formula, as_range(z))
        return list((offsets[1:] - offsets[:-1]).tolist())

    def units(self, z: Extent = _Z) -> list[float]:
        """The points in `z`, scaled so that its first integer is 0 and its last is 1."""
        extent = as_range(z)
        return list((segments.offsets(self._formula, extent) / max(len(extent) - 1, 1)).tolist())

    def compress(self, z: Extent | None = None) -> Sieve:
        """A plain union of classes that is the same everywhere or, by the article's method, the same on `z`."""
        if z is None:
            return Sieve(compression.union_of(compression.exactly(self._formula)), self._sources)
        extent = as_range(z)
        if len(extent) > MAX_POINTS:
            raise LimitError(f"compress(): z is past the limit of {MAX_POINTS:,} integers")
        return Sieve(compression.union_of(compression.by_segment(self.points(extent), extent)), self._sources)

    @overload
    def transpose(self, steps: int) -> Sieve: ...
    @overload
    def transpose(self, steps: str | Sequence[Any] | Pattern) -> Metabola: ...
    def transpose(self, steps: Any) -> Sieve | Metabola:
        """Move every point up by some steps. A pattern of steps gives a metabola, which changes as it plays.

        Example:
            s("rim").struct(sieve("5@0|7@3").transpose("<0 1 2 3>").rhythm())
        """
        if not isinstance(steps, Real):
            return Metabola(read(steps, kinds.WHOLE, "transpose(): steps"), self.transpose)
        by = checked(steps, kinds.WHOLE, "transpose(): steps")

        def moved(leaf: Residue | Interval) -> Formula:
            if isinstance(leaf, Interval):
                return Interval(leaf.low + by, leaf.high + by)
            return residue(leaf.modulus, leaf.shift + by)

        return Sieve(rewritten(self._formula, moved), self._sources)

    def point_above(self, x: Any) -> int | None:
        """The first point greater than `x`, if there is one."""
        return neighbour(self._formula, floor(x) + 1, 1)

    def point_below(self, x: Any) -> int | None:
        """The last point less than `x`, if there is one."""
        return neighbour(self._formula, ceil(x) - 1, -1)

    def snap(self, x: Any) -> int:
        """The point nearest to `x`, and of two the lower."""
        return int(nearest(self, checked(x, kinds.TIME, "snap(): x")))

    def pitches(self, low: Any, high: Any, origin: Any = None, eld: Any = 1) -> list[float]:
        """The points from pitch `low` to `high` as MIDI numbers, with 0 at `origin` and steps of `eld` semitones.

        Pitches are MIDI numbers or names, "C4" being middle C. The origin is `low` unless it is given.
        """
        return pitch_set(self._formula, low, high, origin, checked(eld, STEP_SIZE, "pitches(): eld"))

    def scale(self, eld: Any = 1) -> SieveScale:
        """The sieve as a scale whose steps are `eld` semitones. For semitones, the sieve itself will do.

        Example:
            n("0 .. 7").scale(sieve("5@0|7@3").scale(eld=0.5)).s("pluck")
        """
        return SieveScale(self._formula, checked(eld, STEP_SIZE, "scale(): eld"))

    def scale_degree(self, degree: int) -> float:
        """The point so many places after the first from 0 up."""
        return SieveScale(self._formula, ONE).scale_degree(degree)

    def play_with(self, build: Callable[[Sieve], Pattern]) -> Pattern:
        """The pattern that `build` makes of this sieve."""
        return build(self)

    def read_in(self, order: str, length: Any, seed: int) -> Reading:
        """The steps that `sift` keeps when it reads the first `length` in some order."""
        count, seed = segment_length(self, length, "sift"), checked(seed, kinds.WHOLE, "sift(): seed")
        return Reading(points_between(self._formula, 0, count), count, order_named(order), seed)

    def __contains__(self, x: Any) -> bool:
        is_whole = isinstance(x, Real) and x % 1 == 0
        return is_whole and bool(window(self._formula, int(x), 1))

    def _joined(self, operator: str, other: Sieve | str) -> Sieve:
        if not isinstance(other, Sieve | str):
            raise TypeError(f"a sieve combines with a sieve or a formula, not {kinds.brief(other)}")
        other = sieve(other)
        return Sieve(combine(operator, self._formula, other._formula), self._sources + other._sources)

    def __or__(self, other: Sieve | str) -> Sieve:
        return self._joined("|", other)

    def __and__(self, other: Sieve | str) -> Sieve:
        return self._joined("&", other)

    def __xor__(self, other: Sieve | str) -> Sieve:
        return self._joined("^", other)

    def __sub__(self, other: Sieve | str) -> Sieve:
        return self & (-sieve(other) if isinstance(other, Sieve | str) else other)

    def __rsub__(self, other: str) -> Sieve:
        return -self & other

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__

    def __neg__(self) -> Sieve:
        return Sieve(complement(self._formula), self._sources)

    __invert__ = __neg__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sieve) and self._formula == other._formula

    def __hash__(self) -> int:
        return hash(self._formula)

    def __str__(self) -> str:
        return str(self._formula)

    def __repr__(self) -> str:
        return f"sieve('{self}')"


def sieve(source: str | Iterable[int] | Sieve, z: Extent | None = None, *, period: int | None = None) -> Sieve:
    """Make a Xenakis sieve from a formula such as "3@0|4@1", or find one for a list of points.

    A sieve found for points is exact on `z`, which is by default from the least to the greatest of them. With a
    `period`, the points repeat exactly.

    Example:
        s("hh").struct(sieve("3@0|4@1").rhythm())
    """
    if isinstance(source, Sieve | str):
        if z is not None or period is not None:
            raise TypeError("sieve(): z and period are for a list of points; a formula has points(z) and compress(z)")
        return source if isinstance(source, Sieve) else Sieve(parse_sieve(source), (Source(source, 0, len(source)),))
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise TypeError(f"sieve() needs a formula such as '3@0|4@1' or a list of points, not {kinds.brief(source)}")
    given = list(islice(source, MAX_POINTS + 1))
    if len(given) > MAX_POINTS:
        raise LimitError(f"sieve(): the list is past the limit of {MAX_POINTS:,} points")
    points = sorted({checked(point, kinds.WHOLE, "sieve(): a point") for point in given})
    if period is not None:
        if z is not None:
            raise TypeError("sieve(): give z or period, not both")
        return Sieve(compression.union_of(compression.by_period(points, checked(period, _PERIOD, "sieve(): period"))))
    if not points:
        return Sieve(compression.union_of([]))
    extent = range(points[0], points[-1] + 1) if z is None else as_range(z)
    if points[0] not in extent or points[-1] not in extent:
        raise ValueError(f"sieve(): the points from {points[0]} to {points[-1]} do not all lie in z, {extent}")
    return Sieve(compression.union_of(compression.by_segment(points, extent)))


def metabola(sieves: Sequence[Sieve | str] | Callable[[Any], Sieve | str], selector: Any) -> Metabola:
    """Change sieves while playing: a pattern picks among a list of them, or is handed to a function that makes one.

    Example:
        s("wood").struct(metabola(lambda m: f"{m}@0|8@3", "<3 5 7>").rhythm())
    """
    if callable(sieves):
        return Metabola(read(selector, kinds.ANY, "metabola(): selector"), lambda value: sieve(sieves(value)))
    if not isinstance(sieves, list | tuple) or not sieves:
        raise TypeError(f"metabola(): sieves must be a list of sieves or a function, not {kinds.brief(sieves)}")
    choices = [sieve(choice) for choice in sieves]
    return Metabola(read(selector, kinds.WHOLE, "metabola(): selector"), lambda index: choices[index % len(choices)])
