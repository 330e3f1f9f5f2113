"""The courier's end of a MIDI output. It ends its own notes, so no change beside the REPL can leave one hanging."""

from collections.abc import Iterable

from tidalpy.outputs.base import Port, Timer, now
from tidalpy.outputs.midi import messages as midi
from tidalpy.outputs.midi.connection import CHECK_SECONDS, Connection
from tidalpy.outputs.midi.devices import Address
from tidalpy.outputs.midi.encoding import Gesture
from tidalpy.outputs.midi.transport import Tick, Transport
from tidalpy.outputs.midi.tuning import Tuning
from tidalpy.outputs.midi.voices import Voices

# A new connection can lose what is sent in its first moments.
_SETTLE_SECONDS = 0.05
# The slot that carries the clock. Its ticks stopping must stop the follower.
CLOCK_SLOT_PREFIX = "MIDI clock to "


class MidiPort(Port):
    """`played` is each channel and key that an earlier courier may have left down."""

    def __init__(self, address: Address, tuning: Tuning, played: Iterable[tuple[int, int]] = ()) -> None:
        self._address = address
        self._tuning = tuning
        self._played = set(played)

    def open(self) -> None:
        self._connection = Connection(self._address, "output", self.host.notify)
        self._voices = Voices(self._tuning, self.host.warn)
        self._transport = Transport()
        self._greeting: list[bytes] = []
        self._may_hang = self.host.restarted
        self._ending: tuple[float, Timer] | None = None
        self._check()
        self.host.call_at(now() + _SETTLE_SECONDS, lambda: self.host.report("open"))

    def send(self, data: Gesture | Tick, time: float, slot: str) -> None:
        if isinstance(data, Tick):
            self._write(self._transport.tick(data))
            return
        messages = self._voices.end_until(time) + self._voices.play(data, slot, time)
        self._write(messages)
        if data.note:
            self._played.add((messages[-1][0] & 15, messages[-1][1]))
        self._await_next_end()

    def release(self, slot: str) -> None:
        self._write(self._transport.stop() if slot.startswith(CLOCK_SLOT_PREFIX) else self._voices.release(slot))

    def panic(self) -> None:
        self._write(self._all_off() + midi.on_all_channels(midi.ALL_SOUND_OFF) + self._tuning.setup())

    def close(self) -> None:
        self._checking.cancel()
        self._write(self._transport.stop() + self._voices.release() + self._voices.centre_bends())
        self._connection.close()

    def _write(self, messages: list[bytes]) -> None:
        if self._greeting:
            messages, self._greeting = self._greeting + messages, []
        self._connection.send(messages)

    def _all_off(self) -> list[bytes]:
        """Key by key as well, since some instruments ignore All Notes Off."""
        self._voices = Voices(self._tuning, self.host.warn)
        return [
            *midi.on_all_channels(*midi.PEDALS),
            *(midi.note_off(channel, key) for channel, key in sorted(self._played)),
            *midi.on_all_channels(midi.ALL_NOTES_OFF),
            *(midi.bend(channel, midi.BEND_CENTRE) for channel in midi.CHANNELS),
        ]

    def _check(self) -> None:
        self._checking = self.host.call_at(now() + CHECK_SECONDS, self._check)
        if self._connection.check():
            self._greeting = self._transport.stop() + (self._all_off() if self._may_hang else []) + self._tuning.setup()
            self._may_hang = True
            # Nobody is connected to a virtual port yet, so its greeting waits for the first event.
            if not self._address.virtual:
                self.host.call_at(now() + _SETTLE_SECONDS, lambda: self._write([]))

    def _await_next_end(self) -> None:
        end = self._voices.next_end
        if self._ending and self._ending[0] != end:
            self._ending[1].cancel()
            self._ending = None
        if end is not None and not self._ending:
            self._ending = end, self.host.call_at(end, lambda: self._end_notes(end), exact=True)

    def _end_notes(self, time: float) -> None:
        self._ending = None
        self._write(self._voices.end_until(time))
        self._await_next_end()
