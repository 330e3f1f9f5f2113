"""The status line."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tidalpy.live import Status

BEATS = 4


def status_line(status: Status, *, busy: bool = False) -> str:
    """Tempo, cycle, and the live slots: a muted one is in brackets, and a soloed one has a star."""
    cps, beat = float(status.cps), int(status.cycle % 1 * BEATS)
    cycle = f"cycle {int(status.cycle // 1)}"
    if status.playing:
        cycle += " " + "".join("\u25cf" if each == beat else "\u00b7" for each in range(BEATS))
    slots = [_marked(name, status) for name in dict.fromkeys((*status.playing, *status.muted))]
    parts = [f"{cps * 60 * BEATS:.5g} bpm ({cps:.4g} cps)", cycle, " ".join(slots) or "nothing playing", *status.notes]
    return "  |  ".join([*parts, "running: Ctrl-C stops it"] if busy else parts)


def slot_label(name: str) -> str:
    return f"d{name}" if name.isdigit() else name


def _marked(name: str, status: Status) -> str:
    label = slot_label(name)
    return f"({label})" if name in status.muted else f"{label}*" if name in status.soloed else label
