"""The searches against which seriation's own are measured."""

import math
import random
import time

import numpy as np


def random_swaps(problem, sides, *, swaps=math.inf, seconds=math.inf, seed=0):
    """The search of Lostanlen and Hecker, on one core.

    From a random order, swap two segments of one side, and keep the swap only if it lowers the joint loss.
    """
    chance, deadline = random.Random(seed), time.process_time() + seconds
    sides = tuple(np.random.default_rng(seed).permutation(side) for side in sides)
    least = problem.loss(sides).total
    while swaps > 0 and time.process_time() < deadline:
        swaps -= 1
        side = chance.choice(sides)
        i, j = chance.randrange(len(side)), chance.randrange(len(side))
        side[i], side[j] = side[j], side[i]
        if (loss := problem.loss(sides).total) < least:
            least = loss
        else:
            side[i], side[j] = side[j], side[i]
    return sides


def lkh_path(distances, runs=10):
    """LKH's shortest open path: its tour through one more stop, at no distance from any other."""
    import elkai

    whole_numbers = np.pad(np.round(distances * 1e5).astype(int), (1, 0))
    return np.array(elkai.DistanceMatrix(whole_numbers.tolist()).solve_tsp(runs=runs)[1:-1]) - 1
