"""Turns events into voices, the same way for a server and for a file."""

import math
from collections.abc import Callable, Hashable
from typing import NamedTuple

from tidalpy.sound import commands, effects, layout
from tidalpy.sound.effects import Synth
from tidalpy.sound.event import Event
from tidalpy.sound.kit import Drum
from tidalpy.sound.library import Instrument, Library
from tidalpy.sound.samples import Bank, Sample
from tidalpy.sound.stage import GROUP, Ring, Voice
from tidalpy.sound.supplies import Inventory

_SOUND = "s n bank note midinote freq octave voice begin end speed unit accelerate loop cut legato sustain"
_LEVEL = "gain amp overgain pan channel attack hold release curve"
_EFFECTS = "cutoff resonance hcutoff hresonance bandf bandq vowel shape crush coarse tremolorate tremolodepth"
_ORBIT = "orbit delay delaytime delayfeedback lock room size dry"
_SCHEDULER = "cps nudge"
CONTROLS = frozenset(" ".join((_SOUND, _LEVEL, _EFFECTS, _ORBIT, _SCHEDULER)).split())

_DEFAULT_AMP = 0.4
_SHORTEST_SECONDS = 0.0002
_LONGEST_FADE_SHARE = 0.19


class Source(NamedTuple):
    synths: list[Synth]
    seconds: float
    fade_in: float
    fade_out: float
    identity: Hashable
    stereo: bool = False


def _fold(position: float) -> float:
    """Reflect into -1 to 1."""
    return 1 - abs((position + 1) % 4 - 2)


def _drum_source(event: Event, name: str, index: int, drum: Drum) -> Source | None:
    if not (playback := event.playback(drum.seconds)):
        return None
    synths = [(model, {**settings, **playback._asdict()}) for model, settings in drum.layers]
    return Source(synths, playback.sustain, 0.002 if playback.start else 0, 0.008, (name, index))


class Encoder:
    def __init__(self, library: Library, inventory: Inventory, channels: int) -> None:
        self._library = library
        self._inventory = inventory
        self._channels = channels

    def encode(self, event: Event, warn: Callable[[str], None]) -> Voice | None:
        """None for an event that makes no sound. Raises `ValueError` for one that cannot be played."""
        for name in sorted(event.controls.keys() - CONTROLS - self._library.instrument_controls):
            warn(f"The built-in engine ignores the control {name!r}.")
        source = self._source(event, warn)
        if source is None or (seconds := min(source.seconds, effects.contour_length(event))) < _SHORTEST_SECONDS:
            return None
        pan = event.number("pan", 0.5) + event.number("channel") / self._channels
        in_stereo = {"pan": _fold(pan * 2 - 1) if self._channels == 2 else 0}
        gate = self._gate(event, source, seconds, pan)
        orbit = event.orbit % layout.ORBIT_COUNT
        rings = []
        if send := effects.delay_send(event):
            self._inventory.delay(orbit)
            gate["delay"] = send.level
            rings.append(Ring(layout.DELAY_NODES[orbit], send.settings, seconds + send.tail))
        if send := effects.reverb_send(event):
            self._inventory.reverb(orbit)
            gate["room"] = send.level
            rings.append(Ring(layout.REVERB_NODES[orbit], send.settings, seconds + send.tail))
        if rings:
            gate |= {"delay_bus": layout.DELAY_BUSES[orbit], "reverb_bus": layout.REVERB_BUSES[orbit]}
        chain = [
            *((name, settings | in_stereo) for name, settings in source.synths),
            *effects.event_effects(event),
            ("sending_gate" if rings else "gate", gate),
        ]
        synths = tuple(commands.new_synth(name, -1, GROUP, settings) for name, settings in chain)
        return Voice(synths, seconds, orbit, int(event.number("cut")), source.identity, tuple(rings))

    def _gate(self, event: Event, source: Source, seconds: float, pan: float) -> dict[str, float]:
        gain = event.within("gain", -2, 2, default=1) + event.within("overgain", -8, 8)
        fade_in, fade_out = (min(fade, seconds * _LONGEST_FADE_SHARE) for fade in (source.fade_in, source.fade_out))
        gate = {
            "amp": event.within("amp", -100, 100, default=_DEFAULT_AMP) * gain**4,
            "first_level": 0 if fade_in else 1,
            "fade_in": fade_in,
            "hold": seconds - fade_in - fade_out,
            "fade_out": fade_out,
        }
        if self._channels > 2:
            gate |= {"position": pan % 1 * 2, "spread": source.stereo}
            # Undo what centring did: a mono source is in both channels at half power, and so is a stereo one.
            gate["ring_level"] = math.sqrt(2 if source.stereo else 0.5)
        elif self._channels == 1:
            gate["amp"] *= math.sqrt(0.5)
        return gate

    def _source(self, event: Event, warn: Callable[[str], None]) -> Source | None:
        if "s" not in event.controls:
            raise ValueError('An event needs a sound, as in .s("keys")')
        name = f"{event.controls.get('bank', '')}{event.controls['s']}"
        sound = self._library.find(name, event.time)
        if isinstance(sound, Instrument):
            return self._note_source(event, name, sound)
        index = int(event.number("n"))
        if not isinstance(sound, Bank):
            return _drum_source(event, name, index % len(sound), sound[index % len(sound)])
        samples = sound.samples(warn)
        return self._sample_source(event, samples[index % len(samples)]) if samples else None

    def _note_source(self, event: Event, name: str, instrument: Instrument) -> Source:
        if instrument.code:
            self._inventory.instrument(name, instrument)
        own = {control: event.number(control) for control in instrument.controls if control in event.controls}
        settings = own | event.note_settings() | {"cps": event.cps}
        synthdef = "single_saw" if instrument.synthdef == "saw" and not own.get("voice") else instrument.synthdef
        return Source([(synthdef, settings)], settings["sustain"], 0.002, 0.025, name)

    def _sample_source(self, event: Event, sample: Sample) -> Source | None:
        if not (playback := event.playback(sample.seconds)):
            return None
        settings = playback._asdict() | {
            "buffer": self._inventory.buffer(sample),
            "file_rate": sample.rate,
            "start_frame": min(playback.start * sample.rate, sample.frames - 1),
        }
        synths = [(f"sample{sample.channels}", settings)]
        fade_in = 0.001 if playback.start else 0
        return Source(synths, playback.sustain, fade_in, 0.001, str(sample.path), sample.channels == 2)
