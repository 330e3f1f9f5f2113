"""The transforms of McLean and Wiggins (2010), which work on whole periods where today's work on cycles."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tidalpy.pattern.core import INSTANT, Core, make
from tidalpy.pattern.declare import Count, Transform, declared
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.phrases import end_to_end
from tidalpy.pattern.retiming import reversed_cycles, sped_up
from tidalpy.pattern.time import Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


class Periods(Core):
    """Whole periods"""

    @declared
    def retrograde(self) -> Pattern:
        """Play the whole period backwards, where `rev` turns each cycle round.

        Example:
            note(steps("0 2 4 7 9").retrograde()).s("pluck")
        """
        period = _period(self, "retrograde")
        return sped_up(reversed_cycles(sped_up(self, period)), 1 / period)

    @declared
    def mirror(self) -> Pattern:
        """Play the whole period forwards, and then backwards.

        Example:
            note(steps("0 2 4 7 9").mirror()).s("pluck")
        """
        period = _period(self, "mirror")
        return end_to_end([(self, period), (self.retrograde(), period)])

    @declared
    def every_period(self, count: Count, transform: Transform) -> Pattern:
        """Transform the last of every `count` periods.

        Example:
            s(steps("bd hh sn")).every_period(3, late(1 / 4))
        """
        period = _period(self, "every_period")
        if not count:
            return self.itself()
        changed = transform(self)
        return end_to_end([(self, period * (count - 1)), (changed, changed.period or period)])

    @declared
    def phrase_onsets(self) -> Pattern:
        """Keep only the events that follow a rest.

        Example:
            s(steps("bd sn ~ hh hh ~").phrase_onsets())
        """
        query = self.tabled().fragments

        def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
            found = query(begin, end)
            onsets = {fragment[0] for fragment in found} - {None}
            openings = {
                onset for onset in onsets if all(last < onset for _, _, _, last, _, _ in query(onset - INSTANT, onset))
            }
            return [fragment for fragment in found if fragment[0] in openings]

        return make(fragments, self.period, self)


def _period(pattern: Core, name: str) -> Fraction:
    if pattern.period is None:
        raise ValueError(f"{name}(): the pattern has no period. Loop a part of it first, as with ribbon(0, 4)")
    return pattern.period
