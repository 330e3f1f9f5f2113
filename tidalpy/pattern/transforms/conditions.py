"""Transforms that apply other transforms at some times, or to some events."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import Core, make
from tidalpy.pattern.declare import (
    Function,
    Length,
    Numbers,
    Phase,
    Switches,
    Time,
    Transform,
    Wholes,
    as_transform,
    declared,
    each,
    fixed,
)
from tidalpy.pattern.guard import volatile
from tidalpy.pattern.joins import bind, held, patterned, sewn
from tidalpy.pattern.kinds import Kind, refusal
from tidalpy.pattern.layout import in_sequence, in_turn, stacked, switched
from tidalpy.pattern.primitives import (
    continuous,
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
    fitted,
    slowed,
    zoomed,
)
from tidalpy.pattern.time import ZERO, Fraction, whole_cycles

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


def _users_test(test: Callable[[Any], Any]) -> Callable[[Any], bool]:
    def passes(time: Any) -> bool:
        volatile()
        return bool(test(time))

    return passes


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
    def when_t(self, test: Function, transform: Transform) -> Pattern:
        """Apply a transform by a Python function of the time, which is asked at each onset and each cycle's start.

        Example:
            s("hh*8").when_t(lambda time: time % 2 >= 1.5, ply(2))
        """
        return sewn(held(continuous(_users_test(test), None), self), transform(self), self)

    @declared
    def filter_when(self, test: Function) -> Pattern:
        """Keep the events whose starting time passes a Python function.

        Example:
            s("hh*16").filter_when(lambda time: time % 2 < 1.25)
        """
        passes = _users_test(test)
        return filtered(self, lambda event: passes(onset_of(event)), None)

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
        return switched(_users_test(test), None, then(self), otherwise(self))

    @declared
    def within(self, begin: Time, end: Time, transform: Transform) -> Pattern:
        """Apply a transform to the part of each cycle from `begin` to `end`.

        Example:
            s("bd hh sn hh").within(1/2, 1, fast(2))
        """
        return _within(self.tabled(), transform(self), begin, end)

    @declared
    def within_zoomed(self, begin: Phase, end: Phase, transform: Transform) -> Pattern:
        """As `within`, but the transform sees that part as a whole cycle: Tidal's `within'`.

        Example:
            s("bd hh sn cp").within_zoomed(1/2, 1, rev)
        """
        source = self.tabled()
        return _within(source, fitted(transform(zoomed(source, begin, end)), begin, end), begin, end)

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
    def spreadf(self, *transforms: Transform) -> Pattern:
        """Apply each of some transforms in turn, one a cycle.

        Example:
            s("bd hh sn cp").spreadf(rev, fast(2), speed(2))
        """
        return in_turn([transform(self) for transform in transforms])

    @declared
    def snowball(self, cycles: Depth, combine: Function, transform: Transform) -> Pattern:
        """As `soak`, but each new version is joined to all before it by `combine(so_far, new)`.

        Example:
            note("0 7").s("pluck").snowball(4, stack, late(1/8).add(note(5)))
        """
        versions = accumulate(range(cycles - 1), lambda p, _: transform(p), initial=self.itself())

        def grown(so_far: Pattern, version: Pattern) -> Pattern:
            return as_transform(lambda p: combine(p, version.tabled()), "snowball(): combine")(so_far)

        return in_turn([*accumulate(versions, grown)][:cycles])

    @declared
    def soak(self, cycles: Depth, transform: Transform) -> Pattern:
        """Apply a transform once more each cycle, starting again after so many.

        Example:
            note("0 7").s("pluck").soak(4, add(note(2)))
        """
        return in_turn([*accumulate(range(cycles - 1), lambda p, _: transform(p), initial=self.itself())][:cycles])

    whenmod, slowspread, spreadr = when_mod, spread, spread_choose
