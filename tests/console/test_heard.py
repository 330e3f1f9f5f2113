"""Typing into the real REPL, judged by what reaches the sound card or SuperDirt's socket."""

from itertools import pairwise

import numpy as np
import pytest

from tests.support import audio
from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.servers import pulseaudio
from tests.support.terminal import alive, descendants, repl

# Long enough that a busy test machine sends nothing late.
LATENCY = ("--latency", "0.4")


def test_a_swap_is_heard_from_the_sound_card(monkeypatch):
    def notes():
        """The time of each note recorded so far, and whether it is the high one."""
        samples = card.audio()
        times = [time for time in audio.onsets(samples) if time + 0.1 < len(samples) / card.rate]
        return [(time, audio.pitch(audio.between(samples, time + 0.01, time + 0.08)) > 700) for time in times]

    with pulseaudio() as card:
        card.use(monkeypatch)
        with repl(*LATENCY) as pane:
            pane.run('setcps(1); d1(note("a5*4").s("sine").sustain(0.1))')
            wait_for(lambda: len(notes()) >= 4, pane.screen)
            pane.run('d1(note("a6*3").s("sine").sustain(0.1).late(1/8))')
            wait_for(lambda: sum(high for _, high in notes()) >= 5, pane.screen)
            heard, children = notes(), descendants(pane.pid)
            pane.press("C-d")
            assert pane.wait_for_exit() == 0
            assert not any(map(alive, children))
    start = heard[0][0]
    old = [time - start for time, high in heard if not high]
    new = [time - start for time, high in heard if high]
    assert old[-1] < new[0] <= old[-1] + 1 / 4 + 1 / 3
    assert old == pytest.approx(np.arange(len(old)) / 4, abs=0.01)
    first = round((new[0] - 1 / 8) * 3)
    assert new == pytest.approx(1 / 8 + np.arange(first, first + len(new)) / 3, abs=0.01)


def assert_unbroken(messages, per_cycle, cps):
    """Every event from the first cycle on came once, before its time, and on the grid."""
    assert [message["cycle"] * per_cycle for message in messages] == pytest.approx(range(len(messages)), abs=1e-3)
    assert all(message.arrived < message.time for message in messages)
    gaps = [later.time - earlier.time for earlier, later in pairwise(messages)]
    assert gaps == pytest.approx([1 / per_cycle / cps] * len(gaps), abs=1e-5)


def test_a_swap_is_sent_to_superdirt():
    with Listener() as dirt, repl("--out", dirt.out, *LATENCY) as pane:
        pane.run('setcps(2); d1(s("bd*8").gain(0.9))')
        dirt.wait_for(4, s="bd")
        pane.run('d1(s("sn*8]"))')
        dirt.wait_for(len(dirt.played()) + 2, s="bd")
        pane.run('d1(s("sn:2*8"))')
        dirt.wait_for(8, s="sn")
        played = dirt.played()
    old, new = dirt_sounds(played, "bd"), dirt_sounds(played, "sn")
    assert played == old + new
    assert_unbroken(played, 8, 2)
    assert old[0].controls == pytest.approx(
        {"_id_": "1", "cps": 2, "cycle": 0, "delta": 1 / 16, "gain": 0.9, "orbit": 0, "s": "bd"}
    )
    assert {message["n"] for message in new} == {2}


def dirt_sounds(messages, name):
    return [message for message in messages if message["s"] == name]


def test_no_mistake_at_the_prompt_stops_the_music():
    with Listener() as dirt, repl("--out", dirt.out, *LATENCY) as pane:
        pane.run('setcps(2); d1(s("bd*8"))')
        dirt.wait_for(2, s="bd")

        # With the interpreter's lock, as one long call of C would hold it, but for a time that no machine changes.
        pane.run("import ctypes; ctypes.PyDLL(None).sleep(5)")

        pane.enter("print('loop' + 'ing')\nwhile True: pass")
        pane.wait_for_text("looping\n>>> while True: pass\n")
        dirt.wait_for(len(dirt.played()) + 16)
        pane.press("C-c")
        pane.wait_for_text("Interrupted\n    while True: pass\n")

        pane.enter('d2(s("cp").map(lambda value: print("st" + "uck") or [0 for _ in iter(int, 1) if 0]))')
        pane.wait_for_text("stuck")
        pane.wait_for_text("LimitError")
        pane.run('d2(s("cp").map(lambda value: exit()))')
        pane.run('d2(s("cp*1000").fast(100000))')
        pane.type("half a line")
        pane.press("C-c")

        pane.run("import itertools; calls = itertools.count()")
        pane.run('d3(s("hh").map(lambda value: value if next(calls) < 3 else 1 // 0))')
        pane.wait_for_text("ZeroDivisionError")
        pane.settle()
        dirt.wait_for(len(dirt.played(s="bd")) + 16, s="bd")
        assert_unbroken(dirt.played(s="bd"), 8, 2)
        assert dirt.played(s="cp") == []
        assert pane.screen().count("ZeroDivisionError") == 1
        assert "Traceback" not in pane.screen()
