"""The scheduler's end of the courier: starting it, talking to it, and ending it."""

import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from tidalpy.live.courier.protocol import Frames, Verdict, frame
from tidalpy.memory import uncapped

_PROGRAM = Path(__file__).with_name("courier") / "__main__.py"

# Patience is counted in short waits, so that a suspend of both processes uses up only one.
_WAIT_SECONDS = 0.1
_WAITS_BEFORE_GIVING_UP = 100


class CourierLost(Exception):
    """The courier has died, or has stopped listening."""


class CourierProcess:
    """`hear` gets what the courier says unasked, on a thread of its own, and then None when the courier has gone."""

    def __init__(self, hear: Callable[[object], None], restarted: bool) -> None:
        self.alive = True
        self._hear = hear
        self._verdicts: SimpleQueue[bool | None] = SimpleQueue()
        self._socket, theirs = socket.socketpair()
        with theirs, uncapped():
            self._process = _spawn(theirs, ["restarted"] if restarted else [])
        self.pid = self._process.pid
        self._socket.settimeout(_WAIT_SECONDS)
        self._incoming = self._socket.dup()
        self._reader = threading.Thread(target=self._read, name="tidalpy courier reader", daemon=True)
        self._reader.start()

    def send(self, message: object) -> None:
        unsent = memoryview(frame(message))
        waits = 0
        while unsent:
            try:
                unsent = unsent[self._socket.send(unsent) :]
            except TimeoutError:
                if (waits := waits + 1) > _WAITS_BEFORE_GIVING_UP:
                    raise CourierLost from None
            except OSError:
                raise CourierLost from None

    def ask(self, message: object) -> bool:
        self.send(message)
        for _ in range(_WAITS_BEFORE_GIVING_UP):
            with suppress(Empty):
                if (verdict := self._verdicts.get(timeout=_WAIT_SECONDS)) is None:
                    break
                return verdict
        raise CourierLost

    def close(self, patience: float = 3.0) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
        try:
            self._process.wait(patience)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._reader.join(1)
        self._socket.close()

    def _read(self) -> None:
        frames = Frames()
        with self._incoming as incoming, suppress(OSError):
            # Both handles share one non-blocking mode, so this one needs a time-out too.
            incoming.settimeout(3600)
            while True:
                with suppress(TimeoutError):
                    if not (data := incoming.recv(1 << 16)):
                        break
                    for message in frames.feed(data):
                        if isinstance(message, Verdict):
                            self._verdicts.put(message.accepted)
                        else:
                            self._hear(message)
        self.alive = False
        self._verdicts.put(None)
        self._hear(None)


def _spawn(connection: socket.socket, arguments: list[str]) -> subprocess.Popen[bytes]:
    """Start the courier out of reach of the terminal's Ctrl-C. What a port's library prints stays off the prompt."""
    # -P: the courier's own folder, with its queue.py, must not come before the standard library.
    command = [sys.executable, "-P", str(_PROGRAM), str(connection.fileno()), *arguments]
    quiet = subprocess.DEVNULL
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, creationflags=flags)
        assert process.stdin
        with process.stdin:
            process.stdin.write(connection.share(process.pid))
        return process
    return subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, pass_fds=[connection.fileno()], start_new_session=True
    )
