import os
from itertools import pairwise

import pytest

from tests.midi.conftest import stage
from tests.support.osc import Listener
from tests.support.programs import need, wait_for
from tests.support.servers import free_port, logged, loopback_only
from tidalpy import *
from tidalpy.live import Session

osc_shape = Session("none", offline=True).osc_shape


def arrivals(listener, count):
    wait_for(lambda: len(listener.messages()) >= count, f"{count} messages")
    return listener.messages()[:count]


def test_oscdump_reads_typed_values_defaults_and_named_pairs():
    need("oscdump")
    port = free_port()
    with (
        loopback_only() as confined,
        logged(["oscdump", "-L", port], os.environ | confined) as dump,
        stage() as (live, _),
    ):
        synth = osc_shape("/trigger", note=float, velocity=1.0, wave="triangle", voice=(int, 2))
        pairs = osc_shape("/pairs", {"s": str, "x-y": (int, None), "lpf": 10.0, "delta": float}, named=True)
        play = live.stream("127.0.0.1", port, synth)
        play(synth.note("e").wave("saw"))
        dump.wait_for('/trigger ffsi 4.000000 1.000000 "saw" 2')
        play(stack(note(7).velocity(0.5).set(synth.voice(3))))
        dump.wait_for('/trigger ffsi 7.000000 0.500000 "triangle" 3')
        live.stream("localhost", port, pairs)(stack(s("a"), s("b").set(pairs["x-y"](4)).lpf(99)))
        dump.wait_for('/pairs sssfsf "s" "a" "lpf" 10.000000 "delta" 0.500000')
        dump.wait_for('/pairs sssisfsf "s" "b" "x-y" 4 "lpf" 99.000000 "delta" 0.500000')


def test_a_message_without_a_required_value_is_dropped_with_one_notice():
    with Listener() as synth, stage() as (live, notices):
        play = live.stream("127.0.0.1", synth.port, osc_shape("/a", note=float, size=(int, 0)))
        play(fastcat([note(1), velocity(1), note(2).size(1e12), velocity(0)]).fast(2))
        assert [message.arguments for message in arrivals(synth, 4)] == [[1, 0], [2, 2**31 - 1]] * 2
    assert len(notices) == 2
    assert any("/a needs a value for note" in text for text in notices)


def test_nudge_moves_timetags_both_ways_and_no_further_back_than_the_latency():
    with Listener() as synth, stage(latency=0.4) as (live, notices):
        live.stream("127.0.0.1", synth.port, osc_shape("/a", n=int))(n("0 1 2 3").nudge("0 -0.1 0.05 -5"))
        wait_for(lambda: {0, 1, 2, 3} <= {message.arguments[0] for message in synth.messages()})
    first = {message.arguments[0]: message.time for message in reversed(synth.messages())}
    assert [first[step] - first[0] - step / 8 for step in range(4)] == pytest.approx([0, -0.1, 0.05, -0.4], abs=1e-5)
    assert len(notices) == 1


def test_a_tempo_pattern_places_each_message_exactly():
    with Listener() as synth, stage(latency=0.4) as (live, _):
        with live.block():
            live.tempo(tween(480, 960, 8).fast(2))
            live.stream("127.0.0.1", synth.port, osc_shape("/a", n=int, cps=float))(n(run(8)))
        messages = arrivals(synth, 9)
    for step, (message, following) in enumerate(pairwise(messages)):
        cps = tween(480, 960, 8).fast(2).at(step / 8)[0] / 240
        assert message.arguments == [step, pytest.approx(cps)]
        assert following.time - message.time == pytest.approx(1 / 8 / cps, abs=1e-5)


def test_without_timestamps_messages_go_bare_and_a_stream_is_a_slot():
    with Listener() as synth, stage() as (live, _):
        shape = osc_shape("/a", n=int, timestamped=False)
        play = live.stream("127.0.0.1", synth.port, shape)
        output = live.outputs[play.name]
        play(n("1*8"))
        assert arrivals(synth, 1)[0].time is None
        live.stream("127.0.0.1", synth.port, shape)(n("2*8"))
        assert live.outputs[play.name] is output
        assert live.status().playing == (f"a:{synth.port}",)
        wait_for(lambda: synth.messages()[-1].arguments == [2])
        play.undo()
        wait_for(lambda: synth.messages()[-1].arguments == [1])


def test_a_shape_gives_a_function_for_each_parameter():
    shape = osc_shape("/a", note=float, midinote=float, colour=str)
    pitch, key, colour = shape
    assert pitch("e").set(key(60)).colour("red").at(0) == [{"note": 4, "midinote": 60, "colour": "red"}]
    assert colour is shape.colour is shape["colour"]
    with pytest.raises(AttributeError, match="Did you mean 'colour'"):
        shape.color  # noqa: B018


@pytest.mark.parametrize(
    ("path", "parameters", "words"),
    [
        ("trigger", {}, "a path is like"),
        ("/a b", {}, "a path is like"),
        ("/a", {"x": list}, "x is declared as"),
        ("/a", {"x": (int, "loud")}, "x is of type int"),
        ("/a", {"x": float("nan")}, "does not fit"),
        ("/a", {"x": (int, None)}, "only with named=True"),
        ("/a", ["x"], "by name"),
        ("/a", {f"x{number}": int for number in range(257)}, "at most 256"),
    ],
)
def test_a_bad_shape_is_refused(path, parameters, words):
    with pytest.raises((TypeError, ValueError), match=words):
        osc_shape(path, parameters)


def test_a_bad_port_is_refused():
    with pytest.raises(ValueError, match="not a port number"):
        Session("none", offline=True).stream("127.0.0.1", 70000, osc_shape("/a"))
