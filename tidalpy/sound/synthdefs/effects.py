"""The effects of a single event. `tidalpy.sound.effects` works out their settings from the controls."""

import math
from collections.abc import Callable

from tidalpy.sound import layout
from tidalpy.sound.synthdefs.graph import Controls, Signal, audible, envelope, sine, stereo_in, ugens

Effect = Callable[[Controls, Signal], Signal]


def vowel(c: Controls, signal: Signal) -> Signal:
    formants = sum(
        ugens.BPF.ar(source=signal, frequency=getattr(c, f"formant{i}"), reciprocal_of_q=width * c.width) * level
        for i, (width, level) in enumerate(((0.2, 3.5), (0.1, 3), (0.06, 2)))
    )
    return formants * c.level + signal * 0.1


def shape(c: Controls, signal: Signal) -> Signal:
    return signal * (c.drive + 1) / (abs(signal) * c.drive + 1)


def highpass(c: Controls, signal: Signal) -> Signal:
    return ugens.RHPF.ar(source=signal, frequency=audible(c.freq), reciprocal_of_q=c.width)


def bandpass(c: Controls, signal: Signal) -> Signal:
    return ugens.BPF.ar(source=signal, frequency=audible(c.freq), reciprocal_of_q=c.width) / c.width


def crush(c: Controls, signal: Signal) -> Signal:
    return signal.round_(c.step)


def coarse(c: Controls, signal: Signal) -> Signal:
    return ugens.Latch.ar(source=signal, trigger=ugens.Impulse.ar(frequency=ugens.SampleRate.ir() / c.frames))


def lowpass(c: Controls, signal: Signal) -> Signal:
    return ugens.RLPF.ar(source=signal, frequency=audible(c.freq), reciprocal_of_q=c.width)


def contour(c: Controls, signal: Signal) -> Signal:
    return signal * envelope([0, 1, 1, 0], [c.attack, c.hold, c.release], c.curve)


def tremolo(c: Controls, signal: Signal) -> Signal:
    return signal * (1 - (1 - sine(c.rate, math.pi / 2)) * (c.depth * 0.5))


def insert(effect: Effect, c: Controls) -> None:
    ugens.ReplaceOut.ar(bus=layout.SCRATCH_BUS, source=effect(c, stereo_in(layout.SCRATCH_BUS)))


EFFECTS: tuple[Effect, ...] = (vowel, shape, highpass, bandpass, crush, coarse, lowpass, contour, tremolo)
