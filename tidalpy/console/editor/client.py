"""The calling end of the connection."""

from __future__ import annotations

import socket
from itertools import count
from typing import Any, Self

from tidalpy.console.editor.addresses import LOOPBACK, Address
from tidalpy.console.editor.wire import PROTOCOL, Message, ProtocolError, decode, encode


class Client:
    """`with Client(address) as client: client.ask("status")`. It takes no events, only replies."""

    def __init__(self, address: Address) -> None:
        self._socket = socket.socket(socket.AF_UNIX if address.socket else socket.AF_INET)
        self._lines = self._socket.makefile("rb")
        self._numbers = count(1)
        try:
            self._socket.connect(address.socket or (LOOPBACK, address.port))
            self.ask("hello", protocol=PROTOCOL, token=address.token, events=False)
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._lines.close()
        self._socket.close()

    def ask(self, op: str, **fields: Any) -> Message:
        """Send a request and wait for its reply. Raises ProtocolError if it is refused."""
        number = next(self._numbers)
        self._socket.sendall(encode({"op": op, "id": number, **fields}))
        for line in self._lines:
            reply = decode(line)
            if "refused" in reply:
                raise ProtocolError(reply["refused"])
            if reply.get("id") == number:
                return reply
        raise ConnectionError("the REPL ended before it answered")

    def abandon(self) -> None:
        """Stop the last block that was sent from here, whether it runs or still waits. Others' blocks run on."""
        self._socket.sendall(encode({"op": "interrupt", "own": True}))
