"""Lets editors in. Since they run code, only the same user may: by a private socket, or else by a private token."""

from __future__ import annotations

import os
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tidalpy.console.editor.addresses import LOOPBACK, Address, private_folder, published
from tidalpy.console.editor.channel import Channel, Transcript
from tidalpy.console.editor.guest import Guest
from tidalpy.console.editor.lights import Planner
from tidalpy.console.editor.wire import PROTOCOL, Message, ProtocolError, decode, field
from tidalpy.console.reports import Report
from tidalpy.outputs.base import now

if TYPE_CHECKING:
    from tidalpy.console.console import Console, Result

MAX_GUESTS = 64
MAX_STRANGERS = 64
MAX_UNREADABLE = 20

# A change lands at least the latency ahead of being heard, so looking this often catches it in time.
_LOOK_INTERVAL = 0.04
# The seconds of rest for each second of work. They leave the interpreter to the scheduler, whatever editors ask.
_REST_AFTER_LIGHTS = 19
_REST_AFTER_REQUEST = 1
_PARTING_SECONDS = 1.0


class Server:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._token: str | None = None
        self._name = ""
        self._channels: list[Channel] = []
        self._guests: list[Guest] = []
        self._waiting: set[Future[Result]] = set()
        # What was shown while no editor was there, such as trouble at start-up.
        self._unseen = Transcript()
        self._stirred = threading.Event()
        self._closed = False

    @contextmanager
    def listening(self, name: str, *, repl: bool, loopback: bool = False) -> Iterator[Path]:
        """Serve editors, and yield the path of the address file."""
        self._name = name
        path = private_folder() / f"{os.urandom(6).hex()}.json"
        address = Address(PROTOCOL, name, os.getpid(), time.time(), os.getcwd(), repl)
        with ExitStack() as stack:
            if listener := None if loopback else _unix_listener(path.with_suffix(".sock")):
                stack.callback(path.with_suffix(".sock").unlink, missing_ok=True)
                address = address._replace(socket=listener.getsockname())
            else:
                listener, self._token = socket.create_server((LOOPBACK, 0)), os.urandom(32).hex()
                address = address._replace(port=listener.getsockname()[1], token=self._token)
            stack.callback(self._close, listener)
            stack.enter_context(published(address, path))
            self._console.listeners.append(self._tell)
            self._console.screen.listeners.append(self._mirror)
            _start(self._accept, listener)
            _start(self._send_events)
            yield path

    def _close(self, listener: socket.socket) -> None:
        self._closed = True
        self._stirred.set()
        with suppress(OSError), listener:
            listener.shutdown(socket.SHUT_RDWR)
        for future in list(self._waiting):
            future.cancel()
        for guest in self._audience():
            guest.send_news()
        deadline = now() + _PARTING_SECONDS
        for channel in list(self._channels):
            channel.finish(max(deadline - now(), 0))

    def _accept(self, listener: socket.socket) -> None:
        while not self._closed:
            try:
                sock, _ = listener.accept()
                strangers = [channel for channel in self._channels if not channel.greeted]
                # Those who never say hello must not keep the user out.
                for stranger in strangers[: max(len(strangers) + 1 - MAX_STRANGERS, 0)]:
                    stranger.cut()
                self._channels.append(channel := Channel(sock))
                _start(self._attend, channel)
            except (OSError, RuntimeError):
                time.sleep(0.1)

    def _attend(self, channel: Channel) -> None:
        lines, guest = channel.lines(), None
        try:
            if greeting := next(lines, None):
                guest = self._admit(channel, decode(greeting))
                self._answer(guest, lines)
                # A script may close its sending side, and still want the replies.
                guest.wants_events = False
                self._guests.remove(guest)
                guest.await_blocks()
        except ProtocolError as error:
            channel.send({"refused": str(error)})
        finally:
            if guest and guest in self._guests:
                self._guests.remove(guest)
            channel.finish(_PARTING_SECONDS)
            self._channels.remove(channel)
            channel.socket.close()

    def _admit(self, channel: Channel, hello: Message) -> Guest:
        from hmac import compare_digest

        if hello.get("op") != "hello":
            raise ProtocolError('the first message must have the op "hello"')
        if self._token:
            if not compare_digest(field(hello, "token", str, "").encode(errors="replace"), self._token.encode()):
                raise ProtocolError("the token is wrong")
            channel.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        elif not is_same_user(channel.socket):
            raise ProtocolError("only the user who started tidalpy may connect")
        if (wanted := field(hello, "protocol", int)) != PROTOCOL:
            raise ProtocolError(f"this tidalpy speaks protocol {PROTOCOL}, not {wanted}: update it or the plugin")
        if len(self._guests) >= MAX_GUESTS:
            raise ProtocolError(f"{MAX_GUESTS} editors are attached, which is the limit")
        guest = Guest(self._console, channel, hello, self._waiting)
        channel.greeted = True
        if guest.wants_events:
            guest.transcript.add(self._unseen.take())
        self._guests.append(guest)
        guest.reply(_checked(hello), {"protocol": PROTOCOL, "name": self._name, "pid": os.getpid()})
        self._stirred.set()
        return guest

    def _answer(self, guest: Guest, lines: Iterator[bytes]) -> None:
        unreadable = 0
        for line in lines:
            started, request = time.thread_time(), None
            try:
                if line.strip():
                    request = _checked(decode(line))
                    guest.answer(request)
            except Exception as error:
                # Completion and help look at the user's own objects, which may raise anything.
                cause = str(error) if isinstance(error, ProtocolError) else f"{type(error).__name__}: {error}"
                guest.channel.send({"refused": cause} | ({"id": request["id"]} if request and "id" in request else {}))
            if (unreadable := unreadable + (request is None)) > MAX_UNREADABLE:
                raise ProtocolError(f"more than {MAX_UNREADABLE} messages could not be read")
            if request and request.get("op") == "text":
                self._stirred.set()
            time.sleep((time.thread_time() - started) * _REST_AFTER_REQUEST)

    def _send_events(self) -> None:
        planner = Planner(self._console.live)
        while not self._closed:
            self._stirred.clear()
            started = time.thread_time()
            for guest in self._audience():
                guest.send_news()
            if watchers := [guest for guest in self._audience() if guest.wants_lights]:
                plan = planner.plan_at(now())
                for guest in watchers:
                    guest.send_lights(plan)
            time.sleep(rest := (time.thread_time() - started) * _REST_AFTER_LIGHTS)
            self._stirred.wait(max(_LOOK_INTERVAL - rest, 0) if self._audience() else None)

    def _audience(self) -> list[Guest]:
        return [guest for guest in list(self._guests) if guest.wants_events]

    def _tell(self, report: Report) -> None:
        for guest in self._audience():
            guest.tell(report)

    def _mirror(self, text: str) -> None:
        for transcript in [guest.transcript for guest in self._audience()] or [self._unseen]:
            transcript.add(text)


def is_same_user(sock: socket.socket) -> bool:
    """A second lock behind the private folder, where the system says who is calling."""
    if sys.platform != "linux":
        return True
    credentials = struct.Struct("iII")
    _, user, _ = credentials.unpack(sock.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, credentials.size))
    return bool(user == os.geteuid())


def _unix_listener(path: Path) -> socket.socket | None:
    """None if the system has no such sockets, the path is too long for one, or the file system cannot hold one."""
    if not hasattr(socket, "AF_UNIX"):
        return None
    listener = socket.socket(socket.AF_UNIX)
    try:
        listener.bind(str(path))
        path.chmod(0o600)
        listener.listen()
    except OSError:
        listener.close()
        return None
    return listener


def _checked(request: Message) -> Message:
    if "id" in request:
        field(request, "id", int)
    return request


def _start(work: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, name="tidalpy-editor", daemon=True).start()
