"""Audio files: timing, sameness, stems, limits and failures."""

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from tests.sound.rendering import CENTRE, length, onset, render, save, tone
from tests.support.audio import RATE, band_level, between, level, read
from tidalpy.errors import LimitError
from tidalpy.outputs.audio_file import write_audio
from tidalpy.sound import offline
from tidalpy.sound.encoder import CONTROLS, Encoder
from tidalpy.sound.engine import EngineError
from tidalpy.sound.event import MAX_SECONDS, Event
from tidalpy.sound.library import Library
from tidalpy.sound.stage import MAX_VOICES
from tidalpy.sound.supplies import Inventory
from tidalpy.sound.synthdefs.user import compile_instrument

GROOVE = [
    *(onset(i / 2, s="bd") for i in range(4)),
    *(onset(i / 4, slot="2", s="hh", room=0.4) for i in range(8)),
    *(onset(i / 3, slot="lead/../x", s="pluck", note=i, delay=0.3, orbit=5) for i in range(6)),
]


@pytest.mark.parametrize("rate", [44100, 48000])
def test_every_onset_is_on_its_nearest_sample(tmp_path, rate):
    save(tmp_path / "click" / "a.wav", np.eye(1, 200)[0], rate, "FLOAT")
    library = Library()
    library.add_samples(tmp_path)
    times = [0, 640 / rate, 1279.6 / rate, *(0.1 + i / 7 + i * i / 1e5 for i in range(200))]
    audio = render(tmp_path / "out.wav", [onset(time, s="click") for time in times], library, sample_rate=rate)
    assert list(np.flatnonzero(audio[:, 0])) == [round(time * rate) for time in times]
    assert audio.max() == pytest.approx(CENTRE, abs=1e-6)


def test_two_renders_are_identical_and_flac_holds_the_same(tmp_path):
    wav, _, flac = (render(tmp_path / name, GROOVE, seconds=2) for name in ("a.wav", "b.WAV", "c d.flac"))
    assert (tmp_path / "a.wav").read_bytes() == (tmp_path / "b.WAV").read_bytes()
    assert soundfile.info(tmp_path / "c d.flac").format == "FLAC"
    assert np.abs(flac - wav).max() < 2e-7


def test_two_engines_render_what_one_does(tmp_path, monkeypatch):
    library = Library()
    save(tmp_path / "tone" / "a.wav", tone(330, 1))
    library.add_bank(tmp_path / "tone")
    cutting = [onset(i / 5, s="tone", note=i, cut=1, gain=1.5, pan=i % 2) for i in range(8)]
    one = render(tmp_path / "one.wav", GROOVE + cutting, library)
    monkeypatch.setattr(offline, "SHARED_FROM_SECONDS", 0)
    started = []
    worker = offline.Worker
    monkeypatch.setattr(offline, "Worker", lambda *job: started.append(job) or worker(*job))
    two, again = (render(tmp_path / name, GROOVE + cutting, library) for name in ("two.wav", "again.wav"))
    assert len(started) == 6
    assert np.abs(one).max() > 0.85
    assert two.shape == one.shape
    assert np.abs(two - one).max() < 1e-5
    assert np.array_equal(two, again)


def test_stems_add_up_to_the_mix_and_tails_are_kept(tmp_path):
    fractions = []
    options = {"seconds": 2, "library": Library(), "notify": pytest.fail, "progress": fractions.append}
    paths = write_audio(GROOVE, tmp_path / "set.wav", stems=True, **options)
    assert [path.name for path in paths] == ["set.wav", "set-d1.wav", "set-d2.wav", "set-lead____x.wav"]
    assert sorted(tmp_path.iterdir()) == sorted(paths)
    mix, *stems = (read(path)[0] for path in paths)
    assert all(level(stem) > -50 for stem in stems)
    assert np.abs(sum(stems) - mix).max() < 1e-5
    assert len(mix) > 2.4 * RATE
    assert np.abs(mix[-10:]).max() < 1e-4
    assert fractions == sorted(fractions) and fractions[-1] == 1


def test_silence_has_the_length_asked_for(tmp_path):
    audio = render(tmp_path / "out.wav", [], seconds=1.5)
    assert audio.shape == (1.5 * RATE, 2) and not audio.any()


def test_each_fault_is_reported_once_and_the_rest_plays(tmp_path):
    faulty = [{"s": "bdd"}, {"s": "hh", "leslie": 1}, {"note": 3}, {"s": "hh", "gain": "loud"}]
    faulty += [{"s": "hh", "unit": "x"}, {"s": "hh", "vowel": "y"}]
    told = []
    audio = render(tmp_path / "out.wav", [onset(time, **each) for time in (0, 1) for each in faulty], warnings=told)
    causes = [
        "no sound 'bdd'. Did you mean 'bd'?",
        "control 'leslie'",
        "needs a sound",
        "gain must be",
        "unit",
        "vowel",
    ]
    assert len(told) == len(causes) and all(cause in text for cause, text in zip(causes, told, strict=True))
    assert level(between(audio, 1, 1.1)) > -40


