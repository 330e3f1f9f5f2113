"""Bounded tables of cycles that have been worked out already.

A pattern with a period keeps the cycles of one period, and shifts them to where they are asked for. Any other keeps its
last few cycles. A query that turns out to be volatile closes the table for good. Tables that nobody reads any more,
such as those of patterns kept for `undo`, are emptied as others fill.
"""

from __future__ import annotations

import threading
import weakref
from bisect import bisect_left
from collections import deque
from collections.abc import Sized
from operator import itemgetter
from typing import Any, Generic, TypeVar

from tidalpy.errors import LimitError
from tidalpy.pattern.density import check_density, too_dense
from tidalpy.pattern.event import Fragment, Query, WholeEvent, shifted
from tidalpy.pattern.guard import (
    MAX_EVENTS,
    MAX_QUERY_EVENTS,
    MAX_WORK,
    Unrepeatable,
    cycles_of,
    guarded,
    repeatable,
    spend,
    state,
)
from tidalpy.pattern.index import FragmentIndex
from tidalpy.pattern.time import INSTANT, ONE, ZERO, Fraction, Span

MAX_KEPT_EVENTS = 16_384
MAX_KEPT_PERIOD = 512
RECENT_CYCLES = 8
SWEEP_AFTER_EVENTS = 30_000
# A few very dense patterns, played in turn, must not sweep away each other's present cycle.
_MOST_COUNTED_PER_ROW = 300

# Beyond these, a span is asked for as it is: whole cycles would cost far more than the events returned.
_WIDEST = 256
_NARROWEST = Fraction(1, 512)

Row = TypeVar("Row", bound=Sized)
_new = tuple.__new__
_first = itemgetter(0)
_NO_CYCLE: Any = ONE, ZERO, [], []


class _Sweeper:
    """Each time so many events have been kept anywhere, empties the tables that were not read since the last time."""

    def __init__(self) -> None:
        self.holding: deque[weakref.ref[_Table[Any]]] = deque()
        self._kept = 0
        self._lock = threading.Lock()

    def count(self, events: int) -> None:
        self._kept += min(events, _MOST_COUNTED_PER_ROW)
        if self._kept < SWEEP_AFTER_EVENTS or self._lock.locked():
            return
        with self._lock:
            self._kept = 0
            for _ in range(len(self.holding)):
                reference = self.holding.popleft()
                if (table := reference()) is not None and table.survives_sweep():
                    self.holding.append(reference)


_sweeper = _Sweeper()


class _Table(Generic[Row]):
    """Rows by cycle, where cycles a period apart share the row of the one that was asked for first."""

    __slots__ = ("__weakref__", "_kept", "_listed", "_loop", "_open", "_query", "_read", "_rows")

    def __init__(self, query: Query, period: Fraction | None) -> None:
        self._query = query
        self._loop = period.numerator if period is not None and period.numerator <= MAX_KEPT_PERIOD else 0
        self._rows: dict[int, tuple[int, Row]] = {}
        self._kept = 0
        self._open = True
        self._read = self._listed = False

    def survives_sweep(self) -> bool:
        if not self._read:
            self._empty()
        self._listed, self._read = self._read, False
        return self._listed

    def _empty(self) -> None:
        self._rows, self._kept = {}, 0

    def _keep(self, cycle: int, row: Row) -> None:
        _sweeper.count(len(row) + 1)
        if self._kept + len(row) > MAX_KEPT_EVENTS or (not self._loop and len(self._rows) >= RECENT_CYCLES):
            self._empty()
        if not self._listed:
            _sweeper.holding.append(weakref.ref(self))
        self._read = self._listed = True
        self._kept += len(row)
        self._rows[cycle % self._loop if self._loop else cycle] = cycle, row


class _Cycle:
    """One cycle's fragments. The index is built when part of the cycle is first asked for."""

    __slots__ = ("fragments", "index", "strayed")

    def __init__(self, fragments: list[Fragment], strayed: bool) -> None:
        self.fragments, self.strayed = fragments, strayed
        self.index: FragmentIndex | None = None

    def __len__(self) -> int:
        return len(self.fragments)


