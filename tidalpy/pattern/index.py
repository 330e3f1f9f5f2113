"""Finds the fragments that overlap a span, in time that grows with the logarithm of their number."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate, pairwise

from tidalpy.pattern.event import Fragment, clipped
from tidalpy.pattern.time import Fraction

_SCAN_UP_TO = 6


class FragmentIndex:
    """A fixed list of fragments. Answers keep the order of the list."""

    __slots__ = ("_begins", "_ends", "_lanes", "fragments")

    def __init__(self, fragments: list[Fragment]) -> None:
        self.fragments = fragments
        self._begins = [fragment[2] for fragment in fragments]
        self._ends = [fragment[3] for fragment in fragments]
        in_line = all(before[3] <= after[2] for before, after in pairwise(fragments))
        self._lanes = None if in_line else self._sort_into_lanes()

    def _sort_into_lanes(self) -> list[tuple[list[int], list[Fraction], list[Fraction]]]:
        """Group by length, so that one long fragment does not make every short one a candidate."""
        if len(self.fragments) <= _SCAN_UP_TO:
            return []
        by_length = defaultdict(list)
        for i in sorted(range(len(self.fragments)), key=self._begins.__getitem__):
            length = self._ends[i] - self._begins[i]
            by_length[(length.denominator.bit_length() - length.numerator.bit_length()) // 3].append(i)
        return [
            (lane, [self._begins[i] for i in lane], list(accumulate((self._ends[i] for i in lane), max)))
            for lane in by_length.values()
        ]

    def overlapping(self, begin: Fraction, end: Fraction) -> list[Fragment]:
        """The fragments inside a span, cut to it."""
        fragments, lanes = self.fragments, self._lanes
        if lanes is None:
            fragments = fragments[bisect_right(self._ends, begin) : bisect_left(self._begins, end)]
            if len(fragments) > 2:
                return clipped(fragments[:1], begin, end) + fragments[1:-1] + clipped(fragments[-1:], begin, end)
        elif lanes:
            near = [
                i for lane, begins, reach in lanes for i in lane[bisect_right(reach, begin) : bisect_left(begins, end)]
            ]
            fragments = [fragments[i] for i in sorted(near)]
        return clipped(fragments, begin, end)
