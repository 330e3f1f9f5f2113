"""Constraints on a chord. Each can judge one chord, and can narrow a whole block of a search."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any

from tidalpy.generators.vps.pitch import Note
from tidalpy.generators.vps.ranges import SLACK, Ranges
from tidalpy.generators.vps.stability import StabilitySpace
from tidalpy.generators.vps.structure import VPS, position_index
from tidalpy.generators.vps.units import tidy

if TYPE_CHECKING:
    from tidalpy.generators.vps.block import Array, Block

ANY_SURFACE = (0, math.inf)
NO_SURFACE = (math.inf, 0)


class Constraint:
    label = ""
    """The constraint as the user wrote it."""
    demands = False
    """Whether it asks that something be present, which is judged after all that rule things out."""

    def holds(self, chord: VPS) -> bool:
        raise NotImplementedError

    def surfaces(self, notes: int) -> tuple[float, float]:
        """Bounds, in semitones, on the surface of a chord with so many notes."""
        return ANY_SURFACE

    def narrow(self, block: Block) -> None:
        """Remove from `block` the chords that fail, where `surfaces` has not already."""


@dataclass
class Count(Constraint):
    """NN, NCIL, NAIL or NGIL."""

    wanted: Ranges
    of_notes: Callable[[int], int]

    def holds(self, chord: VPS) -> bool:
        return self.of_notes(len(chord)) in self.wanted

    def surfaces(self, notes: int) -> tuple[float, float]:
        return ANY_SURFACE if self.of_notes(notes) in self.wanted else NO_SURFACE


@dataclass
class Density(Constraint):
    wanted: Ranges

    def holds(self, chord: VPS) -> bool:
        return chord.density in self.wanted

    def surfaces(self, notes: int) -> tuple[float, float]:
        low, high = self.wanted.low - SLACK, self.wanted.high + SLACK
        return (notes / high - 1, notes / low - 1 if low > 0 else math.inf) if high > 0 else NO_SURFACE

    def narrow(self, block: Block) -> None:
        if block.notes / (block.sizes[-1] + 1) not in self.wanted:
            block.refuse()


@dataclass
class Spread(Constraint):
    """Homogeneity: the largest contiguous interval less the smallest."""

    wanted: Ranges

    def holds(self, chord: VPS) -> bool:
        return chord.homogeneity.spread.semitones in self.wanted

    def surfaces(self, notes: int) -> tuple[float, float]:
        return (self.wanted.low, math.inf) if notes > 2 or 0 in self.wanted else NO_SURFACE

    def narrow(self, block: Block) -> None:
        most, wanted = self.wanted.high + SLACK, self.wanted.mask(block.sizes)
        block.gaps &= abs(block.sizes - block.sizes[-1] / (block.notes - 1)) <= most
        gaps = block.sizes[block.gaps.any(axis=0)]
        if not len(gaps) or gaps[-1] - gaps[0] < self.wanted.low - SLACK:
            block.refuse()

        def can_stay_even(rows: Array) -> Any:
            steps = _gaps(rows)
            smallest, largest = steps.min(axis=1), steps.max(axis=1)
            to_come = (block.span - rows[:, -1]) / (block.notes - rows.shape[1])
            reach = most / block.grid
            return (largest - smallest <= reach) & (largest - to_come <= reach) & (to_come - smallest <= reach)

        block.prunes.append(can_stay_even)
        block.checks.append(lambda rows: wanted[(steps := _gaps(rows)).max(axis=1) - steps.min(axis=1)])


@dataclass
class Stability(Constraint):
    wanted: Ranges
    space: StabilitySpace

    def holds(self, chord: VPS) -> bool:
        return chord.stability(self.space) in self.wanted

    def narrow(self, block: Block) -> None:
        if block.weighing is None and block.notes > 2:
            block.weighing = self.space, self.wanted
        else:
            block.checks.append(lambda rows: self.wanted.mask(block.stabilities(self.space, rows)))


@dataclass
class Between(Constraint):
    """The interval between two positions; between 1 and -1 it is the surface."""

    wanted: Ranges
    positions: tuple[int, int]

    def _indices(self, notes: int) -> list[int]:
        return sorted({index for place in self.positions if (index := position_index(place, notes)) is not None})

    def holds(self, chord: VPS) -> bool:
        ends = [chord.midi[index] for index in self._indices(len(chord))]
        return len(ends) == 2 and tidy(ends[1] - ends[0]) in self.wanted

    def surfaces(self, notes: int) -> tuple[float, float]:
        if len(indices := self._indices(notes)) < 2:
            return NO_SURFACE
        return self.wanted.low, self.wanted.high if indices == [0, notes - 1] else math.inf

    def narrow(self, block: Block) -> None:
        low, high = self._indices(block.notes)
        wanted = self.wanted.mask(block.sizes)
        if not wanted[high - low : block.span - (block.notes - 1) + (high - low) + 1].any():
            block.refuse()
        elif low == 0:
            block.places[high] &= wanted
        elif high == block.notes - 1:
            block.places[low] &= wanted[::-1]
        elif high == low + 1:
            block.gaps[low] &= wanted
        else:
            block.prunes.append(
                lambda rows: wanted[rows[:, high] - rows[:, low]] if rows.shape[1] > high else rows[:, 0] == 0
            )


@dataclass
class Every(Constraint):
    """Every interval of the "cil", "ail" or "gil" is in `wanted`."""

    wanted: Ranges
    attribute: str

    def holds(self, chord: VPS) -> bool:
        return all(size in self.wanted for size in _sizes(chord, self.attribute))

    def surfaces(self, notes: int) -> tuple[float, float]:
        low, high = self.wanted.low, self.wanted.high
        return low * (1 if self.attribute == "ail" else notes - 1), high * (notes - 1 if self.attribute == "cil" else 1)

    def narrow(self, block: Block) -> None:
        wanted = self.wanted.mask(block.sizes)
        if self.attribute == "cil":
            block.gaps &= wanted
        elif self.attribute == "ail":
            block.places[1:] &= wanted
        else:
            block.allow_intervals(wanted)


@dataclass
class Some(Constraint):
    """Some interval of the "cil" or "gil" is in `wanted`."""

    wanted: Ranges
    attribute: str
    demands = True

    def holds(self, chord: VPS) -> bool:
        return any(size in self.wanted for size in _sizes(chord, self.attribute))

    def surfaces(self, notes: int) -> tuple[float, float]:
        return self.wanted.low, math.inf

    def narrow(self, block: Block) -> None:
        contiguous = self.attribute == "cil"
        wanted = self.wanted.mask(block.sizes) & (block.gaps.any(axis=0) if contiguous else block.intervals)
        if not wanted[1:].any():
            block.refuse()
        elif contiguous:
            smallest = wanted.argmax()

            def has_it_or_room(rows: Array) -> Any:
                room = block.span - rows[:, -1] - (block.notes - 1 - rows.shape[1])
                return (room >= smallest) | wanted[_gaps(rows)].any(axis=1)

            block.prunes.append(has_it_or_room)
            block.checks.append(lambda rows: wanted[_gaps(rows)].any(axis=1))
        else:
            block.checks.append(lambda rows: wanted[block.differences(rows)].any(axis=1))


@dataclass
class Shapes(Constraint):
    """The chord's pitches lie at one of these lists of semitones above its lowest: a whole CIL or AIL."""

    shapes: list[tuple[float, ...]]

    def holds(self, chord: VPS) -> bool:
        return (0, *_sizes(chord, "ail")) in self.shapes

    def surfaces(self, notes: int) -> tuple[float, float]:
        return _hull([shape[-1] for shape in self.shapes if len(shape) == notes])

    def narrow(self, block: Block) -> None:
        fitting = [shape for shape in self.shapes if len(shape) == block.notes]
        block.allow_rows([[block.sizes == size for size in shape] for shape in fitting])


