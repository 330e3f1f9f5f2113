"""MIDI out, judged by what reaches a JACK port."""

import os
import signal
import subprocess
from importlib.util import find_spec

import pytest

from tests.midi.conftest import stage
from tests.support.midi import hanging, instrument, jack_ports, sounding_pitches
from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.servers import jack
from tests.support.terminal import descendants, piped, tidalpy
from tidalpy import *
from tidalpy.outputs.base import OutputError
from tidalpy.outputs.midi.devices import BACKENDS
from tidalpy.outputs.midi.doctor import findings

DRONE = 'note("[0,7]").sustain(600)'


@pytest.fixture
def synth(server):
    with instrument(server, "MiniSynth") as port:
        yield port


@pytest.fixture(params=BACKENDS)
def backend(request, monkeypatch):
    if not find_spec(BACKENDS[request.param]):
        pytest.skip(f"{request.param} is not installed for this Python")
    monkeypatch.setenv("TIDALPY_MIDI_BACKEND", request.param)
    return request.param


def test_each_backend_plays_a_file_to_a_port_named_in_part(backend, synth, tmp_path):
    (tmp_path / "set.py").write_text(
        'setcps(2)\nd1(note("0 4 7 ~").velocity(1).legato(0.5).midichan(2).ccn(74).ccv("10 20"))\nd2(s("~ ~ ~ bd"))'
    )
    result = tidalpy("play", tmp_path / "set.py", "--cycles", 1, "--midi-api", "jack", "--out", "midi:minisyn")
    assert (result.returncode, result.stderr) == (0, "")
    synth.wait_for("note_off", 4)
    assert [message.hex() for message in synth.messages()] == [
        *("B2 4A 0A", "92 3C 7F", "82 3C 40", "B2 4A 0A", "92 40 7F", "82 40 40", "B2 4A 14", "92 43 7F", "82 43 40"),
        *("99 24 32", "89 24 40"),
    ]


def test_an_unplugged_device_is_reported_and_picked_up_again(backend, server):
    with Listener() as dirt, stage(dirt.out) as (live, notices):
        with instrument(server, "usb") as before:
            live.d1(note("0*8").sustain(600).to(live.midi_out("usb")))
            live.d2(s("hh*8"))
            before.wait_for()
        wait_for(lambda: notices, "a notice")
        dirt.wait_for(len(dirt.played()) + 2)
        with instrument(server, "usb") as after:
            after.wait_for("note_on")
            wait_for(lambda: len(notices) == 2, lambda: notices)
    assert "'usb:input' is gone" in notices[0]
    assert "'usb:input' is back" in notices[1]
    # The instrument behind an interface may have kept the note that was down.
    assert after.messages("note_on", "note_off")[0].hex() == "80 3C 40"


def test_a_lost_connection_is_made_again(synth):
    with stage("midi:synth") as (live, _):
        live.d1(note("0*8"))
        synth.wait_for()
        subprocess.run(["jack_disconnect", "tidalpy:output", "MiniSynth:input"], check=True)
        live.d1(note("1*8"))
        synth.wait_for(note=61)


def test_play_goes_on_when_jack_itself_stops(alone_on_jack, monkeypatch):
    with Listener() as dirt, jack() as server:
        server.use(monkeypatch)
        with piped("--midi-api", "jack", "--out", dirt.out, "--out", "midi") as repl:
            # Enough to fill RtMidi's buffer in a second, after which a send would never return.
            repl.run('setcps(2); d1(s("hh*8")); d2(nrpn("1:1*256").to("midi"))')
            dirt.wait_for()
            (jackd,) = (pid for pid in descendants(os.getpid()) if is_server(pid, server.name))
            os.kill(jackd, signal.SIGTERM)
            repl.wait_for_text("MIDI output 'output' is gone")
            dirt.wait_for(len(dirt.played()) + 24)
            assert repl.finish() == 0


def is_server(pid, name):
    with open(f"/proc/{pid}/cmdline") as command:
        return command.read().startswith(f"jackd\0-n\0{name}\0")


def test_a_virtual_port_survives_running_the_set_again(server, synth):
    with stage() as (live, notices):
        live.d1(note("0*8").to(live.midi_out("seq", virtual=True)))
        port = wait_for(lambda: next((port for port in jack_ports(server) if port.endswith(":seq")), None))
        subprocess.run(["jack_connect", port, "MiniSynth:input"], check=True)
        synth.wait_for(note=60)
        live.d1(note("1*8").to(live.midi_out("seq", virtual=True)))
        synth.wait_for(note=61)
    assert notices == []


def test_outputs_of_several_kinds_play_at_once_each_with_its_offset(server, synth):
    with (
        Listener() as dirt,
        instrument(server, "drum") as drums,
        stage([dirt.out, "kit=midi:drum@-100ms"]) as (live, _),
    ):
        live.midi_out("synth", offset=0.25)
        live.midi_out("drum", name="late", offset=0.4)
        live.d1(stack(s("hh*2"), s("bd").to("kit"), s("~ sn").to("late"), s("~ ~ ~ cp").to("kit"), note(5).to("synth")))
        drums.wait_for(note=38)
        synth.wait_for(note=65)
    # The snare comes before the clap in the pattern, but its output is a whole cycle behind.
    assert drums.notes()[:3] == [36, 39, 36]
    assert set(synth.notes()) == {65}
    assert {message["s"] for message in dirt.played()} == {"hh"}


