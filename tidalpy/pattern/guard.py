"""What every query is held to: a budget, and a duty to say when its answer must not be kept."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from tidalpy.errors import LimitError
from tidalpy.pattern.time import Fraction

T = TypeVar("T")

MAX_EVENTS = 100_000  # in one cycle; also the most steps, slices or repeats that an argument can ask for
MAX_WORK = 500_000  # events made and cycles visited on the way to one cycle's answer
WORK_BEFORE_REVIEW = 30_000
MAX_QUERY_EVENTS = 2_000_000
MAX_LAYERS = 700  # Python allows 1,000 calls inside each other

USER_FUNCTION = ""  # stands among the inputs of a query that called one


class Unrepeatable(BaseException):
    """Stops a query whose answer was going to be kept. Not an Exception, so that no user's handler takes it."""


class _State(threading.local):
    running = False
    keeping = False  # the answer is for a table
    uncut = False  # the asker counts fragments, so no table may cut them at cycles
    strayed = False  # a bound of a misplaced whole lies in its part, where a cut would look like an onset
    budget = MAX_WORK
    left = MAX_WORK
    review: Callable[[], int] | None = None  # called once, when `left` runs out, to grant more
    inputs: set[str] | None = None


state = _State()


def spend(work: int) -> None:
    """Count events about to be made, or cycles about to be visited, against the running query's budget."""
    state.left = left = state.left - work
    if left < 0:
        _overdrawn()


def _overdrawn() -> None:
    if (review := state.review) is not None:
        state.review = None
        more = review()
        state.budget += more
        state.left += more
    if state.left < 0:
        raise LimitError(f"the pattern is too dense: one query goes past the limit of {state.budget:,} events")


def volatile(input_name: str = USER_FUNCTION) -> None:
    """Call this in a query *before* it calls a user's function or reads the live input `input_name`."""
    if state.keeping:
        raise Unrepeatable
    if state.inputs is not None:
        state.inputs.add(input_name)


@contextmanager
def watching_inputs() -> Iterator[set[str]]:
    """Gather the names of the live inputs that this thread's queries read inside the block."""
    outer = state.inputs
    state.inputs = names = set[str]()
    try:
        yield names
    finally:
        state.inputs = outer


def guarded(
    query: Callable[[Fraction, Fraction], T],
    begin: Fraction,
    end: Fraction,
    budget: int = MAX_WORK,
    check: Callable[[Fraction, Fraction], None] | None = None,
) -> T:
    """Run a query with a fresh budget, unless it is part of a query that has one.

    If the query proves costly, `check` is given its span, and may refuse it before the whole budget is spent.
    """
    if state.running:
        return query(begin, end)

    def review() -> int:
        if check is not None:
            check(begin, end)
        return budget - WORK_BEFORE_REVIEW

    try:
        state.running, state.keeping, state.uncut = True, False, False
        state.left = state.budget = WORK_BEFORE_REVIEW
        state.review, state.strayed = review, False
        return query(begin, end)
    finally:
        state.running, state.review = False, None


def repeatable(query: Callable[[Fraction, Fraction], T], begin: Fraction, end: Fraction) -> T | None:
    """Run a query whose answer will be kept. Return None, having called no user's function, if it must not be."""
    if state.keeping:
        return query(begin, end)
    try:
        state.keeping = True
        return query(begin, end)
    except Unrepeatable:
        return None
    finally:
        state.keeping = False


def aside(query: Callable[[Fraction, Fraction], T], begin: Fraction, end: Fraction, budget: int) -> T | None:
    """Run a query on a budget of its own, leaving any running query as it was. Return None if that is too small."""
    before = state.running, state.keeping, state.uncut, state.budget, state.left, state.review
    try:
        state.running, state.keeping, state.uncut, state.review = True, False, False, None
        state.left = state.budget = budget
        return query(begin, end)
    except LimitError:
        if state.left >= 0:
            raise
        return None
    finally:
        state.running, state.keeping, state.uncut, state.budget, state.left, state.review = before


def trial(query: Callable[[Fraction, Fraction], T], begin: Fraction, end: Fraction, budget: int) -> T | None:
    """Run a query on the side, while a pattern is being built. Return None if it is costly or unrepeatable."""
    return aside(lambda *span: repeatable(query, *span), begin, end, budget)


def uncut(query: Callable[[Fraction, Fraction], T], begin: Fraction, end: Fraction) -> T:
    """Run a query past all tables, so that its fragments are cut only where the transforms themselves cut them."""
    before = state.uncut
    try:
        state.uncut = True
        return query(begin, end)
    finally:
        state.uncut = before


def cycles_of(begin: Fraction, end: Fraction) -> list[tuple[int, Fraction, Fraction]]:
    """Cut a span at the starts of cycles. Each piece is its cycle's number, its begin and its end."""
    first = begin.__floor__()
    if end <= first + 1:
        return [(first, begin, end)]
    last = end.__ceil__()
    spend(last - first)
    cuts = [begin, *map(Fraction, range(first + 1, last)), end]
    return list(zip(range(first, last), cuts, cuts[1:], strict=False))
