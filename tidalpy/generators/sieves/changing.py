"""Sieves that change as they play."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tidalpy.generators.sieves.playable import Playable
from tidalpy.pattern.joins import patterned
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.primitives import repeating

if TYPE_CHECKING:
    from tidalpy.generators.sieves.value import Sieve


class Metabola(Playable):
    """A sieve that changes with time. It plays, sifts and snaps as a Sieve does."""

    def __init__(self, selector: Pattern, choose: Callable[[Any], Sieve]) -> None:
        self._selector = selector
        self._choose = choose

    def play_with(self, build: Callable[[Sieve], Pattern]) -> Pattern:
        """The pattern that `build` makes of the sieve in force at each time."""
        return patterned(lambda value: build(self._choose(value)), [self._selector])

    def scale(self, eld: Any = 1) -> Pattern:
        """The sieves as a pattern of scales whose steps are `eld` semitones."""
        return self.play_with(lambda sieve: repeating(sieve.scale(eld)))

    scales = scale  # the name by which `Pattern.scale` knows a changing scale

    def __repr__(self) -> str:
        return f"<metabola of {', '.join(str(self._choose(value)) for value in self._selector.at(0))}, ...>"
