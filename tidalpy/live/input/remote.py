"""Listens for OSC, and does the few things that Tidal's controller messages ask. Nothing received is ever run."""

from __future__ import annotations

import select
import socket
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tidalpy.errors import suggestion
from tidalpy.live.input.packets import MalformedError, Message, read_packet
from tidalpy.outputs.osc_port import Address, resolve

if TYPE_CHECKING:
    from tidalpy.live.input.commands import InputCommands

MAX_NOTICES = 20
# Playback messages are costly, so those that pile up land together, and no more than so many at a time.
MAX_PLAYBACK_MESSAGES = 64
_STOP_SECONDS = 0.1

_FOR_A_SLOT = {"/mute": "mute", "/unmute": "unmute", "/solo": "solo", "/unsolo": "unsolo", "/silence": "silence"}
_WITH_A_NUMBER = {"/setcps": "setcps", "/setbpm": "setbpm", "/setCycle": "set_cycle", "/nudgeAll": "nudge_all"}
_BARE = {"/hush": "hush", "/panic": "panic", "/unmuteAll": "unmute_all", "/unsoloAll": "unsolo_all"}
_BARE["/resetCycles"] = "reset_cycles"
_PATHS = ("/ctrl", "/muteAll", *_FOR_A_SLOT, *_WITH_A_NUMBER, *_BARE)


class Remote:
    def __init__(self, address: Address, session: InputCommands) -> None:
        found = resolve(address)
        self._socket = socket.socket(socket.AF_INET6 if ":" in found.host else socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.bind(found)
        except OSError as error:
            self._socket.close()
            raise OSError(
                f"Cannot listen on {address}: {error.strerror}. Choose another, as in listen(6011)."
            ) from None
        self._socket.setblocking(False)
        self.address = address
        self._session = session
        self._said: set[str] = set()
        self._stopped = threading.Event()
        # A playback message waits for the scheduler, and values must not queue behind it.
        self._playback: list[Message] = []
        self._has_playback = threading.Condition()
        self._threads = [
            threading.Thread(target=work, name="tidalpy remote", daemon=True) for work in (self._read, self._obey)
        ]
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        self._stopped.set()
        with self._has_playback:
            self._has_playback.notify()
        self._threads[0].join()
        self._socket.close()

    def _read(self) -> None:
        while not self._stopped.is_set():
            if not select.select([self._socket], [], [], _STOP_SECONDS)[0]:
                continue
            try:
                messages = read_packet(self._socket.recv(65_536))
            except MalformedError as error:
                self._say(f"OSC input: a packet was ignored, as {error}.")
            except OSError:
                continue
            else:
                self._take(messages)

    def _take(self, messages: list[Message]) -> None:
        with self._has_playback:
            for message in messages:
                if message.path == "/ctrl":
                    self._attempt(self._set_value, message)
                elif message.path not in _PATHS:
                    path = message.path[:60]
                    self._say(f"OSC input: there is no message {path!r}.{suggestion(path, _PATHS)}")
                elif message.path in _WITH_A_NUMBER and self._playback and self._playback[-1].path == message.path:
                    self._playback[-1] = message
                elif len(self._playback) < MAX_PLAYBACK_MESSAGES:
                    self._playback.append(message)
                else:
                    self._say(f"OSC input: over {MAX_PLAYBACK_MESSAGES} playback messages wait, so some are ignored.")
            if self._playback:
                self._has_playback.notify()

    def _obey(self) -> None:
        while True:
            with self._has_playback:
                self._has_playback.wait_for(lambda: self._playback or self._stopped.is_set())
                messages, self._playback = self._playback, []
            if self._stopped.is_set():
                return
            try:
                with self._session.block():
                    for message in messages:
                        self._attempt(self._command, message)
            except Exception as error:
                self._say(f"OSC input: {error}")

    def _attempt(self, action: Callable[[Message], None], message: Message) -> None:
        try:
            action(message)
        except (TypeError, ValueError) as error:
            self._say(f"OSC input: {message.path} was ignored. {error}")

    def _set_value(self, message: Message) -> None:
        if len(message.arguments) != 2:
            raise TypeError("It takes a name and a value.")
        self._session.set_ctrl(*message.arguments)

    def _command(self, message: Message) -> None:
        session, path, arguments = self._session, *message
        if path in _FOR_A_SLOT:
            slot = session.slot(_only(arguments, (str, int, float), "a slot's name or number", whole=True))
            getattr(slot, _FOR_A_SLOT[path])()
        elif path in _WITH_A_NUMBER:
            getattr(session, _WITH_A_NUMBER[path])(_only(arguments, (int, float), "one number"))
        elif arguments in ([0], [False]):
            pass  # a button on a control surface sends 1 when pressed, and 0 when let go
        elif path in _BARE:
            getattr(session, _BARE[path])()
        elif slots := list(session.state().slots):
            session.mute(*slots)

    def _say(self, text: str) -> None:
        if text in self._said or len(self._said) >= MAX_NOTICES or self._stopped.is_set():
            return
        self._said.add(text)
        last = len(self._said) == MAX_NOTICES
        self._session.notify(f"{text} Further faults in OSC input pass in silence." if last else text)


def _only(arguments: list[Any], kinds: tuple[type, ...], what: str, whole: bool = False) -> Any:
    if len(arguments) != 1 or type(arguments[0]) not in kinds:
        raise TypeError(f"It takes {what}.")
    value = arguments[0]
    # Pure Data and many control surfaces send every number as a float.
    return int(value) if whole and isinstance(value, float) and value.is_integer() else value
