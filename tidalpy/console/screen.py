"""The one way to the terminal, for results, notices and the user's own prints, from any thread."""

from __future__ import annotations

import os
import re
import shutil
import sys
import textwrap
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

MAX_CAPTURED = 1_000_000


class Capture:
    """What one block printed, up to a limit."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._room = MAX_CAPTURED

    def add(self, text: str) -> None:
        if self._room > 0:
            self._parts.append(text[: self._room])
            self._room -= len(text)
            if self._room <= 0:
                self._parts.append(f"\n(output past {MAX_CAPTURED:,} characters is left out)\n")

    @property
    def text(self) -> str:
        return "".join(self._parts)


class Screen:
    """Writes to standard output and error. While a prompt is showing, it sets `above_prompt` to take the text."""

    def __init__(self) -> None:
        self.stdout: TextIO = sys.stdout
        self.stderr: TextIO = sys.stderr
        self.above_prompt: Callable[[str], bool] | None = None
        self.listeners: list[Callable[[str], None]] = []
        self._capturing = threading.local()
        self._mid_line = False

    def write(self, text: str, stream: TextIO) -> None:
        if capture := getattr(self._capturing, "capture", None):
            capture.add(text)
        for listener in tuple(self.listeners):
            listener(text)
        if text:
            self._mid_line = not text.endswith("\n")
        if not (self.above_prompt and stream.isatty() and self.above_prompt(text)):
            self.write_directly(text, stream)

    def write_directly(self, text: str, stream: TextIO) -> None:
        # A closed terminal or pipe is no reason to stop the music.
        with suppress(OSError):
            encoding = stream.encoding or "utf-8"
            stream.write(text.encode(encoding, "replace").decode(encoding))
            stream.flush()

    def say(self, text: str) -> None:
        self.write(f"{text}\n", self.stdout)

    def warn(self, text: str) -> None:
        self.write(f"{fitted(text, self.stderr)}\n", self.stderr)

    def explain(self, text: str) -> None:
        self.say(fitted(text, self.stdout))

    def finish_line(self, *, interrupted: bool = False) -> None:
        """Keep what comes next from running into a print that had no line end, or the terminal's own ^C."""
        if (self._mid_line or interrupted) and self.stdout.isatty():
            self.say("")

    @contextmanager
    def installed(self) -> Iterator[None]:
        """Send all prints through here."""
        with (
            redirect_stdout(cast(TextIO, _Stream(self, self.stdout))),
            redirect_stderr(cast(TextIO, _Stream(self, self.stderr))),
        ):
            yield

    @contextmanager
    def capturing(self) -> Iterator[Capture]:
        """Keep a copy of what this thread writes."""
        outer, capture = getattr(self._capturing, "capture", None), Capture()
        self._capturing.capture = capture
        try:
            yield capture
        finally:
            self._capturing.capture = outer


def complain(text: str) -> None:
    """Tell the user something, where there is no console yet."""
    # It takes the place of any progress bar.
    print(f"\r\x1b[K{text}" if sys.stderr.isatty() else text, file=sys.stderr)


def fitted(text: str, stream: TextIO) -> str:
    """Break prose between words at a terminal's edge. Indented lines are code, and stay whole."""
    if not stream.isatty():
        return text
    wrapper = textwrap.TextWrapper(shutil.get_terminal_size().columns, break_long_words=False, break_on_hyphens=False)
    return "\n".join(line if line.startswith(" ") else wrapper.fill(line) for line in text.split("\n"))


def without_colour(text: str) -> str:
    return re.sub(r"\x1b\[[\d;]*m", "", text)


def shows_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class _Stream:
    def __init__(self, screen: Screen, real: TextIO) -> None:
        self._screen = screen
        self._real = real

    def write(self, text: str) -> int:
        self._screen.write(text, self._real)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)
