"""A stock scsynth on JACK, and the files in synths/ that need SuperCollider."""

import os
import re
import socket

import numpy as np
import pytest

from tests.sound.listening import hits
from tests.sound.rendering import CENTRE, save, tone
from tests.sound.test_samples import RAMP
from tests.support.audio import RATE, band_level, between, cents, level, onsets, pitch
from tests.support.programs import ROOT, wait_for
from tests.support.servers import free_port, jack, sclang, scsynth
from tidalpy import fastcat, osc, s, stack
from tidalpy.live import Session
from tidalpy.outputs.base import now
from tidalpy.sound import clock_check, doctor
from tidalpy.sound.kit import KIT
from tidalpy.sound.library import PITCHED


@pytest.fixture(scope="module")
def server():
    with jack(period=1024) as server:
        yield server


@pytest.fixture(autouse=True)
def forgiving_clock(monkeypatch):
    """JACK's dummy driver loses time on a busy machine."""
    monkeypatch.setattr(clock_check, "TOLERANCE_SECONDS", 30)


def session(port, told, **options):
    return Session(
        f"scsynth:127.0.0.1:{port}", latency=0.3, on_notice=lambda notice: told.append(notice.text), **options
    )


def test_a_stock_server_plays_what_a_render_would(server, tmp_path):
    save(tmp_path / "ramp" / "a.aiff", RAMP, subtype="FLOAT")
    save(tmp_path / "noise" / "a.flac", np.random.default_rng(1).uniform(-0.9, 0.9, RATE // 4))
    cases = [
        s("pluck").note(9.5).sustain(0.25),
        s("noise"),
        s("noise").cutoff(1000),
        s("noise").pan(0.25),
        s("ramp").begin(0.5).end(0.75),
        s("clave"),
    ]
    unheard = s(" ".join([*KIT, *PITCHED])).gain(0).sustain(0.01).room(1).delay(1).orbit("0 1 2 3 4 5 6 7 8 9 10 11")
    unheard = unheard.vowel("a").shape(0.1).hcutoff(9).bandf(99).crush(9).coarse(2).attack(0).tremolorate(1)
    told = []
    with scsynth(server) as program, session(program.port, told, samples=tmp_path) as live:
        assert doctor.external_server(("127.0.0.1", program.port)).ok
        live.setcps(1 / 2.4)
        live.d1(stack(fastcat(*cases), unheard))
        wait_for(lambda: live.clock.position_at(now()) > 0.05, "the first note")
        audio = server.record(3)
        complaints = [
            line for line in program.output().splitlines() if re.search("FAILURE|ERROR|exception|alloc", line)
        ]
        assert complaints == []
    assert told == []
    times = [time for time in onsets(audio, gap=0.1) if time > 0.03][: len(cases)]
    assert np.median(np.abs(np.diff(times) - 0.4)) < 0.02
    heard = [between(audio, time, time + 0.24) for time in times]
    # The recording may begin anywhere in the cycle. The clave is the purest tone, and the last.
    first = 1 + max(range(len(heard)), key=lambda i: band_level(heard[i][:2400], 2400, 2500) - level(heard[i][:2400]))
    note, noise, filtered, panned, sliced, clave = heard[first:] + heard[:first]
    assert abs(cents(pitch(note, high=600), 440 * 2 ** (0.5 / 12))) < 2
    loss = [band_level(noise, f * 0.9, f * 1.1) - band_level(filtered, f * 0.9, f * 1.1) for f in (300, 3000, 6000)]
    assert loss == pytest.approx([-0.4, 18.8, 31.9], abs=1)
    assert level(panned[:, 0]) - level(panned[:, 1]) == pytest.approx(7.66, abs=0.1)
    assert sliced[RATE // 20, 0] / CENTRE == pytest.approx(0.625, abs=0.002)
    fall = level(between(clave, 0.02, 0.04)) - level(between(clave, 0.06, 0.08))
    assert 60 * 0.04 / fall == pytest.approx(KIT["clave"][0].seconds, rel=0.03)


def test_a_server_that_starts_late_restarts_or_is_cleared_gets_its_sounds_again(server, tmp_path):
    save(tmp_path / "beep" / "a.wav", tone(500, 0.1))
    port, told = free_port(), []

    def assert_playing(notices):
        wait_for(lambda: len(told) >= notices, lambda: f"{notices} notices in {told}")
        assert "answers" in told[-1], told
        wait_for(lambda: {500, 800} <= {round(frequency, -2) for _, frequency in hits(server.record(1))}, "both sounds")

    with session(port, told, samples=tmp_path) as live:
        live.instrument(lambda ugens: ugens.SinOsc.ar(frequency=800) * 0.5, "mine")
        live.setcps(2)
        live.d1(s("beep mine").sustain(0.1))
        assert told[0].startswith(f"There is no scsynth at 127.0.0.1:{port} (connection refused). Start it with")
        with scsynth(server, port):
            assert_playing(2)
        # This one may not read our files, like a server on another machine.
        with scsynth(server, port, options=["-P", tmp_path / "elsewhere"]):
            assert_playing(4)
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as stop_key:
                stop_key.sendto(osc.message("/g_freeAll", [0]), ("127.0.0.1", port))
            assert_playing(6)
            assert told[2] == told[4] and "has stopped or was reset" in told[2]
            # Too many signals at once for a server started with no options.
            live.instrument(wide)
            live.d2(s("wide"))
            wait_for(lambda: len(told) == 7, "a complaint")
            assert told[6].startswith("Skipped the instrument 'wide'")


def wide(ugens):
    tones = [ugens.SinOsc.ar(frequency=100 + i) for i in range(80)]
    total = sum(tones)
    return sum(each * total for each in tones)


def test_the_superdirt_start_up_file_compiles_and_says_what_it_lacks():
    with sclang(ROOT / "synths" / "superdirt_startup.scd", os.environ, free_port(), free_port()) as language:
        language.wait_for('SuperDirt is not installed. Run Quarks.install("SuperDirt")')
        assert "ERROR" not in language.output()
