import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sieves.formulas import bounded, periodic
from tests.sieves.laws import check_laws, onsets, rows, values
from tests.sieves.test_algebra import PRIMES
from tidalpy import *
from tidalpy.errors import LimitError

ORDERS = ["cyclic", "oscillating", "random", "walk", "permutation"]
MAJOR = sieve([0, 2, 4, 5, 7, 9, 11], period=12)
FAR = 10**9


def picks(order, count, begin=0, end=200, seed=0):
    pattern = sieve("1").values(0, count - 1, length=count, order=order, pulse=1, seed=seed)
    return [round(value) for value in values(pattern, begin, end)]


@given(bounded, st.sampled_from([-2, FAR]), st.booleans())
def test_a_rhythm_strikes_the_points(formula, begin, sustain):
    rhythm = sieve(formula[0]).rhythm(sustain=sustain)
    assert onsets(rhythm, begin, begin + 3, 16) == [x for x in range(begin * 16, begin * 16 + 48) if formula[1](x)]
    for (_, end, _), (start, _, _) in pairwise(rows(rhythm, begin, begin + 3)):
        assert end == start or not sustain
    check_laws(rhythm)


@given(periodic, st.sampled_from(ORDERS), st.booleans(), st.integers(1, 20))
def test_every_order_is_a_pure_function_of_time(formula, order, sustain, length):
    def made():
        return sieve(formula[0]).rhythm(1 / 12, sustain=sustain, length=length, order=order)

    rhythm = made()
    check_laws(rhythm)
    assert rows(rhythm, FAR, FAR + 2) == rows(made(), FAR, FAR + 2)
    if order == "cyclic":
        assert onsets(rhythm, 0, 4, 12) == [x for x in range(48) if formula[1](x % length)]
    if sustain:
        assert all(a[1] == b[0] for a, b in pairwise(rows(rhythm, -3, 3)))


def test_the_five_orders():
    assert picks("cyclic", 4, 0, 6) == [0, 1, 2, 3, 0, 1]
    assert picks("oscillating", 4, 0, 8) == picks("orderedOscillate", 4, 0, 8) == [0, 1, 2, 3, 2, 1, 0, 1]
    assert all(200 < count < 300 for count in Counter(picks("random", 4, 0, 1000)).values())
    rounds = [picks("permutation", 5, 5 * turn, 5 * turn + 5) for turn in range(20)]
    assert {tuple(sorted(one)) for one in rounds} == {(0, 1, 2, 3, 4)}
    assert len(set(map(tuple, rounds))) > 12
    assert picks("random", 9, seed=1) != picks("random", 9)


@pytest.mark.parametrize("begin", [-500, 2**24 - 500, FAR])
def test_a_walk_takes_single_steps_that_chance_decides(begin):
    walk = picks("walk", 12, begin, begin + 1000)
    steps = [b - a for a, b in pairwise(walk)]
    assert set(steps) == {-1, 1}
    assert len(set(walk)) > 9
    assert 0.4 < sum(a == b for a, b in pairwise(steps)) / len(steps) < 0.6


def test_sustained_widths_are_read_in_order():
    rhythm = sieve("3@0|4@0").rhythm(1, sustain=True, order="oscillating")
    assert [end - begin for begin, end, _ in rows(rhythm, 0, rhythm.period)] == [3, 1, 2, 2, 1, 3, 1, 2, 2, 1]


def test_values_keep_their_proportions_between_moving_bounds():
    pattern = sieve("3@0|4@0").values("<0 10>", "<1 110>", length=11, pulse=1 / 6)
    assert values(pattern, 0, 2) == pytest.approx([0, 0.3, 0.4, 0.6, 0.8, 0.9, 10, 40, 50, 70, 90, 100])
    assert pattern.period == 2


def test_pitches_as_melody_chord_and_scale():
    a = sieve("5@1|7@1")
    expected = [{"note": midi - 60} for midi in a.pitches("C2", "C5", origin="C4")]
    assert values(a.notes("C2", "C5", "C4", pulse=1 / 12), 0, 1) == values(a.chord("C2", "C5", "C4"), 0, 1) == expected
    assert sieve("1").pitches(60, 61, eld=1 / 3) == pytest.approx([60, 60 + 1 / 3, 60 + 2 / 3, 61])
    degrees = n("-8 -1 0 2 7 15")
    assert values(degrees.scale(MAJOR), 0, 1) == values(degrees.scale("major"), 0, 1)
    assert [MAJOR.scale(eld=0.5).scale_degree(degree) for degree in (-1, 3, 7 * FAR)] == [-0.5, 2.5, 6 * FAR]


def test_a_sieve_over_all_primes_to_53_plays_anywhere():
    a = -sieve("|".join(map(str, PRIMES)))
    rough = [x for x in range(16 * FAR, 16 * FAR + 64) if all(x % prime for prime in PRIMES)]
    assert onsets(s("bd").struct(a.rhythm(sustain=True)), FAR, FAR + 4, 16) == rough
    assert onsets(s("hh*16").sift(a), FAR, FAR + 4, 16) == rough
    assert [a.scale_degree(degree) for degree in (-2, -1, 0, 1, 2)] == [-59, -1, 1, 59, 61]
    assert len(values(a.values(order="walk"), FAR, FAR + 1)) == 16


