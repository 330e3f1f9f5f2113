"""How a transform is declared: once, as a method or function whose annotations say how to read each argument.

    @declared
    def fast(self, factor: Rate) -> Pattern:
        return sped_up(self, factor)

The body sees plain, checked values. Callers may pass a pattern for `factor`, and get errors that name `fast` and
`factor`. A declared method also becomes the curried function `fast(2)`, in `functions`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeAlias, TypeVar

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.core import Core, with_steps
from tidalpy.pattern.joins import patterned, survey
from tidalpy.pattern.kinds import Kind, brief
from tidalpy.pattern.reading import checked, read

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

F = TypeVar("F", bound=Callable[..., Any])


class Reading(NamedTuple):
    """How to take one argument. `take` is given the argument and a label for errors."""

    take: Callable[[Any, str], Any]
    varies: bool = False  # it is taken as a pattern, and the body is run for each of that pattern's values


def each(kind: Kind) -> Reading:
    """The caller may pass a pattern; the body gets one value at a time."""
    return Reading(lambda value, label: read(value, kind, label), varies=True)


def pattern_of(kind: Kind) -> Reading:
    """The body gets a pattern."""
    return Reading(lambda value, label: read(value, kind, label))


def fixed(kind: Kind) -> Reading:
    """The caller must pass one value."""
    return Reading(lambda value, label: checked(value, kind, label))


def as_transform(change: Any, label: str = "the transform") -> Callable[[Core], Pattern]:
    """A function from pattern to pattern, checked. A pattern of controls means "set these"."""
    if isinstance(change, Core) and change.holds_controls is not False:
        return lambda pattern: pattern.itself().set(change)
    if not callable(change):
        raise TypeError(f"{label} must be a transform, such as rev, fast(2) or speed(2), not {brief(change)}")
    if missing := getattr(change, "missing_arguments", ""):
        raise TypeError(f"{label} must be a transform: write {change.__name__}({missing}), not {change.__name__}")

    def transform(pattern: Core) -> Pattern:
        result = change(pattern.tabled())
        if not isinstance(result, Core):
            raise TypeError(f"{label} must return a pattern, not {brief(result)}")
        return result.itself()

    return transform


def needs_controls(pattern: Core, name: str, subject: str = "the pattern") -> None:
    """Refuse a pattern of plain values where sounds or notes are needed."""
    if pattern.holds_controls is False:
        example = next(iter(survey(pattern)[0]), None)
        such = "" if example is None else f" such as {brief(example)}"
        raise TypeError(f"{name}(): {subject} must hold controls, not plain values{such}. Put it in s(...) or n(...)")


def alike(patterns: Sequence[Core], name: str) -> Sequence[Core]:
    """Refuse to put controls together with plain values."""
    if any(pattern.holds_controls for pattern in patterns):
        for pattern in patterns:
            needs_controls(pattern, name, "each pattern, if one does,")
    return patterns


def _controls(value: Any, label: str) -> Pattern:
    pattern = read(value, kinds.ANY, label)
    if pattern.holds_controls is False:
        raise TypeError(f"{label} must hold controls, as n(1) and s('bd') do, not {brief(value)}")
    return pattern


# The caller may pass a pattern, and the body gets one value at a time.
Time: TypeAlias = Annotated[Any, each(kinds.TIME)]
Rate: TypeAlias = Annotated[Any, each(kinds.RATE)]
Slowness: TypeAlias = Annotated[Any, each(kinds.SLOWNESS)]
Phase: TypeAlias = Annotated[Any, each(kinds.bounded(kinds.TIME, 0, 1))]
Number: TypeAlias = Annotated[Any, each(kinds.NUMBER)]
Whole: TypeAlias = Annotated[Any, each(kinds.WHOLE)]
Count: TypeAlias = Annotated[Any, each(kinds.COUNT)]
SignedCount: TypeAlias = Annotated[Any, each(kinds.SIGNED_COUNT)]
Copies: TypeAlias = Annotated[Any, each(kinds.COPIES)]
Divisions: TypeAlias = Annotated[Any, each(kinds.DIVISIONS)]
Length: TypeAlias = Annotated[Any, each(kinds.positive(kinds.TIME))]

# The body gets a pattern.
Values: TypeAlias = Annotated[Any, pattern_of(kinds.ANY)]
Numbers: TypeAlias = Annotated[Any, pattern_of(kinds.NUMBER)]
Times: TypeAlias = Annotated[Any, pattern_of(kinds.TIME)]
Rates: TypeAlias = Annotated[Any, pattern_of(kinds.RATE)]
Slownesses: TypeAlias = Annotated[Any, pattern_of(kinds.SLOWNESS)]
Names: TypeAlias = Annotated[Any, pattern_of(kinds.NAME)]
Wholes: TypeAlias = Annotated[Any, pattern_of(kinds.WHOLE)]
Switches: TypeAlias = Annotated[Any, pattern_of(kinds.SWITCH)]
ControlValues: TypeAlias = Annotated[Any, Reading(_controls)]

# The caller passes one value.
FixedTime: TypeAlias = Annotated[Any, fixed(kinds.TIME)]
FixedRate: TypeAlias = Annotated[Any, fixed(kinds.positive(kinds.RATE))]
FixedCount: TypeAlias = Annotated[Any, fixed(kinds.DIVISIONS)]
Duration: TypeAlias = Annotated[Any, fixed(kinds.positive(kinds.SLOWNESS))]
Function: TypeAlias = Annotated[Any, fixed(kinds.FUNCTION)]
Transform: TypeAlias = Annotated[Any, Reading(as_transform)]


class Signature:
    """A declared function's parameters. Those whose annotation is not a Reading are passed as they come."""

    def __init__(self, body: Any) -> None:
        code = body.__code__
        self.body, self.name = body, body.__name__
        named = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        self.is_method = named[:1] == ("self",)
        self.positional = named[self.is_method : code.co_argcount]
        self.keywords = named[self.is_method :]
        self.rest = code.co_varnames[len(named)] if code.co_flags & 4 else None
        self.defaults = dict(zip(self.positional[::-1], (body.__defaults__ or ())[::-1], strict=False))
        self.defaults |= body.__kwdefaults__ or {}
        self.required = [name for name in self.keywords if name not in self.defaults]
        self._readings: dict[str, Reading] = {}
        for name, annotation in body.__annotations__.items():
            alias = body.__globals__.get(annotation) if isinstance(annotation, str) else annotation
            if isinstance(reading := getattr(alias, "__metadata__", [None])[0], Reading):
                self._readings[name] = reading

    def __str__(self) -> str:
        shown = [f"{name}={self.defaults[name]!r}" if name in self.defaults else name for name in self.keywords]
        if self.rest or len(shown) > len(self.positional):
            shown.insert(len(self.positional), f"*{self.rest or ''}")
        return f"{self.name}({', '.join(shown)})"

    def take(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
        """Check and read the arguments: those with names, and the rest."""
        given, rest = dict(zip(self.positional, args, strict=False)), args[len(self.positional) :]
        if rest and not self.rest:
            raise TypeError(f"{self} was given {len(args)} argument{'s' * (len(args) > 1)}")
        for name in kwargs:
            if name in given or name not in self.keywords:
                raise TypeError(f"{self} was given {name} twice" if name in given else f"{self} has no argument {name}")
        given = self.defaults | given | kwargs
        if missing := [name for name in self.required if name not in given]:
            raise TypeError(f"{self} needs {' and '.join(missing)}")
        if len(rest) == 1 and isinstance(rest[0], list):  # Tidal's spelling: stack([a, b])
            rest = tuple(rest[0])
        named = {name: self._take(name, value) for name, value in given.items()}
        return named, [self._take(self.rest or "", value, f"[{i}]") for i, value in enumerate(rest)]

    def _take(self, name: str, value: Any, index: str = "") -> Any:
        reading = self._readings.get(name)
        if reading is None or (value is None and self.defaults.get(name, 0) is None):
            return value
        return reading.take(value, f"{self.name}(): {name}{index}")

    def run(self, subject: Core | None, named: dict[str, Any], rest: list[Any]) -> Any:
        varying = [
            n for n in self.keywords if n in self._readings and self._readings[n].varies and named[n] is not None
        ]
        varies = any(named[name].constant is None for name in varying)
        own = () if subject is None else (subject.tabled() if varies else subject,)

        def build(*values: Any) -> Any:
            arguments = named | dict(zip(varying, values, strict=True))
            return self.body(*own, *[arguments.pop(name) for name in self.positional], *rest, **arguments)

        try:
            if not varies:
                return build(*(named[name].constant[0] for name in varying))
            pattern = patterned(build, [named[name] for name in varying], subject)
        except LimitError as error:
            if type(error) is not LimitError or not str(error).startswith("the pattern"):
                raise
            raise kinds.labelled(error, f"{self.name}():") from None
        return pattern if subject is None else with_steps(pattern, subject.step_count)


def declared(body: F) -> F:
    signature = Signature(body)

    @wraps(body)
    def method(self: Core, *args: Any, **kwargs: Any) -> Any:
        return signature.run(self, *signature.take(args, kwargs))

    @wraps(body)
    def function(*args: Any, **kwargs: Any) -> Any:
        return signature.run(None, *signature.take(args, kwargs))

    method.signature = function.signature = signature  # type: ignore[attr-defined]
    return method if signature.is_method else function  # type: ignore[return-value]
