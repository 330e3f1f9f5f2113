"""The simplest patterns, and the ways to change one pattern's values or drop its events. Nothing is checked here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from tidalpy.notation.source import Source
from tidalpy.pattern.core import Core, loaded, make, reader
from tidalpy.pattern.event import Controls, Event, Fragment, shareable, shifted, to_fragment
from tidalpy.pattern.guard import cycles_of, spend
from tidalpy.pattern.index import FragmentIndex
from tidalpy.pattern.time import ONE, ZERO, Fraction, to_time

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

Valued = tuple[Any, tuple[Source, ...]]


def _no_fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
    return []


def nothing() -> Pattern:
    """A rest."""
    pattern = make(_no_fragments, ONE)
    pattern.step_count, pattern.is_cheap = ONE, True
    return pattern


def is_nothing(pattern: Core) -> bool:
    return pattern.fragments is _no_fragments


def repeating(value: Any, sources: tuple[Source, ...] = ()) -> Pattern:
    """One value, once a cycle."""
    pattern = in_steps([(value, sources)])
    pattern.constant = value, sources
    return pattern


def in_steps(steps: Sequence[Valued | None], period: Fraction = ONE) -> Pattern:
    """Values, with their sources, that share each cycle equally. None is a rest."""
    count = len(steps)

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        first = begin.numerator * count // begin.denominator
        last = -(-end.numerator * count // end.denominator)
        if last - first > 1:
            spend(last - first)
        found: list[Fragment] = []
        stop = Fraction(first, count)
        for i in range(first, last):
            start, stop = stop, Fraction(i + 1, count)
            if (step := steps[i % count]) is not None:
                cut_begin = begin if i == first and begin != start else start
                cut_end = end if i == last - 1 and end != stop else stop
                found.append((start, stop, cut_begin, cut_end, step[0], step[1]))
        return found

    if not any(steps):
        pattern = nothing()
    else:
        pattern = loaded(make(fragments, period), count - steps.count(None))
        kinds = {type(step[0]) is Controls for step in steps if step is not None}
        pattern.holds_controls, pattern.is_cheap = kinds.pop() if len(kinds) == 1 else None, True
    pattern.step_count = Fraction(count)
    return pattern


def continuous(sample: Callable[[Fraction], Any], period: Fraction | None) -> Pattern:
    """A signal: a value at every time, and no onsets."""
    pattern = make(lambda begin, end: [(None, None, begin, end, sample(begin), ())], period)
    pattern.sample, pattern.is_cheap, pattern.holds_controls = sample, True, False
    return pattern


def looping(events: Iterable[Event | tuple[Any, ...]], period: Any) -> Pattern:
    """Repeat some events every `period` cycles. A query costs the logarithm of their number, plus what it returns.

    Each is an Event, or a tuple `(begin, end, value)` or `(begin, end, value, sources)`. They may overlap, and may
    reach outside the period.
    """
    length = to_time(period)
    if length <= 0:
        raise ValueError(f"looping(): period must be above 0, not {period!r}")
    pieces = [piece for event in events for piece in _folded(_as_fragment(event), length)]
    index = FragmentIndex(pieces)

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        laps = range(begin // length, -(-end // length))
        spend(max(1, (laps.stop - laps.start - 2) * len(pieces)))
        for lap in laps:
            offset = length * lap
            found += shifted(index.overlapping(begin - offset, end - offset), offset)
        spend(len(found) if laps.stop - laps.start <= 2 else 0)
        return found

    pattern = make(fragments if pieces else _no_fragments, length)
    kinds = {type(piece[4]) is Controls for piece in pieces}
    pattern.holds_controls, pattern.is_cheap = kinds.pop() if len(kinds) == 1 else None, True
    return pattern


def _as_fragment(event: Event | tuple[Any, ...]) -> Fragment:
    if isinstance(event, Event):
        return to_fragment(event)
    begin, end = to_time(event[0]), to_time(event[1])
    return begin, end, begin, end, shareable(event[2]), tuple(event[3]) if len(event) > 3 else ()


def _folded(fragment: Fragment, length: Fraction) -> list[Fragment]:
    """Cut a fragment where laps begin, and move each piece into the first lap."""
    start, stop, begin, end, value, sources = fragment
    if begin >= ZERO and end <= length:
        return [fragment] if begin < end else []
    return [
        shifted([(start, stop, max(begin, length * lap), min(end, length * (lap + 1)), value, sources)], -length * lap)[
            0
        ]
        for lap in range(begin // length, -(-end // length))
    ]


def mapped(pattern: Core, change: Callable[[Any], Any], holds_controls: bool | None = False) -> Pattern:
    """Change each value by a function of ours, which gives the same answer each time."""
    query, sample = pattern.fragments, pattern.sample
    if pattern.constant is not None:
        return repeating(change(pattern.constant[0]), pattern.constant[1])
    if is_nothing(pattern):
        return pattern.itself()

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found = query(begin, end)
        return [
            (start, stop, first, last, change(value), sources) for start, stop, first, last, value, sources in found
        ]

    changed = make(fragments, pattern.period, pattern)
    changed.holds_controls = holds_controls
    if sample is not None:
        changed.sample, changed.is_cheap = lambda time: change(sample(time)), True
        changed.resamples = pattern.resamples
    return changed


def filtered(pattern: Core, keep: Callable[[Fragment], Any], period: Fraction | None) -> Pattern:
    """Drop the fragments that `keep` says no to."""
    query = reader(pattern, period)
    return loaded(make(lambda begin, end: [*filter(keep, query(begin, end))], period, pattern), pattern.load / 2)


def by_cycle(
    in_cycle: Callable[[int, Fraction, Fraction], list[Fragment]], period: Fraction | None, *parents: Core
) -> Pattern:
    """Make a pattern from a query that is given a cycle's number, and a span inside that cycle."""

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        cycle = begin.__floor__()
        if end <= cycle + 1:
            return in_cycle(cycle, begin, end)
        found: list[Fragment] = []
        for piece in cycles_of(begin, end):
            found += in_cycle(*piece)
        return found

    return make(fragments, period, *parents, calls=2)


def onset_of(fragment: Fragment) -> Fraction:
    """Where the whole begins or, for a signal, the part."""
    return fragment[2] if fragment[0] is None else fragment[0]
