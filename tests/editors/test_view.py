"""The lanes that scroll under a playhead."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.editors.rig import instance
from tests.support.programs import TIDALPY, wait_for
from tests.support.terminal import repl, terminal
from tidalpy.console.view_lanes import LaneView


def slot(name, *events, muted=False):
    return {"name": name, "muted": muted, "events": [list(event) for event in events]}


def test_events_scroll_left_and_fill_while_they_sound():
    drums = slot("d1", (1, 1.25, "bd", None), (1.5, 1.75, "sn", None))
    tune = slot("d2", (0.75, 1, "pluck", 2), (1.25, 1.5, "pluck", 0), muted=True)
    view, snapshot = LaneView(2, colour=False), {"cycle": 1, "cps": 0.5, "slots": [drums, tune]}
    assert [line.rstrip() for line in view.lines(snapshot, 47, 10)] == [
        "                      ▼               2",
        "d1         bd ·   ·   ████·   ·   ·   │   ·",
        "           sn ·   ·   ┃   ·   ●━━━·   │   ·",
        "                      ┃",
        "(d2)       d5 ·   ●━━━┃   ·   ·   ·   │   ·",
        "              ·   ·   ┃   ·   ·   ·   │   ·",
        "           c5 ·   ·   ┃   ●━━━·   ·   │   ·",
    ]
    assert [line.rstrip() for line in view.lines(snapshot, 47, 4, elapsed=0.75)] == [
        "                1     ▼         2",
        "d1         bd   ●━━━· ┃ ·   ·   │   ·   ·   ·",
        "           sn   │   · ┃ ●━━━·   │   ·   ·   ·",
        "(d2)       c5 ━━│   ████·   ·   │   ·   ·   ·",
    ]


events = st.lists(
    st.tuples(st.floats(-3, 3), st.floats(-3, 9), st.text(max_size=12), st.none() | st.floats(-1e300, 1e300)),
    max_size=20,
)


@given(st.lists(events, max_size=8), st.integers(30, 200), st.integers(1, 40), st.floats(0.25, 16))
def test_the_picture_fits_the_screen_and_holds_no_control_character(lanes, width, height, cycles):
    slots = [slot(f"{index}\x1b[2J", *lane) for index, lane in enumerate(lanes)]
    lines = LaneView(cycles, colour=False).lines({"cycle": 0.3, "cps": 1, "slots": slots}, width, height)
    assert 0 < len(lines) <= height
    assert all(len(line) < width and line.isprintable() for line in lines)


def test_a_bad_width_in_cycles_is_refused():
    with pytest.raises(ValueError, match=r"from 0\.25 to 16, not 0"):
        LaneView(0)


def test_the_view_in_a_second_terminal_follows_the_program():
    with terminal([*TIDALPY, "view"]) as pane:
        pane.wait_for_text("Waiting: no REPL is running")
        with instance() as program:
            program.peer().ask("eval", code='setcps(1); d1(s("bd sn")); p("lead", note("c4 e4").s("pluck"))')
            for sounding in ("d1 +bd", "sn", "lead +e4", "c4"):
                wait_for(lambda row=sounding: re.search(f"{row} .*█", pane.screen()), pane.screen)
            pane.wait_for_text("240 bpm")
        pane.wait_for_text("Waiting")
        pane.press("q")
        assert pane.wait_for_exit() == 0


def test_the_view_under_the_prompt_comes_and_goes_while_typing_goes_on():
    with repl("--out", "none") as pane:
        pane.run("view()")
        pane.run('d3(s("cp*2"))')
        wait_for(lambda: re.search("d3 +cp .*█.*●", pane.screen()), pane.screen)
        pane.run("view()")
        wait_for(lambda: "┃" not in pane.tmux("capture-pane", "-p"), pane.screen)
