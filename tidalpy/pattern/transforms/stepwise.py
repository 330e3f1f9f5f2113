"""Transforms that count a pattern in steps: those at the top level of its notation, or as many as it was given."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tidalpy.pattern.core import Core, with_steps
from tidalpy.pattern.declare import (
    FixedRate,
    FixedTime,
    Rate,
    declared,
)
from tidalpy.pattern.primitives import (
    nothing,
)
from tidalpy.pattern.retiming import (
    sped_up,
    zoomed,
)
from tidalpy.pattern.time import ONE, ZERO, Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def _steps_of(pattern: Core) -> Fraction:
    return ONE if pattern.step_count is None else pattern.step_count


def _taken(pattern: Core, steps: Fraction) -> Pattern:
    total = _steps_of(pattern)
    kept = min(abs(steps), total)
    if not kept:
        return with_steps(nothing(), ZERO)
    share = kept / total
    return with_steps(zoomed(pattern, ZERO, share) if steps > 0 else zoomed(pattern, 1 - share, ONE), kept)


class Stepwise(Core):
    """Counting in steps"""

    @declared
    def pace(self, steps: Rate) -> Pattern:
        """Change speed to play so many steps a cycle.

        Example:
            s("bd hh sn hh cp").pace(8)
        """
        return with_steps(sped_up(self, steps / (_steps_of(self) or ONE)), steps)

    @declared
    def expand(self, factor: FixedRate) -> Pattern:
        """Count as so many times more steps, and so take more room in `stepcat`.

        Example:
            stepcat(s("bd sn").expand(3), s("hh hh"))
        """
        return with_steps(self, _steps_of(self) * factor)

    @declared
    def contract(self, factor: FixedRate) -> Pattern:
        """Count as so many times fewer steps.

        Example:
            stepcat(s("bd sn"), s("hh hh hh hh").contract(2))
        """
        return with_steps(self, _steps_of(self) / factor)

    @declared
    def extend(self, factor: FixedRate) -> Pattern:
        """Play so many times over, and count all of those steps.

        Example:
            stepcat(s("bd hh").extend(3), s("sn cp"))
        """
        return with_steps(sped_up(self, factor), _steps_of(self) * factor)

    @declared
    def steptake(self, steps: FixedTime) -> Pattern:
        """Keep the first so many steps or, if that is negative, the last.

        Example:
            s("bd hh sn hh cp").steptake(3).pace(8)
        """
        return _taken(self, steps)

    @declared
    def stepdrop(self, steps: FixedTime) -> Pattern:
        """Drop so many steps from the end or, if that is negative, from the start.

        Example:
            s("bd hh sn hh cp").stepdrop(2).pace(8)
        """
        left = max(_steps_of(self) - abs(steps), ZERO)
        return _taken(self, left if steps >= 0 else -left)
