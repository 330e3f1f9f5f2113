"""Patterns whose values choose other patterns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.combining import Operation, with_both
from tidalpy.pattern.core import Core, loaded, make, reader
from tidalpy.pattern.event import Fragment, Query, clipped, stretched
from tidalpy.pattern.guard import cycles_of, spend, trial
from tidalpy.pattern.primitives import mapped
from tidalpy.pattern.time import ONE, ZERO, Fraction, common_period, whole_cycles

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

Choose = Callable[[Any], Core]

_SURVEY_WORK = 4_000
_SURVEY_CYCLES = 1_024
_GLANCE = Fraction(2)
_MAX_CHOICES = 128
_STEP_WORK = 6  # reading a signal for one step takes as long as making so many events


def survey(pattern: Core) -> tuple[list[Any], bool]:
    """Some of a pattern's values, found at small cost and without calling a user's function, and if that is all."""
    if pattern.constant is not None:
        return [pattern.constant[0]], True
    period = pattern.period
    found = trial(pattern.fragments, ZERO, period, _SURVEY_WORK) if period and period <= _SURVEY_CYCLES else None
    complete = found is not None and all(fragment[0] is not None for fragment in found)
    if found is None:
        found = trial(pattern.fragments, ZERO, _GLANCE, _SURVEY_WORK // 8) or []
    return [fragment[4] for fragment in found], complete


class _Choices:
    """The patterns that the values of `outer` stand for. Building them now finds bad values, and gives the period."""

    def __init__(self, outer: Core, choose: Choose) -> None:
        self.choose: Choose = lru_cache(maxsize=2 * _MAX_CHOICES, typed=True)(choose)
        values, complete = survey(outer)
        distinct = list(dict.fromkeys(values))
        self.complete = complete and len(distinct) <= _MAX_CHOICES
        self.known = [self.choose(value) for value in distinct[: _MAX_CHOICES if self.complete else 2]]

    def periods(self) -> list[Fraction | None]:
        return [pattern.period for pattern in self.known] if self.complete else [None]


def inner_join(outer: Core, choose: Choose) -> Pattern:
    """While each event of `outer` lasts, play the pattern that it chooses, with that pattern's own events."""
    choices = _Choices(outer, choose)
    period = common_period(outer.period, *choices.periods())
    query, chosen = reader(outer, period), choices.choose

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for _, _, first, last, value, sources in query(begin, end):
            inner = chosen(value).fragments(first, last)
            spend(len(inner) + 1)
            found += [(*fragment[:5], fragment[5] + sources) for fragment in inner] if sources else inner
        return found

    return _joined(fragments, period, outer, choices.known)


def bind(outer: Core, choose: Choose) -> Pattern:
    """As `inner_join`, but events are also cut short, and started afresh, by those of `outer`."""
    choices = _Choices(outer, choose)
    period = common_period(outer.period, *choices.periods())
    query, chosen = reader(outer, period), choices.choose

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for event in query(begin, end):
            found += confined(chosen(event[4]).fragments(event[2], event[3]), event)
        return found

    return _joined(fragments, period, outer, choices.known)


def squeeze_join(outer: Core, choose: Choose) -> Pattern:
    """Fit one cycle of the chosen pattern into each event of `outer`: the cycle that the event starts in."""
    choices = _Choices(outer, choose)
    period = _squeezed_period(outer, choices.periods())
    query, chosen = reader(outer, period), choices.choose

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        return [found for event in query(begin, end) for found in _fit(chosen(event[4]).tabled().fragments, event)]

    return _joined(fragments, period, outer, choices.known)


def subdivided(outer: Core, inner: Core, operation: Operation) -> Pattern:
    """Fit one cycle of `inner` into each event of `outer`, and pair their values."""
    period = _squeezed_period(outer, [inner.period])
    query, inside = reader(outer, period), inner.tabled().fragments

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        return [
            (start, stop, first, last, operation(event[4], value), sources)
            for event in query(begin, end)
            for start, stop, first, last, value, sources in _fit(inside, event)
        ]

    pattern = make(fragments, period, outer)
    pattern.step_count = outer.step_count and inner.step_count and outer.step_count * inner.step_count
    return loaded(pattern, outer.load * inner.load)


