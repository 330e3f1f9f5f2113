import json
from itertools import groupby

import numpy as np
import pytest
import soundfile
from PIL import Image

from tests.seriation.sounds import RATE, collage, save, sound, times, tone
from tidalpy.seriation import seriate
from tidalpy.seriation.writing import bank_names
from tidalpy.sound.samples import sound_files

PLAN = [(kind, 1.0) for kind in ("hum", "hiss", "bell", "silence", "hiss", "hum", "bell", "hum", "hiss")]


def level(samples, hertz, rate=RATE):
    return 2 * abs(np.mean(samples * np.exp(2j * np.pi * hertz * np.arange(len(samples)) / rate)))


def test_a_bank_holds_the_reports_segments_with_like_beside_like(tmp_path):
    file = save(tmp_path / "field.wav", collage(PLAN))
    seriate(file, bank=tmp_path / "new" / "bank", report=tmp_path / "r.json")
    report, source = json.loads((tmp_path / "r.json").read_text()), soundfile.read(file)[0]
    assert report["version"] == 1
    assert report["loss"]["sequence"]["after"] < report["loss"]["sequence"]["before"] / 2
    kinds = [PLAN[int(entry["start"] + 0.5)][0] for entry in report["segments"]]
    assert sorted(kind for kind, _ in groupby(kinds)) == ["bell", "hiss", "hum", "silence"]
    assert kinds.index("hum") < kinds.index("hiss") < kinds.index("silence") == 8
    for sample, entry in zip(sound_files(tmp_path / "new" / "bank"), report["segments"], strict=True):
        assert (entry["file"], entry["channel"], entry["bank_file"]) == (str(file), 0, sample.name)
        written, original = soundfile.read(sample)[0], source[round(entry["start"] * RATE) : round(entry["end"] * RATE)]
        assert np.array_equal(written[221:-221], original[221:-221])
        assert entry["end"] == 9 or abs(written[-1]) < 1e-4
        assert entry["start"] == 0 or abs(written[0]) < 1e-4


def test_bank_names_sort_as_text_in_the_order_of_their_numbers():
    assert bank_names(2) == ["000.wav", "001.wav"]
    assert sorted(bank_names(1001)) == bank_names(1001)


def test_a_folder_of_hits_is_grouped_and_copied_unchanged(tmp_path):
    for number in range(12):
        kind, seconds = ("hum", "hiss", "bell")[number % 3], 0.05 + 0.02 * number
        hit = sound(kind, seconds, seed=number) * np.exp(-20 * times(seconds))
        save(tmp_path / "hits" / f"{number} {kind}.WAV", np.pad(hit, (0, RATE * (number % 2))), format="WAV")
    result = seriate(tmp_path / "hits", bank=tmp_path / "bank", whole_files=True)
    assert len(list(groupby(segment.file.stem.split()[1] for segment in result.segments))) == 3
    for sample, segment in zip(sound_files(tmp_path / "bank"), result.segments, strict=True):
        assert np.array_equal(soundfile.read(sample)[0], soundfile.read(segment.file)[0])


def test_stereo_samples_stay_stereo_in_a_bank_even_out_of_phase(tmp_path):
    mono = collage(PLAN[:2])
    file = save(tmp_path / "a.wav", np.stack([mono, -mono], axis=1))
    assert [segment.channels for segment in seriate(file, bank=tmp_path / "bank").segments] == [2, 2]
    assert soundfile.info(tmp_path / "bank" / "000.wav").channels == 2
    assert sorted(segment.channel for segment in seriate(file, split_channels=True).segments) == [0, 0, 1, 1]


