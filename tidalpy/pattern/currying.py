"""Transforms as functions: `fast(2)` waits for a pattern, and `fast(2, p)` has one."""

from __future__ import annotations

from collections.abc import Callable
from functools import update_wrapper
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import Signature
from tidalpy.pattern.kinds import ANY, brief
from tidalpy.pattern.reading import read

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


class Waiting:
    """A transform with its arguments, waiting for a pattern. Methods chain on it: `fast(2).rev().gain(0.8)`."""

    def __init__(self, apply: Callable[[Pattern], Pattern], shown: str) -> None:
        self._apply, self._shown = apply, shown

    def __call__(self, pattern: Any) -> Pattern:
        return self._apply(read(pattern, ANY, f"{self._shown}: the pattern"))

    def __repr__(self) -> str:
        return self._shown

    def __getattr__(self, name: str) -> Callable[..., Waiting]:
        from tidalpy.pattern.pattern import Pattern

        if name.startswith("_") or not callable(getattr(Pattern, name, None)) or hasattr(Core, name):
            raise AttributeError(f"{self._shown} is a transform that has no pattern yet, and has no {name!r}")

        def chained(*args: Any, **kwargs: Any) -> Waiting:
            shown = f"{self._shown}.{_call(name, args, kwargs)}"
            return Waiting(lambda pattern: getattr(self._apply(pattern), name)(*args, **kwargs), shown)

        return chained


class Curried:
    """The function form of a declared method. As in Tidal, the pattern comes last, and may be left for later."""

    def __init__(self, signature: Signature, name: str) -> None:
        update_wrapper(self, signature.body)
        del self.__wrapped__  # type: ignore[attr-defined]
        self.__name__, self._signature = name, signature
        self.missing_arguments = ", ".join(signature.required) or ("..." if signature.rest else "")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        signature = self._signature
        if self._ends_with_pattern(args, kwargs):
            return self(*args[:-1], **kwargs)(args[-1])
        named, rest = signature.take(args, kwargs)
        return Waiting(lambda pattern: signature.run(pattern, named, rest), _call(self.__name__, args, kwargs))

    def _ends_with_pattern(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
        signature = self._signature
        if signature.rest:
            return len(args) == len(signature.positional) + 2 and isinstance(args[-2], list)
        if len(args) <= sum(name not in kwargs for name in signature.required):
            return False
        room = sum(name not in kwargs for name in signature.positional)
        return len(args) > room or (isinstance(args[-1], Core) and bool(args[-1].holds_controls))

    @property
    def __signature__(self) -> Any:
        import inspect

        full = inspect.signature(self._signature.body)
        return full.replace(parameters=list(full.parameters.values())[1:])

    def __repr__(self) -> str:
        return f"<transform {self._signature}>"


def _call(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> str:
    return f"{name}({', '.join([*map(brief, args), *(f'{key}={brief(kwargs[key])}' for key in kwargs)])})"
