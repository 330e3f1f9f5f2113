"""Works out what half-typed code refers to, without running any of it."""

from __future__ import annotations

import ast
import inspect
import re
import sys
from collections.abc import Mapping

from tidalpy.pattern import Pattern

UNKNOWN = object()

_STRING_OR_COMMENT = re.compile(r"""('''|\"\"\"|'|")((?:\\.|[^\\])*?)(\1|\Z)|#[^\n]*""", re.DOTALL)
_REACH = 5_000


def masked(code: str) -> str:
    """The code with the insides of its strings, and its comments, blanked out."""

    def blank(found: re.Match[str]) -> str:
        return found[1] + " " * len(found[2]) + found[3] if found[1] else " " * len(found[0])

    return _STRING_OR_COMMENT.sub(blank, code)


def last_expression(code: str) -> str:
    """The name, call or chain of calls that masked `code` ends with."""
    code = code[-_REACH:].rstrip()
    start, depth = len(code), 0
    while start:
        character = code[start - 1]
        depth += (character in ")]}") - (character in "([{")
        within_chain = character.isspace() and code[start:].lstrip().startswith(".")
        if depth < 0 or not (depth or character.isalnum() or character in "_.([{" or within_chain):
            break
        start -= 1
    return code[start:].strip()


def open_call(code: str) -> str:
    """The expression before the innermost bracket of a call that masked `code` leaves open, or ""."""
    opened: list[int] = []
    for bracket in re.finditer(r"[()]", code):
        if bracket[0] == "(":
            opened.append(bracket.start())
        elif opened:
            opened.pop()
    return last_expression(code[: opened[-1]]) if opened else ""


def infer(expression: str, names: Mapping[str, object]) -> object:
    """The object that an expression names, or the class of what it would give, or UNKNOWN."""
    try:
        return _infer(ast.parse(f"({expression})", mode="eval").body, names)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return UNKNOWN


def member(owner: object, name: str) -> object:
    """An attribute, found without running a property."""
    found = inspect.getattr_static(owner, name, UNKNOWN)
    return found.__func__ if isinstance(found, staticmethod | classmethod) else found


def _infer(node: ast.expr, names: Mapping[str, object]) -> object:
    match node:
        case ast.Name(name):
            return names.get(name, UNKNOWN)
        case ast.Attribute(owner, name):
            found = _infer(owner, names)
            return UNKNOWN if found is UNKNOWN else member(found, name)
        case ast.Call(function):
            return _result(_infer(function, names))
        case ast.BinOp(left):
            return _infer(left, names)
        case ast.Subscript(owner, ast.Slice()):
            return _infer(owner, names)
    return UNKNOWN


def _result(function: object) -> object:
    """The class that a function says it returns. Nearly all that say nothing usable return a pattern."""
    if isinstance(function, type):
        return function
    returned = getattr(function, "__annotations__", {}).get("return")
    if isinstance(returned, str):
        module = sys.modules.get(getattr(function, "__module__", ""))
        returned = getattr(module, returned.split("[")[0], None)
    return returned if isinstance(returned, type) and returned.__module__ != "typing" else Pattern
