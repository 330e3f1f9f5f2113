"""Each fault happens while d2 plays a pulse, and is judged by what reaches the socket."""

import ctypes
import os
import signal
import sys
import threading
import time
from contextlib import suppress

import pytest

from tests.live.rig import (
    CPS,
    LATENCY,
    STEPS,
    assert_each_step_once,
    assert_none_twice,
    assert_on_grid,
    assert_unbroken,
    gaps,
    rig,
)
from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.terminal import alive, descendants, piped, repl
from tidalpy import *
from tidalpy.errors import LimitError
from tidalpy.live.guard import PatternFault, guarded

PULSE = f'setcps({CPS}); d2(s("hh*{STEPS}"))'


def from_cycle(first, misdeed):
    """Sixteenths of "cp" that do something wrong from a cycle on."""

    def sound(cycle):
        return {"s": misdeed() if cycle >= first else "cp"}

    return Pattern(lambda span: [event._replace(value=sound(event.whole.begin)) for event in run(STEPS).query(span)])


def divide():
    return 1 / 0


def spin():
    while True:
        pass


def block():
    threading.Event().wait()


def recurse():
    return recurse()


def allocate():
    return [0] * 10**10


def hoard():
    kept = []
    while True:
        kept.append(bytes(1 << 26))


MISDEEDS = {
    divide: (ZeroDivisionError, "division by zero"),
    spin: (LimitError, "no answer within"),
    block: (LimitError, "no answer within"),
    recurse: (RecursionError, "recursion"),
    sys.exit: (RuntimeError, "exit"),
    allocate: (LimitError, "memory"),
    hoard: (LimitError, "memory"),
}


def courier_of(live):
    return live._scheduler.dispatch.courier.pid


def test_the_interpreter_is_held_for_five_seconds_right_after_a_swap():
    with rig() as stage:
        stage.live.d1(s("bd*16"))
        stage.live.d1(s("sn*16"))
        ctypes.PyDLL(None).sleep(5)
        stage.assert_pulse_unbroken()
        assert_unbroken(stage.dirt.played(_id_="1"))
        assert len(stage.dirt.played(s="sn")) > 4 * CPS * STEPS
        assert stage.dirt.played(_id_="1")[-1]["s"] == "sn"
        assert stage.notices == []


def test_an_endless_loop_runs_until_ctrl_c_at_the_terminal():
    with Listener() as dirt, repl("--out", dirt.out, "--latency", str(LATENCY)) as pane:
        pane.run(PULSE)
        dirt.wait_for(4)
        children = descendants(pane.pid)
        pane.enter("exec('print(6 * 7, flush=True)\\nwhile True: pass')")
        pane.wait_for_text("42")
        dirt.wait_for(len(dirt.played()) + 24)
        pane.press("C-c")
        pane.run('d1(s("bd*16"))')
        dirt.wait_for(4, s="bd")
        assert_unbroken(dirt.played(s="hh"))
        assert children
        assert all(map(alive, children))


def test_a_pattern_that_fails_at_once_is_refused_and_the_old_one_plays_on():
    with rig() as stage:
        stage.live.d1(s("bd*16"))
        for misdeed, (kind, words) in MISDEEDS.items():
            if misdeed is not block:
                with pytest.raises(kind, match=words):
                    stage.live.d1(from_cycle(0, misdeed))
        with pytest.raises(LimitError):
            stage.live.d1(s("bd*300").fast(300))
        with pytest.raises(RuntimeError, match="inside a pattern"):
            stage.live.d1(from_cycle(0, stage.live.hush))
        stage.assert_pulse_unbroken()
        assert_unbroken(stage.dirt.played(_id_="1"))
        assert stage.dirt.played(s="cp") == stage.notices == []


