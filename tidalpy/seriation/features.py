"""Working out the timbres of frames, on all cores and through the cache."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from pathlib import Path

import numpy as np

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.cache import TrackCache
from tidalpy.seriation.divergence import timbres
from tidalpy.seriation.filters import FilterBank
from tidalpy.seriation.recordings import Track
from tidalpy.seriation.scattering import Chunk, chunks, scatter_chunk


class Features:
    """The timbres of one track's frames, read from the cache or worked out into it."""

    def __init__(self, track: Track, filters: FilterBank, cache: Path) -> None:
        self.track, self.filters = track, filters
        self.chunks = list(chunks(track.recording.samples, track.recording.rate, self.filters))
        self._cache = TrackCache(cache, track, self.filters)

    def of_chunk(self, chunk: Chunk) -> Floats:
        if (cached := self._cache.load(chunk)) is not None:
            return cached
        # Summing powers rather than samples keeps channels of opposite phase from cancelling.
        channels = self.track.read(chunk.start, chunk.stop).T
        power = np.mean([scatter_chunk(samples, chunk, self.filters) ** 2 for samples in channels], axis=0)
        return self._cache.store(chunk, timbres(power))

    def frames(self) -> Iterator[Floats]:
        return chain.from_iterable(map(self.of_chunk, self.chunks))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_ahead(tasks: Iterable[Callable[[], Floats]], jobs: int) -> Generator[Future[Floats], None, None]:
    """Start tasks a few ahead of the reader. Threads suffice, since numpy and scipy release the interpreter's lock."""
    pool = ThreadPoolExecutor(jobs, "scattering")
    started: deque[Future[Floats]] = deque()
    try:
        for task in tasks:
            started.append(pool.submit(task))
            if len(started) > 2 * jobs:
                yield started.popleft()
        yield from started
    finally:
        pool.shutdown(cancel_futures=True)
