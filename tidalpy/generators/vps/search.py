"""A search for every chord that meets some constraints, run only as far as it is read."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice
from threading import RLock

import numpy as np

from tidalpy.errors import LimitError
from tidalpy.generators.vps.block import Array, Block
from tidalpy.generators.vps.constraints import Constraint
from tidalpy.generators.vps.pitch import MAX_MIDI, Pitch
from tidalpy.generators.vps.ranges import SLACK
from tidalpy.generators.vps.stability import StabilitySpace
from tidalpy.generators.vps.stores import Store
from tidalpy.generators.vps.structure import VPS, generated
from tidalpy.generators.vps.units import tidy
from tidalpy.generators.vps.walk import Stretch, Walk

MAX_CANDIDATES = 500_000_000
MAX_NOTES = 48
MAX_SORTED = 2_000_000

_QUICK_CANDIDATES = 20_000_000
_KEPT_BYTES = 48_000_000
_NARROWER = "add or narrow surface= or notes=, or limit the steps with cil=(2, 7) or homogeneity=(0, 3)"


class Search(Store):
    """Chords on `root` in order of their number of notes, then their surface, then their pitches from the bottom.

    It remembers only where each stretch of results starts and ends, and the rows of those read last.
    """

    def __init__(self, constraints: list[Constraint], root: Pitch, grid: float) -> None:
        self._constraints = sorted(constraints, key=lambda constraint: constraint.demands)
        self._root, self._grid = root, grid
        self._midi = [tidy(root.midi + step * grid) for step in range(int((MAX_MIDI - root.midi) / grid) + 1)]
        self._outlines = list(self._possible_outlines())
        self._candidates = self._checked_size()
        self._lock = RLock()
        self._scan: Iterator[tuple[Block, Stretch]] | None = None
        self._found: list[tuple[int, Block, Stretch]] = []
        """Each stretch so far, after the number of chords up to its end."""
        self._kept: dict[int, Array] = {}

    def get(self, index: int) -> VPS | None:
        with self._lock:
            if not self._reach(index):
                return None
            place = bisect_right(self._found, index, key=lambda found: found[0])
            row = self._rows(place)[index - self._found[place][0]].tolist()
        return generated(self._root, tuple([self._midi[step] for step in row]))

    def count(self) -> int:
        # The lock is let go after each stretch, so that a pattern playing these chords is not held up.
        while self._reach(self._counted):
            pass
        return self._counted

    @property
    def counts_quickly(self) -> bool:
        return self._candidates <= _QUICK_CANDIDATES

    def narrowed(self, constraints: list[Constraint]) -> Store:
        return Search(self._constraints + constraints, self._root, self._grid)

    def order_of_stability(self, space: StabilitySpace, reverse: bool) -> Array:
        if self._reach(MAX_SORTED):
            raise LimitError(f"sorting is limited to {MAX_SORTED:,} chords: narrow the search, or take a sample first")
        values = [block.stabilities(space, self._rows(place)) for place, (_, block, _) in enumerate(self._found)]
        return np.argsort(np.concatenate([[], *values]) * (-1 if reverse else 1), kind="stable")

    def contradiction(self) -> str | None:
        """Why no chord can fit, if that is plain without a search."""
        if any(self._blocks()):
            return None
        needed = self._constraints
        for label in dict.fromkeys(constraint.label for constraint in reversed(needed)):
            others = [constraint for constraint in needed if constraint.label != label]
            try:
                if not any(Search(others, self._root, self._grid)._blocks()):
                    needed = others
            except ValueError:
                continue
        *others_needed, last = dict.fromkeys(constraint.label for constraint in needed)
        grid = "semitones" if self._grid == 1 else "quarter tones"
        chords = f"no chord of distinct pitches on {self._root}, in {grid},"
        if not others_needed:
            return f"{last} cannot be met: {chords} has it"
        return f"the constraints contradict each other: {chords} has {', '.join(others_needed)} and {last} together"

    @property
    def _counted(self) -> int:
        return self._found[-1][0] if self._found else 0

    def _reach(self, index: int) -> bool:
        """Search until there is a chord at `index`, and say whether there is."""
        with self._lock:
            while self._counted <= index:
                # Ctrl-C ends a generator for good, so one that did not finish its step is replaced.
                scan, self._scan = self._scan or islice(self._stretches(), len(self._found), None), None
                if found := next(scan, None):
                    self._found.append((self._counted + found[1].size, *found))
                self._scan = scan
                if not found:
                    return False
            return True

    def _stretches(self) -> Iterator[tuple[Block, Stretch]]:
        for block in self._blocks():
            yield from ((block, stretch) for stretch in Walk(block).stretches() if stretch.size)

    def _rows(self, place: int) -> Array:
        with self._lock:
            if place not in self._kept:
                _, block, stretch = self._found[place]
                while sum(rows.nbytes for rows in self._kept.values()) > _KEPT_BYTES:
                    del self._kept[next(iter(self._kept))]
                self._kept[place] = Walk(block).rows(stretch)
            return self._kept[place]

    def _blocks(self, outlines: list[tuple[int, int]] | None = None) -> Iterator[Block]:
        for notes, span in outlines or self._outlines:
            block = Block(notes, span, self._grid, self._root.midi)
            for constraint in self._constraints:
                constraint.narrow(block)
            if not block.is_refused and block.candidates:
                yield block

    def _possible_outlines(self) -> Iterator[tuple[int, int]]:
        """Each number of notes with each span, in steps of the grid, that the constraints leave open."""
        for notes in range(2, int(MAX_MIDI / self._grid) + 2):
            bounds = [((notes - 1) * self._grid, math.inf), *(rule.surfaces(notes) for rule in self._constraints)]
            low, high = max(low for low, _ in bounds) - SLACK, min(high for _, high in bounds) + SLACK
            if low > high or low == math.inf:
                continue
            if high == math.inf:
                raise LimitError("the search has no bound: add the widest surface, such as surface=(7, 24)")
            if notes > MAX_NOTES:
                raise LimitError(f"a search is limited to chords of {MAX_NOTES} notes: add or narrow notes=")
            if high / self._grid >= len(self._midi):
                raise LimitError(
                    f"a surface of {high:.0f} semitones on {self._root} goes past the highest pitch, MIDI {MAX_MIDI}: "
                    "add or narrow surface= or notes="
                )
            yield from ((notes, span) for span in range(math.ceil(low / self._grid), int(high / self._grid) + 1))

    def _checked_size(self) -> float:
        most = {(notes, span): math.comb(span - 1, notes - 2) * _effort(notes) for notes, span in self._outlines}
        if sum(most.values()) <= MAX_CANDIDATES:
            return sum(most.values())
        size = 0.0
        # The largest blocks come first, to refuse at once.
        for block in self._blocks(sorted(most, key=most.__getitem__, reverse=True)):
            if (size := size + block.candidates * _effort(block.notes)) > MAX_CANDIDATES:
                limit = float(f"{MAX_CANDIDATES / _effort(block.notes):.2g}")
                raise LimitError(
                    f"the search is past the limit of {limit:,.0f} chords of {block.notes} notes to try: {_NARROWER}"
                )
        return size


def _effort(notes: int) -> float:
    """What a chord costs to try, against a small one. Fitted to timings: long rows share less of their work."""
    return max(1, notes / 9) ** 4
