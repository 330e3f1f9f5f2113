"""Works out what was done to a text from its two versions, so that a place in the old can be found in the new."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

# Comparing is quadratic, so a larger change counts as one replacement.
MAX_COMPARED_PARTS = 2_000
MAX_COMPARED_CHARACTERS = 100_000

_LINES = re.compile(r"[^\n]*\n|[^\n]+")
_WORDS = re.compile(r"\w+|\s+|.")
_WITHIN_WORD = re.compile(r"(?<=\w)\w")

Stretch = tuple[int, int]


class Edit(NamedTuple):
    """At `start`, so many characters gave way to so many others."""

    start: int
    removed: int
    inserted: int

    def undone(self) -> Edit:
        return Edit(self.start, self.inserted, self.removed)


def followed(stretch: Stretch, edits: Iterable[Edit]) -> Stretch | None:
    """Where a stretch of text is after some edits, or None if one of them changed it."""
    start, end = stretch
    for at, removed, inserted in edits:
        if at + removed <= start:
            start, end = start + inserted - removed, end + inserted - removed
        elif at < end:
            return None
    return start, end


def edits_between(old: str, new: str, cursor: int | None = None) -> list[Edit]:
    """Edits that, applied in turn, make `old` into `new`. `cursor` is where in `new` the change ended, if known."""
    if old == new:
        return []
    shorter, growth = min(len(old), len(new)), len(new) - len(old)
    head = bisect(range(1, shorter + 1), False, key=lambda size: old[:size] != new[:size])
    tail = bisect(range(1, shorter + 1), False, key=lambda size: old[-size:] != new[-size:])
    if head + tail >= shorter:
        return [_likeliest(old, range(shorter - tail, head + 1), growth, cursor)]
    start = old.rfind("\n", 0, head) + 1
    kept = max(len(old) - 1 - end, 0) if (end := old.find("\n", len(old) - tail)) >= 0 else 0
    return list(_compared(old[start : len(old) - kept], new[start : len(new) - kept], start, (_LINES, _WORDS)))


def _likeliest(old: str, starts: range, growth: int, cursor: int | None) -> Edit:
    """A plain insertion or deletion could be at any of `starts`, as when "bd " is typed into "bd bd"."""
    removed, inserted = max(-growth, 0), max(growth, 0)
    first, last = starts[0], starts[-1]
    guess = last if cursor is None else min(max(cursor - inserted, first), last)
    above = old.rfind("\n", 0, guess) + 1
    below = old.find("\n", guess) + 1 or len(old)
    whole_lines = (below, above) if inserted and above != guess else (above, below)
    whole_words = (at for at in (guess, guess - 1, guess + 1) if not _splits_word(old, at, at + removed))
    spans_lines = "\n" in old[first : last + removed]
    candidates = (*(whole_lines if spans_lines or inserted > len(starts) else ()), *whole_words, guess)
    return Edit(next(at for at in candidates if at in starts), removed, inserted)


def _splits_word(text: str, *places: int) -> bool:
    return any(_WITHIN_WORD.match(text, place) for place in places)


def _compared(old: str, new: str, start: int, levels: tuple[re.Pattern[str], ...]) -> Iterator[Edit]:
    """Match lines, and then the words of the lines that differ."""
    comparable = levels and old and new and len(old) + len(new) <= MAX_COMPARED_CHARACTERS
    before, after = (levels[0].findall(text) if comparable else [] for text in (old, new))
    if not 0 < len(before) + len(after) <= MAX_COMPARED_PARTS:
        yield Edit(start, len(old), len(new))
        return
    offsets = list(accumulate(map(len, after), initial=start))
    for verb, old_from, old_to, new_from, new_to in SequenceMatcher(None, before, after).get_opcodes():
        if verb != "equal":
            parts = "".join(before[old_from:old_to]), "".join(after[new_from:new_to])
            yield from _compared(*parts, offsets[new_from], levels[1:])
