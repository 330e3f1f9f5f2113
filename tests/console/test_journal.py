"""The journal: restoring after a crash, replaying, and rendering."""

import json
from pathlib import Path

import mido
import pytest

from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.terminal import alive, descendants, piped, tidalpy
from tidalpy.console.folders import startup_file
from tidalpy.console.journal.format import read_journal
from tidalpy.console.journal.writer import JournalWriter, journals
from tidalpy.console.source.decoding import UnreadableError

STOP = "def stop(): raise KeyboardInterrupt"
PERFORMANCE = [
    'import random\nkick = "bd*3"\nd1(s(kick).n(random.randrange(1000)))',
    'd2(s("hh*5?")); setbpm(150)',
    'd2(s("cp")); half = 0.5; oops',
    "d1(s(",
    'd3(s("sn").gain(half), at=2); once(s("rim*2"))',
    STOP,
    'd1(s("never")); stop()',
    'for k in range(1, 9):\n    d4(s("lt").fast(k))\n    stop() if k == 3 else wait(0.5)',
    'd1.xfade(s("oh*2"), cycles=1)',
    'd5(s("cb")); wait(0.25); d5(s("never")); oops',
    'load("part.py"); save("kept.py")',
    "d1.undo(); mute(3)",
]


def perform(desk):
    import random

    random.seed(1)
    Path("part.py").write_text('d6(s("mt ht"))')
    for code in PERFORMANCE:
        desk.evaluate(code)
        desk.live.wait(0.3)
    Path("part.py").unlink()
    Path("kept.py").unlink()
    return Path("a.jsonl")


def test_a_replay_gives_the_same_events(new_desk):
    first, second = new_desk("a.jsonl"), new_desk()
    second.console.performance.replay(read_journal(perform(first), pytest.fail))
    assert second.onsets(12) == first.onsets(12)
    assert {onset[0] for onset in first.onsets(12)} == {"1", "2", "3", "4", "5", "6", "once"}
    assert not Path("kept.py").exists()


def test_a_restore_gives_the_same_state_and_so_does_a_restore_of_that(new_desk):
    first, second, third = new_desk("a.jsonl"), new_desk("b.jsonl"), new_desk()
    journal = perform(first)
    assert second.evaluate('restore("a.jsonl")').output == "Restored a.jsonl: d1 d2 d3 d4 d5 d6 playing.\n"
    journal.unlink()
    third.run('restore("b.jsonl")')
    assert first.music() == second.music() == third.music()
    assert third.run("kick, half") == "('bd*3', 0.5)"
    assert "once" not in {onset[0] for onset in third.onsets(2)}


def test_a_journal_torn_anywhere_restores_what_had_landed(new_desk):
    desk = new_desk("a.jsonl")
    desk.run('d1(s("bd"))')
    before, size = desk.music(), Path("a.jsonl").stat().st_size
    desk.run('d1(s("sn"))')
    whole = Path("a.jsonl").read_bytes()
    for cut in range(size, len(whole) - 1, 9):
        Path("torn.jsonl").write_bytes(whole[:cut] + b"\0" * (cut % 2 * 50))
        (fresh := new_desk()).run('restore("torn.jsonl")')
        assert fresh.music() == before


def test_damage_is_named_and_the_rest_is_kept(new_desk):
    new_desk("a.jsonl").run('d1(s("bd"))', 'd2(s("sn"))')
    lines = Path("a.jsonl").read_text().splitlines()
    lines[2] = lines[2].replace('"0"', '"1/0"')
    Path("b.jsonl").write_text("\r\n".join([*lines, "", '{"block": 3, "ki']), encoding="utf-16")
    said = (fresh := new_desk()).evaluate('restore("b.jsonl")').output
    assert "line 3 is damaged" in said
    assert "line 7 is torn" in said
    assert list(fresh.live.patterns()) == ["2"]


