"""The drum models, which `tidalpy.sound.kit` gives their settings.

Each is a function of the playhead: `time` is the position in the stroke, and `speed` scales every frequency.
"""

from collections.abc import Callable

from tidalpy.sound.kit import MODE_COUNT
from tidalpy.sound.synthdefs.graph import Controls, Signal, audible, decay, play, sine, ugens
from tidalpy.sound.synthdefs.playhead import playhead

Model = Callable[[Controls, Signal, Signal], Signal]

# Ring-modulated in pairs. No two are near a simple ratio, so they fill the spectrum without a pitch.
_CYMBAL_RATIOS = (1, 2.546, 1.483, 3.897)


def _hiss(time: Signal) -> Signal:
    """White noise that is the same at each stroke, whatever else plays."""
    return ugens.Hasher.ar(source=time)


def _by_block(time: Signal) -> Signal:
    """The position once in 64 frames, which is often enough for slow changes, and far cheaper."""
    return ugens.A2K.kr(source=time)


def _band(source: Signal, frequency: Signal, width: Signal) -> Signal:
    return ugens.BPF.ar(source=source, frequency=audible(frequency), reciprocal_of_q=width)


def _above(source: Signal, frequency: Signal) -> Signal:
    return ugens.HPF.ar(source=source, frequency=audible(frequency))


def kick(c: Controls, time: Signal, speed: Signal) -> Signal:
    frequency = (decay(time, c.drop_time) * c.drop + 1) * (c.freq * speed)
    body = sine(frequency) * decay(_by_block(time), c.decay)
    beater = _band(_hiss(time), 3000 * speed, 1.5) * decay(time, 0.015) * c.click
    return ((body + beater) * c.drive).tanh_() / c.drive.tanh_()


def snare(c: Controls, time: Signal, speed: Signal) -> Signal:
    slow = _by_block(time)
    frequency = (decay(slow, 0.05) * 0.6 + 1) * (c.freq * speed)
    shell = (sine(frequency) + sine(frequency * 1.74) * 0.5) * decay(slow, c.ring)
    wires = _band(_hiss(time), c.colour * speed, 2) * decay(slow, c.decay)
    return (shell * 0.7 + wires * c.snap).tanh_()


def clap(c: Controls, time: Signal, speed: Signal) -> Signal:
    last_hand = c.spread * 3
    slow = _by_block(time)
    hands = decay(slow % c.spread, 0.035) * (slow < last_hand)
    room = decay((slow - last_hand).max_(0), c.decay) * (slow >= last_hand)
    return (_above(_band(_hiss(time), c.colour * speed, 0.9), 500 * speed) * ((hands + room) * 4)).tanh_()


def cymbal(c: Controls, time: Signal, speed: Signal) -> Signal:
    a, b, x, y = (ugens.LFPulse.ar(frequency=c.freq * ratio * speed) for ratio in _CYMBAL_RATIOS)
    plates = a.absdif(b) - x.absdif(y)
    source = plates * ((1 - c.noise) * 1.1) + _hiss(time) * c.noise
    bright = _above(_band(source, c.colour * 1.3 * speed, 1.2), c.colour * speed)
    slow = _by_block(time)
    fall = decay(slow, c.decay) * (1 - c.stick) + decay(slow, 0.08) * c.stick
    return (bright * (fall * 2.8) * (time / c.rise).min_(1)).softclip()


def skin(c: Controls, time: Signal, speed: Signal) -> Signal:
    """A struck skin, bar or plate: decaying modes, whose pitch starts `bend` away from where it settles."""
    slow = _by_block(time)
    frequency = (decay(slow, c.bend_time) * c.bend + 1) * (c.freq * speed)
    modes = sum(
        sine(frequency * getattr(c, f"ratio{i}")) * (decay(slow, getattr(c, f"decay{i}")) * getattr(c, f"level{i}"))
        for i in range(MODE_COUNT)
    )
    return modes + _band(_hiss(time), c.colour * speed, 1.2) * (decay(slow, c.slap_time) * c.slap)


def drum(model: Model, c: Controls) -> None:
    head = playhead(c)
    play([model(c, head.position, abs(head.rate)) * c.level], c.pan)


MODELS: tuple[Model, ...] = (kick, snare, clap, cymbal, skin)
