"""A lazy sequence of chords, and the search that gives one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from operator import index as as_index
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack, overload

from tidalpy.errors import LimitError
from tidalpy.generators.vps import playing, units
from tidalpy.generators.vps.interval import Interval, IntervalLike
from tidalpy.generators.vps.keywords import Keywords, read_constraints, written
from tidalpy.generators.vps.pitch import Pitch, PitchLike
from tidalpy.generators.vps.stability import SpaceLike, stability_space
from tidalpy.generators.vps.stores import MAX_ONE_BY_ONE, Filtered, Listed, Picked, Store, Transposed
from tidalpy.generators.vps.structure import VPS
from tidalpy.generators.vps.table import listing

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

MAX_VOICE_LED = 2000
MAX_GUIDED = 20_000

_SHOWN = 10
_GRIDS: dict[object, float] = {1: 1, "semitone": 1, 0.5: 0.5, "quarter": 0.5}

Predicate = Callable[[VPS], object]


class Chords(Sequence[VPS]):
    """A sequence of chords to count, index, slice, sample, select from, reorder and play.

    `note(chords)` plays them all in one cycle, and `chords["0 <2 3>"]` picks among them by a pattern.

    Example:
        note(Chords(["C4 E4 G4", "A3 F4 D5", "B3 D4 G4", "C4 F4 A4"]).by_movement()).slow(4).s("pad")
    """

    def __init__(self, chords: Iterable[VPS | str | Iterable[PitchLike]]) -> None:
        if isinstance(chords, str | VPS) or not isinstance(chords, Iterable):
            raise TypeError('Chords takes a list of chords, such as Chords(["C4 E4 G4", "C4 F4 A4"])')
        members = list(islice(chords, MAX_ONE_BY_ONE + 1))
        if len(members) > MAX_ONE_BY_ONE:
            raise LimitError(f"a list of chords is limited to {MAX_ONE_BY_ONE:,}")
        self._store: Store = Listed([chord if isinstance(chord, VPS) else VPS(chord) for chord in members])
        self._origin = "Chords([...])" if members else "Chords([])"
        self._space = stability_space("quartet")

    def where(
        self, predicate: Predicate | None = None, *, space: SpaceLike | None = None, **constraints: Unpack[Keywords]
    ) -> Chords:
        """Keep the chords that meet the constraints of `find_vps`, and for which `predicate(chord)` is true."""
        rules = read_constraints(constraints, stability_space(space or self._space))
        store = self._store.narrowed(rules) if rules else self._store
        if predicate is not None:
            store = Filtered(store, _checked(predicate))
        return self._derived(store, f".where({_arguments(predicate, constraints)})")

    def without(
        self, predicate: Predicate | None = None, *, space: SpaceLike | None = None, **constraints: Unpack[Keywords]
    ) -> Chords:
        """Drop the chords that `where` would keep."""
        tests: list[Predicate] = [
            rule.holds for rule in read_constraints(constraints, stability_space(space or self._space))
        ]
        if predicate is not None:
            tests.append(_checked(predicate))
        store = Filtered(self._store, lambda chord: not all(test(chord) for test in tests))
        return self._derived(store, f".without({_arguments(predicate, constraints)})")

    def count(self, value: VPS | None = None) -> int:
        """How many chords there are, as `len` gives; or how many equal `value`."""
        return len(self) if value is None else super().count(value)

    def sample(self, count: int, seed: int = 0) -> Chords:
        """`count` different chords at random, or all if there are fewer. A seed always gives the same ones."""
        from random import Random

        if not 0 <= (count := units.whole(count, "the size of a sample")) <= MAX_ONE_BY_ONE:
            raise ValueError(f"a sample has from 0 to {MAX_ONE_BY_ONE:,} chords, not {count}")
        # A shuffle that stops early. Of Random's methods, Python promises only random() to stay the same.
        chance, total = Random(units.whole(seed, "a seed")).random, len(self)
        moved: dict[int, int] = {}
        indices = []
        for place in range(min(count, total)):
            other = place + int(chance() * (total - place))
            indices.append(moved.get(other, other))
            moved[other] = moved.get(place, place)
        return self._derived(Picked(self._store, indices), f".sample({count}, seed={seed})")

    def by_stability(self, space: SpaceLike | None = None, *, reverse: bool = False) -> Chords:
        """The chords from the most stable to the least, in the space of their search unless another is given."""
        chosen = stability_space(space or self._space)
        result = self._derived(Picked(self._store, self._store.order_of_stability(chosen, reverse)), ".by_stability()")
        result._space = chosen
        return result

    def by_movement(self) -> Chords:
        """The chords from the first, in an order where the voices move least: the best order of all, for up to 12."""
        from tidalpy.generators.vps.voice_leading import smoothest_order

        if self._store.get(MAX_VOICE_LED) is not None:
            raise LimitError(f"by_movement is limited to {MAX_VOICE_LED:,} chords: take a slice or sample first")
        chords = list(self._store)
        return self._derived(Listed([chords[i] for i in smoothest_order([c.notes for c in chords])]), ".by_movement()")

    def transpose(self, interval: IntervalLike) -> Chords:
        """Every chord moved by the same interval."""
        return self._derived(Transposed(self._store, Interval(interval)), f".transpose({interval!r})")

    def guide(self, position: int | list[int], note: PitchLike) -> Chords:
        """Every chord transposed as by `VPS.guide`."""
        return self._guided(lambda chord: chord.guide(position, note), f".guide({position!r}, {note!r})")

    def guide_interval(self, lower: PitchLike, upper: PitchLike, contiguous: bool | None = None) -> Chords:
        """Every chord transposed as by `VPS.guide_interval`, which drops those without the interval."""
        step = f".guide_interval({lower!r}, {upper!r})"
        return self._guided(lambda chord: chord.guide_interval(lower, upper, contiguous), step)

    def as_pattern(self) -> Pattern:
        """All the chords in turn within each cycle, as values of `note`."""
        return playing.Voiced(self.scales())

    def pick(self, indices: Any) -> Pattern:
        """The chords at a pattern of indices, which wrap round, as values of `note`. `chords[indices]` is the same."""
        return playing.Voiced(self.scales(indices))

    def scales(self, indices: Any = None) -> Pattern:
        """A pattern whose values are the chords themselves, for `scale`: all in each cycle, or those at `indices`."""
        if not self:
            raise ValueError(f"there is nothing to play: {self._origin} has no chords")
        return playing.chord_pattern(self, indices)

    def _guided(self, guide: Callable[[VPS], Chords], step: str) -> Chords:
        if self._store.get(MAX_GUIDED) is not None:
            raise LimitError(f"guided transposition is limited to {MAX_GUIDED:,} chords: take a slice or sample first")
        return self._derived(Listed([moved for chord in self for moved in guide(chord)]), step)

    def _derived(self, store: Store, step: str) -> Chords:
        return _chords(store, self._origin + step, self._space)

    @overload
    def __getitem__(self, index: int) -> VPS: ...
    @overload
    def __getitem__(self, index: slice) -> Chords: ...
    @overload
    def __getitem__(self, index: str | list[Any] | Pattern) -> Pattern: ...
    def __getitem__(self, index: Any) -> VPS | Chords | Pattern:
        if isinstance(index, slice):
            needs_count = any(bound is not None and bound < 0 for bound in (index.start, index.stop, index.step))
            indices = range(len(self) if needs_count else sys.maxsize)[index]
            bounds = ":".join("" if bound is None else str(bound) for bound in (index.start, index.stop))
            return self._derived(Picked(self._store, indices), f"[{bounds}]")
        if not isinstance(index, SupportsIndex) or getattr(index, "ndim", None):
            return self.pick(index)
        place = as_index(index) + (len(self) if as_index(index) < 0 else 0)
        if place < 0 or (chord := self._store.get(place)) is None:
            raise IndexError(f"there is no chord {index}: {self._origin} has {len(self):,}")
        return chord

    def __len__(self) -> int:
        return self._store.count()

    def __bool__(self) -> bool:
        return self._store.get(0) is not None

    def __iter__(self) -> Iterator[VPS]:
        return iter(self._store)

    def __add__(self, other: Iterable[VPS | str | Iterable[PitchLike]]) -> Chords:
        return self._derived(Chords([*Chords(self), *Chords(other)])._store, " + ...")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Chords | list | tuple):
            return NotImplemented
        return self is other or (len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True)))

    def __repr__(self) -> str:
        first = list(islice(self, _SHOWN + 1))
        if not first:
            return f"no chords in {self._origin}"
        if len(first) <= _SHOWN or self._store.counts_quickly:
            heading = f"{len(self):,} chord{'s' * (len(first) > 1)}"
        else:
            heading = "many chords (len() counts them)"
        return "\n".join([heading, *listing(first[:_SHOWN], self._space), *["     ..."] * (len(first) > _SHOWN)])


def find_vps(
    *,
    root: PitchLike = "DO4",
    grid: float | str = 1,
    space: SpaceLike = "quartet",
    where: Predicate | None = None,
    **constraints: Unpack[Keywords],
) -> Chords:
    """Every chord on `root` whose attributes fit, as a lazy sequence in order of size, surface and pitches.

    The attributes are notes, surface, density, homogeneity, stability, group, cil, ail, gil, note_list, ncil, nail
    and ngil. Each takes a value, a pair for an inclusive range, a list of alternatives, or `around(centre, spread)`.
    Select with has_cil, lacks_cil, has_gil, lacks_gil, has_note, lacks_note, `between={(1, 4): "6-"}` and
    `where=predicate`. `grid=0.5` searches in quarter tones.

    Example:
        note(find_vps(notes=4, surface=(10, 19), stability=(1, 2.5))[:4]).slow(4).s("pad")
    """
    from tidalpy.generators.vps.search import Search

    if not isinstance(grid, str | float | int) or grid not in _GRIDS:
        raise ValueError(f"grid is 1 or 'semitone', or 0.5 or 'quarter' for quarter tones, not {grid!r}")
    chosen = stability_space(space)
    search = Search(read_constraints(constraints, chosen), Pitch(root), _GRIDS[grid])
    if reason := search.contradiction():
        raise ValueError(reason)
    store = search if where is None else Filtered(search, _checked(where))
    return _chords(store, f"find_vps({_arguments(where, constraints)})", chosen)


def listed_chords(chords: list[VPS], origin: str) -> Chords:
    return _chords(Listed(chords), origin, "quartet")


def _chords(store: Store, origin: str, space: SpaceLike) -> Chords:
    result = Chords([])
    result._store, result._origin, result._space = store, origin, stability_space(space)
    return result


def _checked(predicate: Predicate) -> Predicate:
    if not callable(predicate):
        raise TypeError(
            f"a predicate is a function of a chord, such as lambda v: v.density > 0.3, not {predicate!r:.60}"
        )
    return predicate


def _arguments(predicate: Predicate | None, constraints: Keywords) -> str:
    return ", ".join([written(*item) for item in constraints.items()] + ["a predicate"] * (predicate is not None))
