"""A live session, judged at the socket."""

import random
import subprocess
import sys
import threading
import time
from itertools import groupby, pairwise

import pytest

from tests.live.rig import CPS, STEPS, assert_each_step_once, assert_unbroken, gaps, rig, step_numbers
from tests.support.programs import wait_for
from tidalpy import *
from tidalpy.live import Session
from tidalpy.live.courier_process import CourierProcess
from tidalpy.outputs.base import now


def test_the_first_pattern_starts_at_cycle_0_and_a_swap_lands_where_its_block_says():
    with rig(pulse=False) as stage:
        live = stage.live
        assert not live.status().running
        live.d1 >> s("bd*16")
        stage.dirt.wait_for(4)
        with live.block() as block:
            live.d1(s("sn*16"))
            time.sleep(0.1)
            live.p("hats", s("hh*16"))
        hats, played = stage.dirt.wait_for(4, s="hh"), stage.dirt.played(_id_="1")
        assert played[0]["cycle"] == 0
        assert_unbroken(played)
        assert [message["s"] for message in played] == ["bd" if m["cycle"] < block.cycle else "sn" for m in played]
        assert hats[0].time == stage.dirt.played(s="sn")[0].time
        assert live.status().playing == ("1", "hats")


def test_swaps_and_tempo_changes_survive_a_scheduler_that_is_put_off_mid_change(monkeypatch):
    chance = random.Random(1)
    send, refused = CourierProcess.send, []

    def dawdle(courier, message):
        # Long enough to miss the cut, or to leave a change with only its first moments queued.
        if getattr(message, "cut", None) is not None and chance.random() < 0.3:
            refused.append(time.sleep(0.3))
        send(courier, message)
        if getattr(message, "cut", None) is not None and chance.random() < 0.2:
            time.sleep(0.5)

    with rig() as stage:
        stage.live.d1(s("v0*16"))
        monkeypatch.setattr(CourierProcess, "send", dawdle)
        landings = [(0, CPS)]
        for turn in range(1, 9):
            with stage.live.block() as block:
                stage.live.d1(s(f"v{turn}*16"))
                stage.live.setcps(CPS + turn % 3)
            landings.append((block.position, CPS + turn % 3))
        stage.dirt.wait_for(4, s="v8")
        pulse = stage.play_on()
        assert refused
        assert_each_step_once(stage.dirt.played(_id_="1"))
        assert_each_step_once(pulse)

    def seconds(cycle):
        stretches = pairwise([*landings, (float("inf"), None)])
        return sum((min(end, cycle) - begin) / cps for (begin, cps), (end, _) in stretches if begin < cycle)

    assert [m.time - pulse[0].time for m in pulse] == pytest.approx([seconds(m["cycle"]) for m in pulse], abs=1e-5)


def perform(live, block):
    with block():
        live.setcps(CPS)
        live.d1(s("bd*8").degrade())
        live.d2(s("hh*16").pan(sine))
    with block():
        live.d1.xfade(s("sn*12"), cycles=1)
        live.once(s("cp*3"))
    with block():
        live.tempo("480 600 720")
        live.mute(2)
    with block():
        live.d3(s("rim*5").nudge("0 0.01"), at=0.5, restart=True)
        live.unmute(2)
        live.all_slots(fast(2))
    with block():
        live.set_cycle(7)
        live.undo(1)


def test_a_performance_replays_offline_to_the_same_events():
    positions = []
    with rig(pulse=False) as stage:

        def block():
            if positions:
                stage.live.wait(0.1)
            return Noted(stage.live.block(), positions)

        perform(stage.live, block)
        stage.live.wait(1)
        last = stage.play_on()[-1]
    played = [message for message in stage.dirt.played() if message.time < last.time - 0.05]
    replay, due = Session(stage.dirt.out, offline=True), iter(positions)
    perform(replay, lambda: replay.block(at=next(due)))
    origin = stage.dirt.played(_id_="2")[0].time
    expected = {}
    for onset in replay.onsets(positions[-1] + 100):
        [packet] = replay.output_of(onset).encode(onset, print)
        expected.setdefault(packet.data, []).append(origin + onset.time)
    assert len(played) > 50
    for message in played:
        assert message.time == pytest.approx(expected[message.raw].pop(0), abs=1e-5)
    assert min(time for times in expected.values() for time in times) > played[-1].time - 0.05


