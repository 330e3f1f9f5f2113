"""Onsets to WAV and FLAC files."""

import os
import re
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path

import numpy as np
import soundfile

from tidalpy.errors import LimitError
from tidalpy.files import replacing
from tidalpy.outputs.base import Onset
from tidalpy.outputs.synth import as_event
from tidalpy.sound import files, layout, offline
from tidalpy.sound.library import Library

MAX_SECONDS = 12 * 3600
SAMPLE_RATES = range(8000, 192_001)

_SILENCE = 10 ** (-90 / 20)
_BLOCK_FRAMES = 1 << 16


def _audible_frames(raw: Path) -> int:
    with soundfile.SoundFile(raw) as file:
        for start in reversed(range(0, file.frames, _BLOCK_FRAMES)):
            file.seek(start)
            loud = np.flatnonzero(np.abs(file.read(_BLOCK_FRAMES, "float32", always_2d=True)).max(axis=1) > _SILENCE)
            if len(loud):
                return start + int(loud[-1]) + 1 - layout.LIMITER_DELAY_FRAMES
    return 0


def _stem_paths(path: Path, slots: Sequence[str]) -> list[Path]:
    """A slot's name may hold any character, and may differ from another's only in case."""
    names: list[str] = []
    for slot in slots:
        name = f"d{slot}" if slot.isdigit() else re.sub(r"[^\w-]", "_", slot)[:60]
        while name.lower() in map(str.lower, names):
            name += "_"
        names.append(name)
    return [path.with_name(f"{path.stem}-{name}{path.suffix}") for name in names]


def write_audio(
    onsets: Sequence[Onset],
    path: str | os.PathLike[str],
    *,
    seconds: float,
    library: Library,
    notify: Callable[[str], object],
    stems: bool = False,
    channels: int = 2,
    sample_rate: int = 48000,
    progress: Callable[[float], object] | None = None,
) -> list[Path]:
    """Render onsets to a 24-bit file that lasts `seconds`, or as long as their tails. Returns the files, mix first.

    With `stems`, each slot also gets a file of the same length beside it. No file changes unless all succeed.
    """
    path = Path(path)
    files.check_format(path, channels)
    if sample_rate not in SAMPLE_RATES:
        raise ValueError(f"The sample rate must be from {SAMPLE_RATES[0]} to {SAMPLE_RATES[-1]}, not {sample_rate}.")
    if max([seconds, *(onset.time for onset in onsets)]) > MAX_SECONDS:
        raise LimitError(f"The render would be over the limit of {MAX_SECONDS // 3600} hours. Ask for fewer cycles.")
    slots = list(dict.fromkeys(onset.slot for onset in onsets)) if stems else []
    paths = [path, *_stem_paths(path, slots)]
    parts = [onsets, *([onset for onset in onsets if onset.slot == slot] for slot in slots)]
    form = offline.Format(channels, sample_rate)

    @cache
    def warn(text: str) -> None:
        notify(text)

    def report(done: int, fraction: float) -> None:
        if progress:
            progress((done + fraction) / len(parts))

    with ExitStack() as stack:
        scratches = [stack.enter_context(replacing(target)) for target in paths]
        frames = 0
        for done, (part, scratch) in enumerate(zip(parts, scratches, strict=True)):
            # Fail now if it cannot be written, not after the render.
            scratch.touch()
            with tempfile.TemporaryDirectory(prefix="tidalpy-") as folder:
                events = map(as_event, part)
                raw = offline.render(events, library, seconds, form, Path(folder), warn, partial(report, done))
                frames = frames or max(round(seconds * sample_rate), _audible_frames(raw), 1)
                files.join([raw], scratch, skip=layout.LIMITER_DELAY_FRAMES, frames=frames)
            report(done, 1)
    return paths
