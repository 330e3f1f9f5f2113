"""Putting patterns together."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from copy import copy
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.choosing import Named, known_name
from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import Core
from tidalpy.pattern.declare import (
    Count,
    Duration,
    Names,
    Numbers,
    Phase,
    Reading,
    SignedCount,
    Values,
    Wholes,
    alike,
    as_transform,
    declared,
)
from tidalpy.pattern.event import Controls
from tidalpy.pattern.guard import MAX_EVENTS
from tidalpy.pattern.joins import bind, with_times
from tidalpy.pattern.kinds import Kind
from tidalpy.pattern.layout import euclidean, in_proportion, in_sequence, in_turn, stacked
from tidalpy.pattern.primitives import (
    nothing,
    repeating,
)
from tidalpy.pattern.reading import by_name, checked, pair_of, read
from tidalpy.pattern.retiming import (
    delayed,
    fitted,
    slowed,
    sped_up,
)
from tidalpy.pattern.time import ONE, ZERO, Fraction
from tidalpy.pattern.transforms.timing import limited_to, looped

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

__all__ = [
    "append",
    "cat",
    "euclid_full",
    "fast_append",
    "fast_cat",
    "fast_from_list",
    "fastcat",
    "from_list",
    "grain",
    "list_to_pat",
    "mini",
    "pick",
    "pure",
    "samples",
    "seq_p",
    "seq_p_loop",
    "silence",
    "slow_append",
    "slow_cat",
    "slowcat",
    "stack",
    "stepalt",
    "stepcat",
    "time_cat",
    "timecat",
    "ur",
    "wedge",
]


_SHARE = kinds.bounded(kinds.TIME, 0)


def _take_share(pair: Any, label: str) -> tuple[Fraction, Pattern]:
    share, pattern = pair_of(pair, label, "a pair (share, pattern)")
    return checked(share, _SHARE, f"{label}'s share"), read(pattern, kinds.ANY, label)


def _take_section(section: Any, label: str) -> tuple[Fraction, Fraction, Pattern]:
    *bounds, pattern = pair_of(section, label, "a triple (begin, end, pattern)", 3)
    begin, end = (checked(bound, kinds.TIME, f"{label}'s begin and end") for bound in bounds)
    if begin >= end:
        raise ValueError(f"{label} must end after it begins, not at {end}")
    return begin, end, read(pattern, kinds.ANY, label)


def _take_group(group: Any, label: str) -> list[Pattern]:
    if not isinstance(group, list | tuple):
        return [read(group, kinds.ANY, label)]
    if not group:
        raise ValueError(f"{label} must hold at least one pattern")
    return [read(pattern, kinds.ANY, f"{label}[{i}]") for i, pattern in enumerate(group)]


def _take_transforms(transforms: Any, label: str) -> dict[str, Callable[[Core], Pattern]]:
    return {name: as_transform(change, f"{label}[{name!r}]") for name, change in by_name(transforms, label).items()}


Group: TypeAlias = Annotated[Any, Reading(_take_group)]
Share: TypeAlias = Annotated[Any, Reading(_take_share)]
Section: TypeAlias = Annotated[Any, Reading(_take_section)]
NamedTransforms: TypeAlias = Annotated[Any, Reading(_take_transforms)]


def _by_steps(patterns: Sequence[Core]) -> Pattern:
    return in_proportion([(ONE if p.step_count is None else p.step_count, p) for p in patterns])


silence = nothing()
silence.__doc__ = """No events at all.

Example:
    cat(s("bd*4"), silence)
