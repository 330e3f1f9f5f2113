"""What the live view needs to know of a session, as plain data that can cross the editor connection."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tidalpy.console.status import slot_label
from tidalpy.draw.layout import lane_name, pitch_of
from tidalpy.outputs.base import now

if TYPE_CHECKING:
    from tidalpy.live import Session

MAX_CYCLES = 16
MAX_SLOT_EVENTS = 512

Snapshot = dict[str, Any]


def snapshot(live: Session, before: float, after: float) -> Snapshot:
    """The events within so many cycles of now. They come from the queue, so they are what is really played."""
    clock, time, status = live.clock, now(), live.status()
    cycle, cps = clock.cycle_at(time), clock.cps_at(time)
    shift = cycle - clock.position_at(time)
    before, after = (min(max(cycles, 0), MAX_CYCLES) for cycles in (before, after))
    lanes: dict[str, list[Any]] = {name: [] for name in status.playing}
    for onset in live.heard(clock.time_at(cycle - before), clock.time_at(cycle + after)) if clock.running else ():
        if len(events := lanes.setdefault(onset.slot, [])) < MAX_SLOT_EVENTS:
            start = clock.origin + onset.time
            begin, end = (round(clock.position_at(each) + shift, 5) for each in (start, start + onset.delta))
            pitch = pitch_of(onset.controls)
            sound = lane_name(onset.controls) if pitch is None else str(onset.controls.get("s", ""))
            events.append([begin, end, sound, pitch])
    slots = [
        {"name": slot_label(name), "muted": name in status.muted, "events": lanes[name]}
        for name in sorted(lanes, key=lambda name: (not name.isdigit(), len(name) * name.isdigit(), name))
    ]
    return {"now": time, "cycle": cycle, "cps": cps if clock.running else 0.0, "slots": slots}
