from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import jensenshannon
from scipy.stats import entropy

from tests.seriation.sounds import RATE, collage, noise, save, sound, times
from tidalpy.seriation import changepoints, divergence_matrix, jensen_shannon, seriate

seeds = st.integers(0, 2**32)


def distributions(seed, count, size=12):
    return np.random.default_rng(seed).dirichlet(np.full(size, 0.2), count)


@given(seeds)
def test_divergence_is_the_standard_symmetric_one(seed):
    p, q = distributions(seed, 2)
    assert jensen_shannon(p, q) == jensen_shannon(q, p) == pytest.approx(jensenshannon(p, q, base=2) ** 2, abs=1e-9)


def test_the_matrix_holds_every_pair():
    rows = np.concatenate([distributions(1, 150), np.eye(12)])
    assert divergence_matrix(rows) == pytest.approx(jensen_shannon(rows[:, None], rows[None]), abs=1e-5)
    assert divergence_matrix(rows)[-1, -2] == 1


@given(seeds, st.integers(2, 14), st.integers(2, 14))
def test_a_change_needs_the_bits_of_the_length_weighted_ratio(seed, before, after):
    past, future = distributions(seed, 2)
    joint = (before * past + after * future) / (before + after)
    bits = sum(n * entropy(p, base=2) for n, p in ((before + after, joint), (-before, past), (-after, future)))
    frames = [past] * before + [future] * after
    assert list(changepoints(frames, bits - 0.01)) == [before]
    assert list(changepoints(frames, bits + 0.01)) == []


@given(seeds, st.integers(1, 6), st.floats(0.01, 5))
def test_no_segment_is_shorter_than_asked(seed, shortest, activation):
    edges = [0, *changepoints(distributions(seed, 50), activation, shortest), 50]
    assert all(stop - start >= shortest for start, stop in pairwise(edges))


def test_a_faint_change_is_found_long_after_it_happened():
    frames = [np.array([0.5, 0.5])] * 700 + [np.array([0.6, 0.4])] * 700
    [found] = changepoints(frames, 5)
    assert found == pytest.approx(700, abs=16)


def test_known_boundaries_are_found_with_the_default_setting(tmp_path):
    plan = [("hum", 1.3), ("hiss", 2.1), ("bell", 0.8), ("silence", 0.6), ("rumble", 6), ("buzz", 1.7), ("tremolo", 1)]
    found = sorted(seriate(save(tmp_path / "a.wav", collage(plan))).segments, key=lambda segment: segment.start)
    assert [segment.end for segment in found] == pytest.approx(np.cumsum([s for _, s in plan]), abs=0.005)
    assert [segment.start for segment in found] == [0, *(segment.end for segment in found[:-1])]
    assert [segment.silent for segment in found] == [kind == "silence" for kind, _ in plan]


def test_a_change_of_level_is_no_change_of_timbre(tmp_path):
    assert len(seriate(save(tmp_path / "a.wav", noise(100, 8000, 6) * np.geomspace(1, 0.03, 6 * RATE))).segments) == 1


def test_a_quiet_sound_beside_a_loud_one_is_cut_in_the_right_place(tmp_path):
    samples = np.concatenate([sound("hiss", 2) / 100, sound("hum", 2), sound("bell", 2) / 100])
    starts = sorted(segment.start for segment in seriate(save(tmp_path / "a.wav", samples)).segments)
    assert starts == pytest.approx([0, 2, 4], abs=0.005)


def test_cuts_fall_just_before_attacks(tmp_path):
    hits = [sound(kind, 1) * np.exp(-6 * times(1)) for kind in ("hum", "hiss", "bell", "rumble")]
    starts = sorted(segment.start for segment in seriate(save(tmp_path / "a.wav", np.concatenate(hits))).segments)
    assert len(starts) == 4
    assert all(-0.015 < start - attack <= 0 for attack, start in enumerate(starts))


def test_the_activation_sets_how_many_cuts_there_are(tmp_path):
    file = save(tmp_path / "a.wav", collage([("hum", 0.5), ("hiss", 0.5), ("hum", 0.5), ("bell", 3)]))
    assert [len(seriate(file, activation=bits).segments) for bits in (3, 15, 1000)] == [4, 2, 1]
