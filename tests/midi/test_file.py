import sys

import mido
import pytest

from tests.support.midi import hanging, sounding_pitches
from tests.support.servers import free_port
from tests.support.terminal import tidalpy
from tidalpy import *
from tidalpy.live import Session
from tidalpy.outputs.midi.file import TICKS_PER_BEAT, write_midi_file


@pytest.fixture
def live():
    return Session("none", offline=True)


def written(live, path, cycles, notices=None):
    tempo = {"tempo_changes": live.tempo_changes(cycles), "seconds": live.seconds(cycles)}
    notify = pytest.fail if notices is None else notices.append
    write_midi_file(live.onsets(cycles), path / "x.mid", notify=notify, output_of=live.output_of, **tempo)
    return mido.MidiFile(path / "x.mid", charset="utf-8")


def timed(messages, kind):
    time, found = 0, []
    for message in messages:
        time += message.time
        if message.type == kind:
            found.append(time)
    return found


def test_render_writes_a_track_for_each_slot_with_the_tempo(tmp_path):
    (tmp_path / "set.py").write_text(
        'setbpm(100)\nd10(note("[0,3.5]"))\nd2(s("bd*7"))\np("bäss", note("c3").to(midi_out("absent")))\n', "utf-8"
    )
    result = tidalpy("render", tmp_path / "set.py", "-o", tmp_path / "x.MID", "--cycles", 2, "--mpe")
    assert result.returncode == 0, result.stderr
    file = mido.MidiFile(tmp_path / "x.MID", charset="utf-8")
    assert [track.name for track in file.tracks] == ["tidalpy", "d2", "d10", "bäss"]
    assert [message.tempo for message in file.tracks[0] if message.type == "set_tempo"] == [600_000]
    assert file.length == pytest.approx(4.8)
    assert timed(file.tracks[1], "note_on") == [step * TICKS_PER_BEAT * 4 / 7 for step in range(14)]
    assert sounding_pitches(file.tracks[2]) == pytest.approx([60, 63.5] * 2, abs=0.005)
    assert not any(map(hanging, file.tracks))


def test_notes_keep_their_times_through_a_tempo_pattern_and_nudge(live, tmp_path):
    live.tempo(tween(120, 240, 32).fast(2))
    live.d1(note("0*5").nudge("0 0.01"))
    file = written(live, tmp_path, 4)
    assert timed(file, "note_on") == pytest.approx([onset.time for onset in live.onsets(4)], abs=1e-4)
    assert timed(file.tracks[1], "note_on")[::5] == [cycle * TICKS_PER_BEAT * 4 for cycle in range(4)]


def test_each_track_ends_its_own_notes_and_pedal(live, tmp_path):
    live.d1(note("0*4").legato(3).sustainpedal(127))
    live.d2(note("0*3").sustain(1e9))
    live.d3(midicmd("start").note(1))
    file = written(live, tmp_path, 1)
    assert not any(map(hanging, file.tracks))
    assert [message.value for message in file.tracks[1] if message.type == "control_change"][-1] == 0
    assert timed(file.tracks[2], "note_off")[-1] == 65 * TICKS_PER_BEAT * 4


def test_slots_share_the_channels_of_their_mpe_output(live, tmp_path):
    name = live.midi_out("synth", mpe=[4, 5, 6])
    live.d1(note("[0.1,4.2]").to(name))
    live.d2(note("~ 7.3").to(name))
    file = written(live, tmp_path, 1)
    assert [message.channel for message in file if message.type == "note_on"] == [4, 5, 6]
    assert sounding_pitches(file) == pytest.approx([60.1, 64.2, 67.3], abs=0.001)


def test_what_a_file_cannot_hold_is_said_once(live, tmp_path):
    live.setcps(0.01)
    live.d1(note("0 99 98"))
    notices = []
    assert len(timed(written(live, tmp_path, 2, notices), "note_on")) == 2
    assert len(notices) == 2


def test_a_set_written_for_a_stage_renders_without_its_devices(live, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "link", None)
    assert live.midi_ports() == {"output": [], "input": []}
    live.midi_in("knobs"), live.midi_clock(), live.midi_start(4), live.listen(free_port()), live.link()
    live.d1(note("0").velocity(live.ctrl(74, 1)).to("elsewhere"))
    assert [message.velocity for message in written(live, tmp_path, 1) if message.type == "note_on"] == [127]


def test_every_built_in_sound_has_a_note(live, tmp_path):
    names = live.library.names()
    live.d1(s(list(names)))
    assert len(timed(written(live, tmp_path, 1), "note_on")) == len(names)
