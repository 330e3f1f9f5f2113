"""Patterns of equal steps, as in McLean and Wiggins (2010). `pulse` is the length of one step, in cycles."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.notation.steps import Layers, Node, Row, Step, parse_steps
from tidalpy.pattern import kinds
from tidalpy.pattern.core import make
from tidalpy.pattern.declare import declared, fixed
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.guard import spend, volatile
from tidalpy.pattern.primitives import Valued
from tidalpy.pattern.pulses import Pulse
from tidalpy.pattern.time import Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

QUARTER = 0.25

Length: TypeAlias = Annotated[Any, fixed(kinds.bounded(kinds.WHOLE, 1))]
Level: TypeAlias = Annotated[Any, fixed(kinds.NUMBER)]

# Given a range of steps, yields each step's number with a value that starts there.
_Reader: TypeAlias = Callable[[int, int], Iterable[tuple[int, Valued]]]


def _stepped(read: _Reader, length: int | None, pulse: Fraction) -> Pattern:
    def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
        found: list[Fragment] = []
        for step, (value, sources) in read(begin // pulse, -(-end // pulse)):
            spend(1)
            start = pulse * step
            stop = start + pulse
            found.append((start, stop, max(start, begin), min(stop, end), value, sources))
        return found

    return make(fragments, None if length is None else pulse * length)


def _numbers(value_at: Callable[[int], float], length: int, pulse: Fraction) -> Pattern:
    pattern = _stepped(lambda first, last: ((i, (value_at(i % length), ())) for i in range(first, last)), length, pulse)
    pattern.holds_controls = False
    return pattern


@declared
def from_steps(function: Callable[[int], Any], length: Length = None, pulse: Pulse = QUARTER) -> Pattern:
    """Make a pattern from a function that gives the list of values at each step number.

    With a `length`, step numbers wrap and the pattern has a period. None is a rest, and one value needs no list.

    Example:
        note(from_steps(lambda i: [i * 7 % 12], length=12, pulse=1 / 8)).s("pluck")
    """
    if not callable(function):
        raise TypeError(f"from_steps(): function must take a step's number, not be {kinds.brief(function)}")

    def read(first: int, last: int) -> Iterator[tuple[int, Valued]]:
        volatile()
        spend(last - first)
        for step in range(first, last):
            values = function(step if length is None else step % length)
            for value in values if kinds.is_list(values) or isinstance(values, Iterator) else [values]:
                if value is not None:
                    yield step, (kinds.to_plain(value), ())

    return _stepped(read, length, pulse)


@declared
def steps(text: str, pulse: Pulse = QUARTER) -> Pattern:
    """Read the step notation of 2010, where `[a b, c]` repeats its parts to a common length and `{a b, c}` pads them.

    Example:
        s(steps("[bd ~ sn, hh hh hh ~]", pulse=1 / 8))
    """
    if not isinstance(text, str):
        raise TypeError(f"steps(): text must be a string, not {kinds.brief(text)}")
    tree = parse_steps(text)
    pattern = _stepped(lambda first, last: _looped(tree, first, last), tree.length, pulse)
    pattern.holds_controls = False
    return pattern


def _looped(node: Node, first: int, last: int) -> Iterator[tuple[int, Valued]]:
    """The words in steps `first` to `last` of `node` played over and over."""
    starts = range(first - first % node.length, last, node.length)
    spend((starts.stop - starts.start) // node.length + 1)
    for start in starts:
        for step, valued in _within(node, max(first - start, 0), min(last - start, node.length)):
            yield start + step, valued


def _within(node: Node, first: int, last: int) -> Iterator[tuple[int, Valued]]:
    """The words in some steps of one pass. Nothing is written out, as a common multiple can be enormous."""
    match node:
        case Step(source) if source is not None:
            yield 0, (kinds.guess(source.text[source.start : source.end]), (source,))
        case Row(items, starts):
            for index in range(bisect_right(starts, first) - 1, bisect_right(starts, last - 1)):
                item, start = items[index], starts[index]
                for step, valued in _within(item, max(first - start, 0), min(last - start, item.length)):
                    yield start + step, valued
        case Layers(parts, padded=False):
            for part in parts:
                yield from _looped(part, first, last)
        case Layers(parts):
            for part in parts:
                stride = node.length // part.length
                own_first, own_last = -(-first // stride), -(-last // stride)
                if own_first < own_last:
                    yield from ((step * stride, valued) for step, valued in _within(part, own_first, own_last))


@declared
def tween(start: Level, stop: Level, length: Length, pulse: Pulse = QUARTER) -> Pattern:
    """Go in a straight line from `start` to `stop`, both included, in `length` steps.

    Example:
        s("hh*8").gain(tween(0.5, 1, 16, pulse=1 / 8))
    """
    last = max(length - 1, 1)
    return _numbers(lambda step: stop if step == last else start + (stop - start) * step / last, length, pulse)


@declared
def sine1(length: Length, pulse: Pulse = QUARTER) -> Pattern:
    """One turn of a sine wave from 0 to 1, in `length` steps, starting at its middle.

    Example:
        s("hh*4").pan(sine1(16))
    """
    return _numbers(lambda step: (math.sin(math.tau * (step / length)) + 1) / 2, length, pulse)


@declared
def square1(length: Length, pulse: Pulse = QUARTER) -> Pattern:
    """0 for the first half of `length` steps, and 1 for the second.

    Example:
        s("hh*4").pan(square1(8))
    """
    return _numbers(lambda step: float(2 * step >= length), length, pulse)


@declared
def triangle1(length: Length, pulse: Pulse = QUARTER) -> Pattern:
    """Rise from 0 to 1 and fall again, in `length` steps.

    Example:
        s("hh*4").pan(triangle1(16))
    """
    return _numbers(lambda step: 1 - abs(2 * step - length) / length, length, pulse)
