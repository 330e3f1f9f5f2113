"""One editor's socket. Whoever sends never waits: a thread does the writing, and what piles up is bounded."""

from __future__ import annotations

import socket
import threading
from collections.abc import Hashable, Iterator
from contextlib import suppress

from tidalpy.console.editor.wire import MAX_MESSAGE, Message, ProtocolError, encode

MAX_BACKLOG = 16_000_000
MAX_OUTPUT = 20_000
MAX_GREETING = 4_000

_SKIPPED = "(some output is left out)\n"


class Channel:
    def __init__(self, sock: socket.socket) -> None:
        self.socket = sock
        self.greeted = False
        self._waiting: dict[Hashable, bytes] = {}
        self._backlog = 0
        self._closing = False
        self._changed = threading.Condition()
        self._writer = threading.Thread(target=self._write, name="tidalpy-editor-out", daemon=True)
        self._writer.start()

    def lines(self) -> Iterator[bytes]:
        """The lines that arrive, until the other end goes. A last line that was cut short is not one."""
        with suppress(OSError), self.socket.makefile("rb") as stream:
            while line := stream.readline(limit := MAX_MESSAGE if self.greeted else MAX_GREETING):
                if not line.endswith(b"\n") and len(line) == limit:
                    raise ProtocolError(f"the message is past the limit of {limit:,} bytes")
                if line.endswith(b"\n"):
                    yield line

    def send(self, message: Message, replacing: Hashable = None) -> None:
        """Queue a message. It takes the place of one that still waits under the same `replacing`."""
        key, data = replacing or object(), encode(message)
        with self._changed:
            if not self._closing:
                self._backlog += len(data) - len(self._waiting.pop(key, b""))
                self._waiting[key] = data
                self._changed.notify()
            if self._backlog - len(data) > MAX_BACKLOG:
                self.cut()

    def is_waiting(self, key: Hashable) -> bool:
        return key in self._waiting

    def finish(self, seconds: float) -> None:
        """Give what is queued so long to leave, then hang up."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._writer.join(seconds)
        self.cut()

    def cut(self) -> None:
        """Hang up now. This wakes both the reader and the writer."""
        with self._changed:
            self._closing = True
            self._waiting.clear()
            self._changed.notify()
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def _write(self) -> None:
        while data := self._next():
            try:
                self.socket.sendall(data)
            except OSError:
                # The reader goes on: a script may send its code and leave without waiting for the replies.
                with self._changed:
                    self._closing = True
                    self._waiting.clear()

    def _next(self) -> bytes:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._closing)
            data = b"".join(self._waiting.values())
            self._waiting, self._backlog = {}, 0
            return data


class Transcript:
    """What the terminal has shown since it was last taken. Of a flood it keeps the end."""

    def __init__(self) -> None:
        self._text = ""
        # Reentrant, as a signal handler or a finaliser may print.
        self._lock = threading.RLock()

    def add(self, text: str) -> None:
        with self._lock:
            self._text += text[-MAX_OUTPUT:]
            if len(self._text) >= MAX_OUTPUT:
                self._text = _SKIPPED + self._text[-MAX_OUTPUT // 2 :]

    def take(self) -> str:
        with self._lock:
            text, self._text = self._text, ""
        return text
