"""Any OSC synth as an output, given the shape of its message."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from tidalpy import osc
from tidalpy.errors import LimitError
from tidalpy.outputs.base import Onset, Output, OutputError, OutputHost, Packet, Port, Warn
from tidalpy.outputs.osc_port import Address, OscPort, resolve

MAX_PARAMETERS = 256
Value = float | int | str

_PATH = re.compile(r"(/[!-\"$-.0-~]+)+")
_LARGEST = {float: 3.4028234e38, int: 2**31 - 1}
_KINDS = "float, int or str; a default such as 1.0 or 'saw'; or a pair such as (float, 1)"
# Every event has these, unless a control of the same name says otherwise.
_OF_THE_ONSET = ("cps", "cycle", "delta")


class Parameter(NamedTuple):
    name: str
    kind: type[Value]
    default: Value | None = None
    required: bool = True
    key: str = ""  # the control that it is read from, if that has another name

    @classmethod
    def declared(cls, name: str, declaration: object) -> "Parameter":
        """From a type, a default value, or a pair of both. A default of None leaves the parameter out."""
        if not isinstance(name, str) or not name or not name.isprintable():
            raise TypeError(f"osc_shape: a parameter's name is a word, not {name!r}")
        if declaration is float or declaration is int or declaration is str:
            return cls(name, declaration)
        pair = isinstance(declaration, tuple) and len(declaration) == 2
        kind, default = declaration if isinstance(declaration, tuple) and pair else (_kind_of(declaration), declaration)
        if kind is not float and kind is not int and kind is not str:
            raise TypeError(f"osc_shape: {name} is declared as {declaration!r}. Give {_KINDS}.")
        parameter = cls(name, kind, required=False)
        if default is None:
            return parameter
        if _kind_of(default) not in {float: (float, int), int: (int,), str: (str,)}[kind]:
            raise TypeError(f"osc_shape: {name} is of type {kind.__name__}, so its default cannot be {default!r}")
        if kind is not str and not abs(default) <= _LARGEST[kind]:
            raise ValueError(f"osc_shape: the default of {name} does not fit OSC's 32-bit {kind.__name__}")
        return parameter._replace(default=kind(default))

    def converted(self, value: Any, warn: Warn) -> Value:
        if self.kind is str:
            return f"{value:g}" if isinstance(value, float) else str(value)
        if not isinstance(value, (int, float)):
            raise OutputError(f"{self.name} must be a number, so messages where it is not are dropped")
        largest = _LARGEST[self.kind]
        if abs(value) > largest:
            warn(f"{self.name} does not fit OSC's 32-bit {self.kind.__name__}, so it is clamped.")
            value = largest if value > 0 else -largest
        return round(value) if self.kind is int else float(value)


def _kind_of(value: object) -> type | None:
    return next((kind for kind in (float, int, str) if isinstance(value, kind)), None)


class Message(NamedTuple):
    """The form of a synth's message. `named` sends each value after its name."""

    path: str
    parameters: tuple[Parameter, ...]
    timestamped: bool
    named: bool

    def check(self) -> None:
        if not isinstance(self.path, str) or not _PATH.fullmatch(self.path):
            raise ValueError(f"osc_shape: a path is like '/synth/play', in ASCII with no space or #, not {self.path!r}")
        if len(self.parameters) > MAX_PARAMETERS:
            raise LimitError(f"osc_shape: a shape has at most {MAX_PARAMETERS} parameters")
        for parameter in self.parameters:
            if not (self.named or parameter.required) and parameter.default is None:
                raise ValueError(
                    f"osc_shape: {parameter.name} can be left out only with named=True. Give it a default."
                )

    def encode(self, onset: Onset, warn: Warn) -> bytes:
        arguments: list[Value] = []
        for parameter in self.parameters:
            name = parameter.name
            default = float(getattr(onset, name)) if name in _OF_THE_ONSET else parameter.default
            value = onset.controls.get(parameter.key or name, default)
            if value is not None:
                value = parameter.converted(value, warn)
                arguments += (name, value) if self.named else (value,)
            elif parameter.required:
                raise OutputError(f"{self.path} needs a value for {name}, so messages without one are dropped")
        return osc.message(self.path, arguments)


class ShapeOutput(Output):
    def __init__(self, address: Address, message: Message) -> None:
        self.address = address
        self.message = message

    def open(self, host: OutputHost) -> None:
        self._resolved = resolve(self.address)

    def port(self) -> Port:
        return OscPort(self._resolved, timestamped=self.message.timestamped)

    def encode(self, onset: Onset, warn: Warn) -> Sequence[Packet]:
        return (Packet(self.message.encode(onset, warn)),)
