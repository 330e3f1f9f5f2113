"""Standard MIDI Files: a tempo track, and a track for each slot."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from typing import NamedTuple

import mido

from tidalpy.files import replacing
from tidalpy.outputs.base import Onset, Output, Warn
from tidalpy.outputs.midi.encoding import Gesture, encode
from tidalpy.outputs.midi.output import MidiOutput
from tidalpy.outputs.midi.tuning import Tuning
from tidalpy.outputs.midi.voices import Voices

BEATS_PER_CYCLE = 4
# A cycle then divides exactly by 3, 5, 7, 9 and 128.
TICKS_PER_BEAT = 10_080
_TICKS_PER_CYCLE = BEATS_PER_CYCLE * TICKS_PER_BEAT
_LONGEST_BEAT_MICROSECONDS = 2**24 - 1
_LONGEST_GAP_TICKS = 2**28 - 1
_LONGEST_TAIL_CYCLES = 64


class TempoChange(NamedTuple):
    cycle: float
    seconds: float
    cps: float


class _Timed(NamedTuple):
    tick: int
    message: mido.Message | mido.MetaMessage


class _TempoMap:
    def __init__(self, changes: Iterable[tuple[float, float, float]]) -> None:
        self._changes = [TempoChange(*change) for change in changes]
        self._times = [change.seconds for change in self._changes]

    def tick_at(self, seconds: float) -> int:
        change = self._changes[max(bisect_right(self._times, seconds) - 1, 0)]
        return max(round((change.cycle + (seconds - change.seconds) * change.cps) * _TICKS_PER_CYCLE), 0)

    def track(self, warn: Warn) -> list[_Timed]:
        track = [_Timed(0, mido.MetaMessage("time_signature", numerator=BEATS_PER_CYCLE, denominator=4))]
        for change in self._changes:
            beat = round(1e6 / (change.cps * BEATS_PER_CYCLE))
            if beat > _LONGEST_BEAT_MICROSECONDS:
                warn("MIDI: a file's slowest tempo is 3.6 beats a minute, so slower ones are clamped.")
            tempo = mido.MetaMessage("set_tempo", tempo=min(beat, _LONGEST_BEAT_MICROSECONDS))
            track.append(_Timed(round(change.cycle * _TICKS_PER_CYCLE), tempo))
        return track


def write_midi_file(
    onsets: Iterable[Onset],
    path: str | PathLike[str],
    *,
    tempo_changes: Sequence[tuple[float, float, float]],
    seconds: float,
    notify: Warn,
    output_of: Callable[[Onset], Output | None] = lambda onset: None,
    mpe: bool = False,
) -> None:
    """Write onsets, whose times are seconds from cycle 0, as a type 1 file at least `seconds` long.

    `tempo_changes` are (cycle, seconds, cps), the first at cycle 0. Onsets for a MIDI output take its tuning.
    """
    said: set[str] = set()

    def warn(text: str) -> None:
        if text not in said:
            said.add(text)
            notify(text)

    tempo = _TempoMap(tempo_changes)
    tunings: dict[Tuning, list[tuple[Onset, Gesture]]] = defaultdict(list)
    for onset in sorted(onsets, key=lambda onset: onset.time):
        output = output_of(onset)
        tuning = output.settings.tuning if isinstance(output, MidiOutput) else Tuning()
        if gesture := encode(onset.controls, onset.delta, warn):
            tunings[Tuning.of(mpe) if tuning == Tuning() else tuning].append((onset, gesture))
    end = tempo.tick_at(seconds)
    tracks: dict[str, list[_Timed]] = defaultdict(list)
    for tuning, gestures in tunings.items():
        for slot, time, messages in _perform(gestures, tuning, seconds, warn):
            tick = min(tempo.tick_at(time), end + _LONGEST_TAIL_CYCLES * _TICKS_PER_CYCLE)
            # Clock and transport have no place in a file.
            tracks[slot] += [_Timed(tick, mido.Message.from_bytes(data)) for data in messages if data[0] < 0xF0]
    file = mido.MidiFile(type=1, ticks_per_beat=TICKS_PER_BEAT, charset="utf-8")
    file.tracks.append(_track("tidalpy", tempo.track(warn), end))
    for slot in sorted(tracks, key=lambda slot: (0, len(slot), slot) if slot.isdigit() else (1, 0, slot)):
        file.tracks.append(_track(f"d{slot}" if slot.isdigit() else slot, tracks[slot], end))
    with replacing(path) as scratch:
        file.save(scratch)


def _perform(
    gestures: list[tuple[Onset, Gesture]], tuning: Tuning, seconds: float, warn: Warn
) -> Iterable[tuple[str, float, list[bytes]]]:
    """Play as a port would, but let each track end its own notes: a sequencer reads tracks one by one."""
    # Rotation must see all slots, or two would bend the same channel.
    shared = Voices(tuning, warn) if tuning.rotation else None
    by_slot: dict[str, Voices] = {}

    def ended(voices: Voices, time: float) -> Iterable[tuple[str, float, list[bytes]]]:
        for voice, messages in voices.endings(time):
            yield voice.slot, voice.end, messages

    for onset, gesture in gestures:
        if onset.slot not in by_slot:
            by_slot[onset.slot] = Voices(tuning, warn)
            yield onset.slot, 0, tuning.setup()
        voices = shared if shared and gesture.channel is None else by_slot[onset.slot]
        yield from ended(voices, onset.time)
        yield onset.slot, onset.time, voices.play(gesture, onset.slot, onset.time)
    for voices in [*by_slot.values(), *([shared] if shared else [])]:
        yield from ended(voices, float("inf"))
        for slot in by_slot:
            yield slot, seconds, voices.release(slot)


def _track(name: str, events: list[_Timed], end: int) -> mido.MidiTrack:
    track = mido.MidiTrack([mido.MetaMessage("track_name", name=name)])
    events = sorted(events, key=lambda event: event.tick)
    events.append(_Timed(max(end, events[-1].tick if events else 0), mido.MetaMessage("end_of_track")))
    last = 0
    for tick, message in events:
        while tick - last > _LONGEST_GAP_TICKS:
            track.append(mido.MetaMessage("text", time=_LONGEST_GAP_TICKS))
            last += _LONGEST_GAP_TICKS
        message.time, last = tick - last, tick
        track.append(message)
    return track
