"""Commands that play any OSC synth."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from tidalpy.errors import suggestion
from tidalpy.live.core import command
from tidalpy.live.playing import Playing
from tidalpy.live.slot import Slot
from tidalpy.outputs.osc_port import Address, parse_address
from tidalpy.outputs.shapes import Message, Parameter, ShapeOutput
from tidalpy.pattern import control
from tidalpy.pattern.controls.control import CONTROLS, Control

_LONGEST_NAME = 64
_SAMPLES = {float: 0.5, int: 1, str: "word"}


def _control_for(parameter: Parameter) -> Control:
    """The built-in control of that name if it passes such values on unchanged, so that `note` still reads "c e g"."""
    built_in, sample = CONTROLS.get(parameter.name), _SAMPLES[parameter.kind]
    with suppress(TypeError, ValueError):
        if built_in and built_in(sample).at(0) == [{built_in.key: sample}]:
            return built_in
    return control(parameter.name, parameter.kind)


def _stream_name(address: Address, path: str) -> str:
    """Such as "trigger:7770", and the same each time, so that running a set again replaces its streams."""
    where = address.port if address.host in ("127.0.0.1", "localhost") else address
    return re.sub(r"[^\w.:/-]|^\W", "_", f"{path[1:]}:{where}"[-_LONGEST_NAME:])


class Shape:
    """The shape of an OSC message. Each parameter's pattern function is `shape.name` or `shape["name"]`."""

    def __init__(self, message: Message) -> None:
        message.check()
        self._controls = {parameter.name: _control_for(parameter) for parameter in message.parameters}
        keyed = (parameter._replace(key=self._controls[parameter.name].key) for parameter in message.parameters)
        self._message = message._replace(parameters=tuple(keyed))

    def __getitem__(self, name: str) -> Control:
        if name not in self._controls:
            raise KeyError(self._missing(name))
        return self._controls[name]

    def __getattr__(self, name: str) -> Control:
        if name.startswith("_") or name not in self._controls:
            raise AttributeError(name if name.startswith("_") else self._missing(name))
        return self._controls[name]

    def __iter__(self) -> Iterator[Control]:
        return iter(self._controls.values())

    def __dir__(self) -> list[str]:
        return [name for name in self._controls if name.isidentifier()]

    def __repr__(self) -> str:
        parameters = (
            f"{each.name}:{each.kind.__name__}{'' if each.required else f'={each.default!r}'}"
            for each in self._message.parameters
        )
        return f"<shape {' '.join((self._message.path, *parameters))}>"

    def _missing(self, name: str) -> str:
        return f"{self._message.path} has no parameter {name!r}.{suggestion(str(name), self._controls)}"


class OscCommands(Playing):
    @command
    def osc_shape(
        self,
        path: str,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        timestamped: bool = True,
        named: bool = False,
        **more: Any,
    ) -> Shape:
        """Describe a synth's OSC message: its path, then its parameters in order, each a type or a default value.

        A parameter given as float, int or str has no default, and a message without it is dropped.
        `timestamped=False` sends bare messages on the dot, and `named=True` sends each value after its name.

        Example:
            osc_shape("/trigger", note=float, velocity=1.0, wave="triangle")
        """
        if parameters is not None and not isinstance(parameters, Mapping):
            raise TypeError('osc_shape: give the parameters by name, as in osc_shape("/play", note=float, amp=0.5)')
        if not isinstance(timestamped, bool) or not isinstance(named, bool):
            raise TypeError("osc_shape: timestamped and named are True or False. A parameter so named goes in a dict.")
        declared = tuple(Parameter.declared(*each) for each in {**(parameters or {}), **more}.items())
        return Shape(Message(path, declared, timestamped, named))

    @command
    def stream(self, host: str, port: int, shape: Shape, *, name: str | None = None, offset: float = 0) -> Slot:
        """Connect to an OSC synth, and return a slot: call it with a pattern to replace the one that it plays.

        Other slots reach the synth with `.to(name)`. `offset` delays it by so many seconds, and may be negative.

        Example:
            stream("127.0.0.1", 7770, osc_shape("/trigger", note=float, velocity=1.0, wave="saw"))
        """
        if not isinstance(host, str) or not isinstance(shape, Shape):
            raise TypeError('stream takes a host, a port and a shape, as in stream("127.0.0.1", 7770, osc_shape(...))')
        address, message = parse_address(f"{host}:{port}", 0), shape._message
        name = name or _stream_name(address, message.path)
        slot = self.slot(name, output=name)
        old = self.outputs.get(name)
        if not isinstance(old, ShapeOutput) or (old.address, old.message, old.offset) != (address, message, offset):
            self.add_output(ShapeOutput(address, message), name, offset)
        return slot
