"""Turns whatever a user passes where a pattern is expected into one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from tidalpy.errors import LimitError
from tidalpy.notation.parser import MAX_DEPTH
from tidalpy.pattern.core import Core
from tidalpy.pattern.event import Controls
from tidalpy.pattern.guard import MAX_EVENTS
from tidalpy.pattern.joins import survey
from tidalpy.pattern.kinds import ANY, Kind, is_list, labelled, refusal, rounded_down
from tidalpy.pattern.layout import in_sequence
from tidalpy.pattern.notated import read_mini
from tidalpy.pattern.primitives import mapped, nothing, repeating

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

_PATTERN = "a pattern, a string, a number or a list"


def as_pattern(value: Any) -> Pattern:
    """Make a pattern of a string of mini-notation, a number, a list of steps, or anything with an `as_pattern` method.

    Every argument that takes a pattern does this for you. In a list, a list is a step of its own, and None is a rest.

    Example:
        n(as_pattern([0, [3, 5], None, 7]).add("<0 12>")).s("saw")
    """
    return read(value, ANY, "as_pattern(): value")


def read(value: Any, kind: Kind, label: str, depth: int = 0) -> Pattern:
    """Make a pattern of values of one kind. An error starts with `label`, which names the function and argument."""
    if isinstance(value, Core):
        return _converted(value, kind, label)
    if isinstance(value, str):
        return read_mini(value, kind, label)
    if not isinstance(value, int | float):
        if hasattr(type(value), "as_pattern"):
            return _converted(value.as_pattern(), kind, label)
        if is_list(value):
            return _steps(value, kind, label, depth)
        if value is None or callable(value) or isinstance(value, set | frozenset | bytes) or hasattr(value, "__next__"):
            hint = " Call it, with its arguments." if hasattr(value, "__code__") else ""
            raise labelled(refusal(_PATTERN, value, hint=hint), label)
    return repeating(checked(value, kind, label))


def checked(value: Any, kind: Kind, label: str) -> Any:
    """One value of a kind."""
    try:
        return kind.convert(value)
    except (TypeError, ValueError) as error:
        raise labelled(error, label) from None


def _steps(values: Any, kind: Kind, label: str, depth: int) -> Pattern:
    if depth >= MAX_DEPTH:
        raise LimitError(f"{label} nests past the limit of {MAX_DEPTH} levels")
    if len(values[: MAX_EVENTS + 1]) > MAX_EVENTS:
        raise LimitError(f"{label} goes past the limit of {MAX_EVENTS:,} steps")
    return in_sequence([nothing() if value is None else read(value, kind, label, depth + 1) for value in values])


def _converted(pattern: Core, kind: Kind, label: str) -> Pattern:
    if kind is ANY:
        return pattern.itself()
    if pattern.text is not None:
        return read_mini(pattern.text, kind, label)
    convert, whole = kind.convert, kind.whole

    def conversion(value: Any) -> Any:
        try:
            return convert(rounded_down(value) if whole else value)
        except (TypeError, ValueError) as error:
            raise labelled(error, label) from None

    samples = [conversion(value) for value in survey(pattern)[0]]
    return mapped(pattern, conversion, type(samples[0]) is Controls if samples else None)


def pair_of(value: Any, label: str, wanted: str, size: int = 2) -> tuple[Any, ...]:
    if not isinstance(value, tuple | list) or len(value) != size:
        raise labelled(refusal(wanted, value), label)
    return tuple(value)


def by_name(entries: Any, label: str) -> dict[str, Any]:
    if isinstance(entries, list | tuple):
        entries = dict(pair_of(entry, label, "pairs (name, value)") for entry in entries)
    if not isinstance(entries, Mapping):
        raise labelled(refusal("a dict from names", entries), label)
    return {str(name): value for name, value in entries.items()}
