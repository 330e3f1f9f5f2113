"""Three ways from a sieve to a plain union of residual classes."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import chain
from math import gcd, isqrt

from tidalpy.errors import LimitError
from tidalpy.generators.sieves.evaluation import leaves, period_of, points_between
from tidalpy.notation.sieve import Combination, Complement, Formula, Residue, combine, complement, residue

MAX_CLASSES = 10_000
MAX_STEPS = 500_000
_SHORT_PERIOD = 20_000
_EMPTY = Residue(0, 0)


class _Effort:
    """Counts the steps of one compression, to refuse it before it takes long."""

    def __init__(self, advice: str) -> None:
        self.left = MAX_STEPS
        self.advice = advice

    def spend(self, steps: int, classes: int = 0) -> None:
        self.left -= steps
        if classes > MAX_CLASSES:
            raise LimitError(f"the compression is past the limit of {MAX_CLASSES:,} classes: {self.advice}")
        if self.left < 0:
            raise LimitError(f"the compression is past the limit of {MAX_STEPS:,} steps: {self.advice}")


def union_of(classes: Iterable[Residue]) -> Formula:
    return combine("|", *sorted(set(classes)) or [_EMPTY])


def is_simple(formula: Formula) -> bool:
    """Whether this is a union of intersections of classes, with no complement inside an intersection."""
    return all(
        isinstance(term.term, Residue)
        if isinstance(term, Complement)
        else all(isinstance(factor, Residue) for factor in _operands(term, "&"))
        for term in _operands(formula, "|")
    )


def _operands(formula: Formula, operator: str) -> list[Formula]:
    if isinstance(formula, Combination) and formula.operator == operator:
        return [operand for term in formula.terms for operand in _operands(term, operator)]
    return [formula]


def by_segment(points: Sequence[int], z: range) -> set[Residue]:
    """Give each point not yet covered the smallest modulus whose class stays on the sorted `points` throughout `z`."""
    effort = _Effort("take fewer points")
    source, covered = set(points), set[int]()
    classes: set[Residue] = set()
    for point in points:
        if point in covered:
            continue
        # A class that fits either meets another point on the side with more room, or steps clear out of z.
        place, below, above = bisect_left(points, point), point - z.start, z.stop - 1 - point
        others = range(place + 1, len(points)) if above >= below else range(place - 1, -1, -1)
        moduli = chain((abs(points[other] - point) for other in others), [max(below, above) + 1])
        for modulus in moduli:
            effort.spend(1, len(classes))
            members = range(z.start + below % modulus, z.stop, modulus)
            if source.issuperset(members[:3]) and all(map(source.__contains__, members)):
                classes.add(residue(modulus, point))
                covered.update(members)
                break
    return classes


def by_period(points: Iterable[int], period: int) -> set[Residue]:
    """Cover points that repeat with `period`, using the widest classes whose moduli divide it."""
    source = {point % period for point in points}
    uncovered, classes = set(source), set()
    small = [divisor for divisor in range(1, isqrt(period) + 1) if period % divisor == 0]
    for modulus in sorted({*small, *(period // divisor for divisor in small)}):
        for shift in {point % modulus for point in uncovered}:
            members = range(shift, period, modulus)
            if all(map(source.__contains__, members)):
                classes.add(Residue(modulus, shift))
                uncovered.difference_update(members)
    return classes


def exactly(formula: Formula) -> set[Residue]:
    """Classes whose union is the formula everywhere. For a simple sieve this is compression by intersection."""
    if period_of(formula) is None:
        raise ValueError("a sieve with an interval does not repeat, so only compress(z) can compress it")
    return _classes(formula, _Effort("compress(range(100)) compresses one segment"))


def _classes(formula: Formula, effort: _Effort) -> set[Residue]:
    if isinstance(formula, Residue):
        return {formula} - {_EMPTY}
    effort.spend(sum(2 for _ in leaves(formula)))
    period = period_of(formula)
    if period and period <= _SHORT_PERIOD and not is_simple(formula):
        effort.spend(period)
        found = by_period(points_between(formula, 0, period), period)
    elif isinstance(formula, Complement):
        found = _outside(formula.term, effort)
    else:
        assert isinstance(formula, Combination)
        found = _combined(formula, effort)
    effort.spend(0, len(found))
    return found


def _combined(formula: Combination, effort: _Effort) -> set[Residue]:
    if formula.operator == "|":
        return set[Residue]().union(*[_classes(term, effort) for term in formula.terms])
    if formula.operator == "^":
        half = len(formula.terms) // 2
        a, b = combine("^", *formula.terms[:half]), combine("^", *formula.terms[half:])
        return _classes(combine("|", combine("&", a, complement(b)), combine("&", complement(a), b)), effort)
    found = {Residue(1, 0)}
    for factor in sorted([_classes(term, effort) for term in formula.terms], key=len):
        effort.spend(4 * len(found) * len(factor))
        found = {_intersection(a, b) for a in found for b in factor} - {_EMPTY}
    return found


def _outside(formula: Formula, effort: _Effort) -> set[Residue]:
    if isinstance(formula, Residue):
        return _other_classes(formula, effort)
    if isinstance(formula, Complement):
        return _classes(formula.term, effort)
    assert isinstance(formula, Combination)
    first, *rest = formula.terms
    if formula.operator == "^":
        return _classes(combine("^", complement(first), *rest), effort)
    return _classes(combine("|" if formula.operator == "&" else "&", *map(complement, formula.terms)), effort)


def _other_classes(excluded: Residue, effort: _Effort) -> set[Residue]:
    """The complement of a class, one prime factor at a time: 8@0 leaves 2@1, 4@2 and 8@4."""
    if excluded == _EMPTY:
        return {Residue(1, 0)}
    found: set[Residue] = set()
    done, prime = 1, 2
    while done < excluded.modulus:
        effort.spend(1, len(found) + prime - 1)
        if excluded.modulus % (done * prime):
            prime += 1
            continue
        found.update(residue(done * prime, excluded.shift + done * k) for k in range(1, prime))
        done *= prime
    return found


def _intersection(a: Residue, b: Residue) -> Residue:
    """The Chinese remainder theorem, for moduli that may share a factor."""
    shared = gcd(a.modulus, b.modulus)
    if (b.shift - a.shift) % shared:
        return _EMPTY
    rest = b.modulus // shared
    steps = (b.shift - a.shift) // shared * pow(a.modulus // shared, -1, rest)
    return residue(a.modulus * rest, a.shift + a.modulus * steps)
