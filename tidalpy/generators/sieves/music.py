"""A sieve's points as pulses and values in time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from tidalpy.generators.sieves.evaluation import points_between
from tidalpy.generators.sieves.neighbours import neighbour
from tidalpy.generators.sieves.orders import ORDERS, Order
from tidalpy.notation.sieve import Formula
from tidalpy.notation.source import Source
from tidalpy.pattern.core import make
from tidalpy.pattern.event import Fragment, clipped
from tidalpy.pattern.guard import spend
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.primitives import nothing
from tidalpy.pattern.time import Fraction

# Given the first step and the one after the last: each event that overlaps them, as (step, end step, value).
Steps = Callable[[int, int], Sequence[tuple[int, int, Any]]]


def on_pulse(steps: Steps, pulse: Fraction, period: int | None, sources: tuple[Source, ...]) -> Pattern:
    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        first, last = begin // pulse, -(-end // pulse)
        spend(last - first)
        found: list[Fragment] = []
        for step, end_step, value in steps(first, last):
            start, stop = step * pulse, end_step * pulse
            found.append((start, stop, start, stop, value, sources))
        return clipped(found, begin, end)

    pattern = make(fragments, None if period is None else period * pulse)
    pattern.holds_controls = False
    return pattern


def attacks(formula: Formula) -> Steps:
    return lambda first, last: [(point, point + 1, True) for point in points_between(formula, first, last)]


def truths(formula: Formula) -> Steps:
    def steps(first: int, last: int) -> list[tuple[int, int, Any]]:
        points = set(points_between(formula, first, last))
        return [(step, step + 1, step in points) for step in range(first, last)]

    return steps


def sustained(formula: Formula) -> Steps:
    """Each point lasts until the next. The last point of a bounded sieve lasts one step."""

    def steps(first: int, last: int) -> list[tuple[int, int, Any]]:
        before = neighbour(formula, first, -1)
        points = ([] if before is None else [before]) + points_between(formula, first + 1, last)
        if not points:
            return []
        after = neighbour(formula, last, 1)
        return [(a, b, True) for a, b in pairwise([*points, points[-1] + 1 if after is None else after])]

    return steps


def selection(values: Sequence[Any], order: Order, seed: int, pulse: Fraction, sources: tuple[Source, ...]) -> Pattern:
    """One of `values` on each pulse. None is a rest."""
    count = len(values)

    def steps(first: int, last: int) -> list[tuple[int, int, Any]]:
        picked = ((step, step + 1, values[order.pick(step, count, seed)]) for step in range(first, last))
        return [event for event in picked if event[2] is not None]

    return on_pulse(steps, pulse, order.round_of(count) if order.repeats else None, sources) if count else nothing()


def selected_widths(points: Sequence[int], length: int, order: Order, seed: int) -> tuple[Steps, int | None]:
    """The widths of a looped segment in some order, and their period.

    Every round takes the same time, so that any round can be found at once. Where chance draws widths that do not fill
    it exactly, the last is cut short.
    """
    widths = [b - a for a, b in pairwise([*points, points[0] + length])]
    count = len(widths)
    span = sum(widths[order.pick(k, count, seed)] for k in range(order.round_of(count))) if order.repeats else length
    draws_freely = order in (ORDERS["random"], ORDERS["walk"])
    stride = span if draws_freely else order.round_of(count)

    @lru_cache(maxsize=8)
    def round_at(turn: int) -> list[int]:
        edges = [points[0] + turn * span]
        while (left := edges[0] + span - edges[-1]) > 0:
            edges.append(edges[-1] + min(widths[order.pick(turn * stride + len(edges) - 1, count, seed)], left))
        return edges

    def steps(first: int, last: int) -> list[tuple[int, int, Any]]:
        found: list[tuple[int, int, Any]] = []
        for turn in range((first - points[0]) // span, (last - 1 - points[0]) // span + 1):
            edges = round_at(turn)
            near = edges[max(bisect_right(edges, first) - 1, 0) : bisect_right(edges, last - 1) + 1]
            found += [(a, b, True) for a, b in pairwise(near)]
        return found

    return steps, span if order.repeats else None
