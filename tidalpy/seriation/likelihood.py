"""Sequential changepoint detection by the generalised likelihood ratio."""

from collections.abc import Iterable, Iterator

import numpy as np

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.divergence import entropy

# Every split of the last 2 * _DENSE frames is tried. Further back, each doubling of age keeps _DENSE splits.
_DENSE = 16


class _Segment:
    """The frames since the last change, as their sums up to each place where they might still be split."""

    def __init__(self, first: Floats, shortest: int) -> None:
        self.shortest = shortest
        self.start, self.end = 0, 1
        self.sums = {1: first.astype(np.float64)}
        self._past_bits: dict[int, float] = {}

    def add(self, frame: Floats) -> None:
        self.sums[self.end + 1] = self.sums[self.end] + frame
        self.end += 1
        for split in list(self.sums):
            age = max(self.end - split - self.shortest, 0)
            if split % (1 << max((age // _DENSE).bit_length() - 1, 0)):
                del self.sums[split]
                self._past_bits.pop(split, None)

    def _bits(self, split: int) -> float:
        """The entropy of the mean of the frames before `split`, times their number."""
        if split not in self._past_bits:
            length = split - self.start
            self._past_bits[split] = length * float(entropy(self.sums[split] / length))
        return self._past_bits[split]

    def likeliest_split(self) -> tuple[int, float]:
        """The split with the highest likelihood ratio, and that ratio's binary logarithm."""
        splits = [split for split in self.sums if self.start + self.shortest <= split <= self.end - self.shortest]
        if not splits:
            return self.start, 0.0
        lengths = self.end - np.array(splits)
        futures = np.empty((len(splits), len(self.sums[self.end])), np.float32)
        for future, split in zip(futures, splits, strict=True):
            np.subtract(self.sums[self.end], self.sums[split], out=future, casting="same_kind")
        futures /= lengths[:, None].astype(np.float32)
        ratios = self._bits(self.end) - np.array([self._bits(split) for split in splits]) - lengths * entropy(futures)
        return splits[ratios.argmax()], float(ratios.max())

    def restart(self, split: int) -> None:
        past = self.sums[split]
        self.sums = {later: total - past for later, total in self.sums.items() if later > split}
        self.start, self._past_bits = split, {}


def changepoints(frames: Iterable[Floats], activation: float, shortest: int = 1) -> Iterator[int]:
    """Yield the index of each frame that begins a new segment, reading the frames once.

    Frames are probability distributions. A change is declared when two distributions explain the frames since the last
    change by `activation` bits better than one does. No segment has fewer than `shortest` frames.
    """
    if shortest < 1:
        raise ValueError(f"the shortest segment must have at least 1 frame, not {shortest!r}")
    stream = iter(frames)
    if (first := next(stream, None)) is None:
        return
    segment = _Segment(first, shortest)
    for frame in stream:
        segment.add(frame)
        split, bits = segment.likeliest_split()
        # The newest split wins for as long as the true one is too recent to be tried, so wait for an older winner.
        if bits > activation and split < segment.end - shortest:
            yield split
            segment.restart(split)
    split, bits = segment.likeliest_split()
    if bits > activation:
        yield split