@pytest.mark.parametrize("misdeeds", [[divide, recurse, sys.exit, allocate], [spin, block]], ids=["fails", "hangs"])
def test_a_pattern_that_fails_at_cycle_40_gives_way_to_the_last_good_one(misdeeds):
    with rig(pulse=False) as stage:
        live = stage.live
        live.set_cycle(38)
        with live.block():
            live.d2(s("hh*16"))
            for misdeed in misdeeds:
                live.p(misdeed.__name__, s("bd*16"))
                live.p(misdeed.__name__, from_cycle(40, misdeed))
        for misdeed in misdeeds:
            name = misdeed.__name__
            returned = stage.dirt.wait_for(4, _id_=name, s="bd")
            assert returned[0]["cycle"] >= 40
            assert_none_twice(stage.dirt.played(_id_=name))
            assert_on_grid(stage.dirt.played(_id_=name))
            if misdeed in (divide, sys.exit):
                assert_each_step_once(stage.dirt.played(_id_=name))
            [notice] = [notice for notice in stage.notices if notice.slot == name and notice.error]
            assert "cycle 40" in notice.text
            assert MISDEEDS[misdeed][1] in notice.text
            assert notice.place.filename == __file__
        if divide in misdeeds:
            assert "return 1 / 0" in str(stage.said("division")[0])
        stage.assert_pulse_unbroken()


def test_a_runaway_that_swallows_its_first_stop_is_stopped_again():
    stops = []

    def stubborn():
        for _ in range(3):
            try:
                spin()
            except BaseException as stop:
                stops.append(stop)

    with pytest.raises(PatternFault, match="no answer"):
        guarded(stubborn, 0.1)
    wait_for(lambda: len(stops) == 3, "three stops")


def test_a_pattern_that_explodes_later_is_evicted():
    with rig() as stage:
        soon = int(stage.live.position) + 4
        with stage.live.block():
            stage.live.d1(s("bd*16"))
            stage.live.d1(s("cp*4").ply(sig(lambda cycle: 1 if cycle < soon else 5000)).ply(4).ply(4))
        assert "limit" in stage.said("returns to its last good pattern")[0].text
        assert_none_twice(stage.dirt.wait_for(4, s="bd"))
        stage.assert_pulse_unbroken()


def test_a_change_that_takes_longer_than_the_latency_to_work_out_still_lands_whole():
    with rig() as stage:
        naps = []
        with stage.live.block() as block:
            stage.live.d1(from_cycle(0, lambda: time.sleep(naps.pop() if naps else 0) or "cp"))
            naps.append(2 * LATENCY)
        played = stage.dirt.wait_for(4, s="cp")
        assert 0 <= played[0]["cycle"] - block.cycle < 1 / STEPS
        assert_unbroken(played)
        stage.assert_pulse_unbroken()
        assert stage.notices == []


def test_a_pattern_too_slow_to_keep_up_starves_only_itself():
    with rig() as stage:
        stage.live.d1(from_cycle(stage.live.status().cycle + 3, lambda: time.sleep(0.1) or "cp"))
        assert stage.said("cannot keep up")[0].slot == "1"
        stage.live.d3(s("sn*16"))
        assert_unbroken(stage.dirt.wait_for(4, s="sn"))
        stage.live.d1(s("bd*16"))
        stage.dirt.wait_for(4, s="bd")
        stage.assert_pulse_unbroken()


@pytest.mark.parametrize(
    "bad",
    [
        {
            "is nan": {"gain": float("nan")},
            "is inf": {"speed": float("inf")},
            "65,000 bytes": {"s": "x" * 70_000},
            "is a list": {"pan": [1]},
            "does not fit": {"gain": 1e300},
            "NUL": {"s": "b\0d"},
            "too large": {"n": 10**400},
        }
    ],
    ids=[""],
)
def test_a_value_that_cannot_be_sent_drops_only_its_event(bad):
    with rig() as stage:
        for number, controls in enumerate(bad.values()):
            stage.live.p(f"bad{number}", run(16).map(lambda n, bad=controls: {"s": "bd", **(bad if n % 2 else {})}))
        for number, words in enumerate(bad):
            played = stage.dirt.wait_for(10, _id_=f"bad{number}")
            assert_unbroken(played, per_cycle=8)
            [notice] = [notice for notice in stage.notices if notice.slot == f"bad{number}"]
            assert words in notice.text
        stage.assert_pulse_unbroken()


