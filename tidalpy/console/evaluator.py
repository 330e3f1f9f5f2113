"""The user's namespace, and the running of one statement in it."""

from __future__ import annotations

import builtins
from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

from tidalpy.console.source import literals
from tidalpy.console.source.compiling import Step


class Evaluator:
    """The vocabulary sits among the builtins, so that after `n = 4`, `del n` brings the control back."""

    def __init__(self, vocabulary: Mapping[str, object]) -> None:
        self.given: dict[str, Any] = {**vars(builtins), **vocabulary, "exit": leave, "quit": leave}
        self.given[literals.MAKER] = literals.make
        self.own: dict[str, Any] = {"__name__": "__main__", "__builtins__": self.given}
        self.names = ChainMap(self.own, self.given)
        self.may_interrupt = False
        self.interrupt_due = False

    def interrupt(self) -> None:
        """For a signal handler: raise now if that is safe, or else as the next statement begins."""
        self.interrupt_due = not self.may_interrupt
        if self.may_interrupt:
            raise KeyboardInterrupt

    def run(self, step: Step) -> object:
        """Run a statement and return its value, which is also kept as `_`."""
        with self.interruptible():
            value = eval(step.code, self.own)
        if value is not None:
            self.given["_"] = value
        return value

    @contextmanager
    def interruptible(self, allowed: bool = True) -> Iterator[None]:
        """Let Ctrl-C raise here. Elsewhere it must not, or it could tear the journal or a change of slots."""
        before = self.may_interrupt
        try:
            self.may_interrupt = allowed
            if self.interrupt_due:
                self.interrupt()
            yield
        finally:
            self.may_interrupt = before


def leave(status: object = None) -> NoReturn:
    """Stop the music and quit, as Ctrl-D does."""
    # Python's own exit() closes standard input first, which would end the prompt even from inside a pattern.
    raise SystemExit(status)
