"""What Tidal's recorded events cannot show: our additions, and the places where we differ on purpose."""

import pytest

from tests.pattern.helpers import build, rows, shown
from tidalpy import *
from tidalpy.pattern.controls.control import OUTPUT_KEY
from tidalpy.pattern.harmony import CHORDS, SCALES
from tidalpy.pattern.randomness import random_at
from tidalpy.pattern.time import Fraction


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("cosine.segment(2)", "0:1 1/2:0"),
        ("cosine2.segment(2)", "0:1 1/2:-1"),
        ("env_lr.segment(2)", "0:1 1/2:0.5"),
        ("sig(lambda t: t * t).segment(2)", "0:0 1/2:1/4"),
        ("saw.range(0, 3).qfloor(1).segment(2)", "0:0 1/2:1"),
        ("saw.range(0, 3).qceiling(1).segment(2)", "0:0 1/2:2"),
        ('-mini("1 2") ** 2 % 3', "0:2 1/2:2"),
        ('abs(mini("-1 2"))', "0:1 1/2:2"),
        ('mini("0 1 3").scale([0, 3.5, 7])', "0:0 1/3:3.5 2/3:12"),
        ('mini("1 1 1").scale([sieve("3"), vps("C4 E4"), "minor"])', "0:3 1/3:4 2/3:2"),
        ('mini("0 6").scale("a4:harmonic_minor")', "0:-3 1/2:8"),
        ('mini("0 1 2").rot(-4)', "0:2 1/3:0 2/3:1"),
        ('mini("0").chromaticise_by(-2)', "0:0 1/3:-1 2/3:-2"),
        ('mini("0 1 2 3").filter(lambda x: x % 2)', "1/4:1 3/4:3"),
        ('mini("x o y").swap({"x": 1, "y": 2})', "0:1 2/3:2"),
        ("pure([1, 2]).flatpat()", "0:1 0:2"),
        ('mini("a b c").ifp(lambda cycle: cycle == 0, rev, fast(2))', "0:c 1/3:b 2/3:a"),
        ('mini("a*4").when_mod(1, 1/2, fast(0))', "0:a 1/4:a"),
        ('mini("a b c d").when_t(lambda time: time > 0.3, fast(0))', "0:a 1/4:b"),
        ('mini("[0, 1]").arp_with(lambda notes: [*notes, 9])', "0:0 1/3:1 2/3:9"),
        ('stepcat("a b c", "d")', "0:a 1/4:b 1/2:c 3/4:d"),
        ('stepcat(mini("a").expand(2), mini("b c").contract(2), mini("d").extend(1))', "0:a 1/2:b 5/8:c 3/4:d"),
        ('mini("a b c").stepdrop(1).pace(3)', "0:a 1/3:b 2/3:a"),
        ("markov(3, 0, [[0, 1], [1, 0]])", "0:0 1/3:1 2/3:0"),
        ("wchoose_by(saw.segment(4), (1, 1), (2, 0), (3, 3))", "0:1 1/4:3 1/2:3 3/4:3"),
        ('as_pattern(list(lindenmayer(3, "a:ab,b:a", "a")))', "0:a 1/5:b 2/5:a 3/5:a 4/5:b"),
        ('mini("a").fast(0)', ""),
    ],
)
def test_events(code, expected):
    assert shown(build(code)) == expected


@pytest.mark.parametrize(
    ("code", "values"),
    [
        ('note(0).gain(0.5).s("saw") + 12', [{"note": 12, "gain": 0.5, "s": "saw"}]),
        ("cutoff(100) * 2", [{"cutoff": 200}]),
        ('n(2).s("saw").scale("minor")', [{"n": 3, "s": "saw"}]),
        ('s("bd").gap(2)', [{"s": "bd", "begin": 0, "end": 0.5}]),
        ('s("bd:1").fix(gain(2), n(1))', [{"s": "bd", "n": 1, "gain": 2}]),
        ("n(3).fix_range(gain(2), n(1), n(4)).unfix_range(pan(1), n(4), n(5))", [{"n": 3, "gain": 2, "pan": 1}]),
        ('s("bd").slice(2, "[0,1]")', [{"s": "bd", "begin": 0, "end": 0.5}, {"s": "bd", "begin": 0.5, "end": 1}]),
        ('s("bd").randslice(4)', [{"s": "bd", "begin": 0.5, "end": 0.75}]),
        ("grain(0.25, 0.5)", [{"begin": 0.25, "end": 0.75}]),
        ('midinote(67).cc("74:20").prog_num(3)', [{"note": 7, "ccn": 74, "ccv": 20, "progNum": 3}]),
        ('drum("sn").nrpn("300:9")', [{"n": -22, "nrpn": 300, "val": 9}]),
        ('s("bd").to("midi:USB MIDI", "synth")', [{"s": "bd", OUTPUT_KEY: out} for out in ("midi:USB MIDI", "synth")]),
    ],
)
def test_controls(code, values):
    assert [event.value for event in build(code).events(0, 1)] == values


def test_a_signal_as_an_argument_is_read_at_each_onset():
    assert shown(mini("a b").ply(square + 1)) == "0:a 1/2:b 3/4:b"
    assert shown(mini("a b c d").late(saw / 4)) == "0:a 5/16:b 5/8:c 15/16:d"
    assert rows(s("hh*16").degrade_by(square).events(0, 4)) == rows(s("hh*8 ~").events(0, 4))


def test_fades_thin_the_events_out():
    fading = s("hh*64").fade_out(4, start=1)
    counts = [len(fading.events(cycle, cycle + 1)) for cycle in range(6)]
    assert (counts[0], counts[5]) == (64, 0)
    assert counts == sorted(set(counts), reverse=True)
    assert len(s("hh*64").fade_in(4).events(4, 5)) == 64
    assert rows(s("hh*64").fade_out_from(1, 4).events(0, 6)) == rows(fading.events(0, 6))
    assert rows(s("hh*8").fade_in_from(1, 4).events(0, 6)) == rows(s("hh*8").fade_in(4, start=1).events(0, 6))


def test_noise_over_a_plane_is_read_where_it_is_told_to():
    assert rows((perlin2_with(saw, sine).segment(4)).events(0, 1)) == rows(perlin2(sine).segment(4).events(0, 1))


def test_the_moment_at_a_boundary_belongs_to_what_starts_there():
    assert [mini("a b").rev().at(time) for time in (0, 0.5, 1, -0.5)] == [["b"], ["a"], ["b"], ["a"]]
    assert sine.at(0.25) == [1]


def test_chance_at_some_times():
    assert random_at(0) == 0.5
    assert random_at(Fraction(7, 3)) == random_at(Fraction(7, 3) + 300) != random_at(Fraction(-7, 3))
    assert 0.45 < sum(random_at(Fraction(i, 16)) for i in range(1, 1001)) / 1000 < 0.55


def test_the_tables_of_scales_and_chords_are_whole():
    assert (len(scale_names()), len(chord_names())) == (76, 134)
    assert all(notes[0] == 0 and list(notes) == sorted(set(notes)) and notes[-1] < 12 for notes in SCALES.values())
    for name, notes in CHORDS.items():
        assert [value["n"] for value in n(f"c'{name}").at(0)] == list(notes)
