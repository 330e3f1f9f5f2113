"""Moving a cut from the coarse grid of scattering frames to the instant at which the sound changes."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.divergence import SILENCE
from tidalpy.seriation.recordings import Track

_STEP_SECONDS = 0.003
_STEPS_PER_SPECTRUM = 4
_SPECTRA_COMPARED = 16
_BANDS = 32
_FLOOR = 1e-5  # of the strongest band
# A cut before an attack makes a better sample than a cut after a decay.
_WEIGHT_OF_FALLS = 0.6
_PULL = 3
_PREDICTOR_ORDER = 24
_PREDICTOR_REACH_SECONDS = 0.025
_ATTACK_RISE = 10  # in power
_ROOM_FOR_FADE_SECONDS = 0.004


def _spectral_change(track: Track, near: int, reach: int) -> int:
    """Where short-time spectra differ most between before and after. Of like changes, the nearer wins."""
    earliest, latest = near - reach, near + reach
    step = max(1, round(_STEP_SECONDS * track.recording.rate))
    size, compared = step * _STEPS_PER_SPECTRUM, _SPECTRA_COMPARED
    # Spectrum k ends at earliest + (k - compared + 1) * step. An attack shows as soon as a spectrum touches it.
    samples = track.read(earliest - (compared - 1) * step - size, latest + compared * step)
    windows = sliding_window_view(samples, size, axis=0)[::step] * np.hanning(size)
    power = (np.abs(fft.rfft(windows, norm="forward")) ** 2).mean(axis=1)
    edges = np.unique(np.geomspace(1, power.shape[1], _BANDS).astype(int) - 1)
    bands = np.add.reduceat(power, edges, axis=1)
    levels = np.log(bands + max(bands.max() * _FLOOR, SILENCE / _BANDS))
    means = sliding_window_view(levels, compared, axis=0).mean(axis=2)
    change = means[compared:] - means[:-compared]
    strength = (np.where(change > 0, change, change * _WEIGHT_OF_FALLS) ** 2).sum(axis=1)
    nearness = np.exp(-_PULL * np.linspace(-1, 1, len(strength)) ** 2)
    return earliest + int((strength * nearness).argmax()) * step


def _surprise(samples: Floats, known: int) -> Floats:
    """How unlikely each later sample is, to a linear predictor that learnt from the first `known`."""
    windows = sliding_window_view(samples.astype(np.float64), _PREDICTOR_ORDER + 1)
    past, present, learnt = windows[:, :-1], windows[:, -1], slice(known - _PREDICTOR_ORDER)
    floor = max(float(np.mean(present[learnt] ** 2)) * 1e-7, SILENCE / 100)
    moments = past[learnt].T @ past[learnt] + known * floor * np.eye(_PREDICTOR_ORDER)
    errors = (present - past @ np.linalg.solve(moments, past[learnt].T @ present[learnt])) ** 2
    variance = errors[learnt].mean() + floor
    # Student's distribution, so that one stray sample decides nothing.
    return np.asarray(np.log(variance) / 2 + 2 * np.log1p(errors[learnt.stop :] / (3 * variance)))


def place_cut(track: Track, near: int, within: int) -> int:
    """The nearby sample at which one sound gives way to the next, or one a little before an attack."""
    rate = track.recording.rate
    reach = math.ceil(_PREDICTOR_REACH_SECONDS * rate)
    known, start = max(2 * reach, 4 * _PREDICTOR_ORDER), _spectral_change(track, near, within) - reach
    samples = track.read(start - known, start + 2 * reach + known)
    # The old sound is predicted forwards and the new one backwards. The cut is where the new one starts to do better.
    lead = np.sum([_surprise(each, known)[: 2 * reach] for each in samples.T], axis=0)
    lead -= np.sum([_surprise(each[::-1], known)[: 2 * reach][::-1] for each in samples.T], axis=0)
    offset = int(np.concatenate(([0], lead.cumsum())).argmin())
    before, after = (np.mean(samples[known + offset + side :][:reach] ** 2) for side in (-reach, 0))
    if after > _ATTACK_RISE * before:
        offset -= round(_ROOM_FOR_FADE_SECONDS * rate)
    return start + offset
