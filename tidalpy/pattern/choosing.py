"""Choosing among values or patterns."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.errors import suggestion
from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_both, with_left
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import (
    Numbers,
    Reading,
    Switches,
    Values,
    Whole,
    Wholes,
    alike,
    declared,
)
from tidalpy.pattern.event import Controls, Fragment
from tidalpy.pattern.joins import bind, held, patterned, sewn, squeeze_join, survey
from tidalpy.pattern.kinds import Kind, brief, refusal
from tidalpy.pattern.layout import in_turn, stacked
from tidalpy.pattern.primitives import (
    by_cycle,
    mapped,
    nothing,
    repeating,
)
from tidalpy.pattern.randomness import random_below
from tidalpy.pattern.reading import by_name, pair_of, read
from tidalpy.pattern.retiming import (
    delayed,
)
from tidalpy.pattern.signals import rand
from tidalpy.pattern.time import ONE, Fraction, whole_cycles
from tidalpy.pattern.transforms.rhythm import sampled

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

__all__ = [
    "choose",
    "choose_by",
    "cycle_choose",
    "fit",
    "inhabit",
    "randcat",
    "select",
    "sew",
    "squeeze",
    "stitch",
    "wchoose",
    "wchoose_by",
    "wrandcat",
]


_WEIGHT = kinds.bounded(kinds.NUMBER, 0)


def _take_weighted(pair: Any, label: str) -> tuple[Pattern, Pattern]:
    option, weight = pair_of(pair, label, "a pair (option, weight)")
    return read(option, kinds.ANY, label), read(weight, _WEIGHT, f"{label}'s weight")


def _take_named(patterns: Any, label: str) -> dict[str, Pattern]:
    return {name: read(value, kinds.ANY, f"{label}[{name!r}]") for name, value in by_name(patterns, label).items()}


def known_name(name: str, known: Mapping[str, Any]) -> str:
    if name not in known:
        raise refusal(f"one of {brief(list(known))}", name, ValueError, suggestion(name, known))
    return name


Weighted: TypeAlias = Annotated[Any, Reading(_take_weighted)]
Named: TypeAlias = Annotated[Any, Reading(_take_named)]


def _picked(indices: Core, options: Sequence[Core]) -> Pattern:
    """Plain values take the rhythm of the indices; patterns keep their own."""
    if not options:
        return nothing()
    values = [option.constant[0] for option in options if option.constant is not None]
    if len(values) < len(options):
        return patterned(options.__getitem__, [indices])
    return mapped(indices, values.__getitem__, type(values[0]) is Controls)


def _weighted_indices(draws: Core, pairs: Sequence[tuple[Core, Core]], name: str) -> Pattern:
    weights: Core = repeating(())
    for _, weight in pairs:
        if weights.constant is not None and weight.constant is not None:
            weights = repeating((*weights.constant[0], weight.constant[0]))
        else:
            weights = with_both(weights, weight, lambda others, one: (*others, one))

    def index(draw: float, shares: tuple[float, ...]) -> int:
        edges = list(accumulate(shares))
        if not edges or edges[-1] <= 0:
            raise ValueError(f"{name}(): some weight must be above 0")
        return min(bisect_right(edges, draw * edges[-1]), len(edges) - 1)

    indices = with_left(draws, weights, index)
    survey(indices)
    return indices


@declared
def choose(*options: Values) -> Pattern:
    """A signal that is one of some values, at random.

    Example:
        s("pluck*8").note(choose(0, 3, 7, 10))
    """
    return choose_by(rand, *options)


@declared
def choose_by(amount: Numbers, *options: Values) -> Pattern:
    """The one of some values that a number from 0 up to 1 points at.

    Example:
        s("pluck*8").note(choose_by(sine, 0, 3, 7, 10))
    """
    count = len(options) or 1
    return _picked(mapped(amount, lambda x: math.floor(x * count) % count), options)


@declared
def cycle_choose(*options: Values) -> Pattern:
    """One of some values each cycle, at random.

    Example:
        s(cycle_choose("bd", "sn", "cp")).fast(4)
    """
    return choose_by(sampled(rand, ONE), *options)


@declared
def wchoose(*pairs: Weighted) -> Pattern:
    """As `choose`, from pairs of a value and its weight.

    Example:
        s("pluck*8").note(wchoose((0, 4), (7, 2), (10, 1)))
    """
    return _picked(_weighted_indices(rand, pairs, "wchoose"), [option for option, _ in pairs])


@declared
def wchoose_by(amount: Numbers, *pairs: Weighted) -> Pattern:
    """As `choose_by`, from pairs of a value and its weight.

    Example:
        s("pluck*8").note(wchoose_by(saw, (0, 4), (7, 2), (10, 1)))
    """
    return _picked(_weighted_indices(amount, pairs, "wchoose_by"), [option for option, _ in pairs])


@declared
def randcat(*patterns: Values) -> Pattern:
    """Play one of some patterns each cycle, at random.

    Example:
        randcat(s("bd*2 sn"), s("hh*6"), s("cp"))
    """
    turns = in_turn(alike(patterns, "randcat")).tabled()
    return bind(sampled(random_below(len(patterns)), ONE), lambda ahead: delayed(turns, Fraction(-ahead)))


@declared
def wrandcat(*pairs: Weighted) -> Pattern:
    """As `randcat`, from pairs of a pattern and its weight.

    Example:
        wrandcat((s("bd*2 sn"), 3), (s("cp*3"), 1))
    """
    return bind(_weighted_indices(sampled(rand, ONE), pairs, "wrandcat"), lambda i: pairs[i][0])


@declared
def select(amount: Numbers, *patterns: Values) -> Pattern:
    """Play the pattern that a number from 0 to 1 points at. As in Tidal, only 1 itself points at the last.

    Example:
        select("<0 0.5 1>", s("bd*4"), s("hh*8"), s("cp*3"))
    """
    if not patterns:
        return nothing()
    return patterned(patterns.__getitem__, [mapped(amount, lambda x: int(min(max(x, 0), 1) * (len(patterns) - 1)))])


@declared
def squeeze(index: Wholes, *patterns: Values) -> Pattern:
    """Fit a cycle of the pattern that each step of `index` points at into that step.

    Example:
        squeeze("0 1 <0 2>", s("bd sn"), s("hh*3"), s("cp"))
    """
    return squeeze_join(index, lambda i: patterns[i % len(patterns)]) if patterns else nothing()


@declared
def inhabit(patterns: Named, names: Any) -> Pattern:
    """As `squeeze`, by name.

    Example:
        inhabit({"kick": s("bd*2"), "fill": s("sn*3 cp")}, "kick kick <kick fill>")
    """
    known = Kind(lambda name: known_name(kinds.to_name(name), patterns))
    return squeeze_join(read(names, known, "inhabit(): names"), patterns.__getitem__)


@declared
def fit(stride: Whole, values: Any, index: Wholes) -> Pattern:
    """Pick from a list of values by `index`, moving so far along the list each cycle.

    Example:
        s(fit(1, ["bd", "sn", "hh", "cp", "rim"], "0 [~ 1] 2 1"))
    """
    if not kinds.is_list(values) or not len(values):
        raise kinds.labelled(refusal("a list of values", values), "fit(): values")
    items = [kinds.to_plain(value) for value in values]

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        return [(*f[:4], items[(f[4] + stride * cycle) % len(items)], f[5]) for f in index.fragments(begin, end)]

    pattern = by_cycle(in_cycle, whole_cycles(index.period, Fraction(len(items))), index)
    pattern.holds_controls = type(items[0]) is Controls
    return pattern


@declared
def sew(switch: Switches, on: Values, off: Values) -> Pattern:
    """Play one pattern while `switch` is true and another while it is false, each in its own rhythm.

    Example:
        sew("t f", s("bd*4"), s("hh*12"))
    """
    return sewn(held(switch, stacked([on, off])), on, off)


@declared
def stitch(switch: Switches, on: Values, off: Values) -> Pattern:
    """As `sew`, but in the rhythm of `switch`.

    Example:
        stitch("t(3,8)", s("bd"), s("hh"))
    """
    return stacked([on.struct(switch), off.struct(switch.inv())])
