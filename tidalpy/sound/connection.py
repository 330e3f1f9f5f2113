"""Commands to a server that wait for its answer."""

import itertools
import socket
from collections.abc import Iterator
from typing import Any

from pythonosc.osc_message import OscMessage, ParseError

from tidalpy import osc
from tidalpy.sound.commands import IMMEDIATELY

PATIENCE = 3
_SLICE_SECONDS = 0.25


class Unanswered(Exception):
    """The server is gone, or stuck."""


def _parse(datagram: bytes) -> tuple[str, list[Any]]:
    """A reply's address and arguments. The address is empty if it is not OSC."""
    try:
        reply = OscMessage(datagram)
    except (ParseError, ValueError):
        return "", []
    return reply.address, reply.params


class Connection:
    def __init__(self, address: tuple[str, int]) -> None:
        self._address = address
        self._socket = socket.socket(socket.AF_INET6 if ":" in address[0] else socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.settimeout(_SLICE_SECONDS)
        self._numbers = itertools.count(1)
        self.abandoned = False

    def close(self) -> None:
        self._socket.close()

    def send(self, *messages: bytes, when: int = IMMEDIATELY) -> None:
        try:
            # Only a connected socket learns that nothing listens.
            self._socket.connect(self._address)
            self._socket.send(osc.bundle(when, messages))
        except OSError as error:
            raise Unanswered(error.strerror) from None

    def run(self, *messages: bytes, patience: float = PATIENCE) -> str:
        """Send commands and wait until they are done. Returns the server's complaint, if it has one."""
        number = next(self._numbers)
        sync = osc.message("/sync", (number,))
        self.send(*messages, sync)
        complaint = ""
        for address, arguments in self._replies(sync, patience):
            if address == "/fail":
                complaint = " ".join(str(argument).strip() for argument in arguments[1:2]) or "it failed"
            elif (address, arguments) == ("/synced", [number]):
                return complaint
        raise Unanswered("no reply")

    def read_bus(self, bus: int) -> float:
        question = osc.message("/c_get", (bus,))
        self.send(question)
        for address, arguments in self._replies(question, PATIENCE):
            if address == "/c_set" and len(arguments) == 2:
                return float(arguments[1])
        raise Unanswered("no reply")

    def _replies(self, question: bytes, patience: float) -> Iterator[tuple[str, list[Any]]]:
        """Asks again at each silence: the question may have been lost, or the server may have gone since."""
        # Counting silences, not seconds, keeps a held interpreter or a suspend from looking like a dead server.
        for _ in range(round(patience / _SLICE_SECONDS)):
            try:
                while not self.abandoned:
                    yield _parse(self._socket.recv(65536))
                return
            except TimeoutError:
                self.send(question)
            except OSError as error:
                raise Unanswered(error.strerror) from None
