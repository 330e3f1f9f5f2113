"""Following a live input."""

from tests.live.rig import assert_unbroken, rig
from tidalpy import *
from tidalpy.pattern.guard import volatile


def test_an_input_refills_only_the_slots_that_read_it():
    knob, asked = {"level": 0.0}, []

    def reading(span):
        volatile("level")
        return s("bd*16").gain(knob["level"]).query(span)

    def watched(span):
        asked.append(span)
        return s("sn*16").query(span)

    with rig() as stage:
        stage.live.d1(Pattern(reading))
        stage.live.d3(Pattern(watched))
        stage.play_on()
        horizon = max(span.end for span in asked)
        asked.clear()
        for level in (0.25, 0.5, 1.0):
            knob["level"] = level
            stage.live.input_changed("level")
            stage.dirt.wait_for(2, gain=level, timeout=8)
        assert_unbroken(stage.dirt.played(_id_="1"))
        assert all(span.begin >= horizon for span in asked)
