"""The tempo map, tempo patterns and the `cps` control."""

from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.live.rig import offline
from tidalpy import *
from tidalpy.live.tempo import TempoMap

changes = st.lists(st.tuples(st.floats(0, 100), st.floats(0.01, 10)), max_size=8)


def lengths(live, cycles, slot="1"):
    times = [onset.time for onset in live.onsets(cycles) if onset.slot == slot]
    return pytest.approx([later - earlier for earlier, later in pairwise(times)], abs=1e-9)


@given(changes, st.floats(0, 200))
def test_position_and_time_are_inverse(marks, position):
    tempo = TempoMap(origin=1234.5).changed_from(0, marks)
    assert tempo.position_at(tempo.time_at(position)) == pytest.approx(position, abs=1e-8)


@given(changes, changes, st.floats(0.01, 100), st.floats(0, 1))
def test_a_change_of_tempo_never_moves_the_past(marks, more, cut, share):
    tempo = TempoMap().changed_from(0, marks)
    changed = tempo.changed_from(cut, [(cut + position, cps) for position, cps in more])
    assert changed.time_at(cut * share) == pytest.approx(tempo.time_at(cut * share), abs=1e-9)
    assert (tempo.first_difference(changed) or cut) >= cut


def test_a_tempo_change_takes_effect_in_the_middle_of_an_event():
    live, _ = offline()
    live.setcps(1)
    live.d1(s("a*2"))
    live.wait(0.75)
    live.setbpm(120)
    assert lengths(live, 2) == [0.5, 0.75, 1]
    assert live.tempo_changes(2) == [(0, 0, 1), (0.75, 0.75, 0.5)]


def test_a_tween_doubles_the_tempo_step_by_step():
    live, _ = offline()
    live.tempo(tween(120, 240, 32, pulse=1 / 4))
    live.d1(s("a*4"))
    beats = [60 / (120 + 120 * step / 31) for step in range(32)]
    assert [onset.time for onset in live.onsets(8)] == pytest.approx([0, *accumulate(beats[:-1])], abs=1e-9)
    assert live.seconds(8) == pytest.approx(sum(beats))
    assert live.period() == 8


def test_a_tempo_pattern_starts_mid_step_outlasts_hush_and_ends_at_setcps():
    live, _ = offline()
    live.wait(0.5)
    live.setcps("<1 2>")
    live.hush()
    live.d1(s("a*2"))
    live.wait(2)
    live.setcps(4)
    assert lengths(live, 4) == [0.5, 0.25, 0.25, 0.5, 0.125, 0.125]


def test_a_signal_is_sampled_sixteen_times_a_cycle():
    live, _ = offline()
    live.setcps(saw + 1)
    assert [cps for _, _, cps in live.tempo_changes(1)] == [1 + step / 16 for step in range(16)]


def test_a_tempo_can_wait_for_a_cycle():
    live, _ = offline()
    live.setcps(1)
    live.wait(0.5)
    live.setcps(2, at=2)
    assert live.tempo_changes(4) == [(0, 0, 1), (2, 2, 2)]


def test_the_cps_control_moves_every_slot_and_leaves_its_last_tempo():
    live, notices = offline()
    live.d1(s("a*2"))
    live.d2(s("b b").cps("1 2"))
    live.wait(1.75)
    live.d2.silence()
    assert lengths(live, 3) == [0.5, 0.25, 0.5, 0.25, 0.25]
    live.d3(cps(1e-9))
    assert [onset.slot for onset in live.onsets(3) if onset.slot == "3"] == []
    assert ["cps is held within" in notice.text for notice in notices] == [True]
