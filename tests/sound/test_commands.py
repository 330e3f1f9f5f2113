"""Instruments and samples as a user meets them, in sets and in a session."""

import re

import numpy as np
import pytest

from tests.sound.rendering import save, tone
from tests.support.audio import between, level, pitch, read
from tests.support.manual import blocks
from tests.support.programs import ROOT
from tests.support.terminal import tidalpy
from tidalpy.live import Session
from tidalpy.sound.encoder import CONTROLS
from tidalpy.sound.library import Library

REDEFINED = """
setcps(1)
ratio = control("ratio")

@instrument
def bd(ugens, freq, ratio=1):
    return ugens.SinOsc.ar(frequency=freq * ratio) * 0.5

d1(s("bd*2").freq(300).sustain(0.2))
wait(1)
d1(s("bd*2").freq(300).ratio("2 3").sustain(0.2))
wait(1)

@instrument
def bd(ugens):
    return [ugens.WhiteNoise.ar() * 0.5, ugens.SinOsc.ar(frequency=2000) * 0.5]

wait(1)
hush()
"""


def rendered(folder, code, *flags):
    (folder / "set.py").write_text(code)
    done = tidalpy("render", "set.py", "-o", "set.wav", *flags, cwd=folder)
    assert done.returncode == 0 and all(line.endswith("%") for line in done.stderr.splitlines()), done.stderr
    return read(folder / "set.wav")[0]


def test_an_instrument_takes_its_controls_and_is_replaced_from_that_moment_on(tmp_path):
    audio = rendered(tmp_path, REDEFINED)
    heard = [pitch(between(audio, time, time + 0.2)[:, 1]) for time in np.arange(0, 3, 0.5)]
    assert heard == pytest.approx([300, 300, 600, 900, 2000, 2000], abs=1)
    assert np.array_equal(rendered(tmp_path, REDEFINED), audio), "its noise must be the same each time"


def test_slicing_functions_find_their_slices(tmp_path):
    save(tmp_path / "banks" / "steps" / "a.wav", np.concatenate([tone(400 + 200 * i, 0.1) for i in range(4)]))
    save(tmp_path / "banks" / "steps" / "b.wav", np.concatenate([tone(1400 + 200 * i, 0.1) for i in range(4)]))
    code = """setcps(1)
steps = s("steps")
d1(cat([steps.chop(4).rev(), s("steps steps:1").striate(2), steps.splice(4, "3 0 1 1"), steps.loop_at(1)]))
"""
    audio = rendered(tmp_path, code, "--samples", "banks")
    heard = [pitch(between(audio, time + 0.01, time + 0.09)) for time in np.arange(0, 4, 0.25)]
    wanted = [1000, 800, 600, 400, 400, 1400, 800, 1800, 400, 160, 240, 240, 160, 240, 320, 400]
    assert heard == pytest.approx(wanted, abs=2)
    assert len(audio) == 4 * 48000, "one common period"


@pytest.mark.parametrize(
    ("function", "name", "error", "cause"),
    [
        (lambda ugens: None, "bd", TypeError, "must return a signal"),
        (lambda ugens: ugens.SinOsc.kr(), "bd", ValueError, r"use \.ar"),
        (lambda ugens: ugens.SinOsc.ar(frequency=[1, 2, 3]), "bd", ValueError, "one or two channels, not 3"),
        (lambda ugens, depth: ugens.SinOsc.ar(), "bd", TypeError, "depth of the instrument bd needs a number"),
        (lambda ugens: ugens.SinOsc.ar(), None, ValueError, "name is up to 64 ASCII"),
        (lambda ugens: 1 / 0, "bd", ZeroDivisionError, "division"),
        ("bd", None, TypeError, "takes a function"),
    ],
)
def test_a_faulty_instrument_is_refused_and_the_old_one_stays(function, name, error, cause):
    with Session(offline=True) as live:
        before = live.library.find("bd")
        with pytest.raises(error, match=cause):
            live.instrument(function, name)
        assert live.library.find("bd") is before


def test_record_needs_the_built_in_engine():
    with Session("none") as live:
        with pytest.raises(RuntimeError, match="captures --out synth or --out scsynth"):
            live.record()
        assert live.stop_recording() is None


def test_the_manuals_examples_are_heard_without_a_warning(tmp_path):
    for name in ("break/a.wav", "voice/a.wav", "voice/b.wav"):
        save(tmp_path / "samples" / name, tone(400))
    examples = [block.code for block in blocks("docs/sound.md") if block.language == "python"]
    audio = rendered(tmp_path, "setcps(1)\n" + "".join(f"{code}wait(1)\nhush()\n" for code in examples))
    assert all(level(between(audio, i + 0.1, i + 1)) > -35 for i in range(len(examples)))


def test_the_manual_names_every_sound_and_control():
    words = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "sound.md").read_text(encoding="utf-8")))
    assert {*Library().names(), *CONTROLS} - words == {"nudge"}
