"""String literals that know where they were written, so that an editor can light up the word that sounds."""

from __future__ import annotations

import ast
import re
from functools import cached_property
from typing import Any

from tidalpy.console.source.block import Block, Place, registered

# The name through which compiled code makes its literals.
MAKER = "__placed__"

_OPENING = re.compile(r"""(?:\s|\\\n|#[^\n]*\n)*+([A-Za-z]*)('''|\"\"\"|'|")""")
_ESCAPE = re.compile(r"""\\(?:[\n\\'"abfnrtv]|[0-7]{1,3}|x\w{2}|u\w{4}|U\w{8}|N\{[^}]*\})""")

# The registered name of a block, then a first and a last line index, each with a byte offset.
Extent = tuple[str, int, int, int, int]


class PlacedText(str):
    """The value of a string literal in `block`."""

    _extent: Extent

    @property
    def block(self) -> Block:
        block = registered(self._extent[0])
        assert block is not None
        return block

    def place(self, index: int) -> Place:
        """Where character `index` was written. At the length of the string, this is its closing quote."""
        return self._places[max(0, min(index, len(self)))][0]

    def span(self, start: int, end: int) -> tuple[Place, Place]:
        """Where `self[start:end]` begins and ends in the source, with escapes at their written length."""
        return self.place(start), self._places[min(end, len(self)) - 1][1] if end > start else self.place(start)

    def __reduce__(self) -> tuple[Any, ...]:
        """Copy and pickle as a plain string: another process does not know the block."""
        return str, (str(self),)

    @cached_property
    def _places(self) -> list[tuple[Place, Place]]:
        _, first, first_offset, last, last_offset = self._extent
        block = self.block
        written = block.between(first, 0, last, last_offset)
        places, line, line_start, seen = [], block.line + first, 0, 0
        for start, end in _characters(written, block.column_at(first, first_offset)):
            if breaks := written.count("\n", seen, start):
                line, line_start = line + breaks, written.rfind("\n", seen, start) + 1
            seen = start
            places.append((Place(line, start - line_start), Place(line, end - line_start)))
        return places


def make(value: str, extent: Extent) -> PlacedText:
    text = PlacedText(value)
    text._extent = extent
    return text


def _characters(written: str, at: int) -> list[tuple[int, int]]:
    """The stretch of `written` behind each character of the adjacent literals from `at` on, then the last quote's."""
    stretches, closing = [], at
    while opening := _OPENING.match(written, at):
        raw, quote, at = "r" in opening[1].lower(), opening[2], opening.end()
        while at < len(written) and not written.startswith(quote, at):
            if written[at] != "\\":
                stretches.append((at, at + 1))
                at += 1
            elif not raw and (escape := _ESCAPE.match(written, at)):
                if escape[0] != "\\\n":
                    stretches.append(escape.span())
                at = escape.end()
            else:
                stretches += [(at, at + 1), (at + 1, at + 2)]
                at += 2
        closing, at = at, at + len(quote)
    return [*stretches, (closing, closing + 1)]


def place_literals(tree: ast.AST, name: str) -> None:
    """Make each string literal in `tree` that could be notation evaluate to a PlacedText of the block `name`."""
    # A loop, where a NodeTransformer would recurse and fail on a long chain of methods.
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        for field, value in ast.iter_fields(node):
            if _stays_plain(node, field, value):
                continue
            children = value if isinstance(value, list) else [value]
            for index, child in enumerate(children):
                if _is_text(child):
                    children[index] = _maker_call(child, name)
                elif isinstance(child, ast.AST):
                    waiting.append(child)
            if children is not value:
                setattr(node, field, children[0])


def _is_text(node: object) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _stays_plain(node: ast.AST, field: str, value: object) -> bool:
    """Python needs true constants in some places, and in others no notation can be meant."""
    if isinstance(node, ast.Expr | ast.Attribute | ast.Subscript):
        return _is_text(value)
    return (
        isinstance(node, ast.pattern | ast.JoinedStr)
        or type(node).__name__ == "TemplateStr"
        or field in ("annotation", "returns", "keys")
    )


def _maker_call(literal: ast.Constant, name: str) -> ast.Call:
    assert literal.end_lineno is not None
    extent: Any = (name, literal.lineno - 1, literal.col_offset, literal.end_lineno - 1, literal.end_col_offset)
    maker = ast.copy_location(ast.Name(MAKER, ast.Load()), literal)
    return ast.copy_location(ast.Call(maker, [literal, ast.copy_location(ast.Constant(extent), literal)], []), literal)
