"""Typing into the real REPL, judged by what reaches the sound card or SuperDirt's socket."""

from itertools import groupby, pairwise
from operator import itemgetter

import numpy as np
import pytest

from tests.sound.listening import hits
from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.servers import pulseaudio
from tests.support.terminal import alive, descendants, repl

# Long enough that a busy test machine sends nothing late.
LATENCY = ("--latency", "0.4")


def test_a_swap_is_heard_from_the_sound_card(monkeypatch):
    """A busy machine can make the sound card slip, so each note also says by its pitch where it belongs."""
    old_steps, new_steps = {3: 0, 4: 1 / 4, 5: 2 / 4, 6: 3 / 4}, {13: 1 / 8, 14: 1 / 8 + 1 / 3, 15: 1 / 8 + 2 / 3}

    def heard(steps):
        notes = [(time, round(frequency / 100)) for time, frequency in hits(card.audio())]
        # A slip cuts a note in two.
        return [next(parts) for step, parts in groupby(notes, key=itemgetter(1)) if step in steps]

    with pulseaudio() as card:
        card.use(monkeypatch)
        with repl(*LATENCY) as pane:
            pane.run('setcps(0.75); d1(freq("300 400 500 600").s("sine").sustain(0.12))')
            wait_for(lambda: len(heard(old_steps)) >= 5, pane.screen)
            pane.run('d1(freq("1300 1400 1500").s("sine").sustain(0.12).late(1/8))')
            wait_for(lambda: len(heard(new_steps)) >= 5, pane.screen)
            old, new, children = heard(old_steps), heard(new_steps), descendants(pane.pid)
            pane.press("C-d")
            assert pane.wait_for_exit() == 0
            assert not any(map(alive, children))
    for notes, steps, first in ((old, old_steps, 3), (new, new_steps, new[0][1])):
        times, order = zip(*notes, strict=True)
        assert list(order) == [min(steps) + (first - min(steps) + i) % len(steps) for i in range(len(order))]
        assert np.median(np.diff(times)) == pytest.approx(1 / 0.75 / len(steps), abs=0.02)
    # The swap fell after the last old note and before the next, so the first new one is less than a step further.
    assert old[-1][0] < new[0][0]
    assert (new_steps[new[0][1]] - old_steps[old[-1][1]]) % 1 < 1 / 4 + 1 / 3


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
    old, new = ([message for message in played if message["s"] == name] for name in ("bd", "sn"))
    assert played == old + new
    assert_unbroken(played, 8, 2)
    assert old[0].controls == pytest.approx(
        {"_id_": "1", "cps": 2, "cycle": 0, "delta": 1 / 16, "gain": 0.9, "orbit": 0, "s": "bd"}
    )
    assert {message["n"] for message in new} == {2}


def test_no_mistake_at_the_prompt_stops_the_music():
    with Listener() as dirt, repl("--out", dirt.out, *LATENCY) as pane:
        pane.run('setcps(2); d1(s("bd*8"))')
        dirt.wait_for(2, s="bd")

        # With the interpreter's lock, as one long call of C would hold it, but for a time that no machine changes.
        pane.run("import ctypes; ctypes.PyDLL(None).sleep(5)")

        pane.paste("print('loop' + 'ing')\nwhile True: pass")
        pane.press("Enter")
        pane.wait_for_text("looping")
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
