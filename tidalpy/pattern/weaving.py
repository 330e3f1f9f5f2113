"""Putting patterns together by threading them through each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.pattern import kinds
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import (
    ControlValues,
    Duration,
    Transform,
    Values,
    alike,
    declared,
    fixed,
)
from tidalpy.pattern.event import Controls
from tidalpy.pattern.layout import in_sequence, stacked, switched
from tidalpy.pattern.primitives import (
    in_steps,
    mapped,
)
from tidalpy.pattern.retiming import (
    delayed,
    reversed_cycles,
    slowed,
    sped_up,
)
from tidalpy.pattern.signals import sine
from tidalpy.pattern.time import Fraction
from tidalpy.pattern.transforms.rhythm import slice_of

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


__all__ = ["interlace", "stackwith", "tabby", "weave", "weave_with"]

MAX_THREADS = 64

Threads: TypeAlias = Annotated[Any, fixed(kinds.bounded(kinds.WHOLE, 2, limit=MAX_THREADS))]


@declared
def weave(cycles: Duration, controls: ControlValues, *patterns: ControlValues) -> Pattern:
    """Play patterns together, each under the same slow controls but at another point of them.

    Example:
        weave(8, pan(sine), s("bd*2"), s("hh*6"), s("~ cp"))
    """
    return weave_with(cycles, controls, *(pattern.set for pattern in patterns))


@declared
def weave_with(cycles: Duration, pattern: Values, *transforms: Transform) -> Pattern:
    """Play a slow pattern under each of some transforms, each at another point of it.

    Example:
        weave_with(4, s("bd [sn cp] hh*2"), fast(4), speed(2), chop(8))
    """
    slow, count = slowed(pattern, cycles), len(transforms)
    return stacked([delayed(change(slow), -cycles * i / count) for i, change in enumerate(transforms)])


@declared
def interlace(first: ControlValues, second: ControlValues) -> Pattern:
    """Play two patterns together, under distortion that passes from one to the other over 16 cycles.

    Example:
        interlace(s("bd sn:1"), s("hh*4 cp"))
    """
    return weave(16, mapped(sine, lambda height: Controls(shape=height * 0.9), True), first, second)


@declared
def stackwith(controls: ControlValues, *patterns: ControlValues) -> Pattern:
    """Play patterns together, each under the same controls but at another point of their cycle.

    Example:
        stackwith(speed("1 2 3"), s("bd*3"), s("hh*6"), s("cp*3"))
    """
    return stacked([p.set(delayed(controls.tabled(), Fraction(-i, len(patterns)))) for i, p in enumerate(patterns)])


@declared
def tabby(threads: Threads, warp: Values, weft: Values) -> Pattern:
    """Cut two patterns into so many threads, and play the rows of a plain weave of them, one row a cycle.

    Example:
        tabby(8, s("bd hh sn hh"), n("0 .. 7").s("pluck"))
    """
    alike([warp, weft], "tabby")
    rows = threads - threads % 2
    # The shuttle goes there and back. The warp is the same cloth, read down its columns.
    cloth = [[threads - 1 - i if row % 2 else i for i in range(threads)] for row in range(rows)]
    columns = [[row[i] for row in cloth] for i in range(threads)]
    return stacked([_showing(warp, columns, threads, on_top=True), _showing(weft, cloth, threads, on_top=False)])


def _showing(pattern: Core, lines: list[list[int]], threads: int, *, on_top: bool) -> Pattern:
    """The slices that `lines` name, heard at every other crossing, beginning with the first if they start `on_top`."""
    slices = [slice_of(pattern, threads, i) for i in range(threads)]
    thread = slowed(in_sequence([slices[i] for line in lines for i in line]), Fraction(threads))
    crossings = sped_up(in_steps([(on_top, ()), (not on_top, ())]), Fraction(threads, 2))
    return thread.mask(switched(lambda cycle: cycle % 2 == 0, Fraction(2), reversed_cycles(crossings), crossings))
