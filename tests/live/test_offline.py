"""The commands, on the clock that does not wait."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.live.rig import offline, score
from tidalpy import *
from tidalpy.errors import LimitError


def failing_from(cycle, sound="bad"):
    def query(span):
        if span.end > cycle:
            raise KeyError("gone")
        return s(sound).query(span)

    return Pattern(query)


def test_a_swap_keeps_the_phase():
    live, _ = offline()
    live.d1(s("a b c d"))
    live.wait(0.3)
    live.d1(s("w x y z"))
    assert score(live, 1.25) == "a@0 b@1/4 y@1/2 z@3/4 w@1"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"at": "cycle"}, "a@0 b@1 z@2 x@3 y@4"),
        ({"at": "period"}, "a@0 b@1 c@2 x@3 y@4"),
        ({"at": 4}, "a@0 b@1 c@2 a@3 y@4"),
        ({"at": 4, "restart": True}, "a@0 b@1 c@2 a@3 x@4"),
        ({"restart": True}, "a@0 b@1 x@3/2 y@5/2 z@7/2 x@9/2"),
    ],
)
def test_a_swap_can_wait_and_restart(options, expected):
    live, _ = offline()
    live.d1(s("<a b c>"))
    live.wait(1.5)
    live.d1(s("<x y z>"), **options)
    assert score(live, 5) == expected


def test_a_period_is_counted_from_where_the_pattern_was_restarted():
    live, _ = offline()
    live.wait(1)
    live.d1(s("<a b c>"), restart=True)
    live.wait(0.5)
    live.d1(s("x"), at="period")
    assert score(live, 5) == "a@1 b@2 c@3 x@4"


def test_a_waiting_swap_can_be_replaced_or_undone():
    live, _ = offline()
    live.d1(s("a"))
    live.d2(s("a"))
    live.wait(0.5)
    for slot in (live.d1, live.d2):
        slot(s("b"), at=2)
    live.d1(s("c"), at=2)
    live.d2.undo()
    assert (score(live, 3), score(live, 3, "2")) == ("a@0 a@1 c@2", "a@0 a@1 a@2")


def test_undo_steps_back_through_a_slot_and_without_a_name_through_the_last_changes():
    live, _ = offline()
    for sound in "abc":
        live.d1(s(sound))
    live.d2(s("x"))
    for command in (live.hush, live.undo, live.undo, live.d1.undo, live.d1.undo, live.d1.undo, live.d1.undo):
        command()
        live.wait(1)
    assert (score(live, 7), score(live, 7, "2")) == ("c@1 c@2 b@3 a@4", "x@1")


def test_mute_and_solo():
    live, _ = offline()
    for name in (1, 2, "bass"):
        live.p(name, s("a"))
    commands = [
        lambda: live.mute(1, "bass"),
        lambda: live.solo(live.d1),
        lambda: live.slot("bass").solo(),
        live.unsolo_all,
        lambda: live.unmute("d1"),
        live.unmute_all,
    ]
    for command in commands:
        command()
        live.wait(1)
    heard = [" ".join(sorted(onset.slot for onset in live.onsets(6) if onset.cycle == cycle)) for cycle in range(6)]
    assert heard == ["2", "1", "1 bass", "2", "1 2", "1 2 bass"]


def test_a_misspelt_slot_gets_a_suggestion():
    live, notices = offline()
    live.p("bass", s("a"))
    live.solo("bas")
    assert [notice.text for notice in notices] == ["solo(): no slot 'bas' has played yet. Did you mean 'bass'?"]


def test_once_plays_from_its_beginning_and_stops_at_hush():
    live, _ = offline()
    live.wait(0.25)
    live.once(s("<a b> c"))
    live.once(s("<x y z>"), cycles=3, at="cycle")
    live.wait(2)
    live.hush()
    assert score(live, 5, "once") == "a@1/4 c@3/4 x@1 y@2"


def test_a_transform_over_all_slots_covers_later_ones_and_can_be_removed():
    live, _ = offline()
    live.d1(s("a b"))
    live.all_slots(rev)
    live.d2(s("c d"))
    live.wait(1)
    live.all_slots()
    assert (score(live, 2), score(live, 2, "2")) == ("b@0 a@1/2 a@1 b@3/2", "d@0 c@1/2 c@1 d@3/2")


def test_a_failing_transform_is_refused_or_dropped_and_the_slot_keeps_its_pattern():
    live, notices = offline()
    live.d1(s("a"))
    with pytest.raises(ZeroDivisionError):
        live.all_slots(lambda pattern: 1 / 0)
    live.all_slots(lambda pattern: failing_from(2))
    assert score(live, 4) == "bad@0 bad@1 a@2 a@3"
    assert ["without the transform" in notice.text for notice in notices] == [True]


def test_a_block_lands_whole_or_not_at_all():
    live, _ = offline()
    live.d1(s("a"))
    with pytest.raises(NameError), live.block():
        live.hush()
        live.setcps(3)
        raise NameError
    with live.block(label="outer") as block:
        live.d2(s("b"))
        with live.block() as inner:
            live.d3(s("c"))
            inner.cancel()
        assert live.state().slots["2"].label == "outer"
        assert live.status().playing == ("1",)
    assert (block.touched, live.status().playing, live.status().cps) == ({"2"}, ("1", "2"), 0.5625)


def test_restoring_lands_only_the_final_state():
    live, _ = offline()
    with live.block(restoring=True):
        with live.block(at=3):
            live.d1(s("a"))
            live.once(s("cp"))
            live.wait(4)
        with live.block(at=9):
            live.d1.xfade(s("b"), at=8)
    assert [(onset.cycle, dict(onset.controls)) for onset in live.onsets(1)] == [(0, {"s": "b"})]


def test_an_endless_arrangement_ends_with_the_session():
    live, _ = offline(cycles=3)
    with live.block():
        while True:
            live.d1(s("a"))
            live.wait(1)
            live.d1.silence()
            live.wait(1)
    assert score(live, 9) == "a@0 a@2"


def test_setting_the_cycle_moves_the_music_and_not_the_time():
    live, _ = offline()
    live.setcps(1)
    live.d1(s("<a b c d>"))
    live.wait(1.5)
    live.reset_cycles()
    live.wait(1)
    live.set_cycle(10**9 + 3)
    played = [(onset.time, onset.cycle, onset.controls["s"]) for onset in live.onsets(3)]
    assert played == [(0, 0, "a"), (1, 1, "b"), (1.5, 0, "a"), (2.5, 10**9 + 3, "d")]


@given(st.lists(st.fractions(Fraction(1, 100), 2), max_size=4))
def test_a_fault_has_the_same_place_however_time_is_cut(pauses):
    live, notices = offline()
    live.d1(s("a*32"))
    live.d1(failing_from(Fraction(81, 20), "b*32"))
    for pause in pauses:
        live.wait(pause)
    assert "".join(onset.controls["s"] for onset in live.onsets(9)) == "b" * 128 + "a" * 160
    assert len(notices) == 1


def test_a_fault_passes_over_earlier_patterns_that_fail_too():
    live, notices = offline()
    live.d1(s("a"))
    live.d1(failing_from(1))
    live.d1(failing_from(2, "b"))
    live.d2(failing_from(1))
    assert (score(live, 3), score(live, 3, "2")) == ("b@0 b@1 a@2", "bad@0")
    live.wait(3)
    assert live.status().playing == ("1",)
    assert "falls silent" in next(notice.text for notice in notices if notice.slot == "2")


def test_a_replay_accepts_a_pattern_that_was_tried_just_before_it_would_fail():
    live, notices = offline()
    live.d1(s("a"))
    with live.block(at=2.01):
        live.d1(failing_from(2))
    assert score(live, 4) == "a@0 a@1 a@2 a@3"
    assert len(notices) == 1
    with pytest.raises(KeyError), live.block(at=4.5):
        live.d1(failing_from(4))


def test_the_period_of_what_plays():
    live, _ = offline()
    live.d1(s("<a b>"))
    live.d2(s("<a b c>"))
    assert live.period() == 6
    live.d3(s("a?"))
    assert live.period() is None


@pytest.mark.parametrize(
    ("mistake", "kind", "words"),
    [
        (lambda live: live.d1("bd sn"), TypeError, r"Wrap it in s\("),
        (lambda live: live.d1(note(sine).s("saw")), TypeError, "needs a rhythm"),
        (lambda live: live.d1(rev), TypeError, "d1 needs a pattern, not a function"),
        (lambda live: live.d1(s("a"), at="cycel"), ValueError, "Did you mean 'cycle'"),
        (lambda live: live.d1(s("a"), at=0), ValueError, "at must be from"),
        (lambda live: live.d1.xfade(s("a"), -1), ValueError, "cycles must be from"),
        (lambda live: live.setcps(0), ValueError, "from 0.001 to 100"),
        (lambda live: live.setcps(float("nan")), ValueError, "from 0.001 to 100"),
        (lambda live: live.setbpm("120 0"), ValueError, "beats a minute"),
        (lambda live: live.setbpm("fast"), (TypeError, ValueError), "The tempo"),
        (lambda live: live.mute(), TypeError, "needs a slot"),
        (lambda live: live.mute(s("a")), TypeError, "number or text"),
        (lambda live: live.slot("(tempo)"), ValueError, "name"),
        (lambda live: live.all_slots(3), TypeError, "transform"),
        (lambda live: live.wait("1"), TypeError, "must be a number"),
        (lambda live: [live.mute(*range(600))], LimitError, "512 slots"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(mistake, kind, words):
    live, _ = offline()
    live.d1(s("a"))
    before = live.state()
    with pytest.raises(kind, match=words):
        mistake(live)
    assert live.state() == before
