"""The kit and the pitched instruments, judged by rendered audio."""

import numpy as np
import pytest

from tests.sound.rendering import length, onset, render_each
from tests.support.audio import RATE, band_level, between, cents, level, pitch
from tidalpy.sound.kit import KIT, MIDDLE_C
from tidalpy.sound.library import PITCHED

NOTES = (-24, -0.5, 0, 7.31, 30)


def peak(audio):
    return 20 * np.log10(np.abs(audio).max())


@pytest.fixture(scope="module")
def drums(tmp_path_factory):
    distinct = {id(drum): (name, n) for name, variants in KIT.items() for n, drum in enumerate(variants)}
    cases = {(name, n): {"s": name, "n": n} for name, n in distinct.values()}
    return render_each(tmp_path_factory.mktemp("drums"), cases, gap=3.5)


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    cases = {
        (name, note, voice): {"s": name, "note": note, "voice": voice, "delta": 0.9}
        for name in PITCHED
        for note in NOTES
        for voice in (0, 1)
    }
    return render_each(tmp_path_factory.mktemp("notes"), cases)


def test_the_kit_has_the_usual_names_with_variants():
    for name in ("bd", "sn", "sd", "hh", "oh", "cp", "rim", "lt", "mt", "ht", "cymbal", "cowbell", "tabla"):
        assert len(KIT[name]) >= 2
    assert {"dha", "dhin", "na", "ti", "ge", "ke", "tr", "kt"} <= KIT.keys()


def test_drums_start_at_once_are_balanced_and_die_away(drums):
    for name, audio in drums.items():
        assert np.flatnonzero(audio[:, 0])[0] <= 1, name
        assert -19 < peak(audio) < -10, name
        end = length(audio, floor=0)
        assert peak(between(audio, end - 0.005, end)) < -60, name
        assert abs(audio.mean()) < 1e-3, name


def test_no_two_drums_are_the_same(drums):
    assert len({audio.tobytes() for audio in drums.values()}) == len(drums)


def test_drums_lie_where_the_ear_expects(drums):
    assert 45 < pitch(drums["bd", 0][: RATE // 2]) < 60
    assert band_level(drums["hh", 0][:4800], 5000, 20000) > band_level(drums["hh", 0][:4800], 20, 2000) + 20
    assert length(drums["oh", 0]) > 4 * length(drums["hh", 0])
    toms = [pitch(between(drums["tom", n], 0.15, 0.5)) for n in range(6)]
    assert toms == sorted(toms)


def test_every_instrument_is_in_tune_to_two_cents_with_microtones(notes):
    assert len(PITCHED) >= 8
    for (name, note, voice), audio in notes.items():
        wanted = MIDDLE_C * 2 ** (note / 12)
        assert abs(cents(pitch(audio, low=wanted * 0.7, high=wanted * 1.4), wanted)) < 2, (name, note, voice)


def test_notes_are_balanced_last_their_event_and_do_not_click(notes):
    for case, audio in notes.items():
        assert -19 < peak(audio) < -9, case
        assert -31 < level(between(audio, 0, 0.5)) < -17, case
        assert length(audio, floor=0) == pytest.approx(0.9, abs=0.004), case
        assert np.abs(audio[:4]).max() < 0.002, case
        assert np.abs(between(audio, 0.899, 1)).max() < 0.002, case


def test_voice_changes_every_instrument(notes):
    for name in PITCHED:
        assert level(notes[name, 0, 1] - notes[name, 0, 0]) > -50, name


def test_pitch_and_length_of_a_note_follow_superdirt(tmp_path):
    expected = {
        "n is the note": ({"n": 9}, 440, 0.5),
        "note wins over n": ({"n": 3, "note": 9}, 440, 0.5),
        "octave": ({"note": 9, "octave": 6}, 880, 0.5),
        "midinote": ({"midinote": 57, "note": 2}, 220, 0.5),
        "freq": ({"freq": 1000, "note": 2}, 1000, 0.5),
        "speed": ({"note": 9, "speed": -1.5}, 660, 0.5),
        "legato": ({"note": 9, "legato": 1.5}, 440, 0.75),
        "sustain wins": ({"note": 9, "legato": 1.5, "sustain": 0.3}, 440, 0.3),
    }
    cases = {name: {"s": "sine", **controls} for name, (controls, _, _) in expected.items()}
    heard = render_each(tmp_path, cases | {"glide": {"s": "sine", "freq": 400, "accelerate": 1}})
    for name, (_, frequency, seconds) in expected.items():
        assert abs(cents(pitch(between(heard[name], 0, seconds)), frequency)) < 1, name
        assert length(heard[name]) == pytest.approx(seconds, abs=0.002), name
    assert pitch(between(heard["glide"], 0.36, 0.39)) == pytest.approx(700, abs=8)


def test_drums_act_like_samples(tmp_path):
    heard = render_each(
        tmp_path,
        {
            "whole": {"s": "cb"},
            "wrapped": {"s": "cb", "n": len(KIT["cb"])},
            "octave up": {"s": "cb", "note": 12},
            "half speed": {"s": "cb", "speed": 0.5},
            "backwards": {"s": "cb", "speed": -1},
            "second quarter": {"s": "cb", "begin": 0.25, "end": 0.5},
            "legato": [onset(0, delta=0.1, s="cb", legato=1)],
        },
    )
    whole, seconds = heard["whole"], KIT["cb"][0].seconds
    assert np.array_equal(heard["wrapped"], whole)
    for name, ratio in (("octave up", 2), ("half speed", 0.5)):
        assert pitch(heard[name][:9600]) == pytest.approx(pitch(whole[:9600]) * ratio, rel=0.002)
        assert length(heard[name]) == pytest.approx(seconds / ratio, abs=0.01)
    for start in (0.05, 0.2):
        mirrored = between(heard["backwards"], seconds - start - 0.05, seconds - start)
        assert level(mirrored) == pytest.approx(level(between(whole, start, start + 0.05)), abs=1)
    quarter = seconds / 4
    assert level(between(heard["second quarter"], 0, quarter)) == pytest.approx(
        level(between(whole, quarter, 2 * quarter)), abs=1
    )
    assert length(heard["legato"]) == pytest.approx(0.1, abs=0.001)
