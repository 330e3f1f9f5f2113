"""Tables, budgets and volatile queries. Cost is counted in work, never in seconds."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.pattern.expressions import times
from tests.pattern.helpers import build, in_slices, rows, shown
from tidalpy import *
from tidalpy.errors import LimitError
from tidalpy.pattern import tables
from tidalpy.pattern.guard import USER_FUNCTION, WORK_BEFORE_REVIEW, state, volatile, watching_inputs
from tidalpy.pattern.primitives import looping

DEEP = 's("{bd sn cp, hh oh}%8").n("0 .. 4").chunk(4, hurry(2)).sometimes(ply(2)).every(5, rev).jux(iter_back(4))'


def counting(pattern, asked):
    def query(span):
        asked.append(span)
        return pattern.query(span)

    return Pattern(query, pattern.period, repeatable=True)


def work(pattern, begin, end):
    pattern.events(begin, end)
    return state.budget - state.left


def test_each_cycle_of_a_period_is_worked_out_once():
    asked = []
    pattern = s(counting(mini("<a b> c"), asked)).every(3, rev).jux(fast(2)).degrade()
    asked.clear()
    assert len(in_slices(pattern, 0, 100, Fraction(1, 32))) > 200
    assert len(asked) == 2


def test_cost_goes_with_the_events_and_not_with_the_place_or_the_period():
    near, far = (work(build(DEEP), cycle, cycle + 1) for cycle in (14_400, 14_400 * 10**6))
    assert far == near
    long = s("bd sn").every(10**9 + 7, rev).every(10**9 + 9, fast(2))
    assert long.period > 10**18
    assert work(long, 10**17, 10**17 + 1) < 50
    assert work(s("bd*100000"), 0.5, 0.5001) < 50
    assert len(s("bd(3,8)").slow(10**9).gain(1).events(0, 10**10)) == 30


@pytest.mark.parametrize("code", ['s("hh*16?").jux(rev)', 's("hh*16").iter(500)'])
def test_memory_is_bounded(code, monkeypatch):
    monkeypatch.setattr(tables, "MAX_KEPT_EVENTS", 200)
    tracemalloc.start()
    try:
        pattern = build(code)
        before = tracemalloc.get_traced_memory()[0]
        for cycle in range(500):
            pattern.events(cycle, cycle + 1)
        held = tracemalloc.get_traced_memory()[0] - before
    finally:
        tracemalloc.stop()
    assert held < 700_000  # All 8,000 events would take three times that.


def test_patterns_that_are_kept_but_not_played_give_up_their_tables(monkeypatch):
    monkeypatch.setattr(tables, "SWEEP_AFTER_EVENTS", 200)
    asked = {"old": [], "playing": []}
    old, playing = (counting(mini("a b"), spans) for spans in asked.values())
    old.events(0, 0.5)
    dense = s("hh*32?")
    for cycle in range(50):
        dense.events(cycle, cycle + 1)
        playing.events(cycle, cycle + 1)
    assert shown(old, 0, 0.5) == "0:a"
    assert (len(asked["old"]), len(asked["playing"])) == (2, 1)


def test_a_users_function_is_called_afresh_and_only_for_what_was_asked():
    ticks = count()
    pattern = n(mini("0 0 0 0").map(lambda _: next(ticks))).s("bd").every(2, gain(1)).fast("1 1")
    assert pattern.period is not None
    assert [shown(pattern, 0, 0.5, "n") for _ in range(2)] == ["0:0 1/4:1", "0:2 1/4:3"]


def test_a_users_function_on_a_constant_or_a_signal_is_called_afresh_too():
    for source in pure(0), sine:
        ticks = count()
        pattern = s("bd").n(source.map(lambda _, ticks=ticks: next(ticks)))
        assert [shown(pattern, key="n") for _ in range(2)] == ["0:0", "0:1"]


def test_a_query_says_which_inputs_it_read():
    knob = [1]

    def query(span):
        volatile("knob")
        return [Event(None, span, knob[0])]

    pattern = cat(s("bd").fast(Pattern(query, repeatable=True)), s("sn"))
    with watching_inputs() as inputs:
        assert len(pattern.events(1, 2)) == 1
        assert not inputs
        assert len(pattern.events(0, 1)) == 1
        knob[0] = 3
        assert len(pattern.events(0, 1)) == 3
        assert inputs == {"knob"}
        sig(float).at(0)
    assert inputs == {"knob", USER_FUNCTION}
    assert pattern.loop_first().period is None


def test_shared_controls_cannot_be_spoiled():
    def spoil(controls):
        controls["s"] = "cp"
        return controls

    pattern = s("bd*2")
    events = pattern.events(0, 1)
    for change in lambda v: v.update(s="cp"), lambda v: v.pop("s"), spoil:
        with pytest.raises(TypeError, match="shared"):
            change(events[0].value)
    assert pickle.loads(pickle.dumps(events[0].value)) == {"s": "bd"}
    events.clear()
    assert shown(pattern.map(spoil), key="s") == "0:cp 1/2:cp"
    assert shown(pattern, key="s") == "0:bd 1/2:bd"


@pytest.mark.parametrize(
    "code",
    [
        's("bd*1000").fast(mini("0").map(lambda _: 10**4))',
        's("bd*1000").fast(sig(lambda _: 90)).fast(sig(lambda _: 90))',
        "Pattern(lambda span: (Event(span, span, i) for i in range(10**12)))",
    ],
)
def test_an_explosion_that_shows_only_in_a_query_is_stopped_and_harms_no_other(code):
    with pytest.raises(LimitError, match="limit of"):
        build(code).events(0, 1)
    assert len(s("bd*4").events(0, 1)) == 4


@pytest.mark.parametrize(
    "code", ['squeeze("0*1000", s("bd*1000"))', 's("bd").fast("<1 1 1 2000>").fast("<1 1 1 900>")']
)
def test_an_explosion_is_refused_from_a_sample_before_the_budget_is_spent(code):
    pattern = build(code)
    with pytest.raises(LimitError, match="events a cycle"):
        pattern.events(3, 4)
    assert state.budget == WORK_BEFORE_REVIEW


def test_a_burst_within_the_limit_is_not_taken_for_an_explosion():
    assert len(squeeze("0*20 ~@99", s("bd*1000")).events(0, 1)) == 20_000
    assert state.budget > WORK_BEFORE_REVIEW


def test_an_endless_span_is_refused():
    with pytest.raises(LimitError):
        s("bd").events(0, 10**12)


def test_long_chains_of_conditions_are_not_taken_for_dense_ones():
    pattern = s("hh*16")
    for _ in range(20):
        pattern = pattern.sometimes(speed(2)).within(0, 0.5, gain(1)).fix(pan(0), s("hh"))
    assert len(pattern.events(0, 1)) == 16


def test_the_deepest_pattern_that_can_be_built_can_be_asked():
    pattern = s("bd sn")
    with pytest.raises(LimitError, match="nests past"):
        while True:
            pattern = pattern.every(2, rev).fast("1 1").ply(1)
    assert len(pattern.events(0, 1)) == 2


def test_threads_can_share_a_pattern():
    shared = build(DEEP)
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda cycle: rows(in_slices(shared, cycle, cycle + 4, Fraction(1, 8))), range(12))
    assert list(found) == [rows(build(DEEP).events(cycle, cycle + 4)) for cycle in range(12)]


@given(st.lists(st.tuples(times, st.sampled_from([Fraction(1, 64), Fraction(1, 3), 1, 9])), max_size=30), times)
def test_a_loop_of_events_against_its_definition(events, begin):
    period, end = Fraction(7, 2), begin + Fraction(5, 4)
    pattern = looping([(start, start + length, i) for i, (start, length) in enumerate(events)], period)
    everywhere = [
        (start + lap * period, start + length + lap * period, i)
        for i, (start, length) in enumerate(events)
        for lap in range(-28, 28)
    ]
    overlapping = {event for event in everywhere if event[0] < end and event[1] > begin}
    assert {(*event.whole, event.value) for event in pattern.query((begin, end))} == overlapping
    starting = sorted(event for event in overlapping if event[0] >= begin)
    assert sorted((*event.whole, event.value) for event in pattern.events(begin, end)) == starting
