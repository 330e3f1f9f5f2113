"""The chords of one size and one surface, as tables that constraints narrow and a walk then reads."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import combinations
from math import comb
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tidalpy.generators.vps.ranges import Ranges
from tidalpy.generators.vps.stability import PARTS, StabilitySpace, register_scaler, weight_parts

Array: TypeAlias = NDArray[Any]
RowTest: TypeAlias = Callable[[Array], Any]


class Block:
    """Chords of `notes` pitches that span `span` steps of `grid` semitones from `root`.

    A chord is a row of steps above the root, starting with 0.
    """

    def __init__(self, notes: int, span: int, grid: float, root: float) -> None:
        self.notes, self.span, self.grid, self.root = notes, span, grid, root
        self.sizes = np.arange(span + 1) * grid
        """The semitones in each number of steps."""
        self.places = np.zeros((notes, span + 1), bool)
        """Where each note may be."""
        self.places[0, 0] = self.places[-1, -1] = self.places[1:-1, 1:-1] = True
        self.gaps = np.zeros((notes - 1, span + 1), bool)
        """How far each note may be from the next."""
        self.gaps[:, 1 if notes > 2 else span : span - notes + 3] = True
        self.intervals = np.ones(span + 1, bool)
        """How far any two notes may be apart."""
        self.prunes: list[RowTest] = []
        """Tests for unfinished rows, run each time an inner note is added."""
        self.checks: list[RowTest] = []
        """Tests for whole rows."""
        self.weighing: tuple[StabilitySpace, Ranges] | None = None
        """The stability that the walk prunes by."""

    @cached_property
    def ways(self) -> Array:
        """For each note and place, the ways to finish a chord from there by `places` and `gaps`. Read it last."""
        ways = self.places.astype(float)
        for note in range(self.notes - 2, -1, -1):
            ways[note] *= np.correlate(ways[note + 1], self.gaps[note], "full")[self.span :]
        return ways

    @property
    def candidates(self) -> float:
        return float(self.ways[0, 0])

    def refuse(self) -> None:
        self.places[0] = False

    @property
    def is_refused(self) -> bool:
        return not (self.places.any(axis=1).all() and self.gaps.any(axis=1).all())

    def allow_intervals(self, allowed: Array) -> None:
        self.intervals &= allowed
        self.gaps &= allowed
        self.places[1:] &= allowed
        self.places[:-1] &= allowed[::-1]
        self.prunes.append(lambda rows: allowed[rows[:, -1:] - rows[:, 1:-1]].all(axis=1))

    def allow_rows(self, shapes: list[list[Array]]) -> None:
        """Keep the chords that fit one of `shapes`, each of which has the allowed places of every note."""
        if not shapes:
            self.refuse()
            return
        tables: Array = np.array(shapes)
        self.places &= tables.any(axis=0)
        notes = np.arange(self.notes)
        self.checks.append(lambda rows: np.any([table[notes, rows].all(axis=1) for table in tables], axis=0))

    def differences(self, rows: Array) -> Array:
        """The GIL of each row, in steps."""
        lower, upper = np.triu_indices(self.notes, 1)
        differences: Array = rows[:, upper] - rows[:, lower]
        return differences

    def weights(self, space: StabilitySpace) -> Array:
        """The weight of each number of steps, for pairs with no, one and two outer pitches."""
        return _weights(space, self.grid, self.span | 63)[:, : self.span + 1]

    def stability_of_part(self, space: StabilitySpace) -> float:
        """What one part of summed weight adds to the stability."""
        return self._register(space) / (PARTS * comb(self.notes, 2))

    def stabilities(self, space: StabilitySpace, rows: Array) -> Array:
        weights, outer = self.weights(space), (0, self.notes - 1)
        totals = np.zeros(len(rows), np.int64)
        for low, high in combinations(range(self.notes), 2):
            totals += weights[(low in outer) + (high in outer)][rows[:, high] - rows[:, low]]
        return totals / (PARTS * comb(self.notes, 2)) * self._register(space)

    def _register(self, space: StabilitySpace) -> float:
        return register_scaler(space, self.root, self.root + self.span * self.grid)


@lru_cache(maxsize=32)
def _weights(space: StabilitySpace, grid: float, span: int) -> Array:
    return np.array([[weight_parts(space, step * grid, outer) for step in range(span + 1)] for outer in range(3)])
