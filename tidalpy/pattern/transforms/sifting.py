"""Passing a pattern's events, values or times through a sieve."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Protocol, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.core import Core, make, reader
from tidalpy.pattern.declare import Length, Reading, declared, each
from tidalpy.pattern.event import Controls, Fragment, clipped
from tidalpy.pattern.guard import MAX_EVENTS, trial
from tidalpy.pattern.joins import survey
from tidalpy.pattern.primitives import by_cycle, filtered, mapped, onset_of
from tidalpy.pattern.pulses import Pulse
from tidalpy.pattern.reading import checked
from tidalpy.pattern.time import ZERO, Fraction, common_period, to_time

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

_COUNTING_WORK = 50_000


class Members(Protocol):
    """What sifting needs of a sieve, which lives in a layer above."""

    @property
    def period(self) -> int | None: ...
    def __contains__(self, x: Any) -> bool: ...


class Points(Members, Protocol):
    """What snapping needs."""

    def point_above(self, x: Any) -> Any: ...
    def point_below(self, x: Any) -> Any: ...


class _Listed:
    """A finite table of points."""

    period = None

    def __init__(self, points: list[Fraction]) -> None:
        self._points, self._members = sorted(points), frozenset(points)

    def __contains__(self, x: Any) -> bool:
        return x in self._members

    def point_above(self, x: Any) -> Fraction | None:
        place = bisect_right(self._points, x)
        return self._points[place] if place < len(self._points) else None

    def point_below(self, x: Any) -> Fraction | None:
        place = bisect_left(self._points, x)
        return self._points[place - 1] if place else None

    def play_with(self, build: Callable[[Points], Pattern]) -> Pattern:
        return build(self)

    def read_in(self, order: str, length: Any, seed: int) -> Members:
        raise TypeError("sift(): length and order need a sieve, not a list. Write sieve([...])")


def _take_points(value: Any, label: str) -> Any:
    if hasattr(type(value), "play_with"):
        return value
    if not isinstance(value, list | tuple | range | set | frozenset) and not getattr(value, "ndim", 0):
        hint = f" Write sieve({kinds.brief(value)})." if isinstance(value, str) else ""
        raise kinds.labelled(kinds.refusal("a sieve or a list of points", value, hint=hint), label)
    if not 0 < len(value) <= MAX_EVENTS:
        raise LimitError(f"{label} must have from 1 to the limit of {MAX_EVENTS:,} points")
    return _Listed([checked(point, kinds.TIME, f"{label}: each point") for point in value])


Sieved: TypeAlias = Annotated[Any, Reading(_take_points)]
Origin: TypeAlias = Annotated[Any, each(kinds.NOTE)]


def nearest(points: Points, x: Fraction) -> Any:
    """The point nearest to `x`, and of two the lower."""
    if x in points:
        return x
    below, above = points.point_below(x), points.point_above(x)
    if below is None and above is None:
        raise ValueError(f"the sieve {points!s:.60} has no point to snap to")
    return below if above is None or (below is not None and x - below <= above - x) else above


class Sifting(Core):
    """Sifting and snapping"""

    @declared
    def sift(
        self, sieve: Sieved, pulse: Pulse = None, *, length: Any = None, order: str = "cyclic", seed: int = 0
    ) -> Pattern:
        """Keep the events whose number, counting onsets from 0, is a point of a sieve.

        With a `pulse`, keep those that begin during a step that is a point. `length`, `order` and `seed` read the
        sieve as its `rhythm` does.

        Example:
            s("bd sn [hh hh] cp").fast(2).sift(sieve("3@0|4@1"))
        """

        def build(given: Any) -> Pattern:
            points: Members = given if length is None and order == "cyclic" else given.read_in(order, length, seed)
            if pulse is None:
                return _sifted_by_count(self, points)
            period = common_period(self.period, points.period * pulse if points.period else None)
            return filtered(self, lambda fragment: onset_of(fragment) // pulse in points, period)

        return sieve.play_with(build)  # type: ignore[no-any-return]

    @declared
    def snap(self, sieve: Sieved, eld: Length = 1, origin: Origin = 0, *, control: str | None = None) -> Pattern:
        """Move each value to the nearest point of a sieve or list, whose steps are `eld` apart from `origin`.

        In a pattern of controls it moves `note`, or else `n`, or the `control` that is named.

        Example:
            note(sine.range(0, 24).segment(16)).snap(sieve("5@0|7@3")).s("pluck")
        """
        zero, names = to_time(origin), ("note", "n") if control is None else (str(control),)

        def build(points: Points) -> Pattern:
            def moved(value: Any) -> Any:
                if type(value) is Controls:
                    name = next((name for name in names if name in value), None)
                    return value if name is None else Controls({**value, name: float(moved(value[name]))})
                steps = (to_time(checked(value, kinds.NOTE, "snap(): each value")) - zero) / eld
                point = zero + nearest(points, steps) * eld
                return int(point) if point.denominator == 1 else float(point)

            snapped = mapped(self, moved, self.holds_controls)
            survey(snapped)  # a value that is no number is refused now, and not while playing
            return snapped

        return sieve.play_with(build)  # type: ignore[no-any-return]

    @declared
    def snap_time(self, sieve: Sieved, pulse: Pulse = 1 / 16) -> Pattern:
        """Move each event to the nearest point of a sieve or list, where a step lasts `pulse` cycles.

        Example:
            s("bd hh sn hh cp").snap_time(sieve("3@0|4@0"))
        """
        return sieve.play_with(lambda points: _snapped_in_time(self, points, pulse))  # type: ignore[no-any-return]


def _onsets(fragments: list[Fragment]) -> list[Fraction]:
    return sorted({fragment[0] for fragment in fragments if fragment[0] == fragment[2]})


def _sifted_by_count(pattern: Core, points: Members) -> Pattern:
    lap, query = pattern.period, pattern.tabled().fragments
    whole_lap = lap and trial(pattern.fragments, ZERO, lap, _COUNTING_WORK)
    if lap and whole_lap:
        onsets = _onsets(whole_lap)

        def is_kept(fragment: Fragment) -> bool:
            laps, phase = divmod(onset_of(fragment), lap)
            return laps * len(onsets) + bisect_left(onsets, phase) in points

        period = points.period and lap * Fraction(len(onsets), points.period).denominator
        return filtered(pattern, is_kept, period or None)

    # With no period to count by, each cycle counts as if all before it had had as many onsets.
    def in_cycle(_: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        found = query(begin, end)
        cycles = {onset_of(fragment) // 1 for fragment in found}
        onsets = {cycle: _onsets(query(Fraction(cycle), Fraction(cycle + 1))) for cycle in cycles}
        return [
            fragment
            for fragment in found
            for cycle in [onset_of(fragment) // 1]
            if cycle * len(onsets[cycle]) + bisect_left(onsets[cycle], onset_of(fragment)) in points
        ]

    return by_cycle(in_cycle, None, pattern)


def _snapped_in_time(pattern: Core, points: Points, pulse: Fraction) -> Pattern:
    period = common_period(pattern.period, points.period * pulse if points.period else None)
    query = reader(pattern, period)
    nearest(points, ZERO)

    def after(point: Any) -> Any:
        return point + 1 if (above := points.point_above(point)) is None else above

    def before(point: Any) -> Any:
        return point - 1 if (below := points.point_below(point)) is None else below

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        # Each point draws in what begins nearer to it than to its neighbours; an outermost one, half a step's worth.
        first = begin / pulse if begin / pulse in points else points.point_below(begin / pulse)
        first, last = points.point_above(begin / pulse) if first is None else first, points.point_below(end / pulse)
        if first is None or last is None:
            return []
        low, high = pulse * (before(first) + first) / 2, pulse * (last + after(last)) / 2
        found: list[Fragment] = []
        for start, stop, part_begin, _, value, sources in query(low, pulse * after(last)):
            if start is None:
                return query(begin, end)
            if part_begin == max(start, low) and start <= high and (start > low or before(first) in points):
                onset, release = nearest(points, start / pulse), nearest(points, stop / pulse)
                start, stop = onset * pulse, (release if release > onset else after(onset)) * pulse
                found.append((start, stop, start, stop, value, sources))
        return clipped(found, begin, end)

    return make(fragments, period, pattern)
