"""How many times faster than real time 64 voices render. Run as `python -m benchmarks.render`.

Each figure is the length of the audio over the wall time of the whole render: encoding the events, starting the
engine, synthesis, and writing a 24-bit WAV file at 48 kHz. Real time is the baseline.
"""

import argparse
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

# The controls of voice i. Every voice sounds all the time, with a new event twice a second.
WORKLOADS = {
    "filtered saws": lambda i: {"s": "saw", "cutoff": 1200, "resonance": 0.1},
    "stereo samples, transposed": lambda i: {"s": "noise", "speed": 0.5},
    "the kit": lambda i: {"s": ("bd", "sn", "oh", "cp", "lt", "cr", "cb", "na")[i % 8], "loop": 99, "note": 0},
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
            controls = {"note": i % 36 - 24, "gain": 0.55, "pan": i / VOICES, **controls_of(i)}
            # A looping drum is ended by the voice's next event.
            controls |= {"cut": i + 1} if "loop" in controls and step < 2 * seconds - 1 else {"legato": 1, "cut": i + 1}
            yield Onset("1", Fraction(step), (step + i / VOICES) / 2, 0.5, 2, controls)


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
            start = time.perf_counter()
            write_audio(events, Path(folder, "out.wav"), seconds=seconds, library=library, notify=print)
            print(f"{seconds / (time.perf_counter() - start):6.1f} x  {name}")


if __name__ == "__main__":
    main()
