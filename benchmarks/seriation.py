"""Speed, memory and losses of seriation, on audio that it synthesises.

    python -m benchmarks.seriation [--swap-seconds 30]

The comparison with LKH needs `pip install elkai`.
"""

import argparse
import importlib.util
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from threadpoolctl import threadpool_limits

from benchmarks.seriation_baselines import lkh_path, random_swaps
from tests.seriation.direct import scatter_directly
from tests.seriation.sounds import RATE, chirp, noise, times, tone
from tidalpy.seriation import (
    FilterBank,
    divergence_matrix,
    jensen_shannon,
    order_sequence,
    order_stereo,
    scatter,
    timbres,
)
from tidalpy.seriation.sequence import path_loss
from tidalpy.seriation.stereo_loss import StereoProblem

FILTERS = FilterBank()
SEGMENTS = 500
SHORT_SECONDS = 40
# Linux's own count of peak memory. That of getrusage would start at the size of this, the parent.
SERIATE = """
import os, pathlib, re, sys, time
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[3])])
from tidalpy.seriation import seriate
began = time.perf_counter()
seriate(sys.argv[1], cache=sys.argv[2], bank=sys.argv[2] + "-bank", jobs=int(sys.argv[3]))
status = pathlib.Path("/proc/self/status")
print(time.perf_counter() - began, re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""


def random_sound(chance, seconds):
    """Noise, partials or a sweep, at some pitch, with some tremolo."""
    hertz, kind = 100 * 2 ** chance.uniform(0, 6), chance.integers(3)
    if kind == 0:
        samples = noise(hertz, hertz * 2 ** chance.uniform(0.3, 3), seconds, seed=chance.integers(2**32))
    elif kind == 1:
        samples = sum(tone(hertz * n, seconds) * chance.random() / n for n in range(1, 8) if hertz * n < RATE / 2)
    else:
        samples = chirp(hertz, chance.choice([-1, 1]) * chance.uniform(0.3, 1.5), seconds)
    return samples * (1 + chance.random() * np.sin(2 * np.pi * 2 ** chance.uniform(2, 6) * times(seconds))) / 2


def timed(function, *arguments, **options):
    began = time.process_time()
    return function(*arguments, **options), time.process_time() - began


def transform():
    signal = noise(20, 22000, 60)
    scatter(signal[: 12 * RATE])
    fast = 60 / timed(scatter, signal)[1]
    second, columns = signal[:RATE], np.arange(len(FILTERS.paths))
    direct, seconds = timed(scatter_directly, second, FILTERS, columns)
    error = np.linalg.norm(scatter(second) - direct) / np.linalg.norm(direct)
    print(f"Scattering, one core: {fast:.0f} times real time; the direct transform of 1 s: {1 / seconds:.2f} times")
    print(f"  the two differ by {error:.2%}")
    clicks = 1.0 * (np.arange(4 * RATE) % (RATE // 4) == 999)
    signals = {"a tone": tone(1000, 4), "noise": signal[: 4 * RATE], "a sweep": chirp(200, 6, 4), "clicks": clicks}
    kept = {name: (scatter(x) ** 2).sum() * FILTERS.hop / (x**2).sum() for name, x in signals.items()}
    print("  energy kept:", ", ".join(f"{share:.0%} of {name}" for name, share in kept.items()))


def whole_runs(folder):
    def run(seconds, jobs):
        file, chance = folder / f"{seconds}.wav", np.random.default_rng(0)
        if not file.exists():
            soundfile.write(file, np.concatenate([random_sound(chance, 4) for _ in range(seconds // 4)]), RATE)
        command = [sys.executable, "-c", SERIATE, file, folder / f"{seconds}-{jobs}", str(jobs)]
        taken, kilobytes = map(float, subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.split())
        return seconds / taken, kilobytes / 1024

    (_, short), (one, long) = run(SHORT_SECONDS, 1), run(10 * SHORT_SECONDS, 1)
    print(f"File to bank, {10 * SHORT_SECONDS} s, by the wall clock: {one:.0f} times real time on one core")
    if (os.cpu_count() or 1) > 1:
        two, _ = run(10 * SHORT_SECONDS, 2)
        print(f"  {two:.0f} times on two ({two / one:.2f} times one)")
    print(f"  peak memory {short:.0f} MB, and {long:.0f} MB at ten times the length ({long / short:.2f} times)")


def sequence(distances):
    order, seconds = timed(order_sequence, distances)
    ours = path_loss(distances, order)
    print(f"One sequence of {SEGMENTS}: {path_loss(distances, range(SEGMENTS)):.2f} bits unordered")
    print(f"  ours: {ours:.2f} bits in {seconds:.1f} s")
    if importlib.util.find_spec("elkai") is None:
        print("  LKH: not run, as elkai is not installed")
        return
    order, seconds = timed(lkh_path, distances)
    theirs = path_loss(distances, order)
    print(f"  LKH, best of 10 runs: {theirs:.2f} bits in {seconds:.1f} s; ours is {ours / theirs:.4f} times that")


def stereo(distances, frames, swap_seconds):
    lengths = np.array([len(each) for each in frames], dtype=float)
    problem, sides = StereoProblem(distances, lengths, 100.0), tuple(np.split(np.arange(SEGMENTS), 2))

    def losses(orders):
        """The joint loss, and the same with its binaural term taken frame by frame instead of from centroids."""
        loss = problem.loss(tuple(map(np.array, orders)))
        pairs = zip(*((frame for index in side for frame in frames[index]) for side in orders), strict=False)
        return np.array([loss.total, loss.left + loss.right + 100 * sum(jensen_shannon(*pair) for pair in pairs)])

    swapped, seconds = timed(random_swaps, problem, sides, seconds=swap_seconds)
    theirs = losses(swapped)
    print(f"A piece of {SEGMENTS}: joint loss {losses(sides)[0]:.0f} unordered")
    print(f"  random swaps: {theirs[0]:.0f} in {seconds:.1f} s")
    # A little under a hundredth, since the search ends at the first look at the clock past its budget.
    for budget in (0.009 * seconds, 60):
        orders, taken = timed(order_stereo, distances, lengths, *sides, seconds=budget)
        ours = losses(orders)
        ratio, by_frames = ours / theirs
        print(f"  ours: {ours[0]:.0f} in {taken:.2f} s, which is {ratio:.3f} times the loss", end=" ")
        print(f"({by_frames:.3f} frame by frame) in {taken / seconds:.4f} times the time")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--swap-seconds", type=float, default=20)
    args = parser.parse_args()
    with threadpool_limits(1), tempfile.TemporaryDirectory() as folder:
        transform()
        whole_runs(Path(folder))
        chance = np.random.default_rng(1)
        sounds = (random_sound(chance, chance.integers(4, 21) * FILTERS.frame_seconds) for _ in range(SEGMENTS))
        frames = [timbres(scatter(each) ** 2) for each in sounds]
        distances = divergence_matrix([each.mean(axis=0) for each in frames])
        sequence(distances)
        stereo(distances, frames, args.swap_seconds)


if __name__ == "__main__":
    main()
