"""A UDP socket that stands where SuperDirt or another OSC synth would, and notes all that arrives."""

import socket
import struct
import subprocess
import sys
import tempfile
from typing import NamedTuple

from pythonosc.osc_bundle import OscBundle
from pythonosc.osc_message import OscMessage

from tests.support.programs import wait_for

# A process of its own, so that arrival times hold while the test's interpreter is busy.
RECEIVER = r"""
import os, select, socket, struct, sys, time
sock, log = socket.socket(fileno=int(sys.argv[1])), open(sys.argv[2], "ab", buffering=0)
elsewhere = socket.socket(type=socket.SOCK_DGRAM)
elsewhere.bind(("127.0.0.1", 0))
while 0 not in select.select([0, sock], [], [])[0]:
    data, sender = sock.recvfrom(65536)
    log.write(struct.pack(">dI", time.time(), len(data)) + data)
    if data.startswith(b"/dirt/handshake\0") and sys.argv[3] != "False":
        (sock if sys.argv[3] == "True" else elsewhere).sendto(b"/dirt/handshake/reply\0\0\0,\0\0\0", sender)
"""
RECORD_HEADER = struct.Struct(">dI")
SECONDS_FROM_1900_TO_1970 = 2_208_988_800


class Message(NamedTuple):
    path: str
    arguments: list
    time: float | None  # the bundle's timetag, in seconds since 1970
    arrived: float  # on the same clock
    raw: bytes

    @property
    def controls(self):
        return dict(zip(self.arguments[::2], self.arguments[1::2], strict=True))

    def __getitem__(self, name):
        return self.controls[name]

    def __repr__(self):
        return f"<{self.path} {self.arguments} at {self.time}>"


def decode(datagram, arrived):
    if not OscBundle.dgram_is_bundle(datagram):
        message = OscMessage(datagram)
        return [Message(message.address, message.params, None, arrived, datagram)]
    seconds, fraction = struct.unpack_from(">II", datagram, 8)
    tag = seconds - SECONDS_FROM_1900_TO_1970 + fraction / 2**32
    return [Message(part.address, part.params, tag, arrived, part.dgram) for part in OscBundle(datagram)]


class Listener:
    """`with Listener() as dirt:` listens on a free loopback port. Pass `dirt.out` to `--out`.

    `handshake` is True, False, or "elsewhere" to reply from another port, as sclang does.
    """

    def __init__(self, port=0, handshake=True):
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        self._messages = []
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
            sock.bind(("127.0.0.1", port))
            self.port = sock.getsockname()[1]
            command = [sys.executable, "-S", "-c", RECEIVER, str(sock.fileno()), self._log.name, str(handshake)]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[sock.fileno()])
        self.out = f"dirt:127.0.0.1:{self.port}"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.messages()
        self._log.close()

    def stop(self):
        """Close the socket. What has arrived can still be read."""
        self._process.stdin.close()
        self._process.wait(30)

    def datagrams(self):
        """Yield (arrival time, bytes) for what has come since the last call, keeping nothing."""
        while not self._log.closed:
            start = self._log.tell()
            header = self._log.read(RECORD_HEADER.size)
            if len(header) == RECORD_HEADER.size:
                arrived, size = RECORD_HEADER.unpack(header)
                if len(data := self._log.read(size)) == size:
                    yield arrived, data
                    continue
            self._log.seek(start)
            return

    def messages(self, path=None):
        """All that has arrived, in order."""
        for arrived, data in self.datagrams():
            self._messages += decode(data, arrived)
        return [message for message in self._messages if path in (None, message.path)]

    def played(self, **controls):
        """The /dirt/play messages with these controls, as in `played(s="bd", _id_="1")`."""
        wanted = controls.items()
        return [message for message in self.messages("/dirt/play") if wanted <= message.controls.items()]

    def wait_for(self, count=1, timeout=30, **controls):
        """Wait until `played(**controls)` has at least `count` messages, and return them."""
        wait_for(lambda: len(self.played(**controls)) >= count, f"{count} of {controls}", timeout)
        return self.played(**controls)