def test_a_piece_has_each_segment_once_with_like_opposite_like_and_no_clicks(tmp_path):
    pitches = [(203, 1213, 607, 409), (607, 409, 1213, 203)]
    # An offset makes every cut a step, unless it is faded.
    channels = [np.concatenate([tone(hertz, 1.03) + 0.1 * (hertz % 3) for hertz in side]) for side in pitches]
    file = save(tmp_path / "a.wav", np.stack(channels, axis=1))
    entries = seriate(file, stereo=tmp_path / "piece.wav").report()["segments"]
    piece, rate = soundfile.read(tmp_path / "piece.wav")
    assert [(entry["side"], entry["channel"]) for entry in entries] == [("left", 0)] * 4 + [("right", 1)] * 4
    played = [pitches[entry["channel"]][int(entry["start"] + 0.5)] for entry in entries]
    assert played[:4] == played[4:]
    assert sorted(played[:4]) == sorted(pitches[0])
    for entry, hertz in zip(entries, played, strict=True):
        start = round((entry["at"] + 0.05) * rate)
        assert level(piece[start : start + 39000, entry["channel"]], hertz) == pytest.approx(0.3, abs=0.005)
    assert len(piece) / rate == pytest.approx(4 * 1.03 - 3 * 0.005, abs=0.001)
    # The highest tone bends by 0.009 a sample.
    assert (
        np.abs(np.diff(np.pad(piece, ((2, 2), (0, 0))), 2, axis=0)).max()
        < 0.012
        < np.abs(np.diff(channels, 2)).max() / 10
    )


def test_whole_files_are_joined_without_a_step_or_a_gap(tmp_path):
    files = [save(tmp_path / f"{n}.wav", np.full(9000, 0.5)) for n in range(3)]
    seriate(files, stereo=tmp_path / "piece.wav", whole_files=True, left=[0, 1, 2])
    left, right = soundfile.read(tmp_path / "piece.wav")[0].T
    assert left[221:-221] == pytest.approx(0.5, abs=1e-4)
    assert np.abs(np.diff(np.pad(left, 1))).max() < 0.005
    assert not right.any()


def test_a_piece_resamples_long_segments_without_a_seam(tmp_path):
    slow, fast = (
        save(tmp_path / "a.wav", tone(440, 7, 22050), 22050),
        save(tmp_path / "b.flac", tone(99, 1, 48000), 48000),
    )
    seriate([slow, fast], stereo=tmp_path / "piece.FLAC", whole_files=True)
    piece, rate = soundfile.read(tmp_path / "piece.FLAC")
    assert rate == 48000
    assert piece[300:-300, 0] == pytest.approx(tone(440, 7, 48000)[300:-300], abs=1e-3)
    assert piece[300:47700, 1] == pytest.approx(tone(99, 1, 48000)[300:47700], abs=1e-4)


@pytest.mark.parametrize(("left", "expected"), [(None, {0, 1}), ([1, 3], {1, 3})])
def test_channels_are_assigned_to_sides(tmp_path, left, expected):
    file = save(tmp_path / "a.wav", np.stack([tone(200 * n, 0.3) for n in range(1, 5)], axis=1))
    piece = seriate(file, stereo=tmp_path / "piece.wav", left=left).stereo
    assert {placed.segment.channel for placed in piece.left} == expected
    assert {placed.segment.channel for placed in piece.right} == {0, 1, 2, 3} - expected


def test_one_mono_recording_feeds_both_sides(tmp_path):
    file = save(tmp_path / "a.wav", collage([("hum", 1), ("hiss", 1)] * 2))
    piece = seriate(file, stereo=tmp_path / "piece.wav").stereo
    assert len(piece.left) == len(piece.right) == 2


def test_the_picture_shows_the_new_order(tmp_path):
    seriate(save(tmp_path / "a.wav", collage([("hum", 1), ("hiss", 1)] * 2)), picture=tmp_path / "p.png")
    light = np.asarray(Image.open(tmp_path / "p.png").convert("L"))
    # The row of 6 kHz in each scattergram, at the middle of each second.
    before, after = ((light[row, 216:1056:240] > 100).tolist() for row in (88, 528))
    assert (before, after) == ([False, True, False, True], [False, False, True, True])
    # The first row of each matrix of distances.
    before, after = ((light[row, 1129:1444:90] > 200).tolist() for row in (50, 490))
    assert (before, after) == ([True, False, True, False], [True, True, False, False])
