"""What `+`, `set` and the like do with two values, each of which may be a number or a map of controls."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from tidalpy.pattern.combining import Operation
from tidalpy.pattern.event import Controls
from tidalpy.pattern.kinds import brief, guess, labelled, to_note


def overwrite(old: Any, new: Any, name: str = "set") -> Any:
    """The controls of both, where the second wins; or else the second value."""
    if type(old) is Controls and type(new) is Controls:
        return Controls(old, **new)
    if type(old) is Controls or type(new) is Controls:
        plain, controls = (new, old) if type(old) is Controls else (old, new)
        raise TypeError(f"{name}(): cannot merge the plain value {brief(plain)} with controls, {brief(dict(controls))}")
    return new


def fill_in(old: Any, new: Any) -> Any:
    return overwrite(new, old, "keep")


def pitch_key(controls: Controls) -> str:
    return "note" if "note" in controls else "n"


def _arithmetic(name: str, apply: Operation, alone: Callable[[Any], Any] = lambda value: value) -> Operation:
    """`alone` is what becomes of a control that only the right side has."""

    def number(value: Any) -> Any:
        if isinstance(value, str):
            value = guess(value)
        try:
            return value if hasattr(value, "denominator") or type(value) is float else to_note(value)
        except (TypeError, ValueError) as error:
            raise labelled(error, f"{name}(): each value") from None

    def as_controls(value: Any, like: Controls) -> Controls:
        """A bare number is about the one number among the controls, or else about the pitch."""
        numeric = [key for key in like if not isinstance(like[key], str)]
        if len(numeric) > 1 and pitch_key(like) not in like:
            raise TypeError(
                f"{name}(): say which of {', '.join(numeric)} is meant, as in {name}({numeric[0]}({value}))"
            )
        return Controls({numeric[0] if len(numeric) == 1 else pitch_key(like): float(number(value))})

    def operation(left: Any, right: Any) -> Any:
        try:
            if type(left) is not Controls:
                if type(right) is not Controls:
                    return apply(number(left), number(right))
                left = as_controls(left, right)
            elif type(right) is not Controls:
                right = as_controls(right, left)
            changes = {}
            for key, value in right.items():
                if key not in left:
                    changes[key] = value if isinstance(value, str) else alone(value)
                elif not isinstance(value, str) and not isinstance(left[key], str):
                    result = apply(left[key], value)
                    changes[key] = int(result) if type(left[key]) is int and result % 1 == 0 else result
            return Controls(left, **changes)
        except ZeroDivisionError:
            raise ValueError(f"{name}(): cannot divide {brief(left)} by {brief(right)}") from None

    return operation


def _power(base: Any, exponent: Any) -> float:
    try:
        result = float(base) ** float(exponent)
    except OverflowError:
        result = None
    if not isinstance(result, float):
        raise ValueError(f"pow(): {base} to the power {exponent} is not a finite real number")
    return result


add = _arithmetic("add", operator.add)
subtract = _arithmetic("sub", operator.sub, operator.neg)
multiply = _arithmetic("mul", operator.mul)
divide = _arithmetic("div", operator.truediv, lambda value: 1 / value)
modulo = _arithmetic("mod", operator.mod)
power = _arithmetic("pow", _power)
