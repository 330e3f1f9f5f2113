"""Transforms of values: functions of them, ranges, and arithmetic between patterns."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.pattern import arithmetic, kinds
from tidalpy.pattern.combining import Operation, with_both, with_left, with_right
from tidalpy.pattern.core import Core, make
from tidalpy.pattern.declare import (
    Function,
    Numbers,
    Values,
    declared,
    each,
    fixed,
    pattern_of,
)
from tidalpy.pattern.event import Controls, Fragment, shareable
from tidalpy.pattern.guard import spend, volatile
from tidalpy.pattern.joins import subdivided, survey
from tidalpy.pattern.kinds import brief
from tidalpy.pattern.primitives import (
    filtered,
    mapped,
    repeating,
)
from tidalpy.pattern.reading import read
from tidalpy.pattern.time import Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def _with_squeezed(left: Core, right: Core, operation: Operation) -> Pattern:
    pattern = subdivided(left, right, operation)
    pattern.holds_controls = right.holds_controls or left.holds_controls
    return pattern


_STRUCTURES = {"left": with_left, "right": with_right, "both": with_both, "squeeze": _with_squeezed}
Structure: TypeAlias = Annotated[Any, fixed(kinds.one_of("'left', 'right', 'both' or 'squeeze'", _STRUCTURES))]


Positive: TypeAlias = Annotated[Any, each(kinds.positive(kinds.NUMBER))]
Positives: TypeAlias = Annotated[Any, pattern_of(kinds.positive(kinds.NUMBER))]


def _combined(join: Callable[[Core, Core, Operation], Pattern], left: Core, right: Core, how: Operation) -> Pattern:
    pattern = join(left, right, how)
    if how is arithmetic.divide or how is arithmetic.modulo or not (left.holds_controls and right.holds_controls):
        survey(pattern)  # Values that do not go together raise now, and not while they play.
    return pattern


def _numbers(pattern: Core, name: str) -> Pattern:
    return read(pattern, kinds.NUMBER, f"{name}(): each value of the pattern")


def _spread_between(pattern: Core, low: Core, high: Core) -> Pattern:
    if low.constant is not None and high.constant is not None:
        base, reach = low.constant[0], high.constant[0] - low.constant[0]
        return mapped(pattern, lambda value: value * reach + base)
    bounds = with_right(low, high, lambda base, top: (base, top - base))
    return with_right(bounds, pattern, lambda bound, value: value * bound[1] + bound[0])


def _users(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A user's function gets its own copy of the controls, and its answers are never kept."""

    def call(value: Any) -> Any:
        volatile()
        return kinds.to_plain(function(dict(value) if type(value) is Controls else value))

    return call


