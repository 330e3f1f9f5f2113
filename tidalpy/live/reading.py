"""Asking a pattern for its events, whatever it does in return."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from tidalpy.errors import LimitError
from tidalpy.live.guard import PatternFault, guarded
from tidalpy.pattern import Pattern
from tidalpy.pattern.event import WholeEvent
from tidalpy.pattern.guard import watching_inputs
from tidalpy.pattern.time import Fraction

# A fault is pinned to the start of a cell, so that it has the same place however the scheduler cut its queries.
CELLS_PER_CYCLE = 16
MAX_EVENTS_PER_CELL = 2_000
QUERY_SECONDS = 1.5
# A first query may have a library to import.
FIRST_QUERY_SECONDS = 3.0
_CELL_BY_CELL_SECONDS = 0.25


class Reading(NamedTuple):
    """The events up to `end`, which falls short of what was asked if there is a `fault` there, or reading was slow."""

    events: list[WholeEvent]
    end: Fraction
    inputs: frozenset[str]
    fault: PatternFault | None = None


def cell_edge(cycle: Fraction, cells: int = 1) -> Fraction:
    """The edge that is `cells` edges after a cycle."""
    return Fraction(math.floor(cycle * CELLS_PER_CYCLE) + cells, CELLS_PER_CYCLE)


def query(pattern: Pattern, begin: Fraction, end: Fraction, seconds: float = QUERY_SECONDS) -> Reading:
    """Raises `PatternFault`."""

    def work() -> Reading:
        with watching_inputs() as inputs:
            events = pattern.events(begin, end)
        if len(events) > MAX_EVENTS_PER_CELL * math.ceil((end - begin) * CELLS_PER_CYCLE):
            raise LimitError(
                f"the pattern is over the limit of {MAX_EVENTS_PER_CELL * CELLS_PER_CYCLE:,} events a cycle"
            )
        return Reading(events, end, frozenset(inputs))

    return guarded(work, seconds)


def read(pattern: Pattern, begin: Fraction, end: Fraction) -> Reading:
    """Read a span, or as much of it as comes before the first cell that fails."""
    try:
        whole = query(pattern, begin, end)
        if len(whole.events) <= MAX_EVENTS_PER_CELL or end <= cell_edge(begin):
            return whole
    except PatternFault as fault:
        if end <= cell_edge(begin):
            return Reading([], begin, frozenset(), fault)
    events: list[WholeEvent] = []
    inputs: frozenset[str] = frozenset()
    deadline = time.monotonic() + _CELL_BY_CELL_SECONDS
    while begin < end:
        cell = read(pattern, begin, min(cell_edge(begin), end))
        if cell.fault:
            return Reading(events, begin, inputs, cell.fault)
        events += cell.events
        inputs |= cell.inputs
        begin = cell.end
        if time.monotonic() > deadline:
            break
    return Reading(events, begin, inputs)


@contextmanager
def refusing() -> Iterator[None]:
    """Raise a pattern's fault as the pattern's own error, in the statement that tried to play it."""
    try:
        yield
    except PatternFault as fault:
        error = fault.error
        if not isinstance(error, Exception):
            error = RuntimeError(f"The pattern was refused: {fault}").with_traceback(error.__traceback__)
        raise error from None


def audition(pattern: Pattern, cycle: Fraction) -> list[WholeEvent]:
    """The events of the whole cycle around a moment. Raises what the pattern does."""
    begin = Fraction(math.floor(cycle))
    with refusing():
        return query(pattern, begin, begin + 1, FIRST_QUERY_SECONDS).events


def is_signal(pattern: Pattern, cycle: Fraction) -> bool:
    with refusing():
        found = guarded(lambda: pattern.query((cycle, cycle)), QUERY_SECONDS)
    return bool(found) and all(event.whole is None for event in found)


def transformed(pattern: Pattern, function: Callable[[Pattern], Pattern]) -> Pattern:
    """Raises `PatternFault`."""
    return guarded(lambda: function(pattern), QUERY_SECONDS)
