import numpy as np
import pytest

from tests.seriation.direct import scatter_directly
from tests.seriation.sounds import KINDS, RATE, chirp, collage, noise, sound, times, tone
from tidalpy.seriation import FilterBank, jensen_shannon, scatter, timbres
from tidalpy.seriation.scattering import chunks

PAPER = FilterBank()
FREQUENCY, MODULATION, SCALE = np.array(PAPER.paths).T


def difference(ours, theirs):
    return np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)


def busy(seconds):
    samples = noise(50, 22050, seconds) / 2 + chirp(150, 6, seconds) + sound("tremolo", seconds)
    samples[len(samples) // 3] += 5
    return samples


def test_the_defaults_are_the_papers():
    assert len(PAPER.centres) == 96
    assert round(PAPER.centres[0]) == 21448
    assert PAPER.centres[0] / PAPER.centres[12] == pytest.approx(2)
    assert PAPER.window == 2**14
    assert min(PAPER.rates) > RATE / 2**14 > min(PAPER.rates) / 2
    assert set(SCALE) == set(-SCALE)


@pytest.mark.parametrize(
    ("filters", "seconds", "step"), [(PAPER, 0.6, 19), (FilterBank(wavelets=24, per_octave=6, window=2**11), 0.3, 1)]
)
def test_the_fast_path_agrees_with_the_direct_one(filters, seconds, step):
    signal, columns = busy(seconds), np.arange(0, len(filters.paths), step)
    fast, direct = scatter(signal, filters=filters)[:, columns], scatter_directly(signal, filters, columns)
    first = columns < filters.wavelets
    assert fast.dtype == np.float32
    assert difference(fast[:, first], direct[:, first]) < 0.002
    assert difference(fast[:, ~first], direct[:, ~first]) < 0.01


def test_chunks_leave_no_seam():
    signal = busy(12.5)
    seam = list(chunks(len(signal), RATE, PAPER))[1].first_frame
    early = seam - 10
    assert difference(scatter(signal)[seam - 3 : seam + 3], scatter(signal[early * PAPER.hop :])[7:13]) < 0.002


@pytest.mark.parametrize("kind", KINDS)
def test_sustained_sounds_keep_nearly_all_their_energy(kind):
    signal = sound(kind, 4)
    assert 0.85 < (scatter(signal) ** 2).sum() * PAPER.hop / (signal**2).sum() <= 1


def test_the_second_order_recovers_what_averaging_takes_from_the_first():
    signal = sound("tremolo", 2)
    shares = (scatter(signal) ** 2).sum(axis=0) * PAPER.hop / (signal**2).sum()
    assert shares[MODULATION == 0].sum() < 0.7 < 0.85 < shares.sum()
    by_rate = {rate: shares[rate == MODULATION].sum() for rate in PAPER.rates}
    assert max(by_rate, key=by_rate.get) == pytest.approx(30, rel=0.2)


def test_only_the_second_order_tells_a_rising_chirp_from_a_falling_one():
    # Both lie within one averaging window, and are centred on the same frame.
    rising = np.pad(chirp(400, 3, 0.1), (PAPER.hop * 9 // 2 - RATE // 20,) * 2)
    up, down = (scatter(signal)[4] ** 2 for signal in (rising, rising[::-1]))
    first = MODULATION == 0
    assert difference(up[first], down[first]) < 0.001
    assert up[SCALE < 0].sum() > 2 * up[SCALE > 0].sum()
    assert down[SCALE > 0].sum() > 2 * down[SCALE < 0].sum()


def test_long_chirps_have_the_same_first_order_centroid_and_opposite_scales():
    rising = chirp(300, 4, 16 * PAPER.frame_seconds)
    up, down = ((scatter(signal) ** 2).sum(axis=0) for signal in (rising, rising[::-1]))
    first = MODULATION == 0
    assert jensen_shannon(up[first] / up[first].sum(), down[first] / down[first].sum()) < 1e-4
    assert jensen_shannon(up / up.sum(), down / down.sum()) > 0.2


@pytest.mark.parametrize("rate", [8000, 22050, 48000, 96000, 44101])
def test_the_sample_rate_makes_no_difference(rate):
    plan = [("hum", 0.7), ("tremolo", 0.7)]
    assert difference(scatter(collage(plan, rate), rate), scatter(collage(plan))) < 0.01


def test_a_tone_lands_in_its_band():
    assert FREQUENCY[scatter(tone(1000, 1))[5].argmax()] == pytest.approx(1000, rel=0.03)


def test_timbre_ignores_level_until_silence():
    loud, quiet, silent = (timbres(scatter(gain * sound("bell", 1)) ** 2)[5] for gain in (1, 0.03, 0))
    assert jensen_shannon(loud, quiet) < 0.001
    assert silent[-1] == 1


@pytest.mark.parametrize(("samples", "frames"), [(0, 0), (1, 1), (4096, 1), (4097, 2)])
def test_signals_shorter_than_the_window(samples, frames):
    assert scatter(np.ones(samples)).shape == (frames, len(PAPER.paths))


@pytest.mark.parametrize(
    "filters",
    [FilterBank(4, 4, 2**10), FilterBank(24, 24, 2**10), FilterBank(120, 12, 2**10), FilterBank(40, 4, 2**16)],
)
def test_the_extremes_of_the_settings_work(filters):
    signal = noise(14000, 18000, 1) * np.hanning(len(times(1)))
    assert 0.7 < (scatter(signal, filters=filters) ** 2).sum() * filters.hop / (signal**2).sum() < 1.05


def test_bad_signals_are_refused():
    for samples in (np.zeros((5, 2)), [0, np.nan]):
        with pytest.raises(ValueError, match="one channel"):
            scatter(samples)
