"""Odd inputs, outputs that exist, and the cache."""

import os
import tracemalloc

import numpy as np
import pytest
import soundfile

from tests.seriation.sounds import RATE, collage, noise, save, tone
from tidalpy.errors import LimitError
from tidalpy.seriation import AudioFileError, Settings, analysis, cache, features, seriate
from tidalpy.seriation.recordings import find_audio

PLAN = [("hum", 1), ("bell", 1)]


@pytest.fixture
def file(tmp_path):
    return save(tmp_path / "in" / "a.wav", collage(PLAN))


@pytest.fixture
def scattered(monkeypatch):
    """The first frame of each chunk that is worked out."""
    firsts, scatter_chunk = [], features.scatter_chunk

    def counted(samples, chunk, filters):
        firsts.append(chunk.first_frame)
        return scatter_chunk(samples, chunk, filters)

    monkeypatch.setattr(features, "scatter_chunk", counted)
    return firsts


def spans(result):
    return [(segment.start, segment.end) for segment in result.segments]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("name", "subtype", "rate", "channels"),
    [
        ("a.wav", "PCM_U8", 8000, 1),
        ("a b é.wav", "DOUBLE", 192000, 1),
        ("a.wav", "GSM610", 8000, 1),
        ("a.aiff", "PCM_32", 11025, 3),
        ("a.flac", "PCM_24", 96000, 2),
        ("a.ogg", "VORBIS", 32000, 2),
        ("a.mp3", "MPEG_LAYER_III", 44100, 1),
    ],
)
def test_any_rate_depth_and_channel_count(tmp_path, name, subtype, rate, channels):
    source = save(tmp_path / name, np.tile(collage(PLAN, rate)[:, None], channels), rate, subtype=subtype)
    result = seriate(source, bank=tmp_path / "bank", stereo=tmp_path / "piece.wav")
    assert sorted(start for start, _ in spans(result)) == pytest.approx([0] * channels + [1] * channels, abs=0.03)
    assert soundfile.info(tmp_path / "bank" / "000.wav").samplerate == rate


@pytest.mark.parametrize("samples", [np.zeros(RATE), np.zeros(1), np.ones(1) / 2, tone(500, 0.01)], ids=len)
def test_silence_and_files_shorter_than_the_window(tmp_path, samples):
    outputs = {"bank": "bank", "stereo": "s.wav", "report": "r.json", "picture": "p.png"}
    result = seriate(save(tmp_path / "a.wav", samples), **{kind: tmp_path / name for kind, name in outputs.items()})
    assert spans(result) == [(0, len(samples) / RATE)]
    assert soundfile.info(tmp_path / "s.wav").frames == len(samples)
    assert "NaN" not in (tmp_path / "r.json").read_text()


def test_folders_are_searched_for_audio_only_and_files_taken_once(file):
    (file.parent / "notes.txt").write_text("hello")
    (file.parent / "._a.wav").write_text("a resource fork")
    deeper = save(file.parent / "more" / "b.Flac", tone(300, 0.1))
    odd = file.parent / os.fsdecode(b"caf\xe9.wav")
    odd.write_bytes(file.read_bytes())
    result = seriate([file.parent, file], whole_files=True, report=file.parent / "r.json")
    assert sorted(segment.file for segment in result.segments) == [file, odd, deeper]


def corrupt(folder, kind):
    if kind == "cut short":
        path = save(folder / "bad.flac", noise(50, 9000, 13))
        path.write_bytes(path.read_bytes()[:30000])
        return path
    path = save(folder / "bad.wav", np.array([0, np.nan] if kind == "nan" else []), subtype="FLOAT")
    if kind in ("text", "no bytes"):
        path.write_text("not audio" * 9 * (kind == "text"))
    return path


