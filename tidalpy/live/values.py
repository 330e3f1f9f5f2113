"""Which values can be played."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

from tidalpy.pattern.time import Fraction, to_time


class Unplayable(TypeError):
    """An event's value cannot go to any output."""


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, (str, bytes)):
        return str.__str__(value) if isinstance(value, str) else value
    if isinstance(value, Integral):
        value = int(value)
        if abs(value) >= 2**63:
            raise Unplayable(f"{name} is too large a number")
        return value
    if not isinstance(value, Real):
        raise Unplayable(f"{name} is a {type(value).__name__}, not a number or a name")
    if not math.isfinite(value):
        raise Unplayable(f"{name} is {float(value)}")
    return float(value)


def playable(value: Any) -> Mapping[str, Any]:
    """An event's controls, each a string, bytes, or a finite int or float. Raises `Unplayable`."""
    if not isinstance(value, (dict, Mapping)):
        raise Unplayable(f'the value is a bare {type(value).__name__}, not a control such as s("bd") or note(0)')
    for name, each in value.items():
        kind = type(each)
        if type(name) is not str or not (kind is str or ((kind is float or kind is int) and -1e18 < each < 1e18)):
            return {str(name): _plain(name, each) for name, each in value.items()}
    controls: Mapping[str, Any] = value
    return controls


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def number(value: Any, what: str, low: float, high: float) -> float:
    """A command's argument, checked."""
    if not is_number(value):
        raise TypeError(f"{what} must be a number, not {type(value).__name__}.")
    if not low <= value <= high:
        raise ValueError(f"{what} must be from {low:,g} to {high:,g}, not {value}.")
    return float(value)


def exact_cycles(value: Any, what: str, low: float = 0, high: float = 1e12) -> Fraction:
    """A command's argument as an exact count of cycles."""
    number(value, what, low, high)
    return to_time(value)
