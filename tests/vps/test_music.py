import doctest
from fractions import Fraction
from pathlib import Path

import pytest
from pytest import approx

from tests.support.programs import ROOT
from tidalpy import *

CHORDS = Chords(["C4 E4 G4", "D4 F4+q", "B3 G4"])


def played(pattern, begin=0, end=1):
    """The notes that start at each time."""
    found = {}
    for event in pattern.events(begin, end):
        found.setdefault(event.whole.begin, []).append(event.value.get("note", event.value.get("n")))
    return {time: sorted(notes) for time, notes in found.items()}


def melody(pattern, begin=0, end=1):
    return [value for notes in played(pattern, begin, end).values() for value in notes]


def test_the_papers_examples():
    result = doctest.testfile(str(Path(__file__).with_name("examples.txt")), module_relative=False)
    assert result.attempted and not result.failed


def test_c4_here_is_c5_in_a_pattern_string():
    assert played(note(Pitch("C4"))) == played(note("c5")) == {0: [0]}
    assert played(note(vps("C4 E4 G4"))) == played(note("c5'maj"))


def test_a_diapason_changes_the_sounding_pitch():
    assert melody(note(vps("A3 A4", diapason=415))) == approx([-4.01271, 7.98729], abs=1e-5)
    assert melody(note(VPS.from_fql([220, 440], diapason=415))) == approx([-3, 9])


def test_a_sequence_fills_each_cycle():
    pattern = note(CHORDS)
    assert played(pattern, 5, 6) == {5: [0, 4, 7], Fraction(16, 3): [2, 5.5], Fraction(17, 3): [-1, 7]}
    assert pattern.period == 1
    sliced = [event for i in range(7) for event in pattern.events(Fraction(i, 7), Fraction(i + 1, 7))]
    assert [(e.whole, e.value) for e in sliced] == [(e.whole, e.value) for e in pattern.events(0, 1)]
    assert played(note(list(CHORDS))) == played(pattern)


def test_millions_of_chords_play_one_at_a_time():
    chords = find_vps(notes=7, surface=(6, 48))
    assert melody(note(chords).slow(1000).slow(1000), 10**6, 10**6 + Fraction(1, 20)) == [0, 1, 2, 3, 4, 5, 6]
    assert melody(note(chords["-1"])) == [0, 43, 44, 45, 46, 47, 48]


def test_a_patterned_index_picks_and_wraps():
    assert played(note(CHORDS["1 <5 -3>"]), 0, 2) == {0: [2, 5.5], 0.5: [-1, 7], 1: [2, 5.5], 1.5: [0, 4, 7]}
    assert played(note(CHORDS[run(3)])) == played(note(CHORDS[[0, 1, 2]])) == played(note(CHORDS))
    assert played(note(CHORDS.pick(saw.range(0, 3))).segment(3)) == played(note(CHORDS))


def test_arp_and_struct_keep_microtones():
    chord = vps("C4 E4-14c G4+q")
    assert melody(note(chord).arp("down")) == [7.5, 3.86, 0]
    assert played(note(chord).struct("t ~ t ~")) == {0: [0, 3.86, 7.5], 0.5: [0, 3.86, 7.5]}
    assert melody(note(CHORDS).arp("up")) == [0, 4, 7, 2, 5.5, -1, 7]


def test_a_chord_is_a_scale():
    assert melody(n("-1 0 1 2 3 4").scale(vps("D4 F4+q E5"))) == [-8, 2, 5.5, 16, 26, 29.5]
    assert melody(n("0 1 2 3").scale(vps("C4 G4 C5"))) == [0, 7, 12, 19]


def test_chords_are_changing_scales():
    assert melody(n("0 1").scale(CHORDS.scales("<0 1>")), 0, 2) == [0, 4, 2, 5.5]
    assert melody(n("1*3").scale(CHORDS)) == [4, 5.5, 7]


def test_partials_sound_with_their_amplitudes():
    values = [event.value for event in VPS.from_fql([220, 440], [0.5, 0.125]).partials().events(0, 1)]
    assert {value["note"]: value["gain"] ** 4 for value in values} == approx({-3: 1, 9: 0.25})


def test_an_empty_result_says_so_when_played():
    nothing = find_vps(notes=3, surface=7, stability=(9, 10))
    for play in (note, lambda chords: chords["0 1"]):
        with pytest.raises(ValueError, match=r"nothing to play: find_vps\(notes=3, surface=7, stability=\(9, 10\)\)"):
            play(nothing)


def test_the_piece_grows_less_stable_and_then_settles():
    slots = []
    names = {"setcps": float, **{f"d{slot}": slots.append for slot in range(1, 5)}}
    exec("from tidalpy import *\n" + (ROOT / "patterns/strata.py").read_text(encoding="utf-8"), names)
    values = [chord.stability() for chord in names["chords"]]
    assert len(values) == 16
    assert max(values[:4]) < min(values[4:10]) and max(values[-2:]) < min(values[10:14])
    assert all(slot.events(0, 16) for slot in slots)
    # The bell plays each chord's own pitches, quarter tones included.
    for event in slots[2].events(0, 16):
        bell = event.value.get("note", event.value.get("n"))
        assert any(
            (bell - pitch) / 12 == approx(round((bell - pitch) / 12))
            for pitch in names["chords"][int(event.whole.begin)].notes
        )


def test_chords_picked_by_a_pattern_are_scales():
    assert melody(n("1 1 1").scale(CHORDS["0 1 2"])) == melody(n("1 1 1").scale(CHORDS)) == [4, 5.5, 7]
