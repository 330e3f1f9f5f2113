import socket
from contextlib import contextmanager, suppress

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pythonosc.osc_message_builder import build_msg

from tests.midi.conftest import stage
from tests.support.midi import controller
from tests.support.osc import Listener
from tests.support.programs import wait_for
from tests.support.servers import free_port
from tidalpy import *
from tidalpy.live import Session
from tidalpy.live.input.commands import MAX_NAMES
from tidalpy.live.input.controllers import values_of
from tidalpy.live.input.packets import MalformedError, read_packet
from tidalpy.live.input.remote import MAX_NOTICES
from tidalpy.osc import bundle, message


@contextmanager
def listening(**options):
    port = free_port()
    with (
        Listener() as dirt,
        stage(dirt.out, listen=str(port), **options) as session,
        socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender,
    ):
        sender.connect(("127.0.0.1", port))
        yield (
            session,
            dirt,
            lambda what, *values: sender.send(what if isinstance(what, bytes) else message(what, values)),
        )


def test_a_value_replaces_the_events_that_were_queued():
    with listening() as ((live, notices), dirt, send):
        live.d1(s("hh*16").pan(live.ctrl("x", 0.25)).s(live.ctrl(7, "hh")))
        dirt.wait_for(2, pan=0.25)
        queued_until = max(onset.time for onset in live.heard(0, 1e12))
        send(bundle(1, [message("/ctrl", ["x", 0.75]), message("/ctrl", [7, "bd"])]))
        changed = dirt.wait_for(pan=0.75, s="bd")[0]
        assert changed["cycle"] / 2 < queued_until
        send("/ctrl", "x", "text")
        wait_for(lambda: dirt.played()[-1]["pan"] == 0.25, "the default")
    steps = [round(message["cycle"] * 16) for message in dirt.played()]
    assert steps == list(range(len(steps)))
    assert notices == []


def test_playback_messages():
    with listening() as ((live, notices), dirt, send):
        live.d1(s("bd*8")), live.d2(s("hh*8")), live.p("bass", s("bass"))
        for packet, field, expected in [
            (("/mute", 1), "muted", {"1"}),
            (("/mute", "bass"), "muted", {"1", "bass"}),
            (("/unmute", 1.0), "muted", {"bass"}),
            (("/muteAll",), "muted", {"1", "2", "bass"}),
            (("/unmuteAll", 1.0), "muted", set()),
            (("/solo", "2"), "soloed", {"2"}),
            (("/unsolo", 2), "soloed", set()),
            (("/solo", 1), "soloed", {"1"}),
            (("/unsoloAll",), "soloed", set()),
            (("/silence", 2), "playing", {"1", "bass"}),
        ]:
            send(*packet)
            wait_for(lambda field=field, expected=expected: set(getattr(live.status(), field)) == expected, packet)
        send("/hush", 0.0)
        send("/setcps", 1.5)
        dirt.wait_for(cps=1.5)
        send("/setbpm", 600)
        dirt.wait_for(cps=2.5)
        send("/setCycle", 1000.0)
        wait_for(lambda: dirt.played()[-1]["cycle"] >= 1000)
        send("/resetCycles")
        wait_for(lambda: dirt.played()[-1]["cycle"] < 1000)
        send(build_msg("/nudgeAll", 0.125).dgram)
        wait_for(lambda: live.state().nudge == 0.125)
        send("/hush")
        wait_for(lambda: not live.status().playing)
    assert notices == []


