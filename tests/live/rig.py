"""A live session playing to a socket, and ways to judge what arrives there."""

from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tests.support.osc import Listener
from tests.support.programs import wait_for
from tidalpy import s
from tidalpy.live import Session

# Long enough that a busy test machine makes nothing late by itself.
LATENCY = 0.4
CPS = 2
STEPS = 16


class Rig(NamedTuple):
    live: Session
    dirt: Listener
    notices: list

    def play_on(self, count=8, slot="2"):
        """Wait until more of a slot has arrived."""
        return self.dirt.wait_for(len(self.dirt.played(_id_=slot)) + count, _id_=slot)

    def said(self, words):
        return wait_for(lambda: [notice for notice in self.notices if words in notice.text], lambda: self.notices)

    def assert_pulse_unbroken(self):
        assert_unbroken(self.play_on())


@contextmanager
def rig(pulse=True, **settings):
    """With `pulse`, d2 plays sixteenths throughout."""
    notices = []
    with Listener() as dirt, Session(dirt.out, on_notice=notices.append, **{"latency": LATENCY, **settings}) as live:
        live.setcps(CPS)
        if pulse:
            live.d2(s("hh").fast(STEPS))
        yield Rig(live, dirt, notices)


def step_numbers(messages, per_cycle=STEPS):
    return [round(message["cycle"] * per_cycle) for message in messages]


def assert_each_step_once(messages, per_cycle=STEPS):
    found = step_numbers(messages, per_cycle)
    assert found == list(range(found[0], found[0] + len(found)))


def assert_none_twice(messages):
    assert step_numbers(messages) == sorted(set(step_numbers(messages)))


def assert_on_grid(messages, cps=CPS, per_cycle=STEPS):
    origins = [
        message.time - step / per_cycle / cps
        for message, step in zip(messages, step_numbers(messages, per_cycle), strict=True)
    ]
    assert max(origins) - min(origins) < 1e-5


def assert_unbroken(messages, cps=CPS, per_cycle=STEPS):
    """None lost, doubled, late or out of phase."""
    assert_each_step_once(messages, per_cycle)
    assert_on_grid(messages, cps, per_cycle)
    assert [message for message in messages if message.arrived > message.time] == []


def gaps(messages):
    return [later.time - earlier.time for earlier, later in pairwise(messages)]


def offline(**settings):
    notices = []
    return Session("none", offline=True, on_notice=notices.append, **settings), notices


def score(live, cycles, slot="1", control="s"):
    """An offline slot as "bd@0 sn@1/2"."""
    onsets = [onset for onset in live.onsets(cycles) if onset.slot == slot]
    return " ".join(f"{onset.controls[control]}@{Fraction(onset.cycle)}" for onset in onsets)
