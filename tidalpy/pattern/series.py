"""Numbers and booleans by a rule."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, combinations, pairwise
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from tidalpy.errors import LimitError
from tidalpy.pattern import kinds
from tidalpy.pattern.core import with_steps
from tidalpy.pattern.declare import (
    Copies,
    Count,
    FixedCount,
    FixedRate,
    Names,
    Numbers,
    Reading,
    Wholes,
    declared,
    fixed,
    pattern_of,
)
from tidalpy.pattern.guard import MAX_EVENTS, spend
from tidalpy.pattern.joins import bind, held, squeeze_join
from tidalpy.pattern.kinds import refusal
from tidalpy.pattern.primitives import (
    by_cycle,
    in_steps,
    mapped,
    nothing,
)
from tidalpy.pattern.randomness import random_at, shuffled_run
from tidalpy.pattern.reading import by_name, checked
from tidalpy.pattern.retiming import (
    slowed,
)
from tidalpy.pattern.time import ONE, Fraction
from tidalpy.pattern.transforms.conditions import Items
from tidalpy.pattern.transforms.rhythm import sampled

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

__all__ = [
    "ascii_",
    "binary",
    "binary_n",
    "lindenmayer",
    "markov",
    "markov_pat",
    "necklace",
    "permstep",
    "randrun",
    "run",
    "scan",
    "sseq",
]


MAX_GENERATIONS = 1_000
MAX_SHARES = 200_000

Counts: TypeAlias = Annotated[Any, pattern_of(kinds.bounded(kinds.WHOLE, limit=MAX_EVENTS))]
Runs: TypeAlias = Annotated[Any, pattern_of(kinds.COPIES)]
Generations: TypeAlias = Annotated[Any, fixed(kinds.bounded(kinds.WHOLE, 0, limit=MAX_GENERATIONS))]
Text: TypeAlias = Annotated[Any, fixed(kinds.NAME)]


def _take_rules(rules: Any, label: str) -> dict[int, str]:
    if isinstance(rules, str):
        rules = [tuple(rule.strip().split(":", 1)) for rule in rules.split(",")]
    named = by_name(rules, label)
    if odd := [symbol for symbol in named if len(symbol) != 1]:
        raise ValueError(f"{label} must each replace one character, not {odd[0]!r}")
    return {ord(symbol): checked(text, kinds.NAME, label) for symbol, text in named.items()}


def _take_table(rows: Any, label: str) -> list[list[float]]:
    """Running totals of each row's weights."""
    if isinstance(rows, str) or not hasattr(rows, "__len__") or not all(hasattr(row, "__len__") for row in rows):
        raise kinds.labelled(refusal("a list of rows of weights", rows), label)
    weight = kinds.bounded(kinds.NUMBER, 0)
    totals = [[*accumulate(checked(cell, weight, f"{label}'s weights") for cell in row)] for row in rows]
    if not totals or any(len(row) != len(totals) or not row[-1] for row in totals):
        raise ValueError(f"{label} must be square, with some weight in each row")
    return totals


Rules: TypeAlias = Annotated[Any, Reading(_take_rules)]
Table: TypeAlias = Annotated[Any, Reading(_take_table)]


def _steps(values: Iterable[Any]) -> Pattern:
    return in_steps([(value, ()) for value in values])


def _bits(number: int, count: int) -> list[bool]:
    return [bool(number >> place & 1) for place in reversed(range(count))]


@declared
def run(count: Counts) -> Pattern:
    """The whole numbers from 0 up to, but not including, `count`, in one cycle.

    Example:
        n(run("<4 8>")).s("pluck")
    """
    if count.constant is not None and not count.constant[1]:
        return _steps(range(count.constant[0]))
    return bind(held(count, None), lambda length: _steps(range(length)))


@declared
def scan(count: Runs) -> Pattern:
    """A run that is one step longer each cycle, up to `count` steps.

    Example:
        n(scan(8)).s("pluck")
    """

    def runs(longest: int) -> Pattern:
        run_of = lru_cache(maxsize=8)(lambda length: _steps(range(length)))
        if longest <= 1:
            return run_of(longest)
        return by_cycle(lambda cycle, *span: run_of(cycle % longest + 1).fragments(*span), Fraction(longest), run_of(1))

    return bind(held(count, None), runs)


@declared
def binary(number: Wholes) -> Pattern:
    """The eight lowest bits of a number, as true and false.

    Example:
        s("rim").struct(binary("<181 170>"))
    """
    return binary_n(8, number)


@declared
def binary_n(bits: Copies, number: Wholes) -> Pattern:
    """So many bits of a number, as true and false.

    Example:
        s("rim").struct(binary_n(16, 55295))
    """
    return with_steps(squeeze_join(held(number, None), lambda value: _steps(_bits(value, bits))), Fraction(bits))


