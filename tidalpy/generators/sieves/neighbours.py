"""Finding the next point of a sieve, however far off it lies."""

from functools import lru_cache

from tidalpy.errors import LimitError
from tidalpy.generators.sieves.compression import exactly
from tidalpy.generators.sieves.evaluation import leaves, rewritten, window
from tidalpy.notation.sieve import Formula, Interval, Residue

MAX_GAP = 1_000_000
_NEARBY = 256


def neighbour(formula: Formula, start: int, direction: int) -> int | None:
    """The first point from `start` on, going up (1) or down (-1), or None if there is none."""
    if (near := _scan(formula, start, direction, _NEARBY)) is not None:
        return near
    # Between the ends of its intervals, any formula is a periodic one.
    intervals = [leaf for leaf in leaves(formula) if isinstance(leaf, Interval)]
    entries = {edge - (direction < 0) for interval in intervals for edge in (interval.low, interval.high + 1)}
    ahead = sorted((entry for entry in entries if (entry - start) * direction > 0), reverse=direction < 0)
    for begin, end in zip([start, *ahead], [*ahead, None], strict=True):
        found = _periodic_neighbour(_as_it_is_at(formula, begin), begin, direction)
        if found is not None and (end is None or (end - found) * direction > 0):
            return found
    return None


def _as_it_is_at(formula: Formula, position: int) -> Formula:
    return rewritten(formula, lambda leaf: leaf if isinstance(leaf, Residue) else Residue(window(leaf, position, 1), 0))


def _periodic_neighbour(formula: Formula, start: int, direction: int) -> int | None:
    if (classes := _compressed(formula)) is not None:
        gaps = [(shift - start) * direction % modulus for modulus, shift in classes]
        return start + direction * min(gaps) if gaps else None
    if (found := _scan(formula, start, direction, MAX_GAP)) is None:
        raise LimitError(f"the sieve has no point within the limit of {MAX_GAP:,} steps from {start}")
    return found


@lru_cache(maxsize=64)
def _compressed(formula: Formula) -> set[Residue] | None:
    try:
        return exactly(formula)
    except LimitError:
        return None


def _scan(formula: Formula, start: int, direction: int, count: int) -> int | None:
    low = start if direction > 0 else start - count + 1
    mask = window(formula, low, count)
    return low + (mask & -mask if direction > 0 else mask).bit_length() - 1 if mask else None
