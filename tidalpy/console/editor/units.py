"""Which lines "the line" and "the block" under a cursor are. Deciding it here makes every editor agree."""

from __future__ import annotations

from collections.abc import Sequence

from tidalpy.console.source.statements import Statement, split

MAX_REPAIRS = 20


def line_at(lines: Sequence[str], index: int) -> range:
    """The line, with any others that it cannot run without: the rest of its brackets or chain, or its body."""
    for statement in _statements(lines):
        for part in statement.parts:
            if part.start <= index < part.end:
                unit = statement if part.opens_suite or part.word == "@" else part
                return range(unit.start, unit.end)
    return range(index, index + 1)


def block_at(lines: Sequence[str], index: int) -> range:
    """The paragraph, where a blank line inside a statement does not end one. Between paragraphs it is empty."""
    filled = [bool(line.strip()) for line in lines]
    for statement in _statements(lines):
        filled[statement.start : statement.end] = [True] * (statement.end - statement.start)
    start = end = index
    while end < len(lines) and filled[end]:
        end += 1
    while end > index and start and filled[start - 1]:
        start -= 1
    return range(start, end)


def _statements(lines: Sequence[str]) -> list[Statement]:
    """A bracket or quote that is never closed ends at a blank line, so a half-written block spoils none below it."""
    rest, statements = list(lines), []
    for _ in range(MAX_REPAIRS):
        for statement in split(rest, recover=True):
            statements.append(statement)
            if blank := _cut_if_left_open(statement, rest):
                rest[:blank] = [""] * blank
                break
        else:
            break
    return statements


def _cut_if_left_open(statement: Statement, lines: Sequence[str]) -> int | None:
    """Cut the statement short at the first blank line of a part that is never closed, and return that line."""
    for number, part in enumerate(statement.parts):
        for index in () if part.closed else range(part.start, part.end):
            if not lines[index].strip():
                part.end, statement.parts = index, statement.parts[: number + 1]
                return index
    return None
