"""Each transition, from a slot that has played for one cycle."""

import pytest

from tests.live.rig import offline, score
from tidalpy import *


def playing(pattern, cycles=1):
    live, _ = offline()
    live.d1(pattern)
    live.wait(cycles)
    return live


def found(live, cycles, sound):
    return [onset for onset in live.onsets(cycles) if onset.controls["s"] == sound]


@pytest.mark.parametrize("fade", [lambda slot, new: slot.xfade(new, cycles=2), lambda slot, new: slot.xfade_in(2, new)])
def test_xfade_has_tidals_curve_and_leaves_the_plain_pattern(fade):
    live = playing(s("old*2").gain(0.5))
    fade(live.d1, s("new*2"))
    rising = [0, 0.618614, 0.840896, 0.961187]
    new, old = found(live, 4, "new"), found(live, 4, "old")
    assert [onset.controls["gain"] for onset in new[:4]] == pytest.approx(rising, abs=1e-6)
    assert [onset.controls["gain"] * 2 for onset in old[2:]] == pytest.approx([1, *rising[:0:-1]], abs=1e-6)
    assert [dict(onset.controls) for onset in new[4:]] == [{"s": "new"}] * 2


def test_clutch_trades_events_gradually():
    live = playing(s("old*64"))
    live.d1.clutch_in(4, s("new*64"))
    old, new = ([sum(int(o.cycle) == c for o in found(live, 6, name)) for c in range(6)] for name in ("old", "new"))
    assert old == sorted(set(old), reverse=True)
    assert new == sorted(set(new))
    assert (old[0], new[0], old[5], new[5]) == (64, 0, 0, 64)


def test_anticipate_draws_echoes_closer_and_then_drops():
    live = playing(s("old"))
    live.d1.anticipate(s("new"))
    echoes = [onset for onset in found(live, 11, "old") if "gain" in onset.controls]
    first_echoes = [onset.cycle % 1 for onset in echoes if onset.controls["gain"] == pytest.approx(0.9)]
    assert len(first_echoes) >= 6
    assert first_echoes == sorted(first_echoes, reverse=True)
    assert max(onset.cycle for onset in found(live, 11, "old")) < 9
    assert [onset.cycle for onset in found(live, 11, "new")] == [9, 10]


def test_interpolate_slides_numbers_in_the_new_rhythm():
    live = playing(s("old").cutoff(100).orbit(0))
    live.d1.interpolate_in(2, s("new*2").cutoff(500).orbit(4))
    blend = [(onset.controls["cutoff"], onset.orbit) for onset in found(live, 3.5, "new")]
    assert blend == [(100, 4), (200, 4), (300, 4), (400, 4), (500, 4)]


@pytest.mark.parametrize(
    ("move", "expected"),
    [
        (lambda slot: slot.jump(s("b*2")), "aaabbbbbbbbb"),
        (lambda slot: slot.jump_in(2, s("b*2")), "aaaaaaabbbbb"),
        (lambda slot: slot.jump_in(2, s("b*2"), on_cycle=True), "aaaaaaaabbbb"),
        (lambda slot: slot.jump_mod(3, s("b*2")), "aaaaaabbbbbb"),
        (lambda slot: slot.jump_mod(3, s("b*2"), offset=2), "aaaaaaaaaabb"),
        (lambda slot: slot.wait(2, s("b*2")), "aaa...bbbbbb"),
        (lambda slot: slot.silence(at=4), "aaaaaaaa...."),
        (lambda slot: slot.wash(s("b*2"), s("w"), cycles=1), "aaawwbbbbbbb"),
        (lambda slot: slot.mortal(2, 0, s("b*2")), "aaabbbb....."),
        (lambda slot: slot.overlay_for(2, s("~ x")), "aaaaaaxaaxaaaa"),
        (lambda slot: slot.wait(2, s("b*2"), then="xfade", over=1), "aaa...ababbbbb"),
    ],
)
def test_when_the_new_pattern_comes(move, expected):
    live = playing(s("a*2"), 1.25)
    move(live.d1)
    steps = [sorted(onset.controls["s"] for onset in live.onsets(6) if onset.cycle == step / 2) for step in range(12)]
    assert "".join("".join(step) or "." for step in steps) == expected


def test_mortal_thins_out():
    live = playing(s("a"))
    live.d1.mortal(1, 2, s("b*64"))
    counts = [sum(int(onset.cycle) == cycle for onset in found(live, 5, "b")) for cycle in range(1, 5)]
    assert 64 == counts[0] > counts[1] > counts[2] > counts[3] == 0
    live.wait(3)
    assert live.status().playing == ()


def test_histpan_spreads_the_latest_patterns():
    live = playing(s("a"))
    live.d1(s("b"))
    live.d1.histpan(2, s("c"))
    assert {onset.controls["s"]: onset.controls["pan"] for onset in live.onsets(2)[1:]} == {"c": 0, "b": 0.5}


def test_transitions_do_not_pile_up_and_undo_ends_one():
    live = playing(s("a"))
    for _ in range(500):
        live.d1.xfade(s("b"))
    assert len(live.onsets(2)) == 3
    live.wait(1)
    live.d1.xfade(s("c"))
    live.d1.undo()
    assert score(live, 3).endswith("b@1 b@2")


def test_an_old_pattern_that_fails_mid_transition_leaves_the_new_one():
    live, notices = offline()
    names = {"old": "a"}
    live.d1(s(pure("old").map(names.__getitem__)))
    live.wait(1)
    live.d1.xfade(s("b"))
    live.wait(1)
    names.clear()
    assert score(live, 4) == "a@0 b@1 a@1 b@2 b@3"
    assert len(notices) == 1
