"""Building blocks that the SynthDefs share."""

from collections.abc import Callable, Sequence
from typing import Any

import nanosynth.ugens
from nanosynth.enums import ParameterRate
from nanosynth.envelopes import Envelope, EnvGen
from nanosynth.synthdef import SynthDefBuilder

from tidalpy.sound import layout

# nanosynth adds each UGen's `ar` and `kr` at run time, where mypy cannot see them.
ugens: Any = nanosynth.ugens
Signal = Any

LN_1000 = 6.9078


class Controls:
    """A synth's controls, each made when first read. As attributes they are fixed for the life of the synth."""

    def __init__(self, builder: SynthDefBuilder) -> None:
        self._builder = builder

    def __getattr__(self, name: str) -> Signal:
        setattr(self, name, control := self.fixed(name))
        return control

    def fixed(self, name: str, value: float = 0) -> Signal:
        return self._builder.add_parameter(name=name, value=value, rate=ParameterRate.SCALAR)

    def changing(self, name: str, value: float = 0) -> Signal:
        return self._builder.add_parameter(name=name, value=value, rate=ParameterRate.CONTROL)

    def trigger(self, name: str) -> Signal:
        return self._builder.add_parameter(name=name, value=0, rate=ParameterRate.TRIGGER)


Graph = Callable[[Controls], None]


def build(name: str, graph: Graph) -> bytes:
    builder = SynthDefBuilder()
    with builder:
        graph(Controls(builder))
    return builder.build(name=layout.synthdef_name(name)).compile()


def decay(time: Signal, seconds: Signal) -> Signal:
    """Falls from 1 by 60 dB in `seconds`."""
    return (time * (-LN_1000 / seconds)).exp_()


def audible(frequency: Signal) -> Signal:
    """Filters blow up near the Nyquist frequency."""
    return frequency.max_(8).min_(ugens.SampleRate.ir() * 0.45)


def tamed(signal: Signal) -> Signal:
    """One infinity or NaN would stay in a filter or a delay line for ever."""
    return ugens.Sanitize.ar(source=signal).clip2(100)


def sine(frequency: Signal, phase: Signal = 0) -> Signal:
    return ugens.SinOsc.ar(frequency=frequency, phase=phase)


def envelope(levels: Sequence[Signal], times: Sequence[Signal], curve: Signal, **options: Signal) -> Signal:
    generator: Any = EnvGen
    return generator.ar(envelope=Envelope(levels, times, [curve]), **options)


def play(channels: Sequence[Signal], pan: Signal) -> None:
    """Add a mono or stereo source to the event's signal."""
    if len(channels) == 1:
        placed = ugens.Pan2.ar(source=channels[0], position=pan)
    else:
        placed = ugens.Balance2.ar(left=channels[0], right=channels[1], position=pan)
    ugens.Out.ar(bus=layout.SCRATCH_BUS, source=placed)


def stereo_in(bus: Signal) -> Signal:
    return ugens.In.ar(bus=bus, channel_count=2)