def test_the_oldest_voices_make_room_for_new_ones(tmp_path):
    crowd = [onset(0.1 + i / 1000, s="sine", freq=3000, sustain=2, gain=0.2) for i in range(MAX_VOICES)]
    burst = [onset(2.5, s="hh", cutoff=900, hcutoff=90, shape=0.1) for _ in range(3000)]
    onsets = [onset(0, s="sine", freq=500, sustain=2), *crowd, onset(1, s="sine", freq=900), *burst]
    told = []
    audio = render(tmp_path / "out.wav", onsets, warnings=told)
    assert told == [f"More than {MAX_VOICES} voices sounded at once, so some were cut short."]
    assert band_level(between(audio, 0, 0.2), 450, 550) > -40
    assert band_level(between(audio, 1, 1.5), 450, 550) < -90 < -40 < band_level(between(audio, 1, 1.5), 850, 950)


def test_an_endless_tail_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(offline, "MAX_TAIL_SECONDS", 3)
    told = []
    audio = render(tmp_path / "out.wav", [onset(0, s="sine", sustain=1e9)], seconds=1, warnings=told)
    assert 3 < length(audio) <= 4
    assert "cut off 3 seconds after" in told[0]


def test_a_failed_render_leaves_existing_files_as_they_were(tmp_path, monkeypatch):
    for name in ("set.wav", "set-d1.wav"):
        (tmp_path / name).write_text("precious")
    started = []

    class Doomed(offline.Worker):
        def __init__(self, *job):
            super().__init__(*job)
            started.append(self)
            if len(started) == 3:
                self.process.kill()

    monkeypatch.setattr(offline, "Worker", Doomed)
    with pytest.raises(EngineError, match="stopped: signal 9"):
        render(tmp_path / "set.wav", GROOVE, stems=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"] * 2


@pytest.mark.parametrize(
    ("name", "options", "error", "cause"),
    [
        ("a.mp3", {}, ValueError, r"must end in \.wav or \.flac"),
        ("a.wav", {"channels": 0}, ValueError, "from 1 to 32"),
        ("a.flac", {"channels": 9}, ValueError, "at most 8 channels"),
        ("a.wav", {"sample_rate": 10}, ValueError, "from 8000 to 192000"),
        ("a.wav", {"seconds": 1e9}, LimitError, "12 hours"),
        ("nowhere/a.wav", {}, FileNotFoundError, "no folder"),
    ],
)
def test_impossible_files_are_refused(tmp_path, name, options, error, cause):
    with pytest.raises(error, match=cause):
        render(tmp_path / name, GROOVE, **options)
    assert not list(tmp_path.iterdir())


NUMBERS = st.floats(allow_nan=False, allow_infinity=False) | st.floats(-2, 2) | st.integers()
NUMERIC_CONTROLS = sorted(CONTROLS - {"s", "bank", "unit", "vowel", "cps"})


@given(st.sampled_from(["bd", "dha", "pad"]), st.dictionaries(st.sampled_from(NUMERIC_CONTROLS), NUMBERS, max_size=30))
def test_any_numbers_give_a_voice_of_bounded_length_or_none(sound, controls):
    encoder = Encoder(Library(), Inventory(range(1), bool), 2)
    voice = encoder.encode(Event({"s": sound, **controls}, 0, 0.5, 0.5, 0), pytest.fail)
    assert voice is None or 0 < voice.seconds <= MAX_SECONDS


def test_extreme_values_do_not_silence_later_events(tmp_path):
    wild = [
        onset(i / 50, **{"s": sound, "sustain": 0.05, "room": 0.1, "delay": 0.1, "orbit": 1, name: value})
        for i, name in enumerate(sorted(set(NUMERIC_CONTROLS) - {"sustain", "size", "orbit"}))
        for sound in ("sn", "pluck", "saw")
        for value in (-1e30, 0, 1e30)
    ]
    audio = render(tmp_path / "out.wav", [*wild, onset(12, s="sine", room=0.5, orbit=1)], warnings=[])
    assert np.abs(audio).max() < 0.9
    assert -22 < level(between(audio, 12, 12.5)) < -14
    assert level(between(audio, 12.55, 12.7)) > -45


def test_an_instrument_that_blows_up_does_not_silence_the_others(tmp_path):
    library = Library()
    library.define("broken", compile_instrument("broken", lambda ugens: ugens.DC.ar(source=0) / ugens.DC.ar(source=0)))
    onsets = [onset(0, s="broken", room=1, cutoff=500), onset(0, s="sine", room=0.1)]
    assert level(between(render(tmp_path / "out.wav", onsets, library), 0.1, 0.4)) == pytest.approx(-20, abs=2)
