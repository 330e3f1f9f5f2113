"""Finds the statements in code as musicians paste it.

Python's own rules are relaxed in two ways: a statement may stand at any indentation, and a line that begins with
`.method` continues the one before. No character moves, so every position in an error or a string stays true.
"""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

_SIGNIFICANT = re.compile(r"""'''|\"\"\"|["'#()\[\]{}]""")
_STRING_END = {quote: re.compile(rf"(?:\\.|[^\\])*?{quote}") for quote in ("'''", '"""', "'", '"')}
_CHAIN = re.compile(r"\s*\.\s*[^\W\d]")
_FIRST_WORD = re.compile(r"\s*(@|\w*)")
_ENDS_IN_VALUE = re.compile(r"""[)\]}"']$""")
_BEGINS_WITH_NAME = re.compile(r"""\s*[^\W\d]\w*+(?!["'])""")
_COMPOUND = {"@", "async", "class", "def", "for", "if", "try", "while", "with"}
_CLAUSES = {"elif", "else", "except", "finally"}


@dataclass
class LogicalLine:
    """The lines `[start, end)`, which brackets, quotes, backslashes or leading dots join into one."""

    start: int
    end: int
    indent: int
    word: str
    closed: bool = True
    opens_suite: bool = False
    # For each line that a leading dot joins to the next, the column where its code ends.
    joins: dict[int, int] = field(default_factory=dict)


@dataclass
class Statement:
    """One top-level statement."""

    parts: list[LogicalLine]

    @property
    def start(self) -> int:
        return self.parts[0].start

    @property
    def end(self) -> int:
        return self.parts[-1].end

    @property
    def compound(self) -> bool:
        """Whether it has a body or clauses, so that more lines may belong to it."""
        return self.parts[0].word in _COMPOUND or self.parts[0].opens_suite

    @property
    def unfinished(self) -> bool:
        last = self.parts[-1]
        return not last.closed or last.opens_suite or last.word == "@"

    def python(self, lines: Sequence[str]) -> str:
        """Its lines, with a backslash wherever a leading dot continues one."""
        joins = {index: column for part in self.parts for index, column in part.joins.items()}
        return "\n".join(
            f"{lines[index][: joins[index]]} \\" if index in joins else lines[index]
            for index in range(self.start, self.end)
        )

    def dedented(self, lines: Sequence[str]) -> str:
        """Its lines as typed, moved to the left margin. The insides of strings stay as they are."""
        first = lines[self.start]
        margin = first[: len(first) - len(first.lstrip())]
        scanner, moved = _Scanner(), []
        for line in lines[self.start : self.end]:
            moved.append(line if scanner.quote else line.removeprefix(margin))
            scanner.read(line)
        return "\n".join(moved)

    def takes(self, line: LogicalLine) -> bool:
        if self.parts[-1].word == "@":
            return True
        indent = self.parts[0].indent
        return self.compound and (line.indent > indent or (line.indent == indent and line.word in _CLAUSES))


def split(lines: Sequence[str], *, recover: bool = False) -> list[Statement]:
    """Group `lines` into statements. With `recover`, a bracket left open does not swallow those that follow."""
    statements: list[Statement] = []
    for line in _logical_lines(lines, recover):
        if statements and statements[-1].takes(line):
            statements[-1].parts.append(line)
        else:
            statements.append(Statement([line]))
    return statements


def begins_with_dot(code: str) -> bool:
    return _CHAIN.match(code) is not None


def open_string(lines: Sequence[str]) -> tuple[str, int] | None:
    """If the last line ends inside a string, its quote and the column where that line's part of it begins."""
    scanner = _Scanner()
    for line in lines[:-1]:
        scanner.read(line)
    # The backslash keeps a one-line string open.
    scanner.read(lines[-1] + " \\")
    return (scanner.quote, scanner.string_start) if scanner.quote else None


class _Scanner:
    """Follows brackets and quotes from line to line."""

    def __init__(self) -> None:
        self.depth = 0
        self.quote = ""
        self.string_start = 0

    def read(self, line: str) -> str:
        """Return the line without its comment."""
        at = self.string_start = 0
        while True:
            if self.quote:
                end = _STRING_END[self.quote].match(line, at)
                if end is None:
                    if len(self.quote) == 1 and not line.endswith("\\"):
                        # A certain syntax error: waiting for the brackets to close would not mend it.
                        self.quote, self.depth = "", 0
                    return line
                self.quote, at = "", end.end()
            found = _SIGNIFICANT.search(line, at)
            if found is None or found[0] == "#":
                return line[: found.start() if found else None].rstrip()
            at = found.end()
            if found[0] in "([{":
                self.depth += 1
            elif found[0] in ")]}":
                self.depth = max(0, self.depth - 1)
            else:
                self.quote, self.string_start = found[0], at


def _logical_lines(lines: Sequence[str], recover: bool) -> Iterator[LogicalLine]:
    scanner = _Scanner()
    current: LogicalLine | None = None
    last_code = ""
    for index, line in enumerate(lines):
        if not scanner.quote and line.lstrip()[:1] in ("", "#"):
            continue
        indent = len(line.expandtabs()) - len(line.expandtabs().lstrip())
        word = match[1] if (match := _FIRST_WORD.match(line)) else ""
        if current and current.closed and not current.opens_suite and begins_with_dot(line):
            current.joins |= dict.fromkeys(range(current.end, index), 0) | {current.end - 1: len(last_code)}
        elif current is None or current.closed:
            if current:
                yield current
            current = LogicalLine(index, index, indent, word)
        elif recover and not scanner.quote and indent <= current.indent and _cannot_follow(last_code, line, word):
            yield current
            scanner, current = _Scanner(), LogicalLine(index, index, indent, word)
        last_code = scanner.read(line)
        current.end = index + 1
        current.closed = not (scanner.depth or scanner.quote or last_code.endswith("\\"))
        current.opens_suite = current.closed and last_code.endswith(":")
    if current:
        yield current


def _cannot_follow(before: str, line: str, word: str) -> bool:
    """Whether a name comes straight after a value, which no expression allows."""
    continues = keyword.iskeyword(word) and word not in ("def", "class", "import", "while", "with")
    return bool(_ENDS_IN_VALUE.search(before) and _BEGINS_WITH_NAME.match(line)) and not continues
