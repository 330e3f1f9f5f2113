"""Finding audio files, and reading any stretch of them."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import mkstemp

import numpy as np
import soundfile

from tidalpy.seriation.arrays import Floats

AnyPath = str | os.PathLike[str]

AUDIO_SUFFIXES = {f".{name.lower()}" for name in soundfile.available_formats()} - {".raw"}
AUDIO_SUFFIXES |= {".aif", ".aifc", ".bwf", ".oga", ".opus", ".snd", ".wave"}
_EXACTLY_SEEKABLE = ("PCM_", "FLOAT", "DOUBLE", "ULAW", "ALAW")
# Some programs keep floats on the scale of 32-bit integers. Far past that, their squares overflow.
_LOUDEST_SAMPLE = 2.0**32
_BLOCK = 2**16
# What programs that write to a pipe leave in the header.
_UNKNOWN_BYTES = 0x7F000000
_UNKNOWN_SAMPLES = 2**62


class AudioFileError(ValueError):
    """A file cannot be read as audio."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"cannot read {str(self.path)!r}: {self.cause}"


def native_name(path: Path) -> bytes | str:
    """soundfile cannot encode a name that is not valid text, as those from old archives may be."""
    return os.fsencode(path) if os.name == "posix" else str(path)


@contextmanager
def _opened(path: Path) -> Iterator[soundfile.SoundFile]:
    try:
        with soundfile.SoundFile(native_name(path)) as file:
            yield file
    except soundfile.LibsndfileError as error:
        cause = error.error_string.removeprefix("Error : ").rstrip(".") or "the data is damaged"
        raise AudioFileError(path, cause if os.access(path, os.R_OK) else "it is gone or may not be read") from error
    except TypeError as error:
        raise AudioFileError(path, "a raw file has no header to give its rate and channels") from error


@dataclass(frozen=True)
class Recording:
    """An audio file, as its header describes it."""

    path: Path
    rate: int
    channels: int
    samples: int
    subtype: str
    truncated: bool
    """Whether the header promises more samples than the file has."""
    decoded: Path | None = None
    """A plain copy to read in its place."""

    @classmethod
    def open(cls, path: Path) -> "Recording":
        with _opened(path) as file:
            if file.frames <= 0:
                raise AudioFileError(path, "it holds no samples")
            sizes = re.search(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", file.extra_info)
            truncated = bool(sizes and int(sizes[2]) < int(sizes[1]) < _UNKNOWN_BYTES)
            return cls(path, file.samplerate, file.channels, file.frames, file.subtype, truncated)

    def decode_into(self, folder: Path) -> "Recording":
        """Copy a lossy file as plain samples, since seeking in it is inexact or impossible and its length a guess."""
        if self.subtype.startswith(_EXACTLY_SEEKABLE) and self.samples < _UNKNOWN_SAMPLES:
            return self
        handle, copy = mkstemp(suffix=".w64", dir=folder)
        with soundfile.SoundFile(handle, "w", self.rate, self.channels, "FLOAT", format="W64") as plain:
            with _opened(self.path) as file:
                while len(block := file.read(_BLOCK, dtype="float32")):
                    plain.write(block)
            if not plain.frames:
                raise AudioFileError(self.path, "it holds no samples")
            return replace(self, samples=plain.frames, decoded=Path(copy))

    def read(self, start: int, stop: int, channels: range) -> Floats:
        """Samples by channels, with silence wherever the stretch lies outside the recording."""
        samples = np.zeros((stop - start, len(channels)), np.float32)
        first, last = max(start, 0), min(stop, self.samples)
        if first >= last:
            return samples
        with _opened(self.decoded or self.path) as file:
            file.seek(first)
            for position in range(first, last, _BLOCK):
                wanted = min(_BLOCK, last - position)
                block = file.read(wanted, dtype="float32", always_2d=True)
                if len(block) < wanted:
                    raise AudioFileError(self.path, f"it breaks off at {(position + len(block)) / self.rate:.2f} s")
                sound = (np.abs(block) <= _LOUDEST_SAMPLE).all(axis=1)
                if not sound.all():
                    seconds = (position + sound.argmin()) / self.rate
                    raise AudioFileError(self.path, f"the sample at {seconds:.2f} s is not a number, or is huge")
                samples[position - start :][:wanted] = block[:, channels.start : channels.stop]
        return samples


@dataclass(frozen=True)
class Track:
    """The channels of a recording that are analysed and cut together."""

    recording: Recording
    channels: range

    def read(self, start: int, stop: int) -> Floats:
        return self.recording.read(start, stop, self.channels)


def _natural_order(path: Path) -> list[str | int]:
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split(r"([0-9]+)", str(path).lower()))]


def _visible_files(folder: Path) -> Iterator[Path]:
    """Sample libraries are often put together from links, so those are followed, to each folder once."""
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        real = Path(parent).resolve()
        # A link back up would bring in everything beside the folder.
        if real in seen or real in folder.resolve().parents:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))


def _audio_under(folder: Path) -> list[Path]:
    found = [path for path in _visible_files(folder) if path.suffix.lower() in AUDIO_SUFFIXES and path.is_file()]
    if not found:
        raise AudioFileError(folder, "the folder holds no audio files")
    return sorted(found, key=_natural_order)


def find_audio(inputs: Iterable[AnyPath]) -> list[Path]:
    """The files named and those in the folders named, each once."""
    found: dict[Path, Path] = {}
    for path in (Path(name).expanduser() for name in inputs):
        if not (path.is_file() or path.is_dir()):
            raise AudioFileError(path, "it is not a regular file" if path.exists() else "no such file or folder")
        for file in _audio_under(path) if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
    if not found:
        raise ValueError("name at least one audio file or folder")
    return list(found.values())
