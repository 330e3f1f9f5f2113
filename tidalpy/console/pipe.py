"""Piped input: runs each statement as soon as it is whole."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, Queue

from tidalpy.console.source.block import MAX_CHARACTERS, Block
from tidalpy.console.source.decoding import StreamDecoder
from tidalpy.console.source.statements import Statement, split

FILE = "<stdin>"

# Seconds to wait for a line that would continue the last statement.
_PAUSE = 0.01
_PAUSE_AFTER_BLANK_LINE = 0.25


class Statements:
    """Gathers text into one block for each statement.

    A statement that ran during a pause, and is then continued, runs again in its longer form.
    """

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._partial_line = ""
        self._first_line = 1
        self._lines_run = 0
        self._last: Statement | None = None

    def add(self, text: str) -> list[Block]:
        """Take more text, and return the statements that nothing further can belong to."""
        *whole, self._partial_line = (self._partial_line + text).split("\n")
        self._lines += whole
        if sum(map(len, self._lines)) + len(self._partial_line) > MAX_CHARACTERS:
            # The evaluator refuses it, and names the limit.
            return self.finish()
        statements = split(self._lines, recover=True)
        blocks = [self._block(statement) for statement in statements[:-1] if statement.end > self._lines_run]
        self._forget(statements[-1].start if statements else len(self._lines))
        self._last = split(self._lines, recover=True)[0] if statements else None
        return blocks

    @property
    def patience(self) -> float | None:
        """How long a pause shows that the last statement is whole, or None if more must come."""
        last = self._last
        if last is None or last.unfinished or last.end <= self._lines_run or self._partial_line.strip():
            return None
        if len(last.parts) == 1:
            return _PAUSE
        return _PAUSE_AFTER_BLANK_LINE if len(self._lines) > last.end else None

    def pause(self) -> list[Block]:
        """Return the last statement, once `patience` has run out."""
        assert self._last is not None
        block, self._lines_run = self._block(self._last), self._last.end
        if len(self._last.parts) > 1 and not _may_grow(self._last):
            self._forget(self._last.end)
            self._last = None
        return [block]

    def finish(self) -> list[Block]:
        """Return whatever is left, whole or not."""
        self._lines.append(self._partial_line)
        blocks = [self._block(left) for left in split(self._lines, recover=True) if left.end > self._lines_run]
        self._forget(len(self._lines))
        self._partial_line, self._last = "", None
        return blocks

    def _block(self, statement: Statement) -> Block:
        code = "\n".join(self._lines[statement.start : statement.end])
        return Block(code, FILE, self._first_line + statement.start)

    def _forget(self, count: int) -> None:
        del self._lines[:count]
        self._first_line += count
        self._lines_run = max(0, self._lines_run - count)


def _may_grow(statement: Statement) -> bool:
    """Whether it is a definition, which is harmless to run again, that may go on after a blank line."""
    header, *body = [part for part in statement.parts if part.word != "@"]
    returned = bool(body) and body[-1].word == "return" and body[-1].indent == body[0].indent
    return header.word in ("def", "class") and not returned


def read_pipe(descriptor: int, run: Callable[[Block], object]) -> None:
    """Call `run` with each statement that comes from a file descriptor, until its end."""
    chunks: Queue[bytes] = Queue(maxsize=16)
    # A thread, since Windows cannot wait on a pipe with a time-out.
    threading.Thread(target=_pump, args=(descriptor, chunks), name="tidalpy-stdin", daemon=True).start()
    decoder, statements, chunk = StreamDecoder(), Statements(), b"start"
    while chunk:
        try:
            chunk = chunks.get(timeout=statements.patience)
        except Empty:
            blocks = statements.pause()
        else:
            blocks = statements.add(decoder.feed(chunk)) + ([] if chunk else statements.finish())
        for block in blocks:
            run(block)


def _pump(descriptor: int, chunks: Queue[bytes]) -> None:
    with suppress(OSError):
        while chunk := os.read(descriptor, 1 << 20):
            chunks.put(chunk)
    chunks.put(b"")
