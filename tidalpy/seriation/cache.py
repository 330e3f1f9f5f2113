"""Scattering features on disk, a file for each chunk, so that interrupted work resumes."""

import hashlib
import os
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory

import numpy as np
import platformdirs

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.filters import FilterBank
from tidalpy.seriation.recordings import AnyPath, Track
from tidalpy.seriation.scattering import Chunk

CACHE_VERSION = 1
CACHE_BYTES = 4 * 2**30
_PREFIX = "features-"
_SCRATCH_PREFIX = "tidalpy-decoded-"
_ABANDONED_SECONDS = 2 * 24 * 3600
_DIGITS = 24


@contextmanager
def workspace(folder: AnyPath | None) -> Iterator[tuple[Path, Path]]:
    """The cache, and a scratch folder in it that lasts for one run. The system's own may be held in memory."""
    root = (
        Path(folder).expanduser() if folder else platformdirs.user_cache_path("tidalpy", appauthor=False) / "seriation"
    )
    try:
        root.mkdir(parents=True, exist_ok=True)
        scratch = TemporaryDirectory(prefix=_SCRATCH_PREFIX, dir=root)
    except OSError as error:
        raise OSError(
            f"cannot keep the cache in {str(root)!r}: {error.strerror}. Choose another with --cache"
        ) from error
    with scratch:
        yield root, Path(scratch.name)
    trim(root)


def fingerprint(files: Iterable[Path], *settings: object) -> str:
    """A name that changes when one of the files or settings does."""
    stats = [(file.resolve(), file.stat()) for file in files]
    versions = [(str(file), stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for file, stat in stats]
    return hashlib.sha256(ascii((CACHE_VERSION, versions, settings)).encode()).hexdigest()[:_DIGITS]


class TrackCache:
    """The timbres of one track's frames. Changing the file or the filters changes the folder that holds them."""

    def __init__(self, root: Path, track: Track, filters: FilterBank) -> None:
        self.folder = root / f"{_PREFIX}{fingerprint([track.recording.path], track.channels, filters)}"
        self.folder.mkdir(parents=True, exist_ok=True)
        os.utime(self.folder)
        self._columns = len(filters.paths) + 1

    def _file(self, chunk: Chunk) -> Path:
        return self.folder / f"{chunk.first_frame}.npy"

    def load(self, chunk: Chunk) -> Floats | None:
        """The stored timbres, or None if they are missing or damaged."""
        try:
            roots = np.load(self._file(chunk))
        except (OSError, ValueError, EOFError):
            return None
        if roots.shape != (chunk.frames, self._columns):
            return None
        timbres = _from_roots(roots)
        return timbres if np.allclose(timbres.sum(axis=1), 1, atol=0.01) else None

    def store(self, chunk: Chunk, timbres: Floats) -> Floats:
        """Store timbres and return them as `load` will, so that a resumed run gives what an unbroken one does."""
        # Half-precision floats have the range for the roots of the shares, but not for the shares.
        roots = np.sqrt(timbres).astype(np.float16)
        self.folder.mkdir(parents=True, exist_ok=True)
        with NamedTemporaryFile(dir=self.folder, suffix=".part", delete=False) as file:
            np.save(file, roots)
        os.replace(file.name, self._file(chunk))
        return _from_roots(roots)


def _from_roots(roots: Floats) -> Floats:
    return np.square(roots, dtype=np.float32, order="C")


def trim(root: Path, keep_bytes: int = CACHE_BYTES) -> None:
    """Drop the tracks that were used longest ago, until the rest fit, and the scratch of runs that were killed."""
    # Another run may be trimming too.
    with suppress(FileNotFoundError):
        for scratch in root.glob(f"{_SCRATCH_PREFIX}*"):
            if time.time() - scratch.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(scratch, ignore_errors=True)
        for folder in sorted(root.glob(f"{_PREFIX}{'[0-9a-f]' * _DIGITS}"), key=os.path.getmtime, reverse=True):
            keep_bytes -= sum(file.stat().st_size for file in folder.iterdir())
            if keep_bytes < 0:
                shutil.rmtree(folder, ignore_errors=True)