@pytest.mark.parametrize("kind", ["text", "no bytes", "no samples", "nan", "cut short"])
def test_a_corrupt_file_is_named_and_may_be_skipped(tmp_path, file, kind):
    bad, notices = corrupt(tmp_path, kind), []
    with pytest.raises(AudioFileError, match=bad.name):
        seriate([bad, file], bank=tmp_path / "bank")
    assert not (tmp_path / "bank").exists()
    result = seriate([bad, file], skip_bad=True, notify=notices.append)
    assert spans(result) == spans(seriate(file))
    assert [entry["file"] for entry in result.report()["skipped"]] == [str(bad)]
    assert [bad.name in notice for notice in notices] == [True]


def test_a_truncated_wav_is_named_and_used_as_far_as_it_goes(file):
    file.write_bytes(file.read_bytes()[: 44 + RATE])
    with pytest.warns(UserWarning, match=r"a\.wav.* shorter than its header"):
        assert spans(seriate(file)) == [(0, 0.5)]


@pytest.mark.parametrize(("kind", "name"), [("stereo", "o.wav"), ("report", "o.json"), ("picture", "o.png")])
def test_an_output_is_replaced_only_when_asked(tmp_path, file, scattered, kind, name):
    (tmp_path / name).write_text("precious")
    with pytest.raises(FileExistsError, match="--force"):
        seriate(file, **{kind: tmp_path / name})
    assert (tmp_path / name).read_text() == "precious"
    assert not scattered
    seriate(file, overwrite=True, **{kind: tmp_path / name})
    assert (tmp_path / name).stat().st_size > 100


def test_replacing_a_bank_leaves_no_stale_samples_and_spares_other_files(tmp_path, file):
    bank = tmp_path / "bank"
    bank.mkdir()
    seriate(file, bank=bank, report=bank / "order.json")
    with pytest.raises(FileExistsError, match="--force"):
        seriate(file, bank=bank)
    seriate(file, bank=bank, whole_files=True, overwrite=True)
    assert sorted(os.listdir(bank)) == ["000.wav", "order.json"]
    save(bank / "kick.wav", tone(60, 0.1))
    with pytest.raises(FileExistsError, match=r"kick\.wav"):
        seriate(file, bank=bank, overwrite=True)


def test_inputs_are_never_replaced(tmp_path, file):
    numbered = file.rename(file.with_name("000.wav"))
    (tmp_path / "link.wav").symlink_to(numbered)
    before = contents(tmp_path)
    for output in ({"stereo": numbered}, {"report": tmp_path / "link.wav"}, {"bank": numbered.parent}):
        with pytest.raises(FileExistsError, match="inputs"):
            seriate(numbered, overwrite=True, **output)
    assert contents(tmp_path) == before