def test_no_note_hangs_on_overlap_swap_mute_solo_hush_or_a_failing_pattern(synth):
    with stage("midi:synth") as session:
        live = session.live
        live.d1(note("0*8").legato(3))
        synth.wait_for(count=4)
        live.d1(note("2*8"))
        synth.wait_for(note=62)
        wait_for(lambda: (0, 60) not in hanging(synth.messages()), "the old pattern's last note")
        for key, stop in enumerate([lambda: live.mute(1), lambda: live.solo(2), live.d1.silence, live.hush], 70):
            with live.block():
                live.unmute_all(), live.unsolo_all()
                live.d1(midinote(key).fast(8).sustain(600).sustainpedal(127))
            synth.wait_for(note=key)
            stop()
            synth.wait_for_silence()
            wait_for(lambda: synth.messages("control_change")[-1].value == 0, "the pedal to lift")
        failing = []
        live.d1(note("20*8").legato(3).map(lambda value: value if not failing else 1 / 0))
        synth.wait_for(note=80)
        failing.append(True)
        live.refill()
        session.said("ZeroDivisionError")
        synth.wait_for_silence()


@pytest.mark.parametrize("ending", ["quit", signal.SIGKILL])
def test_no_note_hangs_however_the_repl_ends(backend, synth, ending):
    with piped("--midi-api", "jack", "--out", "midi:synth", "--midi-clock") as repl:
        repl.run(f"d1({DRONE})")
        synth.wait_for(count=2)
        assert hanging(synth.messages()) == {(0, 60), (0, 67)}
        repl.finish() if ending == "quit" else repl.process.send_signal(ending)
        synth.wait_for_silence()
        assert [message.type for message in synth.messages("start", "stop")] == ["start", "stop"]


def test_no_note_hangs_when_a_script_raises(synth):
    with pytest.raises(ZeroDivisionError), stage("midi:synth") as (live, _):
        live.d1(eval(DRONE))
        synth.wait_for(count=2)
        raise ZeroDivisionError
    synth.wait_for_silence()


def test_a_new_courier_ends_the_notes_of_one_that_was_killed(alone_on_jack, monkeypatch):
    # JACK stands still for ten time-outs after a client is killed.
    with jack(timeout_ms=200) as server, instrument(server, "synth") as synth:
        server.use(monkeypatch)
        others = set(descendants(os.getpid()))
        with stage("midi:synth") as (live, _):
            live.d1(eval(DRONE).slow(1000))
            synth.wait_for(count=2)
            (courier,) = set(descendants(os.getpid())) - others
            os.kill(courier, signal.SIGKILL)
            synth.wait_for_silence()


def test_panic_quiets_every_channel(synth):
    with stage("midi:synth") as (live, _):
        live.d1(eval(DRONE))
        synth.wait_for(count=2)
        live.panic()
        synth.wait_for("control_change", control=120, channel=15)
        synth.wait_for_silence()
        assert {message.channel for message in synth.messages() if message.is_cc(123)} == set(range(16))


def test_a_microtonal_chord_is_in_tune_with_mpe(synth):
    with stage("midi:synth", mpe=True) as (live, notices):
        live.d1(note("[0,3.86,7.02,9.69]"))
        synth.wait_for(count=4)
    assert sorted(sounding_pitches(synth.messages())[:4]) == pytest.approx([60, 63.86, 67.02, 69.69], abs=0.005)
    assert notices == []


def test_values_out_of_range_get_one_notice_and_the_rest_plays(synth):
    with stage("midi:synth") as (live, notices):
        live.d1(note("0 90 91 1").ccn(1).ccv(saw * 100 + 200))
        synth.wait_for(count=4)
    assert synth.notes()[:4] == [60, 61, 60, 61]
    assert {message.value for message in synth.messages("control_change")} == {127}
    assert len(notices) == 2


def test_clock_start_stop_and_song_position(synth):
    with stage("midi:synth", midi_clock=True) as (live, _):
        live.d1(s("bd"))
        synth.wait_for(count=2)
        with live.block():
            live.hush()
            live.midi_stop()
        synth.wait_for("stop")
        live.midi_start(8)
        synth.wait_for("continue")
        live.midi_clock(False)
        synth.wait_for("stop", 2)
    kinds = [message.type for message in synth.messages("start", "clock", "continue")]
    assert kinds[:2] == ["start", "clock"]
    assert kinds[: kinds.index("continue")].count("clock") % 96 == 0
    kinds = [message.type for message in synth.messages("note_on", "clock")]
    first, second = [index for index, kind in enumerate(kinds) if kind == "note_on"][:2]
    assert second - first - 1 == 96
    assert [message.pos for message in synth.messages("songpos")] == [128]


def test_a_wrong_name_lists_the_ports_and_loses_nothing(synth):
    with stage("midi:synth") as (live, _):
        live.d1(note("0*8"))
        with pytest.raises(OutputError, match=r"(?s)'minisinth'.*Did you mean 'MiniSynth'.*  MiniSynth:input"):
            live.midi_out("minisinth", name="midi")
        with pytest.raises(OutputError, match="at most 60"):
            live.midi_out("x" * 61, virtual=True)
        assert live.midi_ports()["output"] == ["MiniSynth:input"]
        synth.wait_for(count=len(synth.notes()) + 4)
    assert (True, "MIDI output on jack: MiniSynth:input", "") in findings("jack")


def test_without_a_midi_system_one_message_says_so_and_the_rest_works(backend, monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"absent{os.getpid()}")
    with Listener() as dirt, piped("--midi-api", "jack", "--out", dirt.out, "--out", "midi") as repl:
        repl.write('d1(s("bd*8"))\nwait(0)\n')
        dirt.wait_for()
        assert repl.finish() == 0
    assert repl.output.count("\n") == 1
    assert "No MIDI system is running" in repl.output
    ok, _, advice = findings("jack")[-1]
    assert not ok
    assert "start JACK" in advice
