"""Sorts a pattern's events into panels: blocks of colour, lanes of sounds, or a piano roll."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from tidalpy.draw.colours import PALETTE, Rgb, grey, named_colour
from tidalpy.errors import LimitError
from tidalpy.pattern import Pattern
from tidalpy.pattern.harmony import MIDDLE_C
from tidalpy.pattern.time import Fraction

MAX_EVENTS = 50_000
MAX_LANES = 32
MAX_LABEL = 24
SIGNAL_SAMPLES = 128

_NOTE_NAMES = ("c", "cs", "d", "ds", "e", "f", "fs", "g", "gs", "a", "as", "b")
_MIDDLE_OCTAVE = 5
_HUGE = 1e300
_MIDDLE_C_HZ = 440 * 2 ** (-9 / 12)


class Mark(NamedTuple):
    """One event. `left` and `right` run from 0 to 1 across the picture; `starts` says if its onset is in view."""

    left: float
    right: float
    starts: bool
    colour: Rgb
    label: str = ""
    pitch: float = 0.0


class Blocks(NamedTuple):
    """Stretches of time, each with the marks stacked there from the top down."""

    stacks: list[list[Mark]]


class Lanes(NamedTuple):
    rows: dict[str, list[Mark]]


class Roll(NamedTuple):
    """Marks placed by pitch. Plain numbers have no note names."""

    marks: list[Mark]
    are_notes: bool

    def name(self, pitch: float) -> str:
        if not self.are_notes:
            return f"{pitch:.4g}"
        nearest = round(pitch)
        cents = round((pitch - nearest) * 100)
        return f"{_NOTE_NAMES[nearest % 12]}{nearest // 12 + 5}{f'{cents:+}' if cents else ''}"


Panel = Blocks | Lanes | Roll


class _Seen(NamedTuple):
    left: float
    right: float
    starts: bool
    value: Any

    def mark(self, colour: Rgb, label: str = "", pitch: float = 0.0) -> Mark:
        return Mark(self.left, self.right, self.starts, colour, label, pitch)


def panels(pattern: Pattern, begin: Fraction, end: Fraction) -> list[Panel]:
    seen, is_signal = _look(pattern, begin, end)
    if seen and (colours := _colours([item.value for item in seen], is_signal)):
        marks = [item.mark(colour, label_of(item.value)) for item, colour in zip(seen, colours, strict=True)]
        return [Blocks(list(_stacks(marks)))]
    sounds = dict.fromkeys(_sound(item.value) for item in seen)
    colour_of = {sound: PALETTE[index % len(PALETTE)] for index, sound in enumerate(sounds)}
    pitched: list[Mark] = []
    struck: list[_Seen] = []
    for item in seen:
        if (pitch := pitch_of(item.value)) is not None:
            pitched.append(item.mark(colour_of[_sound(item.value)], _sound(item.value), pitch))
        elif item.value is not False:
            struck.append(item)
    found: list[Panel] = []
    if pitched:
        found.append(Roll(pitched, any(isinstance(item.value, Mapping) for item in seen)))
    if struck or not pitched:
        found.append(_lanes(struck, colour_of))
    return found


def label_of(value: object, longest: int = MAX_LABEL) -> str:
    """Text that is safe to show: no control character reaches a terminal or a picture."""
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return "".join(character if character.isprintable() else "?" for character in text)


def _look(pattern: Pattern, begin: Fraction, end: Fraction) -> tuple[list[_Seen], bool]:
    """What sounds from `begin` to `end`, and whether that is a continuous signal, which has to be sampled."""
    length = end - begin
    events = [event for event in pattern.query((begin, end)) if event.whole is not None]
    if len(events) > MAX_EVENTS:
        raise LimitError(f"a picture is limited to {MAX_EVENTS:,} events: draw fewer cycles")
    seen = [
        _Seen(
            float((event.part.begin - begin) / length),
            float((min(event.whole.end, end) - begin) / length),
            event.part.begin == event.whole.begin,
            event.value,
        )
        for event in events
        if event.whole is not None
        and (event.part.begin == event.whole.begin or event.whole.begin < begin == event.part.begin)
    ]
    if events:
        return sorted(seen, key=lambda item: item.left), False
    for index in range(SIGNAL_SAMPLES):
        for value in pattern.at(begin + length * index / SIGNAL_SAMPLES):
            plain = next(iter(value.values())) if isinstance(value, Mapping) and len(value) == 1 else value
            seen.append(_Seen(index / SIGNAL_SAMPLES, (index + 1) / SIGNAL_SAMPLES, False, plain))
    return seen, True


def _number(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, Real):
        return None
    try:
        return float(value) if abs(float(value)) < _HUGE else None
    except OverflowError:
        return None


def _colours(values: list[Any], is_signal: bool) -> list[Rgb] | None:
    """The colour of each value, if all are grey levels or all are colours' names."""
    levels = [number for value in values if (number := _number(value)) is not None]
    if len(levels) == len(values):
        low, high = min(levels), max(levels)
        if low >= 0 and high <= 1:
            return [grey(level) for level in levels]
        return [grey((level - low) / (high - low or 1)) for level in levels] if is_signal else None
    colours = []
    for value in values:
        if (colour := named_colour(value)) is None:
            return None
        colours.append(colour)
    return colours


