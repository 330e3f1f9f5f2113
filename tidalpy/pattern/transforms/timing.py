"""Transforms that move a pattern in time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from tidalpy.pattern import arithmetic
from tidalpy.pattern.combining import with_left
from tidalpy.pattern.core import Core, make, reader
from tidalpy.pattern.declare import (
    Count,
    FixedTime,
    Rate,
    Rates,
    Slowness,
    Slownesses,
    Switches,
    Time,
    Times,
    Transform,
    declared,
    needs_controls,
)
from tidalpy.pattern.event import Controls, Fragment, shifted
from tidalpy.pattern.guard import MAX_EVENTS, trial
from tidalpy.pattern.joins import bind, held, squeeze_join, with_times
from tidalpy.pattern.layout import in_sequence, in_turn, switched
from tidalpy.pattern.primitives import (
    by_cycle,
    mapped,
    nothing,
)
from tidalpy.pattern.retiming import (
    delayed,
    fitted,
    fitted_with_gap,
    held_back,
    reversed_cycles,
    slowed,
    sped_up,
    zoomed,
)
from tidalpy.pattern.time import ONE, ZERO, Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def with_speed(pattern: Core, factors: Core) -> Pattern:
    return with_left(pattern, mapped(factors, lambda by: Controls(speed=float(by)), True), arithmetic.multiply)


def first_cycle_looped(pattern: Core) -> Pattern:
    query = pattern.tabled().fragments
    # Chance repeats too, when its first cycle does. Live input does not.
    repeats = pattern.period is not None or trial(query, ZERO, ONE, MAX_EVENTS) is not None
    return by_cycle(
        lambda cycle, begin, end: shifted(query(begin - cycle, end - cycle), cycle), ONE if repeats else None, pattern
    )


def looped(pattern: Core, start: Fraction, length: Fraction) -> Pattern:
    return slowed(first_cycle_looped(sped_up(delayed(pattern, -start), length)), length)


def limited_to(pattern: Core, start: Fraction, stop: Fraction) -> Pattern:
    query = reader(pattern, None)

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        begin, end = max(begin, start), min(end, stop)
        return query(begin, end) if begin < end else []

    return make(fragments, None, pattern)


def _retriggered(pattern: Core, triggers: Core, offset: Callable[[Fraction], Fraction]) -> Pattern:
    source = pattern.tabled()
    return bind(with_times(triggers), lambda hit: delayed(source, offset(hit[1])) if hit[0] else nothing())


class Timing(Core):
    """Time"""

    @declared
    def fast(self, factor: Rate) -> Pattern:
        """Speed up. A factor of 0 is silence, and a negative one also reverses.

        Example:
            s("bd sn").fast("<1 2>")
        """
        return sped_up(self, factor)

    @declared
    def slow(self, factor: Slowness) -> Pattern:
        """Slow down. A factor of 0 is silence.

        Example:
            s("bd hh sn hh").slow(1.5)
        """
        return slowed(self, factor)

    @declared
    def hurry(self, factor: Rates) -> Pattern:
        """Speed up the pattern and its sounds together, like a tape.

        Example:
            s("bd sn hh").hurry("<1 2>")
        """
        needs_controls(self, "hurry")
        return with_speed(self.fast(factor), factor)

    @declared
    def fast_squeeze(self, factors: Rates) -> Pattern:
        """Fit the pattern into each step of `factors`, so many times over.

        Example:
            s("bd sn").fast_squeeze("1 2")
        """
        source = self.tabled()
        return squeeze_join(held(factors, None), lambda factor: sped_up(source, factor))

    @declared
    def slow_squeeze(self, factors: Slownesses) -> Pattern:
        """Fit the pattern into each step of `factors`, slowed by so much.

        Example:
            s("bd hh sn hh").slow_squeeze("1 2")
        """
        source = self.tabled()
        return squeeze_join(held(factors, None), lambda factor: slowed(source, factor))

    @declared
    def early(self, cycles: Time) -> Pattern:
        """Shift earlier: Tidal's `<~`.

        Example:
            s("bd hh sn hh").early("<0 0.25>")
        """
        return delayed(self, -cycles)

    @declared
    def late(self, cycles: Time) -> Pattern:
        """Shift later: Tidal's `~>`.

        Example:
            stack(s("bd*4"), s("oh*4").late(1/8))
        """
        return delayed(self, cycles)

    @declared
    def rev(self) -> Pattern:
        """Reverse each cycle.

        Example:
            n("0 2 4 7").s("pluck").rev()
        """
        return reversed_cycles(self)

    @declared
    def palindrome(self) -> Pattern:
        """Play each cycle forwards and then backwards.

        Example:
            n("0 2 4 7").s("pluck").palindrome()
        """
        source = self.tabled()
        return in_turn([source, reversed_cycles(source)])

    @declared
    def iter(self, parts: Count) -> Pattern:
        """Play each cycle `parts` times, starting one part further in each time.

        Example:
            s("bd hh sn cp").iter(4)
        """
        return held_back(self, parts, Fraction(1, parts or 1))

    @declared
    def iter_back(self, parts: Count) -> Pattern:
        """As `iter`, but starting one part further back each time: Tidal's `iter'`.

        Example:
            s("bd hh sn cp").iter_back(4)
        """
        return held_back(self, parts, Fraction(-1, parts or 1))

    @declared
    def repeat_cycles(self, times: Count) -> Pattern:
        """Play each cycle so many times before going on to the next.

        Example:
            n(irand(12).segment(4)).s("pluck").repeat_cycles(2)
        """
        return held_back(self, times)

    @declared
    def zoom(self, begin: Time, end: Time) -> Pattern:
        """Stretch the part of each cycle from `begin` to `end` over the whole cycle.

        Example:
            s("bd hh sn cp").zoom(1/4, 3/4)
        """
        return zoomed(self, begin, end)

    @declared
    def compress(self, begin: Time, end: Time) -> Pattern:
        """Squeeze each cycle into the part from `begin` to `end`. Bounds out of order, or outside 0 to 1, are silence.

        Example:
            s("bd sn sn").compress(1/4, 3/4)
        """
        return fitted(self, begin, end)

    @declared
    def fast_gap(self, factor: Rate) -> Pattern:
        """Speed up each cycle, and leave the rest of it silent.

        Example:
            s("bd sn").fast_gap(2)
        """
        return fitted_with_gap(self, factor)

    @declared
    def linger(self, fraction: Slowness) -> Pattern:
        """Repeat the first part of each cycle, or with a negative fraction the last part reversed.

        Example:
            s("bd hh sn cp").linger("<1 0.5 0.25>")
        """
        return slowed(zoomed(self, 1 + fraction, ONE) if fraction < 0 else zoomed(self, ZERO, fraction), fraction)

    @declared
    def trunc(self, fraction: Time) -> Pattern:
        """Play only the first part of each cycle.

        Example:
            s("bd hh sn cp").trunc("<1 0.75 0.5>")
        """
        return fitted(zoomed(self, ZERO, fraction), ZERO, fraction)

    @declared
    def loop_first(self) -> Pattern:
        """Repeat the first cycle for ever.

        Example:
            s("hh*16?").loop_first()
        """
        return first_cycle_looped(self)

    @declared
    def time_loop(self, cycles: Slowness) -> Pattern:
        """Repeat the first so many cycles for ever.

        Example:
            n(irand(12).segment(8)).s("pluck").time_loop(2)
        """
        return looped(self, ZERO, cycles)

    @declared
    def ribbon(self, start: Time, cycles: Slowness) -> Pattern:
        """Repeat so many cycles from `start` for ever, which turns chance into a riff.

        Example:
            n(irand(12).segment(8)).s("pluck").ribbon(37, 2)
        """
        return looped(self, start, cycles)

    @declared
    def play_for(self, begin: FixedTime, end: FixedTime) -> Pattern:
        """Sound only from cycle `begin` up to cycle `end`.

        Example:
            s("bd*4").play_for(0, 64)
        """
        return limited_to(self, begin, end)

    @declared
    def inside(self, factor: Rate, transform: Transform) -> Pattern:
        """Apply a transform as if each `1 / factor` of a cycle were a cycle.

        Example:
            n("0 .. 7").s("pluck").inside(2, rev)
        """
        return sped_up(transform(slowed(self, factor)), factor)

    @declared
    def outside(self, factor: Slowness, transform: Transform) -> Pattern:
        """Apply a transform as if each `factor` cycles were one.

        Example:
            n("<0 2 4 7>").s("pluck").outside(4, rev)
        """
        return slowed(transform(sped_up(self, factor)), factor)

    @declared
    def swing_by(self, amount: Times, parts: Rate) -> Pattern:
        """Cut each cycle into parts, and delay the second half of each by `amount` of a part.

        Example:
            s("hh*8").swing_by(1/6, 4)
        """
        return self.inside(parts, lambda pattern: pattern.within(0.5, 1, lambda half: half.late(amount)))

    @declared
    def swing(self, parts: Rates) -> Pattern:
        """Swing by a third.

        Example:
            s("hh*8").swing(4)
        """
        return self.swing_by(Fraction(1, 3), parts)

    @declared
    def brak(self) -> Pattern:
        """Make a breakbeat: every other cycle is squeezed into half, and played a quarter late.

        Example:
            s("bd sn:1 hh cp").brak()
        """
        broken = delayed(in_sequence([self, nothing()]), Fraction(1, 4))
        return switched(lambda cycle: cycle % 2 == 1, Fraction(2), broken, self)

    @declared
    def reset(self, triggers: Switches) -> Pattern:
        """Go back to the start of the present cycle at each true step.

        Example:
            n("0 .. 7").s("pluck").reset("t@3 t@3 t@2")
        """
        return _retriggered(self, triggers, lambda onset: onset % 1)

    @declared
    def restart(self, triggers: Switches) -> Pattern:
        """Go back to cycle 0 at each true step.

        Example:
            n("<0 2 4 7 9>*4").s("pluck").restart("t/2")
        """
        return _retriggered(self, triggers, lambda onset: onset)

    density, sparsity, rot_l, rot_r = fast, slow, early, late
    density_gap, fast_repeat_cycles = fast_gap, repeat_cycles
