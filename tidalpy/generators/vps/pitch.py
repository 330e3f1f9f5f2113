"""Pitches in Italian or American spelling. DO4 and C4 are middle C, MIDI 60."""

from __future__ import annotations

from functools import total_ordering
from numbers import Real
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from tidalpy.generators.vps import units
from tidalpy.generators.vps.interval import Interval, IntervalLike
from tidalpy.notation.pitch import AMERICAN, PitchName, read_pitch
from tidalpy.pattern.harmony import MIDDLE_C
from tidalpy.pattern.primitives import repeating

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

MAX_MIDI = 180

PitchLike: TypeAlias = "Pitch | str | float | tuple[str, float | str]"
Spelling: TypeAlias = Literal["italian", "american"]

_NAMES = {
    "italian": ("DO", "DO#", "RE", "MIb", "MI", "FA", "FA#", "SOL", "LAb", "LA", "SIb", "SI"),
    "american": ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"),
}


@total_ordering
class Pitch:
    """One pitch, from a name such as "LAb4" or "C#5", or from a MIDI number; C4 is middle C.

    A name without an octave is in octave 0. `cents` is a number, or "q" or "-q" for a quarter tone.
    `diapason` is the frequency of LA4, 440 unless given.

    Example:
        note(Pitch("LA3", cents=-31)).s("pad")
    """

    __slots__ = ("_diapason", "_midi", "_name", "_octave", "_spelling", "_tempered")

    _name: str
    _octave: int
    _tempered: int
    _spelling: Spelling
    _midi: float
    _diapason: float

    def __init__(self, pitch: PitchLike | PitchName, cents: float | str = 0, *, diapason: float | None = None) -> None:
        if isinstance(pitch, str):
            pitch = read_pitch(pitch)
        elif is_deviated(pitch):
            assert isinstance(pitch, tuple)
            pitch = Pitch(pitch[0], pitch[1])
        self._diapason = units.CONCERT_PITCH
        if isinstance(pitch, Pitch):
            for slot in self.__slots__:
                setattr(self, slot, getattr(pitch, slot))
            self._midi += _cents(cents) / 100
        elif isinstance(pitch, PitchName):
            self._name, self._octave = pitch.letter + pitch.accidental, pitch.octave or 0
            self._spelling = "american" if pitch.letter in AMERICAN else "italian"
            self._tempered = 12 * (self._octave + 1) + pitch.semitones
            self._midi = self._tempered + (pitch.cents + _cents(cents)) / 100
        else:
            self._midi = units.tidy(units.number(pitch, "a pitch that is not a name") + _cents(cents) / 100)
            self._spell("italian")
        self._midi = checked_midi(self._midi)
        if diapason is not None:
            self._diapason = checked_diapason(diapason)

    @classmethod
    def from_hz(cls, hz: float, diapason: float = units.CONCERT_PITCH, approx: float = 0) -> Pitch:
        """The pitch of a frequency, to the nearest `approx` cents."""
        midi = units.LA4 + units.semitones_of(units.positive(hz, "a frequency") / checked_diapason(diapason))
        if not 0 <= midi <= MAX_MIDI:
            raise ValueError(f"{hz} Hz is outside the range of pitches, MIDI 0 (about 8 Hz) to {MAX_MIDI}")
        return cls(units.approximate(midi, approx), diapason=diapason)

    @property
    def midi(self) -> float:
        """The written pitch as a MIDI number, with decimals for microtones."""
        return self._midi

    @property
    def hz(self) -> float:
        return units.scaled_by(self._diapason, self._midi - units.LA4)

    @property
    def note(self) -> float:
        """The value of the `note` control that sounds this pitch, at its diapason: 0 is middle C."""
        return sounding_note(self._midi, self._diapason)

    @property
    def name(self) -> str:
        """The name without octave or cents."""
        return self._name

    @property
    def octave(self) -> int:
        return self._octave

    @property
    def cents(self) -> float:
        """The deviation from `name` and `octave`."""
        return units.tidy((self._midi - self._tempered) * 100)

    @property
    def diapason(self) -> float:
        return self._diapason

    @property
    def spelling(self) -> Spelling:
        return self._spelling

    def spelled(self, spelling: Spelling) -> Pitch:
        """The same pitch under its usual "italian" or "american" name."""
        if spelling not in _NAMES:
            raise ValueError(f"unknown spelling {spelling!r}: use 'italian' or 'american'")
        result = Pitch(self)
        result._spell(spelling)
        return result

    def transpose(self, interval: IntervalLike) -> Pitch:
        """The pitch an interval away."""
        semitones = Interval(interval).semitones
        result = Pitch(self, 100 * semitones)
        if semitones % 12:
            result._spell(self._spelling)
        else:
            result._octave += int(semitones) // 12
            result._tempered += int(semitones)
        return result

    def as_pattern(self) -> Pattern:
        """The pitch as one value of `note` per cycle."""
        return repeating(self.note)

    def _spell(self, spelling: Spelling) -> None:
        self._spelling, self._tempered = spelling, units.nearest_semitone(self._midi)
        self._name, self._octave = _NAMES[spelling][self._tempered % 12], self._tempered // 12 - 1

    def __str__(self) -> str:
        return f"{self._name}{self._octave}{units.deviation_text(self.cents)}"

    def __repr__(self) -> str:
        tuning = "" if self._diapason == units.CONCERT_PITCH else f", diapason={self._diapason:g}"
        return f"Pitch({str(self)!r}{tuning})"

    def __sub__(self, other: Pitch) -> Interval:
        return Interval(self.note - other.note) if isinstance(other, Pitch) else NotImplemented

    def __eq__(self, other: object) -> bool:
        return self.note == other.note if isinstance(other, Pitch) else NotImplemented

    def __lt__(self, other: Pitch) -> bool:
        return self.note < other.note if isinstance(other, Pitch) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.note)


