"""An editor's buffer, and where in it the code that was evaluated has got to."""

from __future__ import annotations

import os
from bisect import bisect
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, islice
from typing import NamedTuple

from tidalpy.console.editor.edits import Edit, Stretch, edits_between, followed
from tidalpy.console.failures import Site
from tidalpy.console.source.block import Block, Place

MAX_EDITS = 20_000
MAX_WORDS = 50_000
MAX_RECENT_BLOCKS = 500
MAX_LOOKALIKES = 100

# How each kind of editor counts columns: an encoding, and the bytes in one of its units.
COLUMNS = {"characters": ("utf-32-le", 4), "bytes": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}


def to_units(line: str, column: int, columns: str) -> int:
    encoding, size = COLUMNS[columns]
    return len(line[:column].encode(encoding, "replace")) // size + max(column - len(line), 0)


def from_units(line: str, column: int, columns: str) -> int:
    encoding, size = COLUMNS[columns]
    return len(line.encode(encoding, "replace")[: max(column, 0) * size].decode(encoding, "ignore"))


class Anchor(NamedTuple):
    """A block's tag: the document that it was cut from, how many edits that had seen, and the block's offset in it."""

    document: object
    age: int
    offset: int


class _Word(NamedTuple):
    """Where a word stood after `age` edits, if it was ever found, and the age at which it was last sought in vain."""

    stretch: Stretch | None
    age: int
    missed: int = -1


class Document:
    """The editor sends only the text. Following it here means that no editor needs marks of its own."""

    def __init__(self, columns: str) -> None:
        self.file = self.text = ""
        self.version = 0
        self.lines = [""]
        self._columns = columns
        self._starts = [0, 1]
        self._identity = object()
        self._age = 0
        self._edits: deque[Edit] = deque(maxlen=MAX_EDITS)
        self._words: dict[tuple[int, Place, Place], _Word] = {}
        self._recent: deque[Block] = deque(maxlen=MAX_RECENT_BLOCKS)

    def update(self, file: str, text: str, version: int, cursor: Place | None = None) -> None:
        old, self.file, self.text, self.version = self.text, file, text, version
        self.lines = text.split("\n")
        self._starts = _line_starts(self.lines)
        edits = edits_between(old, text, None if cursor is None else self.offset(cursor))
        self._edits += edits
        self._age += len(edits)

    def offset(self, place: Place) -> int:
        """The offset of a place as the editor counts it, or of the nearest place that there is."""
        index = min(max(place.line, 1), len(self.lines)) - 1
        return self._starts[index] + from_units(self.lines[index], place.column, self._columns)

    def range_of(self, stretch: Stretch) -> list[int]:
        """The line and column of each end, as the editor counts them."""
        numbers = []
        for offset in stretch:
            index = bisect(self._starts, offset) - 1
            numbers += [index + 1, to_units(self.lines[index], offset - self._starts[index], self._columns)]
        return numbers

    def stretch_of_lines(self, lines: range) -> Stretch:
        return self._starts[lines.start], max(self._starts[lines.stop] - 1, self._starts[lines.start])

    def cut(self, stretch: Stretch) -> Block:
        """Make a block of some of the text. Spaces stand for what comes before it on its line, so columns stay true."""
        start, end = stretch
        index = bisect(self._starts, start) - 1
        margin = self.text[self._starts[index] : start]
        code = (" " * len(margin) if margin.strip() else margin) + self.text[start:end]
        # A lone carriage return is no line end to an editor.
        block = Block(
            code.replace("\r", " "), self.file, index + 1, Anchor(self._identity, self._age, self._starts[index])
        )
        self._recent.appendleft(block)
        return block

    def holds(self, block: Block) -> bool:
        """Whether a block came from this buffer, or by some other way from its file."""
        return self._anchor(block) is not None or self.is_file(block.file)

    def is_file(self, file: str) -> bool:
        return file == self.file or _real(file) == _real(self.file)

    def find(self, block: Block, start: Place, end: Place) -> Stretch | None:
        """Where a word of a block now stands, or None if it has been changed or deleted."""
        # Evaluated blocks are kept for good, so their ids are never used again.
        key = (id(block), start, end)
        word = self._words.get(key) or self._as_written(block, start, end)
        if word.missed == self._age:
            return None
        edits = self._edits_since(word.age) if word.stretch else None
        stretch = followed(word.stretch, edits) if word.stretch and edits is not None else None
        stretch = stretch or self._moved(block, start, end, edits)
        if len(self._words) >= MAX_WORDS:
            self._words.clear()
        self._words[key] = _Word(stretch, self._age) if stretch else word._replace(missed=self._age)
        return stretch

    def find_site(self, site: Site) -> Stretch | None:
        """Where the place of an error now stands."""
        for block in self._recent:
            if block.file == site.file and block.lines[site.line - block.line :][:1] == [site.source]:
                column = max(min(site.column, len(site.source) - 1), 0)
                end = max(min(site.end_column, len(site.source)), column)
                return self.find(block, Place(site.line, column), Place(site.line, end))
        return None

    def _anchor(self, block: Block) -> Anchor | None:
        return block.tag if isinstance(block.tag, Anchor) and block.tag.document is self._identity else None

    def _as_written(self, block: Block, start: Place, end: Place) -> _Word:
        if (anchor := self._anchor(block)) is None:
            return _Word(None, self._age)
        first, last = (anchor.offset + _offset_in(block, place) for place in (start, end))
        return _Word((first, last), anchor.age)

    def _edits_since(self, age: int) -> list[Edit] | None:
        count = self._age - age
        return list(islice(reversed(self._edits), count))[::-1] if count <= len(self._edits) else None

    def _moved(self, block: Block, start: Place, end: Place, edits: list[Edit] | None) -> Stretch | None:
        """Look for the word's own lines, as after cut and paste, or undo. A twin that was there all along is not it."""
        own = "\n".join(block.lines[start.line - block.line : end.line - block.line + 1])
        first, last = (_offset_in(block, place) for place in (start, end))
        line_start = first - start.column + len(own) - len(own.lstrip())
        undoing = [edit.undone() for edit in reversed(edits or ())]
        for context, context_start in ((block.code, 0), (own.strip(), line_start)):
            for found in self._occurrences(context, start.line, first - context_start):
                stretch = found, found + last - first
                if edits is None or followed(stretch, undoing) is None:
                    return stretch
        return None

    def _occurrences(self, context: str, line: int, shift: int) -> list[int]:
        """The offsets, plus `shift`, at which `context` stands: the nearest to a line first."""

        def each() -> Iterator[int]:
            found = -1
            while context and shift >= 0 and (found := self.text.find(context, found + 1)) >= 0:
                yield found + shift

        return sorted(islice(each(), MAX_LOOKALIKES), key=lambda offset: abs(bisect(self._starts, offset) - line))


def _line_starts(lines: list[str]) -> list[int]:
    return list(accumulate((len(line) + 1 for line in lines), initial=0))


def _offset_in(block: Block, place: Place) -> int:
    index = place.line - block.line
    return sum(map(len, block.lines[:index])) + index + place.column


@lru_cache(maxsize=256)
def _real(file: str) -> str:
    try:
        return file if file.startswith("<") else os.path.normcase(os.path.realpath(file))
    except ValueError:
        return file
