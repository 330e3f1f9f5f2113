"""The three filter banks of joint time-frequency scattering, as gains over frequency."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tidalpy.seriation.arrays import Complexes, Floats

RATE = 44100
"""Every recording is analysed as if sampled at this rate, so that coefficients compare across files."""

FRAMES_PER_WINDOW = 4

# Widths are standard deviations in frequency. These make the squared gains of each bank sum to nearly one.
_BAND_WIDTH = 0.7  # of the step between neighbouring bands
_BAND_GAIN = 0.889
_OCTAVE_WIDTH = 0.5  # of the centre frequency
_OCTAVE_GAIN = 0.83
# A band's envelope has next to no energy at rates above this many of its widths.
_FASTEST_RATE = 4
# In cycles per band; 0 stands for the low-pass filter.
_SCALES = (0.4, 0.2, 0.1, 0.05, 0.0, -0.05, -0.1, -0.2, -0.4)
_LOW_PASS_SCALE = 0.032
_WIDEST_STRIDE = 8


class ScatteringPath(NamedTuple):
    """What one coefficient measures. First-order paths have a rate and a scale of 0."""

    frequency: float
    """Hertz."""
    rate: float
    """Amplitude modulation, in hertz."""
    scale: float
    """Cycles per octave: positive for falling sounds, negative for rising ones."""


def gaussian(frequencies: Floats, width: float) -> Floats:
    return np.exp(-0.5 * (frequencies / width) ** 2)


def morlet(frequencies: Floats, centre: float, width: float) -> Floats:
    """A Gaussian around `centre`, less the one around zero that cancels its mean."""
    return gaussian(frequencies - centre, width) - math.exp(-0.5 * (centre / width) ** 2) * gaussian(frequencies, width)


@dataclass(frozen=True)
class FilterBank:
    """The settings of the transform. The defaults are those of Lostanlen and Hecker."""

    wavelets: int = 96
    per_octave: int = 12
    window: int = 2**14
    """Samples at 44.1 kHz over which coefficients are averaged."""

    def __post_init__(self) -> None:
        if self.per_octave not in range(4, 25):
            raise ValueError(f"per_octave must be a whole number from 4 to 24, not {self.per_octave!r}")
        if self.wavelets not in range(self.per_octave, 10 * self.per_octave + 1):
            raise ValueError(
                f"wavelets must be a whole number from {self.per_octave} to {10 * self.per_octave}"
                f" (1 to 10 octaves), not {self.wavelets!r}"
            )
        if self.window not in [2**power for power in range(10, 17)]:
            raise ValueError(f"window must be a power of two from 1024 to 65536, not {self.window!r}")

    @property
    def hop(self) -> int:
        """Samples from one frame to the next."""
        return self.window // FRAMES_PER_WINDOW

    @property
    def frame_seconds(self) -> float:
        return self.hop / RATE

    @property
    def average_width(self) -> float:
        return RATE / self.window

    @cached_property
    def centres(self) -> Floats:
        """Centre frequency of each band, highest first."""
        step = 2 ** (-1 / self.per_octave)
        return np.asarray(RATE / (3 - step) * step ** np.arange(self.wavelets))

    @cached_property
    def widths(self) -> Floats:
        return self.centres * _BAND_WIDTH * math.log(2) / self.per_octave

    @cached_property
    def rates(self) -> tuple[float, ...]:
        """The modulation rates that some band can carry and that averaging would lose, fastest first."""
        octaves = (0.4 * float(self.centres[0]) / 2**n for n in range(20))
        return tuple(rate for rate in octaves if rate > self.average_width and self.bands_carrying(rate))

    @property
    def reach(self) -> float:
        """Seconds on either side of a frame beyond which the signal no longer affects it."""
        widths = (self.widths[-1], self.rates[-1] * _OCTAVE_WIDTH, self.average_width)
        return 4.5 * math.hypot(*(1 / (2 * math.pi * width) for width in widths))

    def bands_carrying(self, rate: float) -> int:
        """How many of the highest bands are wide enough to be modulated at this rate."""
        return int(np.count_nonzero(self.widths * _FASTEST_RATE > rate))

    def band_gains(self, band: int, frequencies: Floats) -> Floats:
        # The root of 2 restores the energy of the negative frequencies, here and in rate_gains.
        return math.sqrt(2) * _BAND_GAIN * morlet(frequencies, self.centres[band], self.widths[band])

    def rate_gains(self, rate: float, frequencies: Floats) -> Floats:
        return math.sqrt(2) * _OCTAVE_GAIN * morlet(frequencies, rate, rate * _OCTAVE_WIDTH)

    def scale_rows(self, rate: float) -> list[tuple[float, int, int]]:
        """The scale, band and stride of each second-order path at one rate.

        A wide scale filter varies slowly from band to band, so only every stride-th band is kept. One position
        past each end catches the energy that spills there.
        """
        rows = []
        for scale in _SCALES:
            stride = min(round(0.8 / abs(scale)), _WIDEST_STRIDE) if scale else _WIDEST_STRIDE
            rows += [(scale, band, stride) for band in range(-stride, self.bands_carrying(rate) + stride, stride)]
        return rows

    def scale_taps(self, scale: float, distances: Floats) -> Complexes:
        """A scale filter's response at some distances, in bands, upwards in frequency."""
        width = abs(scale) * _OCTAVE_WIDTH or _LOW_PASS_SCALE
        envelope = math.sqrt(2 * math.pi) * width * gaussian(distances, 1 / (2 * math.pi * width))
        if not scale:
            return envelope.astype(np.complex128)
        wave = np.exp(2j * math.pi * scale * distances) - math.exp(-0.5 / _OCTAVE_WIDTH**2)
        return np.asarray(_OCTAVE_GAIN * envelope * wave)

    @cached_property
    def paths(self) -> tuple[ScatteringPath, ...]:
        """What each column of the transform measures: the first order, then the second by rate and scale."""
        top = float(self.centres[0])
        first = [ScatteringPath(float(centre), 0.0, 0.0) for centre in self.centres]
        second = [
            ScatteringPath(top * 2 ** (-band / self.per_octave), rate, scale * self.per_octave)
            for rate in self.rates
            for scale, band, _ in self.scale_rows(rate)
        ]
        return (*first, *second)


PAPER_FILTERS = FilterBank()