class ValueTransforms(Core):
    """Values and arithmetic"""

    @declared
    def map(self, function: Function) -> Pattern:
        """Change each value by a Python function, which is called again at each query.

        Example:
            n(run(8).map(lambda i: i * i % 7)).s("pluck")
        """
        # Hidden behind `make`, a constant is not changed once and for all.
        return mapped(make(self.fragments, self.period, self), _users(function), None)

    @declared
    def filter(self, test: Function) -> Pattern:
        """Keep the events whose value passes a Python function, which is called again at each query.

        Example:
            n("0 .. 11").filter(lambda controls: controls["n"] % 3).s("pluck")
        """
        passes = _users(test)
        return filtered(self, lambda fragment: passes(fragment[4]), self.period)

    @declared
    def range(self, low: Numbers, high: Numbers) -> Pattern:
        """Move values from between 0 and 1 to between `low` and `high`.

        Example:
            s("saw*8").cutoff(sine.slow(4).range(200, 3000))
        """
        return _spread_between(_numbers(self, "range"), low, high)

    @declared
    def rangex(self, low: Positives, high: Positives) -> Pattern:
        """As `range`, but along an exponential curve, which suits frequencies.

        Example:
            s("saw*8").cutoff(saw.slow(2).rangex(100, 6400))
        """
        return mapped(
            _spread_between(_numbers(self, "rangex"), mapped(low, math.log), mapped(high, math.log)), math.exp
        )

    @declared
    def quantise(self, steps: Positive) -> Pattern:
        """Round values to the nearest multiple of `1 / steps`.

        Example:
            s("pluck*8").speed(saw.range(1, 2).quantise(4))
        """
        return mapped(_numbers(self, "quantise"), lambda value: round(value * steps) / steps)

    @declared
    def qfloor(self, steps: Positive) -> Pattern:
        """Round values down to a multiple of `1 / steps`.

        Example:
            s("pluck*8").note(saw.range(0, 5).qfloor(1))
        """
        return mapped(_numbers(self, "qfloor"), lambda value: math.floor(value * steps) / steps)

    @declared
    def qceiling(self, steps: Positive) -> Pattern:
        """Round values up to a multiple of `1 / steps`.

        Example:
            s("pluck*8").note(saw.range(0, 5).qceiling(1))
        """
        return mapped(_numbers(self, "qceiling"), lambda value: math.ceil(value * steps) / steps)

    @declared
    def inv(self) -> Pattern:
        """Swap true and false.

        Example:
            s("hh").struct(mini("t(3,8)").inv())
        """
        return mapped(read(self, kinds.SWITCH, "inv(): each value of the pattern"), lambda value: not value)

    @declared
    def swap(self, replacements: Any) -> Pattern:
        """Replace values by a dict of them, and drop those that it lacks.

        Example:
            s(mini("x o x o").swap({"x": "bd", "o": "sn"}))
        """
        if not isinstance(replacements, Mapping) or self.holds_controls:
            raise TypeError(f"swap(): needs plain values, and a dict for replacements, not {brief(replacements)}")
        table = {key: kinds.to_plain(value) for key, value in replacements.items()}
        return mapped(filtered(self, lambda fragment: fragment[4] in table, self.period), table.__getitem__, None)

    @declared
    def flatpat(self) -> Pattern:
        """Turn each value that is a list into events that sound together.

        Example:
            note(mini("0 5").map(lambda root: [root, root + 7]).flatpat()).s("keys")
        """
        query = self.fragments

        def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
            found: list[Fragment] = []
            for start, stop, first, last, value, sources in query(begin, end):
                items = value if isinstance(value, list | tuple) else [value]
                spend(len(items))
                found += [(start, stop, first, last, shareable(item), sources) for item in items]
            return found

        return make(fragments, self.period, self)

    @declared
    def smooth(self) -> Pattern:
        """Make a signal that slides from each value to the next.

        Example:
            s("hh*16").pan(mini("0 1 0.25").smooth())
        """
        numbers = _numbers(self, "smooth").tabled()

        def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
            middle = (begin + end) / 2
            for start, stop, _, _, value, sources in numbers.sounding(middle)[:1]:
                if start is not None:
                    for following in numbers.sounding(stop)[:1]:
                        value += (following[4] - value) * float((middle - start) / (stop - start))
                return [(None, None, begin, end, value, sources)]
            return []

        return make(fragments, numbers.period, numbers)

    @declared
    def set(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Take the controls of `other` in place of our own: Tidal's `#`.

        Here and in the arithmetic below, `structure` says whose events to keep: "left", "right", "both" for an
        event wherever two overlap, or "squeeze" for a cycle of `other` inside each of ours.

        Example:
            s("bd sn").set(n("0 1 2").pan(0.3), structure="right")
        """
        return _combined(structure, self, other, arithmetic.overwrite)

    @declared
    def keep(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Take from `other` only the controls that we lack: Tidal's `|<`.

        Example:
            stack(s("bd*2").gain(1), s("hh*8")).keep(gain(0.7))
        """
        return _combined(structure, self, other, arithmetic.fill_in)

    @declared
    def add(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Add numbers, or controls of the same name: Tidal's `|+`. The operator `+` takes structure from both sides.

        A bare number is added to the only numeric control, or else to `note` or `n`.

        Example:
            note("0 4 7").add(note("<0 5>")).s("keys")
        """
        return _combined(structure, self, other, arithmetic.add)

    @declared
    def sub(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Subtract numbers, or controls of the same name: Tidal's `|-`.

        Example:
            note("0 4 7").sub(note("<0 12>")).s("keys")
        """
        return _combined(structure, self, other, arithmetic.subtract)

    @declared
    def mul(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Multiply numbers, or controls of the same name: Tidal's `|*`.

        Example:
            s("hh*8").gain("1 0.7").mul(gain(sine.range(0.7, 1)))
        """
        return _combined(structure, self, other, arithmetic.multiply)

    @declared
    def div(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Divide numbers, or controls of the same name: Tidal's `|/`.

        Example:
            s("pluck*4").speed("2 3 4 6").div(speed("<2 3>"))
        """
        return _combined(structure, self, other, arithmetic.divide)

    @declared
    def mod(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Take the remainder of numbers, or of controls of the same name: Tidal's `|%`.

        Example:
            note(run(8).mul(7).mod(12)).s("pluck")
        """
        return _combined(structure, self, other, arithmetic.modulo)

    @declared
    def pow(self, other: Values, *, structure: Structure = "left") -> Pattern:
        """Raise numbers, or controls of the same name, to a power: Tidal's `|**`.

        Example:
            s("hh*16").gain(saw.pow(0.25))
        """
        return _combined(structure, self, other, arithmetic.power)

    filter_values, qround = filter, quantise


def _operator(how: Operation, name: str, *, reflected: bool = False) -> Callable[[Core, Any], Pattern]:
    def operator(self: Core, other: Any) -> Pattern:
        operand = read(other, kinds.ANY, f"the other side of {name!r}")
        return _combined(with_both, operand, self, how) if reflected else _combined(with_both, self, operand, how)

    return operator


class Operators(Core):
    __array_ufunc__ = None  # So that `array + pattern` comes here, and is not done item by item.

    __add__, __radd__ = _operator(arithmetic.add, "+"), _operator(arithmetic.add, "+", reflected=True)
    __sub__, __rsub__ = _operator(arithmetic.subtract, "-"), _operator(arithmetic.subtract, "-", reflected=True)
    __mul__, __rmul__ = _operator(arithmetic.multiply, "*"), _operator(arithmetic.multiply, "*", reflected=True)
    __mod__, __rmod__ = _operator(arithmetic.modulo, "%"), _operator(arithmetic.modulo, "%", reflected=True)
    __pow__, __rpow__ = _operator(arithmetic.power, "**"), _operator(arithmetic.power, "**", reflected=True)
    __truediv__ = _operator(arithmetic.divide, "/")
    __rtruediv__ = _operator(arithmetic.divide, "/", reflected=True)

    def __neg__(self) -> Pattern:
        return _combined(with_left, self, repeating(-1), arithmetic.multiply)

    def __abs__(self) -> Pattern:
        return mapped(_numbers(self, "abs"), abs)
