"""Spaces of stability: how much each interval weighs, from 0 for the most stable to 10 for the least."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import combinations, pairwise
from math import comb
from typing import Any, TypeAlias

from tidalpy.errors import suggestion
from tidalpy.generators.vps import units
from tidalpy.generators.vps.interval import Interval
from tidalpy.generators.vps.pitch import Pitch
from tidalpy.generators.vps.ranges import Ranges, Wanted
from tidalpy.generators.vps.representations import items

# Weights are summed as whole numbers of this many parts, so a total does not depend on the order of the sum.
PARTS = 10**10
MAX_WEIGHT = 100
MAX_SCALER = 4

SpaceLike: TypeAlias = "StabilitySpace | str"
Octaves: TypeAlias = Sequence[float] | Mapping[Any, Sequence[float]]
Register: TypeAlias = Mapping[Any, float] | Callable[[float], float]

# By size, from the unison to the major seventh.
_WEIGHTS = {
    "quartet": (0, 10, 7.5, 1.5, 1, 3.5, 4, 2, 2.5, 3, 7, 9.5),
    "linear": (0, 10, 9.09, 5.45, 4.55, 1.82, 6.36, 0.91, 3.64, 2.73, 7.27, 8.18),
    "handmade": (0, 10, 9.5, 4, 3.5, 1, 7, 0.5, 3, 2.5, 8, 9),
}
_QUARTET_OCTAVES = (1, 0.85, 0.7, 0.45, 0.25, 0.1, 0)
_GROUPS = ((0, 3), (3, 4), (4, 4.8), (4.7, 5.2), (5.2, 6.6), (6.6, None))


class StabilitySpace:
    """A way to weigh intervals for the stability of a chord: "quartet", "linear", "handmade" or your own weights.

    `weights` maps intervals within the octave to weights, or lists them in equal steps from the unison.
    `octaves` scales a weight by the octaves that the interval spans, and its last value holds from there on; a
    mapping gives each interval its own list. `exposure` scales the interval between the outer pitches, those with
    one outer pitch, and the inner ones. `register` scales the whole by the pitch midway between the outer two: a
    mapping from pitches to scalers, or a function of a MIDI number. `groups` lists ranges of stability.

    Example:
        note(find_vps(notes=3, surface=16, space=StabilitySpace("linear")).by_stability()[:4]).slow(4).s("pad")
    """

    def __init__(
        self,
        weights: str | Sequence[float] | Mapping[Any, float] = "quartet",
        *,
        octaves: Octaves | None = None,
        exposure: Sequence[float] = (1, 1, 1),
        register: Register | None = None,
        groups: Sequence[Wanted] = _GROUPS,
    ) -> None:
        self._name = "custom"
        if isinstance(weights, str):
            self._name = _known_name(weights)
            weights = _WEIGHTS[self._name]
        if octaves is None:
            octaves = _QUARTET_OCTAVES if self._name == "quartet" else (1,)
        self._weights = _natural_weights(weights)
        self._sizes = [*self._weights, 12]
        self._octaves = _octave_scalers(octaves, list(self._weights))
        self._exposure = _scalers(exposure, "exposure")[::-1]
        if len(self._exposure) != 3:
            raise ValueError(
                "exposure takes three scalers: for the outer pair, pairs with one outer pitch, inner pairs"
            )
        self._register = _register_scaler(register)
        self._groups = _disjoint([Ranges.of_numbers(group) for group in groups])
        self._parts = lru_cache(maxsize=4096)(self._weigh)

    def weight(self, interval: Any) -> float:
        """The weight of an interval, octave scaler included. Between two listed intervals it is interpolated."""
        octave, size = divmod(abs(Interval(interval).semitones), 12)
        above = bisect_right(self._sizes, size)
        low, high = self._sizes[above - 1], self._sizes[above]
        start, end = self._listed(low, int(octave)), self._listed(high % 12, int(octave + high // 12))
        return round(start + (end - start) * (size - low) / (high - low), 12)

    def _listed(self, size: float, octave: int) -> float:
        scalers = self._octaves[size]
        return self._weights[size] * scalers[min(octave, len(scalers) - 1)]

    def _weigh(self, semitones: float, outer_pitches: int) -> int:
        return round(self.weight(semitones) * self._exposure[outer_pitches] * PARTS)

    def __repr__(self) -> str:
        return f"<StabilitySpace {self._name}>"


def stability_space(space: SpaceLike) -> StabilitySpace:
    if isinstance(space, StabilitySpace):
        return space
    if not isinstance(space, str):
        raise TypeError(f"a space is a name or a StabilitySpace(weights), not {space!r:.60}")
    return _named_space(_known_name(space))


def stability(space: StabilitySpace, midi: Sequence[float]) -> float:
    outer = (midi[0], midi[-1])
    parts = space._parts
    total = sum(parts(high - low, (low in outer) + (high in outer)) for low, high in combinations(midi, 2))
    return total / (PARTS * comb(len(midi), 2)) * register_scaler(space, *outer)


def weight_parts(space: StabilitySpace, semitones: float, outer_pitches: int) -> int:
    """The weight, in `PARTS`, of an interval that has 0, 1 or 2 of a chord's outer pitches."""
    return space._parts(semitones, outer_pitches)