class Noted:
    def __init__(self, context, positions):
        self.context, self.positions = context, positions

    def __enter__(self):
        self.block = self.context.__enter__()

    def __exit__(self, *error):
        self.context.__exit__(*error)
        self.positions.append(self.block.position)


def test_blocks_and_waits_land_on_exact_positions_and_play_ends_on_time():
    with rig(pulse=False, cycles=3) as stage:
        live = stage.live
        with live.block():
            live.d1(s("a*4"))
            live.wait(0.75)
            live.d1(s("b*4"))
        with live.block(at=2):
            live.d1(s("c*4"))
            live.wait(5)
            live.d1(s("never"))
        live.wait_until_done()
        assert now() >= live.clock.time_at(3)
        assert "".join(message["s"] for message in stage.dirt.wait_for(12)) == "aaabbbbbcccc"


def test_a_tempo_pattern_places_each_event_exactly():
    with rig(pulse=False) as stage:
        with stage.live.block():
            stage.live.d1(s("bd*4"))
            stage.live.d2(s("hh*2").cps("2 4"))
        played = stage.dirt.wait_for(9, s="bd")[:9]
        assert gaps(played) == pytest.approx([1 / 8, 1 / 8, 1 / 16, 1 / 16] * 2, abs=1e-5)
        assert [(message["cps"], message["delta"]) for message in played[1:3]] == [(2, 1 / 8), (4, 1 / 16)]


def test_mute_and_hush_leave_the_phase_alone():
    with rig() as stage:
        live = stage.live
        live.d1(s("bd*16"))
        with live.block() as muted:
            live.mute(1)
        stage.play_on(4)
        with live.block() as unmuted:
            live.unmute(1)
        stage.play_on(4)
        with live.block() as hushed:
            live.hush()
        live.once(s("~ cp"))
        stage.dirt.wait_for(1, s="cp")
        drum, pulse = step_numbers(stage.dirt.played(s="bd")), step_numbers(stage.dirt.played(s="hh"))
        assert pulse == [step for step in range(1000) if step < hushed.cycle * STEPS]
        assert drum == [s for s in pulse if s >= drum[0] and not muted.cycle <= s / STEPS < unmuted.cycle]


def test_a_redefined_function_is_heard_after_its_block():
    names = {"sound": "old"}
    with rig(pulse=False) as stage:
        stage.live.d1(s(run(16).map(lambda _: names["sound"])))
        with stage.live.block() as block:
            names["sound"] = "new"
        assert step_numbers(stage.dirt.wait_for(2, s="new"))[0] == -(-block.cycle * STEPS // 1)
        assert_unbroken(stage.dirt.played())


def test_threads_can_make_changes_at_the_same_time():
    with rig() as stage:

        def swap(name):
            for turn in range(5):
                stage.live.p(name, s(f"v{turn}*16"))

        threads = [threading.Thread(target=swap, args=(name,)) for name in "abc"]
        for thread in threads:
            thread.start()
        for name in "abc":
            stage.dirt.wait_for(2, _id_=name, s="v4")
            played = stage.dirt.played(_id_=name)
            assert_unbroken(played)
            versions = [version for version, _ in groupby(message["s"] for message in played)]
            assert versions == sorted(versions)


def test_editors_are_told_what_sounds_when():
    with rig(pulse=False) as stage:
        stage.live.d1(s("bd [sn cp]"))
        clock = stage.live.clock
        [onset] = wait_for(lambda: stage.live.heard(clock.time_at(2.6), clock.time_at(2.7)))
        assert [source.text[source.start : source.end] for source in onset.sources] == ["sn"]
        assert clock.origin + onset.time == pytest.approx(clock.time_at(2.5))


def test_a_session_says_when_it_is_not_open():
    live = Session("none")
    with pytest.raises(RuntimeError, match="not open"):
        live.d1(s("bd"))
    with live:
        live.d1(s("bd"))
    with pytest.raises(RuntimeError, match="closed"):
        live.hush()


def test_the_vocabulary_hides_no_builtin_and_no_pattern_function():
    code = (
        "import builtins, tidalpy; from tidalpy.live import Session;"
        "print(set(Session('none').vocabulary()) & {*dir(builtins), *tidalpy.__all__})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
