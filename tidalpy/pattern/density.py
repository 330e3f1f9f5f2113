"""Refusing a pattern that is far too dense from a sample of it, before all of its events have been made."""

from __future__ import annotations

from tidalpy.errors import LimitError
from tidalpy.pattern.event import Query
from tidalpy.pattern.guard import MAX_EVENTS, aside
from tidalpy.pattern.time import ONE, Fraction

# A prime number of places, stepped through by the golden ratio, falls in with no rhythm.
_PLACES, _STRIDE = 8_191, 5_062
_WINDOWS = 64
_OUTLIERS = 4  # so many of the fullest windows are not counted, since a burst may be all that there is
_MARGIN = Fraction(5, 4)
_BUDGET = 50_000


def too_dense() -> LimitError:
    return LimitError(f"the pattern is too dense: it goes past the limit of {MAX_EVENTS:,} events a cycle")


def check_density(query: Query, begin: Fraction, end: Fraction) -> None:
    """Refuse if narrow windows all over the span show a quarter more onsets than the limit. In doubt, do nothing."""
    if aside(lambda *span: _is_far_too_dense(query, *span), begin, end, _BUDGET):
        raise too_dense()


def _is_far_too_dense(query: Query, begin: Fraction, end: Fraction) -> bool:
    width = (end - begin) / _PLACES
    allowed = _MARGIN * MAX_EVENTS * max(end - begin, ONE) * _WINDOWS / _PLACES
    counts: list[int] = []
    for i in range(1, _WINDOWS + 1):
        first = begin + width * (i * _STRIDE % _PLACES)
        counts.append(sum(fragment[0] == fragment[2] for fragment in query(first, first + width)))
        if sum(sorted(counts)[:-_OUTLIERS]) > allowed:
            return True
    return False
