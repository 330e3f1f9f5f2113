"""Finds the chords of a block in ascending order, adding one inner note at a time to thousands of rows at once.

With a stability to meet, each unfinished row carries its summed weight, and the weight that a note in each place
would add. Those give the least and the most that any completion can weigh, so a hopeless row is dropped early.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tidalpy.generators.vps.block import Array, Block, RowTest
from tidalpy.generators.vps.ranges import SLACK, Ranges
from tidalpy.generators.vps.stability import StabilitySpace

# Rows times places in one step of the walk: enough to hide numpy's overhead, and few enough to stay in the cache.
_CELLS = 2**17


class Stretch(NamedTuple):
    """The `size` chords whose unfinished rows run from `first` to `last`. It is all a walk needs to find them again."""

    first: tuple[int, ...]
    last: tuple[int, ...]
    size: int


class _Front(NamedTuple):
    rows: Array
    totals: Array
    additions: Array


class Walk:
    def __init__(self, block: Block) -> None:
        self._block = block
        places = np.arange(block.span)
        distances = np.maximum(places - places[:, None], 0)
        # For each inner note: from each place of the note below it, where it may go.
        self._moves = {
            note: block.gaps[note - 1][distances] & (block.ways[note, :-1] > 0) for note in range(1, block.notes - 1)
        }
        self._scales = _Scales(block, *block.weighing, distances) if block.weighing else None

    def stretches(self) -> Iterator[Stretch]:
        if self._block.notes == 2:
            yield Stretch((0,), (0,), len(self._interval()))
            return
        for front in self._fronts(self._start(), None):
            if self._block.prunes or self._block.checks:
                size = len(self._finish(front))
            else:
                size = int(np.count_nonzero(self._fits(front)))
            yield Stretch(tuple(front.rows[0].tolist()), tuple(front.rows[-1].tolist()), size)

    def rows(self, stretch: Stretch) -> Array:
        if self._block.notes == 2:
            return self._interval()
        return np.concatenate([self._finish(front) for front in self._fronts(self._start(), stretch)])

    def _interval(self) -> Array:
        rows = np.array([[0, self._block.span]], np.int16)
        return rows[_passing(rows, self._block.checks)]

    def _start(self) -> _Front:
        rows = np.zeros((1, 1), np.int16)
        return self._scales.start(rows) if self._scales else _Front(rows, rows, rows)

    def _fronts(self, front: _Front, within: Stretch | None) -> Iterator[_Front]:
        """The rows that grow from `front` and lack only their last inner note and the top, in batches."""
        known = front.rows.shape[1]
        if known == self._block.notes - 2:
            yield front
            return
        fits = self._fits(front)
        if within:
            if tuple(front.rows[0]) == within.first[:known]:
                fits[0, : within.first[known]] = False
            if tuple(front.rows[-1]) == within.last[:known]:
                fits[-1, within.last[known] + 1 :] = False
        parents, rows = self._grow(front, fits)
        batch = _CELLS // self._block.span
        for start in range(0, len(rows), batch):
            chosen = rows[start : start + batch]
            if self._scales:
                grown = self._scales.add(front, parents[start : start + batch], chosen)
            else:
                grown = front._replace(rows=chosen)
            yield from self._fronts(grown, within)

    def _fits(self, front: _Front) -> Array:
        """For each row, the places where its next note can go."""
        note = front.rows.shape[1]
        fits: Array = self._moves[note].take(front.rows[:, -1], axis=0)
        if self._scales:
            self._scales.prune(front, fits, self._block.notes - 2 - note)
        return fits

    def _grow(self, front: _Front, fits: Array) -> tuple[Array, Array]:
        parents, places = np.divmod(np.flatnonzero(fits), self._block.span)
        rows = _with_column(front.rows.take(parents, axis=0), places)
        kept = _passing(rows, self._block.prunes)
        return parents[kept], rows[kept]

    def _finish(self, front: _Front) -> Array:
        rows = _with_column(self._grow(front, self._fits(front))[1], self._block.span)
        return rows[_passing(rows, self._block.checks)]


class _Scales:
    """The weights of a block as the smallest whole numbers that keep them exact, and the totals that are wanted."""

    def __init__(self, block: Block, space: StabilitySpace, wanted: Ranges, distances: Array) -> None:
        weights = block.weights(space)
        unit = int(np.gcd.reduce(weights, axis=None)) or 1
        heaviest = int(weights.max()) // unit * math.comb(block.notes, 2)
        self._type = next(kind for kind in (np.int16, np.int32, np.int64) if heaviest < np.iinfo(kind).max)
        inner, edge, self._outer = (weights // unit).astype(self._type)
        self._with_ends = (edge + edge[::-1])[:-1]
        self._with_inner = inner[distances]
        picks: list[np.ufunc] = [np.minimum, np.maximum]
        self._among = {pick: _extreme_triples(inner, pick) for pick in picks}

        step = unit * block.stability_of_part(space)
        bounds = [(max((low - SLACK) / step, 0), min((high + SLACK) / step, heaviest)) for low, high in wanted.bounds]
        self._wanted = [(math.ceil(low), math.floor(high)) for low, high in bounds if low <= high]
        self._least = min((low for low, _ in self._wanted), default=heaviest + 1)
        self._most = max((high for _, high in self._wanted), default=-1)
        self._heaviest = heaviest

    def start(self, rows: Array) -> _Front:
        return _Front(rows, self._outer[-1:], self._with_ends[None, :])

    def add(self, front: _Front, parents: Array, rows: Array) -> _Front:
        places = rows[:, -1]
        additions = front.additions.take(parents, axis=0)
        additions += self._with_inner.take(places, axis=0)
        return _Front(rows, front.totals[parents] + front.additions[parents, places], additions)

    def prune(self, front: _Front, fits: Array, later: int) -> None:
        """Clear the places of the next note from which no `later` more inner notes can reach a wanted total."""
        if not later:
            totals = front.additions + front.totals[:, None]
            wanted = np.zeros_like(fits)
            for low, high in self._wanted:
                wanted |= (totals >= low) & (totals <= high)
            fits &= wanted
            return
        if self._most < self._heaviest:
            fits[:, :-later] &= self._extreme(front, later, np.minimum) <= self._most
        if self._least > 0:
            fits[:, :-later] &= self._extreme(front, later, np.maximum) >= self._least

    def _extreme(self, front: _Front, later: int, pick: np.ufunc) -> Array:
        """A bound on the total, for each place of the next note that leaves room for `later` more above it."""
        downward = best = front.additions[:, ::-1]
        for count in range(1, later + 1):
            best = downward[:, count:] + pick.accumulate(best[:, :-1], axis=1)
        # The new notes also weigh against each other: every pair of them lies in as many triples as any other.
        pairs, triples = self._among[pick]
        among = pairs if later == 1 else triples * math.comb(later + 1, 2) // 3
        best += among[later : downward.shape[1]].astype(self._type)
        best += front.totals[:, None]
        return best[:, ::-1]


def _extreme_triples(weights: Array, pick: np.ufunc) -> tuple[Array, Array]:
    """For each width, the least or greatest weight of two notes within it, and of three."""
    weights = weights.astype(np.int64)
    width = np.arange(2, len(weights))[:, None]
    middle = np.minimum(np.arange(1, len(weights) - 1), width - 1)
    triples = pick.reduce(weights[middle] + weights[width - middle], axis=1) + weights[2:]
    return np.append(0, pick.accumulate(weights[1:])), np.append([0, 0], pick.accumulate(triples))


def _with_column(rows: Array, column: Array | int) -> Array:
    wider = np.empty((len(rows), rows.shape[1] + 1), np.int16)
    wider[:, :-1], wider[:, -1] = rows, column
    return wider


def _passing(rows: Array, tests: list[RowTest]) -> Array | slice:
    """An index of the rows that pass every test."""
    if not tests:
        return slice(None)
    # Tests reduce along rows, which are short: numpy is several times faster at that with whole columns together.
    columns, kept = np.ascontiguousarray(rows.T), np.arange(len(rows))
    for test in tests:
        passed = np.flatnonzero(test(columns.T))
        columns, kept = columns.take(passed, axis=1), kept[passed]
    return kept
