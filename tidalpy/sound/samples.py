"""Folders of sound files, read as SuperDirt reads them."""

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

SUFFIXES = frozenset({".wav", ".aif", ".aiff", ".aifc", ".flac"})
# A buffer of 2 GB: an hour and a half of stereo at 48 kHz.
MAX_SAMPLES = 2**29

_READ_BY_EVERY_SERVER = frozenset({"WAV", "WAVEX", "AIFF"})
_BLOCK_FRAMES = 1 << 16


class Sample(NamedTuple):
    path: Path
    frames: int
    rate: int
    channels: int  # as played: more than two are mixed down
    native: bool  # a server can read the file as it is
    modified: int

    @property
    def seconds(self) -> float:
        return self.frames / self.rate


def sound_files(folder: Path) -> list[Path]:
    """In the order of their names' characters, so capitals come first and "10" before "2"."""
    with os.scandir(folder) as entries:
        names = [entry.name for entry in entries if not entry.name.startswith(".") and not entry.is_dir()]
    return [folder / name for name in sorted(names) if os.path.splitext(name)[1].lower() in SUFFIXES]


def cause(error: Exception) -> str:
    return str(getattr(error, "error_string", None) or getattr(error, "strerror", None) or error).rstrip(".")


def _inspect(path: Path) -> Sample:
    import soundfile

    status = path.stat()
    if not path.is_file():
        raise ValueError("it is not an ordinary file")
    with path.open("rb") as stream, soundfile.SoundFile(stream.fileno(), closefd=False) as file:
        frames, channels = file.frames, min(file.channels, 2)
        if frames == 0:
            raise ValueError("it holds no audio")
        if frames * channels > MAX_SAMPLES:
            raise ValueError(f"it is over the limit of {MAX_SAMPLES:,} samples")
        # OSC carries paths as UTF-8, which not every file name is.
        native = file.format in _READ_BY_EVERY_SERVER and file.channels <= 2 and str(path).isprintable()
        return Sample(path, frames, file.samplerate, channels, native, status.st_mtime_ns)


def _to_stereo(block: Any) -> Any:
    """Spread many channels from left to right, keeping their power."""
    import numpy as np

    count = block.shape[1]
    if count <= 2:
        return block
    angles = np.linspace(0, np.pi / 2, count)
    return block @ (np.stack([np.cos(angles), np.sin(angles)], axis=1) / np.sqrt(count)).astype("float32")


def decode(sample: Sample, take: Callable[[Any], object]) -> None:
    """Pass the audio to `take` in blocks of frames by channels."""
    import soundfile

    with sample.path.open("rb") as stream, soundfile.SoundFile(stream.fileno(), closefd=False) as file:
        while len(block := file.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)):
            take(_to_stereo(block))


def write_wav(sample: Sample, path: Path) -> None:
    import soundfile

    with soundfile.SoundFile(path, "w", sample.rate, sample.channels, "FLOAT", format="WAV") as copy:
        decode(sample, copy.write)


class Bank:
    """The sound files of one folder. Their headers are read when it first plays, and their audio later still."""

    def __init__(self, files: list[Path]) -> None:
        self.files = files
        self._samples: list[Sample] | None = None
        self._faults: list[str] = []
        self._lock = threading.Lock()

    def samples(self, warn: Callable[[str], None]) -> list[Sample]:
        with self._lock:
            if self._samples is None:
                self._samples = self._read_headers()
        for fault in self._faults:
            warn(fault)
        return self._samples

    def _read_headers(self) -> list[Sample]:
        samples = []
        for path in self.files:
            try:
                samples.append(_inspect(path))
            except (OSError, RuntimeError, ValueError) as error:
                self._faults.append(f"Skipped the sample {path}: {cause(error)}.")
        return samples
