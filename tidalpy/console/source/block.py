"""A piece of the user's code, and where it came from."""

from __future__ import annotations

import linecache
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Literal, NamedTuple

PROMPT = "<prompt>"
MAX_CHARACTERS = 4_000_000

# Only typed code shows its value. A watched file replaces its earlier version, and so silences what it no longer plays.
Kind = Literal["typed", "file", "watched", "startup"]


class Place(NamedTuple):
    """A line counted from 1, and a column counted in characters from 0."""

    line: int
    column: int


@dataclass(frozen=True)
class Block:
    """Code that is evaluated as one. Its first line is line `line` of `file`.

    `tag` is the sender's own: an editor can use it to know the block again when its words sound.
    """

    code: str
    file: str = PROMPT
    line: int = 1
    tag: object = None
    kind: Kind = "typed"

    @cached_property
    def lines(self) -> list[str]:
        return unix_newlines(self.code).split("\n")

    def column_at(self, index: int, byte_offset: int) -> int:
        """Turn Python's offset into `lines[index]`, which counts UTF-8 bytes, into characters."""
        return len(self.lines[index].encode(errors="replace")[:byte_offset].decode(errors="ignore"))

    def between(self, first: int, first_offset: int, last: int, last_offset: int) -> str:
        """The text from one line index and byte offset to another."""
        text = "\n".join([*self.lines[first:last], self.lines[last][: self.column_at(last, last_offset)]])
        return text[self.column_at(first, first_offset) :]


def unix_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


# A pattern can fail long after its file has changed, so each block is compiled under a name of its own, and kept.
_blocks: dict[str, Block] = {}
_numbers = count(1)


def register(block: Block) -> str:
    """Return the file name under which to compile `block`."""
    name = f"<block {next(_numbers)}>"
    _blocks[name] = block
    linecache.cache[name] = (len(block.code), None, [f"{line}\n" for line in block.lines], name)
    return name


def registered(name: str) -> Block | None:
    return _blocks.get(name)