class FragmentTable(_Table[_Cycle]):
    """Stands in for a query that other patterns will ask again and again."""

    __slots__ = ()

    def fragments(self, begin: Fraction, end: Fraction) -> list[Fragment]:
        if not self._open or state.uncut:
            return self._query(begin, end)
        cycle = begin.__floor__()
        if end <= cycle + 1:
            found = self._in_cycle(cycle, begin, end, _NARROWEST)
            return self._query(begin, end) if found is None else found
        if end - begin > _WIDEST:
            return self._query(begin, end)
        found = []
        for piece in cycles_of(begin, end):
            if (more := self._in_cycle(*piece, ZERO)) is None:
                return self._query(begin, end)
            found += more
        return found

    def _in_cycle(self, cycle: int, begin: Fraction, end: Fraction, worth: Fraction) -> list[Fragment] | None:
        """Answer from a row, which is filled first if the span is at least `worth` long. None if there is no row."""
        entry = self._rows.get(cycle % self._loop if self._loop else cycle)
        if entry is not None:
            offset, row, self._read = cycle - entry[0], entry[1], True
        elif end - begin >= worth and (filled := self._fill(cycle)) is not None:
            offset, row = 0, filled
        else:
            return None
        if row.strayed:
            state.strayed = True
        if begin == cycle and end == cycle + 1:
            found = row.fragments
        else:
            index = row.index = row.index or FragmentIndex(row.fragments)
            found = index.overlapping(begin - offset, end - offset) if offset else index.overlapping(begin, end)
        spend(len(found) + 1)
        return shifted(found, offset) if offset else found

    def _fill(self, cycle: int) -> _Cycle | None:
        before, state.strayed = state.strayed, False
        try:
            fragments, strayed = repeatable(self._query, Fraction(cycle), Fraction(cycle + 1)), state.strayed
        except Unrepeatable:
            self._open = False
            raise
        finally:
            state.strayed |= before
        # A signal's value depends on where the query begins.
        if fragments is None or any(fragment[0] is None for fragment in fragments):
            self._open = False
            return None
        row = _Cycle(fragments, strayed)
        self._keep(cycle, row)
        return row


class OnsetTable(_Table[list[WholeEvent]]):
    """Answers `Pattern.events`. A window into the cycle last asked for costs two bisections."""

    __slots__ = ("_current",)

    def __init__(self, query: Query, period: Fraction | None) -> None:
        super().__init__(query, period)
        self._current: tuple[Fraction, Fraction, list[Fraction], list[WholeEvent]] = _NO_CYCLE

    def _empty(self) -> None:
        super()._empty()
        self._current = _NO_CYCLE

    def events(self, begin: Fraction, end: Fraction) -> list[WholeEvent]:
        first, last, onsets, events = self._current
        if first <= begin and end <= last:
            return events[bisect_left(onsets, begin) : bisect_left(onsets, end)]
        if begin >= end:
            return []
        if end - begin > _WIDEST:
            return self._direct(begin, end)
        found: list[WholeEvent] = []
        for cycle in range(begin.__floor__(), end.__ceil__()):
            first, last = Fraction(cycle), Fraction(cycle + 1)
            whole_cycle = self._cycle(cycle, first, last) if end - begin >= _NARROWEST else None
            if whole_cycle is None:
                found += self._direct(max(begin, first), min(end, last))
            elif begin <= first and last <= end:
                found += whole_cycle
            else:
                onsets = [event[0][0] for event in whole_cycle]  # type: ignore[index]
                self._current = first, last, onsets, whole_cycle
                found += whole_cycle[bisect_left(onsets, begin) : bisect_left(onsets, end)]
            if len(found) > MAX_QUERY_EVENTS:
                raise LimitError(f"one query goes past the limit of {MAX_QUERY_EVENTS:,} events")
        return found

    def _cycle(self, cycle: int, first: Fraction, last: Fraction) -> list[WholeEvent] | None:
        if not self._open:
            return None
        entry = self._rows.get(cycle % self._loop if self._loop else cycle)
        if entry is not None:
            self._read = True
            return _moved(entry[1], cycle - entry[0])
        events = guarded(self._repeatable_onsets, first, last, MAX_WORK, self._check)
        if events is None:
            self._open = False
        else:
            self._keep(cycle, events)
        return events

    def _repeatable_onsets(self, begin: Fraction, end: Fraction) -> list[WholeEvent] | None:
        return repeatable(self._onsets, begin, end)

    def _direct(self, begin: Fraction, end: Fraction) -> list[WholeEvent]:
        budget = MAX_WORK if end - begin <= 1 else 2 * MAX_QUERY_EVENTS
        return guarded(self._onsets, begin, end, budget, self._check)

    def _check(self, begin: Fraction, end: Fraction) -> None:
        check_density(self._query, begin, end)

    def _onsets(self, begin: Fraction, end: Fraction) -> list[WholeEvent]:
        found = self._query(begin, end)
        if state.strayed and any(f[0] == begin for f in found):
            # Only a query that begins sooner can tell a true onset from one that its own cut has made.
            found = [f for f in self._query(begin - INSTANT, end) if f[2] >= begin]
        starting = [f for f in found if f[0] is f[2] or (f[0] is not None and f[0] == f[2])]
        if len(starting) > MAX_EVENTS and end - begin <= 1:
            raise too_dense()
        starting.sort(key=_first)
        return [
            _new(WholeEvent, (whole := _new(Span, (start, stop)), whole, value, sources))
            for start, stop, _, _, value, sources in starting
        ]


def _moved(events: list[WholeEvent], offset: int) -> list[WholeEvent]:
    if not offset:
        return events
    return [
        _new(WholeEvent, (whole := _new(Span, (start + offset, stop + offset)), whole, value, sources))
        for _, (start, stop), value, sources in events
    ]
