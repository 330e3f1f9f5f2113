"""Rendering hand-placed events, many to a file, since each render starts an engine."""

import numpy as np
import soundfile

from tests.support.audio import RATE, between, read
from tidalpy.outputs.audio_file import write_audio
from tidalpy.outputs.base import Onset
from tidalpy.sound.library import Library

# What a mono sound in the middle is scaled by, with no controls.
CENTRE = 0.4 * 0.5**0.5


def onset(time, delta=0.5, slot="1", cps=0.5, **controls):
    return Onset(slot, time * cps, time, delta, cps, controls)


def render(path, onsets, library=None, seconds=0, warnings=None, **options):
    told = [] if warnings is None else warnings
    write_audio(onsets, path, seconds=seconds, library=library or Library(), notify=told.append, **options)
    assert warnings is not None or told == []
    return read(path)[0]


def render_each(folder, cases, library=None, gap=1.0, **options):
    """`cases` maps names to the controls of one event, or to a list of onsets. Returns `gap` seconds for each name."""
    onsets = [
        each._replace(time=each.time + i * gap)
        for i, case in enumerate(cases.values())
        for each in (case if isinstance(case, list) else [onset(0, **case)])
    ]
    audio = render(folder / "cases.wav", onsets, library, len(cases) * gap, **options)
    return {name: between(audio, i * gap, (i + 1) * gap) for i, name in enumerate(cases)}


def length(audio, floor=1e-5):
    """Seconds until the last sound."""
    return (np.flatnonzero(np.abs(audio).max(axis=1) > floor)[-1] + 1) / RATE


def tone(frequency, seconds=0.5, rate=RATE):
    return 0.5 * np.sin(2 * np.pi * frequency * np.arange(round(seconds * rate)) / rate)


def save(path, samples, rate=RATE, subtype=None, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, rate, subtype, **options)