class Note(NamedTuple):
    """A pitch to look for, which stands for all its octaves if it was written without one."""

    pitch: Pitch
    any_octave: bool

    @classmethod
    def read(cls, note: PitchLike | PitchName) -> Note:
        name = note[0] if isinstance(note, tuple) and is_deviated(note) else note
        written = read_pitch(name) if isinstance(name, str) else name
        return cls(Pitch(note), isinstance(written, PitchName) and written.octave is None)

    def move_from(self, midi: float) -> float:
        """The smallest move from `midi` to this note, downward on a tie."""
        move = units.tidy(self.pitch.midi - midi)
        return units.tidy((move + 6) % 12 - 6) if self.any_octave else move

    def __str__(self) -> str:
        return name_without_octave(self.pitch) if self.any_octave else str(self.pitch)


def name_without_octave(pitch: Pitch) -> str:
    return pitch.name + units.deviation_text(pitch.cents)


def sounding_note(midi: float, diapason: float) -> float:
    detune = 0 if diapason == units.CONCERT_PITCH else units.semitones_of(diapason / units.CONCERT_PITCH)
    return units.tidy(midi - MIDDLE_C + detune)


def checked_midi(midi: float) -> float:
    if not 0 <= (midi := units.tidy(midi)) <= MAX_MIDI:
        hint = "; for frequencies use Pitch.from_hz or VPS.from_fql" if midi > MAX_MIDI else ""
        raise ValueError(f"MIDI {midi:g} is outside the range of pitches, 0 to {MAX_MIDI} (middle C is 60){hint}")
    return midi


def checked_diapason(diapason: float) -> float:
    return units.positive(diapason, "the diapason")


def is_deviated(value: object) -> bool:
    """Whether `value` is one pitch as a pair of a name and cents, "q" or "-q"."""
    return (
        isinstance(value, tuple)
        and len(value) == 2
        and isinstance(value[0], str)
        and (isinstance(value[1], Real) or str(value[1]).lower() in ("q", "+q", "-q"))
    )


def _cents(cents: float | str) -> float:
    if isinstance(cents, str) and cents.lower() in ("q", "+q", "-q"):
        return -50 if cents.startswith("-") else 50
    return units.number(cents, 'cents, unless "q" or "-q",')
