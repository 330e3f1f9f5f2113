"""One vertical pitch structure: its representations, attributes and transpositions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy
from itertools import combinations, pairwise
from math import comb
from typing import TYPE_CHECKING, NamedTuple

from tidalpy.generators.vps import playing, representations, units
from tidalpy.generators.vps.interval import Interval, IntervalLike, IntervalList
from tidalpy.generators.vps.pitch import (
    Note,
    Pitch,
    PitchLike,
    Spelling,
    checked_midi,
    name_without_octave,
    sounding_note,
)
from tidalpy.generators.vps.ranges import alternatives
from tidalpy.generators.vps.stability import SpaceLike, groups, stability, stability_space
from tidalpy.generators.vps.table import attribute_table
from tidalpy.pattern.layout import stacked
from tidalpy.pattern.primitives import repeating

if TYPE_CHECKING:
    from tidalpy.generators.vps.chords import Chords
    from tidalpy.pattern.pattern import Pattern


class Homogeneity(NamedTuple):
    """The largest and smallest contiguous intervals of a chord, and their difference."""

    spread: Interval
    largest: Interval
    smallest: Interval


class VPS:
    """A vertical pitch structure, which is a chord or spectrum of distinct pitches that knows its attributes.

    `VPS.from_rpl`, `from_cil`, `from_ail`, `from_fql`, `from_crl` and `from_arl` read the other representations.

    Example:
        note(VPS.from_arl([4, 5, 6, 7, 9, 11], anchor=55)).arp("updown").s("pad")
    """

    __slots__ = ("_amplitudes", "_bandwidths", "_midi", "_root", "_spl")

    _amplitudes: tuple[float, ...] | None
    _bandwidths: tuple[float, ...] | None

    def __init__(self, pitches: str | Iterable[PitchLike], *, diapason: float | None = None) -> None:
        spl = tuple(sorted(representations.from_spl(pitches, diapason)))
        self._fill(spl[0], tuple(pitch.midi for pitch in spl), spl)
        if isinstance(pitches, VPS):
            self._amplitudes, self._bandwidths = pitches.amplitudes, pitches.bandwidths

    def _fill(self, root: Pitch, midi: tuple[float, ...], spl: tuple[Pitch, ...] | None) -> None:
        self._root, self._midi, self._spl = root, midi, spl
        self._amplitudes = self._bandwidths = None

    @classmethod
    def from_rpl(cls, rpl: str | Iterable[PitchLike], octave: int = 4, *, diapason: float | None = None) -> VPS:
        """From pitches whose octave numbers count from that of the first, which goes in `octave`."""
        return cls(representations.from_rpl(rpl, octave), diapason=diapason)

    @classmethod
    def from_cil(
        cls, cil: str | Iterable[IntervalLike], root: PitchLike = "DO4", *, diapason: float | None = None
    ) -> VPS:
        """From the intervals between neighbours, upward from `root`."""
        return cls(representations.from_cil(cil, root), diapason=diapason)

    @classmethod
    def from_ail(
        cls, ail: str | Iterable[IntervalLike], anchor: PitchLike = "DO4", *, diapason: float | None = None
    ) -> VPS:
        """From intervals above and below `anchor`, which is one of the pitches only if the list has a unison."""
        return cls(representations.from_ail(ail, anchor), diapason=diapason)

    @classmethod
    def from_fql(
        cls,
        fql: Iterable[float],
        amplitudes: Iterable[float] | None = None,
        bandwidths: Iterable[float] | None = None,
        *,
        diapason: float = units.CONCERT_PITCH,
        approx: float = 0,
    ) -> VPS:
        """From frequencies in Hz, to the nearest `approx` cents."""
        pitches = [Pitch.from_hz(hz, diapason, approx) for hz in representations.items(fql, "frequencies")]
        order = sorted(range(len(pitches)), key=pitches.__getitem__)
        spectrum = cls(pitches)
        spectrum._amplitudes = representations.parallel_list(amplitudes, order, "amplitudes")
        spectrum._bandwidths = representations.parallel_list(bandwidths, order, "bandwidths")
        return spectrum

    @classmethod
    def from_crl(
        cls,
        crl: Iterable[float],
        root: PitchLike = "DO4",
        amplitudes: Iterable[float] | None = None,
        *,
        diapason: float = units.CONCERT_PITCH,
        approx: float = 0,
    ) -> VPS:
        """From the ratios between neighbours, upward from `root`, a name or a frequency."""
        fql = representations.frequencies_of_crl(crl, root, diapason)
        return cls.from_fql(fql, amplitudes, diapason=diapason, approx=approx)

    @classmethod
    def from_arl(
        cls,
        arl: Iterable[float],
        anchor: PitchLike = "DO4",
        amplitudes: Iterable[float] | None = None,
        *,
        diapason: float = units.CONCERT_PITCH,
        approx: float = 0,
    ) -> VPS:
        """From ratios to `anchor`, a name or a frequency, such as the partials of a fundamental."""
        fql = representations.frequencies_of_arl(arl, anchor, diapason)
        return cls.from_fql(fql, amplitudes, diapason=diapason, approx=approx)

    @property
    def spl(self) -> tuple[Pitch, ...]:
        """The pitches, from the lowest."""
        if self._spl is None:
            self._spl = tuple(self._root.transpose(midi - self._midi[0]) for midi in self._midi)
        return self._spl

    @property
    def midi(self) -> tuple[float, ...]:
        return self._midi

    @property
    def notes(self) -> tuple[float, ...]:
        """The values of the `note` control that sound the pitches: 0 is middle C."""
        return tuple(sounding_note(midi, self.diapason) for midi in self._midi)

    @property
    def diapason(self) -> float:
        return self._root.diapason

    @property
    def rpl(self) -> tuple[str, ...]:
        """The names, with octave numbers counted from that of the lowest pitch."""
        return tuple(
            f"{pitch.name}{pitch.octave - self._root.octave or ''}{units.deviation_text(pitch.cents)}" for pitch in self
        )

    @property
    def note_list(self) -> tuple[str, ...]:
        """The names without their octaves."""
        return tuple(map(name_without_octave, self))

    @property
    def fql(self) -> tuple[float, ...]:
        """The frequencies in Hz."""
        return tuple(pitch.hz for pitch in self)

    @property
    def amplitudes(self) -> tuple[float, ...] | None:
        return self._amplitudes

    @property
    def bandwidths(self) -> tuple[float, ...] | None:
        return self._bandwidths

    @property
    def crl(self) -> tuple[float, ...]:
        """The frequency ratios between neighbours."""
        return tuple(interval.ratio for interval in self.cil)

    def arl(self, anchor: PitchLike | None = None) -> tuple[float, ...]:
        """The frequency ratios to `anchor`, a name or a frequency; by default to the lowest pitch."""
        hz = representations.frequency(self._root if anchor is None else anchor, self.diapason)
        return tuple(partial / hz for partial in self.fql)

    @property
    def cil(self) -> IntervalList:
        """The intervals between neighbours."""
        return IntervalList(Interval(high - low) for low, high in pairwise(self._midi))

    def ail(self, position: int = 1, *, anchor: PitchLike | None = None) -> IntervalList:
        """The intervals from the pitch at `position` to those below it, then above it, nearest first.

        Given an `anchor`, they go from that to every pitch, as `from_ail` takes them.
        """
        if anchor is not None:
            return IntervalList(Interval(midi - Pitch(anchor).midi) for midi in self._midi)
        index = self._index(position)
        others = self._midi[:index][::-1] + self._midi[index + 1 :]
        return IntervalList(Interval(midi - self._midi[index]) for midi in others)

    @property
    def gil(self) -> IntervalList:
        """The intervals from each pitch to every pitch above it."""
        return IntervalList(Interval(high - low) for low, high in combinations(self._midi, 2))

    @property
    def ncil(self) -> int:
        return len(self) - 1

    nail = ncil

    @property
    def ngil(self) -> int:
        return comb(len(self), 2)

    @property
    def surface(self) -> Interval:
        """The interval between the outer pitches."""
        return Interval(self._midi[-1] - self._midi[0])

    @property
    def density(self) -> float:
        """Pitches per semitone covered: 1 for a chromatic cluster."""
        return len(self) / (self.surface.semitones + 1)

    @property
    def homogeneity(self) -> Homogeneity:
        cil = self.cil
        return Homogeneity(max(cil) - min(cil), max(cil), min(cil))

    def stability(self, space: SpaceLike = "quartet") -> float:
        """The mean weight of all the intervals, from 0 for the most stable chord to 10 for the least."""
        return stability(stability_space(space), self._midi)

    def stability_group(self, space: SpaceLike = "quartet") -> int | None:
        """The number, from 1, of the space's group that holds this chord's stability."""
        value = self.stability(space)
        return next((number for number, group in enumerate(groups(stability_space(space)), 1) if value in group), None)

    def table(self, space: SpaceLike = "quartet") -> str:
        """All the attributes as text."""
        return attribute_table(self, space)

    def spelled(self, spelling: Spelling) -> VPS:
        """The same chord under the usual "italian" or "american" names."""
        return self._with(pitch.spelled(spelling) for pitch in self)

    def transpose(self, interval: IntervalLike) -> VPS:
        """The chord moved by an interval, given by name or in semitones."""
        size = Interval(interval)
        if self._spl is None:
            return generated(self._root.transpose(size), tuple(checked_midi(m + size.semitones) for m in self._midi))
        return self._with(pitch.transpose(size) for pitch in self)

    def guide(self, position: int | list[int], note: PitchLike) -> Chords:
        """Transpose so that `note` is at `position`: 1 is the lowest, -1 the highest, and a list gives one for each.

        A note without an octave is reached by the smallest move, downward on a tie.
        """
        goal = Note.read(note)
        moves = [goal.move_from(self._midi[self._index(place)]) for place in alternatives(position)]
        return self._moved(moves, f"guide({position!r}, {note!r})")

    def guide_interval(self, lower: PitchLike, upper: PitchLike, contiguous: bool | None = None) -> Chords:
        """Transpose so that two notes sound, once for each pair of pitches that is their interval apart.

        `contiguous` asks for neighbours, or if False for pitches that are not. The smallest move comes first.
        """
        goals = [Note.read(lower), Note.read(upper)]
        if not any(goal.any_octave for goal in goals):
            goals.sort()
        moves = []
        for low, high in combinations(range(len(self)), 2):
            if contiguous is None or contiguous == (high == low + 1):
                ends = sorted(zip(goals, (low, high), strict=True), key=lambda end: end[0].any_octave)
                (leader, leading), (follower, following) = ends
                move = leader.move_from(self._midi[leading])
                if not follower.move_from(self._midi[following] + move):
                    moves.append(move)
        return self._moved(moves, f"guide_interval({lower!r}, {upper!r}, contiguous={contiguous})")

    def as_pattern(self) -> Pattern:
        """The chord once a cycle, as values of `note`."""
        return stacked([repeating(note) for note in self.notes])

    def partials(self) -> Pattern:
        """The chord once a cycle as `note` and `gain`, so that a spectrum sounds with its amplitudes."""
        return stacked([repeating(controls) for controls in playing.partial_controls(self)])

    def scale_degree(self, degree: int) -> float:
        """The `note` of a degree when the chord is a scale, which repeats at the first octave to clear its surface."""
        period = -(-self.surface.semitones // 12) * 12
        degrees = len(self) - (period == self.surface.semitones)
        repeats, index = divmod(degree, degrees)
        return sounding_note(self._midi[index] + repeats * period, self.diapason)

    def _with(self, pitches: Iterable[Pitch]) -> VPS:
        result = copy(self)
        result._spl = spl = tuple(pitches)
        result._root, result._midi = spl[0], tuple(pitch.midi for pitch in spl)
        return result

    def _moved(self, moves: list[float], origin: str) -> Chords:
        from tidalpy.generators.vps.chords import listed_chords

        smallest_first = sorted(moves, key=lambda move: (abs(move), move))
        return listed_chords([self.transpose(move) for move in smallest_first], origin)

    def _index(self, position: int) -> int:
        if (index := position_index(position, len(self))) is None:
            raise ValueError(f"there is no position {position} in a chord of {len(self)} pitches")
        return index

    def __len__(self) -> int:
        return len(self._midi)

    def __iter__(self) -> Iterator[Pitch]:
        return iter(self.spl)

    def __getitem__(self, index: int) -> Pitch:
        return self.spl[index]

    def __contains__(self, note: PitchLike) -> bool:
        return 0 in map(Note.read(note).move_from, self._midi)

    def __eq__(self, other: object) -> bool:
        return self.notes == other.notes if isinstance(other, VPS) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.notes)

    def __repr__(self) -> str:
        return self.table()


def vps(pitches: str | Iterable[PitchLike], *, diapason: float | None = None) -> VPS:
    """A chord to analyse or play, from Italian or American pitch names or MIDI numbers; C4 is middle C.

    Example:
        note(vps("DO3 LAb3 RE4 SOL4 DO#5")).struct("t ~ t t").s("pad")
    """
    return VPS(pitches, diapason=diapason)


def generated(root: Pitch, midi: tuple[float, ...]) -> VPS:
    """A chord from numbers that are known to be good. It is spelled like its root, and only when asked."""
    chord = VPS.__new__(VPS)
    chord._fill(root, midi, None)
    return chord


def position_index(position: int, notes: int) -> int | None:
    """The index of a position that counts from 1 at the bottom or -1 at the top, or None if there are too few notes."""
    if not (place := units.whole(position, "a position")):
        raise ValueError("there is no position 0: the lowest pitch is 1 and the highest is -1")
    if abs(place) > notes:
        return None
    return place - 1 if place > 0 else notes + place
