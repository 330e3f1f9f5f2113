"""The whole of seriation, from files to files."""

import os
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tidalpy.seriation.analysis import Analysis
from tidalpy.seriation.cache import workspace
from tidalpy.seriation.destinations import Destinations
from tidalpy.seriation.divergence import divergence_matrix
from tidalpy.seriation.features import available_cores
from tidalpy.seriation.progress import Progress, unwatched
from tidalpy.seriation.recordings import AnyPath, Recording, find_audio
from tidalpy.seriation.result import Placed, Seriation, Stereo, write_report
from tidalpy.seriation.sequence import order_sequence, path_loss
from tidalpy.seriation.settings import Settings
from tidalpy.seriation.sides import assign_sides, chosen_channels
from tidalpy.seriation.stereo import order_stereo
from tidalpy.seriation.stereo_loss import StereoProblem
from tidalpy.seriation.writing import Piece, write_bank

MOST_JOBS = 64


class _Ordering:
    """The searches over one run's segments."""

    def __init__(self, analysis: Analysis) -> None:
        self.segments, self.settings, self.progress = analysis.segments, analysis.settings, analysis.progress
        self.distances = divergence_matrix([segment.centroid for segment in self.segments], self.progress)
        self.timed_out = False

    @contextmanager
    def _budget(self, stage: str) -> Iterator[dict[str, Any]]:
        began, settings = time.monotonic(), self.settings
        yield {
            "seed": settings.seed,
            "seconds": settings.seconds,
            "progress": lambda _, done: self.progress(stage, done),
        }
        self.timed_out |= time.monotonic() - began >= settings.seconds

    def sequence(self) -> list[int]:
        """Silence comes last, out of the way of a glide through the bank."""
        silent = [index for index, segment in enumerate(self.segments) if segment.silent]
        sounding = [index for index, segment in enumerate(self.segments) if not segment.silent]
        distances = self.distances[np.ix_(sounding, sounding)] if silent else self.distances
        with self._budget("ordering") as budget:
            order = [sounding[place] for place in order_sequence(distances, **budget)]
        # Either direction is as good, so go from dark to bright.
        bands = np.arange(self.settings.wavelets)
        depths = [self.segments[index].centroid[bands] @ bands for index in order]
        if sum(depths[: len(order) // 2]) < sum(depths[(len(order) + 1) // 2 :]):
            order.reverse()
        return order + silent

    def stereo(self, piece: Piece, left: set[tuple[Recording, int]] | None) -> tuple[Stereo, list[int]]:
        advances = np.array([piece.advance(segment) for segment in self.segments]) / piece.rate
        weight, lengths = self.settings.binaural_weight, advances / self.settings.frame_seconds
        before = assign_sides(self.segments, left)
        with self._budget("pairing the sides") as budget:
            after = order_stereo(self.distances, lengths, *before, binaural_weight=weight, **budget)
        placed = [
            tuple(
                map(Placed, (self.segments[index] for index in side), accumulate(advances[side].tolist(), initial=0.0))
            )
            for side in after
        ]
        problem = StereoProblem(self.distances, lengths, weight)
        losses = [problem.loss((np.array(one, int), np.array(other, int))) for one, other in (before, after)]
        return Stereo(placed[0], placed[1], *losses), after[0] + after[1]


def seriate(
    audio: AnyPath | Iterable[AnyPath],
    *,
    bank: AnyPath | None = None,
    stereo: AnyPath | None = None,
    report: AnyPath | None = None,
    picture: AnyPath | None = None,
    overwrite: bool = False,
    skip_bad: bool = False,
    cache: AnyPath | None = None,
    jobs: int | None = None,
    progress: Progress = unwatched,
    notify: Callable[[str], None] = warnings.warn,
    **options: Any,
) -> Seriation:
    """Cut files, or those in folders, where their timbre changes, order the segments, and write the outputs named.

    `options` are the fields of `Settings`. `notify` is told of each file that is skipped or cut short.
    """
    settings = Settings.of(options)
    if jobs is not None and jobs not in range(1, MOST_JOBS + 1):
        raise ValueError(f"jobs must be a whole number from 1 to {MOST_JOBS}, not {jobs!r}")
    if settings.left is not None and stereo is None:
        raise ValueError("left chooses the channels of a stereo piece, but none is asked for")
    files = find_audio([audio] if isinstance(audio, str | os.PathLike) else audio)
    to = Destinations(*(None if name is None else Path(name).expanduser() for name in (bank, stereo, report, picture)))
    to.check(files, overwrite)
    with workspace(cache) as (root, scratch), threadpool_limits(1, "blas"):
        analysis = Analysis(settings, stereo is not None, skip_bad, progress, notify)
        analysis.open(files, scratch)
        left = None if settings.left is None else chosen_channels(analysis.recordings, settings.left)
        analysis.cut(root, jobs or min(available_cores(), MOST_JOBS))

        ordering, piece = _Ordering(analysis), Piece(analysis.segments, settings.fade)
        sides, order = ordering.stereo(piece, left) if to.stereo else (None, [])
        if to.bank or not sides:
            order = ordering.sequence()
        result = Seriation(
            segments=tuple(analysis.segments[index] for index in order),
            loss_before=path_loss(ordering.distances, sorted(order)),
            loss_after=path_loss(ordering.distances, order),
            stereo=sides,
            bank=to.bank,
            settings=settings,
            skipped=tuple(analysis.skipped.values()),
            timed_out=ordering.timed_out,
        )

        # Something may have appeared there in the meantime.
        to.check(files, overwrite)
        to.make_folders()
        if to.bank:
            write_bank(result.segments, to.bank, settings.fade, progress)
        if to.stereo and sides:
            piece.write(
                [each.segment for each in sides.left], [each.segment for each in sides.right], to.stereo, progress
            )
        if to.report:
            write_report(result, to.report)
        if to.picture:
            from tidalpy.seriation.picture import write_picture

            write_picture(analysis, ordering.distances, order, to.picture)
    return result
