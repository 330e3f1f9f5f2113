"""Places panels on a page, as the rectangles and words that SVG and PNG share."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tidalpy.draw.colours import Rgb, grey
from tidalpy.draw.layout import Blocks, Lanes, Mark, Panel, Roll, label_of
from tidalpy.draw.ruler import ticks
from tidalpy.pattern.time import Fraction

WIDTH = 900
FONT_SIZE = 12
PAPER = grey(1)

_INK = grey(0.25)
_STRIPE = grey(0.955)
_BEAT_LINE = grey(0.88)
_BAR_LINE = grey(0.62)
_PAD = 12
_LETTER_WIDTH = 7
_LANE_HEIGHT = 20
_BLOCK_HEIGHT = 60
_SEMITONE_HEIGHT = 12
_MAX_ROLL_HEIGHT = 420
_BLACK_KEYS = (1, 3, 6, 8, 10)


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: Rgb


class Words(NamedTuple):
    """Text whose middle line is at `y`."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"]
    fill: Rgb = _INK


@dataclass
class Scene:
    """Drawn from the top down: `height` is where the next panel goes."""

    left: float
    ticks: list[tuple[float, str]]
    height: float = _PAD
    boxes: list[Box] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)

    def x(self, place: float) -> float:
        return self.left + place * (WIDTH - self.left - _PAD)

    def band(self, y: float, height: float, fill: Rgb) -> None:
        self.boxes.append(Box(self.x(0), y, self.x(1) - self.x(0), height, fill))

    def grid(self, height: float) -> None:
        for place, number in self.ticks:
            self.boxes.append(Box(self.x(place) - 0.5, self.height, 1, height, _BAR_LINE if number else _BEAT_LINE))

    def event(self, mark: Mark, y: float, height: float) -> None:
        """A pale bar for the length, with a full-colour head at the onset, so that overlaps stay readable."""
        x = self.x(mark.left)
        width = max(self.x(mark.right) - x - 1, 1)
        red, green, blue = ((channel + 255) // 2 for channel in mark.colour)
        self.boxes.append(Box(x, y, width, height, (red, green, blue)))
        if mark.starts:
            self.boxes.append(Box(x, y, min(width, 4), height, mark.colour))


def arrange(parts: Mapping[str, list[Panel]], begin: Fraction, end: Fraction) -> Scene:
    longest = max((_longest_name(panel) for part in parts.values() for panel in part), default=0)
    scene = Scene(_PAD + (longest + 1) * _LETTER_WIDTH if longest else _PAD, ticks(begin, end, 32))
    scene.words += [Words(scene.x(place), scene.height, number, "middle") for place, number in scene.ticks if number]
    scene.height += _PAD
    for title, part in parts.items():
        if title:
            scene.words.append(Words(scene.x(0), scene.height + FONT_SIZE / 2, label_of(title, 100), "start"))
            scene.height += FONT_SIZE + 4
        for panel in part:
            if isinstance(panel, Blocks):
                _add_blocks(scene, panel)
            elif isinstance(panel, Lanes):
                _add_lanes(scene, panel)
            else:
                _add_roll(scene, panel)
            scene.height += _PAD
    return scene


def _longest_name(panel: Panel) -> int:
    if isinstance(panel, Blocks):
        return 0
    names = panel.rows if isinstance(panel, Lanes) else [label_of(panel.name(mark.pitch)) for mark in panel.marks]
    return max(map(len, names))


def _add_blocks(scene: Scene, blocks: Blocks) -> None:
    # The frame shows where white blocks and rests are.
    scene.boxes.append(Box(scene.x(0) - 1, scene.height - 1, scene.x(1) - scene.x(0) + 2, _BLOCK_HEIGHT + 2, _BAR_LINE))
    scene.band(scene.height, _BLOCK_HEIGHT, PAPER)
    for stack in blocks.stacks:
        height = _BLOCK_HEIGHT / len(stack)
        for index, mark in enumerate(stack):
            x = scene.x(mark.left)
            scene.boxes.append(Box(x, scene.height + index * height, scene.x(mark.right) - x, height, mark.colour))
    scene.height += _BLOCK_HEIGHT


def _add_lanes(scene: Scene, lanes: Lanes) -> None:
    height = len(lanes.rows) * _LANE_HEIGHT
    for index in range(0, len(lanes.rows), 2):
        scene.band(scene.height + index * _LANE_HEIGHT, _LANE_HEIGHT, _STRIPE)
    scene.grid(height)
    for index, (name, marks) in enumerate(lanes.rows.items()):
        y = scene.height + index * _LANE_HEIGHT
        scene.words.append(Words(scene.left - _LETTER_WIDTH, y + _LANE_HEIGHT / 2, name, "end"))
        for mark in sorted(marks):
            scene.event(mark, y + 3, _LANE_HEIGHT - 6)
    scene.height += height


def _add_roll(scene: Scene, roll: Roll) -> None:
    pitches = sorted({mark.pitch for mark in roll.marks}, reverse=True)
    top = math.ceil(pitches[0])
    rows = top - math.floor(pitches[-1]) + 1
    row_height = min(_SEMITONE_HEIGHT, _MAX_ROLL_HEIGHT / rows)
    thickness = max(row_height - 1, 3)

    def middle(pitch: float) -> float:
        return scene.height + (top - pitch + 0.5) * row_height

    if roll.are_notes and row_height >= 2:
        for key in range(top - rows + 1, top + 1):
            if key % 12 in _BLACK_KEYS:
                scene.band(middle(key) - row_height / 2, row_height, _STRIPE)
    scene.grid(rows * row_height)
    free_from = 0.0
    for pitch in pitches:
        if middle(pitch) >= free_from:
            scene.words.append(Words(scene.left - _LETTER_WIDTH, middle(pitch), label_of(roll.name(pitch)), "end"))
            free_from = middle(pitch) + FONT_SIZE - 1
    for mark in roll.marks:
        scene.event(mark, middle(mark.pitch) - thickness / 2, thickness)
    scene.height += rows * row_height
    _add_legend(scene, {mark.label: mark.colour for mark in roll.marks if mark.label})


def _add_legend(scene: Scene, colours: dict[str, Rgb]) -> None:
    x = scene.x(0)
    for name, colour in colours.items():
        scene.words.append(Words(x, scene.height + _PAD, name, "start", colour))
        x += (len(name) + 2) * _LETTER_WIDTH
    scene.height += FONT_SIZE if colours else 0
