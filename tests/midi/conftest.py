from contextlib import contextmanager
from typing import NamedTuple

import pytest

from tests.support.programs import wait_for
from tests.support.servers import jack
from tidalpy.live import Session


@pytest.fixture(scope="package")
def shared_jack():
    with jack() as server:
        yield server


@pytest.fixture
def alone_on_jack():
    """JACK names a client's socket without its server, so two tests that open "tidalpy" at once would collide."""
    fcntl = pytest.importorskip("fcntl")
    with open(__file__) as shared_file:
        fcntl.flock(shared_file, fcntl.LOCK_EX)
        yield


@pytest.fixture
def server(alone_on_jack, shared_jack, monkeypatch):
    shared_jack.use(monkeypatch)
    return shared_jack


class Stage(NamedTuple):
    live: Session
    notices: list

    def said(self, words):
        return wait_for(lambda: [text for text in self.notices if words in text], lambda: f"{words} in {self.notices}")


@contextmanager
def stage(out="none", **options):
    """A live session at two cycles a second. Its MIDI system is JACK, so that no real device can be reached."""
    notices = []
    with Session(out, on_notice=lambda notice: notices.append(notice.text), midi_api="jack", **options) as live:
        live.setcps(2)
        yield Stage(live, notices)
