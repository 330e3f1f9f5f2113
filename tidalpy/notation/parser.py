"""Runs the lark grammars of this package, within limits and with errors that a musician can read."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from tidalpy.errors import NotationError, NotationLimitError

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

MAX_CHARACTERS = 2_000_000
MAX_DEPTH = 64

_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_BRACKET = re.compile(r"[][(){}<>]")


def parse(grammar: str, text: str) -> Tree[Token]:
    """Parse `text` with the LALR grammar in `<grammar>.lark`. Tokens carry `start_pos` and `end_pos`."""
    from lark import UnexpectedCharacters, UnexpectedToken

    if len(text) > MAX_CHARACTERS:
        raise NotationLimitError(f"the text is past the limit of {MAX_CHARACTERS:,} characters", text, MAX_CHARACTERS)
    _check_brackets(text)
    try:
        return _parser(grammar).parse(str(text))
    except UnexpectedCharacters as error:
        raise NotationError(f"unexpected {_describe(error.char)}", text, error.pos_in_stream or 0) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise NotationError("the text ends where more must follow", text, len(text.rstrip())) from None
        raise NotationError(f"unexpected {str(error.token)!r}", text, error.token.start_pos or 0) from None


@cache
def _parser(grammar: str) -> Lark:
    from lark import Lark

    return Lark(Path(__file__).with_name(f"{grammar}.lark").read_text(encoding="utf-8"), parser="lalr")


def _check_brackets(text: str) -> None:
    """Point at the bracket that is at fault, where the parser would only point at where it gave up."""
    opened: list[int] = []
    for match in _BRACKET.finditer(text):
        bracket, position = match.group(), match.start()
        if bracket in _CLOSERS:
            opened.append(position)
            if len(opened) > MAX_DEPTH:
                raise NotationLimitError(f"brackets nest past the limit of {MAX_DEPTH} levels", text, position)
        elif not opened:
            raise NotationError(f"{bracket!r} closes nothing", text, position)
        elif _CLOSERS[opener := text[opened.pop()]] != bracket:
            raise NotationError(f"{opener!r} needs {_CLOSERS[opener]!r}, not {bracket!r}", text, position)
    if opened:
        raise NotationError(f"{text[opened[-1]]!r} is never closed", text, opened[-1])


def _describe(character: str) -> str:
    if character.isascii():
        return repr(character)
    from unicodedata import name

    return f"{character!r} ({name(character, 'unnamed character').lower()})"
