"""Writing segments as a bank of samples or as a stereo piece, a block at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

from tidalpy.files import replacing
from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.destinations import bank_files
from tidalpy.seriation.progress import Progress
from tidalpy.seriation.recordings import native_name
from tidalpy.seriation.segments import Segment

_BLOCK = 2**17
_WAV_BYTES = 2**32 - 2**16
_RESAMPLING_REACH = 16  # periods of the lower rate; scipy's filter spans 10


def _subtype(segments: Iterable[Segment]) -> str:
    """The least of three depths that loses nothing of the sources."""
    sources = {segment.track.recording.subtype for segment in segments}
    if sources & {"FLOAT", "DOUBLE"}:
        return "FLOAT"
    return "PCM_16" if sources <= {"PCM_16", "PCM_S8", "PCM_U8"} else "PCM_24"


@contextmanager
def _writer(path: Path, rate: int, channels: int, samples: int, subtype: str) -> Iterator[soundfile.SoundFile]:
    container = "WAV" if samples * channels * 4 < _WAV_BYTES else "RF64"
    if path.suffix.lower() == ".flac":
        container, subtype = "FLAC", subtype.replace("FLOAT", "PCM_24")
    try:
        with soundfile.SoundFile(native_name(path), "w", rate, channels, subtype, format=container) as file:
            yield file
    except soundfile.LibsndfileError as error:
        raise OSError(f"cannot write audio in {str(path.parent)!r}: {error.error_string}") from error


def _fade(block: Floats, offset: int, length: int, fade_in: int, fade_out: int) -> Floats:
    """Shape a block that lies `offset` samples into a sound. A fade out and a fade in of one length sum to 1."""
    places = np.arange(offset, offset + len(block)) + 0.5
    for distance, fade in ((places, fade_in), (length - places, fade_out)):
        near = distance < fade
        block[near] *= np.sin(np.pi / 2 * distance[near, None] / max(fade, 1)) ** 2
    return block


def bank_names(count: int) -> list[str]:
    """Padded to one width, since SuperDirt sorts names as text."""
    return [f"{index:0{max(3, len(str(count - 1)))}}.wav" for index in range(count)]


def _write_sample(segment: Segment, path: Path, fade: float) -> None:
    recording, (start, stop) = segment.track.recording, (segment.samples.start, segment.samples.stop)
    ramp = min(round(fade * recording.rate), (stop - start) // 2)
    # A file's own beginning and end stay as they are, so that a hit keeps its attack.
    fade_in, fade_out = ramp * (start > 0), ramp * (stop < recording.samples)
    channels = min(segment.channels, 2)
    with _writer(path, recording.rate, channels, stop - start, _subtype([segment])) as file:
        for position in range(start, stop, _BLOCK):
            block = segment.track.read(position, min(position + _BLOCK, stop))
            folded = np.stack([block[:, side::channels].mean(axis=1) for side in range(channels)], axis=1)
            file.write(_fade(folded, position - start, stop - start, fade_in, fade_out))


def write_bank(segments: Sequence[Segment], folder: Path, fade: float, progress: Progress) -> None:
    """Write every sample aside before any earlier bank in the folder is touched."""
    folder.mkdir(exist_ok=True)
    names = bank_names(len(segments))
    with TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
        for number, (segment, name) in enumerate(zip(segments, names, strict=True)):
            progress("writing the bank", number / len(segments))
            _write_sample(segment, Path(scratch, name), fade)
        for old in bank_files(folder):
            old.unlink()
        for name in names:
            Path(scratch, name).replace(folder / name)


class Piece:
    """The timing of a stereo piece. Each segment's last `fade` seconds overlap the start of the next."""

    def __init__(self, segments: Sequence[Segment], fade: float) -> None:
        self.rate = max(segment.track.recording.rate for segment in segments)
        self._ramp = round(fade * self.rate)

    def _length(self, segment: Segment) -> int:
        return max(1, round(segment.duration * self.rate))

    def _overlap(self, segment: Segment) -> int:
        return min(self._ramp, self._length(segment) // 2)

    def advance(self, segment: Segment) -> int:
        """Samples from this segment's start to the next one's."""
        return self._length(segment) - self._overlap(segment)

    def _mono(self, segment: Segment, start: int, stop: int) -> Floats:
        """Part of a segment at the piece's rate, as one column."""
        origin, rate = segment.samples.start, segment.track.recording.rate
        if rate == self.rate:
            return np.asarray(segment.track.read(origin + start, origin + stop).mean(axis=1, keepdims=True))
        from scipy.signal import resample_poly

        common = math.gcd(rate, self.rate)
        up, down = self.rate // common, rate // common
        # Reading from a multiple of `down` puts every block on the same grid.
        margin = math.ceil(_RESAMPLING_REACH / down)
        first, last = start // up - margin, stop // up + 1 + margin
        source = segment.track.read(origin + first * down, origin + last * down).mean(axis=1, keepdims=True)
        return np.asarray(resample_poly(source, up, down)[start - first * up : stop - first * up])

    def _side(self, segments: Sequence[Segment]) -> Iterator[Floats]:
        """One side's samples, in whole blocks but for the last."""
        # `pending` holds what is not yet given out, and the next segment starts `at` samples into it.
        pending, at = np.zeros(0, np.float32), 0
        for segment in segments:
            length, ramp = self._length(segment), self._overlap(segment)
            for start in range(0, length, _BLOCK):
                block = self._mono(segment, start, min(start + _BLOCK, length))
                pending = np.pad(pending, (0, max(at + start + len(block) - len(pending), 0)))
                pending[at + start :][: len(block)] += _fade(block, start, length, ramp, ramp)[:, 0]
                if at + min(start + len(block), length - ramp) >= _BLOCK:
                    yield pending[:_BLOCK]
                    pending, at = pending[_BLOCK:], at - _BLOCK
            at += length - ramp
        yield from np.split(pending, range(_BLOCK, len(pending), _BLOCK))

    def write(self, left: Sequence[Segment], right: Sequence[Segment], path: Path, progress: Progress) -> None:
        samples = max(sum(map(self.advance, side)) for side in (left, right)) + self._ramp
        pairs = zip_longest(self._side(left), self._side(right), fillvalue=np.zeros(0))
        with replacing(path) as scratch, _writer(scratch, self.rate, 2, samples, _subtype([*left, *right])) as file:
            for pair in pairs:
                progress("writing the piece", file.frames / samples)
                longer = max(map(len, pair))
                file.write(np.stack([np.pad(side, (0, longer - len(side))) for side in pair], axis=1))
