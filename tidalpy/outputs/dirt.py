"""SuperDirt, spoken to as Tidal speaks to it."""

from collections.abc import Sequence
from typing import Any

from tidalpy import osc
from tidalpy.outputs.base import Onset, Options, Output, OutputError, OutputHost, Packet, Port, Warn
from tidalpy.outputs.osc_port import Address, OscPort, parse_address, resolve

DEFAULT_PORT = 57120

# Every other number goes as a float.
_WHOLE_NUMBERS = frozenset({"channel", "cut", "nrpn", "octave", "orbit", "val"})


class DirtPort(OscPort):
    def lost(self, cause: str) -> None:
        self.host.notify(
            f"SuperDirt does not answer at {self.address} ({cause}). "
            "Start it with SuperDirt.start in SuperCollider; the patterns play on meanwhile."
        )

    def found(self, *, again: bool) -> None:
        if again:
            self.host.notify(f"SuperDirt answers at {self.address}.")


class DirtOutput(Output):
    name = "dirt"

    def __init__(self, address: Address) -> None:
        self.address = address

    def open(self, host: OutputHost) -> None:
        self.address = resolve(self.address)

    def port(self) -> Port:
        return DirtPort(self.address, probe=osc.message("/dirt/handshake"))

    def encode(self, onset: Onset, warn: Warn) -> Sequence[Packet]:
        if "s" not in onset.controls:
            raise OutputError('SuperDirt needs a sound, as in .s("superpiano")')
        values = {"_id_": onset.slot, "cps": onset.cps, "cycle": float(onset.cycle), "delta": onset.delta}
        arguments: list[Any] = []
        for name, value in sorted({**values, **onset.controls, "orbit": onset.orbit}.items()):
            if isinstance(value, (int, float)):
                value = int(value) if name in _WHOLE_NUMBERS else float(value)
            arguments += (name, value)
        return (Packet(osc.message("/dirt/play", arguments)),)


def make_output(argument: str, options: Options) -> Output:
    return DirtOutput(parse_address(argument, DEFAULT_PORT))
