"""The notes that sound on one port, so that each is ended once and plays in tune. Knows no clock and no device."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tidalpy.outputs.midi import messages as midi
from tidalpy.outputs.midi.encoding import Gesture, Note
from tidalpy.outputs.midi.tuning import Tuning

# A note that ends this near to another's start ends first, or rounding would make a mono synth glide.
SAME_INSTANT = 1e-5
MAX_HELD_NOTES = 4096
_SAME_PITCH = 0.005


class Voice(NamedTuple):
    end: float
    number: int
    slot: str
    channel: int
    key: int


class Voices:
    """Each method returns the messages to send at once."""

    def __init__(self, tuning: Tuning, notify: Callable[[str], None]) -> None:
        self._tuning = tuning
        self._notify = notify
        self._count = 0
        self._by_end: list[Voice] = []
        self._holders: list[Counter[int]] = [Counter() for _ in midi.CHANNELS]
        self._last_used = dict.fromkeys(midi.CHANNELS, 0)
        self._pedal_slots: dict[tuple[int, int], str] = {}
        self._detunes = dict.fromkeys(midi.CHANNELS, 0.0)
        self._wheels = dict.fromkeys(midi.CHANNELS, midi.BEND_CENTRE)
        self._sent_bends = dict.fromkeys(midi.CHANNELS, midi.BEND_CENTRE)

    @property
    def next_end(self) -> float | None:
        return self._by_end[0].end if self._by_end else None

    def play(self, gesture: Gesture, slot: str, time: float) -> list[bytes]:
        """Call `end_until(time)` first."""
        note, tuning = gesture.note, self._tuning
        shared = tuning.shared_channels if gesture.channel is None else (gesture.channel,)
        own, messages = shared, []
        rotates = gesture.channel is None and bool(tuning.rotation)
        if note and rotates:
            own = (self._rotate(note),)
            if self._clashes(own[0], note):
                self._notify(
                    f"MIDI: {len(tuning.rotation)} channels are too few for these tunings, so notes end early."
                )
                messages += self._end_where(lambda voice: voice.channel == own[0])
            if tuning.zone:
                self._wheels[own[0]] = midi.BEND_CENTRE
        for message in gesture.messages:
            messages += self._on_channels(message, own if _is_expression(message) else shared, slot)
        if gesture.bend is not None:
            self._wheels.update(dict.fromkeys(own, gesture.bend))
        if note:
            self._tune(own[0], note)
        if note or gesture.bend is not None:
            # An MPE note always gets its bend: the instrument may have kept any other on that channel.
            messages += self._bends(own, always=rotates or gesture.bend is not None)
        return messages + self._strike(own[0], note, slot, time) if note else messages

    def endings(self, time: float) -> Iterator[tuple[Voice, list[bytes]]]:
        """End the notes that are over by `time`, in order."""
        while self._by_end and self._by_end[0].end <= time + SAME_INSTANT:
            voice = heapq.heappop(self._by_end)
            yield voice, self._let_go(voice)

    def end_until(self, time: float) -> list[bytes]:
        return [message for _, messages in self.endings(time) for message in messages]

    def release(self, slot: str | None = None) -> list[bytes]:
        """End the notes and lift the pedals of one slot, or of all."""
        messages = self._end_where(lambda voice: slot in (None, voice.slot))
        for (channel, pedal), owner in list(self._pedal_slots.items()):
            if slot in (None, owner):
                del self._pedal_slots[channel, pedal]
                messages.append(midi.message(midi.CONTROL, channel, pedal, 0))
        return messages

    def centre_bends(self) -> list[bytes]:
        """Leave the instrument in tune for whoever plays it next."""
        self._detunes = dict.fromkeys(midi.CHANNELS, 0.0)
        self._wheels = dict.fromkeys(midi.CHANNELS, midi.BEND_CENTRE)
        return self._bends(tuple(midi.CHANNELS))

    def _rotate(self, note: Note) -> int:
        """The channel free for longest, whose release has best died away; failing that, one bent as this note needs."""

        return min(
            self._tuning.rotation,
            key=lambda channel: (bool(self._holders[channel]), self._clashes(channel, note), self._last_used[channel]),
        )

    def _clashes(self, channel: int, note: Note) -> bool:
        return bool(self._holders[channel]) and abs(_detune(note) - self._detunes[channel]) > _SAME_PITCH

    def _tune(self, channel: int, note: Note) -> None:
        if self._clashes(channel, note):
            self._notify("MIDI: notes that overlap on one channel share its bend. For microtonal chords, use mpe.")
        self._detunes[channel] = _detune(note)

    def _bends(self, channels: tuple[int, ...], always: bool = False) -> list[bytes]:
        messages = []
        for channel in channels:
            steps = round(self._detunes[channel] / self._tuning.bend_range * midi.BEND_CENTRE)
            value = min(max(self._wheels[channel] + steps, 0), midi.MAX_14_BIT)
            if always or value != self._sent_bends[channel]:
                self._sent_bends[channel] = value
                messages.append(midi.bend(channel, value))
        return messages

    def _on_channels(self, message: bytes, channels: tuple[int, ...], slot: str) -> list[bytes]:
        if message[0] > midi.BEND:
            return [message]
        if message[0] == midi.POLY_PRESSURE and len(self._tuning.rotation) > 1:
            channels = tuple(c for c in self._tuning.rotation if message[1] in self._holders[c]) or channels
        if message[0] == midi.CONTROL and message[1] in midi.PEDALS:
            for channel in channels:
                if message[2]:
                    self._pedal_slots[channel, message[1]] = slot
                else:
                    self._pedal_slots.pop((channel, message[1]), None)
        return [midi.message(message[0], channel, *message[1:]) for channel in channels]

    def _strike(self, channel: int, note: Note, slot: str, time: float) -> list[bytes]:
        """A key that is down is lifted and struck again, and stays down until the last of its notes ends."""
        key, messages = round(note.pitch), []
        if len(self._by_end) >= MAX_HELD_NOTES:
            self._notify(f"MIDI: at most {MAX_HELD_NOTES} notes can be held at once, so some end early.")
            messages += self._let_go(heapq.heappop(self._by_end))
        if key in self._holders[channel]:
            messages.append(midi.note_off(channel, key))
        self._holders[channel][key] += 1
        self._touch(channel)
        heapq.heappush(self._by_end, Voice(time + note.seconds, self._count, slot, channel, key))
        return [*messages, midi.message(midi.NOTE_ON, channel, key, note.velocity)]

    def _end_where(self, condition: Callable[[Voice], bool]) -> list[bytes]:
        ending = sorted(filter(condition, self._by_end))
        self._by_end = sorted(voice for voice in self._by_end if not condition(voice))
        return [message for voice in ending for message in self._let_go(voice)]

    def _let_go(self, voice: Voice) -> list[bytes]:
        holders = self._holders[voice.channel]
        holders[voice.key] -= 1
        if holders[voice.key]:
            return []
        del holders[voice.key]
        self._touch(voice.channel)
        return [midi.note_off(voice.channel, voice.key)]

    def _touch(self, channel: int) -> None:
        self._count += 1
        self._last_used[channel] = self._count


def _detune(note: Note) -> float:
    return note.pitch - round(note.pitch)


def _is_expression(message: bytes) -> bool:
    """Whether MPE takes this message per note."""
    return message[0] == midi.PRESSURE or (message[0] == midi.CONTROL and message[1] == midi.TIMBRE)
