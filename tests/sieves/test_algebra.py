import doctest
from functools import reduce
from math import prod
from operator import or_
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sieves.formulas import bounded, long_period, periodic
from tidalpy import sieve
from tidalpy.errors import LimitError, NotationError

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53]
Z = range(-40, 80)


def test_the_articles_figures():
    result = doctest.testfile(str(Path(__file__).with_name("article.txt")), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


@given(bounded, st.sampled_from([-70, 0, 2**62 - 9, -(10**30)]))
def test_segments_and_membership_follow_the_definition(formula, start):
    text, holds = formula
    a, z = sieve(text), range(start, start + 90)
    points = [x for x in z if holds(x)]
    assert a.points(z) == points == [x for x in z if x in a]
    assert a.binary(z) == [int(holds(x)) for x in z]
    assert a.widths(z) == [points[k + 1] - points[k] for k in range(len(points) - 1)]
    assert a.units(z) == [(x - start) / 89 for x in points]


@given(bounded, bounded, st.integers(-50, 50))
def test_operators_act_as_on_sets_and_print_what_they_mean(first, second, steps):
    a, b = sieve(first[0]), sieve(second[0])
    x, y = set(a.points(Z)), set(b.points(Z))
    moved = {point for point in Z if first[1](point - steps)}
    for made, points in [
        (a | b, x | y),
        ((a | b) & (a ^ b), x ^ y),
        (a - b, x - y),
        (second[0] - a, y - x),
        (-(a & b), set(Z) - (x & y)),
        (a.transpose(steps), moved),
    ]:
        assert set(made.points(Z)) == points
        assert sieve(str(made)) == made


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("[(3,2)*(4,7)]+[(6,9)]", "{3@2&4@3}|6@3"),
        ("{(3,2) ∩ (4,7)} ∪ (6,9)", "{3@2&4@3}|6@3"),  # noqa: RUF001
        ("(3 | 4@-1) & --(5)", "{3@0|4@3}&5@0"),
        ("-{-3@2&4}\r\n|{3@2}", "-{-3@2&4@0}|3@2"),
        ("3 & -{-4..8}", "3@0&-{-4..8}"),
    ],
)
def test_notations(written, printed):
    assert str(sieve(written)) == printed


@given(periodic | long_period)
def test_exact_compression_is_a_union_that_holds_everywhere(formula):
    a = sieve(formula[0])
    try:
        compressed = a.compress()
    except LimitError:
        assert a.period > 20_000
        return
    assert not set(str(compressed)) & set("-&^{")
    for z in (range(-3000, 3000), range(10**20, 10**20 + 500)):
        assert compressed.points(z) == a.points(z)


def articles_compression(points, z):
    left, found = set(points), set()
    while left:
        shift = min(left)
        modulus = next(m for m in range(1, len(z) + 1) if all(x in points for x in z if (x - shift) % m == 0))
        found.add((modulus, shift % modulus))
        left -= {x for x in z if (x - shift) % modulus == 0}
    return "|".join(f"{modulus}@{shift}" for modulus, shift in sorted(found))


@given(st.sets(st.integers(-20, 25), min_size=1))
def test_a_sieve_from_points_is_the_articles(points):
    assert str(sieve(points)) == articles_compression(points, range(min(points), max(points) + 1))
    assert str(sieve(points, range(-30, 30))) == articles_compression(points, range(-30, 30))
    assert sieve(points, period=24).points(Z) == [x for x in Z if x % 24 in {point % 24 for point in points}]


@given(bounded, st.integers(-1000, 1000))
def test_neighbours_follow_the_definition(formula, x):
    a = sieve(formula[0])
    reach = 60_000
    above, below = a.points(range(x + 1, reach))[:1], a.points(range(-reach, x))[-1:]
    assert [a.point_above(x), a.point_below(x)] == [*(above or [None]), *(below or [None])]


def test_a_vast_period_is_never_enumerated():
    union, meeting = (sieve(operator.join(f"{prime}@1" for prime in PRIMES)) for operator in "|&")
    period = prod(PRIMES)
    assert union.period == period
    assert period * 10**40 + 1 in meeting
    assert str(meeting.compress()) == f"{period}@1"
    assert meeting.snap(period * 0.7) == period + 1
    assert (-union).snap(55) == 60
    assert str(sieve([0, 10**15])) == f"{10**15}@0"
    with pytest.raises(LimitError, match="limit of"):
        (-union).compress()


def test_a_long_chain_of_operators_stays_flat():
    assert reduce(or_, [sieve(f"500@{shift}") for shift in range(300)]).points(500) == list(range(300))


def test_a_sieve_is_a_value():
    assert {sieve("3@4"), sieve("3@1")} == {sieve("(3,1)")}
    assert repr(sieve("3@0") | "4@1") == "sieve('3@0|4@1')"
    assert (3.0 in sieve("3"), 3.5 in sieve("1"), "3" in sieve("1")) == (True, False, False)


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("", 0, "needs a formula"),
        ("3@0 |", 5, "ends where more"),
        ("3@0 - 4@1", 4, "a & -b"),
        ("3@0 4@1", 4, "join two classes"),
        ("3@x", 2, "two whole numbers"),
        ("2.5@1", 1, "two whole numbers"),
        ("{3@0|4@1", 0, "never closed"),
        ("3&9..2", 2, "runs down"),
        ("3|" + "7" * 5000, 2, "100 digits"),
        ("{" * 5000 + "3" + "}" * 5000, 64, "64 levels"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_malformed_formula_gets_a_caret_and_a_cause(text, position, cause):
    with pytest.raises(NotationError, match=cause) as caught:
        sieve(text)
    assert caught.value.position == position


def test_the_deepest_formula_allowed_works():
    text = "3@0"
    for level in range(64):
        text = f"-{{{level + 2}@1|5@0^7@2&{text}}}"
    a = sieve(text)
    assert sieve(str(a)) == a
    assert a.transpose(1).points(range(1, 51)) == [x + 1 for x in a.points(50)]
    with pytest.raises(LimitError, match="64 levels"):
        -(a | "2")
    with pytest.raises(LimitError, match="limit of"):
        a.compress()


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda: sieve("3").points(range(10**12)), LimitError, "10,000,000"),
        (lambda: sieve("3").points(range(0, 9, 2)), ValueError, "consecutive"),
        (lambda: sieve("3").compress(range(10**6)), LimitError, "200,000"),
        (lambda: sieve("-1000003@0").compress(), LimitError, "10,000 classes"),
        (lambda: sieve("3&0..9").compress(), ValueError, "interval"),
        (lambda: sieve(range(10**12)), LimitError, "200,000 points"),
        (lambda: sieve([k * k for k in range(3000)]), LimitError, "steps"),
        (lambda: sieve([0, 1.5]), ValueError, "whole number"),
        (lambda: sieve([0, 50], range(9)), ValueError, "lie in z"),
        (lambda: sieve(3), TypeError, "formula"),
        (lambda: sieve("3") | 4, TypeError, "combines with"),
        (lambda: sieve("2@0&2@1").snap(3), ValueError, "no point"),
    ],
)
def test_refusals(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt()