@declared
def ascii_(text: Names) -> Pattern:
    """Eight bits for each letter of a word, as true and false.

    Example:
        s("hh").struct(ascii_("hi"))
    """
    return squeeze_join(text, lambda word: _steps(bit for letter in word for bit in _bits(ord(letter), 8)))


@declared
def necklace(steps: FixedRate, *gaps: FixedCount) -> Pattern:
    """True and false, at so many steps a cycle, with these numbers of steps from each true to the next.

    Example:
        s("clave").struct(necklace(16, 3, 3, 4, 2, 4))
    """
    if sum(gaps) > MAX_EVENTS:
        raise LimitError(f"necklace(): the gaps go past the limit of {MAX_EVENTS:,} steps")
    return slowed(_steps(i == 0 for gap in gaps for i in range(gap)), sum(gaps) / steps)


@declared
def lindenmayer(generations: Generations, rules: Rules, start: Text) -> str:
    """Rewrite a string so many times by rules such as "a:ab,b:a", or a dict of them. The result is a string.

    Example:
        n(list(lindenmayer(5, "0:03,3:70,7:0", "0"))).s("pluck").slow(4)
    """
    text = str(start)
    for _ in range(generations):
        if len(text) + sum(text.count(chr(symbol)) * (len(new) - 1) for symbol, new in rules.items()) > MAX_EVENTS:
            raise LimitError(f"lindenmayer(): the string grows past the limit of {MAX_EVENTS:,} characters")
        text = text.translate(rules)
    return text


@declared
def markov(steps: Count, start: Count, table: Table) -> Pattern:
    """A chain of so many states a cycle, from state `start`. Row `i` of the table weighs the states that follow `i`.

    Example:
        n(markov(8, 0, [[1, 3, 0], [1, 0, 2], [2, 1, 0]])).s("tom")
    """
    if start >= len(table):
        raise ValueError(f"markov(): start must be a state from 0 to {len(table) - 1}, not {start}")

    @lru_cache(maxsize=4)
    def chain(cycle: int) -> Pattern:
        spend(steps)
        states = [start]
        for i in range(1, steps):
            totals = table[states[-1]]
            states.append(bisect_right(totals, random_at(cycle + Fraction(i, steps)) * totals[-1]))
        return _steps(states[:steps])

    return by_cycle(lambda cycle, begin, end: chain(cycle).fragments(begin, end), None, _steps([start] * steps))


@declared
def sseq(sound: Text, steps: Text) -> Pattern:
    """A step sequencer in a string: "x" plays the sound, a digit plays that sample of it, and anything else rests.

    Example:
        s(sseq("tom", "x..x.2.4"))
    """
    if len(steps) > MAX_EVENTS:
        raise LimitError(f"sseq(): steps goes past the limit of {MAX_EVENTS:,}")
    names = {"x": sound} | {digit: f"{sound}:{digit}" for digit in "0123456789"}
    return in_steps([(names[step], ()) if step in names else None for step in steps])


markov_pat = markov


@declared
def randrun(count: Copies) -> Pattern:
    """As `run`, in a new random order each cycle.

    Example:
        note(randrun(8)).s("pluck")
    """
    return shuffled_run(count) if count else nothing()


@declared
def permstep(steps: Copies, values: Items, amount: Numbers) -> Pattern:
    """Share so many steps among some values, in order: evenly where `amount` is 0, and less so up to 1.

    `amount` is read once a cycle.

    Example:
        s(permstep(8, ["bd", "hh", "sn"], saw.slow(8)))
    """
    items = [kinds.to_plain(value) for value in values]
    if not 0 < len(items) <= steps:
        raise ValueError(f"permstep(): values must number from 1 to steps, which is {steps}, not {len(items)}")
    if math.comb(steps - 1, len(items) - 1) * len(items) > MAX_SHARES:
        raise LimitError(f"permstep(): the ways to share the steps go past the limit of {MAX_SHARES:,} shares")
    even = steps / len(items)
    cuts = combinations(range(1, steps), len(items) - 1)
    sharings = [[end - begin for begin, end in pairwise((0, *inner, steps))] for inner in cuts]
    # Added one by one, as in Tidal: the rounding settles ties, and `sum` would compensate for it.
    sharings.sort(key=lambda shares: [*accumulate(abs(even - share) for share in shares)][-1])

    def played(place: int) -> Pattern:
        return in_steps([(item, ()) for item, share in zip(items, sharings[place], strict=True) for _ in range(share)])

    return bind(mapped(sampled(amount, ONE), lambda x: int(min(max(x, 0), 1) * (len(sharings) - 1))), played)
