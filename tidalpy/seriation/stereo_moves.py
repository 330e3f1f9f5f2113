"""Local search on one side of a piece while the other stays as it is."""

import time
from functools import cached_property

import numpy as np

from tidalpy.seriation.arrays import Floats, Indexes
from tidalpy.seriation.sequence import path_loss
from tidalpy.seriation.stereo_loss import StereoProblem

KINDS = ((1, 1), (1, 0), (2, 1), (2, 0), (2, 2), (3, 1))
"""A move exchanges a run of so many segments with another run, anywhere. Exchanging with none is moving it."""

_SHIFTS = 16
_PAIRS_AT_ONCE = 2**14
_LEAST_GAIN = 1e-6


class Exchanges:
    """All moves of one kind on one side, priced from what each segment would cost at any time opposite the other."""

    def __init__(self, problem: StereoProblem, order: Indexes, other: Indexes, kind: tuple[int, int]) -> None:
        self.order, (self.size, self.other_size) = order, kind
        self.lengths, self.edges = problem.lengths[order], problem.edges(order)
        self._widest_shift = max(kind) * float(self.lengths.max()) * 1.001
        self._knots = problem.edges(other)
        rows = problem.distances[order]
        # Row i, integrated over time, is piecewise linear: an intercept and a slope for each segment opposite.
        self._slopes = np.zeros((len(order), len(other) + 2))
        self._slopes[:, 1:-1] = problem.weight * rows[:, other]
        self._intercepts = np.zeros_like(self._slopes)
        self._intercepts[:, 1:] = ((self._slopes[:, :-1] - self._slopes[:, 1:]) * self._knots).cumsum(axis=1)
        # Index -1, and the one past the end, stand for the nothing around the side.
        self.joins = np.zeros((len(order) + 1,) * 2)
        self.joins[:-1, :-1] = rows[:, order]
        self.costs = self.cost(np.arange(len(order)), self.edges[:-1])

    def _integral(self, places: Indexes, times: Floats) -> Floats:
        cells = places * self._slopes.shape[1] + self._knots.searchsorted(times)
        return np.asarray(self._intercepts.take(cells) + self._slopes.take(cells) * times)

    def cost(self, places: Indexes, starts: Floats) -> Floats:
        """The weighted binaural cost of the segments now at `places`, were they to begin at `starts`."""
        return self._integral(places, starts + self.lengths[places]) - self._integral(places, starts)

    def _run_change(self, first: Indexes, size: int, shift: Floats) -> Floats | float:
        return sum(self.cost(first + k, self.edges[first + k] + shift) - self.costs[first + k] for k in range(size))

    @cached_property
    def _shift_table(self) -> tuple[Floats, Floats]:
        """A few shifts, denser around 0, and for each the running sum of what it would cost the segments."""
        steps = np.arange(-_SHIFTS, _SHIFTS + 2) / _SHIFTS
        shifts = self._widest_shift * steps * np.abs(steps)
        sums = np.zeros((len(shifts), len(self.edges)))
        sums[:, 1:] = (self.cost(np.arange(len(self.order)), self.edges[:-1] + shifts[:, None]) - self.costs).cumsum(1)
        return shifts, sums

    def _shift_change(self, first: Indexes, stop: Indexes, shift: Floats) -> Floats:
        """About what it costs to shift each stretch."""
        shifts, sums = self._shift_table
        below = (np.sign(shift) * np.sqrt(np.abs(shift) / self._widest_shift) * _SHIFTS + _SHIFTS).astype(int)
        share = (shift - shifts[below]) / np.diff(shifts)[below]
        row = below * sums.shape[1]
        low = sums.take(row + stop) - sums.take(row + first)
        high = sums[1:].take(row + stop) - sums[1:].take(row + first)
        return np.asarray(low + share * (high - low))

    def _join_change(self, a: Indexes, b: Indexes) -> Floats:
        joins, a_end, b_end = self.joins, a + self.size, b + self.other_size
        change = joins[b - 1, a] + joins[a_end - 1, b_end] - joins[b_end - 1, b_end]
        change -= joins[a - 1, a] + joins[a_end - 1, a_end]
        if not self.other_size:
            return np.asarray(change + joins[a - 1, a_end])
        return np.asarray(change + joins[a - 1, b] + joins[b_end - 1, a_end] - joins[b - 1, b])

    def estimate(self, a: Indexes, b: Indexes) -> Floats:
        """About how the loss changes if the runs that begin at places `a` and `b` are exchanged."""
        edges, later, a_end, b_end = self.edges, b > a, a + self.size, b + self.other_size
        growth = (edges[b_end] - edges[b]) - (edges[a_end] - edges[a])
        between = np.where(later, growth, -growth)
        a_shift = edges[b] - edges[a] + growth * later
        changes = self._shift_change(np.where(later, a_end, b_end), np.where(later, b, a), between)
        changes += self._join_change(a, b)
        changes += self._run_change(a, self.size, a_shift) + self._run_change(b, self.other_size, between - a_shift)
        # Exchanging runs that touch is the same as moving one of them, which another kind of move does.
        changes[(b <= a_end) & (a <= b_end)] = np.inf
        return changes

    def _promising(self, deadline: float) -> list[tuple[float, int, int]]:
        """The best partner of each run that seems to have a gainful one."""
        count = len(self.order)
        runs, partners = np.arange(count - self.size + 1), np.arange(count - self.other_size + 1)
        found: list[tuple[float, int, int]] = []
        for batch in np.array_split(runs, 1 + len(runs) * count // _PAIRS_AT_ONCE):
            if time.monotonic() >= deadline:
                break
            changes = self.estimate(batch[:, None], partners[None])
            found += zip(changes.min(axis=1).tolist(), batch.tolist(), changes.argmin(axis=1).tolist(), strict=True)
        return sorted(move for move in found if move[0] < -_LEAST_GAIN)

    def improved(self, deadline: float) -> Indexes:
        """The order after those of the promising exchanges that truly gain."""
        if len(self.order) <= self.size + self.other_size:
            return self.order
        places = np.arange(len(self.order))
        loss = self._loss(places)
        for _, a, b in self._promising(deadline):
            if places[a] != a or (b < len(places) and places[b] != b):
                continue
            tried = exchanged(places, (a, a + self.size), (b, b + self.other_size))
            if (tried_loss := self._loss(tried)) < loss - _LEAST_GAIN:
                places, loss = tried, tried_loss
        return self.order[places]

    def _loss(self, places: Indexes) -> float:
        lengths = self.lengths[places]
        return path_loss(self.joins, places) + float(self.cost(places, lengths.cumsum() - lengths).sum())


def exchanged(order: Indexes, *runs: tuple[int, int]) -> Indexes:
    (i, i_end), (j, j_end) = sorted(runs)
    return np.concatenate((order[:i], order[j:j_end], order[i_end:j], order[i:i_end], order[j_end:]))
