"""Transforms that play a pattern together with other versions of itself."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from tidalpy.pattern import arithmetic
from tidalpy.pattern.combining import with_both, with_left
from tidalpy.pattern.core import Core, with_steps
from tidalpy.pattern.declare import (
    Copies,
    Number,
    Numbers,
    Time,
    Times,
    Transform,
    Values,
    alike,
    declared,
    needs_controls,
)
from tidalpy.pattern.event import Controls
from tidalpy.pattern.layout import in_sequence, in_turn, stacked
from tidalpy.pattern.primitives import (
    mapped,
    repeating,
)
from tidalpy.pattern.retiming import (
    delayed,
)
from tidalpy.pattern.time import Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def _setting(pattern: Core, **controls: Any) -> Pattern:
    return with_left(pattern, repeating(Controls(controls)), arithmetic.overwrite)


def _quieter(pattern: Core, gain: float) -> Pattern:
    return with_left(pattern, repeating(Controls(gain=gain)), arithmetic.multiply)


def _ghostly(pattern: Core) -> Pattern:
    faster = with_both(pattern, repeating(Controls(speed=1.25)), arithmetic.multiply)
    return with_both(_setting(faster, end=0.2), repeating(Controls(gain=0.7)), arithmetic.multiply)


class Layering(Core):
    """Layers and echoes"""

    @declared
    def overlay(self, other: Values) -> Pattern:
        """Play another pattern at the same time.

        Example:
            s("bd sn").every(2, overlay(s("hh*8")))
        """
        return stacked(alike([self, other], "overlay"))

    @declared
    def stack(self, *others: Values) -> Pattern:
        """Play other patterns at the same time.

        Example:
            s("bd sn").stack(s("hh*8"), s("~ cp"))
        """
        return stacked(alike([self, *others], "stack"))

    @declared
    def append(self, other: Values) -> Pattern:
        """Take turns with another pattern, one a cycle.

        Example:
            s("bd*2 sn").append(s("hh*6"))
        """
        return in_turn([self, other])

    @declared
    def fast_append(self, other: Values) -> Pattern:
        """Share each cycle with another pattern.

        Example:
            s("bd*2 sn").fast_append(s("hh*6"))
        """
        return in_sequence([self, other])

    @declared
    def superimpose(self, *transforms: Transform) -> Pattern:
        """Play the pattern together with a changed copy, or several.

        Example:
            note("0 3 7").s("saw").superimpose(add(note(12.1)))
        """
        return stacked([self.tabled(), *(transform(self) for transform in transforms)])

    @declared
    def layer(self, *transforms: Transform) -> Pattern:
        """Play changed copies together, without the pattern itself.

        Example:
            note("0 3 7").s("pluck").layer(rev, add(note(12)))
        """
        return stacked([transform(self) for transform in transforms])

    @declared
    def off(self, cycles: Time, transform: Transform) -> Pattern:
        """Play the pattern together with a later, changed copy.

        Example:
            note("0 [3 7]").s("pluck").off(1/8, add(note(12)))
        """
        source = self.tabled()
        return stacked([source, transform(delayed(source, cycles))])

    @declared
    def offadd(self, cycles: Times, amount: Values) -> Pattern:
        """Play the pattern together with a later copy that has `amount` added, as by `+`.

        Example:
            note("0 [3 7]").s("pluck").offadd(1/8, note("<7 12>"))
        """
        return self.off(cycles, lambda copy: copy + amount)

    @declared
    def jux(self, transform: Transform) -> Pattern:
        """Play the pattern on the left, and a changed copy on the right.

        Example:
            s("bd hh sn cp").jux(rev)
        """
        needs_controls(self, "jux")
        return self.jux_by(1, transform)

    @declared
    def jux_by(self, width: Numbers, transform: Transform) -> Pattern:
        """As `jux`, with a stereo width from 0 to 1.

        Example:
            s("bd hh sn cp").jux_by(0.5, rev)
        """
        needs_controls(self, "jux_by")

        def panned(side: float) -> Pattern:
            return with_left(self.tabled(), mapped(width, lambda w: Controls(pan=0.5 + side * w), True), arithmetic.add)

        return with_steps(stacked([panned(-0.5), transform(panned(0.5))]), self.step_count)

    @declared
    def juxcut(self, transform: Transform) -> Pattern:
        """As `jux`, with each side in a cut group of its own.

        Example:
            s("oh*4").juxcut(late(1/8))
        """
        needs_controls(self, "juxcut")
        source = self.tabled()
        return stacked([_setting(source, pan=0.0, cut=-1), transform(_setting(source, pan=1.0, cut=-2))])

    @declared
    def jux4(self, transform: Transform) -> Pattern:
        """As `jux`, at opposite corners of a ring of four speakers.

        Example:
            s("bd hh sn cp").jux4(rev)
        """
        needs_controls(self, "jux4")
        source = self.tabled()
        return stacked([_setting(source, pan=5 / 8), transform(_setting(source, pan=1 / 8))])

    @declared
    def jux_each(self, *transforms: Transform) -> Pattern:
        """Play a changed copy for each transform, at even steps across the speakers: Tidal's `jux'`.

        Example:
            s("bd hh sn cp").jux_each(rev, fast(2), speed(2))
        """
        needs_controls(self, "jux_each")
        places = [repeating(Controls(pan=i / len(transforms))) for i in range(len(transforms))]
        return stacked([with_left(t(self), pan, arithmetic.add) for t, pan in zip(transforms, places, strict=True)])

    @declared
    def spin(self, copies: Copies) -> Pattern:
        """Play copies at even steps through the cycle and across the speakers.

        Example:
            s("bd ~ cp").spin(4)
        """
        needs_controls(self, "spin")
        source = self.tabled()
        return stacked([_setting(delayed(source, Fraction(-i, copies)), pan=i / copies) for i in range(copies)])

    @declared
    def stutter(self, copies: Copies, cycles: Time) -> Pattern:
        """Play copies, each so much later than the one before.

        Example:
            s("bd sn").stutter(3, 1/16)
        """
        return stacked([delayed(self.tabled(), cycles * i) for i in range(copies)])

    @declared
    def echo(self, copies: Copies, cycles: Time, feedback: Number) -> Pattern:
        """Play copies, each later than the one before, with its gain multiplied by `feedback`.

        Example:
            s("bd sn").echo(4, 1/8, 0.8)
        """
        needs_controls(self, "echo")
        source, gains = self.tabled(), accumulate([feedback] * (copies - 1), lambda gain, by: gain * by)
        echoes = [_quieter(delayed(source, cycles * i), gain) for i, gain in enumerate(gains, 1)]
        return stacked([*reversed(echoes), source])

    @declared
    def echo_with(self, copies: Copies, cycles: Time, transform: Transform) -> Pattern:
        """Play copies, each later than the one before and changed once more.

        Example:
            note("0 7").s("pluck").echo_with(4, 1/8, add(note(5)))
        """
        pattern = source = self.tabled()
        for _ in range(copies - 1):
            pattern = stacked([transform(delayed(pattern, cycles)), source])
        return pattern

    @declared
    def stut(self, copies: Copies, feedback: Number, cycles: Time) -> Pattern:
        """As `echo`, but the gain falls in a straight line towards `feedback`.

        Example:
            s("bd sn").stut(4, 0.5, 1/8)
        """
        needs_controls(self, "stut")
        source = self.tabled()
        gains = {i: (copies - i) / copies * (1 - feedback) + feedback for i in range(1, copies)}
        return stacked([source, *(delayed(_quieter(source, gain), cycles * i) for i, gain in gains.items())])

    @declared
    def ghost(self) -> Pattern:
        """Add quiet, short ghost notes after each event.

        Example:
            s("~ sn").ghost()
        """
        needs_controls(self, "ghost")
        return self.ghost_with(Fraction(1, 8), _ghostly)

    @declared
    def ghost_with(self, cycles: Time, transform: Transform) -> Pattern:
        """Add ghost notes of your own making, at 1.5 and 2.5 times `cycles` after each event.

        Example:
            s("~ sn").ghost_with(1/16, gain(0.6))
        """
        pattern = self.itself()
        for gap in Fraction(3, 2), Fraction(5, 2):
            pattern = stacked([pattern.tabled(), delayed(transform(pattern), cycles * gap)])
        return pattern

    stut_with, slow_append = echo_with, append
