import time
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from benchmarks.seriation_baselines import random_swaps
from tidalpy.seriation import divergence_matrix, order_sequence, order_stereo
from tidalpy.seriation.sequence import path_loss
from tidalpy.seriation.stereo_loss import StereoProblem
from tidalpy.seriation.stereo_moves import KINDS, Exchanges, exchanged

seeds = st.integers(0, 2**32)


def distances(seed, count):
    return divergence_matrix(np.random.default_rng(seed).dirichlet(np.full(6, 0.4), count))


def problem(seed, count, weight=100.0):
    return StereoProblem(distances(seed, count), np.random.default_rng(seed).uniform(3, 30, count), weight)


def solve(task, left, right, **options):
    sides = order_stereo(task.distances, task.lengths, left, right, binaural_weight=task.weight, **options)
    assert [sorted(side) for side in sides] == [list(left), list(right)]
    return tuple(np.array(side, int) for side in sides)


@settings(max_examples=25)
@given(seeds, st.integers(1, 7))
def test_small_sequences_are_optimal(seed, count):
    matrix = distances(seed, count)
    order, every = order_sequence(matrix), np.array(list(permutations(range(count))))
    assert sorted(order) == list(range(count))
    assert path_loss(matrix, order) == pytest.approx(matrix[every[:, :-1], every[:, 1:]].sum(axis=1).min(), abs=1e-5)


def test_a_shuffled_grid_is_walked_in_unit_steps():
    points = np.random.default_rng(0).permutation([(x, y) for x in range(9) for y in range(9)])
    matrix = cdist(points, points)
    assert path_loss(matrix, order_sequence(matrix)) == 80


def test_equal_distances_end_the_search():
    assert sorted(order_sequence(np.zeros((20, 20)))) == list(range(20))
    solve(StereoProblem(np.zeros((6, 6)), np.ones(6), 100.0), range(3), range(3, 6))


def test_a_seed_gives_the_same_order_again():
    matrix, task = distances(1, 40), problem(1, 8)
    assert order_sequence(matrix, seed=3) == order_sequence(matrix, seed=3)
    assert np.array_equal(*(solve(task, range(4), range(4, 8), seed=3) for _ in range(2)))


def test_searches_stop_when_the_budget_is_spent(monkeypatch):
    matrix, task, readings = distances(1, 200), problem(1, 200), iter(range(1000))
    monkeypatch.setattr(time, "monotonic", lambda: next(readings))
    assert sorted(order_sequence(matrix, seconds=50)) == list(range(200))
    solve(task, range(100), range(100, 200), seconds=250)
    assert next(readings) < 320


@given(seeds)
def test_the_joint_loss_is_the_sum_over_joins_and_frames(seed):
    matrix, lengths = distances(seed, 9), np.random.default_rng(seed).integers(1, 6, 9)
    sides = np.split(np.random.default_rng(seed).permutation(9), [4])
    temporal = sum(matrix[pair] for side in sides for pair in pairwise(side))
    binaural = sum(matrix[pair] for pair in zip(*(np.repeat(side, lengths[side]) for side in sides), strict=False))
    assert StereoProblem(matrix, lengths * 1.0, 7).loss(sides).total == pytest.approx(temporal + 7 * binaural, rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weight", [0, 100])
def test_estimates_of_moves_follow_their_true_cost(kind, weight):
    task, left, right = problem(2, 30, weight), np.arange(14), np.arange(14, 30)
    runs, partners = np.arange(15 - kind[0])[:, None], np.arange(15 - kind[1])[None]
    estimates = Exchanges(task, left, right, kind).estimate(runs, partners)
    moves = np.argwhere(np.isfinite(estimates))
    true = [task.loss((exchanged(left, (a, a + kind[0]), (b, b + kind[1])), right)).total for a, b in moves]
    errors = estimates[tuple(moves.T)] - (np.array(true) - task.loss((left, right)).total)
    assert np.abs(errors).mean() < 0.05 * np.std(true) if weight else np.abs(errors).max() < 1e-5


@pytest.mark.parametrize(("seed", "weight"), [(0, 100), (1, 100), (2, 0.05), (3, 0)])
def test_small_pieces_are_optimal(seed, weight):
    task, left, right = problem(seed, 7, weight), range(4), range(4, 7)
    best = min(task.loss((np.array(a), np.array(b))).total for a in permutations(left) for b in permutations(right))
    assert task.loss(solve(task, left, right)).total == pytest.approx(best)


def test_the_first_descent_beats_many_random_swaps(monkeypatch):
    monkeypatch.setattr("tidalpy.seriation.stereo._KICKS_PER_SEGMENT", 0)
    task, sides = problem(0, 120), (np.arange(60), np.arange(60, 120))
    swapped = random_swaps(task, sides, swaps=20_000)
    assert task.loss(solve(task, *sides)).total < task.loss(swapped).total < task.loss(sides).total


@pytest.mark.parametrize("left", [0, 1, 2, 5])
def test_a_side_may_be_empty_or_far_shorter(left):
    solve(problem(0, 5), range(left), range(left, 5))


def test_bad_problems_are_refused():
    for matrix in ([[0, 1], [2, 0]], [[0, np.nan], [np.nan, 0]], [1, 2], np.zeros((2, 3))):
        with pytest.raises(ValueError, match="symmetric square"):
            order_sequence(matrix)
    with pytest.raises(ValueError, match="above 0"):
        order_stereo(np.zeros((2, 2)), [1, 0], [0], [1])
    with pytest.raises(ValueError, match="twice"):
        order_stereo(np.zeros((2, 2)), [1, 1], [0], [0])
