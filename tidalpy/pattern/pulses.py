"""The length of a step, as the step notation, sieves and Bol structures all read it."""

from typing import Annotated, Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.declare import each
from tidalpy.pattern.guard import MAX_EVENTS
from tidalpy.pattern.time import Fraction

STEP_SIZE = kinds.positive(kinds.TIME)


def _to_pulse(value: Any) -> Fraction:
    pulse: Fraction = STEP_SIZE.convert(value)
    if pulse * MAX_EVENTS < 1:
        raise LimitError(f"goes past the limit of {MAX_EVENTS:,} steps a cycle")
    return pulse


PULSE = kinds.Kind(_to_pulse, numeric=True)
Pulse: TypeAlias = Annotated[Any, each(PULSE)]
