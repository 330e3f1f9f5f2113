"""Pairing the values of two patterns that sound at the same time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.core import Core, make, reader
from tidalpy.pattern.event import Fragment, Query
from tidalpy.pattern.guard import spend, state
from tidalpy.pattern.time import Fraction, common_period

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

Operation = Callable[[Any, Any], Any]


def with_left(left: Core, right: Core, operation: Operation, *, swapped: bool = False) -> Pattern:
    """The events of `left`, each cut into fragments where `right` changes during it.

    `swapped` puts the sources of `right` first.
    """
    period = left.period if right.constant is not None else common_period(left.period, right.period)
    structure, values, sample, constant = reader(left, period), right.tabled().fragments, right.sample, right.constant
    resamples = right.resamples

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        shortcut = sample is not None or (constant is not None and not state.uncut)
        for start, stop, first, last, value, sources in structure(begin, end):
            if shortcut and not (resamples and (start is None or stop > start.__floor__() + 1)):
                # Part and whole can disagree after `zoom` or `compress` has cut through an event.
                if start is not None and (start is not first or stop is not last):
                    first, last = start if start > first else first, stop if stop < last else last
                    if first >= last:
                        continue
                if constant is None:
                    other = sample(first if start is None else start)  # type: ignore[misc]
                else:
                    other = constant[0]
                    sources = constant[1] + sources if swapped else sources + constant[1]
                found.append((start, stop, first, last, operation(value, other), sources))
                continue
            matches = values(first, last) if start is None else values(start, stop)
            if len(matches) > 1:
                spend(len(matches))
            for _, _, low, high, other, more in matches:
                low, high = low if low > first else first, high if high < last else last
                if low < high:
                    more = more + sources if swapped else sources + more
                    found.append((start, stop, low, high, operation(value, other), more))
        return found

    return _paired(fragments, period, left, right)


def with_right(left: Core, right: Core, operation: Operation) -> Pattern:
    """The events of `right`, each cut into fragments where `left` changes during it."""
    return with_left(right, left, lambda b, a: operation(a, b), swapped=True)


def with_both(left: Core, right: Core, operation: Operation) -> Pattern:
    """An event wherever one of `left` and one of `right` overlap. With a signal on either side, a signal."""
    period = common_period(left.period, right.period)
    lefts, rights = reader(left, period), right.tabled().fragments

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        ours = lefts(begin, end)
        for one in ours:
            matches = rights(one[2], one[3]) if one[0] is None else rights(one[0], one[1])
            spend(len(matches))
            found += _overlaps(one, [other for other in matches if one[0] is None or other[0] is not None], operation)
        if right.constant is None:
            signals = [other for other in rights(begin, end) if other[0] is None]
            for one in ours if signals else ():
                found += _overlaps(one, signals, operation) if one[0] is not None else ()
        return found

    pattern = _paired(fragments, period, left, right)
    pattern.step_count = common_period(left.step_count or None, right.step_count or None)
    return pattern


def _overlaps(one: Fragment, others: list[Fragment], operation: Operation) -> list[Fragment]:
    start, stop, begin, end, value, sources = one
    found: list[Fragment] = []
    for other_start, other_stop, other_begin, other_end, other_value, more in others:
        first, last = max(begin, other_begin), min(end, other_end)
        is_signal = start is None or other_start is None
        low, high = (None, None) if is_signal else (max(start, other_start), min(stop, other_stop))
        if first < last and (low is None or low < high):
            found.append((low, high, first, last, operation(value, other_value), sources + more))
    return found


def _paired(fragments: Query, period: Fraction | None, *both: Core) -> Pattern:
    pattern = make(fragments, period, *both)
    kinds = {side.holds_controls for side in both}
    pattern.holds_controls = True if True in kinds else None if None in kinds else False
    return pattern
