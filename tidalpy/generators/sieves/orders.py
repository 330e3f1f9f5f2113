"""The five orders in which a segment is read. Each answers for any step directly, without replaying earlier ones."""

from collections.abc import Callable
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

from tidalpy.errors import suggestion

_WORD = 2**64
_WALK_LEVELS = 24


class Order(NamedTuple):
    """`pick(step, count, seed)` is an index below `count`. A round is `round_of(count)` steps."""

    pick: Callable[[int, int, int], int]
    round_of: Callable[[int], int]
    repeats: bool


class Reading:
    """The steps at which an order, reading the first `count` steps of a sieve, comes upon one of its `points`."""

    def __init__(self, points: list[int], count: int, order: Order, seed: int) -> None:
        self._points, self._count, self._order, self._seed = frozenset(points), count, order, seed
        self.period = order.round_of(count) if order.repeats else None

    def __contains__(self, step: int) -> bool:
        return self._order.pick(step, self._count, self._seed) in self._points


def _chance(*keys: int) -> float:
    """A number from 0 to 1 that depends only on the keys, through the SplitMix64 mixer."""
    state = 0
    for key in keys:
        state = (state + key + 0x9E3779B97F4A7C15) % _WORD
        state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % _WORD
        state = (state ^ state >> 27) * 0x94D049BB133111EB % _WORD
        state ^= state >> 31
    return (state >> 11) / 2**53


def _there_and_back(count: int) -> int:
    return max(2 * count - 2, 1)


def _oscillating(step: int, count: int, seed: int) -> int:
    place = step % _there_and_back(count)
    return min(place, _there_and_back(count) - place)


def _walk(step: int, count: int, seed: int) -> int:
    """A walk by single steps that turns back at the ends of the segment."""
    position, rises = 0, 1 << (_WALK_LEVELS - 1)
    # Each long stretch rises as often as it falls. Halving it again and again, chance deals the rises to the halves.
    for level in range(_WALK_LEVELS - 1, -1, -1):
        early = _early_rises(seed, level, step >> (level + 1), rises)
        if step >> level & 1:
            position += 2 * early - (1 << level)
            rises -= early
        else:
            rises = early
    return _oscillating(position, count, seed)


@lru_cache(maxsize=4096)
def _early_rises(seed: int, level: int, block: int, rises: int) -> int:
    half = 1 << level
    # An even spread with the variance that shuffling the block's rises and falls would give.
    reach = sqrt(3 * rises * (2 * half - rises) / (4 * (2 * half - 1)))
    early = round(rises / 2 + reach * (2 * _chance(seed, level, block) - 1))
    return min(max(early, rises - half, 0), rises, half)


@lru_cache(maxsize=64)
def _shuffled(turn: int, count: int, seed: int) -> list[int]:
    return sorted(range(count), key=lambda index: _chance(seed, turn, index))


ORDERS = {
    "cyclic": Order(lambda step, count, seed: step % count, int, True),
    "oscillating": Order(_oscillating, _there_and_back, True),
    "random": Order(lambda step, count, seed: int(_chance(seed, step) * count), int, False),
    "walk": Order(_walk, int, False),
    "permutation": Order(lambda step, count, seed: _shuffled(step // count, count, seed)[step % count], int, False),
}
_ARTICLE_NAMES = ("orderedCyclic", "orderedOscillate", "randomChoice", "randomWalk", "randomPermutate")
_BY_ANY_NAME = ORDERS | dict(zip(_ARTICLE_NAMES, ORDERS.values(), strict=True))


def order_named(name: str) -> Order:
    if not isinstance(name, str) or name not in _BY_ANY_NAME:
        raise ValueError(f"order must be one of {', '.join(ORDERS)}, not {name!r}.{suggestion(str(name), ORDERS)}")
    return _BY_ANY_NAME[name]
