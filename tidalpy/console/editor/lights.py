"""Which words light up when. Editors get a plan ahead and keep time themselves, so a busy REPL delays nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from time import sleep
from typing import TYPE_CHECKING, TypeVar

from tidalpy.console.editor.document import Document
from tidalpy.console.editor.edits import Stretch
from tidalpy.console.editor.wire import Message
from tidalpy.console.source.literals import PlacedText

if TYPE_CHECKING:
    from tidalpy.live import Session
    from tidalpy.outputs.base import Onset

T = TypeVar("T")

AHEAD = 2.0
RENEWAL = 0.75
MAX_ONSETS = 4_000
MAX_LIT = 200

# Changes closer than this share a frame.
_FRAME = 0.008
# A word goes dark just before its event ends, or "hh*8" would never be seen to beat.
_DARK_SHARE = 0.25
_LONGEST_DARK = 0.04
_SHORTEST_LIGHT = 0.02
# So far ahead, a plan is checked against what is really queued.
_CHECKED = 0.2
_STEPS_IN_A_TURN = 200


class Plan:
    """When each word that is about to sound goes on and off."""

    def __init__(self, onsets: list[Onset], origin: float) -> None:
        # Equal strings may stand in different places, so words are told apart by the identity of their text.
        numbers: dict[tuple[int, int, int], int] = {}
        self._words: list[tuple[PlacedText, int, int]] = []
        self._stretches: list[list[list[float]]] = []
        for onset in _giving_way(onsets):
            begin = origin + onset.time
            end = begin + max(onset.delta - min(onset.delta * _DARK_SHARE, _LONGEST_DARK), _SHORTEST_LIGHT)
            for text, start, stop in onset.sources:
                if (number := numbers.get(key := (id(text), start, stop))) is not None:
                    if begin > (last := self._stretches[number][-1])[1]:
                        self._stretches[number].append([begin, end])
                    elif end > last[1]:
                        last[1] = end
                elif isinstance(text, PlacedText) and start < stop:
                    numbers[key] = len(self._words)
                    self._words.append((text, start, stop))
                    self._stretches.append([[begin, end]])

    def frames(self, document: Document, time: float) -> Message:
        """The ranges that will be lit in a document, and from each time on, the indexes of those that are."""
        ranges: dict[Stretch, int] = {}
        changes: list[tuple[float, int, int]] = []
        for (text, start, stop), stretches in zip(self._words, self._stretches, strict=True):
            if document.holds(text.block) and (place := document.find(text.block, *text.span(start, stop))):
                index = ranges.setdefault(place, len(ranges))
                changes += [each for on, off in stretches if off > time for each in ((on, 1, index), (off, -1, index))]
        lit: dict[int, int] = {}
        frames, opened = [], time
        for moment, step, index in _giving_way([*sorted(changes), (math.inf, 0, 0)]):
            if moment - opened >= _FRAME:
                frames.append([round(opened, 4), sorted(lit)[:MAX_LIT]])
                opened = moment
            if count := lit.pop(index, 0) + step:
                lit[index] = count
        return {"ranges": [document.range_of(place) for place in ranges], "frames": frames}


class Planner:
    """It reads what the scheduler has already queued: it queries no pattern, and takes no lock."""

    def __init__(self, live: Session) -> None:
        self._live = live
        self._plan = Plan([], 0.0)
        self._onsets: list[Onset] = []
        self._made = self._origin = -math.inf
        # For each slot that was hushed or muted, the start of the last event that was cut short.
        self._cut: dict[str, float] = {}

    def plan_at(self, time: float) -> Plan:
        """The same object for as long as it holds."""
        origin, near = self._live.clock.origin, self._live.heard(time, time + _CHECKED)
        cut = self._cut_short(near, time - origin)
        if cut or time > self._made + RENEWAL or origin != self._origin or not self._foresaw(near, time - origin):
            reach = min(AHEAD, _CHECKED * MAX_ONSETS / max(len(near), 1))
            self._made, self._origin, self._onsets = time, origin, self._live.heard(time, time + reach)[:MAX_ONSETS]
            sounding = [onset for onset in self._onsets if onset.time > self._cut.get(onset.slot, -math.inf)]
            self._plan = Plan(sounding, origin)
        return self._plan

    def _foresaw(self, near: list[Onset], start: float) -> bool:
        planned = [
            onset for onset in self._onsets if onset.time < start + _CHECKED and onset.time + onset.delta > start
        ]
        return list(map(id, planned)) == list(map(id, near))

    def _cut_short(self, near: list[Onset], start: float) -> bool:
        """Note the long events whose slots have fallen silent, and say whether there are new ones."""
        audible = {"once", *self._live.patterns()}
        cut = {onset.slot: onset.time for onset in near if onset.time <= start and onset.slot not in audible}
        news = {slot: time for slot, time in cut.items() if time > self._cut.get(slot, -math.inf)}
        self._cut |= news
        return bool(news)


def _giving_way(items: list[T]) -> Iterator[T]:
    """Let go of the interpreter now and then, in case the scheduler is waiting for it to land a change."""
    for start in range(0, len(items), _STEPS_IN_A_TURN):
        if start:
            sleep(0)
        yield from items[start : start + _STEPS_IN_A_TURN]
