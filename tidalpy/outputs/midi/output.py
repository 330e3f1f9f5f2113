"""A MIDI port as an output."""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

from tidalpy.outputs.base import Onset, Options, Output, OutputError, OutputHost, Packet, Port, Warn
from tidalpy.outputs.midi.devices import Address, MidiError, find_port
from tidalpy.outputs.midi.drums import DRUM_KEYS
from tidalpy.outputs.midi.encoding import encode
from tidalpy.outputs.midi.port import CLOCK_SLOT_PREFIX, MidiPort
from tidalpy.outputs.midi.transport import TICKS_PER_CYCLE, Tick
from tidalpy.outputs.midi.tuning import Tuning

_LONGEST_WAIT = 3.0


class MidiSettings(NamedTuple):
    port: str | None = None
    api: str | None = None
    virtual: bool = False
    tuning: Tuning = Tuning()


class MidiOutput(Output):
    name = "midi"

    def __init__(self, settings: MidiSettings) -> None:
        self.settings = settings
        self.address: Address | None = None
        self._played: set[tuple[int, int]] = set()
        self._ready = threading.Event()

    def open(self, host: OutputHost) -> None:
        try:
            self.address = find_port("output", self.settings.port, self.settings.api, self.settings.virtual)
        except MidiError as error:
            raise OutputError(str(error)) from None

    def port(self) -> Port | None:
        return MidiPort(self.address, self.settings.tuning, self._played.copy()) if self.address else None

    def encode(self, onset: Onset, warn: Warn) -> Sequence[Packet]:
        if onset.slot.startswith(CLOCK_SLOT_PREFIX):
            order = onset.controls
            return (Packet(Tick(int(onset.cycle * TICKS_PER_CYCLE), order["run"], order.get("song_cycle"))),)
        gesture = encode(onset.controls, onset.delta, warn)
        if gesture is None:
            return ()
        if gesture.note:
            channels = self.settings.tuning.rotation or (0,) if gesture.channel is None else (gesture.channel,)
            self._played.update([(channel, round(gesture.note.pitch)) for channel in channels])
        return (Packet(gesture),)

    def wait_until_ready(self) -> None:
        if self.address:
            self._ready.wait(_LONGEST_WAIT)
            self._ready.set()

    def hear(self, news: Any) -> None:
        self._ready.set()

    def sounds(self) -> list[str]:
        return list(DRUM_KEYS)


def make_output(argument: str, options: Options) -> Output:
    return MidiOutput(MidiSettings(argument or None, options.midi_api, tuning=Tuning.of(options.mpe)))
