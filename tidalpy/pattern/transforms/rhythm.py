"""Transforms that give a pattern another rhythm."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_left, with_right
from tidalpy.pattern.core import Core, with_steps
from tidalpy.pattern.declare import (
    Count,
    Divisions,
    Duration,
    FixedCount,
    Length,
    Phase,
    Rate,
    SignedCount,
    Switches,
    Time,
    Values,
    Whole,
    Wholes,
    declared,
)
from tidalpy.pattern.event import Fragment, clipped
from tidalpy.pattern.joins import squeeze_join, subdivided
from tidalpy.pattern.layout import euclidean, euclidean_switches, even_spread, in_proportion
from tidalpy.pattern.primitives import (
    by_cycle,
    filtered,
    in_steps,
    nothing,
    onset_of,
    repeating,
)
from tidalpy.pattern.reading import read
from tidalpy.pattern.retiming import (
    fitted,
    slowed,
    sped_up,
    zoomed,
)
from tidalpy.pattern.rotation import rotated
from tidalpy.pattern.time import ONE, ZERO, Fraction, whole_cycles

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def _first(value: Any, _: Any) -> Any:
    return value


def _trues(switch: Core) -> Pattern:
    return filtered(switch, lambda fragment: fragment[4], switch.period)


def shaped(structure: Core, values: Core) -> Pattern:
    """The events of one pattern with the values of another."""
    pattern = with_left(structure, values, lambda _, value: value)
    pattern.holds_controls = values.holds_controls
    return pattern


def sampled(pattern: Core, rate: Fraction) -> Pattern:
    return with_steps(shaped(sped_up(repeating(None), rate), pattern), rate)


def slice_of(pattern: Core, slices: int, index: int) -> Pattern:
    return zoomed(pattern.tabled(), Fraction(index % slices, slices), Fraction(index % slices + 1, slices))


class Rhythm(Core):
    """Rhythm"""

    @declared
    def struct(self, rhythm: Switches) -> Pattern:
        """Take the rhythm from the true steps of a pattern, and the values from this one.

        Example:
            note("0 7").s("bass").struct("t ~ t t ~ t t ~")
        """
        return shaped(_trues(rhythm), self)

    @declared
    def mask(self, switch: Switches) -> Pattern:
        """Let through only what sounds while `switch` is true.

        Example:
            s("hh*16").mask("<1 [1 0]>")
        """
        return with_left(self, _trues(switch), _first)

    @declared
    def segment(self, steps: Rate) -> Pattern:
        """Read the pattern so many times a cycle, which gives a signal a rhythm.

        Example:
            note(sine.range(0, 12).segment(8)).s("pluck")
        """
        return sampled(self, steps)

    @declared
    def euclid(self, hits: SignedCount, steps: Count, rotation: Whole = 0) -> Pattern:
        """Play the pattern on so many of some steps, spread as evenly as can be, and `rotation` steps early.

        Example:
            s("bd").euclid("<3 5>", 8)
        """
        return euclidean(self, nothing(), hits, steps, rotation)

    @declared
    def euclid_inv(self, hits: SignedCount, steps: Count, rotation: Whole = 0) -> Pattern:
        """Play the pattern on the steps that `euclid` leaves out.

        Example:
            stack(s("bd").euclid(3, 8), s("hh").euclid_inv(3, 8))
        """
        return euclidean(self, nothing(), -hits, steps, rotation)

    @declared
    def euclid_full(self, hits: SignedCount, steps: Count, other: Values) -> Pattern:
        """Play the pattern on the steps of `euclid`, and `other` on the rest.

        Example:
            s("bd").euclid_full(3, 8, s("hh"))
        """
        return euclidean(self, other, hits, steps)

    @declared
    def euclid_off_bool(self, hits: SignedCount, steps: Count, rotation: Whole) -> Pattern:
        """Keep booleans as they are on the steps of `euclid`, and invert them on the rest.

        Example:
            s("hh").struct(mini("<t f>").euclid_off_bool(3, 8, 2))
        """
        switches = read(self, kinds.SWITCH, "euclid_off_bool(): each value of the pattern")
        return euclidean_switches(switches, hits, steps, rotation)

    @declared
    def distrib(self, *counts: FixedCount) -> Pattern:
        """Spread each number of hits evenly over the next number, which may itself be spread over another.

        Example:
            s("rim").distrib(5, 9, 16)
        """
        hits = [True] * (counts[-1] if counts else 0)
        for few, many in reversed([*pairwise(counts)]):
            picks = iter(even_spread(few, many))
            hits = [hit and next(picks, False) for hit in hits]
        return shaped(in_steps([(None, ()) if hit else None for hit in hits]), self)

    @declared
    def beat(self, step: Time, steps: Length) -> Pattern:
        """Play on one step of so many, counted from 0; several steps are a stack such as "0,4,10".

        Example:
            s("bd").beat("0,6,10", 16)
        """
        begin = step % steps / steps
        pulse = fitted(repeating(None), begin, min(ONE, begin + 1 / steps))
        whole = with_right(self, pulse, _first)
        whole.holds_controls = self.holds_controls
        return whole

    @declared
    def substruct(self, rhythm: Switches) -> Pattern:
        """Fit a whole cycle of the pattern into each true step.

        Example:
            s("bd sn").substruct("t ~ t t")
        """
        return squeeze_join(_trues(rhythm), lambda _: self)

    @declared
    def ply(self, times: Rate) -> Pattern:
        """Repeat each event so many times, in its own length.

        Example:
            s("bd sn hh").ply("<1 2 3>")
        """
        return subdivided(self, with_steps(sped_up(repeating(None), times), times), _first)

    @declared
    def press(self) -> Pattern:
        """Syncopate: start each event halfway through its own length.

        Example:
            stack(s("bd*4"), s("cp hh*2").press())
        """
        return self.press_by(Fraction(1, 2))

    @declared
    def press_by(self, amount: Phase) -> Pattern:
        """Start each event so far through its own length.

        Example:
            stack(s("bd*4"), s("cp hh*2").press_by(1/3))
        """
        return subdivided(self, fitted(repeating(None), amount, ONE), _first)

    @declared
    def rot(self, places: Whole) -> Pattern:
        """Keep the rhythm, but move each cycle's values so many events to the left.

        As in Tidal, events are counted in the order in which they were written.

        Example:
            n("0 ~ 2 [4 7]").s("pluck").rot("<0 1 2>")
        """
        return rotated(self, places)

    @declared
    def bite(self, slices: Divisions, order: Wholes) -> Pattern:
        """Cut each cycle into slices, and play them in a patterned order.

        Example:
            n("0 .. 7").s("pluck").bite(4, "2 0 [1 1] 3")
        """
        return squeeze_join(order, lambda index: slice_of(self, slices, index))

    @declared
    def stretch(self) -> Pattern:
        """Drop the silence at both ends of each cycle, and stretch the rest to fill it.

        Example:
            s("~ bd sn ~ cp ~").stretch()
        """
        source = self.tabled()

        def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
            events = source.fragments(Fraction(cycle), Fraction(cycle + 1))
            first = min(map(onset_of, events), default=ZERO)
            last = max((event[3] if event[1] is None else event[1] for event in events), default=ONE)
            return zoomed(source, first % 1, first % 1 + last - first).fragments(begin, end)

        return by_cycle(in_cycle, whole_cycles(self.period), self)

    @declared
    def space_out(self, *lengths: Duration) -> Pattern:
        """Play the pattern once in each of some lengths of time, in cycles.

        Example:
            s("bd sn").space_out(1, 0.5, 0.5, 2)
        """
        return slowed(in_proportion([(length, self.tabled()) for length in lengths]), sum(lengths, ZERO))

    @declared
    def mono(self) -> Pattern:
        """Let one event sound at a time: one that starts during another waits for its end.

        Example:
            note("[0 4, 7 9 11]").s("saw").mono()
        """
        query = self.tabled().fragments

        def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
            found: list[Fragment] = []
            events = [event for event in query(Fraction(cycle), Fraction(cycle + 1)) if event[0] is not None]
            for start, stop, first, last, value, sources in sorted(events, key=lambda event: event[:2]):
                start = max(start, found[-1][1]) if found else start
                if start < stop and max(first, start) < last:
                    found.append((start, stop, max(first, start), last, value, sources))
            return clipped(found, begin, end)

        return by_cycle(in_cycle, whole_cycles(self.period), self)

    discretise, euclid_off, eoff = segment, euclid, euclid
