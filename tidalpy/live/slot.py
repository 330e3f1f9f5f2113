"""A slot: `d1` to `d16`, or one with a name."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from tidalpy.live import transitions
from tidalpy.live.reading import transformed
from tidalpy.live.score import NUMBERED, Part, Score, Stage, Take
from tidalpy.live.swap import At, Passing, Swap, Timing, next_multiple, timing
from tidalpy.live.transitions import Stages, Transition
from tidalpy.live.values import exact_cycles
from tidalpy.pattern import Pattern, stack
from tidalpy.pattern.time import Fraction

if TYPE_CHECKING:
    from tidalpy.live.playing import Playing

_SHORTEST = 1 / 1024
_TRANSITIONS = {
    "xfade": (transitions.xfade, 4),
    "clutch": (transitions.clutch, 2),
    "anticipate": (transitions.anticipate, 8),
    "interpolate": (transitions.interpolate, 4),
}


def _over(cycles: Any, transition: Transition) -> Passing:
    length = exact_cycles(cycles, "cycles")
    return lambda old, new, begin: transition(old, new, begin, begin + length) if length else ()


class Slot:
    """Play a pattern in this slot, in place of the one before and in phase with it.

    `at=4` waits for the next multiple of four cycles, `at="cycle"` for the next cycle, and `at="period"` for the end of
    the playing pattern's own period. `restart=True` starts the new pattern from its beginning.

    Example:
        d1(s("bd*2 [~ sn]"), at="cycle")
    """

    def __init__(self, session: Playing, name: str, output: str | None = None) -> None:
        self.name = name
        self.output = output
        self._session = session

    def __repr__(self) -> str:
        return f"d{self.name}" if self.name in NUMBERED else f"slot({self.name!r})"

    def __call__(self, pattern: Any, *, at: At = None, restart: bool = False) -> None:
        self._swap(pattern, timing(at), restart)

    def __rshift__(self, pattern: Any) -> None:
        self(pattern)

    def _take(self, pattern: Any) -> Take:
        return self._session._take(pattern, self.name, repr(self), self.output)

    def _swap(self, pattern: Any, when: Timing, restart: bool, passing: Passing | None = None, **more: Any) -> None:
        self._session._change(Swap(self.name, self._take(pattern), when, restart, passing, **more), self.name)

    def silence(self, *, at: At = None) -> None:
        """Stop this slot.

        Example:
            d1.silence(at=4)
        """
        self._swap(None, timing(at), False)

    def undo(self) -> None:
        """Go back to this slot's pattern before the last, and with each call one further.

        Example:
            d1.undo()
        """
        self._session.undo(self)

    def mute(self) -> None:
        """Silence this slot, keeping its pattern.

        Example:
            d1.mute()
        """
        self._session.mute(self)

    def unmute(self) -> None:
        """Let this slot sound again.

        Example:
            d1.unmute()
        """
        self._session.unmute(self)

    def solo(self) -> None:
        """Hear only this slot, and any others that are soloed.

        Example:
            d1.solo()
        """
        self._session.solo(self)

    def unsolo(self) -> None:
        """End this slot's solo.

        Example:
            d1.unsolo()
        """
        self._session.unsolo(self)

    def xfade(self, pattern: Any, cycles: float = 4, *, at: At = None, restart: bool = False) -> None:
        """Fade the old pattern out and the new one in.

        Example:
            d1.xfade(s("bd(5,8)"), cycles=4)
        """
        self._swap(pattern, timing(at), restart, _over(cycles, transitions.xfade))

    def clutch(self, pattern: Any, cycles: float = 2, *, at: At = None, restart: bool = False) -> None:
        """Drop ever more of the old pattern's events, and play ever more of the new one's.

        Example:
            d1.clutch(s("hh*16"))
        """
        self._swap(pattern, timing(at), restart, _over(cycles, transitions.clutch))

    def anticipate(self, pattern: Any, cycles: float = 8, *, at: At = None, restart: bool = False) -> None:
        """Build up echoes of the old pattern, ever closer together, and then drop into the new one.

        Example:
            d1.anticipate(s("bd*4"), at="cycle")
        """
        self._swap(pattern, timing(at), restart, _over(cycles, transitions.anticipate))

    def interpolate(self, pattern: Any, cycles: float = 4, *, at: At = None, restart: bool = False) -> None:
        """Play the new pattern with its numbers sliding from the old pattern's values to its own.

        Example:
            d1.interpolate(s("saw*8").cutoff(4000))
        """
        self._swap(pattern, timing(at), restart, _over(cycles, transitions.interpolate))

    def xfade_in(self, cycles: float, pattern: Any) -> None:
        """`xfade`, with its arguments in Tidal's order.

        Example:
            d1.xfade_in(8, s("bd(5,8)"))
        """
        self.xfade(pattern, cycles)

    def clutch_in(self, cycles: float, pattern: Any) -> None:
        """`clutch`, with its arguments in Tidal's order.

        Example:
            d1.clutch_in(8, s("hh*16"))
        """
        self.clutch(pattern, cycles)

    def anticipate_in(self, cycles: float, pattern: Any) -> None:
        """`anticipate`, with its arguments in Tidal's order.

        Example:
            d1.anticipate_in(4, s("bd*4"))
        """
        self.anticipate(pattern, cycles)

    def interpolate_in(self, cycles: float, pattern: Any) -> None:
        """`interpolate`, with its arguments in Tidal's order.

        Example:
            d1.interpolate_in(8, s("saw*8").cutoff(300))
        """
        self.interpolate(pattern, cycles)

    def jump(self, pattern: Any, *, at: At = None, restart: bool = False) -> None:
        """Change to the new pattern with no transition, as calling the slot does.

        Example:
            d1.jump(s("bd sn"))
        """
        self(pattern, at=at, restart=restart)

    def jump_in(self, cycles: float, pattern: Any, *, on_cycle: bool = False, restart: bool = False) -> None:
        """Change after so many cycles, counted from now, or with `on_cycle` from the start of the next cycle.

        Example:
            d1.jump_in(2, s("bd sn"), on_cycle=True)
        """
        delay = exact_cycles(cycles, "cycles")
        self._swap(pattern, lambda _, cycle: (math.floor(cycle) + 1 if on_cycle else cycle) + delay, restart)

    def jump_mod(self, cycles: float, pattern: Any, *, offset: float = 0, restart: bool = False) -> None:
        """Change `offset` cycles after the next multiple of `cycles`.

        Example:
            d1.jump_mod(4, s("bd sn"))
        """
        step, delay = exact_cycles(cycles, "cycles", _SHORTEST), exact_cycles(offset, "offset")
        self._swap(pattern, lambda _, cycle: next_multiple(cycle, step) + delay, restart)

    def wait(self, cycles: float, pattern: Any, *, then: str | None = None, over: float | None = None) -> None:
        """Fall silent, and come back with the new pattern when so many cycles have begun.

        `then` names a transition to come back by, such as "xfade", and `over` gives its length.

        Example:
            d1.wait(2, s("bd*4"))
        """
        delay = exact_cycles(cycles, "cycles")
        if then is not None and then not in _TRANSITIONS:
            raise ValueError(f"then is one of {', '.join(map(repr, _TRANSITIONS))}, not {then!r}.")
        back = _over(_TRANSITIONS[then][1] if over is None else over, _TRANSITIONS[then][0]) if then else None

        def passing(old: Pattern, new: Pattern, begin: Fraction) -> Stages:
            end = max(Fraction(math.floor(begin + delay)), begin)
            return (Stage(end, None), *(back(old, new, end) if back else ()))

        self._swap(pattern, timing(None), False, passing)

    def wash(self, pattern: Any, effect: Any, cycles: float = 4, *, at: At = None, restart: bool = False) -> None:
        """Play the old pattern through a transform for some cycles, and then change to the new one.

        Example:
            d1.wash(s("bd*4"), fast(2), cycles=1)
        """
        transform = self._session._tried(effect, "wash(): effect", self.name)
        washed = _over(cycles, lambda old, new, begin, end: (Stage(end, transformed(old, transform), blend=True),))
        self._swap(pattern, timing(at), restart, washed)

    def mortal(self, lifespan: float, release: float, pattern: Any) -> None:
        """Play a pattern for `lifespan` cycles, and let it thin out to silence over `release` more.

        Example:
            d1.mortal(4, 2, s("hh*16"))
        """
        life, dying = exact_cycles(lifespan, "lifespan"), exact_cycles(release, "release")

        def passing(old: Pattern, new: Pattern, begin: Fraction) -> Stages:
            return (Stage(begin + life, new), *transitions.fade_out(new, begin + life, begin + life + dying))

        self._swap(pattern, timing(None), False, passing, becomes=lambda part, new: None)

    def histpan(self, count: int, pattern: Any) -> None:
        """Play the new pattern and the slot's earlier ones, `count` in all, spread from left to right.

        Example:
            d1.histpan(3, s("cp(3,8)"))
        """
        most = int(exact_cycles(count, "count", 1, 100))

        def spread(part: Part, new: Pattern) -> Pattern:
            earlier = (take.given for take in (part.take, *reversed(part.history)) if take.given is not None)
            layers = [new, *earlier][:most]
            return stack(*(layer.pan(index / len(layers)) for index, layer in enumerate(layers)))

        self._swap(pattern, timing(None), False, becomes=spread)

    def overlay_for(self, cycles: float, pattern: Any) -> None:
        """Add a pattern to what the slot plays, for `cycles` from their next multiple, as Tidal's `forId` does.

        Example:
            d1.overlay_for(1, s("cp*8"))
        """
        length = exact_cycles(cycles, "cycles", _SHORTEST)
        take = self._take(pattern)

        def passing(old: Pattern, new: Pattern, begin: Fraction) -> Stages:
            return (Stage(begin + length, stack(old, new), blend=True),)

        def overlay(score: Score) -> None:
            before = score.part(self.name)
            Swap(self.name, take, timing(length), passing=passing)(score)
            score.parts[self.name] = replace(before, lead_in=score.parts[self.name].lead_in)

        self._session._change(overlay)
