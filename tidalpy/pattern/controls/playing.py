"""Controls for which sound plays, at what pitch, for how long, and where."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tidalpy.pattern import arithmetic, kinds
from tidalpy.pattern.combining import with_left
from tidalpy.pattern.controls.control import OUTPUT_KEY, Control, fields, number, whole, word
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import declared, needs_controls
from tidalpy.pattern.event import Controls
from tidalpy.pattern.layout import stacked
from tidalpy.pattern.primitives import mapped, repeating
from tidalpy.pattern.reading import read

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

_CYMBAL = 's("cr*2")'
_DRUMS = 's("bd hh sn hh")'


class PlayingControls(Core):
    """Controls: sound, pitch, length and place"""

    s = sound = Control(
        kinds.NAME,
        'The sound, by name; "name:2" also sets `n`.',
        '{}("bd hh sn:1 hh")',
        to_controls=fields(("s", kinds.NAME), ("n", kinds.NOTE)),
    )
    n = Control(kinds.NOTE, "Which sample of a bank; for a synth, the note.", '{}("0 2 4").s("tom")')
    note = up = Control(kinds.NOTE, "The pitch, in semitones from c5 (MIDI 60).", '{}("c e g b4").s("keys")')
    midinote = Control(
        kinds.NOTE,
        "The pitch as a MIDI number, which sets `note`.",
        '{}("60 64 67").s("keys")',
        to_controls=lambda key: {"note": key - 60},
    )
    freq = number("The pitch in Hz.", '"220 330"')
    metatune = number("How far a sample is retuned by the pitch in its metadata, from 0 to 1.", "1", _CYMBAL)
    octave = whole("The octave of note 0; 5 by default.", '"<4 5>"')
    bank = word("A prefix for the sound's name, in SuperDirt.", '"tr808"', _DRUMS)

    gain = number("Loudness, on a steep curve: amplitude goes with its fourth power.", '"1 0.7"', 's("hh*8")')
    amp = number("Loudness, on a straight line; 0.4 by default.", '"0.4 0.1"', 's("hh*8")')
    overgain = number("Added to `gain`, past its ceiling.", "0.1", _DRUMS)
    pan = number("The place, from 0 (left) to 1 (right).", '"0 1"', _DRUMS)
    channel = whole("The output channel.", '"0 1"', _DRUMS)
    orbit = whole("Which set of delay and reverb the sound goes to.", "1", _DRUMS)
    panspan = number("How far a many-channel sound is spread round the speakers.", "0.5")
    pansplay = number("How far the channels of a sound are spread apart.", "0.5")
    panwidth = number("How many speakers each channel covers.", "2")
    panorient = number("Where the first speaker stands, in a ring.", "0.5")

    speed = number("The rate of playback, and so the pitch; negative plays backwards.", '"1 2 -1"', _DRUMS)
    accelerate = number("How much `speed` changes during the sound.", "1", _CYMBAL)
    unit = word('What `speed` is measured in: "r" (rate), "c" (cycles) or "s" (seconds).', '"c"', _CYMBAL)
    begin = number("Where in the sound to start, from 0 to 1.", '"0 0.25"', _CYMBAL)
    end = number("Where in the sound to stop, from 0 to 1.", '"0.05 0.5"', _CYMBAL)
    loop = number("How many times to play the sound.", "2", _DRUMS)
    cut = whole("A group in which each sound stops the one before.", "1", 's("oh hh oh*2")')
    timescale = number("Stretches a sample in time, at the same pitch.", "2", _CYMBAL)
    timescalewin = number("The size of the grains of `timescale`.", "0.5", _CYMBAL)

    legato = clip = number("The length, as a multiple of the event's own.", '"0.25 1"')
    sustain = sus = number("The length, in seconds.", "0.1")
    attack = att = number("The seconds that the sound takes to rise.", "0.1")
    hold = number("The seconds between `attack` and `release`.", "0.1", 's("saw*4").release(0.1)')
    decay = number("The seconds of decay, for synths that have one.", "0.2")
    release = rel = number("The seconds that the sound takes to fall.", "0.2")
    curve = number("The bend of the envelope.", "-3", 's("saw*4").release(0.2)')
    fade_time = fade_out_time = number("The seconds of fade at a sample's end.", "0.01", _CYMBAL, key="fadeTime")
    fade_in_time = number("The seconds of fade at a sample's start.", "0.01", _CYMBAL, key="fadeInTime")

    nudge = number("Plays the event so many seconds late, or early if negative.", '"[0 0.02]*4"', 's("hh*8")')
    cps = Control(kinds.positive(kinds.NUMBER), "Sets the tempo, in cycles a second.", 's("bd*4").{}("<0.5 0.6>")')

    number = n  # Last, since it hides the function `number` from the rest of this class.

    @declared
    def to(self, *outputs: Any) -> Pattern:
        """Send the pattern to one output, or several, in place of the first. A string is a name, and not notation.

        Example:
            s("bd sn").to("synth")
        """
        needs_controls(self, "to")
        if not outputs:
            raise TypeError("to(*outputs) needs the name of an output")
        names = stacked([read(repeating(o) if isinstance(o, str) else o, kinds.NAME, "to(): outputs") for o in outputs])
        return with_left(self, mapped(names, lambda name: Controls({OUTPUT_KEY: name}), True), arithmetic.overwrite)
