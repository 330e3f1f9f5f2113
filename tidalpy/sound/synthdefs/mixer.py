"""From an event to the sound card: its gate, the orbit's delay and reverb, the limiter and the recorder."""

from collections.abc import Sequence
from functools import reduce

from nanosynth.enums import DoneAction

from tidalpy.sound import layout
from tidalpy.sound.synthdefs.graph import LN_1000, Controls, Signal, envelope, stereo_in, tamed, ugens

# Milliseconds. No two share a factor, so that echoes seldom coincide.
_REVERB_LINES = (37.1, 43.7, 53.3, 61.3, 71.9, 79.7, 89.3, 101.9)
_DIFFUSERS = ((4.7, 7.9, 12.7), (5.3, 8.9, 11.3))


def _on_speakers(channels: int, c: Controls, signal: Signal) -> Signal:
    """A stereo source has been panned already. Beyond two speakers, `position` goes once around the ring."""
    if channels == 2:
        return signal
    if channels == 1:
        return signal[0] + signal[1]
    left, right = (
        ugens.PanAz.ar(channel_count=channels, source=side, position=position, amplitude=c.ring_level, orientation=0)
        for side, position in zip(signal, (c.position, c.position + c.spread * (2 / channels)), strict=True)
    )
    return left + right


def gate(channels: int, sends: bool, c: Controls) -> None:
    """Fades an event in and out, moves it to its exact sample, and frees its group."""
    options = {"gate": c.changing("gate", 1), "done_action": DoneAction.FREE_SYNTH_AND_ENCLOSING_GROUP}
    levels = [c.first_level * c.amp, c.amp, c.amp, 0]
    source = stereo_in(layout.SCRATCH_BUS)
    signal = source * envelope(levels, [c.fade_in, c.hold, c.fade_out], "sine", **options)
    ugens.OffsetOut.ar(bus=layout.MIX_BUS, source=_on_speakers(channels, c, signal))
    if sends:
        ugens.OffsetOut.ar(bus=c.delay_bus, source=signal * c.delay)
        ugens.OffsetOut.ar(bus=c.reverb_bus, source=signal * c.room)
    # Zeros made from the input, so that they cannot be written before it is read.
    ugens.ReplaceOut.ar(bus=layout.SCRATCH_BUS, source=[source[0] < source[0]] * 2)


def _return_to_mix(channels: int, c: Controls, wet: Sequence[Signal]) -> None:
    """Also sleeps, once `awake` seconds have passed since the last `wake`."""
    ugens.PauseSelf.kr(trigger=ugens.Sweep.kr(trigger=c.trigger("wake")) > c.changing("awake", 0.1))
    spread = [wet[i % 2] * (2 / channels) ** 0.5 for i in range(channels)] if channels > 1 else wet[0] + wet[1]
    ugens.Out.ar(bus=layout.MIX_BUS, source=spread)


def delay(channels: int, c: Controls) -> None:
    seconds, feedback = c.changing("seconds", 0.25), c.changing("feedback")
    # In buffers, since twelve orbits' lines would not fit a stock server's real-time memory.
    echoes = ugens.BufCombL.ar(
        buffer_id=[c.buffer, c.buffer + 1],
        source=tamed(stereo_in(c.bus)),
        delay_time=ugens.Lag.kr(source=seconds, lag_time=0.02),
        decay_time=seconds * -LN_1000 / feedback.max_(1e-6).log_(),
    )
    _return_to_mix(channels, c, echoes)


def _hadamard(signals: Sequence[Signal]) -> list[Signal]:
    if len(signals) == 1:
        return list(signals)
    half = len(signals) // 2
    pairs = list(zip(_hadamard(signals[:half]), _hadamard(signals[half:]), strict=True))
    return [a + b for a, b in pairs] + [a - b for a, b in pairs]


def _diffused(signal: Signal, milliseconds: Sequence[float]) -> Signal:
    for length in milliseconds:
        seconds = length / 1000
        signal = ugens.AllpassN.ar(
            source=signal, maximum_delay_time=seconds, delay_time=seconds, decay_time=length / 60
        )
    return signal


def reverb(channels: int, c: Controls) -> None:
    """A feedback delay network: eight damped lines, mixed into each other without loss."""
    seconds, count = c.changing("seconds", 1), len(_REVERB_LINES)
    source = ugens.HPF.ar(source=tamed(stereo_in(c.bus)), frequency=120)
    inputs = [_diffused(side, lengths) for side, lengths in zip(source, _DIFFUSERS, strict=True)]
    returning = ugens.LocalIn.ar(channel_count=count)
    lines = []
    for i, milliseconds in enumerate(_REVERB_LINES):
        length = milliseconds / 1000
        line = ugens.DelayN.ar(source=returning[i] + inputs[i % 2], maximum_delay_time=length, delay_time=length)
        loss = (-LN_1000 * length / seconds).exp_() / count**0.5
        lines.append(ugens.OnePole.ar(source=line, coefficient=0.3) * loss)
    mixed = _hadamard(lines)
    ugens.LocalOut.ar(source=mixed)
    _return_to_mix(channels, c, [(mixed[2 + side] + mixed[5 + side] + inputs[side]) * 0.7 for side in (0, 1)])


def master(channels: int, c: Controls) -> None:
    """Below the ceiling this only delays the mix. Above it, all channels are turned down together."""
    # Users' instruments may draw random numbers, and two renders must still be the same.
    ugens.RandSeed.ir(trigger=1, seed=1)
    mix = tamed(ugens.In.ar(bus=layout.MIX_BUS, channel_count=channels))
    loudest = reduce(lambda a, b: a.max_(b), map(abs, mix))
    peak = ugens.PeakFollower.ar(source=loudest, decay=(ugens.SampleDur.ir() * -4).exp_())
    reduction = ugens.Lag.ar(source=1 - layout.CEILING / peak.max_(layout.CEILING), lag_time=0.004)
    look_ahead = ugens.SampleDur.ir() * (layout.LIMITER_DELAY_FRAMES / 2 - 0.5)
    limited = ugens.Limiter.ar(source=mix * (1 - reduction), level=layout.CEILING, duration=look_ahead)
    output = limited.clip2(layout.CEILING) * c.changing("level", 1)
    ugens.ReplaceOut.ar(bus=layout.MIX_BUS, source=output)
    ugens.Out.ar(bus=0, source=output)


def part_output(channels: int, c: Controls) -> None:
    """Stands for the master in an engine that renders only some of the voices."""
    ugens.RandSeed.ir(trigger=1, seed=1)
    ugens.Out.ar(bus=0, source=tamed(ugens.In.ar(bus=layout.MIX_BUS, channel_count=channels)))


def parts_input(channels: int, c: Controls) -> None:
    """Brings the sum of those engines' files to the master. The input buses follow the output buses."""
    ugens.Out.ar(bus=layout.MIX_BUS, source=ugens.In.ar(bus=channels, channel_count=channels))


def recorder(channels: int, c: Controls) -> None:
    ugens.DiskOut.ar(buffer_id=layout.RECORDER_BUFFER, source=ugens.In.ar(bus=layout.MIX_BUS, channel_count=channels))
