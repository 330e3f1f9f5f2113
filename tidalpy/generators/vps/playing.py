"""Chords as patterns."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.core import make
from tidalpy.pattern.event import Controls, Fragment
from tidalpy.pattern.guard import spend
from tidalpy.pattern.kinds import WHOLE
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.primitives import mapped
from tidalpy.pattern.reading import read
from tidalpy.pattern.time import ONE, Fraction

if TYPE_CHECKING:
    from tidalpy.generators.vps.chords import Chords
    from tidalpy.generators.vps.structure import VPS

_KEPT_CHORDS = 1024


def chord_pattern(chords: Chords, indices: Any) -> Pattern:
    """A pattern whose values are the chords at `indices`, or all of them within each cycle if that is None."""
    count = len(chords)
    chord_at = lru_cache(maxsize=_KEPT_CHORDS)(chords.__getitem__)
    steps = _counting(count) if indices is None else read(indices, WHOLE, "pick(): indices")
    return mapped(steps, lambda index: chord_at(index % count))


class Voiced(Pattern):
    """From a pattern of chords, one event for each of their notes. Given to `scale`, it is the chords again."""

    def __init__(self, chords: Pattern) -> None:
        vars(self).update(vars(_notes_of(chords)))
        self._chords = chords

    def scales(self) -> Pattern:
        return self._chords


def _notes_of(chords: Pattern) -> Pattern:
    query = chords.fragments

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for start, stop, first, last, chord, sources in query(begin, end):
            spend(len(chord))
            found += [(start, stop, first, last, note, sources) for note in chord.notes]
        return found

    return make(fragments, chords.period, chords)


def partial_controls(spectrum: VPS) -> list[Controls]:
    """The note and gain of each partial. The loudest has gain 1, and amplitude goes with the fourth power of gain."""
    amplitudes = spectrum.amplitudes or [1] * len(spectrum)
    loudest = max(amplitudes) or 1
    return [
        Controls(note=float(note), gain=(amplitude / loudest) ** 0.25)
        for note, amplitude in zip(spectrum.notes, amplitudes, strict=True)
    ]


def _counting(count: int) -> Pattern:
    """0 to `count - 1` in each cycle. It keeps no list, since a search may have millions of chords."""

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        steps = range((begin * count).__floor__(), (end * count).__ceil__())
        spend(steps.stop - steps.start)
        wholes = ((Fraction(step, count), Fraction(step + 1, count), step) for step in steps)
        return [(start, stop, max(start, begin), min(stop, end), step % count, ()) for start, stop, step in wholes]

    pattern = make(fragments, ONE)
    pattern.step_count = Fraction(count)
    return pattern
