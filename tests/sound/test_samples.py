"""Sample banks, and the controls that play them."""

import os
from pathlib import Path

import numpy as np
import pytest

from tests.sound.rendering import CENTRE, length, onset, render, render_each, save, tone
from tests.support.audio import RATE, band_level, between, cents, level, pitch
from tidalpy.sound.library import Library
from tidalpy.sound.samples import Sample
from tidalpy.sound.supplies import Inventory

# Each sample's value is its position in the file, so the output shows where the playhead is.
RAMP_SECONDS = 0.4
RAMP = np.arange(round(RAMP_SECONDS * RATE)) / (RAMP_SECONDS * RATE)

# Controls, then the length in seconds, then the position in the file at some moments.
PLAYBACK = {
    "plain": ({}, 0.4, {0.1: 0.25, 0.3: 0.75}),
    "outlasts its event": ({"delta": 0.1}, 0.4, {0.3: 0.75}),
    "slice": ({"begin": 0.25, "end": 0.75}, 0.2, {0.02: 0.3, 0.18: 0.7}),
    "fast": ({"speed": 2}, 0.2, {0.1: 0.5}),
    "backwards": ({"speed": -1}, 0.4, {0.1: 0.75, 0.3: 0.25}),
    "slice backwards": ({"begin": 0.25, "end": 0.75, "speed": -0.5}, 0.4, {0.04: 0.7, 0.36: 0.3}),
    "begin after end": ({"begin": 0.75, "end": 0.25}, 0.2, {0.02: 0.7}),
    "note": ({"note": -12}, 0.8, {0.4: 0.5}),
    "n is not a note": ({"n": 12}, 0.4, {0.1: 0.25}),
    "cycles": ({"unit": "c", "speed": 4}, 0.5, {0.25: 0.5}),
    "cycles of a slice": ({"unit": "c", "speed": 2, "begin": 0.5, "note": 5}, 0.5, {0.25: 0.75}),
    "seconds": ({"unit": "s"}, 1, {0.3: 0.75, 0.5: 0.25}),
    "accelerate": ({"accelerate": 2}, 0.2, {0.1: 0.375, 0.19: 0.926}),
    "loop": ({"loop": 2.5, "begin": 0.5}, 0.5, {0.1: 0.75, 0.22: 0.55, 0.48: 0.7}),
    "loop backwards": ({"loop": 2, "speed": -1}, 0.8, {0.1: 0.75, 0.5: 0.75}),
    "legato": ({"delta": 0.5, "legato": 0.5}, 0.25, {0.2: 0.5}),
    "legato ends with the file": ({"delta": 0.5, "legato": 1.5}, 0.4, {0.3: 0.75}),
    "sustain": ({"sustain": 0.1, "legato": 1}, 0.1, {0.08: 0.2}),
}


def library_of(folder):
    library = Library()
    library.add_samples(folder)
    return library


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = tmp_path_factory.mktemp("played")
    save(folder / "ramp" / "ramp.wav", RAMP, subtype="FLOAT")
    cases = {name: {"s": "ramp", **controls} for name, (controls, _, _) in PLAYBACK.items()}
    return render_each(folder, cases | {"stopped": {"s": "ramp", "speed": 0}}, library_of(folder), gap=1.2)


def test_the_playhead_moves_as_in_superdirt(played):
    for name, (_, seconds, positions) in PLAYBACK.items():
        assert length(played[name], floor=0) == pytest.approx(seconds, abs=0.0005), name
        tolerance = 0.01 if name == "accelerate" else 0.0003
        for time, position in positions.items():
            assert played[name][round(time * RATE), 0] / CENTRE == pytest.approx(position, abs=tolerance), name
    assert not played["stopped"].any()


def test_a_slice_fades_at_both_ends(played):
    assert np.abs(np.diff(played["slice"][:, 0], prepend=0)).max() < 0.01


