"""An event's controls, with the meanings that SuperDirt gives them for pitch and length."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from tidalpy.sound.kit import MIDDLE_C

MAX_SECONDS = 3 * 3600
MAX_RATE = 1000

# Beyond this a value is nonsense, and products of such values would overflow the server's floats.
_LARGEST = 1e9
_UNITS = {"r": "r", "rate": "r", "c": "c", "s": "s"}


def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(high, value))


class Playback(NamedTuple):
    """How a playhead moves. `start` and `span` are seconds of the sound; rates are along `direction`."""

    sustain: float
    start: float
    span: float
    direction: float
    rate: float
    end_rate: float


class Event(NamedTuple):
    controls: Mapping[str, Any]
    time: float
    delta: float
    cps: float
    orbit: int

    def number(self, name: str, default: float = 0) -> float:
        value = self.controls.get(name, default)
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if math.isnan(number):
            raise ValueError(f"{name} must be a number, not {str(value)[:40]!r}")
        return clamp(number, -_LARGEST, _LARGEST)

    def within(self, name: str, low: float, high: float, default: float = 0) -> float:
        return clamp(self.number(name, default), low, high)

    def unit(self) -> str:
        unit = self.controls.get("unit", "r")
        if unit not in _UNITS:
            raise ValueError(f'unit must be "r", "c" or "s", not {unit!r}')
        return _UNITS[unit]

    def frequency(self, note: float) -> float:
        """`note` is the pitch to use when the event names none."""
        if "freq" in self.controls:
            return abs(self.number("freq"))
        midinote = self.number("midinote", self.number("note", note) + 12 * self.number("octave", 5))
        return MIDDLE_C * math.pow(2, clamp(midinote - 60, -240, 240) / 12)

    def stated_length(self) -> float | None:
        if "sustain" in self.controls:
            return self.number("sustain")
        if "legato" in self.controls:
            return self.delta * self.number("legato")
        return None

    def note_settings(self) -> dict[str, float]:
        """For a pitched instrument: `n` stands in for `note`, and `speed` multiplies the frequency."""
        speed = abs(self.number("speed", 1)) * (self.cps if self.unit() == "c" else 1)
        freq = self.frequency(self.number("n")) * speed
        length = self.stated_length()
        sustain = self.delta * abs(self.number("loop", 1)) if length is None else length
        end_freq = freq * (1 + self.number("accelerate"))
        return {"freq": freq, "end_freq": end_freq, "sustain": min(sustain, MAX_SECONDS) if freq else 0}

    def playback(self, seconds: float) -> Playback | None:
        """For a sample or drum that lasts `seconds` at its own speed. None if there is nothing to play."""
        begin, end = self.within("begin", 0, 1), self.within("end", 0, 1, default=1)
        speed, unit, transposition = self.number("speed", 1), self.unit(), self.frequency(0) / MIDDLE_C
        if speed < 0:
            begin, end = end, begin
        # With unit "c", speed 1 fits the whole sound into a cycle at any pitch.
        rate = min(abs(speed) * (self.cps * seconds if unit == "c" else transposition), MAX_RATE)
        end_rate = clamp(rate * (1 + self.number("accelerate")), -MAX_RATE, MAX_RATE)
        span, mean_rate = abs(end - begin) * seconds, (rate + abs(end_rate)) / 2
        if not span or not mean_rate:
            return None
        once = span / mean_rate
        natural = abs(end - begin) if unit == "s" else once
        length = self.stated_length()
        sustain = natural * abs(self.number("loop", 1)) if length is None else min(length, natural)
        # A playhead that need not wrap is never allowed to, or rounding could replay the first sample at the end.
        wraps = sustain > once * 1.0001 or end_rate < 0
        direction = math.copysign(1, end - begin)
        return Playback(
            min(sustain, MAX_SECONDS), begin * seconds, span if wraps else _LARGEST, direction, rate, end_rate
        )
