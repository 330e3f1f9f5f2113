"""Transforms that apply other transforms at some times, or to some events."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import Core, loaded, make
from tidalpy.pattern.declare import (
    ControlValues,
    Function,
    Length,
    Numbers,
    Switches,
    Time,
    Transform,
    Wholes,
    as_transform,
    declared,
    each,
    fixed,
    needs_controls,
)
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.guard import volatile
from tidalpy.pattern.joins import bind, held, patterned, sewn
from tidalpy.pattern.kinds import Kind, refusal
from tidalpy.pattern.layout import in_sequence, in_turn, stacked, switched
from tidalpy.pattern.primitives import (
    filtered,
    in_steps,
    looping,
    mapped,
    nothing,
    onset_of,
)
from tidalpy.pattern.randomness import one_each_cycle
from tidalpy.pattern.reading import checked
from tidalpy.pattern.retiming import (
    slowed,
)
from tidalpy.pattern.time import ZERO, Fraction, common_period, whole_cycles

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


Chunks: TypeAlias = Annotated[Any, each(kinds.bounded(kinds.WHOLE, limit=kinds.MAX_COPIES))]
Depth: TypeAlias = Annotated[Any, fixed(kinds.COPIES)]


def _to_list(values: Any) -> list[Any]:
    if not kinds.is_list(values):
        raise refusal("a list", values)
    if len(values[: kinds.MAX_COPIES + 1]) > kinds.MAX_COPIES:
        raise LimitError(f"goes past the limit of {kinds.MAX_COPIES:,} items")
    return list(values)


Items: TypeAlias = Annotated[Any, fixed(Kind(_to_list))]


def _every(pattern: Core, changed: Core, cycles: int, offset: int = 0) -> Pattern:
    if not cycles:
        return pattern.itself()
    return switched(lambda cycle: cycle % cycles == offset, Fraction(abs(cycles)), changed, pattern)


def _within(pattern: Core, changed: Core, begin: Fraction, end: Fraction) -> Pattern:
    """The events of `changed` that start in one part of the cycle, and those of `pattern` that start elsewhere."""
    inside = filtered(changed, lambda event: begin <= onset_of(event) % 1 < end, whole_cycles(changed.period))
    outside = filtered(pattern, lambda event: not begin <= onset_of(event) % 1 < end, whole_cycles(pattern.period))
    return stacked([inside, outside])


def _chunked(pattern: Core, parts: int, transform: Callable[[Core], Pattern]) -> Pattern:
    count, source = abs(parts), pattern.tabled()
    changed = transform(source).tabled()
    chunks = [_within(source, changed, Fraction(i, count), Fraction(i + 1, count)) for i in range(count)]
    if parts >= 0:
        return in_turn(chunks)
    backwards = bind(slowed(in_steps([(i, ()) for i in reversed(range(count))]), Fraction(count)), chunks.__getitem__)
    return make(backwards.fragments, whole_cycles(Fraction(count), source.period, changed.period), backwards)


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


def _spread(pattern: Core, function: Callable[..., Any], values: list[Any], name: str) -> list[Pattern]:
    """`function` is like `fast`, and waits for the pattern; or takes a value and the pattern."""
    takes_both = getattr(getattr(function, "__code__", None), "co_argcount", 1) == 2
    changes = [partial(function, value) if takes_both else function(value) for value in values]
    return [as_transform(change, f"{name}(): what function gives")(pattern) for change in changes]


class Conditions(Core):
    """Conditions"""

    @declared
    def apply(self, *transforms: Transform) -> Pattern:
        """Apply transforms, one after another.

        Example:
            s("bd sn").apply(fast(2), jux(rev))
        """
        return reduce(lambda pattern, transform: transform(pattern), transforms, self.itself())

    @declared
    def every(self, cycles: Wholes, transform: Transform, *, offset: Wholes = None) -> Pattern:
        """Apply a transform in the first of every so many cycles, or in the one at `offset`.

        Example:
            s("bd sn").every(4, fast(2), offset=3)
        """
        changed = transform(self)
        if offset is None:
            return patterned(lambda count: _every(self, changed, count), [cycles])
        both = with_both(held(cycles, None), held(offset, None), lambda *pair: pair)
        return bind(both, lambda pair: _every(self, changed, *pair))

    @declared
    def fold_every(self, cycles: Items, transform: Transform) -> Pattern:
        """Apply `every` once for each of several numbers of cycles.

        Example:
            s("bd sn").fold_every([3, 4], fast(2))
        """
        counts = [checked(count, kinds.WHOLE, "fold_every(): each of cycles") for count in reversed(cycles)]
        return reduce(lambda pattern, count: _every(pattern, transform(pattern), count), counts, self.itself())

    @declared
    def when(self, switch: Switches, transform: Transform) -> Pattern:
        """Apply a transform while `switch` is true: Tidal's `while`.

        Example:
            s("hh*8").when("t f", speed(2))
        """
        return sewn(held(switch, self), transform(self), self)

    @declared
    def when_mod(self, length: Length, threshold: Time, transform: Transform) -> Pattern:
        """Apply a transform from `threshold` to the end of each stretch of `length` cycles.

        Example:
            s("bd sn").when_mod(8, 6, fast(2))
        """
        if length.denominator == threshold.denominator == 1:
            return switched(lambda cycle: cycle % length >= threshold, length, transform(self), self)
        threshold = min(max(threshold, ZERO), length)
        return sewn(looping([(0, threshold, False), (threshold, length, True)], length), transform(self), self)

    @declared
    def ifp(self, test: Function, then: Transform, otherwise: Transform) -> Pattern:
        """Choose between two transforms by a Python function of the cycle's number.

        Example:
            s("bd sn").ifp(lambda cycle: cycle % 3 == 0, fast(2), rev)
        """

        def passes(cycle: int) -> bool:
            volatile()
            return bool(test(cycle))

        return switched(passes, None, then(self), otherwise(self))

    @declared
    def within(self, begin: Time, end: Time, transform: Transform) -> Pattern:
        """Apply a transform to the part of each cycle from `begin` to `end`.

        Example:
            s("bd hh sn hh").within(1/2, 1, fast(2))
        """
        return _within(self.tabled(), transform(self), begin, end)

    @declared
    def chunk(self, parts: Chunks, transform: Transform) -> Pattern:
        """Play each cycle `parts` times, applying a transform to the next part each time.

        Example:
            s("bd hh sn hh").chunk(4, hurry(2))
        """
        return _chunked(self, parts, transform)

    @declared
    def chunk_back(self, parts: Chunks, transform: Transform) -> Pattern:
        """Apply a transform to one part of each cycle, going from the last part to the first: Tidal's `chunk'`.

        Example:
            s("bd hh sn hh").chunk_back(4, hurry(2))
        """
        return _chunked(self, -parts, transform)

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
    def pick_f(self, index: Wholes, *transforms: Transform) -> Pattern:
        """Apply the transform that a pattern of whole numbers points at, counting from 0 and wrapping round.

        Example:
            s("bd hh sn hh").pick_f("<0 1 2>", rev, fast(2), chop(4))
        """
        options = [transform(self) for transform in transforms] or [self.itself()]
        return patterned(lambda i: options[i % len(options)], [index], self)

    @declared
    def select_f(self, amount: Numbers, *transforms: Transform) -> Pattern:
        """Apply the transform that a number from 0 to 1 points at.

        Example:
            s("bd hh sn hh").select_f("<0 0.5 1>", rev, fast(2), chop(4))
        """
        options = [transform(self) for transform in transforms] or [self.itself()]
        return patterned(
            options.__getitem__, [mapped(amount, lambda x: int(min(max(x, 0), 0.999999) * len(options)))], self
        )

    @declared
    def spread(self, function: Function, values: Items) -> Pattern:
        """Apply `function` with each of some values in turn, one a cycle.

        Example:
            s("bd sn").spread(fast, [1, 2, 3])
        """
        return in_turn(_spread(self, function, values, "spread"))

    @declared
    def fastspread(self, function: Function, values: Items) -> Pattern:
        """As `spread`, but all in one cycle.

        Example:
            s("bd sn").fastspread(speed, [1, 1.5, 2])
        """
        return in_sequence(_spread(self, function, values, "fastspread"))

    @declared
    def spread_choose(self, function: Function, values: Items) -> Pattern:
        """As `spread`, but with a value picked at random each cycle.

        Example:
            s("bd sn").spread_choose(ply, [1, 2, 3])
        """
        return one_each_cycle(_spread(self, function, values, "spread_choose") or [nothing()])

    @declared
    def soak(self, cycles: Depth, transform: Transform) -> Pattern:
        """Apply a transform once more each cycle, starting again after so many.

        Example:
            note("0 7").s("pluck").soak(4, add(note(2)))
        """
        return in_turn([*accumulate(range(cycles - 1), lambda p, _: transform(p), initial=self.itself())][:cycles])

    whenmod, slowspread = when_mod, spread


def _bounds(low: Core, high: Core) -> Pattern:
    return with_both(low, high, lambda a, b: {key: (a.get(key), b.get(key)) for key in a | b})


def _lies_between(bounds: tuple[Any, Any], value: Any) -> bool:
    low, high = bounds
    return (low is None or low <= value) and (high is None or value <= high)
