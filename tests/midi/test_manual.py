"""The examples of the manual that need a port, run against real ones."""

import subprocess
from contextlib import ExitStack

import pytest

import tidalpy
from tests.midi.conftest import stage
from tests.support.audio import between, cents, onsets, pitch
from tests.support.manual import blocks
from tests.support.midi import controller, instrument, sounding_pitches
from tests.support.osc import Listener
from tests.support.programs import ROOT, need, wait_for
from tests.support.servers import free_port, sclang, scsynth
from tidalpy.live.input.commands import InputCommands
from tidalpy.live.midi_commands import MidiCommands


def examples(page, **ports):
    codes = [block.code for block in blocks(page) if block.run_by == "tests/midi/test_manual.py"]
    for usual, free in ports.items():
        codes = [code.replace(usual.strip("_"), str(free)) for code in codes]
    return codes


def runner(live):
    names = {**vars(tidalpy), **live.vocabulary()}
    return lambda code: exec(code, names)


def test_the_midi_page(server):
    with ExitStack() as stack:
        keys, drums, mpe = (stack.enter_context(instrument(server, name)) for name in ("minilogue", "TR-8", "Surge"))
        turn = stack.enter_context(controller(server, "nanoKONTROL"))
        live, notices = stack.enter_context(stage())
        run = runner(live)
        for code in examples("docs/midi.md"):
            run(code)
        drums.wait_for(channel=9, note=38)
        keys.wait_for("control_change", control=43)
        keys.wait_for(note=71, velocity=63)
        turn("control_change", control=74, value=127)
        keys.wait_for(note=71, velocity=127)
        mpe.wait_for(count=4)
        assert sorted(sounding_pitches(mpe.messages())[:4]) == pytest.approx([60, 63.86, 67.02, 69.69], abs=0.005)

        run(*examples("docs/sync.md"))
        drums.wait_for("songpos", pos=128)
        drums.wait_for("continue")
        for name, command in (vars(MidiCommands) | vars(InputCommands)).items():
            if name.startswith("midi_"):
                run(command.__doc__.partition("Example:")[2].strip())
        assert notices == []


def test_the_osc_page():
    need("oscsend")
    with Listener() as synth, stage() as (live, notices):
        *codes, shell = examples("docs/osc.md", _7770=synth.port, _6010=free_port())
        run = runner(live)
        for code in codes:
            run(code)
        wait_for(lambda: [7, 0.5, "sine"] in [message.arguments for message in synth.messages("/trigger")])
        subprocess.run(shell.split(), check=True)
        wait_for(lambda: [7, 0.75, "sine"] in [message.arguments for message in synth.messages("/trigger")])
        wait_for(lambda: [10, 1, "triangle"] in [message.arguments for message in synth.messages("/trigger")])
        assert notices == []


def test_the_sclang_instrument_plays_the_first_example_in_tune(server):
    port = free_port()
    with scsynth(server) as engine, sclang(ROOT / "synths/trigger.scd", server.env, port, engine.port) as language:
        language.wait_for("Listening for /trigger")
        with stage(latency=0.3) as (live, notices):
            live.setcps(0.6)
            runner(live)(examples("docs/osc.md", _7770=port)[0])
            audio = server.record(3).mean(axis=1)
        assert "WARNING" not in language.output().partition("Listening")[2]
    times = onsets(audio)
    heard = [pitch(between(audio, time + 0.01, time + 0.12)) for time in times if 0.05 < time < 2.8][:4]
    expected = [440 * 2 ** ((key - 69) / 12) for key in (60, 64, 67, 72)]
    assert [cents(*pair) for pair in zip(sorted(heard), expected, strict=True)] == pytest.approx([0] * 4, abs=5)
    assert notices == []
