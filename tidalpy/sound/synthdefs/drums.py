"""The drum models, which `tidalpy.sound.kit` gives their settings.

Each is a function of the playhead: `time` is the position in the stroke, and `speed` scales every frequency.
"""

from collections.abc import Callable

from tidalpy.sound.kit import MODE_COUNT
from tidalpy.sound.synthdefs.graph import Controls, Signal, audible, decay, play, sine, ugens
from tidalpy.sound.synthdefs.playhead import playhead

Model = Callable[[Controls, Signal, Signal], Signal]

# No two are near a simple ratio, so that their overtones fill the spectrum without a pitch.
_CYMBAL_RATIOS = (1, 1.483, 1.931, 2.546, 2.63, 3.897)


def _hiss(time: Signal) -> Signal:
    """White noise that is the same at each stroke, whatever else plays."""
    return ugens.Hasher.ar(source=time)


def _band(source: Signal, frequency: Signal, width: Signal) -> Signal:
    return ugens.BPF.ar(source=source, frequency=audible(frequency), reciprocal_of_q=width)


def _above(source: Signal, frequency: Signal) -> Signal:
    return ugens.HPF.ar(source=source, frequency=audible(frequency))


def kick(c: Controls, time: Signal, speed: Signal) -> Signal:
    frequency = (decay(time, c.drop_time) * c.drop + 1) * (c.freq * speed)
    body = sine(frequency) * decay(time, c.decay)
    beater = _band(_hiss(time), 3000 * speed, 1.5) * decay(time, 0.015) * c.click
    return ((body + beater) * c.drive).tanh_() / c.drive.tanh_()


def snare(c: Controls, time: Signal, speed: Signal) -> Signal:
    frequency = (decay(time, 0.05) * 0.6 + 1) * (c.freq * speed)
    shell = (sine(frequency) + sine(frequency * 1.74) * 0.5) * decay(time, c.ring)
    wires = _band(_hiss(time), c.colour * speed, 2) * decay(time, c.decay)
    return (shell * 0.7 + wires * c.snap).tanh_()


def clap(c: Controls, time: Signal, speed: Signal) -> Signal:
    last_hand = c.spread * 3
    hands = decay(time % c.spread, 0.035) * (time < last_hand)
    room = decay((time - last_hand).max_(0), c.decay) * (time >= last_hand)
    return (_above(_band(_hiss(time), c.colour * speed, 0.9), 500 * speed) * (hands + room) * 4).tanh_()


def cymbal(c: Controls, time: Signal, speed: Signal) -> Signal:
    plates = sum(ugens.LFPulse.ar(frequency=c.freq * ratio * speed) for ratio in _CYMBAL_RATIOS) - 3
    source = plates * ((1 - c.noise) * 0.8) + _hiss(time) * c.noise
    bright = _above(_band(source, c.colour * 1.3 * speed, 1.2), c.colour * speed)
    shape = (decay(time, c.decay) * (1 - c.stick) + decay(time, 0.08) * c.stick) * (1 - decay(time, c.rise))
    return (bright * shape * 2.8).tanh_()


def skin(c: Controls, time: Signal, speed: Signal) -> Signal:
    """A struck skin, bar or plate: decaying modes, whose pitch starts `bend` away from where it settles."""
    frequency = (decay(time, c.bend_time) * c.bend + 1) * (c.freq * speed)
    modes = sum(
        sine(frequency * getattr(c, f"ratio{i}")) * decay(time, getattr(c, f"decay{i}")) * getattr(c, f"level{i}")
        for i in range(MODE_COUNT)
    )
    return modes + _band(_hiss(time), c.colour * speed, 1.2) * decay(time, c.slap_time) * c.slap


def drum(model: Model, c: Controls) -> None:
    head = playhead(c)
    play([model(c, head.position, abs(head.rate)) * c.level], c.pan)


MODELS: tuple[Model, ...] = (kick, snare, clap, cymbal, skin)
