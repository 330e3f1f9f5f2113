"""Where the chords of a `Chords` come from. Each store does only the work that is asked of it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from threading import RLock
from typing import TYPE_CHECKING

from tidalpy.errors import LimitError
from tidalpy.generators.vps.constraints import Constraint
from tidalpy.generators.vps.interval import Interval
from tidalpy.generators.vps.stability import StabilitySpace
from tidalpy.generators.vps.structure import VPS

if TYPE_CHECKING:
    from tidalpy.generators.vps.block import Array

MAX_ONE_BY_ONE = 500_000


class Store:
    def get(self, index: int) -> VPS | None:
        """The chord at an index from 0, or None past the end."""
        raise NotImplementedError

    def count(self) -> int:
        raise NotImplementedError

    @property
    def counts_quickly(self) -> bool:
        return True

    def narrowed(self, constraints: list[Constraint]) -> Store:
        return Filtered(self, lambda chord: all(constraint.holds(chord) for constraint in constraints))

    def order_of_stability(self, space: StabilitySpace, reverse: bool) -> Sequence[int] | Array:
        _check_one_by_one(self)
        values = [chord.stability(space) for chord in self]
        return sorted(range(len(values)), key=values.__getitem__, reverse=reverse)

    def __iter__(self) -> Iterator[VPS]:
        for index in count():
            if (chord := self.get(index)) is None:
                return
            yield chord


class Listed(Store):
    def __init__(self, chords: list[VPS]) -> None:
        self._chords = chords

    def get(self, index: int) -> VPS | None:
        return self._chords[index] if index < len(self._chords) else None

    def count(self) -> int:
        return len(self._chords)


class Picked(Store):
    """The chords of another store at some indices. An ascending `range` of them may run past its end."""

    def __init__(self, source: Store, indices: Sequence[int] | Array) -> None:
        self._source, self._indices = source, indices

    def get(self, index: int) -> VPS | None:
        return self._source.get(int(self._indices[index])) if index < len(self._indices) else None

    def count(self) -> int:
        if not len(self._indices) or self.get(len(self._indices) - 1) is not None:
            return len(self._indices)
        return bisect_left(self._indices, self._source.count())

    @property
    def counts_quickly(self) -> bool:
        return self._source.counts_quickly or not isinstance(self._indices, range) or self._indices.stop <= 1000


class Transposed(Store):
    def __init__(self, source: Store, interval: Interval) -> None:
        self._source, self._interval = source, interval

    def get(self, index: int) -> VPS | None:
        chord = self._source.get(index)
        return None if chord is None else chord.transpose(self._interval)

    def count(self) -> int:
        return self._source.count()

    @property
    def counts_quickly(self) -> bool:
        return self._source.counts_quickly


class Filtered(Store):
    """The chords of another store that pass a test in Python, which sees each chord once."""

    def __init__(self, source: Store, test: Callable[[VPS], object]) -> None:
        self._source, self._test = source, test
        self._passed: list[int] = []
        self._tested = 0
        self._lock = RLock()

    def get(self, index: int) -> VPS | None:
        while len(self._passed) <= index:
            if not self._test_next():
                return None
        return self._source.get(self._passed[index])

    def count(self) -> int:
        _check_one_by_one(self._source)
        while self._test_next():
            pass
        return len(self._passed)

    @property
    def counts_quickly(self) -> bool:
        return self._source.counts_quickly and self._source.count() - self._tested <= 10_000

    def _test_next(self) -> bool:
        with self._lock:
            if (chord := self._source.get(self._tested)) is None:
                return False
            if self._tested >= MAX_ONE_BY_ONE:
                _check_one_by_one(self._source)
            # A chord is already listed if Ctrl-C came between these two steps.
            if self._passed[-1:] != [self._tested] and self._test(chord):
                self._passed.append(self._tested)
            self._tested += 1
            return True


def _check_one_by_one(store: Store) -> None:
    if store.get(MAX_ONE_BY_ONE) is not None:
        raise LimitError(
            f"more than {MAX_ONE_BY_ONE:,} chords would be examined one by one: "
            "narrow find_vps with its own constraints, or take a slice or sample first"
        )
