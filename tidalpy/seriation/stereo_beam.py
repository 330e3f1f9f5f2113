"""Building both sides of a piece together, from start to end, by beam search."""

import time

import numpy as np

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.stereo_loss import Sides, StereoProblem

_TEMPERATURES = (0.1, 0.03, 0.01)
_BALANCING_STEPS = 15
_WHIM = 0.005  # bits a frame


def _regrets(distances: Floats, rows: Floats, columns: Floats) -> Floats:
    """What a frame of each pairing costs beyond the best use of both its segments.

    Greedy choice by plain distance spends the easy partners first. Subtracting the prices of the optimal transport
    between the sides' durations (by Sinkhorn's iteration) changes every whole arrangement's loss by the same amount,
    and makes partial arrangements comparable.
    """
    scale = max(float(distances.max()), 1e-9)
    regrets = distances.astype(np.float64)
    for temperature in _TEMPERATURES:
        kernel, across = np.exp(regrets / (-temperature * scale)), columns
        for _ in range(_BALANCING_STEPS):
            down = rows / (kernel @ across)
            across = columns / (down @ kernel)
        regrets -= temperature * scale * (np.log(down / rows)[:, None] + np.log(across / columns))
        regrets -= regrets.min()
    return regrets


class Beam:
    """Each step gives the side that is behind one more segment, in the cheapest `width` ways."""

    def __init__(self, problem: StereoProblem, sides: Sides) -> None:
        self.weight = problem.weight
        self.counts = np.array([len(side) for side in sides])
        slots = self.rest = int(self.counts.max())
        # Tables are indexed by side and slot. The last slot is the rest before a side starts and after it ends.
        self.members = np.zeros((2, slots + 1), int)
        self.lengths = np.zeros((2, slots + 1), np.float32)
        self.joins = np.zeros((2, slots + 1, slots + 1), np.float32)
        self.taken = np.full((2, slots + 1), np.inf, np.float32)
        for index, side in enumerate(sides):
            own = slice(len(side))
            self.members[index, own], self.lengths[index, own], self.taken[index, own] = side, problem.lengths[side], 0
            self.joins[index, own, own] = problem.distances[np.ix_(side, side)]
        totals = self.lengths.sum(axis=1)
        durations = self.lengths.astype(np.float64)
        durations[:, self.rest] = totals.max() - totals
        across = np.zeros((slots + 1, slots + 1), np.float32)
        across[: len(sides[0]), : len(sides[1])] = problem.distances[np.ix_(*sides)]
        used = np.ix_(durations[0] > 0, durations[1] > 0)
        across[used] = problem.weight * _regrets(across[used], *(side[side > 0] for side in durations))
        self.regrets = np.stack([across.T, across])

    def search(self, width: int, chance: np.random.Generator, deadline: float) -> Sides | None:
        """The best arrangement found, or None if time ran out. Chance favours some segments, so runs differ."""
        beams = np.arange(1)
        taken, cost = self.taken[None].copy(), np.zeros(1, np.float32)
        last, ends, left_over = np.full((1, 2), self.rest), np.zeros((1, 2), np.float32), self.counts[None].copy()
        taken += np.float32(_WHIM * self.weight) * self.lengths * chance.random(self.lengths.shape, np.float32)
        history = []
        for _ in range(self.counts.sum()):
            if time.monotonic() >= deadline:
                return None
            side = np.where(left_over, ends, np.inf).argmin(axis=1)
            other = beams, 1 - side
            lead = np.maximum(ends[other] - ends[beams, side], 0)
            costs = np.minimum(self.lengths[side], lead[:, None])
            if left_over.all():
                costs *= self.regrets[side, last[other]]
            else:
                alone = (self.lengths[side] - costs) * (left_over[other] == 0)[:, None]
                costs = costs * self.regrets[side, last[other]] + alone * self.regrets[side, self.rest]
            costs += self.joins[side, last[beams, side]]
            costs += taken[beams, side]
            costs += cost[:, None]
            flat = costs.ravel()
            best = flat.argpartition(width)[:width] if len(flat) > width else np.arange(len(flat))
            best = best[flat[best] < np.inf]
            parent, slot = np.divmod(best, self.rest + 1)
            beams, side, cost = np.arange(len(best)), side[parent], flat[best] - flat[best].min()
            taken, last, ends, left_over = taken[parent], last[parent], ends[parent], left_over[parent]
            chosen = beams, side
            taken[beams, side, slot] = np.inf
            last[chosen] = slot
            ends[chosen] += self.lengths[side, slot]
            left_over[chosen] -= 1
            history.append((parent, side, slot))
        orders: tuple[list[int], list[int]] = [], []
        beam = int(cost.argmin())
        for parent, side, slot in reversed(history):
            orders[side[beam]].append(self.members[side[beam], slot[beam]])
            beam = parent[beam]
        return np.array(orders[0][::-1]), np.array(orders[1][::-1])
