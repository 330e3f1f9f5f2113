"""A picture of the scattergram and of the distances, before and after ordering."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tidalpy.files import replacing
from tidalpy.seriation.analysis import Analysis
from tidalpy.seriation.arrays import Floats, Indexes
from tidalpy.seriation.filters import FilterBank
from tidalpy.seriation.sequence import path_loss

_COLUMNS, _SQUARE = 960, 360
_BANDS_HEIGHT, _RATES_HEIGHT, _JOINS_HEIGHT, _SPACE = 192, 120, 36, 6
_LEFT, _TOP, _GUTTER, _PANEL = 96, 44, 28, 440
_DECADES = 4
_PAPER, _INK, _FAINT, _ACCENT = "#14141c", "#e8e8f0", "#9494a8", "#f98e2a"
_COLOURS = np.array([(4, 4, 14), (66, 14, 104), (160, 42, 100), (236, 104, 40), (250, 200, 60), (252, 252, 200)])
_MOST_MARKED_CUTS = 240


def _coloured(levels: Floats, width: int, height: int) -> Image.Image:
    """Levels from 0 to 1, from black through purple and orange to white."""
    shrinking = levels.shape[1] > width
    method = Image.Resampling.BOX if shrinking else Image.Resampling.NEAREST
    sized = np.asarray(Image.fromarray(levels.astype(np.float32)).resize((width, height), method))
    stops = np.linspace(0, 1, len(_COLOURS))
    return Image.fromarray(np.stack([np.interp(sized, stops, each) for each in _COLOURS.T], axis=2).astype(np.uint8))


def _rows(filters: FilterBank) -> Indexes:
    """The picture's row for each path: one for each band, then one for each rate and scale over all bands."""
    pairs = [path[1:] for path in filters.paths]
    changes = [before != after for before, after in pairwise(pairs[filters.wavelets - 1 :])]
    return np.concatenate([np.arange(filters.wavelets), filters.wavelets - 1 + np.cumsum(changes)])


def _scattergrams(analysis: Analysis, orders: list[list[int]]) -> list[Floats]:
    """Rows by columns for each order, from one pass over the cached frames."""
    segments, seconds = analysis.segments, analysis.settings.frame_seconds
    rows = _rows(analysis.settings.filters)
    firsts = np.flatnonzero(np.diff(rows, prepend=-1))
    durations = np.array([segment.duration for segment in segments])
    scale = _COLUMNS / durations.sum()
    starts = [(durations[order].cumsum() - durations[order])[np.argsort(order)] for order in orders]
    sums = np.zeros((len(orders), _COLUMNS, len(firsts)))
    counts = np.zeros((len(orders), _COLUMNS, 1))
    for index, segment in enumerate(segments):
        analysis.progress("drawing", index / len(segments))
        if not segment.samples.start:
            frames = enumerate(analysis.features[segment.track].frames())
        for number, frame in frames:
            pooled = np.add.reduceat(frame[:-1], firsts)
            begin, end = np.clip(np.array([number, number + 1]) * seconds, segment.start, segment.end) - segment.start
            for view, start in enumerate(starts):
                columns = slice(int((start[index] + begin) * scale), int((start[index] + end) * scale) + 1)
                sums[view, columns] += pooled
                counts[view, columns] += 1
            if (number + 1.5) * seconds > segment.end and segment.samples.stop < segment.track.recording.samples:
                break
    return list((sums / np.maximum(counts, 1)).transpose(0, 2, 1))


class _Page:
    def __init__(self, analysis: Analysis, distances: Floats) -> None:
        self.analysis, self.distances = analysis, distances
        self.image = Image.new("RGB", (_LEFT + _COLUMNS + _SQUARE + 2 * _GUTTER, 2 * _PANEL), _PAPER)
        self.pen = ImageDraw.Draw(self.image)

    def text(self, x: float, y: float, words: str, anchor: str = "rm", size: int = 12, colour: str = _FAINT) -> None:
        self.pen.text((x, y), words, colour, ImageFont.load_default(size), anchor)

    def scattergram(self, top: int, shares: Floats) -> None:
        filters = self.analysis.settings
        levels = 1 + np.log10(shares + 10.0**-_DECADES) / _DECADES
        self.image.paste(_coloured(levels[: filters.wavelets], _COLUMNS, _BANDS_HEIGHT), (_LEFT, top))
        for hertz, label in ((100, "100 Hz"), (300, "300 Hz"), (1000, "1 kHz"), (3000, "3 kHz"), (10000, "10 kHz")):
            if hertz > filters.centres[-1]:
                band = np.abs(np.log(filters.centres / hertz)).argmin()
                self.text(_LEFT - _SPACE, top + (band + 0.5) * _BANDS_HEIGHT / filters.wavelets, label)
        top += _BANDS_HEIGHT + _SPACE
        self.image.paste(_coloured(levels[filters.wavelets :], _COLUMNS, _RATES_HEIGHT), (_LEFT, top))
        for row, rate in list(enumerate(filters.rates))[::-3]:
            self.text(_LEFT - _SPACE, top + (row + 0.5) * _RATES_HEIGHT / len(filters.rates), f"rate {rate:.0f} Hz")

    def joins(self, bottom: int, order: list[int]) -> None:
        """A bar at each cut, as tall as the distance across it, over the time axis."""
        ends = np.cumsum([self.analysis.segments[index].duration for index in order])
        self.pen.line((_LEFT, bottom, _LEFT + _COLUMNS, bottom), _FAINT)
        width = 2 if len(order) <= _MOST_MARKED_CUTS else 1
        for end, pair in zip(ends, pairwise(order), strict=False):
            x = _LEFT + end / ends[-1] * _COLUMNS
            self.pen.line((x, bottom, x, bottom - self.distances[pair] * _JOINS_HEIGHT), _ACCENT, width)
        self.text(_LEFT - _SPACE, bottom - _JOINS_HEIGHT / 2, "joins")
        for share, anchor in ((0, "lt"), (0.25, "mt"), (0.5, "mt"), (0.75, "mt"), (1, "rt")):
            minutes, seconds = divmod(round(share * ends[-1], 1), 60)
            self.text(_LEFT + share * _COLUMNS, bottom + _SPACE, f"{minutes:.0f}:{seconds:04.1f}", anchor)

    def panel(self, top: int, title: str, order: list[int], shares: Floats) -> None:
        heading = f"{title}: {len(order)} segments, {path_loss(self.distances, order):.2f} bits between neighbours"
        self.text(_LEFT, top - 16, heading, "lm", 17, _INK)
        self.scattergram(top, shares)
        self.joins(top + _SQUARE, order)
        left = _LEFT + _COLUMNS + _GUTTER
        shown = order[:: 1 + len(order) // (4 * _SQUARE)]
        self.image.paste(_coloured(1 - self.distances[np.ix_(shown, shown)], _SQUARE, _SQUARE), (left, top))
        self.text(left, top - 16, "Distances between segments", "lm", 17, _INK)
        self.text(left, top + _SQUARE + _SPACE, "white: alike (0 bits); black: nothing shared (1 bit)", "lt")


def write_picture(analysis: Analysis, distances: Floats, order: list[int], path: Path) -> None:
    page, orders = _Page(analysis, distances), [sorted(order), order]
    for row, (title, shares) in enumerate(zip(("Before", "After"), _scattergrams(analysis, orders), strict=True)):
        page.panel(_TOP + row * _PANEL, title, orders[row], shares)
    with replacing(path) as scratch:
        page.image.save(scratch, "PNG")
