from contextlib import ExitStack

import pytest

from tidalpy.console.console import Console
from tidalpy.console.journal.writer import JournalWriter
from tidalpy.console.performance import Performance
from tidalpy.console.screen import Screen
from tidalpy.console.source.block import Block
from tidalpy.live import Session


class Desk:
    """A console on an offline session."""

    def __init__(self, live, journal):
        self.live = live
        self.journal = journal and JournalWriter(journal, 1, {}, live.notify)
        self.console = Console(Performance(live, self.journal), Screen())

    def evaluate(self, code, **place):
        with self.console.screen.installed():
            return self.console.evaluate(Block(code, **place))

    def run(self, *blocks, **place):
        """Evaluate blocks that must work, and return the text of the last value."""
        for code in blocks:
            result = self.evaluate(code, **place)
            assert result.failure is None, result.failure.text()
        return result.value

    def music(self):
        """The tempo, and the first cycles of each audible slot."""
        patterns = self.live.patterns().items()
        return self.live.state().cps, {name: [(e.whole, e.value) for e in p.events(8, 12)] for name, p in patterns}

    def onsets(self, cycles):
        return sorted((o.slot, o.cycle, round(o.time, 9), str(o.controls)) for o in self.live.onsets(cycles))


@pytest.fixture
def new_desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def make(journal=None):
            desk = Desk(stack.enter_context(Session("none", offline=True)), journal and tmp_path / journal)
            if desk.journal:
                stack.callback(desk.journal.close, None)
            return desk

        yield make


@pytest.fixture
def desk(new_desk):
    return new_desk()
