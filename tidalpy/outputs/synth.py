"""Our own instruments, on the embedded engine or on the user's scsynth."""

from collections.abc import Iterable, Sequence

from tidalpy.outputs.base import Onset, Options, Output, OutputError, OutputHost, Packet, Port, Warn
from tidalpy.outputs.osc_port import Address, parse_address, resolve
from tidalpy.outputs.synth_port import SynthPort
from tidalpy.sound.encoder import Encoder
from tidalpy.sound.event import Event
from tidalpy.sound.files import check_channels
from tidalpy.sound.hosts import Embedded, External
from tidalpy.sound.library import Library
from tidalpy.sound.server import Server

DEFAULT_PORT = 57110


def as_event(onset: Onset) -> Event:
    return Event(onset.controls, onset.time, onset.delta, onset.cps, onset.orbit)


class SynthOutput(Output):
    def __init__(self, host: Embedded | External, library: Library | None) -> None:
        try:
            check_channels(host.channels)
        except ValueError as error:
            raise OutputError(str(error)) from None
        self.server = Server(host)
        self._library = library or Library()
        self._encoder = Encoder(self._library, self.server.inventory, host.channels)

    def open(self, host: OutputHost) -> None:
        if isinstance(self.server.host, External):
            self.server.host.address = resolve(Address(*self.server.host.address))
        self.server.open(host)

    def port(self) -> Port | None:
        address = self.server.address
        return SynthPort(Address(*address)) if address else None

    def encode(self, onset: Onset, warn: Warn) -> Sequence[Packet]:
        voice = self._encoder.encode(as_event(onset), warn)
        return (Packet(voice),) if voice else ()

    def wait_until_ready(self) -> None:
        self.server.wait_until_ready()

    def sounds(self) -> Iterable[str]:
        return self._library.names()

    def close(self) -> None:
        self.server.close()


def make_embedded_output(argument: str, options: Options) -> Output:
    """`synth:NAME` chooses a device, as `--device` does."""
    return SynthOutput(Embedded(argument or options.device, options.channels, options.latency), options.library)


def make_external_output(argument: str, options: Options) -> Output:
    return SynthOutput(External(parse_address(argument, DEFAULT_PORT), options.channels), options.library)
