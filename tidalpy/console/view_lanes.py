"""Draws each slot's lane scrolling under a playhead."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from tidalpy.console.view_snapshot import MAX_CYCLES, Snapshot
from tidalpy.draw.colours import PALETTE
from tidalpy.draw.layout import Roll, label_of
from tidalpy.draw.terminal import BAR, BEAT, FAINT, HOLD, ONSET, REST, Cell, paint, style_of

PLAYHEAD, SOUNDING = "┃", "█"
DEFAULT_CYCLES = 2.0
FEWEST_CYCLES = 0.25
MAX_ROLL_ROWS = 13

# A row stays for so many cycles after its last event, so that the picture does not jump about.
_MEMORY = 4
_PAST_SHARE = 0.25
_NAME_WIDTH = 8
_BOLD = "1"
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_note_name = Roll([], are_notes=True).name


class _Event(NamedTuple):
    begin: float
    end: float
    sound: str
    pitch: float | None


class _Window(NamedTuple):
    """Columns are counted from cycle 0, so that all marks scroll together, a whole column at a time."""

    per_cycle: int
    first: int
    playhead: int
    width: int

    def column(self, cycle: float) -> int:
        return math.floor(cycle * self.per_cycle + 0.01) - self.first


class _Slot:
    """The sounds and pitches that a slot has played of late, each with the cycle when it was last seen."""

    def __init__(self, colour: str) -> None:
        self.colour = colour
        self.sounds: dict[str, float] = {}
        self.pitches: dict[float, float] = {}

    def see(self, events: list[_Event], cycle: float) -> None:
        self.sounds |= {event.sound: cycle for event in events if event.pitch is None}
        self.pitches |= {event.pitch: cycle for event in events if event.pitch is not None}
        self.sounds = {sound: seen for sound, seen in self.sounds.items() if abs(cycle - seen) < _MEMORY}
        self.pitches = {pitch: seen for pitch, seen in self.pitches.items() if abs(cycle - seen) < _MEMORY}

    @property
    def wanted_rows(self) -> int:
        span = min(max(self.pitches) - min(self.pitches) + 1, MAX_ROLL_ROWS) if self.pitches else 0
        return max(math.ceil(span) + len(self.sounds), 1)

    def rows(self, events: list[_Event], height: int) -> list[tuple[str, list[_Event]]]:
        """Pitches go above sounds, highest first. Where there is too little room, neighbours share a row."""
        struck = min(len(self.sounds), max(height // 2, 1) if self.pitches else height)
        high, low = max(self.pitches, default=0), min(self.pitches, default=0)
        steps = max(height - struck - 1, 0)
        row_of: dict[str | float, int] = {
            pitch: round((high / 2 - pitch / 2) / (high / 2 - low / 2 or 1) * steps) for pitch in sorted(self.pitches)
        }
        row_of |= {sound: height - struck + at * struck // len(self.sounds) for at, sound in enumerate(self._ordered())}
        names = {row: key if isinstance(key, str) else _note_name(key) for key, row in reversed(row_of.items())}
        rows: list[tuple[str, list[_Event]]] = [(names.get(row, ""), []) for row in range(height)]
        for event in events:
            rows[row_of[event.sound if event.pitch is None else event.pitch]][1].append(event)
        return rows

    def _ordered(self) -> list[str]:
        """Sounds as they first came, and each one's variants highest first, since `n` often holds a tune."""
        names = [sound.partition(":")[0] for sound in self.sounds]

        def place(sound: str) -> tuple[int, float]:
            name, _, variant = sound.partition(":")
            return names.index(name), -float(variant) if _NUMBER.fullmatch(variant) else 0

        return sorted(self.sounds, key=place)