def test_an_unreachable_output_is_reported_and_picked_up_when_it_returns():
    with rig() as stage, Listener() as other:
        stage.live.add_output(other.out, name="other")
        stage.live.d1(s("bd*16").to("other"))
        other.wait_for(2)
        other.stop()
        stage.said(f"SuperDirt does not answer at 127.0.0.1:{other.port}")
        with Listener(other.port, handshake="elsewhere") as returned:
            stage.said("SuperDirt answers")
            assert_on_grid(other.played() + returned.wait_for(4))
            assert len(stage.notices) == 2
        stage.assert_pulse_unbroken()


def test_a_dead_courier_is_restarted_in_phase():
    with rig() as stage:
        stage.play_on()
        first = courier_of(stage.live)
        os.kill(first, signal.SIGKILL)
        stage.said("started again")
        played = stage.play_on(24)
        assert courier_of(stage.live) != first
        assert_none_twice(played)
        assert_on_grid(played)
        stage.live.d2(s("bd*16"))
        stage.dirt.wait_for(2, s="bd")


def test_after_a_suspend_play_resumes_on_the_grid_with_no_burst():
    with Listener() as dirt, piped("--out", dirt.out, "--latency", "0.1") as program:
        program.run(PULSE)
        dirt.wait_for(8)
        processes = [program.process.pid, *descendants(program.process.pid)]
        try:
            for pid in processes:
                os.kill(pid, signal.SIGSTOP)
            time.sleep(1.5)
        finally:
            woken = time.time()
            for pid in processes:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGCONT)
        played = dirt.wait_for(len(dirt.played()) + 16)
        assert_on_grid(played)
        assert_none_twice(played)
        assert max(gaps(played)) > 1
        assert [message for message in played if woken - 1 < message.time < woken] == []


STEPPING_CLOCK = """
import os, time
real = time.time_ns
time.time_ns = lambda: real() + int(os.readlink({step!r})) * 10**9
"""


@pytest.mark.parametrize("hours", [[2, -3]], ids=[""])
def test_timetags_follow_a_step_of_the_wall_clock(hours, tmp_path, monkeypatch):
    # Only the courier's view of the wall clock steps. That is also all that Linux shows of a real suspend.
    step = tmp_path / "step"
    step.symlink_to("0")
    (tmp_path / "sitecustomize.py").write_text(STEPPING_CLOCK.format(step=str(step)))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with rig() as stage:
        for count in hours:
            stage.play_on()
            (tmp_path / "next").symlink_to(str(count * 3600))
            (tmp_path / "next").replace(step)
        played = stage.play_on()
    shifts = [round((message.time - message.arrived) / 3600) for message in played]
    assert list(dict.fromkeys(shifts)) == [0, *hours]
    unshifted = [
        message._replace(time=message.time - 3600 * shift) for message, shift in zip(played, shifts, strict=True)
    ]
    assert_each_step_once(played)
    assert gaps(unshifted) == pytest.approx([1 / CPS / STEPS] * (len(played) - 1), abs=1e-4)
    assert all(message.arrived < message.time for message in unshifted)


@pytest.mark.parametrize("how", ["quit", "kill"])
def test_nothing_is_left_running(how):
    with Listener() as dirt, piped("--out", dirt.out) as program:
        program.run(PULSE)
        dirt.wait_for(2)
        children = descendants(program.process.pid)
        assert children
        program.finish() if how == "quit" else os.kill(program.process.pid, signal.SIGKILL)
        wait_for(lambda: not any(map(alive, children)), "the courier to end")