def test_rubbish_is_shrugged_off_and_text_is_never_run(tmp_path):
    code = f"open('{tmp_path}/ran', 'w')"
    with listening() as (session, dirt, send):
        live, notices = session
        live.d1(s("hh*8").pan(live.ctrl("x")))
        for packet in [
            *(b"", b"\xff" * 64, b"/ctrl\0\0\0,sf\0x\0\0\0", b"#bundle\0" + bytes(8) + (-4).to_bytes(4, signed=True)),
            *(
                message("/setcps", [code]),
                message("/setcps", [-1.0]),
                message("/mute", [code]),
                message("/eval", [code]),
            ),
            *(message("/ctrl", ["x", float("nan")]), message("/ctrl", ["x"]), message("/ctrl", ["y", code])),
            *(message(f"/\x1b[2J{number}") for number in range(50)),
        ]:
            send(packet)
        send("/ctrl", "x", 0.5)
        dirt.wait_for(pan=0.5, cps=2)
    assert len(notices) == MAX_NOTICES
    assert all(text.isprintable() for text in notices)
    assert not (tmp_path / "ran").exists()


def test_listening_is_on_loopback_and_only_when_asked():
    def bound(port):
        with open("/proc/net/udp") as table:
            return [line.split()[1] for line in table if line.split()[1].endswith(f":{port:04X}")]

    port = free_port()
    with stage() as (live, _), Listener() as taken:
        assert live._remote is None
        live.listen(port)
        live.listen(port)
        with pytest.raises(OSError, match=f"Cannot listen on 127.0.0.1:{taken.port}"):
            live.listen(taken.port)
        with suppress(FileNotFoundError):
            assert bound(port) == [f"0100007F:{port:04X}"]
        live.listen(False)
        Listener(port).stop()


def test_a_controller_is_heard_and_picked_up_again(server):
    with Listener() as dirt, stage(dirt.out) as session:
        live = session.live
        live.d1(s("hh*16").pan(live.ctrl(74, 0.5)).n(live.ctrl(74, channel=3)))
        with controller(server, "knobs") as turn:
            live.midi_in("KNOB")
            wait_for(lambda: turn("control_change", control=74, value=127) or dirt.played(pan=1, n=0))
        session.said("is gone")
        with controller(server, "knobs") as turn:
            session.said("is back")
            wait_for(lambda: turn("control_change", channel=3, control=74, value=0) or dirt.played(pan=0))
            turn("control_change", channel=3, control=74, value=127)
            dirt.wait_for(pan=1, n=1)
        assert live.ctrl_values() == {"74": 1}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("pitchwheel pitch=8191", {"bend": 1}),
        ("pitchwheel pitch=-8192", {"bend": -1}),
        ("note_on note=62 velocity=127", {"note": 2, "velocity": 1, "key62": 1}),
        ("note_on note=62 velocity=0", {"key62": 0}),
        ("aftertouch value=127", {"pressure": 1}),
        ("program_change program=9", {"program": 9}),
        ("songpos pos=3", {}),
    ],
)
def test_what_a_controller_sends(text, values):
    assert values_of(bytes(mido.Message.from_str(text).bytes())) == values


def test_names_are_limited():
    live = Session("none", offline=True)
    for number in range(MAX_NAMES):
        live.set_ctrl(number, 1)
    live.set_ctrl(0, 2)
    with pytest.raises(ValueError, match="limit of 10,000"):
        live.set_ctrl("one more", 1)
    assert live.ctrl(0).at(0) == [2]
    assert live.ctrl(0).period is None


values = st.lists(st.integers(-(2**31), 2**31 - 1) | st.floats(width=32, allow_nan=False) | st.text("aé0 "), max_size=5)


@given(values, st.integers(0, 3))
def test_packets_read_back(arguments, depth):
    packet = message("/ctrl", arguments)
    for _ in range(depth):
        packet = bundle(1, [packet])
    assert read_packet(packet) == [("/ctrl", arguments)]


@given(values, st.integers(0, 60), st.binary(max_size=8))
def test_a_damaged_packet_is_read_or_refused(arguments, place, damage):
    packet = bundle(1, [message("/ctrl", arguments)] * 2)
    for damaged in (packet[:place] + damage, packet[:place] + damage + packet[place + len(damage) :]):
        with suppress(MalformedError):
            assert all(path.startswith("/") for path, _ in read_packet(damaged))