@dataclass
class Contents(Constraint):
    """The GIL, in ascending order, is one of these."""

    contents: list[tuple[float, ...]]

    def holds(self, chord: VPS) -> bool:
        return tuple(sorted(_sizes(chord, "gil"))) in self.contents

    def _fitting(self, notes: int) -> list[tuple[float, ...]]:
        return [gil for gil in self.contents if len(gil) == math.comb(notes, 2)]

    def surfaces(self, notes: int) -> tuple[float, float]:
        return _hull([gil[-1] for gil in self._fitting(notes)])

    def narrow(self, block: Block) -> None:
        fitting = self._fitting(block.notes)
        block.allow_intervals(Ranges(tuple({(size, size) for gil in fitting for size in gil})).mask(block.sizes))

        def has_contents(rows: Array) -> Any:
            sizes = block.sizes[block.differences(rows)]
            sizes.sort(axis=1)
            return sum((sizes == gil).all(axis=1) for gil in fitting) > 0

        block.checks.append(has_contents)


@dataclass
class EveryNote(Constraint):
    """Every pitch is one of `notes`, or if not `present`, none is."""

    notes: list[Note]
    present: bool

    def holds(self, chord: VPS) -> bool:
        return all(_is_among(midi, self.notes) == self.present for midi in chord.midi)

    def narrow(self, block: Block) -> None:
        block.places &= _places_of(self.notes, block) == self.present


