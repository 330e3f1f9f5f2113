"""One small port interface over python-rtmidi and supriya-midi, which both wrap RtMidi."""

import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

from tidalpy.errors import suggestion
from tidalpy.outputs.midi import APIS, jack

Direction = Literal["output", "input"]

BACKENDS = {"python-rtmidi": "rtmidi", "supriya-midi": "supriya_midi"}
NO_SYSTEM_ADVICE = "Load ALSA's sequencer (modprobe snd-seq) or start JACK. MIDI files and other outputs need neither."
MAX_VIRTUAL_NAME = 60
_CLIENT_NAMES = {"output": "tidalpy", "input": "tidalpy-in"}
_INPUT_QUEUE = 65_536
_ALSA_NUMBERS = re.compile(r" \d+:\d+$")
_WINDOWS_NUMBER = re.compile(r" \d+$")
_stderr_lock = threading.Lock()


class MidiError(OSError):
    """A MIDI system or port is not there, or does not work."""


@dataclass(frozen=True)
class Address:
    """A port of one MIDI system: another program's or device's, or a virtual one that we make."""

    api: str
    name: str
    virtual: bool = False


def backend_name() -> str:
    chosen = os.environ.get("TIDALPY_MIDI_BACKEND")
    if chosen and chosen not in BACKENDS:
        raise MidiError(f"TIDALPY_MIDI_BACKEND is {chosen!r}, but must be {' or '.join(BACKENDS)}.")
    wanted = [chosen] if chosen else list(BACKENDS)
    for name in wanted:
        if find_spec(BACKENDS[name]):
            return name
    raise MidiError(f"MIDI ports need a library that is not installed: pip install {wanted[-1]}")


@cache
def _backend(name: str) -> Any:
    jack.use_system_library()
    try:
        return import_module(BACKENDS[name])
    except ImportError as error:
        raise MidiError(f"{name} cannot be loaded ({error}). On Debian, install libasound2.") from error


def _compiled_apis() -> dict[str, Any]:
    backend = _backend(backend_name())
    listing = getattr(backend, "get_compiled_apis", None) or backend.get_compiled_api
    by_number = {int(api): api for api in listing()}
    return {name: by_number[number] for name, number in APIS.items() if number in by_number}


@contextmanager
def _driver_call() -> Iterator[None]:
    """Turn a back end's failure into a MidiError, and keep the C libraries' own account of it off the terminal."""
    with _stderr_lock, open(os.devnull, "wb") as nowhere:
        saved = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        except Exception as error:  # the back ends' errors have no closer common base
            raise MidiError(str(error)) from error
        finally:
            os.dup2(saved, 2)
            os.close(saved)


class Client:
    """Our presence on one MIDI system, with at most one port open."""

    def __init__(self, api: str, direction: Direction, *, only_to_list: bool = False) -> None:
        self._backend_name = backend_name()
        backend, number = _backend(self._backend_name), _compiled_apis()[api]
        self._name = "tidalpy-list" if only_to_list else _CLIENT_NAMES[direction]
        self._api = api
        self._direction = direction
        self._has_sent = False
        with _driver_call():
            if direction == "output":
                self._driver = backend.MidiOut(number, self._name)
            else:
                self._driver = backend.MidiIn(number, self._name, _INPUT_QUEUE)
        # Second, because clients in one process share a table that a late notice to the older one can spoil for
        # the newer. That is harmless to the watch, which takes no part in JACK's periods.
        self._watch = jack.ServerWatch() if api == "jack" and not only_to_list else None
        if self.system_gone:
            self.close()
            raise MidiError("the JACK server is not running")

    @property
    def system_gone(self) -> bool:
        return self._watch is not None and self._watch.gone

    def names(self) -> list[str]:
        """The ports that exist, without the numbers that change when a device is plugged in again."""
        try:
            names = [str(name) for name in self._driver.get_ports()]
        except Exception as error:  # a port went while they were being counted
            raise MidiError(str(error)) from error
        if numbers := {"alsa": _ALSA_NUMBERS, "winmm": _WINDOWS_NUMBER}.get(self._api):
            names = [numbers.sub("", name) for name in names]
        # Two devices of one model must still be told apart.
        return [f"{name} #{n + 1}" if (n := names[:i].count(name)) else name for i, name in enumerate(names)]

    def open(self, address: Address) -> None:
        with _driver_call():
            if address.virtual:
                self._driver.open_virtual_port(address.name)
            else:
                self._driver.open_port(self.names().index(address.name), self._direction)

    def is_connected(self, address: Address) -> bool:
        return address.virtual or self._watch is None or self._watch.is_connected(address.name, self._name)

    def disconnect(self) -> None:
        with suppress(MidiError), _driver_call():
            self._driver.close_port()

    def send(self, message: bytes) -> None:
        if self.system_gone:
            raise MidiError("the JACK server has stopped")
        self._has_sent = True
        try:
            self._driver.send_message(message)
        except Exception as error:
            raise MidiError(str(error)) from error

    def received(self) -> Iterator[bytes]:
        """The messages that have come since the last call. A callback would make the driver wait for Python."""
        while arrival := self._driver.get_message():
            yield bytes(arrival[0])

    def close(self) -> None:
        if self._watch and self._has_sent:
            self._watch.wait_for_delivery()
        if self.system_gone and self._backend_name == "python-rtmidi":
            jack.abandon(self._driver)
        else:
            with suppress(MidiError), _driver_call():
                self._driver.delete()
        if self._watch:
            self._watch.close()


def list_ports(direction: Direction, api: str | None = None) -> dict[str, list[str]]:
    """The ports of each MIDI system that is running, or of the one named. Raises MidiError if none is."""
    compiled = list(_compiled_apis())
    if api is not None and api not in compiled:
        raise MidiError(f"There is no MIDI system {api!r} on {sys.platform}. Choose from: {', '.join(compiled)}.")
    tried = [api] if api else compiled
    found = {}
    for system in tried:
        with suppress(MidiError):
            client = Client(system, direction, only_to_list=True)
            try:
                found[system] = client.names()
            finally:
                client.close()
    if not found:
        raise MidiError(f"No MIDI system is running (tried {' and '.join(tried)}). {NO_SYSTEM_ADVICE}")
    return found


def find_port(direction: Direction, name: str | None, api: str | None = None, virtual: bool = False) -> Address:
    """The first port whose name has `name` in it, in any letter case. With no name, a virtual port."""
    systems = list_ports(direction, api)
    if virtual or not name:
        system = next(iter(systems))
        if system == "winmm":
            raise MidiError("Windows has no virtual MIDI ports. Name a port; loopMIDI makes ones for other programs.")
        if name and (len(name) > MAX_VIRTUAL_NAME or not name.isprintable()):
            raise MidiError(f"A virtual port's name is at most {MAX_VIRTUAL_NAME} printable characters.")
        return Address(system, name or direction, virtual=True)
    ports = [Address(system, port) for system, names in systems.items() for port in names]
    wanted = name.casefold()
    if matches := [port for port in ports if wanted in port.name.casefold()]:
        return min(matches, key=lambda port: port.name.casefold() != wanted)
    names = [port.name for port in ports]
    words = [word for port in names for word in re.split(r"[:\s]+", port)]
    listing = "".join(f"\n  {port}" for port in names)
    there = f"The ports are:{listing}" if names else f"There are no {direction} ports on {' or '.join(systems)}."
    raise MidiError(f"No MIDI {direction} port has {name!r} in its name.{suggestion(name, words)} {there}")
