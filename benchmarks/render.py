"""How many times faster than real time 64 voices render. Run as `python -m benchmarks.render`.

Each figure is the length of the audio over the time taken by the whole render: encoding the events, starting the
engine, synthesis, and writing a 24-bit WAV file at 48 kHz. Real time is the baseline.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from quicktions import Fraction

from tidalpy.outputs.audio_file import write_audio
from tidalpy.outputs.base import Onset
from tidalpy.sound.library import PITCHED, Library

VOICES = 64
TARGET = 10

# The controls of voice i. Every voice sounds all the time, until its next event cuts it, twice a second.
WORKLOADS = {
    "filtered saws": lambda i: {"s": "saw", "cutoff": 1200, "resonance": 0.1},
    "stereo samples, transposed": lambda i: {"s": "noise", "speed": 0.9},
    "the kit": lambda i: {"s": ("bd", "sn", "oh", "cp", "lt", "cr", "cb", "na")[i % 8], "loop": 99},
    "all instruments, filtered, with delay and reverb": lambda i: {
        "s": PITCHED[i % len(PITCHED)],
        "cutoff": 2000,
        "orbit": i % 4,
        "room": 0.3,
        "delay": 0.3,
    },
}


def onsets(controls_of, seconds):
    for step in range(2 * seconds):
        for i in range(VOICES):
            controls = {"note": i % 24 - 12, "gain": 0.55, "pan": i / VOICES, "cut": i + 1, **controls_of(i)}
            if step == 2 * seconds - 1:
                controls["legato"] = 1
            yield Onset("1", Fraction(step), (step + i / VOICES) / 2, 0.5, 2, controls)


def processor_time():
    return sum(os.times()[:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60, help="of audio for each workload")
    seconds = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(Path(folder, "a.wav"), np.random.default_rng(0).uniform(-1, 1, (88200, 2)), 44100)
        library = Library()
        library.add_bank(folder, "noise")
        print(f"{VOICES} voices for {seconds} s; the target is {TARGET} times real time")
        for name, controls_of in WORKLOADS.items():
            events = list(onsets(controls_of, seconds))
            start, work = time.perf_counter(), processor_time()
            write_audio(events, Path(folder, "out.wav"), seconds=seconds, library=library, notify=print)
            wall, work = time.perf_counter() - start, processor_time() - work
            print(f"{seconds / wall:6.1f} x by the clock {seconds / work:6.1f} x by processor time   {name}")


if __name__ == "__main__":
    main()
