"""A real running tidalpy, and a bare connection to it."""

import json
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

from tests.support.programs import TIDALPY, running
from tidalpy.console.editor.addresses import LOOPBACK

# So that a loaded machine drops no event for being late.
PATIENT = ("--latency", "0.4")


class Peer:
    """Speaks the protocol with nothing but a socket, as a new editor's plugin would."""

    def __init__(self, address):
        self.socket = socket.socket(socket.AF_UNIX if "socket" in address else socket.AF_INET)
        self.socket.settimeout(60)
        self.socket.connect(address.get("socket") or (LOOPBACK, address["port"]))
        self.seen = []
        self._lines = self.socket.makefile("rb")
        self._ids = count(1)

    def close(self):
        self._lines.close()
        self.socket.close()

    def send(self, op, **fields):
        number = next(self._ids)
        self.socket.sendall(json.dumps({"op": op, "id": number, **fields}).encode() + b"\n")
        return number

    def read(self):
        """The next message, or None once the other end has hung up."""
        try:
            line = self._lines.readline()
        except ConnectionResetError:
            return None
        if line:
            self.seen.append(json.loads(line))
        return self.seen[-1] if line else None

    def next(self, wanted):
        for _ in range(500):
            message = self.read()
            assert message, f"hung up after {self.seen[-5:]}"
            if wanted(message):
                return message
        raise AssertionError(f"not among {self.seen[-5:]}")

    def first(self, wanted):
        """As `next`, but the message may have come already."""
        return next(filter(wanted, self.seen), None) or self.next(wanted)

    def reply(self, number):
        return self.first(lambda message: message.get("id") == number)

    def ask(self, op, **fields):
        return self.reply(self.send(op, **fields))

    def printed(self, text):
        """Wait until the terminal has shown some text."""
        self.first(lambda _: text in "".join(each["text"] for each in self.seen if each.get("event") == "output"))


class Instance:
    def __init__(self, process, stack):
        self.process = process
        self.path = Path(process.stdout.readline().decode().strip())
        self.address = json.loads(self.path.read_text())
        self._stack = stack

    def stranger(self):
        peer = Peer(self.address)
        self._stack.callback(peer.close)
        return peer

    def peer(self, **fields):
        peer = self.stranger()
        assert peer.ask("hello", protocol=1, token=self.address.get("token"), **fields)["pid"] == self.process.pid
        return peer


@contextmanager
def instance(*arguments, out="none", **options):
    """Start tidalpy as an editor does."""
    command = [*TIDALPY, "--headless", "--announce", "--out", out, *arguments]
    with running(command, stdout=subprocess.PIPE, **options) as process, ExitStack() as stack:
        yield Instance(process, stack)
