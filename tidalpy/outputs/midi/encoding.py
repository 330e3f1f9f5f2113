"""An event's controls, under SuperDirt's names, to what a MIDI port should do."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tidalpy.errors import suggestion
from tidalpy.outputs.midi import messages as midi
from tidalpy.outputs.midi.drums import DRUM_KEYS, PITCHED_SOUNDS

# SuperDirt's, so that a pattern brought from Tidal plays as hard, and `gain` has room to accent.
DEFAULT_AMP = 0.4
SHORTEST_NOTE = 0.001
_NAMED_CONTROLLERS = {"modwheel": 1, "expression": 11, "sustainpedal": 64}
_TRANSPORT = {"midiClock": midi.TICK, "start": midi.START, "continue": midi.CONTINUE, "stop": midi.STOP}
# These need no handling of their own: their values are in controls that are read anyway.
_IMPLIED_COMMANDS = ("noteOn", "control", "program", "polyTouch", "songPtr")
_COMMANDS = (*_TRANSPORT, *_IMPLIED_COMMANDS, "bend", "touch", "allNotesOff")


class Note(NamedTuple):
    pitch: float
    velocity: int
    seconds: float


class Gesture(NamedTuple):
    """All that one event does. With no `channel` the port chooses, so `messages` are written for channel 0."""

    channel: int | None
    messages: tuple[bytes, ...]
    bend: int | None
    note: Note | None


class _UnplayableError(Exception):
    """Its text is the notice."""


def encode(controls: Mapping[str, Any], delta: float, notify: Callable[[str], None]) -> Gesture | None:
    """The gesture for an event `delta` seconds long, or None if it must be dropped.

    A notice never holds the offending number, so that a sweep out of range is reported once.
    """
    try:
        return _Reader(controls, notify).gesture(delta)
    except _UnplayableError as error:
        notify(f"MIDI: {error}")
        return None


def _typed(key: str) -> str:
    """A control's name as the user types it."""
    other_names = {"nrpn": "nrpnn", "val": "nrpnv or val", "control": "ctl_val"}
    return other_names.get(key) or re.sub("[A-Z]", lambda capital: f"_{capital[0].lower()}", key)


