"""Several outputs at once, their offsets, `nudge`, and what a port is told."""

import pytest

from tests.live.echo import EchoPort
from tests.live.rig import LATENCY, assert_each_step_once, assert_unbroken, offline, rig
from tests.support.osc import Listener
from tests.support.programs import ROOT, wait_for
from tidalpy import *
from tidalpy.outputs.base import Output, OutputError, Packet


class Echo(Output):
    name = "echo"

    def __init__(self):
        self.news = []
        self.suffix = ""

    def open(self, host):
        self.host = host

    def port(self):
        return EchoPort()

    def encode(self, onset, warn):
        return [Packet(onset.controls["s"] + self.suffix)]

    def hear(self, news):
        self.news.append(news)

    def heard(self, word):
        return wait_for(lambda: [news for news in self.news if news[0] == word], word)


@pytest.fixture
def echo(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    return Echo()


def test_each_output_gets_its_own_patterns_at_its_own_offset():
    with rig(pulse=False) as stage, Listener() as early, Listener() as late:
        live = stage.live
        live.add_output(f"early={early.out}@-500ms")
        live.add_output(late.out, name="late", offset=0.25)
        with live.block():
            live.d1(stack(s("bd*16"), s("sn*16").to("early")))
            live.slot("hats", output="late")(s("hh*16"))
        played = [listener.wait_for(8) for listener in (stage.dirt, early, late)]
    assert [{message["s"] for message in each} for each in played] == [{"bd"}, {"sn"}, {"hh"}]
    assert [each[0].time - played[0][0].time for each in played] == pytest.approx([0, -0.5, 0.25], abs=1e-5)
    for each in played:
        assert_unbroken(each)
    assert played[0][0].controls.keys() == played[1][0].controls.keys()


def test_outputs_come_and_go_while_patterns_play():
    with rig() as stage, Listener() as other:
        live = stage.live
        live.d1(s("bd*16").to("othr"))
        live.add_output(other.out, name="other")
        stage.said("no output named 'othr'")
        live.add_output(other.out, name="other", default=True)
        other.wait_for(4, s="hh")
        count = len(stage.dirt.played())
        live.remove_output("other")
        stage.dirt.wait_for(count + 4)
        assert list(live.outputs) == ["dirt"]
        played = sorted(stage.dirt.played() + other.played(), key=lambda message: message.time)
        assert_each_step_once(played)
        with pytest.raises(OutputError, match="only output"):
            live.remove_output("dirt")


def test_nudge_may_be_negative_up_to_the_latency():
    with rig(pulse=False) as stage:
        stage.live.d1(stack(s("on"), s("early").nudge(-0.1), s("late").nudge(0.6), s("past").nudge(-5)))
        times = [stage.dirt.wait_for(1, s=sound, cycle=1)[0].time for sound in ("on", "early", "late", "past")]
        assert [time - times[0] for time in times] == pytest.approx([0, -0.1, 0.6, -LATENCY], abs=1e-5)
        assert len(stage.said("nudge is held within")) == 1


def test_nudge_all_adds_to_each_nudge():
    live, _ = offline()
    live.nudge_all(-0.02)
    live.d1(s("a").nudge(0.05))
    assert live.onsets(1)[0].time == pytest.approx(0.03)


def test_a_port_without_timetags_is_served_on_the_dot_and_told_of_silence(echo):
    with rig() as stage:
        live = stage.live
        live.add_output(echo)
        live.d1(s("a*8 boom").to("echo"))
        stage.said("blown fuse")
        assert all(slot == "1" and sent >= due for _, slot, due, sent in echo.heard("a"))
        echo.suffix = "!"
        echo.host.refill()
        echo.heard("a!")
        echo.host.reopen()
        echo.heard("close")
        live.d1(s("b*8").to("echo"))
        echo.heard("b!")
        assert ("release", "1") not in echo.news
        live.mute(1)
        assert echo.heard("release") == [("release", "1")]
        stage.assert_pulse_unbroken()
        live.panic()
        echo.heard("panic")
    assert echo.news[-1] == ("close",)


def test_a_feed_is_left_alone():
    with rig() as stage:
        live = stage.live
        live.feed("clock", s("tick*16"))
        live.solo(2)
        live.all_slots(fast(2))
        live.hush()
        stage.play_on(16, "clock")
        assert_unbroken(stage.dirt.played(_id_="clock"))
        assert live.status().playing == ()
