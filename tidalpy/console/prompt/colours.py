"""Highlighting of Python, and of the notation inside its strings."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Container

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.formatted_text.utils import split_lines
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.styles import Style

# The terminal's own sixteen colours, so that both light and dark themes stay readable.
STYLE = Style.from_dict(
    {
        "prompt": "bold",
        "comment": "ansibrightblack italic",
        "keyword": "ansimagenta bold",
        "known": "ansiblue",
        "slot": "ansiyellow bold",
        "number": "ansicyan",
        "string": "ansigreen",
        "notation": "ansimagenta",
        "bottom-toolbar": "noreverse",
        "bottom-toolbar.text": "noreverse",
        "status": "reverse",
        "hint": "ansibrightblack",
        "matching-bracket.cursor": "bg:default fg:default",
        "matching-bracket.other": "bg:default fg:default bold underline",
    }
)

# Pygments takes a tenth of a second to build its Python lexer, and would not look inside the strings.
_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
      | (?P<string>(?P<long>'''|\"\"\")(?:\\.|[^\\])*?(?:(?P=long)|\\?\Z)
                 | (?P<short>['"])(?:\\.|[^\\\n])*?(?:(?P=short)|$))
      | (?P<number>\d[\w.]*)
      | (?P<word>\.?\w+)
      | \s+ | .""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_NOTATION = re.compile(r"(?P<number>(?<![\w#])-?\d[\d.]*)|(?P<notation>[][<>{}(),*/!@?|:%~&^]+)|\w+|.", re.DOTALL)


class SetLexer(Lexer):
    """Colours a name once it is known, so that a misspelling shows before Enter is pressed."""

    def __init__(self, names: Container[str], methods: Container[str]) -> None:
        self._names = names
        self._methods = methods

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        pieces: StyleAndTextTuples = []
        for token in _TOKEN.finditer(document.text):
            if token["string"]:
                pieces += [(f"class:{part.lastgroup or 'string'}", part[0]) for part in _NOTATION.finditer(token[0])]
            else:
                kind = self._kind(token[0]) if token["word"] else token.lastgroup
                pieces.append((f"class:{kind}" if kind else "", token[0]))
        lines = list(split_lines(pieces))
        return lambda index: lines[index] if index < len(lines) else []

    def _kind(self, word: str) -> str | None:
        if word.startswith("."):
            return "known" if word[1:] in self._methods else None
        if keyword.iskeyword(word):
            return "keyword"
        if word not in self._names:
            return None
        return "slot" if re.fullmatch(r"d\d+", word) else "known"
