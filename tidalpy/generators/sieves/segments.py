"""Long stretches of a sieve as lists, by way of numpy."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral
from typing import TYPE_CHECKING

from tidalpy.errors import LimitError
from tidalpy.generators.sieves.evaluation import leaves, window
from tidalpy.notation.sieve import Formula

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_SEGMENT = 10_000_000
MAX_SEGMENT_WORK = 2_000_000_000

Extent = range | int | Iterable[int]


def as_range(z: Extent) -> range:
    """Read `z` as consecutive integers: a range, a count from 0, or a list of them."""
    if isinstance(z, Integral):
        z = range(int(z))
    elif isinstance(z, list | tuple) or getattr(z, "ndim", 0) == 1:
        given = list(z)  # type: ignore[arg-type]
        first = int(given[0]) if given and isinstance(given[0], Integral) else 0
        z = consecutive if given == list(consecutive := range(first, first + len(given))) else z
    if not isinstance(z, range) or z.step != 1:
        raise ValueError(f"z must be consecutive integers, such as range(100), not {z!r:.60}")
    if z.stop - z.start > MAX_SEGMENT:
        raise LimitError(f"a segment of {z.stop - z.start:,} integers is past the limit of {MAX_SEGMENT:,}")
    return z


def flags(formula: Formula, z: range) -> NDArray[np.uint8]:
    """1 for each point of `z` and 0 for each slot."""
    import numpy as np

    if len(z) * sum(1 for _ in leaves(formula)) > MAX_SEGMENT_WORK:
        raise LimitError(f"the segment's length times the sieve's classes is past the limit of {MAX_SEGMENT_WORK:,}")
    packed = window(formula, z.start, len(z)).to_bytes(len(z) // 8 + 1, "little")
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=len(z), bitorder="little")


def offsets(formula: Formula, z: range) -> NDArray[np.intp]:
    """How far into `z` each point lies."""
    return flags(formula, z).view(bool).nonzero()[0]


def points(formula: Formula, z: range) -> list[int]:
    found = offsets(formula, z)
    fits_a_machine_word = abs(z.start) < 2**62
    return list((found + z.start).tolist()) if fits_a_machine_word else [z.start + k for k in found.tolist()]
