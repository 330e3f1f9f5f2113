"""From the keywords of `find_vps` and `where` to constraints."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import Any, TypedDict

from tidalpy.errors import NotationError, suggestion
from tidalpy.generators.vps import constraints as rules
from tidalpy.generators.vps.constraints import Constraint
from tidalpy.generators.vps.interval import IntervalList
from tidalpy.generators.vps.pitch import Note, is_deviated
from tidalpy.generators.vps.ranges import Ranges, Wanted, alternatives
from tidalpy.generators.vps.stability import StabilitySpace, groups
from tidalpy.generators.vps.structure import position_index
from tidalpy.generators.vps.units import tidy
from tidalpy.notation.pitch import read_pitches

_EVERYTHING = Ranges(((0, math.inf),))
_COUNTS: dict[str, Callable[[int], int]] = {
    "notes": lambda notes: notes,
    "ncil": lambda notes: notes - 1,
    "nail": lambda notes: notes - 1,
    "ngil": lambda notes: math.comb(notes, 2),
}


class Keywords(TypedDict, total=False):
    notes: Wanted
    ncil: Wanted
    nail: Wanted
    ngil: Wanted
    surface: Wanted
    density: Wanted
    homogeneity: Wanted
    stability: Wanted
    group: Wanted
    cil: Wanted
    ail: Wanted
    gil: Wanted
    note_list: Wanted
    between: Mapping[tuple[int, int], Wanted]
    has_cil: Wanted
    lacks_cil: Wanted
    has_gil: Wanted
    lacks_gil: Wanted
    has_note: Wanted
    lacks_note: Wanted


def read_constraints(keywords: Mapping[str, Any], space: StabilitySpace) -> list[Constraint]:
    result = []
    for name, wanted in keywords.items():
        if name not in (known := Keywords.__annotations__):
            raise TypeError(f"unknown constraint {name!r}.{suggestion(name, known)} There are {', '.join(known)}.")
        if wanted is None:
            continue
        label = written(name, wanted)
        try:
            constraints = _read(name, wanted, space)
        except NotationError as error:
            raise type(error)(f"{name}: {error.cause}", error.text, error.position) from None
        except (TypeError, ValueError) as error:
            raise type(error)(f"{label}: {error}") from None
        for constraint in constraints:
            constraint.label = label
        result += constraints
    return result


def written(name: str, value: object) -> str:
    text = repr(value)
    return f"{name}={text if len(text) <= 60 else text[:57] + '...'}"


def _read(name: str, wanted: Any, space: StabilitySpace) -> list[Constraint]:
    if name in _COUNTS:
        return [_count(Ranges.of_numbers(wanted), _COUNTS[name])]
    match name:
        case "surface":
            return [rules.Between(Ranges.of_intervals(wanted), (1, -1))]
        case "density":
            return [rules.Density(Ranges.of_numbers(wanted))]
        case "homogeneity":
            return [rules.Spread(Ranges.of_intervals(wanted))]
        case "stability":
            return [rules.Stability(Ranges.of_numbers(wanted), space)]
        case "group":
            return [rules.Stability(_groups(Ranges.of_numbers(wanted), space), space)]
        case "cil" | "ail" | "gil":
            return [_interval_list(name, wanted)]
        case "note_list":
            return [_note_list(wanted)]
        case "between":
            return _between(wanted)
        case "has_cil" | "has_gil":
            return [rules.Some(Ranges.of_intervals(one), name[-3:]) for one in _each_interval(wanted)]
        case "lacks_cil" | "lacks_gil":
            unwanted = map(Ranges.of_intervals, _each_interval(wanted))
            return [rules.Every(_EVERYTHING.without(one), name[-3:]) for one in unwanted]
        case "has_note":
            choices = [_notes(choice) for choice in alternatives(wanted)]
            if len(choices) == 1:
                return [rules.SomeNote([note]) for note in choices[0]]
            return [rules.SomeNote(_single(choices))]
    return [rules.EveryNote([note for choice in alternatives(wanted) for note in _notes(choice)], present=False)]


def _count(wanted: Ranges, of_notes: Callable[[int], int]) -> Constraint:
    if wanted.high < of_notes(2):
        raise ValueError("a VPS needs at least two pitches")
    return rules.Count(wanted, of_notes)


def _groups(numbers: Ranges, space: StabilitySpace) -> Ranges:
    chosen = [group for number, group in enumerate(groups(space), 1) if number in numbers]
    if not chosen:
        raise ValueError(f"the groups are numbered from 1 to {len(groups(space))}")
    return Ranges(tuple(bounds for group in chosen for bounds in group.bounds))


def _is_whole_list(wanted: Any) -> bool:
    return isinstance(wanted, IntervalList) or (isinstance(wanted, str) and len(IntervalList.read(wanted)) > 1)


def _each_interval(wanted: Any) -> list[Any]:
    return list(IntervalList.read(wanted)) if _is_whole_list(wanted) else [wanted]


def _interval_list(name: str, wanted: Any) -> Constraint:
    choices = list(alternatives(wanted))
    if not any(map(_is_whole_list, choices)):
        return rules.Every(Ranges.of_intervals(wanted), name)
    if not all(isinstance(choice, str | IntervalList) for choice in choices):
        raise ValueError("whole lists cannot be mixed with numbers or ranges as alternatives")
    lists = [IntervalList.read(choice).semitones for choice in choices]
    if name == "gil":
        return rules.Contents([tuple(sorted(sizes)) for sizes in lists])
    places = [list(accumulate(sizes, initial=0)) if name == "cil" else sorted([0, *sizes]) for sizes in lists]
    return rules.Shapes([tuple(tidy(place - shape[0]) for place in shape) for shape in places])


def _notes(wanted: Any) -> list[Note]:
    if isinstance(wanted, str):
        wanted = tuple(name for name, _ in read_pitches(wanted))
    if wanted == ():
        raise ValueError("there is no note")
    return [Note.read(note) for note in (wanted if isinstance(wanted, tuple) and not is_deviated(wanted) else [wanted])]


def _single(choices: list[list[Note]]) -> list[Note]:
    if any(len(notes) > 1 for notes in choices):
        raise ValueError("each alternative is one note")
    return [notes[0] for notes in choices]


def _note_list(wanted: Any) -> Constraint:
    choices = [_notes(choice) for choice in alternatives(wanted)]
    if any(len(notes) > 1 for notes in choices):
        return rules.NoteLists(choices)
    return rules.EveryNote(_single(choices), present=True)


def _between(wanted: Any) -> list[Constraint]:
    if not isinstance(wanted, Mapping) or not all(isinstance(key, tuple) and len(key) == 2 for key in wanted):
        raise TypeError('map pairs of positions to intervals, as in between={(1, 4): "6-"}')
    for first, second in wanted:
        if position_index(first, 2**30) == position_index(second, 2**30):
            raise ValueError("the two positions are the same")
    return [rules.Between(Ranges.of_intervals(size), positions) for positions, size in wanted.items()]