def test_files_as_people_save_them_play_in_order_and_wrap(tmp_path):
    bank = tmp_path / "my samples" / "Béats"
    files = [
        ("01 a.WAV", 8000, "PCM_U8", 1, "WAV"),
        ("10.Aiff", 44100, "PCM_16", 2, "AIFF"),
        ("2.flac", 96000, "PCM_24", 2, "FLAC"),
        ("B.aif", 22050, "PCM_32", 1, "AIFF"),
        ("a.wav", 192000, "DOUBLE", 6, "WAVEX"),
        ("b.FLAC", 32000, "PCM_16", 3, "FLAC"),
        ("c really flac.wav", 48000, "PCM_16", 1, "FLAC"),
        ("é.wav", 11025, "ULAW", 1, "WAV"),
    ]
    for i, (name, rate, subtype, channels, form) in enumerate(files):
        save(bank / name, np.tile(tone(300 + 100 * i, rate=rate)[:, None], channels), rate, subtype, format=form)
    for stray in ("notes.txt", "._01 a.WAV", ".DS_Store", "a.wav.asd", "../readme.md"):
        (bank / stray).write_text("not audio")
    (bank / "folder.wav").mkdir()
    library = Library()
    assert library.add_samples(bank.parent) == ["Béats"]
    indexes = [*range(len(files)), len(files), -1, 2.9]
    heard = render_each(tmp_path, {n: {"s": "Béats", "n": n} for n in indexes}, library)
    for n, audio in heard.items():
        assert abs(cents(pitch(audio[: RATE // 2]), 300 + 100 * (int(n) % len(files)))) < 1, n
        assert length(audio) == pytest.approx(0.5, abs=0.001), n


def test_a_stereo_file_keeps_its_sides(tmp_path):
    save(tmp_path / "wide" / "a.wav", np.stack([tone(400), tone(900)], axis=1))
    audio = render(tmp_path / "out.wav", [onset(0, s="wide")], library_of(tmp_path))
    assert [round(pitch(audio[:, side])) for side in (0, 1)] == [400, 900]


def test_corrupt_samples_are_named_once_and_skipped(tmp_path):
    bank = tmp_path / "bank"
    save(bank / "c.wav", tone(500))
    save(bank / "d.flac", np.random.default_rng(1).uniform(-1, 1, RATE))
    whole = (bank / "d.flac").read_bytes()
    (bank / "d.flac").write_bytes(whole[:20000] + bytes(20000) + whole[40000:])
    (bank / "a.wav").write_bytes(b"RIFF and then rubbish")
    (bank / "b.wav").touch()
    os.mkfifo(bank / "e.wav")
    told = []
    onsets = [onset(time, s="bank", n=n) for time, n in ((0, 0), (1, 1), (2, 1), (3, 2))]
    audio = render(tmp_path / "out.wav", onsets, library_of(tmp_path), warnings=told)
    assert [next(name for name in "abde" if f"{bank / name}." in text) for text in told] == ["a", "b", "e", "d"]
    assert round(pitch(between(audio, 0, 0.5))) == round(pitch(between(audio, 3, 3.5))) == 500
    assert not between(audio, 1, 3).any()


def test_cut_groups(tmp_path):
    for name, frequency in (("a.wav", 400), ("b.wav", 900)):
        save(tmp_path / "long" / name, tone(frequency, 0.6))

    def pair(first, second):
        return [onset(0, s="long", **first), onset(0.2, s="long", **{"n": 1} | second)]

    cut = {
        "same group": pair({"cut": 1}, {"cut": 1}),
        "negative, same file": [onset(0, s="long", cut=-1), onset(0.2, s="long", cut=-1, gain=0)],
        "same instant": [onset(0.2, s="long", cut=1), onset(0.2, s="long", n=1, cut=1)],
    }
    spared = {
        "no group": pair({}, {}),
        "other group": pair({"cut": 1}, {"cut": 2}),
        "other orbit": pair({"cut": 1}, {"cut": 1, "orbit": 3}),
        "negative, other file": pair({"cut": -1}, {"cut": -1}),
    }
    heard = render_each(tmp_path, cut | spared, library_of(tmp_path))
    for name, audio in heard.items():
        assert (band_level(between(audio, 0.21, 0.5), 380, 420) < -90) == (name in cut), name
    assert level(between(heard["negative, same file"], 0.15, 0.198)) > -21
    assert np.abs(np.diff(heard["negative, same file"][:, 0])).max() < 0.01


def test_a_bank_replaces_a_built_in_name_and_a_bare_folder_is_a_bank(tmp_path):
    save(tmp_path / "kit" / "bd" / "a.wav", tone(700))
    save(tmp_path / "kit" / "loose.wav", tone(300))
    heard = render_each(tmp_path, {"bd": {"s": "bd"}, "kit": {"s": "kit"}}, library_of(tmp_path / "kit"))
    assert [round(pitch(audio[: RATE // 2])) for audio in heard.values()] == [700, 300]


def test_a_wrong_folder_is_refused_by_name(tmp_path):
    with pytest.raises(NotADirectoryError, match=r"no folder .*missing"):
        Library().add_samples(tmp_path / "missing")
    with pytest.raises(ValueError, match="no WAV, AIFF or FLAC files"):
        Library().add_samples(tmp_path)


def test_a_sample_is_loaded_once_and_the_longest_unused_gives_up_its_buffer():
    ordered = []
    inventory = Inventory(range(2), ordered.append)
    a, b, c = (Sample(Path(name), 10, RATE, 1, True, 0) for name in "abc")
    assert [inventory.buffer(sample) for sample in (a, b, a, c, a, a._replace(modified=1))] == [0, 1, 0, 1, 0, 0]
    assert [load.sample.path.name for load in ordered] == ["a", "b", "c", "a"]