@dataclass
class SomeNote(Constraint):
    notes: list[Note]
    demands = True

    def holds(self, chord: VPS) -> bool:
        return any(_is_among(midi, self.notes) for midi in chord.midi)

    def narrow(self, block: Block) -> None:
        wanted = _places_of(self.notes, block) & block.places.any(axis=0)
        if not wanted.any():
            block.refuse()
        elif not (wanted[0] or wanted[-1]):
            last_chance = wanted.nonzero()[0][-1]
            block.prunes.append(lambda rows: (rows[:, -1] < last_chance) | wanted[rows].any(axis=1))
            block.checks.append(lambda rows: wanted[rows].any(axis=1))


@dataclass
class NoteLists(Constraint):
    """The NL is one of these."""

    lists: list[list[Note]]

    def holds(self, chord: VPS) -> bool:
        return any(len(notes) == len(chord) and not any(map(Note.move_from, notes, chord.midi)) for notes in self.lists)

    def surfaces(self, notes: int) -> tuple[float, float]:
        return ANY_SURFACE if notes in map(len, self.lists) else NO_SURFACE

    def narrow(self, block: Block) -> None:
        fitting = [notes for notes in self.lists if len(notes) == block.notes]
        block.allow_rows([[_places_of([note], block) for note in notes] for notes in fitting])


def _sizes(chord: VPS, attribute: str) -> list[float]:
    if attribute == "ail":
        return [tidy(midi - chord.midi[0]) for midi in chord.midi[1:]]
    pairs = pairwise(chord.midi) if attribute == "cil" else combinations(chord.midi, 2)
    return [tidy(high - low) for low, high in pairs]


def _gaps(rows: Array) -> Array:
    gaps: Array = rows[:, 1:] - rows[:, :-1]
    return gaps


def _hull(surfaces: list[float]) -> tuple[float, float]:
    return (min(surfaces), max(surfaces)) if surfaces else NO_SURFACE


def _is_among(midi: float, notes: list[Note]) -> bool:
    return not all(note.move_from(midi) for note in notes)


def _places_of(notes: list[Note], block: Block) -> Array:
    found: Array = block.sizes < 0
    for note in notes:
        distance = block.sizes - tidy(note.pitch.midi - block.root)
        found |= (distance % 12 if note.any_octave else distance) == 0
    return found
