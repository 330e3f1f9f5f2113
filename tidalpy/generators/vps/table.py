"""Chords as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tidalpy.generators.vps.interval import Interval

if TYPE_CHECKING:
    from tidalpy.generators.vps.stability import SpaceLike
    from tidalpy.generators.vps.structure import VPS

_LONGEST_LIST = 28


def attribute_table(chord: VPS, space: SpaceLike) -> str:
    spread, largest, smallest = chord.homogeneity
    group = chord.stability_group(space)
    rows = {
        "SPL": _words(chord.spl),
        "NL": _words(chord.note_list),
        "CIL": _both(chord.cil),
        "AIL": _both(chord.ail()),
        "GIL": _both(chord.gil),
        "counts": f"NN {len(chord)}, NCIL {chord.ncil}, NAIL {chord.nail}, NGIL {chord.ngil}",
        "surface": _both([chord.surface]),
        "density": f"{chord.density:.3f}",
        "homogeneity": f"{_both([spread])}, between {_both([largest])} and {_both([smallest])}",
        "stability": f"{chord.stability(space):.3f}" + (f", group {group}" if group else ""),
    }
    if chord.amplitudes:
        rows["amplitudes"] = _words([f"{amplitude:.3g}" for amplitude in chord.amplitudes])
    return "\n".join(f"{label:<12} {text}" for label, text in rows.items())


def listing(chords: Sequence[VPS], space: SpaceLike) -> list[str]:
    """One line for each chord: its index, pitches and stability."""
    spelled = [_words(chord.spl) for chord in chords]
    width = max(map(len, spelled), default=0)
    return [f"{i:>3}  {spelled[i]:<{width}}  {chord.stability(space):.3f}" for i, chord in enumerate(chords)]


def _both(intervals: Sequence[Interval]) -> str:
    sizes = [f"{round(interval.semitones, 2):g}" for interval in intervals[: _LONGEST_LIST + 1]]
    return f"{_words(intervals)} = {_words(sizes)}"


def _words(items: Sequence[object]) -> str:
    return " ".join(map(str, items[:_LONGEST_LIST])) + " ..." * (len(items) > _LONGEST_LIST)
