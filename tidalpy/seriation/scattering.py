"""Joint time-frequency scattering, a chunk at a time, with each band sampled no faster than it needs."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from tidalpy.seriation.arrays import Complexes, Floats, Indexes
from tidalpy.seriation.filters import PAPER_FILTERS, RATE, FilterBank, gaussian

_CHUNK_SAMPLES = 2**19
# Taking the modulus widens a band, so it is sampled at this many of its widths.
_BAND_OVERSAMPLING = 16
_RATE_OVERSAMPLING = 4
_FEWEST_SAMPLES_PER_FRAME = 4
_AVERAGE_REACH = 3  # frames


class Chunk(NamedTuple):
    """Some frames, and the stretch of a recording that determines them."""

    first_frame: int
    frames: int
    padded_frames: int
    start: int
    """In samples of the recording. May lie before its start, as `stop` may lie after its end."""
    stop: int


class _Bands(NamedTuple):
    rows: slice
    bins: Indexes
    gains: Floats


class _Rate(NamedTuple):
    gains: Floats
    scales: Complexes


def _margin(bank: FilterBank) -> int:
    return math.ceil(bank.reach / bank.frame_seconds)


def _power_of_two(least: float) -> int:
    return 1 << (math.ceil(least) - 1).bit_length()


def chunks(samples: int, rate: float, bank: FilterBank) -> Iterator[Chunk]:
    """Divide a recording. Frame k covers the k-th hop, and is centred in it."""
    per_frame = bank.frame_seconds * rate
    total, margin = math.ceil(samples / per_frame), _margin(bank)
    most = max(_CHUNK_SAMPLES // bank.hop, _power_of_two(4 * margin)) - 2 * margin
    for first in range(0, total, most):
        frames = min(most, total - first)
        padded = _power_of_two(frames + 2 * margin)
        start = round((first + 0.5 - margin) * per_frame)
        yield Chunk(first, frames, padded, start, start + max(1, round(padded * per_frame)))


@lru_cache(maxsize=8)
def _sampled_filters(bank: FilterBank, frames: int) -> tuple[list[_Bands], list[_Rate]]:
    """The filters on the Fourier bins of a chunk, each cut down to the bins around its centre."""
    size = frames * bank.hop
    hertz = RATE / size

    def samples_for(bandwidth: float) -> int:
        return min(size, max(_power_of_two(bandwidth / hertz), frames * _FEWEST_SAMPLES_PER_FRAME))

    bands, lengths = [], [samples_for(width * _BAND_OVERSAMPLING) for width in bank.widths.tolist()]
    for length, group in groupby(range(bank.wavelets), lengths.__getitem__):
        rows = list(group)
        bins = np.round(bank.centres[rows] / hertz).astype(np.int32)[:, None] + np.arange(length) - length // 2
        gains = [bank.band_gains(row, row_bins * hertz) for row, row_bins in zip(rows, bins, strict=True)]
        bands.append(_Bands(slice(rows[0], rows[-1] + 1), (bins % size).astype(np.int32), _single(np.array(gains))))
    rates = []
    for rate in bank.rates:
        length = samples_for(rate * _RATE_OVERSAMPLING)
        inputs = np.arange(bank.bands_carrying(rate), dtype=float)
        scales = np.array(
            [math.sqrt(stride) * bank.scale_taps(scale, inputs - band) for scale, band, stride in bank.scale_rows(rate)]
        )
        rate_gains = bank.rate_gains(rate, (np.arange(length) - length // 4) * hertz)
        rates.append(_Rate(_single(rate_gains), (_single(scales.real) + 1j * _single(scales.imag))))
    return bands, rates


def _single(gains: Floats) -> Floats:
    """As float32, without the tiny tails: their products are subnormal numbers, on which processors crawl."""
    return np.where(np.abs(gains) < 1e-7, 0, gains).astype(np.float32)


def _average(envelopes: Floats, frames: int, bank: FilterBank) -> Floats:
    """The Gaussian average of each row around the start of each frame."""
    per_frame = envelopes.shape[1] // frames
    offsets = np.arange(-_AVERAGE_REACH * per_frame, _AVERAGE_REACH * per_frame) * bank.frame_seconds / per_frame
    weights = gaussian(offsets, 1 / (2 * math.pi * bank.average_width))
    taps = (weights / weights.sum()).astype(np.float32).reshape(-1, per_frame)
    shares = (taps @ envelopes.reshape(-1, per_frame).T).reshape(len(taps), -1, frames)
    return np.asarray(sum(np.roll(share, _AVERAGE_REACH - tap, axis=1) for tap, share in enumerate(shares)))


def _spectrum(samples: Floats, size: int) -> Complexes:
    """All Fourier coefficients of the chunk at 44.1 kHz. Dropping or adding high bins is what resamples it."""
    half = fft.rfft(samples.astype(np.float32), norm="forward")[: size // 2 + 1]
    spectrum = np.zeros(size, np.complex64)
    spectrum[: len(half)] = half
    spectrum[size - len(half) + 1 :] = half[:0:-1].conj()
    return spectrum


def scatter_chunk(samples: Floats, chunk: Chunk, bank: FilterBank) -> Floats:
    """The coefficients, frames by paths, of one channel's samples from `chunk.start` to `chunk.stop`."""
    frames = chunk.padded_frames
    bands, rates = _sampled_filters(bank, frames)
    spectrum = _spectrum(samples, frames * bank.hop)
    averages, modulations = [], []
    for group in bands:
        envelopes = np.abs(fft.ifft(spectrum[group.bins] * group.gains, norm="forward", overwrite_x=True))
        averages.append(_average(envelopes, frames, bank))
        modulations.append(fft.rfft(envelopes, norm="forward"))
    for rate in rates:
        length, zero = len(rate.gains), len(rate.gains) // 4
        filtered = np.zeros((rate.scales.shape[1], length), np.complex64)
        for group, modulation in zip(bands, modulations, strict=True):
            rows = filtered[group.rows]
            above, below = modulation[: len(rows), : length - zero], modulation[: len(rows), 1 : zero + 1]
            rows[:, zero : zero + above.shape[1]] = above
            rows[:, zero - below.shape[1] : zero] = below[:, ::-1].conj()
        filtered *= rate.gains
        in_time = fft.ifft(filtered, norm="forward", overwrite_x=True)
        averages.append(_average(np.abs(rate.scales @ in_time), frames, bank))
    margin = _margin(bank)
    return np.concatenate(averages)[:, margin : margin + chunk.frames].T


def scatter(samples: ArrayLike, rate: float = RATE, filters: FilterBank = PAPER_FILTERS) -> Floats:
    """Return the scattering coefficients of one channel: a row for each frame, a column for each of `filters.paths`.

    The squares of a row sum to nearly the mean square of the signal around that frame.
    """
    signal = np.asarray(samples, dtype=np.float32)
    if signal.ndim != 1 or not np.isfinite(signal).all():
        raise ValueError("scatter takes the samples of one channel, all of them finite")
    if not 0 < rate < math.inf:
        raise ValueError(f"the sample rate must be above 0, not {rate!r}")
    blocks: list[Floats] = [np.zeros((0, len(filters.paths)), np.float32)]
    for chunk in chunks(len(signal), rate, filters):
        padded = np.zeros(chunk.stop - chunk.start, np.float32)
        inside = signal[max(chunk.start, 0) : max(chunk.stop, 0)]
        padded[max(-chunk.start, 0) :][: len(inside)] = inside
        blocks.append(scatter_chunk(padded, chunk, filters))
    return np.concatenate(blocks)
