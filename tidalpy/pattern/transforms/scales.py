"""Scales."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.pattern import arithmetic, kinds
from tidalpy.pattern.combining import with_left
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import (
    Function,
    Reading,
    declared,
    fixed,
)
from tidalpy.pattern.event import Controls
from tidalpy.pattern.guard import MAX_EVENTS
from tidalpy.pattern.harmony import SCALES
from tidalpy.pattern.joins import survey
from tidalpy.pattern.kinds import Kind, refusal
from tidalpy.pattern.layout import in_turn
from tidalpy.pattern.primitives import (
    repeating,
)
from tidalpy.pattern.reading import by_name, checked, read

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


Degrees = Callable[[int], float]
Alteration = Callable[[Sequence[float]], list[float]]

_NAMED_SCALE = kinds.one_of("the name of a scale", SCALES)


def _degrees(semitones: Sequence[float], root: float = 0) -> Degrees:
    return lambda degree: root + semitones[degree % len(semitones)] + 12 * (degree // len(semitones))


def _by_name(value: Any, lookup: Callable[[str], Sequence[float]]) -> Degrees:
    root, _, name = kinds.to_name(value).rpartition(":")
    return _degrees(lookup(name), kinds.to_note(root) if root else 0)


def _semitones(value: Any, label: str) -> list[float]:
    if not kinds.is_list(value):
        raise kinds.labelled(refusal("a list of semitones", value), label)
    if not 0 < len(value[: MAX_EVENTS + 1]) <= MAX_EVENTS:
        raise ValueError(f"{label} must have from 1 to {MAX_EVENTS:,} notes")
    return [checked(item, kinds.NOTE, label) for item in value]


def _to_scale(value: Any) -> Degrees:
    if hasattr(value, "scale_degree"):
        return lambda degree: kinds.to_note(value.scale_degree(degree))
    return _by_name(value, _NAMED_SCALE.convert)


def _take_scale(value: Any, label: str) -> Pattern:
    if hasattr(type(value), "scales"):
        value = value.scales()
    if hasattr(value, "scale_degree"):
        return repeating(_to_scale(value))
    if kinds.is_list(value) and all(isinstance(item, numbers.Real) for item in value[:MAX_EVENTS]):
        return repeating(_degrees(_semitones(value, label)))
    if isinstance(value, list | tuple):
        # As patterns, a sieve would be its rhythm and a chord its notes.
        value = [repeating(item) if hasattr(item, "scale_degree") else item for item in value]
    return read(value, Kind(_to_scale), label)


def _on_scale(value: Any, degrees: Degrees) -> Any:
    if type(value) is Controls:
        key = arithmetic.pitch_key(value)
        return Controls(value, **{key: float(_on_scale(value.get(key, 0), degrees))})
    return degrees(kinds.rounded_down(checked(value, kinds.NOTE, "scale(): each degree")))


def _scaled(subject: Core, scale: Core) -> Pattern:
    pattern = with_left(subject, scale, _on_scale)
    pattern.holds_controls = subject.holds_controls
    survey(pattern)
    return pattern


def _altered(pattern: Core, scale: Any, function: Callable[[list[float]], Any], name: str) -> Pattern:
    @cache
    def altered(semitones: tuple[float, ...]) -> list[float]:
        return [note for note, _ in groupby(_semitones(function(list(semitones)), "once altered by function,"))]

    named = Kind(lambda value: _by_name(value, lambda word: altered(tuple(_NAMED_SCALE.convert(word)))))
    return _scaled(pattern, read(scale, named, f"{name}(): scale"))


def _moving(degree: int, semitones: int) -> Alteration:
    def moved(scale: Sequence[float]) -> list[float]:
        place = min(degree, len(scale) - 1)
        return [note + semitones * (i == place) for i, note in enumerate(scale)]

    return moved


Scale: TypeAlias = Annotated[Any, Reading(_take_scale)]
Degree: TypeAlias = Annotated[Any, fixed(kinds.COUNT)]


class Scales(Core):
    """Scales"""

    @declared
    def scale(self, scale: Scale) -> Pattern:
        """Turn degrees, counted from 0, into the semitones of a scale.

        A scale is a name such as "dorian" or "ef4:minor", a list of semitones, a sieve or a VPS. In a pattern of
        controls, the degree is `note`, or else `n`.

        Example:
            note(mini("0 2 4 7").scale("<major minor>")).s("pluck")
        """
        return _scaled(self, scale)

    @declared
    def get_scale(self, table: Any, scale: Any) -> Pattern:
        """As `scale`, knowing also the names in a dict of your own lists of semitones.

        Example:
            note("0 .. 7").s("pluck").get_scale({"techno": [0, 2, 3, 5, 7, 8]}, "<techno major>")
        """
        own = by_name(table, "get_scale(): table")
        scales = {name: _semitones(notes, f"get_scale(): table[{name!r}]") for name, notes in own.items()}
        known = kinds.one_of("the name of a scale", {**SCALES, **scales})
        return _scaled(self, read(scale, Kind(lambda value: _by_name(value, known.convert)), "get_scale(): scale"))

    @declared
    def scale_with(self, scale: Any, function: Function) -> Pattern:
        """As `scale`, after a Python function has altered the named scale's list of semitones.

        The function is called once for each scale. Neighbours that it makes equal count as one degree.

        Example:
            note("0 .. 7").s("pluck").scale_with("major", raise_degree(3))
        """
        return _altered(self, scale, function, "scale_with")

    @declared
    def scale_with_list(self, scale: Any, *functions: Function) -> Pattern:
        """As `scale_with`, playing each cycle once under each of some functions.

        Example:
            note("0 .. 7").s("pluck").scale_with_list("major", raise_degree(3), lower_degree(6))
        """
        return in_turn([_altered(self.tabled(), scale, function, "scale_with_list") for function in functions])

    to_scale = scale


@declared
def raise_degree(degree: Degree) -> Alteration:
    """A function for `scale_with` that sharpens one degree, counted from 0, or the last if there are too few.

    Example:
        note("0 .. 7").s("pluck").scale_with("minor", raise_degree(6))
    """
    return _moving(degree, 1)


@declared
def lower_degree(degree: Degree) -> Alteration:
    """As `raise_degree`, but flattening it.

    Example:
        note("0 .. 7").s("pluck").scale_with("major", lower_degree(6))
    """
    return _moving(degree, -1)


def scale_names() -> list[str]:
    """The names that `scale` knows.

    Example:
        note(run(8).scale(scale_names()[0])).s("pluck")
    """
    return list(SCALES)