def test_playing_does_not_load_numpy():
    code = "from tidalpy import *; import sys; sieve('3|4').rhythm().events(0, 1); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_metabolae():
    moving = sieve("4@0").transpose("<0 1 2>")
    assert onsets(s("bd").struct(moving.rhythm(1 / 8)), 0, 3, 8) == [0, 4, 9, 13, 18, 22]
    assert moving.rhythm().period == 3
    assert onsets(s("hh*8").sift(moving), 0, 3, 8) == [0, 4, 9, 13, 18, 22]
    assert onsets(metabola(["8@0", sieve("4@1")], "<0 1>").rhythm(1 / 8), 0, 2, 8) == [0, 9, 13]
    assert onsets(metabola(lambda m: f"{m}@0", "<4 3>").rhythm(1 / 8), 0, 2, 8) == [0, 4, 9, 12, 15]
    assert values(n("0 1").scale(moving), 0, 2) == values(n("<[0 4] [1 5]>").scale("chromatic"), 0, 2)
    check_laws(sieve("5|3").transpose(saw.slow(4).range(0, 4)).rhythm())


def test_events_point_at_the_formula():
    text = "3@0|4@1"
    assert [tuple(source) for source in sieve(text).rhythm().events(0, 1)[0].sources] == [(text, 0, 7)]


@given(periodic, st.sampled_from(["a b [c d]", "[a, b] <c [d e f]>", "a ~ b/2"]))
def test_sift_counts_onsets(formula, notation):
    source = s(notation)
    dates = sorted(set(onsets(source, 0, 6)))
    sifted = source.sift(sieve(formula[0]))
    assert rows(sifted, 0, 6) == [row for row in rows(source, 0, 6) if formula[1](dates.index(row[0]))]
    check_laws(sifted)


def test_sift_by_pulse_and_without_a_period():
    a = sieve("3@0|5@1")
    assert onsets(s("a b [c d] e").sift(a, pulse=1 / 8), 0, 2, 8) == [0, 6, 12]
    assert onsets(s("hh*8").gain(rand).sift(a), 0, 5) == onsets(s("hh*8").sift(a), 0, 5)
    check_laws(s("hh*8").degrade().sift(a))


def test_snapping_values():
    assert values(as_pattern("0.4 1 1.1 6 10.6 -0.6").snap(MAJOR), 0, 1) == [0, 0, 2, 5, 11, -1]
    assert values(note("1 8").s("saw").snap(MAJOR, origin=2), 0, 1) == [{"note": x, "s": "saw"} for x in (1, 7)]
    assert values(note("1.4").snap(sieve("3"), eld=0.5), 0, 1) == [{"note": 1.5}]
    assert values(pan("0.1 0.7").snap([0, 0.5, 1], control="pan"), 0, 1) == [{"pan": 0}, {"pan": 0.5}]
    assert saw.range(0, 12).snap(MAJOR).at(0.52) == [7]


@given(periodic, st.sampled_from(["a b c d e", "[a, b c] ~ d", "a/2", "a*24"]))
def test_snapping_times_follows_the_definition(formula, notation):
    a, source = sieve(formula[0]) | "9@2", s(notation)
    snapped = source.snap_time(a)
    moved = [(Fraction(a.snap(begin * 16), 16), value["s"]) for begin, _, value in rows(source, -2, 4)]
    assert sorted((t, value["s"]) for t, _, value in rows(snapped, 0, 2)) == sorted(m for m in moved if 0 <= m[0] < 2)
    check_laws(snapped)
    for begin, end, value in rows(snapped, 0, 1):
        assert value in snapped.at((begin + end) / 2)


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda: MAJOR.rhythm(0), ValueError, r"rhythm\(\): pulse must be above 0"),
        (lambda: MAJOR.rhythm(1e-9), LimitError, "steps a cycle"),
        (lambda: MAJOR.rhythm(order="wolk"), ValueError, "Did you mean 'walk'"),
        (lambda: MAJOR.values(length=10**9), LimitError, "length"),
        (lambda: MAJOR.pitches("C5", "C4"), ValueError, "above the high"),
        (lambda: MAJOR.pitches("C4", "H9"), ValueError, "H9"),
        (lambda: MAJOR.pitches("C4", "C5", eld=1e-9), LimitError, "larger eld"),
        (lambda: MAJOR.transpose(0.5), ValueError, "whole number"),
        (lambda: s("bd").sift("3@0"), TypeError, "Write sieve"),
        (lambda: as_pattern("bd sn").snap(MAJOR), ValueError, "snap"),
        (lambda: s("bd").snap_time(sieve("0")), ValueError, "no point"),
    ],
)
def test_bad_arguments_are_refused_when_the_pattern_is_built(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt()


def test_a_bare_sieve_is_false_between_its_points():
    a = sieve("3@0|4@1")
    expected = ["bd" if step in a else "hh" for step in range(-16, 16)]
    for pattern in (stitch(a, s("bd"), s("hh")), sew(a, s("bd*16"), s("hh*16"))):
        assert [value["s"] for value in values(pattern, -1, 1)] == expected
    assert rows(s("bd").struct(a), -1, 1) == rows(s("bd").struct(a.rhythm()), -1, 1)


@pytest.mark.parametrize("order", ORDERS)
def test_sifting_reads_a_sieve_in_the_order_that_its_rhythm_does(order):
    a, options = sieve("3@0|4@1"), {"length": 7, "order": order, "seed": 2}
    expected = onsets(a.rhythm(**options), -2, 3, 16)
    for sifted in (s("hh*16").sift(a, **options), s("hh*16").sift(a, 1 / 16, **options)):
        assert onsets(sifted, -2, 3, 16) == expected
        assert (sifted.period is None) == (a.rhythm(**options).period is None)
    with pytest.raises(TypeError, match="need a sieve"):
        s("hh").sift([0, 3], **options)
