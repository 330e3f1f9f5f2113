"""Ordering the two sides of a piece under the joint loss."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import cycle, product

import numpy as np
from numpy.typing import ArrayLike

from tidalpy.seriation.progress import Progress, unwatched
from tidalpy.seriation.sequence import checked_distances, order_sequence
from tidalpy.seriation.settings import PAPER_WEIGHT
from tidalpy.seriation.stereo_beam import Beam
from tidalpy.seriation.stereo_loss import Sides, StereoProblem
from tidalpy.seriation.stereo_moves import KINDS, Exchanges, exchanged

_BEAM_WIDTHS = (16, 64, 128, 128, 256, 256)
# Tiny problems need few kicks, and on large ones a kick costs much and gains little.
_KICKS_PER_SEGMENT = 4
_KICKS_TIMES_SEGMENTS = 8000


def _descend(problem: StereoProblem, sides: Sides, deadline: float) -> Sides:
    """Try each kind of move on each side in turn, until none gains."""
    orders, idle = list(sides), 0
    for kind, side in cycle(product(KINDS, (0, 1))):
        if idle == 2 * len(KINDS) or time.monotonic() >= deadline:
            break
        better = Exchanges(problem, orders[side], orders[1 - side], kind).improved(deadline)
        idle = idle + 1 if np.array_equal(better, orders[side]) else 0
        orders[side] = better
    return orders[0], orders[1]


def _apart(problem: StereoProblem, sides: Sides, seed: int, seconds: float) -> Sides:
    """Each side in its own best order, and the two turned whichever way suits them together."""
    left, right = (
        side[order_sequence(problem.distances[np.ix_(side, side)], seed=seed, seconds=seconds / 2)] for side in sides
    )
    turns = product((left, left[::-1]), (right, right[::-1]))
    return min(turns, key=lambda turned: problem.binaural(*turned))


def _kicked(sides: Sides, chance: np.random.Generator) -> Sides:
    orders = list(sides)
    for side in chance.integers(2, size=2):
        a, b, c, d = sorted(chance.integers(len(orders[side]) + 1, size=4).tolist())
        orders[side] = exchanged(orders[side], (a, min(b, a + 3)), (c, min(d, c + 3)))
    return orders[0], orders[1]


def _search(problem: StereoProblem, sides: Sides, seed: int, seconds: float, progress: Progress) -> Sides:
    began, chance = time.monotonic(), np.random.default_rng(seed)
    deadline = began + seconds
    best, least = sides, problem.loss(sides)
    count = sum(map(len, sides))
    kicks = min(_KICKS_PER_SEGMENT * count, _KICKS_TIMES_SEGMENTS // count)

    def starts() -> Iterator[Sides]:
        beam = Beam(problem, sides)
        for width in _BEAM_WIDTHS:
            yield beam.search(width, chance, deadline) or sides
        # Only a light binaural term leaves room for the best separate orders.
        if least.left + least.right > least.total / 4:
            yield _apart(problem, sides, seed, (deadline - time.monotonic()) / 2)
        for _ in range(kicks):
            yield _kicked(best, chance)

    for step, start in enumerate(starts()):
        found = _descend(problem, start, deadline)
        if (loss := problem.loss(found)).total < least.total:
            best, least = found, loss
        if (now := time.monotonic()) >= deadline:
            break
        progress("ordering", max(step / (kicks + len(_BEAM_WIDTHS) + 1), (now - began) / seconds))
    return best


def order_stereo(
    distances: ArrayLike,
    lengths: ArrayLike,
    left: Sequence[int],
    right: Sequence[int],
    *,
    binaural_weight: float = PAPER_WEIGHT,
    seed: int = 0,
    seconds: float = math.inf,
    progress: Progress = unwatched,
) -> tuple[list[int], list[int]]:
    """Return `left` and `right`, which list rows of `distances`, reordered to lower the joint loss.

    `lengths` gives each row's duration in frames. A seed always gives the same orders unless `seconds` run out first.
    """
    problem = StereoProblem(checked_distances(distances), np.asarray(lengths, dtype=float), binaural_weight)
    count = len(problem.distances)
    if problem.lengths.shape != (count,) or not (np.isfinite(problem.lengths) & (problem.lengths > 0)).all():
        raise ValueError(f"lengths must be {count} numbers above 0, one for each row of the distances")
    if len({*left, *right} & set(range(count))) != len(left) + len(right):
        raise ValueError(f"left and right must list rows from 0 to {count - 1}, none of them twice")
    sides = np.array(left, dtype=int), np.array(right, dtype=int)
    if len(left) and len(right) and binaural_weight:
        sides = _search(problem, sides, seed, seconds, progress)
    else:
        sides = _apart(problem, sides, seed, seconds)
    return sides[0].tolist(), sides[1].tolist()
