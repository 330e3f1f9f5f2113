"""Signals: patterns with a value at every time, and no onsets."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import make
from tidalpy.pattern.declare import (
    Function,
    Numbers,
    Wholes,
    declared,
)
from tidalpy.pattern.guard import volatile
from tidalpy.pattern.joins import bind, inner_join
from tidalpy.pattern.layout import in_sequence
from tidalpy.pattern.primitives import (
    continuous,
    mapped,
)
from tidalpy.pattern.randomness import random_at, random_at_float, random_below
from tidalpy.pattern.time import ONE, ZERO, Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

__all__ = [
    "brand",
    "brand_by",
    "cosine",
    "cosine2",
    "env_eq",
    "env_eq_r",
    "env_l",
    "env_lr",
    "irand",
    "isaw",
    "isaw2",
    "normal",
    "perlin",
    "perlin2",
    "perlin2_with",
    "perlin_with",
    "rand",
    "rand2",
    "saw",
    "saw2",
    "sig",
    "sine",
    "sine2",
    "square",
    "square2",
    "tri",
    "tri2",
]


def _phase(time: Fraction) -> float:
    bottom = time.denominator
    return time.numerator % bottom / bottom


def _wave(shape: Callable[[float], float]) -> Pattern:
    return continuous(lambda time: shape(_phase(time)), ONE)


def _noise(position: float) -> float:
    """Slide from the random number of one whole position to that of the next, with no corner at either."""
    before = math.floor(position)
    x, low, high = position - before, random_at_float(before), random_at_float(before + 1)
    return low + _eased(x) * (high - low)


def _eased(x: float) -> float:
    return x * x * x * (10 + x * (6 * x - 15))


def _plane_noise(x: float, y: float) -> float:
    """Blend random slopes at the four corners round a point."""
    height = 0.0
    for corner_x in math.floor(x), math.floor(x) + 1:
        for corner_y in math.floor(y), math.floor(y) + 1:
            angle, dx, dy = math.tau * random_at_float(corner_x + 0.0001 * corner_y), x - corner_x, y - corner_y
            height += _eased(1 - abs(dx)) * _eased(1 - abs(dy)) * (math.cos(angle) * dx + math.sin(angle) * dy)
    return (height + 1) / 2


def _bell_curve(time: Fraction) -> float:
    radius = math.sqrt(-2 * math.log(max(0.001, random_at(time))))
    return min(max(radius * math.cos(math.tau * random_at(time + 1000)) + 3, 0), 6) / 6


def _described(sentence: str, example: str, pattern: Pattern) -> Pattern:
    pattern.__doc__ = f"{sentence}\n\nExample:\n    {example}\n"
    return pattern


def _unipolar(name: str, what: str, pattern: Pattern) -> Pattern:
    return _described(f"{what}, between 0 and 1.", f's("hh*16").pan({name})', pattern)


def _bipolar(name: str, pattern: Pattern) -> Pattern:
    doubled = mapped(pattern, lambda value: 2 * value - 1)
    return _described(f"As `{name}`, between -1 and 1.", f's("pluck*16").note({name}2 * 12)', doubled)


sine = _unipolar("sine", "A sine wave that starts halfway up", _wave(lambda x: (math.sin(math.tau * x) + 1) / 2))
cosine = _unipolar(
    "cosine", "A cosine wave, which starts at the top", _wave(lambda x: (math.cos(math.tau * x) + 1) / 2)
)
saw = _unipolar("saw", "A rising ramp", _wave(lambda x: x))
isaw = _unipolar("isaw", "A falling ramp", _wave(lambda x: 1 - x))
tri = _unipolar("tri", "A rise and then a fall", in_sequence([saw, isaw]))
square = _unipolar("square", "Half a cycle low and half a cycle high", _wave(lambda x: float(x >= 0.5)))
rand = _unipolar("rand", "A random number that depends on the time alone", continuous(random_at, None))
perlin = _unipolar("perlin", "Smooth noise with a new goal each cycle", continuous(lambda t: _noise(float(t)), None))
normal = _unipolar("normal", "A random number from a bell curve about 0.5", continuous(_bell_curve, None))

sine2 = _bipolar("sine", sine)
cosine2 = _bipolar("cosine", cosine)
saw2 = _bipolar("saw", saw)
isaw2 = _bipolar("isaw", isaw)
tri2 = _bipolar("tri", tri)
square2 = _bipolar("square", square)
rand2 = _bipolar("rand", rand)

brand = _described("True or false, at random.", 's("hh*16").mask(brand)', mapped(rand, lambda value: value < 0.5))
env_l = _described(
    "A line from 0 to 1 over cycle 0, which then stays at 1.",
    's("hh*16").pan(env_l.slow(16))',
    continuous(lambda time: float(min(max(time, ZERO), ONE)), None),
)
env_lr = _described(
    "A line from 1 to 0 over cycle 0, which then stays at 0.",
    's("hh*16").pan(env_lr.slow(16))',
    mapped(env_l, lambda value: 1 - value),
)
env_eq = _described(
    "As `env_lr`, along a curve for a crossfade with `env_eq_r`.",
    's("hh*16").gain(env_eq.slow(16))',
    mapped(env_lr, lambda value: math.sqrt(math.sin(math.pi / 2 * value))),
)
env_eq_r = _described(
    "As `env_l`, along the mirror of the curve of `env_eq`.",
    's("hh*16").gain(env_eq_r.slow(16))',
    mapped(env_lr, lambda value: math.sqrt(math.cos(math.pi / 2 * value))),
)


@declared
def sig(function: Function) -> Pattern:
    """Make a signal of a Python function of the time, which is a fraction of cycles.

    Example:
        s("hh*16").pan(sig(lambda time: time * time % 1))
    """

    def sample(time: Fraction) -> Any:
        volatile()
        return kinds.to_plain(function(time))

    return make(continuous(sample, None).fragments, None)


@declared
def perlin_with(position: Numbers) -> Pattern:
    """Smooth noise that is read at a position of your choice, rather than at the time.

    Example:
        s("saw*16").cutoff(perlin_with(saw * 4).range(300, 3000))
    """
    return mapped(position, _noise)


@declared
def perlin2(position: Numbers) -> Pattern:
    """Smooth noise over a plane, with time along one side and `position` along the other.

    Example:
        s("saw*16").cutoff(perlin2(sine * 2).range(300, 3000))
    """
    return with_both(continuous(float, None), position, _plane_noise)


@declared
def perlin2_with(x: Numbers, y: Numbers) -> Pattern:
    """Smooth noise over a plane, read at a point of your choice.

    Example:
        s("saw*16").cutoff(perlin2_with(cosine * 2, sine * 2).range(300, 3000))
    """
    return with_both(x, y, _plane_noise)


@declared
def irand(count: Wholes) -> Pattern:
    """A random whole number from 0 up to, but not including, `count`.

    Example:
        s("tom*8").n(irand(6))
    """
    return bind(count, random_below) if count.constant is None else random_below(count.constant[0])


@declared
def brand_by(chance: Numbers) -> Pattern:
    """True with a chance from 0 to 1, and otherwise false.

    Example:
        s("hh*16").mask(brand_by(0.8))
    """
    return inner_join(chance, lambda limit: mapped(rand, lambda value: value < limit))
