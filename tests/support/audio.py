"""Measuring recorded audio. Samples are arrays of frames, with or without a second axis of channels."""

import numpy as np
import soundfile

RATE = 48000


def read(path):
    return soundfile.read(path, dtype="float32", always_2d=True)


def mono(samples):
    return samples.mean(axis=1) if samples.ndim == 2 else samples


def between(samples, start, end, rate=RATE):
    return samples[round(start * rate) : round(end * rate)]


def onsets(samples, rate=RATE, floor=0.01, rise=3.0, gap=0.04):
    """The times at which the level jumps above `floor` and to `rise` times its peak in the 25 ms before."""
    size = np.abs(samples).max(axis=1) if samples.ndim == 2 else np.abs(samples)
    hop = rate // 1000
    peaks = size[: len(size) // hop * hop].reshape(-1, hop).max(axis=1)
    # Skipping the last 3 ms lets an attack take that long.
    before = np.lib.stride_tricks.sliding_window_view(np.pad(peaks, (28, 0)), 25).max(axis=1)[: len(peaks)]
    limits = np.maximum(floor, rise * before)
    found = []
    for step in np.flatnonzero(peaks > limits):
        time = (step * hop + np.argmax(size[step * hop : (step + 1) * hop] > limits[step])) / rate
        if not found or time - found[-1] >= gap:
            found.append(float(time))
    return found


def spectrum(samples, rate=RATE, padding=1):
    """Frequencies, and the power at each."""
    signal = mono(samples).astype(float)
    size = len(signal) * padding
    power = np.abs(np.fft.rfft(signal * np.hanning(len(signal)), size)) ** 2 / len(signal) ** 2
    return np.fft.rfftfreq(size, 1 / rate), power


def pitch(samples, rate=RATE, low=20, high=20000):
    """The frequency of the strongest partial between `low` and `high`."""
    frequencies, power = spectrum(samples, rate, padding=4)
    peak = np.argmax(np.where((frequencies >= low) & (frequencies <= high), power, 0))
    left, middle, right = np.log(power[peak - 1 : peak + 2] + 1e-30)
    return float(frequencies[peak] + frequencies[1] * (left - right) / (2 * (left - 2 * middle + right)))


def cents(frequency, reference):
    return float(1200 * np.log2(frequency / reference))


def level(samples):
    """RMS level in decibels."""
    return float(10 * np.log10(np.mean(np.square(samples, dtype=float)) + 1e-30))


def band_level(samples, low, high, rate=RATE):
    """The power between two frequencies, in decibels."""
    frequencies, power = spectrum(samples, rate)
    return float(10 * np.log10(power[(frequencies >= low) & (frequencies <= high)].sum() + 1e-30))
