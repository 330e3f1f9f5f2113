"""Arpeggios and other ways to spread notes out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.pattern import arithmetic, kinds
from tidalpy.pattern.core import Core, make
from tidalpy.pattern.declare import (
    Copies,
    Function,
    Times,
    Transform,
    declared,
    each,
)
from tidalpy.pattern.event import Controls, Fragment, clipped
from tidalpy.pattern.guard import spend, volatile
from tidalpy.pattern.harmony import CHORDS
from tidalpy.pattern.joins import patterned, subdivided, survey
from tidalpy.pattern.layout import stacked
from tidalpy.pattern.primitives import (
    in_steps,
)
from tidalpy.pattern.time import Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


Order = Callable[[list[Any]], list[Any]]


def _converge(notes: list[Any]) -> list[Any]:
    return [notes[i // 2] if i % 2 == 0 else notes[-1 - i // 2] for i in range(len(notes))]


def _there_and_back(notes: list[Any]) -> list[Any]:
    return notes[:-1] + notes[:0:-1]


def _with_top(notes: list[Any]) -> list[Any]:
    return [note for other in notes[:-1] for note in (other, notes[-1])]


def _with_bottom(notes: list[Any]) -> list[Any]:
    return [note for other in notes[1:] for note in (notes[0], other)]


ARPEGGIOS: dict[str, Order] = {
    "up": lambda notes: notes,
    "down": lambda notes: notes[::-1],
    "updown": _there_and_back,
    "downup": lambda notes: _there_and_back(notes[::-1]),
    "up&down": lambda notes: notes + notes[::-1],
    "down&up": lambda notes: notes[::-1] + notes,
    "converge": _converge,
    "diverge": lambda notes: _converge(notes)[::-1],
    "disconverge": lambda notes: _converge(notes) + _converge(notes)[-2::-1],
    "pinkyup": _with_top,
    "pinkyupdown": lambda notes: _there_and_back(_with_top(notes)),
    "thumbup": _with_bottom,
    "thumbupdown": lambda notes: _there_and_back(_with_bottom(notes)),
}

Arpeggio: TypeAlias = Annotated[Any, each(kinds.one_of("the name of an arpeggio", ARPEGGIOS))]
Semitones: TypeAlias = Annotated[Any, each(kinds.bounded(kinds.WHOLE, limit=kinds.MAX_COPIES))]


def _chords(fragments: list[Fragment]) -> Iterator[list[Fragment]]:
    """The events that share a whole, cut so that those in one list also share their part."""
    by_whole: dict[tuple[Any, Any], list[Fragment]] = {}
    for fragment in fragments:
        if fragment[0] is not None:
            by_whole.setdefault(fragment[:2], []).append(fragment)
    for notes in by_whole.values():
        cuts = sorted({time for note in notes for time in note[2:4]})
        spend(len(notes) * (len(cuts) - 1))
        yield from filter(None, (clipped(notes, begin, end) for begin, end in pairwise(cuts)))


def _spread_out(pattern: Core, order: Order, roll: Fraction | None = None) -> Pattern:
    """Play the notes of each chord one after another; or, to `roll` it, start them so and let them ring."""
    query = pattern.fragments

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for chord in _chords(query(begin, end)):
            notes = order(chord)
            for i, (start, stop, first, last, value, sources) in enumerate(notes):
                step = (stop - start) / len(notes)
                start += step * i if roll is None else step * i * roll
                stop = start + step if roll is None else stop
                if max(first, start) < min(last, stop):
                    found.append((start, stop, max(first, start), min(last, stop), value, sources))
        return found

    return make(fragments, pattern.period, pattern)


class Pitch(Core):
    """Chords"""

    @declared
    def arp(self, order: Arpeggio) -> Pattern:
        """Play each chord's notes one after another, in a named order.

        The orders are up, down, updown, downup, up&down, down&up, converge, diverge, disconverge, pinkyup,
        pinkyupdown, thumbup and thumbupdown.

        Example:
            note("c'maj7 a4'min7").s("pluck").arp("<up converge>")
        """
        return _spread_out(self, order)

    @declared
    def arp_with(self, function: Function) -> Pattern:
        """As `arp`, in the order of a Python function from a list of a chord's values to another.

        Example:
            note("c'maj7 a4'min7").s("pluck").arp_with(lambda notes: notes[::2] + notes[1::2])
        """

        def order(notes: list[Fragment]) -> list[Fragment]:
            volatile()
            given = [dict(note[4]) if type(note[4]) is Controls else note[4] for note in notes]
            sources = {id(value): note[5] for value, note in zip(given, notes, strict=True)}
            values = function(given.copy())
            if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
                raise TypeError(f"arp_with(): function must return a list, not {kinds.brief(values)}")
            played: list[Fragment] = []
            for value in values:
                spend(1)
                played.append((*notes[0][:4], kinds.to_plain(value), sources.get(id(value), ())))
            return played

        return _spread_out(self, order)

    @declared
    def arpeggiate(self) -> Pattern:
        """Play each chord's notes one after another, as they were written.

        Example:
            note("c'maj7 a4'min7").s("pluck").arpeggiate()
        """
        return _spread_out(self, ARPEGGIOS["up"])

    @declared
    def rolled(self) -> Pattern:
        """Strum each chord over the first quarter of its length.

        Example:
            note("c'maj9").s("pluck").rolled()
        """
        return self.rolled_by(Fraction(1, 4))

    @declared
    def rolled_by(self, amount: Times) -> Pattern:
        """Strum each chord over so much of its length, or from the top if that is negative.

        Example:
            note("c'maj9").s("pluck").rolled_by("<0.25 -0.5>")
        """
        source = self.tabled()
        once_a_cycle = amount if amount.constant else amount.segment(1)
        return patterned(lambda by: _spread_out(source, ARPEGGIOS["up" if by > 0 else "down"], abs(by)), [once_a_cycle])

    @declared
    def ply_with(self, times: Copies, transform: Transform) -> Pattern:
        """Repeat each event so many times in its own length, changed once more each time.

        Example:
            note("0 5").s("pluck").ply_with(3, add(note(7)))
        """
        pattern = source = self.tabled()
        for _ in range(times - 1):
            pattern = stacked([source, transform(pattern)])
        return pattern.arpeggiate()

    @declared
    def chromaticise_by(self, semitones: Semitones) -> Pattern:
        """Turn each note into a chromatic run of so many semitones, up or down.

        Example:
            note("0 7").s("pluck").chromaticise_by("<2 -3>")
        """
        run = in_steps([(i if semitones > 0 else -i, ()) for i in range(abs(semitones) + 1)])
        pattern = subdivided(self, run, arithmetic.add)
        survey(pattern)
        return pattern

    arpg, rolled_with, chromaticize_by = arpeggiate, rolled_by, chromaticise_by


def chord_names() -> list[str]:
    """The names that can follow `'` in the notation.

    Example:
        note(f"c'{chord_names()[3]}").s("keys")
    """
    return list(CHORDS)
