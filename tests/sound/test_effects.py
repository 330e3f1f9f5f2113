"""Effects, measured on an impulse and on a steady tone."""

import numpy as np
import pytest

from tests.sound.rendering import CENTRE, length, onset, render, render_each, save, tone
from tests.support.audio import RATE, band_level, between, level, onsets
from tidalpy.sound.layout import CEILING
from tidalpy.sound.library import Library

TONE = {
    "plain": {},
    "gain": {"gain": 0.5},
    "gain is capped": {"gain": 5, "amp": 0.025},
    "amp": {"amp": 0.8},
    "left": {"pan": 0},
    "right": {"pan": 1},
    "quarter": {"pan": 0.25},
    "folded": {"pan": 1.75},
    "shape": {"shape": 0.5},
    "crush": {"crush": 3},
    "coarse": {"coarse": 8},
    "envelope": {"attack": 0.1, "hold": 0.1, "release": 0.2},
    "attack alone": {"attack": 0.1},
    "tremolo": {"tremolorate": 5, "tremolodepth": 1},
}
IMPULSE = {
    "lowpass": {"cutoff": 1000},
    "resonant": {"cutoff": 1000, "resonance": 1 / 3},
    "highpass": {"hcutoff": 1000},
    "bandpass": {"bandf": 1000, "bandq": 4},
    "a": {"vowel": "a"},
    "i": {"vowel": "i"},
    "delay": {"delay": 0.5, "delaytime": 0.125, "delayfeedback": 0.25},
    "locked": {"delay": 1, "delaytime": 0.125, "lock": 1},
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    save(folder / "tone" / "a.wav", tone(500), subtype="FLOAT")
    # Not on the first frame, which scsynth's filters take in twice.
    save(folder / "click" / "a.wav", np.eye(1, RATE // 2, 1)[0], subtype="FLOAT")
    save(folder / "noise" / "a.wav", np.convolve(np.random.default_rng(1).normal(0, 0.02, RATE // 2), np.ones(20))[19:])
    library = Library()
    library.add_samples(folder)
    return library


@pytest.fixture(scope="module")
def heard(tmp_path_factory, library):
    cases = {name: {"s": "tone", **controls} for name, controls in TONE.items()}
    cases |= {name: {"s": "click", **controls} for name, controls in IMPULSE.items()}
    return render_each(tmp_path_factory.mktemp("effects"), cases, library, gap=2)


def response(audio, frequency):
    """The gain in decibels that an impulse met."""
    return 20 * np.log10(np.abs(np.fft.rfft(audio[:RATE, 0]))[frequency] / CENTRE)


def peaks(audio):
    return np.abs(audio).max(axis=0)


def test_levels_go_with_the_fourth_power_of_gain(heard):
    for name, ratio in (("plain", 1), ("gain", 1 / 16), ("gain is capped", 1), ("amp", 2)):
        assert peaks(heard[name]) == pytest.approx(0.5 * CENTRE * ratio, rel=0.001), name


def test_pan_keeps_power_and_folds(heard):
    for name, angle in (("left", 0), ("right", 90), ("quarter", 22.5), ("folded", 22.5)):
        wanted = 0.2 * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
        assert peaks(heard[name]) == pytest.approx(wanted, abs=0.001), name


def test_filters_fall_by_twelve_decibels_an_octave(heard):
    low, high = heard["lowpass"], heard["highpass"]
    assert [response(low, f) for f in (50, 1000)] == pytest.approx([0, 0], abs=0.2)
    assert response(low, 3000) - response(low, 6000) == pytest.approx(13, abs=1)
    assert [response(high, f) for f in (1000, 15000)] == pytest.approx([0, 0], abs=0.2)
    assert response(high, 200) - response(high, 100) == pytest.approx(12, abs=0.3)
    assert response(heard["resonant"], 1000) == pytest.approx(20, abs=0.5)


def test_the_band_pass_is_raised_by_its_q(heard):
    assert [response(heard["bandpass"], f) for f in (883, 1000, 1133)] == pytest.approx([9, 12, 9], abs=0.3)


def test_vowels_have_their_formants(heard):
    assert response(heard["a"], 700) > response(heard["i"], 700) + 12
    assert response(heard["i"], 280) > response(heard["a"], 280) + 12
    assert response(heard["i"], 2100) > response(heard["a"], 2100) + 12


def test_shape_crush_and_coarse(heard):
    steady = {name: between(heard[name], 0.1, 0.4)[:, 0] / 0.4 for name in ("plain", "shape", "crush", "coarse")}
    plain = steady["plain"]
    assert steady["shape"] == pytest.approx(3 * plain / (1 + 2 * np.abs(plain)), abs=1e-4)
    assert set(np.round(steady["crush"], 4)) == {-0.25, 0, 0.25}
    assert np.count_nonzero(np.diff(steady["coarse"])) == pytest.approx(len(plain) / 8, rel=0.2)
    assert band_level(steady["coarse"], 5400, 6600) > band_level(plain, 5400, 6600) + 40


def test_envelope_and_tremolo(heard):
    def gain(name, time):
        return np.abs(between(heard[name], time - 0.001, time + 0.001)).max() / (0.5 * CENTRE)

    assert [gain("envelope", time) for time in (0.05, 0.15, 0.3)] == pytest.approx([0.5, 1, 0.5], abs=0.02)
    assert length(heard["envelope"]) == pytest.approx(0.4, abs=0.001)
    assert [gain("attack alone", time) for time in (0.05, 0.45)] == pytest.approx([0.5, 1], abs=0.02)
    assert [gain("tremolo", time) for time in (0.1, 0.2, 0.25)] == pytest.approx([0, 1, 0.5], abs=0.02)


def test_delay_echoes_at_its_time_level_and_feedback(heard):
    audio = heard["delay"]
    assert onsets(audio, floor=0.002) == pytest.approx([0, 0.125, 0.25, 0.375, 0.5], abs=0.0002)
    echoes = [between(audio, time - 0.01, time + 0.01)[:, 0].sum() / CENTRE for time in (0.125, 0.25, 0.375)]
    assert echoes == pytest.approx([0.5, 0.125, 0.03125], rel=0.02)
    assert onsets(heard["locked"]) == pytest.approx([0, 0.25], abs=0.0002)


def test_reverb_decays_longer_with_size_and_each_orbit_has_its_own(tmp_path, library):
    small, large = {"s": "noise", "room": 0.5, "size": 0.2}, {"s": "noise", "room": 0.5, "size": 0.9}
    cases = {
        "small": small,
        "dry": small | {"dry": 1},
        "large beside small": [onset(0, orbit=1, **large), onset(0.1, orbit=2, **small | {"gain": 0})],
    }
    heard = render_each(tmp_path, cases, library, gap=3)
    assert length(heard["dry"]) == pytest.approx(0.5, abs=0.001)
    for name, seconds in (("small", 1.65), ("large beside small", 6.8)):
        fall = level(between(heard[name], 0.7, 1)) - level(between(heard[name], 1.4, 1.7))
        assert 60 * 0.7 / fall == pytest.approx(seconds, rel=0.25), name


def test_the_limiter_holds_any_mix_under_its_ceiling_and_recovers(tmp_path):
    loud = [onset(0.01 * i, s="saw", note=i, gain=2, cutoff=900, resonance=0.9) for i in range(30)]
    audio = render(tmp_path / "loud.wav", [*loud, onset(4, s="sine")])
    assert 0.8 < np.abs(audio).max() <= CEILING + 1e-6
    assert peaks(between(audio, 4, 5)) == pytest.approx(0.5 * CENTRE, rel=0.01)


@pytest.mark.parametrize("channels", [1, 4])
def test_pan_goes_around_a_ring_of_speakers(tmp_path, library, channels):
    cases = {i: {"s": "tone", "pan": i / 4} for i in range(4)} | {4: {"s": "tone", "pan": 0, "channel": 2}}
    heard = render_each(tmp_path, cases | {"wet": {"s": "tone", "room": 1, "delay": 1}}, library, channels=channels)
    for case, speaker in enumerate([0, 1, 2, 3, 2]):
        assert peaks(heard[case]) == pytest.approx(0.2 * np.eye(channels)[speaker % channels], abs=0.001)
    assert all(peaks(between(heard["wet"], 0.6, 0.8)) > 0.01)
