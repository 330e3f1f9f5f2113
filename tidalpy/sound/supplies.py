"""What a server must be given before an event can play: samples, users' instruments and orbits' effects."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tidalpy.osc import bundle, message
from tidalpy.sound import commands, layout, samples
from tidalpy.sound.library import Instrument
from tidalpy.sound.samples import Sample

# Four seconds at up to 65 kHz. The delay uses only a power of two.
_DELAY_FRAMES = 2**18


class Command(NamedTuple):
    place: int | str  # the node or SynthDef that it makes; a later supply for the same place replaces it
    label: str
    data: bytes


class SampleLoad(NamedTuple):
    sample: Sample
    buffer: int

    @property
    def place(self) -> int:
        return self.buffer

    @property
    def label(self) -> str:
        return f"the sample {self.sample.path}"

    def command(self, scratch: Path) -> bytes:
        """Converts the file to `scratch` first, if a server could not read it."""
        path = self.sample.path
        if not self.sample.native:
            samples.write_wav(self.sample, path := scratch)
        return message("/b_allocRead", (self.buffer, str(path), 0, 0))


Supply = Command | SampleLoad


@lru_cache(maxsize=64)
def _definition(name: str, instrument: Instrument) -> Command:
    # A server says nothing of a SynthDef that it cannot load, but does complain when asked to start it.
    trial = commands.new_synth(instrument.synthdef, layout.TRIAL, layout.ROOT, {})
    check = bundle(commands.IMMEDIATELY, [trial, *commands.quietly(message("/n_free", (layout.TRIAL,)))])
    label = f"the instrument {name!r}, whose UGens the server may lack"
    return Command(instrument.synthdef, label, message("/d_recv", (instrument.code, check)))


class Inventory:
    """Everything asked for so far. `order` is called, under a lock, with each thing that the server lacks."""

    def __init__(self, buffers: range, order: Callable[[Supply], object]) -> None:
        self._buffers = buffers
        self._order = order
        self._commands: dict[int | str, Command] = {}
        self._samples: OrderedDict[Path, SampleLoad] = OrderedDict()
        self._lock = threading.Lock()

    def order_again(self) -> None:
        """For a server that has lost everything. The samples last used come first."""
        with self._lock:
            supplies: list[Supply] = [*self._commands.values(), *reversed(self._samples.values())]
            for supply in supplies:
                self._order(supply)

    def buffers(self) -> list[int]:
        """Every buffer that may be in use."""
        with self._lock:
            delays = range(layout.DELAY_BUFFERS.start, layout.DELAY_BUFFERS.stop)
            return [*delays, *(load.buffer for load in self._samples.values())]

    def buffer(self, sample: Sample) -> int:
        """The sample's buffer. When all are taken, the one unused for longest is given away."""
        with self._lock:
            load = self._samples.pop(sample.path, None)
            if load is None or load.sample != sample:
                load = SampleLoad(sample, load.buffer if load else self._spare_buffer())
                self._order(load)
            self._samples[sample.path] = load
            return load.buffer

    def instrument(self, name: str, instrument: Instrument) -> None:
        self._require(_definition(name, instrument))

    def delay(self, orbit: int) -> None:
        node, left = layout.DELAY_NODES[orbit], layout.DELAY_BUFFERS[orbit]
        if node not in self._commands:
            # Each command carries the next, which the server runs when the first is done.
            data = commands.new_synth("delay", node, layout.ORBITS, {"bus": layout.DELAY_BUSES[orbit], "buffer": left})
            for buffer in (left, left + 1):
                data = message("/b_alloc", (buffer, _DELAY_FRAMES, 1, data))
            self._require(Command(node, "the delay", data))

    def reverb(self, orbit: int) -> None:
        node = layout.REVERB_NODES[orbit]
        if node not in self._commands:
            data = commands.new_synth("reverb", node, layout.ORBITS, {"bus": layout.REVERB_BUSES[orbit]})
            self._require(Command(node, "the reverb", data))

    def _require(self, command: Command) -> None:
        with self._lock:
            if self._commands.get(command.place) != command:
                self._commands[command.place] = command
                self._order(command)

    def _spare_buffer(self) -> int:
        if len(self._samples) < len(self._buffers):
            return self._buffers[len(self._samples)]
        return self._samples.popitem(last=False)[1].buffer
