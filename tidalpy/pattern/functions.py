"""Every declared method as a curried function, and every control as a function. functions.pyi lists them."""

import builtins

from tidalpy.pattern.controls.control import CONTROLS
from tidalpy.pattern.currying import Curried
from tidalpy.pattern.pattern import Pattern

# These have a function of their own, with the patterns in Tidal's order.
_WRITTEN_OUT = {"euclid_full", "stack", "append", "fast_append", "slow_append"}


def function_name(method: str) -> str:
    """`iter` is `iter_` as a function, so that it hides no builtin."""
    return f"{method}_" if hasattr(builtins, method) else method


_FUNCTIONS = {
    function_name(name): Curried(method.signature, function_name(name))
    for theme in Pattern.__mro__
    for name, method in vars(theme).items()
    if hasattr(method, "signature") and name not in _WRITTEN_OUT
} | CONTROLS

globals().update(_FUNCTIONS)
__all__ = list(_FUNCTIONS)
