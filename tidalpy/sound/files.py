"""The audio files that renders and recordings end up in."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tidalpy.sound import layout, samples

_FORMATS = {".wav": "WAV", ".flac": "FLAC"}
_MAX_FLAC_CHANNELS = 8
_MAX_WAV_BYTES = 2**32 - 2**10
_BLOCK_FRAMES = 1 << 16


def check_channels(channels: int) -> None:
    if not 1 <= channels <= layout.MAX_CHANNELS:
        raise ValueError(f"The number of channels must be from 1 to {layout.MAX_CHANNELS}, not {channels}.")


def check_format(path: Path, channels: int) -> None:
    check_channels(channels)
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"Cannot write audio to {path}: its name must end in .wav or .flac.")
    if path.suffix.lower() == ".flac" and channels > _MAX_FLAC_CHANNELS:
        raise ValueError(f"FLAC holds at most {_MAX_FLAC_CHANNELS} channels. Write a .wav file.")


def join(parts: Sequence[Path], path: Path, *, skip: int = 0, frames: int | None = None) -> None:
    """Copy sound files end to end into a 24-bit one, less their first `skip` frames, cut or padded to `frames`."""
    import numpy as np
    import soundfile

    with _writing(path), ExitStack() as stack:
        sources = [stack.enter_context(soundfile.SoundFile(_native(part))) for part in parts]
        rate, channels = sources[0].samplerate, sources[0].channels
        left = sum(source.frames - skip for source in sources) if frames is None else frames
        form = _FORMATS[path.suffix.lower()]
        if form == "WAV" and left * channels * 3 > _MAX_WAV_BYTES:
            form = "RF64"
        file = stack.enter_context(soundfile.SoundFile(_native(path), "w", rate, channels, "PCM_24", format=form))
        for source in sources:
            source.seek(skip)
            while len(block := source.read(min(left, _BLOCK_FRAMES), "float32", always_2d=True)):
                file.write(block)
                left -= len(block)
        for start in range(0, left, _BLOCK_FRAMES):
            file.write(np.zeros((min(left - start, _BLOCK_FRAMES), channels), "float32"))


def add(parts: Sequence[Path], path: Path) -> None:
    """Write the sum of equally long sound files, in the format of the first."""
    import soundfile

    with _writing(path), ExitStack() as stack:
        sources = [stack.enter_context(soundfile.SoundFile(_native(part))) for part in parts]
        form = sources[0].samplerate, sources[0].channels, sources[0].subtype
        file = stack.enter_context(soundfile.SoundFile(_native(path), "w", *form, format=sources[0].format))
        for blocks in zip(*(source.blocks(_BLOCK_FRAMES, dtype="float32") for source in sources), strict=True):
            file.write(sum(blocks))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, AssertionError) as error:
        # soundfile asserts that a write was whole.
        raise OSError(f"Cannot write audio in {path.parent}: {samples.cause(error) or 'the disk is full'}.") from None


def _native(path: Path) -> str | bytes:
    """soundfile takes a name that is not valid Unicode only as bytes."""
    return str(path) if os.name == "nt" else os.fsencode(path)
