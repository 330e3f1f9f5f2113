"""Orders chords so that their voices move little."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tidalpy.generators.vps.block import Array

_MOST_FOR_EXACT = 12
_NOISE = 1e-9


def smoothest_order(chords: Sequence[Sequence[float]]) -> list[int]:
    """The indices of the chords along a short path from the first: the shortest of all, if there are few."""
    if len(chords) < 3:
        return list(range(len(chords)))
    distances = movements(chords)
    return _shortest(distances) if len(chords) <= _MOST_FOR_EXACT else _untangled(_nearest_first(distances), distances)


def movements(chords: Sequence[Sequence[float]]) -> Array:
    """The semitones that all voices move between each two chords."""
    by_size = defaultdict(list)
    for index, chord in enumerate(chords):
        by_size[len(chord)].append(index)
    groups = [(indices, np.array([chords[i] for i in indices], float)) for _, indices in sorted(by_size.items())]
    distances = np.empty((len(chords), len(chords)))
    for position, (rows, smaller) in enumerate(groups):
        for columns, larger in groups[position:]:
            distances[np.ix_(rows, columns)] = between = _movements(smaller, larger)
            distances[np.ix_(columns, rows)] = between.T
    return distances


def _movements(smaller: Array, larger: Array) -> Array:
    """Each voice of the larger chord comes from one of the smaller, none is left out, and no two cross."""
    splits = larger.shape[1] - smaller.shape[1]
    # best[k]: the least movement so far, with k voices split off.
    best: list[Array] = [np.zeros((len(smaller), len(larger)))]
    for voice in range(larger.shape[1]):
        best = [
            np.minimum.reduce(best[max(split - 1, 0) : split + 1])
            + abs(smaller[:, min(voice - split, smaller.shape[1] - 1), None] - larger[:, voice])
            for split in range(min(voice, splits) + 1)
        ]
    least: Array = best[splits]
    return least


def _shortest(distances: Array) -> list[int]:
    """Held and Karp's method: the cheapest way on from each chord, for each set of chords still to visit."""
    size = len(distances)
    bits = 1 << np.arange(size)
    onward = np.zeros((1 << size, size))

    def options(left: int) -> tuple[Array, Array]:
        choices = np.flatnonzero(left & bits)
        return choices, distances[:, choices] + onward[left ^ bits[choices], choices]

    for left in range(2, 1 << size, 2):
        onward[left] = options(left)[1].min(axis=1)
    path, left = [0], (1 << size) - 2
    while left:
        choices, costs = options(left)
        path.append(int(choices[costs[path[-1]].argmin()]))
        left ^= 1 << path[-1]
    return path


def _nearest_first(distances: Array) -> Array:
    path, visited = [0], np.zeros(len(distances))
    for _ in range(len(distances) - 1):
        visited[path[-1]] = np.inf
        path.append(int((distances[path[-1]] + visited).argmin()))
    return np.array(path)


def _untangled(path: Array, distances: Array) -> list[int]:
    """Reverse a run of the path for as long as some reversal shortens it."""
    improved = True
    while improved:
        improved = False
        for start in range(1, len(path) - 1):
            before, first, ends, afters = path[start - 1], path[start], path[start:], path[start + 1 :]
            changes = distances[before, ends] - distances[before, first]
            changes[:-1] += distances[first, afters] - distances[ends[:-1], afters]
            if changes[length := changes.argmin()] < -_NOISE:
                path[start : start + length + 1] = path[start : start + length + 1][::-1].copy()
                improved = True
    return [int(index) for index in path]
