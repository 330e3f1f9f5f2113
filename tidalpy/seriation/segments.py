"""From tracks to segments, each summarised by the centroid of its frames."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.cuts import place_cut
from tidalpy.seriation.divergence import SILENCE, timbres
from tidalpy.seriation.features import Features
from tidalpy.seriation.likelihood import changepoints
from tidalpy.seriation.recordings import Track
from tidalpy.seriation.settings import Settings

# Averaging spills a loud sound into this many of the quiet frames beside it.
_SPILL = 5
_LEAST_WEIGHT = 1e-4


@dataclass(frozen=True)
class Segment:
    """A stretch of one timbre."""

    track: Track = field(repr=False)
    samples: range
    centroid: Floats = field(repr=False, compare=False)
    """The mean share of the energy on each scattering path, and last the share of silence."""

    @property
    def file(self) -> Path:
        return self.track.recording.path

    @property
    def channel(self) -> int:
        """The first of its channels, counted from 0."""
        return self.track.channels.start

    @property
    def channels(self) -> int:
        return len(self.track.channels)

    @property
    def start(self) -> float:
        """Seconds into the file."""
        return self.samples.start / self.track.recording.rate

    @property
    def end(self) -> float:
        return self.samples.stop / self.track.recording.rate

    @property
    def duration(self) -> float:
        return len(self.samples) / self.track.recording.rate

    @property
    def silent(self) -> bool:
        """Whether it is mostly silence."""
        return bool(self.centroid[-1] > 0.5)

    def __repr__(self) -> str:
        return f"<Segment {str(self.file)!r} channel {self.channel}, {self.start:.3f} to {self.end:.3f} s>"


def cut(features: Features, frames: Iterable[Floats], settings: Settings) -> list[Segment]:
    """Cut a track where its frames change, and summarise the pieces."""
    track, frame_seconds = features.track, settings.frame_seconds
    per_frame, length = frame_seconds * track.recording.rate, track.recording.samples
    if settings.whole_files:
        # However much silence pads a hit, it should be known by its sound.
        return [Segment(track, range(length), _centroid((frame, 1 - frame[-1]) for frame in frames))]
    shortest = max(settings.shortest * track.recording.rate, per_frame + 1)
    cuts = [0]
    for frame in changepoints(frames, settings.activation, math.ceil(settings.shortest / frame_seconds)):
        sample = place_cut(track, round(frame * per_frame), round(_SPILL * per_frame))
        # Both ends of a spill may be taken for changes. They lead to the same cut.
        if cuts[-1] + shortest <= sample <= length - shortest:
            cuts.append(sample)
    # A second pass, over the cache: memory would grow with a segment's length if its frames were kept.
    again = _with_neighbours(features.frames())
    edges = [*(round(sample / per_frame) for sample in cuts), math.ceil(length / per_frame)]
    segments = []
    for (start, stop), (first, last) in zip(pairwise([*cuts, length]), pairwise(edges), strict=True):
        centroid = _centroid(_without_spill(again, last - first))
        # A short pause has no frame that is free of spill.
        if last - first < 4 * _SPILL and np.mean(track.read(start, stop) ** 2) < SILENCE:
            centroid = timbres(np.zeros((1, len(centroid) - 1), np.float32))[0]
        segments.append(Segment(track, range(start, stop), centroid))
    return segments


def _with_neighbours(frames: Iterator[Floats]) -> Iterator[tuple[float, Floats, float]]:
    """Each frame, between the shares of silence of the frames before and after it."""
    before, frame = 1.0, next(frames)
    for following in frames:
        yield before, frame, float(following[-1])
        before, frame = float(frame[-1]), following
    yield before, frame, 1.0


def _without_spill(frames: Iterator[tuple[float, Floats, float]], count: int) -> Iterator[tuple[Floats, float]]:
    """The next frames, each with a weight that is small if it mostly holds a louder sound from across a cut."""
    for number, (before, frame, after) in enumerate(islice(frames, count)):
        # The share of silence is inversely proportional to power.
        own = float(frame[-1])
        loudest = min(own, before if number < _SPILL else own, after if count - number <= _SPILL else own)
        yield frame, (loudest / own) ** 2 if own else 1.0


def _centroid(weighted: Iterable[tuple[Floats, float]]) -> Floats:
    total = np.asarray(sum(frame.astype(np.float64) * max(weight, _LEAST_WEIGHT) for frame, weight in weighted))
    return np.asarray(total / total.sum(), np.float32)