def _stacks(marks: list[Mark]) -> Iterator[list[Mark]]:
    waiting = marks[::-1]
    sounding: list[Mark] = []
    for left, right in pairwise(sorted({edge for mark in marks for edge in (mark.left, mark.right)})):
        while waiting and waiting[-1].left <= left:
            sounding.append(waiting.pop())
        # More layers than this are thinner than a pixel.
        sounding = [mark for mark in sounding if mark.right > left][-MAX_LANES:]
        if sounding:
            yield [mark._replace(left=left, right=right, starts=mark.starts and mark.left == left) for mark in sounding]


def _sound(value: object) -> str:
    if isinstance(value, Mapping):
        return label_of(value.get("s", ""))
    return "" if _number(value) is not None else label_of(value)


def pitch_of(value: object) -> float | None:
    """Semitones from middle C. Beside a sound's name, `n` picks a variant and is no pitch."""
    if not isinstance(value, Mapping):
        return _number(value)
    if (hertz := _number(value.get("freq"))) is not None and hertz > 0:
        return 12 * math.log2(hertz / _MIDDLE_C_HZ)
    if (key := _number(value.get("midinote"))) is not None:
        return key - MIDDLE_C
    note, octave = _number(value.get("note", None if "s" in value else value.get("n"))), _number(value.get("octave"))
    return note if note is None or octave is None else note + 12 * (octave - _MIDDLE_OCTAVE)


def lane_name(value: object) -> str:
    if not isinstance(value, Mapping):
        return "t" if value is True else label_of(value)
    if "s" not in value:
        return label_of(" ".join(f"{name} {label_of(setting)}" for name, setting in value.items()))
    return f"{_sound(value)}:{label_of(value['n'])}" if value.get("n") else _sound(value)


def _lanes(seen: Iterable[_Seen], colour_of: dict[str, Rgb]) -> Lanes:
    place = {sound: index for index, sound in enumerate(colour_of)}

    def order(item: _Seen) -> tuple[int, float]:
        variant = _number(item.value.get("n")) if isinstance(item.value, Mapping) else None
        return place[_sound(item.value)], variant or 0

    rows: dict[str, list[Mark]] = {}
    for item in sorted(seen, key=order):
        name = lane_name(item.value)
        if name not in rows and len(rows) >= MAX_LANES:
            name = "(others)"
        rows.setdefault(name, []).append(item.mark(colour_of[_sound(item.value)]))
    return Lanes(rows or {"~": []})
