"""The UDP port of every OSC output."""

import socket
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from tidalpy import osc
from tidalpy.outputs.base import OutputError, Port, now

_PROBE_INTERVAL = 1.0
_PROBES_MISSED_WHEN_LOST = 3


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_address(text: str, default_port: int) -> Address:
    """Read `HOST:PORT`, `HOST`, `PORT` or nothing. The host defaults to this machine."""
    host, colon, port = text.rpartition(":")
    if text.endswith("]") or not (colon or text.isdigit()):
        host, port = text, str(default_port)
    if not (port.isascii() and port.isdigit() and len(port) <= 5 and 0 < int(port) < 65536):
        raise OutputError(f"{port!r} is not a port number from 1 to 65535, in {text!r}. Write HOST:PORT.")
    return Address(host.strip("[]") or "127.0.0.1", int(port))


def resolve(address: Address) -> Address:
    """Look up a host's name. That can block, so it is done beside the REPL and never in the courier."""
    try:
        found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        raise OutputError(f"Cannot find the host {address.host!r}: {error}") from None
    # SuperCollider listens on IPv4 only, and "localhost" often names IPv6 first.
    best = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    return Address(str(best[4][0]), address.port)


class OscPort(Port):
    """Sends OSC to a resolved address. The data of a packet is one message, or a sequence of them.

    Timestamped, a packet goes early, as one bundle. Otherwise its messages go bare, on the dot.
    A `probe` is a message sent every second, which a living receiver answers.
    """

    def __init__(self, address: Address, *, timestamped: bool = True, probe: bytes | None = None) -> None:
        self.address = address
        self.early = timestamped
        self.probe = probe
        self.answering: bool | None = None
        self._unanswered = 0
        self._connected = False
        self._open_ear: socket.socket | None = None

    def open(self) -> None:
        self._socket = self._new_socket()
        if self.probe:
            self._send_probe()

    def send(self, data: bytes | Sequence[bytes], time: float, slot: str) -> None:
        messages = (data,) if isinstance(data, bytes) else data
        if self.early:
            self.write(osc.bundle(osc.timetag(self.host.wall_time_ns(time)), messages))
        else:
            for message in messages:
                self.write(message)

    def command(self, message: Any) -> None:
        """Send a datagram now."""
        self.write(message)

    def close(self) -> None:
        self._socket.close()
        if self._open_ear:
            self._open_ear.close()

    def write(self, datagram: bytes) -> None:
        try:
            if not self._connected:
                # Only a connected socket learns that nothing listens.
                self._socket.connect(self.address)
                self._connected = True
            try:
                self._socket.send(datagram)
            except ConnectionError:
                # That was news of an earlier datagram. This one has not gone yet.
                self._socket.send(datagram)
        except OSError as error:
            self._failed(error)

    def received(self, datagram: bytes) -> None:
        """Called with whatever the receiver sends back."""

    def lost(self, cause: str) -> None:
        """Called when the receiver is first found missing."""
        self.host.notify(f"Nothing answers at {self.address}: {cause}.")

    def found(self, *, again: bool) -> None:
        """Called when the receiver answers for the first time, or `again` after being lost."""
        if again:
            self.host.notify(f"{self.address} answers again.")

    def _new_socket(self) -> socket.socket:
        made = socket.socket(socket.AF_INET6 if ":" in self.address.host else socket.AF_INET, socket.SOCK_DGRAM)
        made.setblocking(False)
        made.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
        self.host.watch(made, lambda: self._read(made))
        return made

    def _read(self, source: socket.socket) -> None:
        try:
            datagram, sender = source.recvfrom(65536)
        except BlockingIOError:
            return
        except OSError as error:
            self._failed(error)
            return
        if sender[0] != self.address.host:
            return
        self._unanswered = 0
        if not self.answering:
            again, self.answering = self.answering is False, True
            self.found(again=again)
        self.received(datagram)

    def _failed(self, error: OSError) -> None:
        cause = (error.strerror or str(error)).lower()
        if isinstance(error, ConnectionError) or not self._connected:
            self._mark_lost(cause)
        else:
            self.host.warn(f"Could not send to {self.address}: {cause}.")

    def _mark_lost(self, cause: str) -> None:
        if self.answering is not False:
            self.answering = False
            self.lost(cause)

    def _send_probe(self) -> None:
        if self._unanswered >= _PROBES_MISSED_WHEN_LOST:
            self._mark_lost("no reply")
        self.host.call_at(now() + _PROBE_INTERVAL, self._send_probe)
        if self._unanswered and self._connected and not self._open_ear:
            # sclang replies from its own port, whichever it was asked on, and a connected socket would not hear that.
            self._open_ear = self._new_socket()
            self._open_ear.bind((self._socket.getsockname()[0], 0))
        self._unanswered += 1
        if self._open_ear and self.probe:
            with suppress(OSError):
                self._open_ear.sendto(self.probe, self.address)
        elif self.probe:
            self.write(self.probe)
