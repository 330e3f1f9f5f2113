"""What a formula says about any stretch of the integers, at a cost that knows neither its position nor the period."""

import operator
from collections.abc import Callable, Iterator
from functools import reduce
from math import lcm

from tidalpy.notation.sieve import Combination, Complement, Formula, Interval, Residue

_OPERATIONS: dict[str, Callable[[int, int], int]] = {"|": operator.or_, "&": operator.and_, "^": operator.xor}


def window(formula: Formula, start: int, count: int) -> int:
    """A mask of `count` bits, in which bit i says whether `start + i` is a point."""
    everything = (1 << count) - 1

    def mask(term: Formula) -> int:
        if isinstance(term, Residue):
            return _comb(term, start, count) & everything
        if isinstance(term, Combination):
            return reduce(_OPERATIONS[term.operator], map(mask, term.terms))
        if isinstance(term, Complement):
            return everything ^ mask(term.term)
        low, high = max(term.low - start, 0), min(term.high - start + 1, count)
        return (1 << high) - (1 << low) if low < high else 0

    return mask(formula)


def _comb(residue: Residue, start: int, count: int) -> int:
    modulus, shift = residue
    if not modulus or (first := (shift - start) % modulus) >= count:
        return 0
    teeth, reach = 1 << first, modulus
    while reach < count:
        teeth |= teeth << reach
        reach *= 2
    return teeth


def points_between(formula: Formula, start: int, stop: int) -> list[int]:
    """The points of a short stretch. Playing comes through here, so that it need not load numpy."""
    bits = f"{window(formula, start, max(stop - start, 0)):b}"
    return [point for point, bit in enumerate(reversed(bits), start) if bit == "1"]


def leaves(formula: Formula) -> Iterator[Residue | Interval]:
    pending = [formula]
    while pending:
        term = pending.pop()
        if isinstance(term, Combination):
            pending += term.terms
        elif isinstance(term, Complement):
            pending.append(term.term)
        else:
            yield term


def period_of(formula: Formula) -> int | None:
    """The least common multiple of the moduli, or None if an interval bounds the formula."""
    moduli = set()
    for leaf in leaves(formula):
        if isinstance(leaf, Interval):
            return None
        moduli.add(leaf.modulus or 1)
    return lcm(*moduli)


def rewritten(formula: Formula, change: Callable[[Residue | Interval], Formula]) -> Formula:
    """The formula with each of its classes and intervals changed."""
    if isinstance(formula, Combination):
        return Combination(formula.operator, tuple([rewritten(t, change) for t in formula.terms]), formula.braced)
    if isinstance(formula, Complement):
        return Complement(rewritten(formula.term, change))
    return change(formula)