def _squeezed_period(outer: Core, inner_periods: list[Fraction | None]) -> Fraction | None:
    cycles = whole_cycles(*inner_periods)
    return outer.period if cycles == ONE else common_period(outer.period, cycles)


def _fit(inner: Query, event: Fragment) -> list[Fragment]:
    start, stop, first, last, _, _ = event
    if start is None:
        start, stop = first, last
    width = stop - start
    offset = start - start.__floor__() * width
    return confined(stretched(inner((first - offset) / width, (last - offset) / width), width, offset), event)


def with_times(pattern: Core) -> Pattern:
    """Make each value `(value, begin, end)`, so that a join can go by where the event is. Signals are dropped.

    What is joined may depend on the place in the cycle, or move along with `begin`, and the period will still hold.
    """
    query = pattern.tabled().fragments

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        return [(*f[:4], (f[4], f[0], f[1]), f[5]) for f in query(begin, end) if f[0] is not None]

    timed = make(fragments, whole_cycles(pattern.period), pattern)
    timed.is_cheap = True  # A table would move the events, but not the times in their values.
    return timed


def sewn(switch: Core, on: Core, off: Core) -> Pattern:
    """`on` while the switch is true, and `off` while it is false."""
    period = common_period(switch.period, on.period, off.period)
    positions, choices = reader(switch, period), (off.tabled().fragments, on.tabled().fragments)

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found = [f for _, _, first, last, is_on, _ in positions(begin, end) for f in choices[is_on](first, last)]
        spend(len(found))
        return found

    return make(fragments, period, off, on)


def patterned(build: Callable[..., Core], arguments: Sequence[Core], subject: Core | None = None) -> Pattern:
    """At each time, play what `build` makes of the values that the arguments have at that time."""
    constants = [argument.constant for argument in arguments if argument.constant is not None]
    if len(constants) == len(arguments):
        return build(*(value for value, _ in constants)).itself()
    together = mapped(held(arguments[0], subject), lambda value: (value,))
    for argument in arguments[1:]:
        together = with_both(together, held(argument, subject), lambda values, value: (*values, value))
    return inner_join(together, lambda values: build(*values))


def confined(inner: list[Fragment], outer: Fragment) -> list[Fragment]:
    """Cut the wholes of some fragments to the whole of another, and add its sources."""
    low, high, _, _, _, more = outer
    spend(len(inner) + 1)
    found: list[Fragment] = []
    for start, stop, first, last, value, sources in inner:
        if low is None or start is None:
            found.append((None, None, first, last, value, sources + more))
            continue
        start, stop = low if low > start else start, high if high < stop else stop
        if start < stop:
            found.append((start, stop, first, last, value, sources + more))
    return found


def held(argument: Core, subject: Core | None) -> Pattern:
    """Make steps of a signal: read it at the start of each cycle and at each onset of `subject`, and hold the value.

    Read where a query begins, as it is in Tidal, a signal would make onsets depend on how time is cut into queries.
    """
    if survey(argument)[1]:
        return argument.itself()
    query = argument.tabled().fragments
    onsets = subject.tabled().fragments if subject is not None else lambda begin, end: []

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found = query(begin, end)
        steps = [fragment for fragment in found if fragment[0] is not None]
        if len(steps) == len(found):
            return found
        for cycle, first, last in cycles_of(begin, end):
            bounds = Fraction(cycle), Fraction(cycle + 1)
            events = onsets(*bounds)
            if any(event[0] is None for event in events):
                return found
            cuts = [event[2] for event in events if event[0] == event[2]]
            spend(_STEP_WORK * len(cuts))
            for start, stop in pairwise(sorted({*bounds, *cuts})):
                if start < last and stop > first:
                    readings = [(start, stop, *signal[2:]) for signal in query(start, stop) if signal[0] is None]
                    steps += clipped(readings, first, last)
        return steps

    return make(fragments, whole_cycles(argument.period, ONE if subject is None else subject.period), argument)


def _joined(fragments: Query, period: Fraction | None, outer: Core, known: list[Core]) -> Pattern:
    pattern = make(fragments, period, *known)
    pattern.layers = max(pattern.layers, outer.layers + 1)
    return pattern
