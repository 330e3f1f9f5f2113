"""What the symbols of a structure stand for."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from tidalpy.generators.vps.pitch import Pitch
from tidalpy.pattern import kinds
from tidalpy.pattern.joins import squeeze_join
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.primitives import nothing, repeating
from tidalpy.pattern.reading import read
from tidalpy.pattern.time import ONE, common_period, whole_cycles

_NOTE_NAME = re.compile(r"[A-G][#b♯♭]?[0-9]")


class NoteName(str):
    """A name such as "C4" which, taken as a note, has the Bol Processor's octave: C4 is middle C."""

    __slots__ = ()

    def __float__(self) -> float:
        return float(Pitch(str(self)).note)


def meaning(symbol: str) -> Any:
    return NoteName(symbol) if _NOTE_NAME.fullmatch(symbol) else kinds.guess(symbol)


def bound(strokes: Pattern, symbols: set[str], bindings: Mapping[Any, Any]) -> Pattern:
    """Fit a cycle of its pattern into each stroke of a bound symbol. `strokes` has the symbols as its values."""
    patterns = {
        str(symbol): nothing() if value is None else read(value, kinds.ANY, f"bol(): bind[{symbol!r}]")
        for symbol, value in bindings.items()
    }
    used = {symbol: patterns.get(symbol, repeating(meaning(symbol))) for symbol in symbols}
    holds_controls = any(pattern.holds_controls for pattern in used.values())
    if holds_controls:
        used |= {symbol: Pattern.s(plain) for symbol, plain in used.items() if plain.holds_controls is False}
    joined = squeeze_join(strokes, used.__getitem__)
    # The join finds its period by looking at a limited number of events; here all the symbols are known.
    inner_period = whole_cycles(*(pattern.period for pattern in used.values()))
    joined._period = strokes.period if inner_period == ONE else common_period(strokes.period, inner_period)
    joined.holds_controls = holds_controls or joined.holds_controls
    return joined