@pytest.mark.parametrize(
    ("text", "cause"), [("", "not a tidalpy journal"), ('{"format": "tidalpy-journal", "version": 2}', "version 2")]
)
def test_what_is_not_a_journal_of_ours_is_refused(tmp_path, text, cause):
    (path := tmp_path / "a.jsonl").write_text(text)
    with pytest.raises(UnreadableError, match=cause):
        read_journal(path, pytest.fail)


def test_a_journal_that_cannot_be_written_says_so_once_and_catches_up(tmp_path):
    (folder := tmp_path / "gone").mkdir()
    warnings = []
    writer = JournalWriter(folder / "a.jsonl", 1, {}, warnings.append)
    folder.rmdir()
    writer.write({"n": 1})
    writer.write({"n": 2})
    folder.mkdir()
    writer.close({"n": 3})
    assert len(warnings) == 1
    assert [json.loads(line).get("n") for line in writer.path.read_text().splitlines()] == [None, 1, 2, 3]
    with pytest.raises(FileExistsError):
        JournalWriter(writer.path, 1, {}, warnings.append)


def test_one_command_restores_after_kill_9(tmp_path):
    startup_file().parent.mkdir()
    startup_file().write_text('def snare(): return s("sn")\n', encoding="utf-16")
    with Listener() as dirt:
        with piped("--out", dirt.out, "--latency", "0.4", cwd=tmp_path) as first:
            first.run('kick = "bd*2"\nd1(s(kick))\nd2(snare())\nsetcps(2)\nimport time\ntime.sleep(0.1)')
            first.write('d1(s("never")); print("looping"); any(iter(int, 1))\n')
            first.wait_for_text("looping")
            assert "no journal of an earlier performance" in tidalpy("restore").stderr
            children = descendants(first.process.pid)
            first.process.kill()
        wait_for(lambda: not any(map(alive, children)), "the children to end")
        startup_file().unlink()
        with journals()[0].open("a") as journal:
            journal.write('{"block": 9, "kind": "ty')
        heard = len(dirt.played(s="sn", cps=2))
        with piped("restore") as second:
            second.run("print(kick)")
            dirt.wait_for(heard + 2, s="sn", cps=2)
            assert second.finish() == 0
        assert {message["s"] for message in dirt.played()} == {"bd", "sn"}
    assert all(part in second.output for part in ("torn", "never ended", "d1 d2 playing", "bd*2"))
    assert tidalpy("restore", "--list").stdout.splitlines()[1].endswith("9 blocks, cut short, or still running")


def test_replay_and_render_give_the_events_of_a_live_performance(tmp_path):
    def events(listener, until):
        played = listener.played()
        found = [(m["cycle"], m["s"], m["cps"], m.time - played[0].time) for m in played if m["cycle"] < until]
        return sorted(found)

    journal = tmp_path / "gig.jsonl"
    with Listener() as live, Listener() as again:
        with piped("--out", live.out, "--latency", "0.4", "--journal", journal) as repl:
            repl.run('setcps(2)\nd1(s("bd*8"))')
            live.wait_for(2, s="bd")
            repl.run('d1(s("sn*7")); d2(s("hh*16?")); setcps(3)')
            live.wait_for(2, s="sn")
            repl.run('d1(s("cp*5"))')
            until = live.wait_for(4, s="cp")[3]["cycle"]
            live.wait_for(12, s="cp")
            assert repl.finish() == 0
        replay = tidalpy("replay", journal, "--out", again.out, "--latency", "1")
        assert replay.returncode == 0
        assert '>>> d1(s("cp*5"))' in replay.stdout
        performed, replayed = events(live, until), events(again, until)
    assert [event[:3] for event in replayed] == [event[:3] for event in performed]
    assert [event[3] for event in replayed] == pytest.approx([event[3] for event in performed], abs=0.002)

    assert tidalpy("render", journal, "-o", tmp_path / "gig.mid").returncode == 0
    seconds, notes = 0, []
    for message in mido.MidiFile(tmp_path / "gig.mid"):
        seconds += message.time
        notes += [seconds] if message.type == "note_on" and message.velocity else []
    assert notes[: len(performed)] == pytest.approx([event[3] for event in performed], abs=0.002)
    assert journals() == []
