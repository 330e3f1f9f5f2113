"""The built-in pitched instruments.

Each takes a frequency, the length of the note and `voice`, from 0 to 1, and returns one or two channels.
The event's gate fades both ends, so none needs an envelope to avoid clicks.
"""

import math
from collections.abc import Callable, Sequence

from tidalpy.sound.synthdefs.graph import Controls, Signal, audible, decay, envelope, play, sine, ugens

Tone = Callable[[Signal, Signal, Signal], Sequence[Signal]]

_LOWEST_STRING = 20


def _time() -> Signal:
    return ugens.Sweep.kr()


def _saw(freq: Signal) -> Signal:
    return ugens.Saw.ar(frequency=freq)


def _below(source: Signal, frequency: Signal, width: float = 1.2) -> Signal:
    return ugens.RLPF.ar(source=source, frequency=audible(frequency), reciprocal_of_q=width)


def _centred(source: Signal, freq: Signal) -> Signal:
    """Without the offset that would thump at each end of a note."""
    return ugens.HPF.ar(source=source, frequency=audible(freq * 0.25))


def _partial(freq: Signal, ratio: float) -> Signal:
    """An overtone, left out where it would alias."""
    return sine(freq * ratio) * (freq * ratio < ugens.SampleRate.ir() * 0.45)


def pure(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    return [ugens.SinOscFB.ar(frequency=freq, feedback=voice * 1.2) * 0.5]


def tri(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    width = 0.5 - voice * 0.4
    return [ugens.VarSaw.ar(frequency=freq, initial_phase=width / 2, width=width) * 0.6]


def single_saw(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    """What `saw` comes to when `voice` is 0, at a third of the cost."""
    return [_saw(freq) * 0.8]


def saw(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    centre, spread = _saw(freq), voice * 0.012
    sides = [_saw(freq * (1 + spread)), _saw(freq * (1 - spread))]
    return [(centre + side * voice.sqrt_()) * (0.8 - voice * 0.25) for side in sides]


def square(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    return [_centred(ugens.Pulse.ar(frequency=freq, width=0.5 - voice * 0.42), freq) * 0.6]


def bass(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    snap = (_time() * -14).exp_()
    growl = _below(_saw(freq), freq * 2.5 + (snap * 1200 + 150) * (1 + voice * 4), 0.6)
    return [_centred(((growl * 1.3 + sine(freq) * 0.6) * (snap * 0.3 + 0.8)).tanh_(), freq) * 0.6]


def pluck(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    freq, time = freq.max_(_LOWEST_STRING), ugens.Sweep.ar()
    damping = (0.5 - voice * 0.42) * (300 / freq).min_(1)
    # The damping filter lengthens the string by its phase delay, which would flatten high notes.
    step = freq * ugens.RadiansPerSample.ir()
    lag = (damping * step.sin_()).atan2(1 - damping * step.cos_()) / (freq * math.tau)
    noise = ugens.LPF.ar(source=ugens.Hasher.ar(source=time), frequency=audible(freq * 6 + voice * 6000))
    string = ugens.Pluck.ar(
        source=ugens.LFSaw.ar(frequency=freq) * 0.75 + noise * 0.4,
        trigger=ugens.Impulse.kr(frequency=0),
        maximum_delay_time=1 / _LOWEST_STRING,
        delay_time=1 / freq - lag,
        decay_time=3,
        coefficient=damping,
    )
    # The string is silent for one period, so the pick is heard directly until then.
    pick = sine(freq) * (time * freq < 1) * 0.4
    return [ugens.LeakDC.ar(source=string + pick, coefficient=0.999) * 0.9]


def keys(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    time, length = _time(), 5 * (260 / freq).sqrt_()
    bark = sine(freq) * (decay(time, 1.6) * (1.1 + voice * 2.5) + 0.25)
    tine = _partial(freq, 14) * decay(time, 0.12) * 0.25
    return [ugens.LeakDC.ar(source=sine(freq, bark + tine), coefficient=0.999) * decay(time, length) * 0.65]


def organ(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    upper = _partial(freq, 4) + _partial(freq, 6) * 0.6 + _partial(freq, 8) * 0.6
    third = _partial(freq, 3) * (decay(_time(), 0.6) * 0.5 + 0.3)
    return [(sine(freq) + _partial(freq, 2) * 0.6 + third + upper * (0.12 + voice * 0.5)) * 0.34]


def pad(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    rise, fall = (sustain * 0.25).min_(0.7), (sustain * 0.3).min_(1.2)
    swell = envelope([0, 1, 1, 0], [rise, sustain - rise - fall, fall], "sine")
    brightness = (freq * 2 + 700 + voice * 5000) * (ugens.SinOsc.kr(frequency=0.17) * 0.25 + 1)
    centre = _saw(freq)
    sides = [(_saw(freq * (1 + detune)) + _saw(freq * (1 - detune))) * 0.45 for detune in (0.0045, 0.007)]
    return [_below(centre + side, brightness) * swell * 0.75 for side in sides]


def fm(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    time = _time()
    depth = (decay(time, 0.9) * 0.75 + 0.25) * (2 + voice * 4) * (1500 / freq).min_(1)
    return [sine(freq, sine(freq * 2) * depth) * (decay(time, 1.2) * 0.25 + 0.4)]


def bell(freq: Signal, sustain: Signal, voice: Signal) -> Sequence[Signal]:
    time = _time()
    overtones = sum(
        _partial(freq, ratio) * (decay(time, seconds) * level)
        for ratio, level, seconds in ((2.0, 0.4, 2.5), (2.76, 0.45, 1.6), (5.4, 0.3, 0.7), (8.93, 0.15, 0.3))
    )
    return [(sine(freq) * decay(time, 4.5) + overtones * (0.7 + voice * 0.7)) * 0.45]


def glide(c: Controls) -> Signal:
    """The note's frequency, which `accelerate` moves."""
    return ugens.Line.kr(start=audible(c.freq), stop=audible(c.end_freq), duration=c.sustain)


def instrument(tone: Tone, c: Controls) -> None:
    play(tone(glide(c), c.sustain, c.voice.max_(0).min_(1)), c.pan)


TONES: dict[str, Tone] = {"sine": pure} | {
    tone.__name__: tone for tone in (tri, single_saw, saw, square, bass, pluck, keys, organ, pad, fm, bell)
}
