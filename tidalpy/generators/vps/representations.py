"""From each representation of a chord or spectrum to its pitches."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, islice, pairwise
from typing import Any

from tidalpy.errors import LimitError, NotationError
from tidalpy.generators.vps import units
from tidalpy.generators.vps.interval import IntervalLike, IntervalList
from tidalpy.generators.vps.pitch import Pitch, PitchLike
from tidalpy.notation.pitch import read_pitches

MAX_PITCHES = 512


def items(values: Any, what: str) -> list[Any]:
    """The members of a list, refusing one that is too long before reading it all."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"{what} must be a list, not {values!r:.60}")
    if len(members := list(islice(values, MAX_PITCHES + 1))) > MAX_PITCHES:
        raise LimitError(f"the list of {what} is past the limit of {MAX_PITCHES}")
    return members


def from_spl(spl: str | Iterable[PitchLike], diapason: float | None = None) -> list[Pitch]:
    """The pitches in the order given, all at one diapason, with none repeated."""
    if not isinstance(spl, Iterable):
        raise TypeError(f'pitches come in a string such as "C4 E4 G4" or in a list, not {spl!r:.60}')
    places = read_pitches(spl) if isinstance(spl, str) else []
    written = [name for name, _ in places] if isinstance(spl, str) else spl
    pitches = [Pitch(pitch, diapason=diapason) for pitch in items(written, "pitches")]
    if len(pitches) < 2:
        raise ValueError(f"a VPS needs at least two pitches, not {len(pitches)}")
    tuning = pitches[0].diapason
    pitches = [pitch if pitch.diapason == tuning else Pitch.from_hz(pitch.hz, tuning) for pitch in pitches]
    seen: dict[float, int] = {}
    for index, pitch in enumerate(pitches):
        if (first := seen.setdefault(pitch.midi, index)) != index:
            twin = "" if str(pitches[first]) == str(pitch) else f" (as {pitches[first]})"
            cause = (
                f"the pitch {pitch} is repeated{twin}, at positions {first + 1} and {index + 1}: a VPS has no unisons"
            )
            raise NotationError(cause, spl, places[index][1]) if isinstance(spl, str) else ValueError(cause)
    return pitches


def from_rpl(rpl: str | Iterable[PitchLike], octave: int) -> list[Pitch]:
    pitches = from_spl(rpl)
    for below, pitch in pairwise(pitches):
        if pitch < below:
            raise ValueError(f"an RPL ascends, but {pitch} is below {below}: octave numbers change at DO")
    shift = 12 * (units.whole(octave, "octave") - pitches[0].octave)
    return [pitch.transpose(shift) for pitch in pitches]


def from_cil(cil: str | Iterable[IntervalLike], root: PitchLike) -> list[Pitch]:
    intervals = _intervals(cil)
    for position, interval in enumerate(intervals, 1):
        if interval.semitones <= 0:
            fault = "descends" if interval.semitones else "repeats a pitch"
            raise ValueError(f"a CIL ascends, but its interval {position}, {interval}, {fault}")
    lowest = Pitch(root)
    return [lowest.transpose(size) for size in accumulate(intervals.semitones, initial=0)]


def from_ail(ail: str | Iterable[IntervalLike], anchor: PitchLike) -> list[Pitch]:
    centre = Pitch(anchor)
    return [centre.transpose(interval) for interval in _intervals(ail)]


def frequencies_of_crl(crl: Iterable[float], root: PitchLike, diapason: float) -> list[float]:
    ratios = [units.number(ratio, "a ratio") for ratio in items(crl, "ratios")]
    for position, ratio in enumerate(ratios, 1):
        if ratio <= 1:
            raise ValueError(f"a CRL ascends, so its ratios are above 1, but ratio {position} is {ratio:g}")
    return list(accumulate(ratios, lambda hz, ratio: hz * ratio, initial=frequency(root, diapason)))


def frequencies_of_arl(arl: Iterable[float], anchor: PitchLike, diapason: float) -> list[float]:
    hz = frequency(anchor, diapason)
    return [hz * units.positive(ratio, "a ratio") for ratio in items(arl, "ratios")]


def frequency(reference: PitchLike, diapason: float) -> float:
    """The Hz of a spectrum's reference, where a number is already a frequency."""
    if isinstance(reference, Pitch):
        return reference.hz
    if isinstance(reference, str | tuple):
        return Pitch(reference, diapason=diapason).hz
    return units.positive(reference, "a frequency")


def parallel_list(values: Iterable[float] | None, order: list[int], what: str) -> tuple[float, ...] | None:
    """Amplitudes or bandwidths, put in the order of their frequencies."""
    if values is None:
        return None
    numbers = [units.number(value, f"each of the {what}") for value in items(values, what)]
    if len(numbers) != len(order):
        raise ValueError(f"there are {len(numbers)} {what} for {len(order)} frequencies")
    if min(numbers) < 0:
        raise ValueError(f"{what} are linear and cannot be negative: {min(numbers):g}")
    return tuple(numbers[index] for index in order)


def _intervals(intervals: str | Iterable[IntervalLike]) -> IntervalList:
    return IntervalList.read(intervals if isinstance(intervals, str) else items(intervals, "intervals"))
