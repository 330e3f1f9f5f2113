"""Compiles a block into steps, one for each top-level statement. A syntax error anywhere means that none runs."""

from __future__ import annotations
import __future__

import ast
import re
import sys
from dataclasses import dataclass
from types import CodeType

from tidalpy.console.source.block import MAX_CHARACTERS, Block, register
from tidalpy.console.source.literals import place_literals
from tidalpy.console.source.statements import Statement, split
from tidalpy.errors import LimitError

# In Tidal these need no brackets, and they are typed in a hurry.
_CALLED_WHEN_BARE = ("hush", "panic", "exit", "quit")
_LINE_NUMBER = re.compile(r"(?<=\bline )\d+")


@dataclass(frozen=True)
class Step:
    """One statement, ready to run. If it is an expression, `code` gives its value."""

    block: Block
    text: str
    code: CodeType
    calls: str | None
    """If the statement is nothing but a call, what it calls: "f", "owner.f", or ".f" on something with no name."""


def compile_block(block: Block) -> list[Step]:
    """Raises SyntaxError, with a registered file name, or LimitError."""
    if len(block.code) > MAX_CHARACTERS:
        raise LimitError(f"the block is past the limit of {MAX_CHARACTERS:,} characters")
    name, flags, steps = register(block), 0, []
    for statement in split(block.lines):
        try:
            nodes = parse(block, statement, name)
            for node in nodes:
                text = statement.dedented(block.lines) if len(nodes) == 1 else _written(block, node)
                steps.append(_compile(block, text, node, name, flags))
                flags |= steps[-1].code.co_flags & __future__.annotations.compiler_flag
        except (RecursionError, MemoryError):
            place = (name, statement.start + 1, 1, None)
            raise SyntaxError("this statement nests or chains past Python's limit: split it up", place) from None
    return steps


def parse(block: Block, statement: Statement, name: str = "") -> list[ast.stmt]:
    """The syntax trees of a statement, with lines counted from the start of the block."""
    text = statement.python(block.lines)
    if unreadable := re.search("[\0\ud800-\udfff]", text):
        before = text[: unreadable.start()].split("\n")
        raise SyntaxError("this is not a character", (name, statement.start + len(before), len(before[-1]) + 1, None))
    indented = statement.parts[0].indent > 0
    shift = statement.start - indented
    try:
        # Under a header, indented code is legal as it stands.
        tree = ast.parse(f"if 1:\n{text}\n" if indented else f"{text}\n", "<statement>")
    except SyntaxError as error:
        message = _LINE_NUMBER.sub(lambda number: str(int(number[0]) + shift + block.line - 1), error.msg)
        line = min((error.lineno or 1) + shift, statement.end)
        end = error.end_offset if error.end_lineno == error.lineno else None
        raise type(error)(message, (name, line, error.offset, None, line, end)) from None
    ast.increment_lineno(tree, shift)
    header = tree.body[0] if tree.body else None
    return header.body + tree.body[1:] if indented and isinstance(header, ast.If) else tree.body


def _written(block: Block, node: ast.stmt) -> str:
    """One of several statements that share a line."""
    return block.between(node.lineno - 1, node.col_offset, (node.end_lineno or 1) - 1, node.end_col_offset or 0)


def _compile(block: Block, text: str, node: ast.stmt, name: str, flags: int) -> Step:
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Name) and node.value.id in _CALLED_WHEN_BARE:
        node.value = ast.copy_location(ast.Call(node.value, [], []), node.value)
    calls = _called_name(node)
    _narrow_to_method_names(node)
    place_literals(node, name)
    if isinstance(node, ast.Expr):
        code = compile(ast.Expression(node.value), name, "eval", flags, dont_inherit=True)
    else:
        code = compile(ast.Module([node], []), name, "exec", flags, dont_inherit=True)
    # A watched file repeats most of its statements with each save.
    return Step(block, sys.intern(text), code, calls)


def _called_name(node: ast.stmt) -> str | None:
    match node:
        case ast.Expr(ast.Call(ast.Name(name))):
            return name
        case ast.Expr(ast.Call(ast.Attribute(owner, name))):
            return f"{getattr(owner, 'id', '')}.{name}"
    return None


def _narrow_to_method_names(tree: ast.AST) -> None:
    """Have an error in a chain point at the method that failed, not at the whole chain before it."""
    for node in ast.walk(tree):
        attribute = node.func if isinstance(node, ast.Call) else node
        if isinstance(attribute, ast.Attribute) and attribute.end_lineno and attribute.end_col_offset:
            assert isinstance(node, ast.expr)
            node.lineno = attribute.end_lineno
            node.col_offset = max(0, attribute.end_col_offset - len(attribute.attr.encode()))
