"""Conversions between frequencies, pitches, MIDI numbers, ratios, intervals and semitones."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

from tidalpy.errors import suggestion
from tidalpy.generators.vps import units
from tidalpy.generators.vps.interval import Interval, IntervalList, is_expanded
from tidalpy.generators.vps.pitch import Pitch, PitchLike, checked_diapason, is_deviated
from tidalpy.notation.pitch import PitchName, is_expanded_interval, read_pitches

_POSITIONS = ("frequency", "pitch", "midi")
_DISTANCES = ("ratio", "interval", "semitones")
_SHORT_NAMES = {"fq": "frequency", "hz": "frequency", "pch": "pitch", "itvl": "interval"}


def convert_pitch(
    values: Any,
    source: str,
    target: str,
    *,
    diapason: float | None = None,
    approx: float = 0,
    start: PitchLike = "DO4",
) -> Any:
    """Convert a value or a list between any two of "frequency", "pitch", "midi", "ratio", "interval", "semitones".

    Pitches give the intervals between neighbours, one fewer; intervals give pitches from `start`, one more. A number
    for `start` is in Hz if the target is "frequency", and otherwise MIDI. A number among pitches is a frequency.
    `diapason` is the frequency of LA4, 440 unless a `Pitch` has its own. `approx` rounds to so many cents.

    Example:
        freq(convert_pitch("3+ 3- 4", "interval", "frequency", start=220)).s("pad")
    """
    source, target = _kind(source), _kind(target)
    items, single = _items(values, source)
    if diapason is None:
        diapason = next((item.diapason for item in [*items, start] if isinstance(item, Pitch)), units.CONCERT_PITCH)
    diapason = checked_diapason(diapason)
    if source in _DISTANCES:
        sizes = [_size(item, source) for item in items]
        if target in _POSITIONS:
            first = _midi(start, "frequency" if target == "frequency" else "midi", diapason)
            return [_written(midi, target, diapason, approx) for midi in accumulate(sizes, initial=first)]
        results = [_written(size, target, diapason, approx) for size in sizes]
    elif target in _DISTANCES:
        if len(items) < 2:
            raise ValueError(f"it takes at least two values of {source} to give {target}")
        pairs = pairwise(_midi(item, source, diapason) for item in items)
        return [_written(second - first, target, diapason, approx) for first, second in pairs]
    else:
        keep_names = target == "pitch" and (source != "pitch" or not approx)
        results = [
            Pitch(item, diapason=diapason)
            if keep_names and _is_named(item)
            else _written(_midi(item, source, diapason), target, diapason, approx)
            for item in items
        ]
    return results[0] if single else results


def _kind(name: str) -> str:
    kinds = _POSITIONS + _DISTANCES
    if (kind := _SHORT_NAMES.get(str(name).lower(), str(name).lower())) not in kinds:
        raise ValueError(f"cannot convert {name!r}: there are {', '.join(kinds)}.{suggestion(str(name), kinds)}")
    return kind


def _items(values: Any, source: str) -> tuple[list[Any], bool]:
    """The values as a list, and whether there was just one, outside any list."""
    if isinstance(values, str) and source in _POSITIONS:
        names = [name for name, _ in read_pitches(values)]
        return names, len(names) == 1
    if isinstance(values, str) and source == "interval" and not is_expanded_interval(values):
        intervals = list(IntervalList.read(values))
        return intervals, len(intervals) == 1
    is_one = is_expanded(values) if source == "interval" else is_deviated(values)
    if is_one or isinstance(values, str) or not isinstance(values, Iterable):
        return [values], True
    return list(values), False


def _is_named(item: Any) -> bool:
    return isinstance(item, str | Pitch | PitchName) or is_deviated(item)


def _midi(item: Any, source: str, diapason: float) -> float:
    if _is_named(item):
        return Pitch(item).midi
    if source == "midi":
        return units.number(item, "a MIDI value")
    return units.LA4 + units.semitones_of(units.positive(item, "a frequency") / diapason)


def _size(item: Any, source: str) -> float:
    if source == "ratio":
        return units.semitones_of(units.positive(item, "a ratio"))
    return Interval(item if source == "interval" else units.number(item, "semitones")).semitones


def _written(semitones: float, target: str, diapason: float, approx: float) -> Any:
    semitones = units.approximate(semitones, approx)
    match target:
        case "frequency":
            return units.scaled_by(diapason, semitones - units.LA4)
        case "pitch":
            return Pitch(semitones, diapason=diapason)
        case "ratio":
            return Interval(semitones).ratio
        case "interval":
            return Interval(semitones)
    return semitones
