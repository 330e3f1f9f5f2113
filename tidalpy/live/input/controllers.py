"""Turns what a MIDI controller sends into named values."""

import re
import threading
from collections.abc import Callable

from tidalpy.outputs.base import now
from tidalpy.outputs.midi import messages as midi
from tidalpy.outputs.midi.connection import CHECK_SECONDS, Connection
from tidalpy.outputs.midi.devices import Address
from tidalpy.pattern.harmony import MIDDLE_C

ON_CHANNEL = re.compile(r"@\d+$")
_POLL_SECONDS = 0.004


def on_channel(name: str, channel: int) -> str:
    """The name under which one channel's value is kept."""
    return f"{name}@{channel}"


def values_of(message: bytes) -> dict[str, float]:
    match message[0] & 0xF0, *message[1:]:
        case midi.CONTROL, number, value:
            return {str(number): value / midi.MAX_7_BIT}
        case midi.BEND, low, high:
            steps = (high << 7 | low) - midi.BEND_CENTRE
            return {"bend": steps / (midi.BEND_CENTRE - (steps > 0))}
        case (midi.PRESSURE, value) | (midi.POLY_PRESSURE, _, value):
            return {"pressure": value / midi.MAX_7_BIT}
        case midi.PROGRAM, number:
            return {"program": number}
        case (midi.NOTE_OFF, key, _) | (midi.NOTE_ON, key, 0):
            return {f"key{key}": 0}
        case midi.NOTE_ON, key, velocity:
            level = velocity / midi.MAX_7_BIT
            return {"note": key - MIDDLE_C, "velocity": level, f"key{key}": level}
    return {}


class Controller:
    def __init__(
        self, address: Address, set_value: Callable[[str, float], None], notify: Callable[[str], None]
    ) -> None:
        self._set_value = set_value
        self._connection = Connection(address, "input", notify)
        self._connection.check()
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, name="tidalpy controller", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopped.set()
        self._thread.join()
        self._connection.close()

    def _run(self) -> None:
        checked = now()
        while not self._stopped.wait(_POLL_SECONDS):
            for message in self._connection.received():
                for name, value in values_of(message).items():
                    self._set_value(name, value)
                    self._set_value(on_channel(name, message[0] & 15), value)
            if now() - checked > CHECK_SECONDS:
                checked = now()
                self._connection.check()
