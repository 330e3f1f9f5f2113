"""Perform from each real editor by its keys, and judge by the events that come out and the colours on the screen."""

import hashlib
import os
import signal

import pytest

from tests.editors.editors import ERROR, FLASH, LIGHT, editing
from tests.editors.rig import PATIENT, instance
from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.terminal import alive
from tidalpy.console.editor import addresses

each_editor = pytest.mark.parametrize("name", ["emacs", "vim", "nvim"])
CONTROL_RETURN = "\x1b[27;5;13~"

SET = """\
setcps(2)
d1(s("bd*4"))
d2(s("sn*4"))

def beat(name):
\tpattern = s(name)

\treturn pattern.fast(4)
groove = beat('cp')
   .gain(0.5).speed(2)
d3(groove)

é = "名"; d4(s("rim*4")); d5(s("never"))

d6(s("hh [hh"))

print('in', 'loop')
while True: pass
"""


def write(folder, text, name="a set.tidal.py"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@each_editor
def test_a_performance_in_a_tidalpy_that_the_editor_starts(name, tmp_path):
    with Listener() as dirt, editing(name, write(tmp_path, SET), ("--out", dirt.out), flash=600) as editor:
        pane = editor.pane
        editor.do("start")
        pane.wait_for_text("135 bpm")
        editor.do("line")
        editor.run("line", 2)
        dirt.wait_for(s="bd", _id_="1", cps=2)
        wait_for(lambda: 'd1(s("bd*4"))' in [mark.text.strip() for mark in editor.marks(FLASH)], pane.screen)

        editor.run("block", 7)
        dirt.wait_for(s="cp", gain=0.5, speed=2)
        wait_for(lambda: {5, 6, 8, 9, 10, 11} <= {mark.row for mark in editor.marks(FLASH)}, pane.screen)
        editor.run_region(13, 9, 14)
        dirt.wait_for(s="rim")
        assert not dirt.played(s="sn")
        editor.go(3)
        if editor.is_emacs:
            pane.tmux("send-keys", "-l", CONTROL_RETURN)
        else:
            editor.insert("", "C-e")
        dirt.wait_for(s="sn")

        editor.run("block", 15)
        pane.wait_for_text("""d6(s("hh [hh"))  """)
        wait_for(lambda: "is never closed" in pane.screen().split("\n")[14], pane.screen)
        wait_for(lambda: editor.cursor_row == 15, "the cursor to stay in the set")

        editor.run("block", 17)
        pane.wait_for_text("in loop")
        editor.do("interrupt")
        pane.wait_for_text("Interrupted")
        editor.do("silence 2")
        pane.wait_for_text("[480 bpm 1 3 4]")
        editor.do("block")
        pane.wait_for_text("[480 bpm 1 3 4, running]")
        editor.do("hush")
        pane.wait_for_text("[480 bpm]")
        assert not dirt.played(s="never")

        _, address = addresses.find()
        editor.do("quit")
        wait_for(lambda: not alive(address.pid), "tidalpy to quit")
        editor.run("line", 2)
        dirt.wait_for(s="bd", cps=0.5625)
        _, address = addresses.find()
        editor.do("leave")
        if editor.is_emacs:
            pane.wait_for_text("Active processes")
            pane.enter("yes")
        assert pane.wait_for_exit() == 0
        wait_for(lambda: not alive(address.pid), "tidalpy to leave with the editor")


@each_editor
def test_words_light_up_and_stay_right_through_edits(name, tmp_path):
    text = """\
# tidalpy
setcps(0.002)
名 = "é"; d1(s("bd ~ sn ~"))
d2(s(steps("cp"))); d3(s(bol("rim")))

d4(s(é := "[hh"))
"""
    with (
        Listener() as dirt,
        instance("--loopback", *PATIENT, out=dirt.out) as program,
        editing(name, write(tmp_path, text, "set.py")) as editor,
    ):
        peer, line = program.peer(events=False), '名 = "é"; d1(s("'
        others = [('d2(s(steps("', "cp"), ('d2(s(steps("cp"))); d3(s(bol("', "rim")]
        editor.do("block")
        editor.wait_for_marks(LIGHT, (3, line, "bd"), *((4, *other) for other in others))
        assert {message["s"] for message in dirt.wait_for(3)} == {"bd", "cp", "rim"}

        editor.go(3, len(line))
        editor.insert("bd é ")
        editor.go(2)
        editor.insert("x = 1\r")
        editor.wait_for_marks(LIGHT, (4, f"{line}bd é ", "bd"), *((5, *other) for other in others))
        editor.run("cut line", 5)
        editor.wait_for_marks(LIGHT, (4, f"{line}bd é ", "bd"))
        editor.run("paste line", 2)
        editor.wait_for_marks(LIGHT, *((2, *other) for other in others), (5, f"{line}bd é ", "bd"))

        editor.do("hush")
        editor.wait_for_marks(LIGHT)
        editor.run("line", 7)
        editor.wait_for_marks(ERROR, (7, 'd4(s(é := "', "["))

        peer.ask("eval", code="setcps(1)")
        editor.go(7, len('d4(s(é := "[hh'))
        editor.insert(" sn] cp")
        editor.do("line")
        for before, word in (("[", "hh"), ("[hh ", "sn"), ("[hh sn] ", "cp")):
            editor.wait_for_marks(LIGHT, (7, f'd4(s(é := "{before}', word))
        editor.wait_for_marks(ERROR)
        editor.wait_for_marks(FLASH)

        os.kill(editor.pane.pid, signal.SIGKILL)
        dirt.wait_for(len(dirt.played()) + 2)


@each_editor
def test_large_blocks_arrive_intact_and_the_program_completes_and_explains(name, tmp_path):
    payload = "".join(f"""  {row} é名🥁 "double" 'single' \\ \t<Esc> %s | \n\n""" for row in range(2500))
    text = f'''\
import hashlib

def my_groove(x):
    """Swing it hard."""
my_groove

payload = r"""{payload}"""
d1(s("bd").n(len(payload)))
print(hashlib.md5(payload.encode()).hexdigest())
'''
    assert len(text.encode()) > 100_000
    with Listener() as dirt, instance(out=dirt.out) as program, editing(name, write(tmp_path, text)) as editor:
        editor.do("buffer")
        editor.pane.wait_for_text(hashlib.md5(payload.encode()).hexdigest())
        dirt.wait_for(s="bd", n=len(payload))

        editor.go(2)
        editor.insert("my_gro", *(["C-M-i"] if editor.is_emacs else ["C-x", "C-o"]))
        editor.pane.wait_for_text("import hashlib\nmy_groove\n")
        editor.run("help", 5)
        editor.pane.wait_for_text("my_groove(x)\n\nSwing it hard.")

        editor.do("leave")
        if editor.is_emacs:
            editor.pane.wait_for_text("Save file")
            editor.pane.press("y")
        assert editor.pane.wait_for_exit() == 0
        assert program.peer().ask("status")["playing"] == ["1"]


def test_vim_with_no_locale_still_sends_utf_8(tmp_path):
    text = 'setcps(0.002)\nd1(s("bd").n(len("é名"))); d2(s("sn"))\n'
    with (
        Listener() as dirt,
        instance(*PATIENT, out=dirt.out),
        editing("vim", write(tmp_path, text), locale="C") as editor,
    ):
        editor.do("block")
        dirt.wait_for(s="bd", n=2)
        wait_for(lambda: [mark.text for mark in editor.marks(LIGHT)] == ["bd", "sn"], editor.pane.screen)


@each_editor
def test_a_failed_start_says_why_and_closing_the_terminal_leaves_nothing_running(name, tmp_path):
    with editing(name, write(tmp_path, "hush()"), ("--out", "none", "--startup", "first.py")) as editor:
        editor.do("line")
        editor.pane.wait_for_text("cannot read first.py")
        editor.do("hush")
        editor.pane.wait_for_text("no REPL is running")
        (tmp_path / "first.py").write_text("setbpm(99)")
        editor.do("line")
        editor.pane.wait_for_text("99 bpm")
    assert not addresses.running()
