"""The joint loss of a stereo arrangement: both temporal terms and the weighted binaural one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tidalpy.seriation.arrays import Floats, Indexes
from tidalpy.seriation.sequence import path_loss

Sides = tuple[Indexes, Indexes]
"""The segments of the left and of the right, in the order in which they play."""


class StereoLoss(NamedTuple):
    """In bits. `total` is left + right + weight * binaural."""

    total: float
    left: float
    right: float
    binaural: float


@dataclass(frozen=True)
class StereoProblem:
    distances: Floats
    lengths: Floats
    """In frames, fractions included."""
    weight: float

    def edges(self, order: Indexes) -> Floats:
        """When each segment of one side begins, and when the last one ends."""
        return np.concatenate(([0.0], self.lengths[order].cumsum()))

    def binaural(self, left: Indexes, right: Indexes) -> float:
        """The distance between the two segments that sound together, summed over the frames that both sides play."""
        if not (len(left) and len(right)):
            return 0.0
        left_ends, right_ends = self.lengths[left].cumsum(), self.lengths[right].cumsum()
        ends = np.concatenate(([0.0], left_ends, right_ends))
        ends.sort(kind="stable")
        np.minimum(ends, min(left_ends[-1], right_ends[-1]), out=ends)
        sounding = left[left_ends.searchsorted(ends[1:])], right[right_ends.searchsorted(ends[1:])]
        return float((ends[1:] - ends[:-1]) @ self.distances[sounding])

    def loss(self, sides: Sides) -> StereoLoss:
        left, right = (path_loss(self.distances, side) for side in sides)
        binaural = self.binaural(*sides)
        return StereoLoss(left + right + self.weight * binaural, left, right, binaural)
