"""Transforms by chance, which is a pure function of time."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.combining import with_left
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import (
    Copies,
    Duration,
    FixedCount,
    FixedTime,
    Number,
    Numbers,
    Transform,
    declared,
)
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.guard import spend
from tidalpy.pattern.joins import bind, held, inner_join
from tidalpy.pattern.layout import in_proportion, stacked, switched
from tidalpy.pattern.primitives import (
    by_cycle,
    continuous,
    filtered,
    mapped,
    nothing,
    onset_of,
)
from tidalpy.pattern.randomness import random_at, random_at_float, random_below, shuffled_run, thinned
from tidalpy.pattern.retiming import (
    delayed,
    held_back,
    slowed,
    sped_up,
)
from tidalpy.pattern.time import Fraction
from tidalpy.pattern.transforms.rhythm import sampled, slice_of

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def _sometimes(pattern: Core, chance: Any, transform: Callable[[Core], Pattern]) -> Pattern:
    source = pattern.tabled()
    return stacked([source.degrade_by(chance), transform(source.undegrade_by(chance))])


def _rearranged(pattern: Core, parts: int, order: Core) -> Pattern:
    return inner_join(order, lambda i: sped_up(held_back(slice_of(pattern, parts, i), parts), Fraction(parts)))


def _faded(pattern: Core, start: Fraction, cycles: Fraction, *, rising: bool) -> Pattern:
    def heard(fragment: Fragment) -> bool:
        progress = min(max(float((onset_of(fragment) - start) / cycles), 0), 1)
        return random_at(onset_of(fragment)) >= (1 - progress if rising else progress)

    return filtered(pattern, heard, None)


class Chance(Core):
    """Chance"""

    @declared
    def degrade(self) -> Pattern:
        """Drop half of the events, at random.

        Example:
            s("hh*16").degrade()
        """
        return thinned(self, 0.5)

    @declared
    def degrade_by(self, chance: Number) -> Pattern:
        """Drop each event with a chance from 0 to 1.

        Example:
            s("hh*16").degrade_by("<0.1 0.6>")
        """
        return thinned(self, chance)

    @declared
    def undegrade_by(self, chance: Number) -> Pattern:
        """Keep just the events that `degrade_by` drops.

        Example:
            stack(s("hh*16").degrade_by(0.2), s("oh*16").undegrade_by(0.2))
        """
        return thinned(self, chance, keep_lucky=True)

    @declared
    def degrade_over_by(self, cycles: FixedCount, chance: Numbers) -> Pattern:
        """As `degrade_by`, but dropping the same events for so many cycles, over which `chance` is spread.

        Example:
            s("hh*16").degrade_over_by(4, 0.5)
        """
        draws = held_back(continuous(random_at, None), cycles)
        drawn = with_left(self, draws, lambda *pair: pair).tabled()

        def survivors(limit: float) -> Pattern:
            lucky = filtered(drawn, lambda fragment: fragment[4][1] > limit, None)
            return mapped(lucky, lambda pair: pair[0], self.holds_controls)

        return bind(slowed(held(chance, None), Fraction(cycles)), survivors)

    @declared
    def sometimes_by(self, chance: Numbers, transform: Transform) -> Pattern:
        """Apply a transform to each event with a chance from 0 to 1.

        Example:
            s("hh*8").sometimes_by(0.3, ply(2))
        """
        return _sometimes(self, chance, transform)

    @declared
    def sometimes(self, transform: Transform) -> Pattern:
        """Apply a transform to half of the events, at random.

        Example:
            s("hh*8").sometimes(speed(2))
        """
        return _sometimes(self, 0.5, transform)

    @declared
    def often(self, transform: Transform) -> Pattern:
        """Apply a transform to three events in four, at random.

        Example:
            s("hh*8").often(gain(0.7))
        """
        return _sometimes(self, 0.75, transform)

    @declared
    def rarely(self, transform: Transform) -> Pattern:
        """Apply a transform to one event in four, at random.

        Example:
            s("hh*8").rarely(ply(3))
        """
        return _sometimes(self, 0.25, transform)

    @declared
    def almost_always(self, transform: Transform) -> Pattern:
        """Apply a transform to nine events in ten, at random.

        Example:
            s("hh*16").almost_always(gain(0.7))
        """
        return _sometimes(self, 0.9, transform)

    @declared
    def almost_never(self, transform: Transform) -> Pattern:
        """Apply a transform to one event in ten, at random.

        Example:
            s("hh*16").almost_never(s("oh"))
        """
        return _sometimes(self, 0.1, transform)

    @declared
    def always(self, transform: Transform) -> Pattern:
        """Apply a transform: a quick edit of `sometimes`.

        Example:
            s("hh*8").always(speed(2))
        """
        return self.itself().apply(transform)

    @declared
    def never(self, transform: Transform) -> Pattern:
        """Do not apply a transform: a quick edit of `sometimes`.

        Example:
            s("hh*8").never(speed(2))
        """
        return self.itself()

    @declared
    def some_cycles_by(self, chance: Number, transform: Transform) -> Pattern:
        """Apply a transform to each whole cycle with a chance from 0 to 1.

        Example:
            s("bd hh sn hh").some_cycles_by(0.25, fast(2))
        """
        return switched(lambda cycle: random_at_float(cycle) < chance, None, transform(self), self)

    @declared
    def some_cycles(self, transform: Transform) -> Pattern:
        """Apply a transform to half of the cycles, at random.

        Example:
            s("bd hh sn hh").some_cycles(rev)
        """
        return self.some_cycles_by(0.5, transform)

    @declared
    def shuffle(self, parts: Copies) -> Pattern:
        """Cut each cycle into parts, and play each of them once, in a random order.

        Example:
            n("0 .. 7").s("pluck").shuffle(4)
        """
        return _rearranged(self, parts, shuffled_run(parts)) if parts else nothing()

    @declared
    def scramble(self, parts: Copies) -> Pattern:
        """Cut each cycle into parts, and fill it with parts picked at random.

        Example:
            n("0 .. 7").s("pluck").scramble(4)
        """
        return _rearranged(self, parts, sampled(random_below(parts), Fraction(parts))) if parts else nothing()

    @declared
    def stripe(self, times: Copies) -> Pattern:
        """Play the pattern so many times a cycle, each time at a random speed.

        Example:
            s("bd sn").stripe(3)
        """
        source = self.tabled()

        @lru_cache(maxsize=4)
        def stripes(cycle: int) -> Pattern:
            spend(10 * times)
            shares = [Fraction(1 + int(3 * random_at(cycle + Fraction(i, times)))) for i in range(times)]
            return in_proportion([(share, delayed(source, Fraction(i * times))) for i, share in enumerate(shares)])

        return by_cycle(lambda cycle, begin, end: stripes(cycle).fragments(begin, end), None, self)

    @declared
    def slowstripe(self, times: Copies) -> Pattern:
        """As `stripe`, over so many cycles, so that the average speed stays the same.

        Example:
            s("bd sn").slowstripe(3)
        """
        return slowed(self.stripe(times), Fraction(times))

    @declared
    def fade_in(self, cycles: Duration, *, start: FixedTime = 0) -> Pattern:
        """Drop fewer and fewer events, over so many cycles from cycle `start`.

        Example:
            s("hh*16").fade_in(8)
        """
        return _faded(self, start, cycles, rising=True)

    @declared
    def fade_out(self, cycles: Duration, *, start: FixedTime = 0) -> Pattern:
        """Drop more and more events, over so many cycles from cycle `start`.

        Example:
            s("hh*16").fade_out(64)
        """
        return _faded(self, start, cycles, rising=False)

    @declared
    def fade_in_from(self, start: FixedTime, cycles: Duration) -> Pattern:
        """As `fade_in`, with the starting cycle first.

        Example:
            s("hh*16").fade_in_from(2, 8)
        """
        return _faded(self, start, cycles, rising=True)

    @declared
    def fade_out_from(self, start: FixedTime, cycles: Duration) -> Pattern:
        """As `fade_out`, with the starting cycle first.

        Example:
            s("hh*16").fade_out_from(32, 8)
        """
        return _faded(self, start, cycles, rising=False)
