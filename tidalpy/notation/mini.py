"""The syntax tree of Tidal's mini-notation. Words stay words: what they mean depends on where the text is used."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from tidalpy.errors import NotationError, NotationLimitError
from tidalpy.notation.parser import parse

MAX_STEPS = 100_000
MAX_OPERATORS = 16  # on one step
_LONGEST_CACHED = 2_000
_ONE_WORD = re.compile(r"[^\W_]+")


class Word(NamedTuple):
    text: str
    start: int


class Rest(NamedTuple):
    start: int


class Step(NamedTuple):
    """`node` so many times over. Each of `holds` adds to its length: its amount less one, or one if it has none."""

    node: Node
    copies: int = 1
    holds: tuple[Word, ...] = ()


class Sequence(NamedTuple):
    steps: tuple[Step, ...]


class Stack(NamedTuple):
    layers: tuple[Node, ...]


class Choice(NamedTuple):
    options: tuple[Node, ...]
    seed: int


class Polymeter(NamedTuple):
    """`{...}`, at the steps a cycle of `rate` or else of the first layer; or `<...>`, at one step a cycle."""

    layers: tuple[Node, ...]
    rate: Node | None
    alternates: bool = False


class Speed(NamedTuple):
    node: Node
    amount: Node
    slower: bool


class Euclid(NamedTuple):
    node: Node
    arguments: tuple[Node, ...]


class Degrade(NamedTuple):
    node: Node
    chance: Word
    seed: int


class Range(NamedTuple):
    first: Node
    last: Node
    position: int


class Chord(NamedTuple):
    root: Node | None
    name: Node
    modifiers: tuple[Node, ...]
    position: int


Node: TypeAlias = Word | Rest | Sequence | Stack | Choice | Polymeter | Speed | Euclid | Degrade | Range | Chord


def parse_mini(text: str) -> Node:
    if _ONE_WORD.fullmatch(text):
        return Word(str(text), 0)
    try:
        return (_cached_tree if len(text) <= _LONGEST_CACHED else _tree)(str(text))
    except NotationError as error:
        # The cache goes by value, but the error must hold the very string that the user passed.
        raise type(error)(error.cause, text, error.position) from None


def _tree(text: str) -> Node:
    return _Builder(text).start(parse("mini", text))


_cached_tree = lru_cache(maxsize=512)(_tree)
forget_trees = _cached_tree.cache_clear


def _position(token: Any) -> int:
    return token.start_pos or 0


class _Builder:
    """Takes lark's trees and tokens, by a method for each rule. `?` and `|` are numbered as they end."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._seeds = 0

    def node(self, item: Any) -> Node:
        if isinstance(item, str):
            return self._leaf(item)
        return getattr(self, item.data)(item)  # type: ignore[no-any-return]

    def _leaf(self, token: Any) -> Node:
        return Word(str(token), _position(token)) if token.type == "WORD" else Rest(_position(token))

    def _seed(self) -> int:
        self._seeds += 1
        return self._seeds - 1

    def start(self, tree: Any) -> Node:
        return self.layers(tree.children[0])

    group = start

    def layers(self, tree: Any) -> Node:
        sequences, marks = tuple(map(self.sequence, tree.children[::2])), tree.children[1::2]
        if odd := next((mark for mark in marks if mark != marks[0]), None):
            raise NotationError("',' and '|' cannot be mixed: put one side in [ ]", self._text, _position(odd))
        if not marks:
            return sequences[0]
        return Stack(sequences) if marks[0] == "," else Choice(sequences, self._seed())

    def _metres(self, tree: Any) -> tuple[Node, ...]:
        if bar := next((mark for mark in tree.children[1::2] if mark == "|"), None):
            raise NotationError("'|' needs [ ] around its choices", self._text, _position(bar))
        return tuple(map(self.sequence, tree.children[::2]))

    def alternation(self, tree: Any) -> Node:
        return Polymeter(self._metres(tree.children[0]), None, alternates=True)

    def polymeter(self, tree: Any) -> Node:
        layers, *rate = tree.children
        return Polymeter(self._metres(layers), self.node(rate[0]) if rate else None)

    def sequence(self, tree: Any) -> Node:
        closing = self._closing_operators(tree.children[-1]) if tree.children else []
        feet: list[list[Step]] = [[]]
        for item in tree.children:
            if isinstance(item, str):
                feet.append([])
            else:
                feet[-1].append(self._step(item))
        if len(feet) > 1 and not feet[-1]:
            feet.pop()
        steps = feet[0] if len(feet) == 1 else [Step(Sequence(tuple(foot))) for foot in feet]
        return self._operated(Sequence(tuple(steps)), closing)

    def _closing_operators(self, step: Any) -> list[Any]:
        """Take off the operators that end a sequence but touch no step. In Tidal, "a b *2" is "[a b]*2"."""
        if isinstance(step, str):
            return []
        after_length = step.children[-1].data != "term"
        items = step.children if after_length else step.children[-1].children[-1].children
        loose = len(items)
        for i in range(len(items) - 1, 0, -1):
            if getattr(items[i], "data", "") not in ("fast", "slow", "degrade"):
                break
            if after_length or self._text[_position(items[i].children[0]) - 1].isspace():
                loose = i
        closing, items[loose:] = items[loose:], []
        return closing  # type: ignore[no-any-return]

    def _step(self, tree: Any) -> Step:
        first, *rest = tree.children
        node, copies, holds = self.term(first), 1, []
        if sum(getattr(item, "data", "length") != "length" for item in rest) > MAX_OPERATORS:
            raise self._too_many(rest[-1].children[0])
        if rest and isinstance(rest[0], str):
            node, rest = Range(node, self.term(rest[1]), _position(rest[0])), rest[2:]
        for item in rest:
            if item.data != "length":
                node = self._operated(node, [item])
            elif (mark := item.children[0]).type == "HOLD":
                holds.append(Word(mark[1:], _position(mark) + 1))
            elif len(mark) > 10 or (copies := copies + int(mark[1:] or 2) - 1) > MAX_STEPS:
                cause = f"the repeats go past the limit of {MAX_STEPS:,} steps"
                raise NotationLimitError(cause, self._text, _position(mark))
        return Step(node, copies, tuple(holds))

    def term(self, tree: Any) -> Node:
        quotes = [item for item in tree.children if isinstance(item, str)]
        parts = [item.children for item in tree.children if not isinstance(item, str)]
        nodes = [self._operated(self.node(atom), operators) for atom, *operators in parts]
        if not quotes:
            return nodes[0]
        if len(quotes) > MAX_OPERATORS:
            raise self._too_many(quotes[-1])
        root = nodes.pop(0) if len(nodes) > len(quotes) else None
        return Chord(root, nodes[0], tuple(nodes[1:]), _position(quotes[0]))

    def _too_many(self, at: Any) -> NotationLimitError:
        cause = f"one step goes past the limit of {MAX_OPERATORS} operators"
        return NotationLimitError(cause, self._text, _position(at) if isinstance(at, str) else 0)

    def _operated(self, node: Node, operators: list[Any]) -> Node:
        if len(operators) > MAX_OPERATORS:
            raise self._too_many(operators[MAX_OPERATORS].children[0])
        for operator in operators:
            first = operator.children[0]
            if operator.data == "euclid":
                node = Euclid(node, tuple(map(self.sequence, operator.children)))
            elif operator.data == "degrade":
                node = Degrade(node, Word(first[1:] or "0.5", _position(first) + 1), self._seed())
            else:
                node = Speed(node, self.node(operator.children[1]), slower=operator.data == "slow")
        return node
