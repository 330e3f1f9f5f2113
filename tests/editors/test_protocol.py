"""What each request does, and which ranges light up when."""

import statistics
import time
from itertools import pairwise

import pytest

from tests.editors.rig import PATIENT, instance
from tests.support.osc import Listener
from tidalpy.outputs.base import now


def lights(version=0):
    return lambda message: message.get("event") == "lights" and message["version"] == version


def words(plan, text, indexes=None):
    lines = text.split("\n")
    ranges = plan["ranges"] if indexes is None else [plan["ranges"][index] for index in indexes]
    return {lines[line - 1][column:end] for line, column, _, end in ranges}


def test_results_errors_completion_and_help(tmp_path):
    text = (
        'def late(x):\n    return 1 / (x < 2)\n\né = "é"; d1(s("bd").fsat(2))\n\nd2(s("bd").rev()\n  .fa\n\nnote("0")'
    )
    with instance() as program:
        editor, other = program.peer(columns="bytes"), program.peer()
        editor.ask("text", buffer=1, file="/sets/a set.py", text=text)
        assert "error" not in editor.ask("run", buffer=1, unit="block", line=2)
        assert editor.first(lambda message: message.get("event") == "taken")["range"] == [1, 0, 2, 22]
        assert editor.ask("run", buffer=1, unit="block", line=3)["refused"] == "there is no code here"

        error = editor.ask("run", buffer=1, unit="region", line=4, column=11, end_line=4, end_column=99)["error"]
        assert (error["kind"], error["buffer"], error["file"]) == ("AttributeError", 1, "/sets/a set.py")
        assert (error["line"], text.split("\n")[3].encode()[error["column"] :][:4]) == (4, b"fsat")
        error = other.ask("eval", code="1\n  2 +", file="b.py", line=10)["error"]
        assert (error["kind"], error["file"], error["line"], error["column"]) == ("SyntaxError", "b.py", 11, 5)

        found = editor.ask("complete", buffer=1, line=7, column=5)
        assert found["prefix"] == "fa"
        assert ("fast", "method") in [(each["text"], each["kind"]) for each in found["candidates"]]
        assert "late" in [each["text"] for each in other.ask("complete", code="d1(lat")["candidates"]]
        assert "Reverse each cycle." in editor.ask("help", buffer=1, line=6, column=12)["text"]
        assert "note(" in editor.ask("help", buffer=1, line=9, column=6)["text"].split("\n")[0]
        assert "Speed up." in other.ask("help", topic="fast")["text"]

        # A pattern that fails later is blamed on the line where its code has since moved.
        editor.ask("text", buffer=1, file="/sets/a set.py", text=f"\n\n{text}", version=1)
        other.ask("eval", code='setcps(4); d3(s("bd").gain(sig(late)))')
        notice = editor.first(lambda message: message.get("slot") == "3")
        assert (notice["error"]["kind"], notice["error"]["line"]) == ("ZeroDivisionError", 4)
        editor.printed(">>> setcps(4)")


def test_interrupt_stops_one_block_and_hush_stops_them_all():
    loop = "print('loop', {})\nwhile True: pass"
    with Listener() as dirt, instance(out=dirt.out) as program:
        editor, other = program.peer(), program.peer()
        editor.ask("eval", code='d1(s("bd*8"))')
        assert editor.ask("interrupt")["stopped"] is False
        stuck, behind = editor.send("eval", code=loop.format(1)), editor.send("eval", code="6 * 7")
        editor.printed("loop 1")
        editor.first(lambda message: "waits for an earlier" in message.get("text", ""))
        assert other.ask("interrupt", own=True)["stopped"] is False
        assert other.ask("status")["busy"]
        assert other.ask("interrupt")["stopped"]
        assert editor.reply(stuck)["error"]["kind"] == "KeyboardInterrupt"
        assert editor.reply(behind)["value"] == "42"
        assert other.ask("status")["playing"] == ["1"]

        editor.send("eval", code=loop.format(2))
        behind = editor.send("eval", code='d2(s("sn"))')
        editor.ask("status")
        editor.printed("loop 2")
        assert "error" not in other.ask("hush")
        assert editor.reply(behind)["error"]["kind"] == "Cancelled"
        assert other.ask("status")["playing"] == []
        assert not dirt.played(s="sn")