class LaneView:
    """Shows about `cycles` cycles across the screen."""

    def __init__(self, cycles: float = DEFAULT_CYCLES, colour: bool = True) -> None:
        if isinstance(cycles, bool) or not isinstance(cycles, int | float) or not FEWEST_CYCLES <= cycles <= MAX_CYCLES:
            raise ValueError(f"view: cycles must be a number from {FEWEST_CYCLES} to {MAX_CYCLES}, not {cycles!r}")
        self.cycles = cycles
        self._colour = colour
        self._slots: dict[str, _Slot] = {}

    @property
    def reach(self) -> tuple[float, float]:
        """The cycles before and after now that a snapshot must cover, with some to spare."""
        return self.cycles * _PAST_SHARE * 1.5, self.cycles * 1.2

    def lines(self, snapshot: Snapshot, width: int, height: int, elapsed: float = 0.0) -> list[str]:
        """At most `height` lines, for the moment `elapsed` seconds after the snapshot."""
        cycle = snapshot["cycle"] + elapsed * snapshot["cps"]
        lanes = snapshot["slots"][: max(height - 1, 0)]
        events = [[_Event(*event) for event in lane["events"]] for lane in lanes]
        self._slots = {lane["name"]: self._slots.get(lane["name"]) or _Slot(_colour_of(lane["name"])) for lane in lanes}
        for slot, its_events in zip(self._slots.values(), events, strict=True):
            slot.see(its_events, cycle)
        titles = [label_of(f"({lane['name']})" if lane["muted"] else lane["name"], _NAME_WIDTH) for lane in lanes]
        title_width = max([4, *map(len, titles)])
        margin = title_width + _NAME_WIDTH + 2
        window = _window(max(width - margin - 1, 4), self.cycles, cycle)
        gap = sum(min(slot.wanted_rows, 4) + 1 for slot in self._slots.values()) <= height
        ground = _ground(window)
        rows = [[(" " * margin, ""), *_ruler(window)]]
        heights = _shared(list(self._slots.values()), height - 1 - gap * (len(lanes) - 1))
        for title, slot, its_events, its_height in zip(titles, self._slots.values(), events, heights, strict=True):
            if gap and len(rows) > 1:
                rows.append([(" " * (margin + window.playhead), ""), (PLAYHEAD, _BOLD)])
            for index, (name, marks) in enumerate(slot.rows(its_events, its_height)):
                lit = any(event.begin <= cycle < event.end for event in marks)
                heading = (f"{'' if index else title:<{title_width}} ", f"{_BOLD};{slot.colour}")
                label = (f"{label_of(name, _NAME_WIDTH):>{_NAME_WIDTH}} ", _BOLD if lit else FAINT)
                rows.append([heading, label, *_lane(marks, ground, window, cycle, slot.colour)])
        if not lanes and height > 1:
            rows.append([(" " * margin, ""), *ground])
        return [paint(cells, self._colour) for cells in rows]


def _colour_of(name: str) -> str:
    """A slot keeps its colour whatever else plays, and neighbours differ."""
    return style_of(PALETTE[(sum(map(ord, name)) - sum(map(ord, "d1"))) % len(PALETTE)])


def _window(width: int, cycles: float, cycle: float) -> _Window:
    # An even beat should look even.
    room = width / cycles
    unit = next((unit for unit in (16, 8, 4, 2) if unit * 2 <= room), 1)
    per_cycle = max(round(room / unit), 1) * unit
    playhead = int(width * _PAST_SHARE)
    return _Window(per_cycle, math.floor(cycle * per_cycle) - playhead, playhead, width)


def _shared(slots: list[_Slot], room: int) -> list[int]:
    """Take rows from the tallest until all fit. A tune bears squeezing better than a kit of named sounds."""
    heights = [min(slot.wanted_rows, room) for slot in slots]
    while sum(heights) > room and max(heights, default=0) > 1:
        spare = [(height - 1) * (3 if slot.pitches else 1) for slot, height in zip(slots, heights, strict=True)]
        heights[spare.index(max(spare))] -= 1
    return heights


def _ground(window: _Window) -> list[Cell]:
    cells = [(REST, FAINT)] * window.width
    for index in range(window.width):
        if not (place := (window.first + index) % window.per_cycle):
            cells[index] = (BAR, FAINT)
        elif not place * 4 % window.per_cycle:
            cells[index] = (BEAT, FAINT)
    cells[window.playhead] = (PLAYHEAD, _BOLD)
    return cells


def _ruler(window: _Window) -> list[Cell]:
    text = ""
    for index in range(-window.first % window.per_cycle, window.width, window.per_cycle):
        if (number := (window.first + index) // window.per_cycle) >= 0 and len(text) <= index:
            text = f"{text:<{index}}{number} "
    text = text.ljust(window.playhead + 1)[: window.width]
    return [(text[: window.playhead], FAINT), ("▼", _BOLD), (text[window.playhead + 1 :], FAINT)]


def _lane(events: list[_Event], ground: list[Cell], window: _Window, cycle: float, colour: str) -> list[Cell]:
    cells = list(ground)
    for event in events:
        first = window.column(event.begin)
        start, stop = max(first, 0), min(max(window.column(event.end), first + 1), window.width)
        style = f"{FAINT};{colour}" if event.end <= cycle else colour
        sounding = event.begin <= cycle < event.end
        if start < stop:
            cells[start:stop] = [(SOUNDING if sounding else HOLD, style)] * (stop - start)
            if start == first and not sounding:
                cells[start] = (ONSET, style)
    cells[window.playhead] = (SOUNDING if cells[window.playhead][0] == SOUNDING else PLAYHEAD, _BOLD)
    return cells