def test_a_failure_while_writing_leaves_the_old_outputs(tmp_path, file):
    seriate(file, bank=tmp_path / "bank", stereo=tmp_path / "s.wav")
    before = contents(tmp_path)
    for failing, output in (("bank", {"bank": tmp_path / "bank"}), ("piece", {"stereo": tmp_path / "s.wav"})):

        def interrupt(stage, _, failing=failing):
            if stage == f"writing the {failing}":
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            seriate(file, whole_files=True, overwrite=True, progress=interrupt, **output)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"activation": float("nan")}, "activation must be a number"),
        ({"shortest": "long"}, "shortest must be a number"),
        ({"window": 1000}, "power of two"),
        ({"wavelets": 500}, "10 octaves"),
        ({"seed": -1}, "seed must"),
        ({"jobs": 0}, "jobs must"),
        ({"activaton": 3}, "Did you mean 'activation'"),
        ({"stereo": "s.wav", "left": [1]}, "channels 0 to 0"),
        ({"left": [0]}, "none is asked for"),
        ({"stereo": "s.mp3"}, ".wav or .flac"),
        ({"stereo": "s.wav", "report": "s.wav"}, "cannot both"),
        ({"stereo": "bank/s.wav", "bank": "bank"}, "one of the bank's samples"),
        ({"report": "in/a.wav/r.json"}, "not a folder"),
    ],
)
def test_bad_options_are_refused_before_the_work(tmp_path, monkeypatch, file, scattered, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises((ValueError, TypeError, OSError), match=message):
        seriate(file, **options)
    assert not scattered


def test_too_many_segments_are_refused(file, monkeypatch):
    monkeypatch.setattr(analysis, "MOST_SEGMENTS", 1)
    with pytest.raises(LimitError, match="more than 1 segments"):
        seriate(file)


def test_interrupted_work_resumes_and_gives_the_same_result(tmp_path, scattered):
    file = save(tmp_path / "long.wav", collage([("hum", 12), ("rumble", 10.2)] * 2, 8000), 8000)

    def interrupt(stage, share):
        if stage == "listening" and share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        seriate(file, jobs=1, progress=interrupt)
    assert 0 < len(scattered) < 5
    resumed = seriate(file, jobs=1)
    assert len(scattered) == len(set(scattered)) == 5
    assert resumed.report() == seriate(file, jobs=2, cache=tmp_path / "fresh").report()


def test_the_cache_notices_a_changed_file_and_its_own_damage(tmp_path, file, scattered):
    first = seriate(file, cache=tmp_path / "cache").report()
    [stored] = (tmp_path / "cache").rglob("*.npy")
    for damage in (b"", stored.read_bytes()[:200], stored.read_bytes()[:-4000] + bytes(4000)):
        stored.write_bytes(damage)
        assert seriate(file, cache=tmp_path / "cache").report() == first
    assert len(scattered) == 4
    save(file, tone(500, 2))
    assert len(seriate(file, cache=tmp_path / "cache").segments) == 1


def test_trimming_drops_the_oldest_features_and_nothing_else(tmp_path, file):
    root = tmp_path / "cache"
    seriate(file, cache=root)
    [old] = root.iterdir()
    os.utime(old, (0, 0))
    seriate(save(tmp_path / "b.wav", tone(500, 2)), cache=root)
    mine = save(root / "features-of-mine" / "x.wav", tone(500, 2))
    cache.trim(root, keep_bytes=100_000)
    assert (old.exists(), mine.exists(), len(list(root.iterdir()))) == (False, True, 2)


def test_memory_does_not_grow_with_length(tmp_path):
    def peak(seconds):
        file = save(tmp_path / f"{seconds}.wav", np.tile(noise(3000, 20000, 1, 4 * RATE), seconds), 4 * RATE)
        tracemalloc.start()
        try:
            seriate(file, jobs=1, wavelets=12, bank=tmp_path / f"bank{seconds}")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert 1.2 * peak(22) > peak(66)


def test_linked_folders_are_searched_once(file, tmp_path):
    save(tmp_path / "beside.wav", tone(440, 0.01))
    library = tmp_path / "library"
    library.mkdir()
    for name, target in {"kit": file.parent, "same": file.parent, "self": library, "up": tmp_path}.items():
        (library / name).symlink_to(target)
    assert find_audio([library]) == [library / "kit" / "a.wav"]


@pytest.mark.parametrize(
    ("outputs", "cause"),
    [
        ({"bank": "b", "report": "b/000.wav"}, "would become one of the bank's samples"),
        ({"bank": "r.json/b", "report": "r.json"}, "both the report and a folder for the bank"),
        ({"bank": "loop/b"}, "links go round in a loop"),
    ],
)
def test_outputs_that_cannot_stand_together_are_refused_before_the_work(file, tmp_path, scattered, outputs, cause):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises((ValueError, OSError), match=cause):
        seriate(file, **{kind: tmp_path / name for kind, name in outputs.items()})
    assert not scattered


def test_options_may_be_numpy_values():
    given = {"seed": np.int64(3), "activation": np.float32(5), "window": np.int32(2048), "left": np.arange(2)}
    assert Settings.of(given) == Settings(seed=3, activation=5, window=2048, left=[0, 1])
