"""The embedded engine, heard through a private PulseAudio server."""

import os
import re
import signal
import subprocess

import numpy as np
import pytest

from tests.sound.listening import Listener, hits
from tests.sound.rendering import save, tone
from tests.support.audio import RATE, between, cents, onsets, pitch, read
from tests.support.programs import wait_for
from tests.support.servers import no_sound_card, pulseaudio
from tests.support.terminal import alive, descendants, piped, repl, tidalpy
from tidalpy import freq, s
from tidalpy.live import Session
from tidalpy.sound import clock_check, devices
from tidalpy.sound.devices import Device
from tidalpy.sound.engine import EngineError


@pytest.fixture
def card(monkeypatch):
    with pulseaudio() as card:
        card.use(monkeypatch)
        yield card


def engine(live):
    return live.outputs["synth"].server.host.worker.process


def test_a_pattern_typed_at_the_prompt_is_heard_and_swapped_in_phase(card):
    def heard():
        return [(time, round(frequency / 100)) for time, frequency in hits(card.audio())]

    with repl("--latency", "0.3") as pane:
        pane.run('setcps(1); d1(freq("300 400 500 600").s("sine").sustain(0.1))')
        wait_for(lambda: len(heard()) >= 5, "the first pattern")
        pane.run('d1(freq("1300 1400 1500 1600").s("sine").sustain(0.1))')
        wait_for(lambda: sum(step > 10 for _, step in heard()) >= 5, "the second pattern")
        pane.run("hush()")
        # Between the greeting and the status line there is only what was typed, and the answers to our marks.
        shown = pane.screen().splitlines()[1:-1]
        assert [line for line in shown if not re.match(r">>>|-\d+ \*|\d*$", line)] == []
        family = descendants(pane.pid)
        os.kill(pane.pid, signal.SIGKILL)
        wait_for(lambda: not any(map(alive, family)), "the engine and the courier to end")
    times, steps = zip(*heard(), strict=True)
    swap = next(i for i, step in enumerate(steps) if step > 10)
    assert list(steps) == [3 + i % 4 + 10 * (i >= swap) for i in range(len(steps))]
    assert np.median(np.abs(np.diff(times) - 0.25)) < 0.01


def test_the_first_hits_of_a_file_sound_with_the_kit_and_with_samples(card, tmp_path):
    save(tmp_path / "banks" / "beep" / "a.flac", tone(1000, 0.1))
    (tmp_path / "set.py").write_text('setcps(1)\nd1(s("beep ~ clave ~"))')
    done = tidalpy("play", tmp_path / "set.py", "--cycles", 1, "--samples", tmp_path / "banks", "--latency", 0.3)
    assert (done.returncode, done.stderr) == (0, "")
    card.wait(0.2)
    (_, sample), (_, clave) = hits(card.audio())
    assert [sample, clave] == pytest.approx([1000, 2450], rel=0.02)


def test_a_dead_engine_comes_back_in_phase_with_its_sounds_and_its_recording(card, tmp_path, monkeypatch):
    monkeypatch.setattr(clock_check, "TOLERANCE_SECONDS", 30)
    save(tmp_path / "beep" / "a.wav", tone(500, 0.1))
    told = []
    with Session(latency=0.3, on_notice=told.append) as live:
        listener = Listener(card, live)
        live.load_samples(tmp_path)
        live.instrument(lambda ugens, freq, ratio=2: ugens.SinOsc.ar(frequency=freq * ratio) * 0.5, "mine")
        live.record(tmp_path / "gig.flac")
        live.setcps(2)
        live.d1(s("beep mine").freq("261.6256 400").sustain(0.1))
        listener.wait_for(500, 800)
        live.instrument(lambda ugens, freq: ugens.SinOsc.ar(frequency=freq * 3) * 0.5, "mine")
        listener.wait_for(1200)
        live.d1(s("beep mine").freq("523.2511 500").sustain(0.1).delay(0.001))
        engine(live).kill()
        wait_for(lambda: len(told) >= 2, "two notices")
        listener.forget()
        listener.wait_for(1000, 1500, 1000, 1500)
        listener.wait_for_phase(1000, period=1, tolerance=0.15)
        assert live.stop_recording() == str(tmp_path / "gig.flac")
    assert [notice.text for notice in told] == [
        "The sound engine stopped. Starting it again.",
        "The sound engine is running.",
    ]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["beep", "gig.flac"]
    recorded = [round(frequency, -2) for _, frequency in hits(read(tmp_path / "gig.flac")[0])]
    assert {1000, 1500} <= set(recorded)


