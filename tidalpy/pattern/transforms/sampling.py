"""Transforms that cut up the sounds themselves, through `begin` and `end`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.pattern import arithmetic, kinds
from tidalpy.pattern.combining import with_both, with_left
from tidalpy.pattern.core import Core, make
from tidalpy.pattern.declare import (
    Count,
    Divisions,
    Number,
    Slownesses,
    Wholes,
    declared,
    needs_controls,
    pattern_of,
)
from tidalpy.pattern.event import Controls, Fragment
from tidalpy.pattern.joins import bind, subdivided, with_times
from tidalpy.pattern.layout import in_turn
from tidalpy.pattern.primitives import (
    continuous,
    in_steps,
    mapped,
    nothing,
    repeating,
)
from tidalpy.pattern.randomness import random_at
from tidalpy.pattern.retiming import (
    fitted,
    held_back,
    sped_up,
)
from tidalpy.pattern.time import Fraction, whole_cycles
from tidalpy.pattern.transforms.rhythm import slice_of
from tidalpy.pattern.transforms.timing import with_speed

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


Slices: TypeAlias = Annotated[Any, pattern_of(kinds.DIVISIONS)]

_IN_CYCLES = Controls(unit="c")


def _narrowed(controls: Controls, bounds: tuple[float, float]) -> Controls:
    """Play a stretch of whatever stretch of the sound was to be played."""
    begin = controls.get("begin", 0.0)
    length = controls.get("end", 1.0) - begin
    return Controls(controls, begin=bounds[0] * length + begin, end=bounds[1] * length + begin)


def _chopped(pattern: Core, pieces: int) -> Pattern:
    def piece(controls: Controls, bounds: tuple[float, float]) -> Controls:
        if "begin" in controls and "end" in controls:
            return _narrowed(controls, bounds)
        return Controls(controls, begin=bounds[0], end=bounds[1])

    return subdivided(pattern, in_steps([((i / pieces, (i + 1) / pieces), ()) for i in range(pieces)]), piece)


def _interlaced(pattern: Core, pieces: int, stride: float, length: float) -> Pattern:
    if not pieces:
        return nothing()
    bounds = in_steps([((i * stride, i * stride + length), ()) for i in range(pieces)])
    passes = sped_up(held_back(pattern, pieces), Fraction(pieces))
    query = passes.fragments

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        return [
            (*event[:4], _narrowed(event[4], step[4]), event[5])
            for step in bounds.fragments(begin, end)
            for event in query(step[2], step[3])
        ]

    interlaced = make(fragments, whole_cycles(pattern.period), passes)
    interlaced.step_count = pattern.step_count and pattern.step_count * pieces
    return interlaced


def _slice(index: int, slices: int) -> Controls:
    return Controls(begin=index % slices / slices, end=index % slices / slices + 1 / slices)


class Sampling(Core):
    """Cutting up sounds"""

    @declared
    def chop(self, pieces: Count) -> Pattern:
        """Cut each sound into pieces, played one after another in the event's own time.

        Example:
            s("cr").chop(16).rev()
        """
        needs_controls(self, "chop")
        return _chopped(self, pieces)

    @declared
    def gap(self, pieces: Count) -> Pattern:
        """As `chop`, with silence for every other `1 / pieces` of a cycle.

        Example:
            s("cr").gap(8)
        """
        needs_controls(self, "gap")
        gate = sped_up(in_turn([repeating(Controls()), nothing()]), Fraction(pieces))
        return with_both(gate, _chopped(self, pieces), arithmetic.overwrite)

    @declared
    def striate(self, pieces: Count) -> Pattern:
        """Play the pattern so many times a cycle, each time with the next piece of every sound.

        Example:
            s("cr rd").striate(8)
        """
        needs_controls(self, "striate")
        return _interlaced(self, pieces, 1 / max(pieces, 1), 1 / max(pieces, 1))

    @declared
    def striate_by(self, pieces: Count, length: Number) -> Pattern:
        """As `striate`, with pieces that are each `length` of the sound, and so may overlap.

        Example:
            s("cr").striate_by(16, 0.2)
        """
        needs_controls(self, "striate_by")
        return _interlaced(self, pieces, (1 - length) / max(pieces - 1, 1), length)

    @declared
    def slice(self, slices: Slices, order: Wholes) -> Pattern:
        """Cut the sound into slices, and play them in a patterned order.

        Example:
            s("cr").slice(8, "0 3 [5 1] 2")
        """
        needs_controls(self, "slice")
        return with_left(with_left(order, slices, _slice), self, arithmetic.overwrite)

    @declared
    def splice(self, slices: Divisions, order: Wholes) -> Pattern:
        """As `slice`, with each slice sped up or slowed down to fill its step.

        Example:
            s("cr").splice(8, "0 3 [5 1] 2")
        """
        needs_controls(self, "splice")

        def fitted_to_step(timed: tuple[Controls, Fraction, Fraction]) -> Controls:
            controls, begin, end = timed
            return Controls(controls, speed=controls.get("speed", 1.0) / float(slices * (end - begin)), unit="c")

        return mapped(with_times(self.slice(slices, order)), fitted_to_step, True)

    @declared
    def randslice(self, slices: Divisions) -> Pattern:
        """Play a random one of so many slices of each sound.

        Example:
            s("cr*8").randslice(16)
        """
        needs_controls(self, "randslice")
        picks = continuous(lambda time: _slice(int(random_at(time) * slices), slices), None)
        return with_left(self, picks, arithmetic.overwrite)

    @declared
    def chew(self, slices: Divisions, order: Wholes) -> Pattern:
        """As `bite`, with the sounds sped up or slowed down as their slice of the cycle is.

        Example:
            s("bd hh sn cp").chew(4, "0 [1 1] 3@2")
        """
        needs_controls(self, "chew")

        def chewed(step: tuple[int, Fraction, Fraction]) -> Pattern:
            index, begin, end = step
            piece = with_speed(slice_of(self, slices, index), repeating(1 / ((end - begin) * slices)))
            return fitted(piece, begin % 1, begin % 1 + end - begin)

        steps = mapped(with_times(order), lambda step: (step[0], step[1] % 1, step[1] % 1 + step[2] - step[1]))
        return bind(steps, chewed)

    @declared
    def loop_at(self, cycles: Slownesses) -> Pattern:
        """Stretch the pattern, and its sounds with it, over so many cycles.

        Example:
            s("cr").loop_at(2).chop(16)
        """
        needs_controls(self, "loop_at")
        stretched = with_speed(self.itself().slow(cycles), mapped(cycles, lambda count: 1 / count if count else 0))
        return with_left(stretched, repeating(_IN_CYCLES), arithmetic.overwrite)

    @declared
    def smash(self, pieces: Count, *slownesses: Slownesses) -> Pattern:
        """Striate, and then slow down by each amount in turn, one a cycle.

        Example:
            s("cr rd").smash(3, 2, 3, 4)
        """
        needs_controls(self, "smash")
        striated = self.striate(pieces).tabled()
        return in_turn([striated.slow(slowness) for slowness in slownesses])
