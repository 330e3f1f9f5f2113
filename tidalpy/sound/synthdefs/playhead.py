"""Reading a sound like a tape.

Samples and drums follow the same playhead, so slicing, reversing and looping mean the same for both.
"""

from typing import NamedTuple

from tidalpy.sound.synthdefs.graph import Controls, Signal, play, ugens


class Playhead(NamedTuple):
    position: Signal  # seconds into the sound
    rate: Signal  # negative when it plays backwards
    wrapped: Signal  # a trigger at each return to the start of a loop


def playhead(c: Controls) -> Playhead:
    rate = ugens.Line.kr(start=c.rate, stop=c.end_rate, duration=c.sustain)
    travelled = ugens.Phasor.ar(rate=rate * ugens.SampleDur.ir(), start=0, stop=c.span)
    wrapped = abs(ugens.HPZ1.ar(source=travelled)) > c.span * 0.25
    return Playhead((travelled * c.direction + c.start).max_(0), rate * c.direction, wrapped)


def sampler(channels: int, c: Controls) -> None:
    head = playhead(c)
    # PlayBuf counts in double precision, where BufRd would grow noisy some seconds into a file.
    sound = ugens.PlayBuf.ar(
        channel_count=channels,
        buffer_id=c.buffer,
        rate=head.rate * (c.file_rate / ugens.SampleRate.ir()),
        trigger=head.wrapped,
        start_position=c.start_frame,
    )
    play(list(sound), c.pan)
