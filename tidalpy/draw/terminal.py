"""Draws panels as text, with or without ANSI colour."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import groupby

from tidalpy.draw.colours import Rgb, lightness
from tidalpy.draw.layout import Blocks, Lanes, Mark, Panel, Roll, label_of
from tidalpy.draw.ruler import ticks
from tidalpy.pattern.time import Fraction

ONSET, HOLD, REST, BEAT, BAR = "●", "━", " ", "·", "│"
MAX_ROLL_ROWS = 24
_SHADES = "█▓▒░·"
FAINT = "2"

# A character, and the parameters of its ANSI style.
Cell = tuple[str, str]
_Row = tuple[str, list[Cell]]


def lines(parts: Mapping[str, list[Panel]], begin: Fraction, end: Fraction, width: int, colour: bool) -> list[str]:
    shown = {
        title: [_as_lanes(panel) if isinstance(panel, Roll) else panel for panel in part]
        for title, part in parts.items()
    }
    names = [name for part in shown.values() for panel in part if isinstance(panel, Lanes) for name in panel.rows]
    margin = min(max(map(len, names), default=0), width // 3)
    columns = _even_columns(max(width - margin - 2, 4), end - begin)
    rows: list[_Row] = [("", _ruler(begin, end, columns))]
    for title, part in shown.items():
        if title:
            rows.append(("", [(character, "1") for character in label_of(title, columns)]))
        for panel in part:
            if isinstance(panel, Blocks):
                rows += _block_rows(panel, columns, colour)
            else:
                rows += [(name, _lane(marks, begin, end, columns)) for name, marks in panel.rows.items()]
    return [f"{name[:margin]:>{margin}} {paint(cells, colour)}".rstrip() for name, cells in rows]


def _even_columns(room: int, cycles: Fraction) -> int:
    """As many columns as fit while sixteenths stay evenly spaced, since an even beat should look even."""
    sixteenths = cycles * 16
    for steps in (sixteenths, sixteenths / 2, sixteenths / 4, cycles):
        if steps.denominator == 1 and steps <= room:
            return room - room % int(steps)
    return room


def _column(place: float, columns: int) -> int:
    # A float just under a column's edge belongs to that column.
    return min(math.floor(place * columns + 1e-6), columns)


def _extent(mark: Mark, columns: int) -> range:
    first = min(_column(mark.left, columns), columns - 1)
    return range(first, max(_column(mark.right, columns), first + 1))


def _ruler(begin: Fraction, end: Fraction, columns: int) -> list[Cell]:
    text = ""
    for place, number in ticks(begin, end, columns // 4):
        column = _column(place, columns)
        if number and len(text) <= column and column + len(number) <= columns + 1:
            text = f"{text:<{column}}{number} "
    return [(character, FAINT) for character in text.rstrip()]


def _lane(marks: list[Mark], begin: Fraction, end: Fraction, columns: int) -> list[Cell]:
    cells: list[Cell] = [(REST, "")] * (columns + 1)
    for place, number in ticks(begin, end, columns // 4):
        cells[_column(place, columns)] = (BAR if number else BEAT, FAINT)
    for mark in marks:
        for column in _extent(mark, columns):
            cells[column] = (HOLD, style_of(mark.colour))
    for mark in marks:
        if mark.starts:
            cells[_extent(mark, columns)[0]] = (ONSET, style_of(mark.colour))
    return cells


def _as_lanes(roll: Roll) -> Lanes:
    """A lane for each pitch that is used, highest first. Too many pitches share lanes."""
    pitches = {mark.pitch for mark in roll.marks}
    low, high = min(pitches), max(pitches)
    step = 0.0
    if len(pitches) > MAX_ROLL_ROWS:
        step = high / (MAX_ROLL_ROWS - 2) - low / (MAX_ROLL_ROWS - 2)
        step = math.ceil(step) if roll.are_notes else step
    rows: dict[str, list[Mark]] = {}
    for mark in sorted(roll.marks, key=lambda mark: -mark.pitch):
        rows.setdefault(label_of(roll.name(round(mark.pitch / step) * step if step else mark.pitch)), []).append(mark)
    return Lanes(rows)


def _block_rows(blocks: Blocks, columns: int, colour: bool) -> list[_Row]:
    # Rows that every stack divides evenly, where that stays small.
    depths = {len(stack) for stack in blocks.stacks}
    height = math.lcm(2, *depths) if math.lcm(*depths) <= 6 else max(depths)
    grid: list[list[Cell]] = [[(REST, "")] * columns for _ in range(height)]
    for stack in blocks.stacks:
        for row, cells in enumerate(grid):
            mark = stack[row * len(stack) // height]
            extent = _extent(mark, columns)
            cells[extent.start : extent.stop] = _block(mark, len(extent), colour)
    return [("", cells) for cells in grid]


def _block(mark: Mark, width: int, colour: bool) -> list[Cell]:
    if colour:
        return [("█", style_of(mark.colour))] * width
    shade = _SHADES[round(lightness(mark.colour) * (len(_SHADES) - 1))]
    name = mark.label[: width - 1] if mark.label.isalpha() else ""
    return [(character, "") for character in name.ljust(width, shade)]


def style_of(colour: Rgb) -> str:
    return "38;2;{};{};{}".format(*colour)


def paint(cells: Iterable[Cell], colour: bool) -> str:
    runs = (("".join(cell[0] for cell in run), style) for style, run in groupby(cells, key=lambda cell: cell[1]))
    return "".join(f"\x1b[{style}m{text}\x1b[0m" if colour and style else text for text, style in runs)
