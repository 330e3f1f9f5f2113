"""How a control is declared: once, which gives the function `gain(x)` and the method `p.gain(x)`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, overload

from tidalpy.pattern import arithmetic, kinds
from tidalpy.pattern.combining import with_left
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import (
    needs_controls,
)
from tidalpy.pattern.event import Controls
from tidalpy.pattern.kinds import Kind, refusal
from tidalpy.pattern.reading import read

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


OUTPUT_KEY = "_out_"  # what `.to(name)` sets

CONTROLS: dict[str, Control] = {}  # built in, by Python name, aliases too
USER_CONTROLS: dict[str, Control] = {}

_KINDS = {float: kinds.NUMBER, int: kinds.WHOLE, str: kinds.NAME}
_NOT_GIVEN: Any = object()


class Control:
    """Called with a pattern of values, it gives a pattern of controls. As an attribute of Pattern, it sets them."""

    missing_arguments = "value"

    def __init__(
        self,
        kind: Kind,
        summary: str,
        example: str,
        *,
        key: str = "",
        to_controls: Callable[[Any], dict[str, Any]] | None = None,
    ) -> None:
        """`key` is the name that outputs see, if not the attribute's. `example` has `{}` where that name goes."""
        self.kind, self.key, self.summary = kind, key, summary
        self._example, self._to_controls = example, to_controls
        self.__name__ = ""

    def __set_name__(self, owner: type, name: str) -> None:
        CONTROLS[name] = self
        if not self.__name__:  # Any later name is an alias.
            self.name(name)

    def name(self, name: str) -> None:
        self.__name__, self.key = name, self.key or name
        self.__doc__ = f"{self.summary}\n\nExample:\n    {self._example.replace('{}', name)}\n"
        convert, key, to_controls = self.kind.convert, self.key, self._to_controls

        def controls(value: Any) -> Controls:
            return Controls({key: convert(value)} if to_controls is None else to_controls(convert(value)))

        self._reads = self.kind._replace(convert=controls, bare=self.kind)

    def __call__(self, value: Any = _NOT_GIVEN, *others: Any) -> Pattern:
        if value is _NOT_GIVEN:
            raise TypeError(f"{self.__name__}(value) needs value")
        if others:
            raise TypeError(f'{self.__name__}(value) takes one argument: put steps in one string, as "a b", or a list')
        return read(value, self._reads, f"{self.__name__}(): value")

    @overload
    def __get__(self, pattern: None, owner: type | None = None) -> Control: ...
    @overload
    def __get__(self, pattern: Core, owner: type | None = None) -> Callable[..., Pattern]: ...

    def __get__(self, pattern: Core | None, owner: type | None = None) -> Callable[..., Pattern]:
        if pattern is None:
            return self

        def method(value: Any = _NOT_GIVEN, *others: Any) -> Pattern:
            if value is _NOT_GIVEN:  # mini("0 7").note()
                return self() if pattern.holds_controls else self(pattern)
            needs_controls(pattern, self.__name__)
            return with_left(pattern, self(value, *others), arithmetic.overwrite)

        method.__name__, method.__doc__ = self.__name__, self.__doc__
        return method

    @property
    def __signature__(self) -> Any:
        import inspect

        return inspect.signature(lambda value: None)

    def __repr__(self) -> str:
        return f"<control {self.__name__}(value)>"


def number(summary: str, example: str, on: str = 's("saw*4")', *, key: str = "") -> Control:
    """A control that takes any number. `example` is a value for it, shown on the pattern `on`."""
    return Control(kinds.NUMBER, summary, f"{on}.{{}}({example})", key=key)


def whole(summary: str, example: str, on: str = 's("saw*4")', *, key: str = "") -> Control:
    return Control(kinds.WHOLE, summary, f"{on}.{{}}({example})", key=key)


def word(summary: str, example: str, on: str = 's("saw*4")', *, key: str = "") -> Control:
    return Control(kinds.NAME, summary, f"{on}.{{}}({example})", key=key)


def fields(*parts: tuple[str, Kind]) -> Callable[[Any], dict[str, Any]]:
    """Reads "a:b" as several controls, of which those after the first may be left out."""

    def to_controls(value: Any) -> dict[str, Any]:
        values = [field for field in value.split(":") if field] if isinstance(value, str) else [value]
        if not 0 < len(values) <= len(parts):
            raise refusal(f"written as {':'.join(key for key, _ in parts)}", value, ValueError)
        return {key: kind.convert(field) for (key, kind), field in zip(parts, values, strict=False)}

    return to_controls


def control(name: str, kind: type = float) -> Control:
    """Declare a control of your own, for a synth that knows it. `kind` is float, int or str.

    The result is a function like `gain`, and the name also works as a method from then on.

    Example:
        s("saw*4").set(control("voice")("0 0.5"))
    """
    if not isinstance(name, str) or not name or not name.isprintable():
        raise kinds.labelled(refusal("a name", name), "control(): name")
    if kind not in (float, int, str):
        raise kinds.labelled(refusal("float, int or str", kind), "control(): kind")
    example = {float: "0.5", int: "1", str: '"a"'}[kind]
    made = USER_CONTROLS[name] = Control(_KINDS[kind], f"The control {name!r}.", f's("saw*4").set({{}}({example}))')
    made.name(str(name))
    return made