def test_an_engine_that_stalled_is_put_back_in_time(card):
    told = []
    with Session(latency=0.3, on_notice=told.append) as live:
        listener = Listener(card, live)
        live.start()
        process = engine(live)
        process.send_signal(signal.SIGSTOP)
        card.wait(1)
        process.send_signal(signal.SIGCONT)
        wait_for(lambda: len(told) >= 2, "two notices")
        live.setcps(0.5)
        live.d1(freq(700).s("sine").sustain(0.1))
        listener.wait_for_phase(700, period=1, tolerance=0.2)
    assert told[0].text == "The sound engine fell out of time. Starting it again."


def test_a_recording_is_whole_after_the_program_is_killed(card, tmp_path):
    with piped("--latency", "0.3", cwd=tmp_path) as program:
        program.run('record("take.wav"); setcps(2); d1(note("9*2").s("sine").sustain(0.1))')
        wait_for(lambda: len(onsets(card.audio())) >= 4, "four notes")
        family = descendants(program.process.pid)
        program.process.kill()
        wait_for(lambda: not any(map(alive, family)), "the engine to end")
    audio, rate = read(tmp_path / "take.wav")
    times = onsets(audio)
    assert rate == RATE and len(times) >= 4
    assert abs(cents(pitch(between(audio, times[0], times[0] + 0.1)), 440)) < 2
    header = (tmp_path / "take.wav").read_bytes()[:8]
    assert int.from_bytes(header[4:], "little") == (tmp_path / "take.wav").stat().st_size - 8


def test_panic_ends_long_notes_and_a_recording_never_overwrites(card, tmp_path):
    (tmp_path / "old.wav").write_text("precious")
    with Session(latency=0.3) as live:
        with pytest.raises(FileExistsError, match="exists already"):
            live.record(tmp_path / "old.wav")
        live.once(s("sine").sustain(100).delay(0.5).delayfeedback(0.99).delaytime(0.05).room(1).size(1))
        wait_for(lambda: onsets(card.audio()), "the note")
        live.panic()
        wait_for(lambda: np.abs(card.audio()[-RATE // 2 :]).max() < 1e-4, "silence", timeout=15)
    assert (tmp_path / "old.wav").read_text() == "precious"


def test_a_sink_is_chosen_by_part_of_its_name_and_doctor_lists_it(card):
    subprocess.run(["pactl", "load-module", "module-null-sink", "sink_name=Spare", "norewinds=1"], check=True)
    report = tidalpy("doctor", "--dirt", "none", "--scsynth", "none").stdout
    assert "The sound engine boots on 'ALSA : default'" in report
    assert "Audio device 'Spare', with 2 channels" in report
    told = []
    with Session(device="spa", channels=4, on_notice=told.append) as live:
        live.start()
        sinks = subprocess.run(["pactl", "list", "short", "sinks"], capture_output=True, text=True).stdout
        streams = subprocess.run(["pactl", "list", "short", "sink-inputs"], capture_output=True, text=True).stdout
    assert streams.split()[1] == next(line.split()[0] for line in sinks.splitlines() if "Spare" in line)
    assert " 4ch " in streams
    assert [notice.text for notice in told] == ["The audio device 'Spare' has 2 channels, not 4."]


def test_a_wrong_device_name_lists_the_devices():
    known = [Device("ALSA : default", 32), Device("ALSA : sysdefault", 2), Device("ALSA : USB Audio (hw:1,0)", 8)]
    assert devices.choose("Default", known) == known[0]
    assert devices.choose("usb", known) == known[2]
    with pytest.raises(
        EngineError, match=r"Several audio devices match 'def'.*'ALSA : default', 'ALSA : sysdefault'\.$"
    ):
        devices.choose("def", known)
    with pytest.raises(EngineError, match=r"No audio device matches 'hdmi'.*USB Audio"):
        devices.choose("hdmi", known)


def test_with_no_device_one_line_gives_the_ways_out_and_the_repl_goes_on(monkeypatch):
    no_sound_card(monkeypatch)
    done = tidalpy(code='d1(s("bd"))\nd2(s("sn"))\n6 * 7\n')
    (line,) = done.stderr.splitlines()
    assert line.startswith("No audio device") and all(way in line for way in ("--device", "--out dirt", "render"))
    assert (done.returncode, done.stdout) == (0, "42\n")
