"""Ways from one pattern to the next. Each gives the stages that a slot plays before its new pattern has it alone."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from tidalpy.live.score import Stage
from tidalpy.pattern import Pattern, stack
from tidalpy.pattern.combining import with_right
from tidalpy.pattern.core import make
from tidalpy.pattern.event import Controls, Fragment
from tidalpy.pattern.primitives import filtered, onset_of
from tidalpy.pattern.randomness import random_at
from tidalpy.pattern.time import Fraction

Stages = tuple[Stage, ...]
# From the old pattern, the new one, and the cycles at which the transition begins and ends.
Transition = Callable[[Pattern, Pattern, Fraction, Fraction], Stages]

_ANTICIPATION_STAGES = 32
# Halfway between two of these is nothing that anyone asked for.
_NOT_BLENDED = frozenset({"orbit", "cut", "channel", "midichan", "ccn", "nrpn", "progNum"})


def _progress(fragment: Fragment, begin: Fraction, end: Fraction) -> float:
    return min(max(float((onset_of(fragment) - begin) / (end - begin)), 0.0), 1.0)


def _gradually(pattern: Pattern, begin: Fraction, end: Fraction, change: Callable[[Any, float], Any]) -> Pattern:
    def fragments(first: Fraction, last: Fraction) -> list[Fragment]:
        found = pattern.fragments(first, last)
        return [(*each[:4], change(each[4], _progress(each, begin, end)), each[5]) for each in found]

    return make(fragments, None, pattern)


def _scaled(controls: Mapping[str, Any], level: float) -> Controls:
    return Controls({**controls, "gain": controls.get("gain", 1.0) * math.sqrt(math.sin(level * math.pi / 2))})


def _thinning(pattern: Pattern, begin: Fraction, end: Fraction, *, rising: bool) -> Pattern:
    def kept(fragment: Fragment) -> bool:
        progress = _progress(fragment, begin, end)
        return random_at(onset_of(fragment)) >= (1 - progress if rising else progress)

    return filtered(pattern, kept, None)


def xfade(old: Pattern, new: Pattern, begin: Fraction, end: Fraction) -> Stages:
    falling = _gradually(old, begin, end, lambda controls, progress: _scaled(controls, 1 - progress))
    return (Stage(end, stack(_gradually(new, begin, end, _scaled), falling), blend=True),)


def clutch(old: Pattern, new: Pattern, begin: Fraction, end: Fraction) -> Stages:
    mix = stack(_thinning(old, begin, end, rising=False), _thinning(new, begin, end, rising=True))
    return (Stage(end, mix, blend=True),)


def fade_out(pattern: Pattern, begin: Fraction, end: Fraction) -> Stages:
    return (Stage(end, _thinning(pattern, begin, end, rising=False)),) if begin < end else ()


def anticipate(old: Pattern, new: Pattern, begin: Fraction, end: Fraction) -> Stages:
    """Echoes of the old pattern draw ever closer, from a cycle apart to none."""
    steps = [Fraction(step, _ANTICIPATION_STAGES) for step in range(1, _ANTICIPATION_STAGES + 1)]
    middle = Fraction(1, 2 * _ANTICIPATION_STAGES)
    return tuple(Stage(begin + (end - begin) * step, old.stut(8, 0.2, 1 - step + middle), blend=True) for step in steps)


def _between(pair: tuple[Mapping[str, Any], Mapping[str, Any]], progress: float) -> Controls:
    old, new = pair
    mixed = {**old, **new}
    for name in old.keys() & new.keys() - _NOT_BLENDED:
        if isinstance(old[name], (int, float)) and isinstance(new[name], (int, float)):
            value = old[name] + (new[name] - old[name]) * progress
            mixed[name] = math.floor(value) if isinstance(old[name], int) and isinstance(new[name], int) else value
    return Controls(mixed)


def interpolate(old: Pattern, new: Pattern, begin: Fraction, end: Fraction) -> Stages:
    pairs = with_right(old, new, lambda one, other: (one, other))
    blend = _gradually(pairs, begin, end, _between)
    blend.holds_controls = True
    return (Stage(end, blend, blend=True),)
