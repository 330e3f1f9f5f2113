"""The journal's records, one JSON object a line. docs/journal.md describes them."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, get_args

from tidalpy.console.source.block import Block, Kind
from tidalpy.console.source.decoding import UnreadableError, decode, read_bytes

FORMAT = "tidalpy-journal"
VERSION = 1
MAX_BYTES = 500_000_000
_CYCLES_AFTER_CRASH = 4

Record = dict[str, Any]
Ending = Literal["finished", "failed", "stopped"]


@dataclass
class Take:
    """One evaluation of a block, and how far it got."""

    number: int
    block: Block
    position: Fraction | None = None
    """Where its changes landed, in cycles since the start. None if it never got that far."""
    ending: Ending = "stopped"
    statements: int = 0
    """How many of its statements ran to their end."""
    waits: int = 0
    """How many times it called `wait`, each of which landed the changes made so far."""
    inputs: list[Any] = field(default_factory=list)
    """What `load` and `restore` read, in order, so that a replay needs no other file."""

    def opening(self) -> Record:
        block = self.block
        return {"block": self.number, "kind": block.kind, "file": block.file, "line": block.line, "code": block.code}

    def progress(self) -> Record:
        counts = {"statements": self.statements, "waits": self.waits}
        return {"block": self.number, "cycle": str(self.position), "ending": self.ending, **counts}


@dataclass
class Recording:
    """A journal as read back."""

    seed: int
    folder: str
    options: dict[str, Any]
    records: list[Record]
    takes: list[Take] = field(default_factory=list)
    end: Fraction | None = None
    """Where the performance ended, or None after a crash."""

    def length(self) -> Fraction:
        """How many cycles a replay lasts. After a crash, the last change gets a few cycles to be heard."""
        last = max((take.position for take in self.takes if take.position is not None), default=Fraction(0))
        return self.end or Fraction(math.ceil(last) + _CYCLES_AFTER_CRASH)


def header(started: str, seed: int, folder: str, options: dict[str, Any]) -> Record:
    identity = {"format": FORMAT, "version": VERSION}
    return {**identity, "started": started, "seed": seed, "folder": folder, "options": options}


def is_journal(path: Path) -> bool:
    """Judge by how a file begins, so that a journal may have any name."""
    try:
        with path.open("rb") as file:
            start = decode(file.read(1000), str(path), lambda _: None, errors="replace")
    except (OSError, UnreadableError):
        return False
    return re.search(rf'"format"\s*:\s*"{FORMAT}"', start) is not None


def read_journal(path: Path, warn: Callable[[str], None]) -> Recording:
    """Read all that is sound. `warn` hears of each line that is not."""
    text = decode(read_bytes(path, MAX_BYTES), str(path), warn, errors="replace")
    return _assemble(_records(text), str(path), warn)


def from_records(records: list[Record]) -> Recording:
    """Rebuild a journal that was restored into another."""
    return _assemble(enumerate(records, 1), "the restored journal", lambda _: None)


def _records(text: str) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(text.split("\n"), 1):
        # A power cut can leave zeros where a file was about to grow.
        if line := line.replace("\0", "").strip():
            try:
                yield number, json.loads(line)
            except (ValueError, RecursionError):
                yield number, None


def _assemble(numbered: Iterator[tuple[int, Any]], name: str, warn: Callable[[str], None]) -> Recording:
    (_, first), rest = next(numbered, (1, None)), list(numbered)
    if not isinstance(first, dict) or first.get("format") != FORMAT:
        raise UnreadableError(f"{name} is not a tidalpy journal, or its first line is damaged")
    if first.get("version") != VERSION:
        raise UnreadableError(
            f"{name} is a journal of version {first.get('version')!r}, and this tidalpy reads version {VERSION}"
        )
    try:
        recording = Recording(
            _get(first, "seed", int), _get(first, "folder", str), _get(first, "options", dict), [first]
        )
    except ValueError as error:
        raise UnreadableError(f"the first line of {name} is damaged: {error}") from None
    takes: dict[int, Take] = {}
    for number, record in rest:
        try:
            _apply(record, takes, recording)
            recording.records.append(record)
        except (ValueError, ZeroDivisionError) as error:
            torn = record is None and number == rest[-1][0]
            warn(f"{name}, line {number} is {'torn' if torn else f'damaged ({error})'}, and is left out.")
    recording.takes = list(takes.values())
    return recording


def _apply(record: object, takes: dict[int, Take], recording: Recording) -> None:
    if not isinstance(record, dict):
        raise ValueError("it is not a JSON object")
    if "end" in record:
        recording.end = _cycle(record, "end")
        return
    number = _get(record, "block", int)
    if "code" in record:
        code, file, line = _get(record, "code", str), _get(record, "file", str), _get(record, "line", int)
        takes[number] = Take(number, Block(code, file, line, kind=_choice(record, "kind", Kind)))
    elif number not in takes:
        raise ValueError(f"block {number} was never begun")
    elif "input" in record:
        takes[number].inputs.append(record["input"])
    else:
        take = takes[number]
        counts = _get(record, "statements", int), _get(record, "waits", int)
        take.position, take.ending = _cycle(record, "cycle"), _choice(record, "ending", Ending)
        take.statements, take.waits = counts


def _get(record: Record, key: str, kind: type) -> Any:
    if not isinstance(record.get(key), kind):
        raise ValueError(f"{key!r} is missing, or not of type {kind.__name__}")
    return record[key]


def _choice(record: Record, key: str, choices: object) -> Any:
    if record.get(key) not in get_args(choices):
        raise ValueError(f"{key!r} is not one of {', '.join(get_args(choices))}")
    return record[key]


def _cycle(record: Record, key: str) -> Fraction:
    numerator, _, denominator = _get(record, key, str).partition("/")
    return Fraction(int(numerator), int(denominator or 1))
