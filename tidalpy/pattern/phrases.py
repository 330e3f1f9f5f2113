"""Joining patterns as McLean and Wiggins (2010) do: whole periods end to end, and simultaneous values side by side."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from tidalpy.pattern.core import Core, make, reader
from tidalpy.pattern.declare import Values, declared
from tidalpy.pattern.event import Fragment, shifted
from tidalpy.pattern.guard import spend, volatile
from tidalpy.pattern.kinds import ANY, brief, to_plain
from tidalpy.pattern.primitives import nothing
from tidalpy.pattern.reading import read
from tidalpy.pattern.time import ZERO, Fraction, common_period

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


def end_to_end(pieces: Sequence[tuple[Core, Fraction]]) -> Pattern:
    """Play each pattern from its time 0 for the given length, over and over. One with no period moves on each lap."""
    edges = list(accumulate((length for _, length in pieces), initial=ZERO))
    total = edges[-1]
    period = None if any(pattern.period is None for pattern, _ in pieces) else total
    queries = [reader(pattern, period) for pattern, _ in pieces]

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        laps = range(begin // total, -(-end // total))
        spend(laps.stop - laps.start)
        for lap in laps:
            first, last = max(begin - total * lap, ZERO), min(end - total * lap, total)
            for index in range(bisect_right(edges, first) - 1, bisect_left(edges, last)):
                pattern, length = pieces[index]
                own = -edges[index] + (length * lap if pattern.period is None else 0)
                inside = queries[index](max(first, edges[index]) + own, min(last, edges[index + 1]) + own)
                spend(len(inside) + 1)
                found += shifted(inside, total * lap - own)
        return found

    return make(fragments, period, *(pattern for pattern, _ in pieces))


@declared
def concat(*patterns: Values) -> Pattern:
    """Play one whole period of each pattern in turn. A pattern with no period never ends, and nothing follows it.

    Example:
        s(concat(steps("bd ~ sn"), steps("cp cp")))
    """
    pieces: list[tuple[Core, Fraction]] = []
    for pattern in patterns:
        if pattern.period is None:
            return _leading_to(end_to_end(pieces), pattern) if pieces else pattern.itself()
        pieces.append((pattern, pattern.period))
    return end_to_end(pieces) if pieces else nothing()


def _leading_to(opening: Core, endless: Core) -> Pattern:
    turn = opening.period or ZERO

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        before = opening.fragments(begin, min(end, turn)) if begin < turn else []
        after = shifted(endless.fragments(max(begin - turn, ZERO), end - turn), turn) if end > turn else []
        return before + after

    return make(fragments, None, opening, endless)


def lift(function: Callable[..., Any], *patterns: Any) -> Pattern:
    """Combine the values of several patterns with a function. The shorter lists of simultaneous values repeat.

    Example:
        note(lift(lambda root, step: root + step, steps("0 5"), steps("0 4 7"))).s("keys")
    """
    if not callable(function):
        raise TypeError(f"lift(): needs a function and then patterns, but its first argument is {brief(function)}")
    if not patterns:
        raise TypeError("lift(): needs at least one pattern after the function")
    # Not declared, since that would take a lone list for the patterns rather than for the steps of one.
    patterns = tuple(read(pattern, ANY, f"lift(): patterns[{index}]") for index, pattern in enumerate(patterns))
    period = common_period(*(pattern.period for pattern in patterns))
    queries = [reader(pattern, period) for pattern in patterns]

    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        volatile()
        found: list[Fragment] = []
        answers = [query(begin, end) for query in queries]
        edges = sorted({edge for answer in answers for fragment in answer for edge in fragment[2:4]})
        for (first, last), *sounding in zip(pairwise(edges), *(_sweep(a, edges) for a in answers), strict=False):
            count = max(map(len, sounding)) if all(sounding) else 0
            spend(count + 1)
            for index in range(count):
                chosen = [layers[index % len(layers)] for layers in sounding]
                # A signal is read where the event starts, so that cutting the query cannot change the value.
                start = max((each[0] for each in chosen if each[0] is not None), default=None)
                stop = min((each[1] for each in chosen if each[1] is not None), default=None)
                values = [
                    _value(p, each, first if start is None else start) for p, each in zip(patterns, chosen, strict=True)
                ]
                sources = tuple(source for each in chosen for source in each[5])
                found.append((start, stop, first, last, to_plain(function(*values)), sources))
        return found

    lifted = make(fragments, period, *patterns)
    lifted.holds_controls = None
    return lifted


def _value(pattern: Core, fragment: Fragment, time: Fraction) -> Any:
    signals = [found for found in pattern.sounding(time) if found[0] is None] if fragment[0] is None else []
    return (signals or [fragment])[0][4]


def _sweep(fragments: list[Fragment], edges: list[Fraction]) -> Iterator[list[Fragment]]:
    """What sounds just after each edge, oldest first, and otherwise in the order written."""
    waiting = sorted(fragments, key=lambda fragment: fragment[2])[::-1]
    sounding: list[Fragment] = []
    for edge in edges:
        while waiting and waiting[-1][2] <= edge:
            sounding.append(waiting.pop())
        sounding = [fragment for fragment in sounding if fragment[3] > edge]
        yield sorted(sounding, key=lambda fragment: edge if fragment[0] is None else fragment[0])
