"""One slot along the time line: what it is to play from each position on, and the onsets worked out so far."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from tidalpy.live.score import Master, Part
from tidalpy.outputs.base import Onset
from tidalpy.pattern import Pattern
from tidalpy.pattern.time import Fraction

FOREVER = Fraction(10**18)

Entry = tuple[float, Onset]  # with its position
TempoMark = tuple[float, float]  # a position, and the cps from there on

_position = itemgetter(0)


class Setting(NamedTuple):
    """All that decides what a lane plays."""

    part: Part
    audible: bool
    master: Master | None
    offset: Fraction
    nudge: float


class Passage(NamedTuple):
    """One pattern, from the position `begin` until the next passage. It stems from the change that landed at `cut`."""

    begin: Fraction
    cut: Fraction
    setting: Setting
    pattern: Pattern | None


class Lane(NamedTuple):
    """Never changed in place, so any thread can read one, and a refused change leaves no trace."""

    plan: tuple[Passage, ...]
    fresh: Fraction  # up to here, the onsets follow the plan
    queued: Fraction  # up to here there are onsets, if perhaps of an older plan
    entries: Sequence[Entry] = ()
    marks: Sequence[TempoMark] = ()
    inputs: frozenset[str] = frozenset()
    longest: float = 0.0  # the most seconds between an onset's position and its end

    @property
    def part(self) -> Part:
        return self.plan[-1].setting.part

    def passage_at(self, position: Fraction) -> tuple[Passage, Fraction]:
        """The passage that holds a position, and where it ends."""
        end = FOREVER
        for passage in reversed(self.plan):
            if passage.begin <= position:
                return passage, end
            end = passage.begin
        return self.plan[0]._replace(pattern=None), end

    def is_silent_from(self, position: Fraction) -> bool:
        return self.plan[-1].pattern is None and self.plan[-1].begin <= position

    def rewound(self, position: Fraction) -> Lane:
        return self._replace(fresh=min(self.fresh, position))

    def skipped_to(self, position: Fraction) -> Lane:
        return self._replace(fresh=max(self.fresh, position), queued=max(self.queued, position))

    def between(self, begin: float, end: float) -> Sequence[Entry]:
        return self.entries[
            bisect_left(self.entries, begin, key=_position) : bisect_left(self.entries, end, key=_position)
        ]

    def with_entries(self, begin: Fraction, end: Fraction, entries: list[Entry]) -> Lane:
        start, stop = (bisect_left(self.entries, float(edge), key=_position) for edge in (begin, end))
        return self._replace(
            entries=[*self.entries[:start], *entries, *self.entries[stop:]],
            fresh=max(self.fresh, end) if begin <= self.fresh else self.fresh,
            queued=max(self.queued, end) if begin <= self.queued else self.queued,
        )

    def without_past(self, position: float) -> Lane:
        first = max((index for index, passage in enumerate(self.plan) if passage.begin <= position), default=0)
        return self._replace(
            plan=self.plan[first:],
            entries=self.entries[bisect_left(self.entries, position, key=_position) :],
            marks=self.marks[bisect_left(self.marks, position, key=_position) :],
        )
