"""Timbres as probability distributions, and the Jensen-Shannon divergence between them, in bits."""

import numpy as np
from numpy.typing import ArrayLike

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.progress import Progress, unwatched

SILENCE = 1e-8
"""The mean square (-80 dBFS) at which a frame counts as half silent."""

# Keeps logarithms finite and products clear of the slow subnormal numbers.
_TINY = 1e-20
_ROWS_IN_CACHE = 64


def timbres(power: Floats) -> Floats:
    """Squared coefficients as shares of their frame's total. A last column for silence gives silent frames a timbre."""
    shares = np.concatenate([power, np.full((len(power), 1), SILENCE, power.dtype)], axis=1)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def entropy(distributions: Floats) -> Floats:
    """The Shannon entropy along the last axis."""
    logarithms = distributions + np.float32(_TINY)
    np.log2(logarithms, out=logarithms)
    return np.asarray(-np.einsum("...k,...k->...", distributions, logarithms))


def jensen_shannon(first: ArrayLike, second: ArrayLike) -> Floats:
    """Return the divergence of distributions along the last axis: 0 for equal ones, 1 bit for disjoint ones."""
    p, q = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return np.asarray(np.maximum(entropy((p + q) / 2) - (entropy(p) + entropy(q)) / 2, 0))


def divergence_matrix(distributions: ArrayLike, progress: Progress = unwatched) -> Floats:
    """Return the Jensen-Shannon divergence between every two rows."""
    rows = np.asarray(distributions, dtype=np.float32)
    halves, own = rows / 2, entropy(rows) / 2
    count = len(rows)
    matrix = np.zeros((count, count), np.float32)
    for start in range(0, count, _ROWS_IN_CACHE):
        stop = min(start + _ROWS_IN_CACHE, count)
        for row in range(start + 1, count):
            block = slice(start, min(stop, row))
            mixed = entropy(halves[block] + halves[row])
            matrix[row, block] = matrix[block, row] = np.maximum(mixed - (own[block] + own[row]), 0)
        progress("comparing", 1 - (1 - stop / count) ** 2)
    return matrix
