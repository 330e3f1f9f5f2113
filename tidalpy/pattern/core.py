"""The state and the queries of a pattern. Its transforms are in `transforms`, and `pattern.Pattern` has both."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from tidalpy.errors import LimitError
from tidalpy.notation.source import Source
from tidalpy.pattern.density import too_dense
from tidalpy.pattern.event import Event, Fragment, Query, WholeEvent, clipped, to_event, to_fragment
from tidalpy.pattern.guard import MAX_EVENTS, MAX_LAYERS, guarded, spend, volatile
from tidalpy.pattern.tables import FragmentTable, OnsetTable
from tidalpy.pattern.time import INSTANT as INSTANT
from tidalpy.pattern.time import Fraction, Span, to_time

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


class Core:
    """Patterns never change, so one may be shared between slots and threads."""

    fragments: Query
    _period: Fraction | None

    # What is known without a query. `make` carries the first four from a pattern to those built on it.
    holds_controls: bool | None = None  # whether values are Controls, or None if that is not known
    step_count: Fraction | None = None
    layers = 1  # the calls that a query makes, one inside another
    load = 0.0  # roughly how many events there are in a cycle, or 0 if that is not known
    constant: tuple[Any, tuple[Source, ...]] | None = None  # for `pure`: the value and its sources
    sample: Callable[[Fraction], Any] | None = None  # for a plain signal: its value at a time
    resamples = False  # a signal that is read afresh at each cycle's start, so `sample` holds only until the next
    text: str | None = None  # for `mini`: the notation, to be read again when the type of its words is known
    is_cheap = False  # a table would not be faster

    _tabled: Pattern | None = None
    _onsets: OnsetTable | None = None

    def __init__(
        self, query: Callable[[Span], Iterable[Event]], period: Any = None, *, repeatable: bool = False
    ) -> None:
        """Make a pattern from a function that gives the events, whole or in part, that overlap a span.

        Say `repeatable=True` if the same span always gives the same events, so that answers can be kept.
        """
        if not callable(query):
            raise TypeError(f"Pattern(): query must be a function from a Span to events, not {query!r}")
        self._period = None if period is None else to_time(period)
        if self._period is not None and self._period <= 0:
            raise ValueError(f"Pattern(): period must be above 0, or None, not {period!r}")

        def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
            if not repeatable:
                volatile()
            found: list[Fragment] = []
            most = MAX_EVENTS * (end - begin).__ceil__()
            for event in query(Span(begin, end)):
                spend(1)
                if len(found) == most:
                    raise too_dense()
                found.append(to_fragment(event))
            return clipped(found, begin, end)

        self.fragments = fragments

    @property
    def period(self) -> Fraction | None:
        """A number of cycles after which the pattern repeats, or None. It may be a multiple of the shortest."""
        return self._period

    def events(self, begin: Any, end: Any) -> list[WholeEvent]:
        """The events that start in `[begin, end)`, in time order."""
        table = self._onsets
        if table is None:
            table = self._onsets = OnsetTable(self.fragments, self._period)
        return table.events(
            begin if type(begin) is Fraction else to_time(begin), end if type(end) is Fraction else to_time(end)
        )

    def query(self, span: tuple[Any, Any]) -> list[Event]:
        """Every event that overlaps `span`, signals included, with its part cut to the span. In no set order."""
        begin, end = to_time(span[0]), to_time(span[1])
        if begin == end:
            return [to_event((*found[:2], begin, end, *found[4:])) for found in guarded(self.sounding, begin, end)]
        return [to_event(found) for found in guarded(self.fragments, begin, end)] if begin < end else []

    def at(self, time: Any) -> list[Any]:
        """The values sounding at `time`."""
        return [event.value for event in self.query((time, time))]

    def sounding(self, time: Fraction, _: Fraction | None = None) -> list[Fragment]:
        """The fragments at one moment."""
        return [found for found in self.fragments(time, time + INSTANT) if found[2] == time]

    def tabled(self) -> Pattern:
        """The same pattern, answering from a table: for use where the same cycles will be asked for often."""
        if self.is_cheap:
            return self.itself()
        if self._tabled is None:
            self._tabled = make(FragmentTable(self.fragments, self._period).fragments, self._period, self, calls=3)
            self._tabled.is_cheap = True
        return self._tabled

    def itself(self) -> Pattern:
        """This pattern under its full type. Every Core is a Pattern; the themes of transforms cannot know it."""
        return self  # type: ignore[return-value]


def make(fragments: Query, period: Fraction | None, *parents: Core, calls: int = 1) -> Pattern:
    """Make a pattern that is built on `parents`, with their kind of values, and the steps and load of the first."""
    from tidalpy.pattern.pattern import Pattern

    pattern = object.__new__(Pattern)
    pattern.fragments = fragments
    pattern._period = period
    if parents:
        kinds = {parent.holds_controls for parent in parents} - {None}
        pattern.holds_controls = kinds.pop() if len(kinds) == 1 else None
        pattern.step_count, pattern.load = parents[0].step_count, parents[0].load
        pattern.layers = calls + max(parent.layers for parent in parents)
        if pattern.layers > MAX_LAYERS:
            raise LimitError(f"the pattern nests past the limit of {MAX_LAYERS} layers of transforms")
    return pattern


def loaded(pattern: Pattern, load: float) -> Pattern:
    """Note how many events a new pattern makes in a cycle, so that too many are refused before any is made."""
    if load > MAX_EVENTS * 1.000001:
        raise too_dense()
    pattern.load = load
    return pattern


def with_steps(pattern: Core, step_count: Fraction | None) -> Pattern:
    """The same events, counted as so many steps a cycle."""
    counted = make(pattern.fragments, pattern.period, pattern)
    counted.step_count, counted.layers, counted.is_cheap = step_count, pattern.layers, pattern.is_cheap
    return counted


def reader(pattern: Core, period: Fraction | None) -> Query:
    """The query to use for `pattern` inside one of `period`: from a table, if it repeats sooner than that does."""
    repeats_sooner = pattern.period is not None and (period is None or pattern.period.numerator < period.numerator)
    return pattern.tabled().fragments if repeats_sooner else pattern.fragments
