"""Transforms that apply other transforms to the events whose controls match."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import Core, loaded, make
from tidalpy.pattern.declare import (
    ControlValues,
    Transform,
    declared,
    needs_controls,
)
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.layout import stacked
from tidalpy.pattern.primitives import (
    onset_of,
)
from tidalpy.pattern.time import Fraction, common_period

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def _split_by(pattern: Core, matches: Callable[[Any, Any], bool], wanted: Core) -> tuple[Pattern, Pattern]:
    """The events that have all the controls of a value of `wanted` at their onset, and the others."""
    period = common_period(pattern.period, wanted.period)
    query, lookup = pattern.tabled().fragments, wanted.tabled()

    def side(matching: bool) -> Pattern:
        def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
            found: list[Fragment] = []
            for event in query(begin, end):
                options, controls = lookup.sounding(onset_of(event)), event[4]
                fits = (all(key in controls and matches(o[4][key], controls[key]) for key in o[4]) for o in options)
                if any(fits) is matching:
                    found.append((*event[:5], sum((option[5] for option in options), event[5])))
            return found

        return loaded(make(fragments, period, pattern), pattern.load / 2)

    return side(True), side(False)


def _bounds(low: Core, high: Core) -> Pattern:
    return with_both(low, high, lambda a, b: {key: (a.get(key), b.get(key)) for key in a | b})


def _lies_between(bounds: tuple[Any, Any], value: Any) -> bool:
    low, high = bounds
    return (low is None or low <= value) and (high is None or value <= high)


class Matching(Core):
    """Conditions on controls"""

    @declared
    def contrast(self, matching: Transform, others: Transform, controls: ControlValues) -> Pattern:
        """Apply one transform to the events that have these controls, and another to the rest.

        Example:
            n("0 1 2 1").s("tom").contrast(crush(3), vowel("a"), n(1))
        """
        needs_controls(self, "contrast")
        matched, unmatched = _split_by(self, operator.eq, controls)
        return stacked([matching(matched), others(unmatched)])

    @declared
    def fix(self, transform: Transform, controls: ControlValues) -> Pattern:
        """Apply a transform to the events that have these controls.

        Example:
            s("bd sn hh sn").fix(room(0.5), s("sn"))
        """
        needs_controls(self, "fix")
        matched, unmatched = _split_by(self, operator.eq, controls)
        return stacked([transform(matched), unmatched])

    @declared
    def unfix(self, transform: Transform, controls: ControlValues) -> Pattern:
        """Apply a transform to the events that lack these controls.

        Example:
            s("bd sn hh sn").unfix(room(0.5), s("bd"))
        """
        needs_controls(self, "unfix")
        matched, unmatched = _split_by(self, operator.eq, controls)
        return stacked([matched, transform(unmatched)])

    @declared
    def fix_range(self, transform: Transform, low: ControlValues, high: ControlValues) -> Pattern:
        """Apply a transform to the events whose controls lie from those of `low` to those of `high`.

        Example:
            note("0 .. 7").s("pluck").fix_range(crush(4), note(2), note(5))
        """
        needs_controls(self, "fix_range")
        matched, unmatched = _split_by(self, _lies_between, _bounds(low, high))
        return stacked([transform(matched), unmatched])

    @declared
    def unfix_range(self, transform: Transform, low: ControlValues, high: ControlValues) -> Pattern:
        """Apply a transform to the events that `fix_range` leaves alone.

        Example:
            note("0 .. 7").s("pluck").unfix_range(crush(4), note(2), note(5))
        """
        needs_controls(self, "unfix_range")
        matched, unmatched = _split_by(self, _lies_between, _bounds(low, high))
        return stacked([matched, transform(unmatched)])

    @declared
    def contrast_range(
        self, matching: Transform, others: Transform, low: ControlValues, high: ControlValues
    ) -> Pattern:
        """Apply one transform to the events that `fix_range` would change, and another to the rest.

        Example:
            note("0 .. 7").s("pluck").contrast_range(crush(4), pan(0), note(2), note(5))
        """
        needs_controls(self, "contrast_range")
        matched, unmatched = _split_by(self, _lies_between, _bounds(low, high))
        return stacked([matching(matched), others(unmatched)])
