"""Scattering as its definition reads: every convolution whole, at the full rate, in double precision."""

import math

import numpy as np
from scipy import fft

from tidalpy.seriation.filters import RATE, gaussian


def scatter_directly(signal, filters, columns):
    """Those columns of `scatter(signal)`."""
    size = fft.next_fast_len(len(signal) + 2 * round(filters.reach * RATE))
    hertz = fft.fftfreq(size, 1 / RATE)
    centres = np.arange(math.ceil(len(signal) / filters.hop)) * filters.hop + filters.hop // 2
    spectrum = fft.fft(signal, size)
    first = np.array(
        [np.abs(fft.ifft(spectrum * filters.band_gains(band, hertz % RATE))) for band in range(filters.wavelets)]
    )
    second = [(rate, *row) for rate in filters.rates for row in filters.scale_rows(rate)]
    coefficients = []
    for column in columns:
        if column < filters.wavelets:
            envelope = first[column]
        else:
            rate, scale, band, stride = second[column - filters.wavelets]
            bands = first[: filters.bands_carrying(rate)]
            taps = filters.scale_taps(scale, np.arange(len(bands)) - band)
            across = taps.real @ bands + 1j * (taps.imag @ bands)
            envelope = math.sqrt(stride) * np.abs(fft.ifft(fft.fft(across) * filters.rate_gains(rate, hertz)))
        coefficients.append(fft.ifft(fft.fft(envelope) * gaussian(hertz, filters.average_width)).real[centres])
    return np.array(coefficients).T