def register_scaler(space: StabilitySpace, lowest: float, highest: float) -> float:
    if space._register is None:
        return 1
    return units.positive(space._register((lowest + highest) / 2), "a register scaler")


def groups(space: StabilitySpace) -> list[Ranges]:
    return space._groups


@cache
def _named_space(name: str) -> StabilitySpace:
    return StabilitySpace(name)


def _known_name(name: str) -> str:
    if (known := name.lower().replace("-", "")) not in _WEIGHTS:
        raise ValueError(
            f"unknown stability space {name!r}: there are {', '.join(_WEIGHTS)}.{suggestion(name, _WEIGHTS)}"
        )
    return known


def _within(value: object, most: float, what: str) -> float:
    if not 0 <= (result := units.number(value, what)) <= most:
        raise ValueError(f"{what} must be from 0 to {most}, not {value}")
    return result


def _scalers(values: Sequence[float], what: str) -> list[float]:
    if not (scalers := [_within(value, MAX_SCALER, f"each scaler of {what}") for value in items(values, what)]):
        raise ValueError(f"{what} has no scalers")
    return scalers


def _natural_weights(weights: Sequence[float] | Mapping[Any, float]) -> dict[float, float]:
    if not isinstance(weights, Mapping):
        steps = items(weights, "weights")
        if not steps or len(steps) % 12:
            raise ValueError(f"a list of weights has 12 from the unison up, or 24 in quarter tones, not {len(steps)}")
        weights = {12 * step / len(steps): weight for step, weight in enumerate(steps)}
    by_size = {Interval(size).semitones: _within(w, MAX_WEIGHT, f"the weight of {size}") for size, w in weights.items()}
    if outside := [Interval(size) for size in by_size if not 0 <= size < 12]:
        raise ValueError(f"weights are for intervals within the octave, not {outside[0]}: scale wider ones by octaves=")
    if missing := [str(Interval(size)) for size in range(12) if size not in by_size]:
        raise ValueError(f"there is no weight for the intervals {' '.join(missing)}")
    return dict(sorted(by_size.items()))


def _octave_scalers(octaves: Octaves, sizes: list[float]) -> dict[float, list[float]]:
    if not isinstance(octaves, Mapping):
        return dict.fromkeys(sizes, _scalers(octaves, "octaves"))
    own = {Interval(size).semitones: _scalers(scalers, "octaves") for size, scalers in octaves.items()}
    if stray := own.keys() - set(sizes):
        raise ValueError(f"octaves has scalers for {Interval(min(stray))}, which has no weight")
    return {size: own.get(size, [1]) for size in sizes}


def _register_scaler(register: Register | None) -> Callable[[float], float] | None:
    if register is None or callable(register):
        return register
    if not isinstance(register, Mapping) or not register:
        raise TypeError('register is a function or a mapping from pitches to scalers, such as {"C2": 1.3, "C6": 0.8}')
    points = sorted((Pitch(pitch).midi, units.positive(by, "a register scaler")) for pitch, by in register.items())

    def scaler(midi: float) -> float:
        for (low, start), (high, end) in pairwise(points):
            if low <= midi < high:
                return start + (end - start) * (midi - low) / (high - low)
        return points[0 if midi < points[0][0] else -1][1]

    return scaler


def _disjoint(overlapping: list[Ranges]) -> list[Ranges]:
    """Give what two groups share to the narrower one, or to the earlier of two as wide."""
    result = list(overlapping)
    by_width = sorted(range(len(result)), key=lambda index: round(result[index].high - result[index].low, 9))
    for narrower, wider in combinations(by_width, 2):
        result[wider] = result[wider].without(overlapping[narrower])
    return result