"""


@declared
def pure(value: Any) -> Pattern:
    """One value, once a cycle. A string is taken as it is, and not as notation.

    Example:
        s(pure("bd")).fast(4)
    """
    return repeating(kinds.to_plain(value))


@declared
def mini(text: Any) -> Pattern:
    """Read mini-notation, so that you can call methods on it before it goes into a control.

    Example:
        note(mini("0 [3 5] 7").add("<0 12>")).s("pluck")
    """
    pattern = read(text, kinds.ANY, "mini(): text")
    if isinstance(text, str):
        pattern = copy(pattern)
        pattern.text = text
    return pattern


@declared
def stack(*patterns: Values) -> Pattern:
    """Play patterns at the same time.

    Example:
        stack(s("bd*2"), s("~ sn"), s("hh*8"))
    """
    return stacked(alike(patterns, "stack"))


@declared
def cat(*patterns: Values) -> Pattern:
    """Play patterns in turn, one a cycle.

    Example:
        cat(s("bd*2 sn"), s("hh*6"))
    """
    return in_turn(alike(patterns, "cat"))


@declared
def fastcat(*patterns: Values) -> Pattern:
    """Play patterns one after another, all in one cycle.

    Example:
        fastcat(s("bd*2 sn"), s("hh*6"))
    """
    return in_sequence(alike(patterns, "fastcat"))


@declared
def timecat(*pairs: Share) -> Pattern:
    """As `fastcat`, from pairs of a share of the cycle and a pattern.

    Example:
        timecat((3, s("bd*3")), (1, s("sn*2")))
    """
    return in_proportion(pairs)


@declared
def stepcat(*patterns: Values) -> Pattern:
    """As `fastcat`, with shares that go with each pattern's number of steps, so that all steps are as long.

    Example:
        stepcat(s("bd hh hh"), s("sn hh"))
    """
    return _by_steps(patterns)


@declared
def stepalt(*groups: Group) -> Pattern:
    """As `stepcat`, taking the next pattern from each list in turn.

    As in Tidal, the whole round is played once in a cycle for each list. `pace` sets the speed.

    Example:
        stepalt([s("bd hh"), s("bd")], [s("sn hh hh")]).pace(8)
    """
    rounds = math.lcm(*map(len, groups)) * len(groups)
    if rounds * len(groups) > MAX_EVENTS:
        raise LimitError(f"stepalt(): groups go past the limit of {MAX_EVENTS:,} turns before they repeat")
    alike([pattern for group in groups for pattern in group], "stepalt")
    return _by_steps([group[turn % len(group)] for turn in range(rounds) for group in groups])


@declared
def wedge(share: Phase, first: Values, second: Values) -> Pattern:
    """Fit one pattern into the first `share` of each cycle, and another into the rest.

    Example:
        wedge(1/4, s("bd*2"), s("hh*3 sn"))
    """
    if share in (0, 1):
        return stacked([first if share else second])
    return stacked([fitted(first, ZERO, share), fitted(second, share, ONE)])


@declared
def seq_p(*sections: Section) -> Pattern:
    """Play each pattern between two cycles, once, from triples of begin, end and pattern.

    Example:
        seq_p((0, 64, s("bd*4")), (4, 64, s("hh*8")))
    """
    return stacked([limited_to(delayed(p, Fraction(math.floor(begin))), begin, end) for begin, end, p in sections])


@declared
def seq_p_loop(*sections: Section) -> Pattern:
    """As `seq_p`, over and over.

    Example:
        seq_p_loop((0, 4, s("bd*4")), (2, 4, s("hh*8")))
    """
    if not sections:
        return nothing()
    begin, end = min(section[0] for section in sections), max(section[1] for section in sections)
    return looped(seq_p(*sections), begin, end - begin)


@declared
def ur(cycles: Duration, form: Any, patterns: Named, transforms: NamedTransforms = ()) -> Pattern:
    """Spread a pattern of names over so many cycles, each name playing a pattern; "name:effect" adds a transform.

    Example:
        ur(8, "a a:quick b a", {"a": s("bd sn"), "b": s("hh*8")}, {"quick": fast(2)})
    """
    parts = {name: sped_up(pattern.tabled(), cycles) for name, pattern in patterns.items()}

    def names(word: Any) -> tuple[str, str]:
        name, _, effect = kinds.to_name(word).partition(":")
        return known_name(name, parts), effect and known_name(effect, transforms)

    def section(step: tuple[tuple[str, str], Fraction, Fraction]) -> Pattern:
        (name, effect), begin, end = step
        if not effect:
            return parts[name]
        return delayed(slowed(transforms[effect](sped_up(parts[name], end - begin)), end - begin), begin)

    return slowed(bind(with_times(read(form, Kind(names), "ur(): form")), section), cycles)


@declared
def euclid_full(hits: SignedCount, steps: Count, on: Values, off: Values) -> Pattern:
    """Play one pattern on the steps of `euclid`, and another on the rest.

    Example:
        euclid_full(5, 8, s("bd"), s("hh"))
    """
    return euclidean(on, off, hits, steps)


@declared
def append(first: Values, second: Values) -> Pattern:
    """Play two patterns in turn, one a cycle.

    Example:
        append(s("bd*2 sn"), s("hh*6"))
    """
    return in_turn([first, second])


@declared
def fast_append(first: Values, second: Values) -> Pattern:
    """Play two patterns one after the other, in one cycle.

    Example:
        fast_append(s("bd*2 sn"), s("hh*6"))
    """
    return in_sequence([first, second])


@declared
def samples(names: Names, numbers: Wholes) -> Pattern:
    """Join names and numbers into sounds such as "bd:2", wherever two overlap.

    Example:
        s(samples("tom*4 hh", run(4)))
    """
    return with_both(names, numbers, lambda name, number: f"{name}:{number}")


@declared
def grain(start: Numbers, length: Numbers) -> Pattern:
    """The controls `begin` and `end` for a piece of a sound.

    Example:
        s("cr*16").set(grain(saw / 2, 0.02))
    """
    pattern = with_both(start, length, lambda begin, size: Controls(begin=begin, end=begin + size))
    pattern.holds_controls = True
    return pattern


slowcat = slow_cat = from_list = cat
fast_cat = fast_from_list = list_to_pat = fastcat
slow_append = append
pick = samples
time_cat = timecat