class _Reader:
    def __init__(self, controls: Mapping[str, Any], notify: Callable[[str], None]) -> None:
        self._controls = controls
        self._notify = notify
        self._command = controls.get("midicmd")

    def gesture(self, delta: float) -> Gesture:
        controls = self._controls
        channel = self._address("midichan", 15) if "midichan" in controls else None
        pitch: float | None = DRUM_KEYS.get(str(controls.get("s")).lower())
        if pitch is None:
            pitch = self._pitch()
        elif channel is None:
            channel = midi.DRUM_CHANNEL
        messages = self._settings() + self._commands()
        bend_name = "val" if self._command == "bend" and "val" in controls else "midibend"
        bend = self._amount(bend_name, midi.MAX_14_BIT) if bend_name in controls else None
        if pitch is None and not messages and bend is None:
            pitch = self._pitch_of_bare_sound()
        note = None
        if pitch is not None and "polyTouch" in controls:
            messages.append(midi.message(midi.POLY_PRESSURE, 0, round(pitch), self._amount("polyTouch")))
        elif pitch is not None and (velocity := self._velocity()):
            note = Note(pitch, velocity, self._seconds(delta))
        return Gesture(channel, tuple(messages), bend, note)

    def _pitch(self) -> float | None:
        controls = self._controls
        if "freq" in controls:
            pitch = 69 + 12 * math.log2(max(self._number("freq"), 1) / 440)
        elif "note" in controls or "n" in controls:
            pitch = self._number("note" if "note" in controls else "n") + 12 * self._number("octave", 5)
        else:
            return None
        if not -0.5 < pitch < midi.MAX_7_BIT + 0.5:
            raise _UnplayableError("notes outside -60 to 67 (keys 0 to 127) are dropped.")
        return pitch

    def _pitch_of_bare_sound(self) -> float:
        sound = self._controls.get("s")
        if sound in (None, "midi"):
            raise _UnplayableError("an event with no note, drum name or MIDI control is dropped.")
        if sound not in PITCHED_SOUNDS:
            hint = suggestion(str(sound), DRUM_KEYS)
            raise _UnplayableError(f"{sound!r} is not a drum name, so it is dropped unless it has a note.{hint}")
        return 60

    def _velocity(self) -> int:
        level = self._number("velocity" if "velocity" in self._controls else "amp", DEFAULT_AMP)
        level *= min(max(self._number("gain", 1), 0), 100) ** 4
        if level > 1:
            self._notify("MIDI: velocity (or amp) times gain**4 goes from 0 to 1, so louder notes are clamped.")
        # Velocity 0 would mean note-off, so the faintest note is 1.
        return max(1, int(min(level, 1) * midi.MAX_7_BIT)) if level > 0 else 0

    def _seconds(self, delta: float) -> float:
        seconds = self._number("sustain") if "sustain" in self._controls else delta * self._number("legato", 1)
        return max(seconds, SHORTEST_NOTE)

    def _settings(self) -> list[bytes]:
        """Controllers come first, so that a bank select precedes its program and both precede the note."""
        controls = self._controls
        messages = []
        for number, value in (("ccn", "ccv"), ("ctlNum", "control")):
            if number in controls and value in controls:
                messages.append(midi.message(midi.CONTROL, 0, self._address(number), self._amount(value)))
            elif number in controls or value in controls:
                self._notify(f"MIDI: a controller change needs both {_typed(number)} and {_typed(value)}.")
        for name, controller in _NAMED_CONTROLLERS.items():
            if name in controls:
                messages.append(midi.message(midi.CONTROL, 0, controller, self._amount(name)))
        if "nrpn" in controls:
            nrpn = self._address("nrpn", midi.MAX_14_BIT)
            messages += midi.parameter(0, nrpn, self._amount("val", midi.MAX_14_BIT))
        if "progNum" in controls:
            messages.append(midi.message(midi.PROGRAM, 0, self._address("progNum")))
        touch_name = "val" if self._command == "touch" and "val" in controls else "miditouch"
        if touch_name in controls:
            messages.append(midi.message(midi.PRESSURE, 0, self._amount(touch_name)))
        return messages

    def _commands(self) -> list[bytes]:
        command = self._command
        messages = (
            [midi.song_position(self._address("songPtr", midi.MAX_14_BIT))] if "songPtr" in self._controls else []
        )
        if command is not None and command not in _COMMANDS:
            raise _UnplayableError(f"there is no midicmd {command!r}.{suggestion(str(command), _COMMANDS)}")
        if command in _TRANSPORT:
            messages.append(_TRANSPORT[command])
        elif command == "allNotesOff":
            messages.append(midi.message(midi.CONTROL, 0, midi.ALL_NOTES_OFF, 0))
        return messages

    def _number(self, name: str, default: float = 0) -> float:
        try:
            number = float(self._controls.get(name, default))
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number):
            raise _UnplayableError(f"an event whose {_typed(name)} is not a finite number is dropped.")
        return number

    def _address(self, name: str, highest: int = midi.MAX_7_BIT) -> int:
        """A number that picks something. Clamping it would pick something else."""
        number = round(self._number(name))
        if not 0 <= number <= highest:
            raise _UnplayableError(f"{_typed(name)} goes from 0 to {highest}, so events outside that are dropped.")
        return number

    def _amount(self, name: str, highest: int = midi.MAX_7_BIT) -> int:
        number = round(self._number(name))
        if not 0 <= number <= highest:
            self._notify(f"MIDI: {_typed(name)} goes from 0 to {highest}, so values outside that are clamped.")
        return min(max(number, 0), highest)
