"""What holds for every pattern, over random compositions."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.pattern.expressions import CHANCY, STEADY, calls_in, expressions, factors, times
from tests.pattern.helpers import build, in_slices, rows
from tidalpy import *
from tidalpy.pattern.guard import state, uncut
from tidalpy.pattern.tables import OnsetTable
from tidalpy.pattern.time import to_time

MANY = settings(max_examples=150)
EACH_CALL = [f's("bd/2 [sn, cp*3] ~").n("<0 [1 2]> 3").{call.replace("{f}", "rev")}' for call in calls_in(STEADY)]
EACH_CHANCE = [f's("bd/2 [sn, cp*3] ~").n("0 1").{call.replace("{f}", "rev")}' for call in calls_in(CHANCY)]


def untabled(pattern, begin, end):
    """The onsets as the transforms alone give them, with no table that could make a false period look true."""
    return OnsetTable(lambda *span: uncut(pattern.fragments, *span), None)._direct(to_time(begin), to_time(end))


def rests_on_inner_cuts(pattern, begin, end):
    """Is a bound of a misplaced event in sight? A transform or table that cuts just there makes an onset of it."""
    untabled(pattern, begin, end)
    return state.strayed


def check_slicing(code, cuts):
    pattern = build(code)
    plain, tabled = rows(untabled(pattern, cuts[0], cuts[-1])), rows(pattern.events(cuts[0], cuts[-1]))
    assert rows(event for span in pairwise(cuts) for event in untabled(pattern, *span)) == plain
    for reading in pattern, pattern.filter(lambda _: True):  # the second is volatile, so no cycle is kept
        assert rows(event for span in pairwise(cuts) for event in reading.events(*span)) == tabled
    assert tabled == plain or rests_on_inner_cuts(pattern, cuts[0], cuts[-1])


def check_period(code, begin, laps):
    pattern = build(code)
    if pattern.period is not None:
        shift = laps * pattern.period
        expected = rows(untabled(pattern, begin, begin + 2))
        assert rows(untabled(pattern, begin + shift, begin + shift + 2), shift) == expected
        for lap in 0, shift:
            tabled = rows(pattern.events(begin + lap, begin + lap + 2), lap)
            assert tabled == expected or rests_on_inner_cuts(pattern, begin, begin + 2)
    return pattern.period


@MANY
@given(expressions(chance=True), times, st.sets(st.fractions(0, 2, max_denominator=30), min_size=3, max_size=6))
def test_onsets_do_not_depend_on_how_time_is_cut_or_on_tables(code, begin, cuts):
    check_slicing(code, [begin + cut for cut in sorted(cuts)])


@MANY
@given(expressions(chance=False), times, st.sampled_from([1, -1, 2, 10**9]))
def test_a_period_is_never_wrong(code, begin, laps):
    check_period(code, begin, laps)


@pytest.mark.parametrize("code", EACH_CALL + EACH_CHANCE)
def test_each_transform_can_be_sliced_and_knows_if_it_has_a_period(code):
    check_slicing(code, [Fraction(i, 11) for i in range(-11, 23)])
    assert (check_period(code, Fraction(-1, 3), 1) is None) == (code in EACH_CHANCE)


@pytest.mark.parametrize("shown_by", ["", ".fast(3/2)", ".superimpose(late(1/2))", ".rev()", ".palindrome().fast(2)"])
@pytest.mark.parametrize(
    "code", ['s("bd").late(7/8).zoom(1/4, 3/4)', 's("bd").late(3/4).compress(0, 1/2)', 's("bd/2@3 sn")']
)
def test_a_cut_on_the_start_of_a_misplaced_event_adds_no_onset(code, shown_by):
    code += shown_by
    expected = rows(build(code).events(0, 4))
    assert rows(in_slices(build(code).map(dict), 0, 4, Fraction(1, 48))) == expected
    check_slicing(code, [Fraction(i, 48) for i in range(97)])
    check_period(code, 0, 1)


def test_a_cut_adds_no_onset_where_rot_has_joined_a_misplaced_event_to_another():
    check_slicing('s("sn [bd hh]/3").trunc(3/4).slow(3/2).linger(1/4).rot(1)', [Fraction(i, 8) for i in range(17)])


def test_sixteenths_call_a_users_function_once_for_each():
    counter = iter(range(99))
    counted = mini("0*16").map(lambda _: next(counter))
    assert [event.value for event in in_slices(counted, 0, 1, Fraction(1, 16))] == list(range(16))


def test_a_table_never_reads_a_signal_afresh_at_a_cycle():
    check_slicing('s("bd/3").pan(tri.slow(6)).chop(3)', list(map(Fraction, range(7))))


@given(expressions(chance=True), factors, times)
def test_inverses(code, factor, shift):
    pattern = build(code)
    expected = rows(pattern.events(-1, 1))
    assert rows(pattern.fast(factor).slow(factor).events(-1, 1)) == expected
    assert rows(pattern.late(shift).early(shift).events(-1, 1)) == expected
    assert rows(pattern.rev().rev().events(-1, 1)) == expected or rests_on_inner_cuts(pattern, -1, 1)
    assert rows(stack(pattern, silence).events(-1, 1)) == expected


@given(expressions(chance=True), st.floats(0, 1))
def test_what_one_degrade_drops_the_other_keeps(code, chance):
    pattern = build(code)
    halves = stack(pattern.degrade_by(chance), pattern.undegrade_by(chance))
    assert rows(halves.events(0, 2)) == rows(pattern.degrade_by(0).events(0, 2))
    assert set(rows(halves.events(0, 2))) >= set(rows(pattern.events(0, 2)))


@given(expressions(chance=True), times)
def test_events_are_in_order_and_inside_the_span_and_sound_at_their_onsets(code, begin):
    pattern = build(code)
    events = pattern.events(begin, begin + 1)
    onsets = [event.whole.begin for event in events]
    assert onsets == sorted(onsets)
    assert all(begin <= event.whole.begin < min(begin + 1, event.whole.end) for event in events)
    for event in events[:3]:
        assert event.value["s"] in [value["s"] for value in pattern.at(event.whole.begin)]
