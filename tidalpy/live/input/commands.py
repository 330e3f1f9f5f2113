"""Commands that open inputs, and read their values as patterns."""

import math
from functools import cached_property
from typing import Any

from tidalpy.errors import LimitError
from tidalpy.live.core import command
from tidalpy.live.input.controllers import ON_CHANNEL, Controller, on_channel
from tidalpy.live.input.remote import Remote
from tidalpy.live.playing import Playing
from tidalpy.live.values import is_number
from tidalpy.outputs.midi import devices
from tidalpy.outputs.midi.messages import CHANNELS
from tidalpy.outputs.osc_port import parse_address
from tidalpy.pattern import Pattern
from tidalpy.pattern.core import make
from tidalpy.pattern.guard import volatile
from tidalpy.pattern.primitives import continuous

# Tidal's, so that control surfaces made for it work unchanged.
DEFAULT_PORT = 6010
MAX_NAMES = 10_000
MAX_TEXT = 256

Value = float | str


def _name(name: Any) -> str:
    if is_number(name) and abs(name) < 2**63 and name == int(name):
        return str(int(name))
    if not isinstance(name, str) or not 0 < len(name) <= MAX_TEXT:
        raise TypeError(f"A control's name is a whole number, or text of up to {MAX_TEXT} characters.")
    return str.__str__(name)


def _value(value: Any) -> Value:
    if isinstance(value, str) and len(value) <= MAX_TEXT and value.isprintable():
        return str.__str__(value)
    if isinstance(value, bool) or (is_number(value) and math.isfinite(value)):
        return int(value) if isinstance(value, int) else float(value)
    raise ValueError(f"A control's value is a finite number, or printable text of up to {MAX_TEXT} characters.")


class InputCommands(Playing):
    _remote: Remote | None = None

    @cached_property
    def _values(self) -> dict[str, Value]:
        return {}

    @cached_property
    def _controllers(self) -> dict[devices.Address, Controller]:
        return {}

    def _opened(self) -> None:
        super()._opened()
        self.on_close(lambda: self.listen(False))
        self.on_close(lambda: self.midi_in(False))
        wanted = [(self.midi_in, name) for name in self.options.midi_in]
        for open_input, where in wanted + ([(self.listen, self.options.listen)] if self.options.listen else []):
            try:
                open_input(where)
            except (OSError, ValueError) as error:
                self.notify(str(error))

    @command
    def ctrl(self, name: str | int, default: Value = 0, *, channel: int | None = None) -> Pattern:
        """The latest value of an OSC `/ctrl` name, or of a MIDI controller's number from 0 to 1, as a signal.

        It is `default` until a value of the same sort, number or text, has come. `channel` hears one MIDI channel only.

        Example:
            d1(s("saw*8").cutoff(ctrl(74, 0.5).range(200, 4000)))
        """
        if channel is not None and channel not in CHANNELS:
            raise ValueError(f"ctrl: channel is from 0 to 15, not {channel!r}.")
        key = _name(name) if channel is None else on_channel(_name(name), int(channel))
        values, fallback = self._values, _value(default)

        def read(_: object) -> Value:
            volatile(key)
            value = values.get(key, fallback)
            # A stray message must not be able to break a pattern.
            return value if isinstance(value, str) == isinstance(fallback, str) else fallback

        return make(continuous(read, None).fragments, None)

    @command
    def set_ctrl(self, name: str | int, value: Value) -> None:
        """Set a value that `ctrl` reads, as a controller would.

        Example:
            set_ctrl(74, 0.25)
        """
        key, value = _name(name), _value(value)
        if key not in self._values and len(self._values) >= MAX_NAMES:
            raise LimitError(f"There is a limit of {MAX_NAMES:,} names for controls.")
        self._store(key, value)

    @command
    def ctrl_values(self) -> dict[str, Value]:
        """The values that have come: turn a knob, and look here for its name.

        Example:
            ctrl_values()
        """
        return {name: value for name, value in self._values.copy().items() if not ON_CHANNEL.search(name)}

    @command
    def listen(self, address: str | int | bool = True) -> None:
        """Take OSC `/ctrl` values and playback messages at a port or "HOST:PORT", or with False stop.

        The default is port 6010, on this machine only.

        Example:
            listen(False)
        """
        text = "" if address is True else str(address)
        wanted = None if address is False or self.offline else parse_address(text, DEFAULT_PORT)
        old = self._remote
        if old and old.address == wanted:
            return
        if old and wanted and old.address.port == wanted.port:
            # Two sockets cannot share the port.
            old.close()
            old = self._remote = None
        self._remote = Remote(wanted, self) if wanted else None
        if old:
            old.close()

    @command
    def midi_in(self, port: str | bool | None = None, *, virtual: bool = False) -> None:
        """Read the MIDI controller with `port` in its name into `ctrl`, or make a virtual port.

        `midi_in(False)` closes them all.

        Example:
            midi_in("nanoKONTROL")
        """
        if port is False:
            while self._controllers:
                self._controllers.popitem()[1].close()
        elif port is not None and not isinstance(port, str):
            raise TypeError(f"midi_in takes part of a port's name, not {type(port).__name__}. See midi_ports().")
        elif not self.offline:
            address = devices.find_port("input", port, self.options.midi_api, virtual)
            if address not in self._controllers:
                self._controllers[address] = Controller(address, self._store, self.notify)

    def _store(self, key: str, value: Value) -> None:
        if self._values.get(key) != value:
            self._values[key] = value
            self.input_changed(key)
