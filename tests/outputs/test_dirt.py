"""What SuperDirt is sent, read back by python-osc and by liblo."""

import subprocess

import pytest

from tests.live.rig import CPS, assert_on_grid, rig
from tests.support.osc import Listener
from tests.support.programs import need, running, wait_for
from tests.support.servers import free_port
from tidalpy import *
from tidalpy import osc
from tidalpy.live import Session


def test_a_bundle_is_as_tidal_sends_it():
    with rig(pulse=False) as stage:
        stage.live.d3(s("bd:2 ~ ~ sn").note(7).gain(1).cut(1))
        first, second = stage.dirt.wait_for(2)[:2]
        assert stage.dirt.messages()[0].path == "/dirt/handshake"
    expected = ["_id_", "3", "cps", 2.0, "cut", 1, "cycle", 0.0, "delta", 0.125, "gain", 1.0]
    expected += ["n", 2.0, "note", 7.0, "orbit", 2, "s", "bd"]
    assert [(value, type(value)) for value in first.arguments] == [(value, type(value)) for value in expected]
    assert second["cycle"] == 0.75
    assert stage.notices == []


def test_timetags_stay_on_the_grid_at_an_awkward_tempo():
    with rig(pulse=False) as stage:
        stage.live.setcps(CPS * 1.1)
        stage.live.d1(s("bd*77"))
        assert_on_grid(stage.dirt.wait_for(150), CPS * 1.1, 77)


def test_an_event_without_a_sound_is_reported_once():
    with rig() as stage:
        stage.live.d1(note("0 4 7"))
        stage.play_on()
        assert len(stage.said("needs a sound")) == 1
        assert stage.dirt.played(_id_="1") == []


def test_a_listener_that_never_replies_is_reported_and_still_played_to():
    notices = []
    with Listener(handshake=False) as mute, Session(mute.out, on_notice=notices.append) as live:
        live.d1(s("bd*4"))
        wait_for(lambda: notices, "a notice")
        assert "SuperDirt does not answer" in notices[0].text
        assert mute.played()


def test_another_osc_library_reads_the_bundles(tmp_path):
    need("oscdump")
    port, dump = free_port(), tmp_path / "dump"
    with (
        dump.open("w") as log,
        running(["oscdump", "-L", port], stdout=log, stderr=subprocess.DEVNULL),
        Session(f"dirt:127.0.0.1:{port}", on_notice=lambda notice: None) as live,
    ):
        live.d1(s("bd*8"))
        wait_for(lambda: '"s" "bd"' in dump.read_text(), "a bundle")
    assert '/dirt/play sssfsfsfsiss "_id_" "1" "cps" 0.562500' in dump.read_text()


@pytest.mark.parametrize(("nanoseconds", "tag"), [(0, 2_208_988_800 << 32), (2_085_978_496_500_000_000, 1 << 31)])
def test_timetags_count_from_1900_and_wrap_in_2036(nanoseconds, tag):
    assert osc.timetag(nanoseconds) == tag
