"""Putting patterns on top of each other and one after another."""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING

from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import Core, loaded, make, reader, with_steps
from tidalpy.pattern.event import Fragment, shifted
from tidalpy.pattern.guard import spend
from tidalpy.pattern.primitives import by_cycle, in_steps, is_nothing, nothing, repeating
from tidalpy.pattern.retiming import delayed, rescaled_in_cycle, sped_up
from tidalpy.pattern.time import ZERO, Fraction, common_period, whole_cycles

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def stacked(patterns: Sequence[Core]) -> Pattern:
    sounding = [pattern for pattern in patterns if not is_nothing(pattern)]
    if len(sounding) <= 1:
        return sounding[0].itself() if sounding else nothing()
    period = common_period(*(pattern.period for pattern in sounding))
    queries = [reader(pattern, period) for pattern in sounding]

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for query in queries:
            found += query(begin, end)
        spend(len(found) + len(queries))
        return found

    pattern = loaded(make(fragments, period, *sounding), sum(layer.load for layer in sounding))
    pattern.step_count = common_period(*(layer.step_count or None for layer in sounding))
    return pattern


def in_turn(patterns: Sequence[Core]) -> Pattern:
    """One pattern a cycle. Each goes on, at its turn, from where it left off."""
    if len(patterns) <= 1:
        return stacked(patterns)
    count, distinct = len(patterns), _distinct(patterns)
    period = whole_cycles(*(pattern.period for pattern in distinct), times=count)
    # One that has several turns is asked for the same cycle several times.
    queries = [reader(p, period) if len(distinct) == count else p.tabled().fragments for p in patterns]

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        own_cycle, turn = divmod(cycle, count)
        offset = cycle - own_cycle
        return shifted(queries[turn](begin - offset, end - offset), offset)

    pattern = by_cycle(in_cycle, period, *distinct)
    pattern.step_count = None
    return loaded(pattern, sum(turn.load for turn in patterns) / count)


def in_sequence(patterns: Sequence[Core]) -> Pattern:
    """All in one cycle, in equal steps."""
    if len(patterns) <= 1:
        return stacked(patterns)
    if _all_plain(patterns):
        return in_steps([pattern.constant for pattern in patterns])
    counts = [pattern.step_count for pattern in patterns]
    total = None if None in counts else sum(filter(None, counts), ZERO)
    return with_steps(sped_up(in_turn(patterns), Fraction(len(patterns))), total)


def in_proportion(weighted: Sequence[tuple[Fraction, Core]]) -> Pattern:
    """All in one cycle, each taking a share that goes with its weight."""
    if len(weighted) == 1:
        return weighted[0][1].itself()
    weights = [weight for weight, _ in weighted if weight > 0]
    patterns = [pattern for weight, pattern in weighted if weight > 0]
    total = sum(weights, ZERO)
    if len(set(weights)) <= 1 and _all_plain(patterns):
        return with_steps(in_steps([pattern.constant for pattern in patterns]), total)
    edges = [edge / total for edge in accumulate(weights, initial=ZERO)]
    widths = [weight / total for weight in weights]
    distinct = _distinct(patterns)
    period = whole_cycles(*(pattern.period for pattern in distinct))
    queries = [None if is_nothing(pattern) else reader(pattern, period) for pattern in patterns]

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        begin, end = begin - cycle, end - cycle
        steps = range(bisect_right(edges, begin) - 1, bisect_left(edges, end))
        spend(len(steps))
        found: list[Fragment] = []
        for i in steps:
            if (query := queries[i]) is not None:
                edge, width = edges[i], widths[i]
                first = (begin - edge) / width + cycle if begin > edge else Fraction(cycle)
                last = (end - edge) / width + cycle if end < edges[i + 1] else Fraction(cycle + 1)
                found += rescaled_in_cycle(query(first, last), cycle, width, edge)
        return found

    pattern = by_cycle(in_cycle, period, *distinct)
    pattern.step_count = total
    return loaded(pattern, sum(step.load for step in patterns))


def switched(test: Callable[[int], bool], test_period: Fraction | None, chosen: Core, otherwise: Core) -> Pattern:
    """`chosen` in the cycles whose number passes the test."""
    period = whole_cycles(test_period, chosen.period, otherwise.period)
    yes, no = reader(chosen, period), reader(otherwise, period)
    return by_cycle(lambda cycle, begin, end: (yes if test(cycle) else no)(begin, end), period, otherwise, chosen)


def euclidean(hit: Core, miss: Core, hits: int, steps: int, rotation: int = 0) -> Pattern:
    """`hit` on `hits` of `steps` steps, as evenly as can be. A negative number of hits swaps hits and misses."""
    if not steps:
        return nothing()
    rhythm = in_sequence([hit if on == (hits >= 0) else miss for on in even_spread(abs(hits), steps)])
    return with_steps(delayed(rhythm, Fraction(-rotation, steps)), Fraction(steps))


def euclidean_switches(switches: Core, hits: int, steps: int, rotation: int = 0) -> Pattern:
    """Among booleans the steps between the hits are not rests, but have the other value."""
    rhythm = euclidean(repeating(True), repeating(False), hits, steps)
    return delayed(with_both(rhythm, switches, operator.eq), Fraction(-rotation, steps or 1))


@lru_cache(maxsize=64)
def even_spread(hits: int, steps: int) -> tuple[bool, ...]:
    """Bjorklund's rhythm: hang the spare groups on the others, until at most one is spare."""
    group: tuple[bool, ...] = (True,)
    spare: tuple[bool, ...] = (False,)
    groups, spares = hits, max(steps - hits, 0)
    while groups > 1 and spares > 1:
        if groups > spares:
            group, spare, groups, spares = group + spare, group, spares, groups - spares
        else:
            group, spares = group + spare, spares - groups
    return group * groups + spare * spares


def _all_plain(patterns: Sequence[Core]) -> bool:
    return all(pattern.constant is not None or is_nothing(pattern) for pattern in patterns)


def _distinct(patterns: Sequence[Core]) -> list[Core]:
    return list({id(pattern): pattern for pattern in patterns}.values())