def test_trouble_at_start_up_reaches_the_first_editor(tmp_path):
    (tmp_path / "startup.py").write_text("no_such_name")
    with instance("--startup", tmp_path / "startup.py") as program:
        program.peer(events=False).ask("eval", code="1")
        program.peer().printed("startup.py:1:1: NameError")


def test_each_word_is_planned_for_the_moment_of_its_event():
    text = 'setcps(1)\nd1(s("bd [sn cp] ~ <hh rim>"))'
    with Listener() as dirt, instance(*PATIENT, out=dirt.out) as program:
        editor = program.peer()
        editor.ask("text", buffer=1, text=text)
        editor.ask("run", buffer=1, unit="buffer")
        plan = editor.next(lambda message: lights()(message) and len(words(message, text)) == 5)
        frames = [(moment, words(plan, text, lit)) for moment, lit in plan["frames"][1:]]
        to_wall_clock = statistics.median(time.time() - now() for _ in range(100))
        dirt.wait_for(len(dirt.played()) + 1)
        for (moment, lit), (until, after) in pairwise(frames):
            if lit and moment < plan["now"] + 1.1:
                (word,) = lit
                planned = pytest.approx(moment + to_wall_clock, abs=0.01)
                while (played := dirt.played())[-1].time < moment + to_wall_clock - 0.01:
                    dirt.wait_for(len(played) + 1)
                (event,) = [message for message in played if message.time == planned]
                assert (event["s"], after) == (word, set())
                assert 0 < event["delta"] - (until - moment) < 0.041
        assert sum(bool(lit) for _, lit in frames) >= 4


def test_every_notation_lights_and_the_ranges_follow_edits(tmp_path):
    text = """\
setcps(0.01)
pulse = "t"
d1(s("bd:3").struct(pulse).gain("0.9"))
d2(s(steps("sn")))
d3(s(bol("{cp, rim}")))
d4(s('h\\x68'))
d5(note('''
  c4''').s("pluck"))
"""
    expected = {"t", "bd:3", "0.9", "sn", "cp", "rim", "h\\x68", "c4", "pluck"}
    file = tmp_path / "set.py"
    file.write_text(text)
    with instance() as program:
        editor, onlooker = program.peer(), program.peer()
        editor.ask("text", buffer=1, file=str(file), text=text)
        assert "error" not in editor.ask("run", buffer=1, unit="buffer")
        editor.next(lambda message: lights()(message) and words(message, text, message["frames"][0][1]) == expected)

        edited = "# 名\n" + text.replace('s("bd:3")', 's("~ é bd:3*2")').replace('"sn"', '"lt"')
        editor.send("text", buffer=1, file=str(file), text=edited, version=1)
        assert words(editor.next(lights(1)), edited) == expected - {"sn"}

        onlooker.ask("text", buffer=6, file="\ud800\0", text=text)
        onlooker.ask("text", buffer=7, file=str(file), text=text)
        assert words(onlooker.first(lights()), text) == expected

        # These events last a hundred seconds, but their words go out with their slots.
        editor.send("eval", code="d1.silence(); d3.mute()")
        editor.next(lambda message: lights(1)(message) and words(message, edited) == {"h\\x68", "c4", "pluck"})
        editor.send("hush")
        assert editor.next(lambda message: lights(1)(message) and not message["ranges"])["frames"][-1][1] == []

        onlooker.send("eval", code=f"load({str(file)!r}); reset_cycles()")
        onlooker.next(lambda message: lights()(message) and words(message, text) >= {"bd:3", "sn"})
