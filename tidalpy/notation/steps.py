"""The step notation of McLean and Wiggins, as a tree whose nodes know their length in steps."""

from __future__ import annotations

import math
import re
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from tidalpy.errors import NotationError
from tidalpy.notation.parser import parse
from tidalpy.notation.source import Source

if TYPE_CHECKING:
    from lark import Token, Tree

_ADVICE = "steps has only words, ~ for a rest, commas, [ ] and { }"


class Step(NamedTuple):
    """A word, or a rest where `source` is None."""

    source: Source | None
    length: int = 1


class Row(NamedTuple):
    """Items one after another. `starts` has each one's first step."""

    items: tuple[Node, ...]
    starts: tuple[int, ...]
    length: int


class Layers(NamedTuple):
    """Parts that sound together, brought to one length by repeating them or by padding each step with rests."""

    parts: tuple[Row, ...]
    padded: bool
    length: int


Node = Step | Row | Layers


def parse_steps(text: str) -> Layers:
    try:
        tree = parse("steps", text)
    except NotationError as error:
        if error.cause.startswith("unexpected"):
            raise NotationError(f"{error.cause}: {_ADVICE}", text, error.position) from None
        raise
    return _layers(tree, text)


def _layers(tree: Tree[Token], text: str) -> Layers:
    parts = tuple(_row(child, text) for child in tree.children if not isinstance(child, str))
    if not all(part.items for part in parts):
        raise NotationError("a part has no steps: write ~ for a rest", text, _empty_part(text))
    return Layers(parts, tree.data == "padded", math.lcm(*(part.length for part in parts)))


def _row(tree: Tree[Token], text: str) -> Row:
    items = tuple(_step(child, text) if isinstance(child, str) else _layers(child, text) for child in tree.children)
    *starts, length = accumulate((item.length for item in items), initial=0)
    return Row(items, tuple(starts), length)


def _step(token: Token, text: str) -> Step:
    if token in ("_", ".", "..", "-"):
        raise NotationError(f"unexpected {str(token)!r}: {_ADVICE}", text, token.start_pos or 0)
    return Step(None if token.type == "REST" else Source(text, token.start_pos or 0, token.end_pos or 0))


def _empty_part(text: str) -> int:
    found = re.search(r"(?:^|[\[{,])\s*(?=$|[]},])", text)
    return found.end() if found else 0
