"""What others can read of a session. Nothing here queries a pattern while playing live, or waits."""

from typing import Any, NamedTuple

from tidalpy.live.routing import Routing
from tidalpy.live.score import TEMPO, Kind, Part, slot_order
from tidalpy.live.values import exact_cycles
from tidalpy.outputs.base import Onset, now
from tidalpy.pattern import Pattern
from tidalpy.pattern.time import Fraction, common_period


class Status(NamedTuple):
    cps: float
    cycle: float
    running: bool
    playing: tuple[str, ...]  # the slots that have a pattern, whether or not they are muted
    muted: tuple[str, ...]
    soloed: tuple[str, ...]
    notes: tuple[str, ...]


class SlotView(NamedTuple):
    """`pattern` is the object that the slot was given, and `label` that of the block which gave it."""

    pattern: Pattern | None
    label: Any
    muted: bool
    soloed: bool
    playing: bool


class State(NamedTuple):
    cps: float
    slots: dict[str, SlotView]
    tempo: SlotView | None
    transform: tuple[Any, Any] | None  # as it was given, and its label
    nudge: float


def _view(part: Part, cycle: Fraction) -> SlotView:
    return SlotView(part.take.given, part.take.label, part.muted, part.soloed, part.is_playing(cycle))


class Views(Routing):
    def status(self) -> Status:
        score = self._player.renderer.score_at(self.position)
        parts = [score.parts[key] for key in sorted(score.slots(), key=slot_order)]
        return Status(
            score.cps,
            float(score.cycle) if self.offline else max(self.clock.cycle_at(now()), min(float(score.cycle), 0.0)),
            score.running,
            tuple(part.name for part in parts if part.is_playing(score.cycle)),
            tuple(part.name for part in parts if part.muted),
            tuple(part.name for part in parts if part.soloed),
            tuple(note for describe in self.status_notes if (note := describe())),
        )

    def state(self) -> State:
        """The slots and the tempo, with the pending changes of this thread's block."""
        score = self._score()
        slots = {key: _view(score.parts[key], score.cycle) for key in sorted(score.slots(), key=slot_order)}
        tempo = _view(score.parts[TEMPO], score.cycle) if TEMPO in score.parts else None
        transform = (score.master.given, score.master.label) if score.master else None
        return State(score.cps, slots, tempo if tempo and tempo.playing else None, transform, score.nudge)

    def patterns(self) -> dict[str, Pattern]:
        """What each audible slot plays now."""
        position = self.position
        lanes = [lane for lane in list(self._player.renderer.lanes.values()) if lane.part.kind is Kind.SLOT]
        playing = {lane.part.name: lane.passage_at(position)[0].pattern for lane in lanes}
        return {name: found for name in sorted(playing, key=slot_order) if (found := playing[name]) is not None}

    def heard(self, start: float, end: float) -> list[Onset]:
        """The queued onsets that sound between two times of `now()`. Each starts at `clock.origin + onset.time`."""
        renderer = self._player.renderer
        clock = renderer.clock
        last = clock.position_at(end + self.options.latency)
        onsets = [
            onset
            for lane in list(renderer.lanes.values())
            if lane.part.kind is not Kind.FEED
            for _, onset in lane.between(clock.position_at(start - lane.longest), last)
            if onset.time < end - clock.origin and onset.time + onset.delta > start - clock.origin
        ]
        return sorted(onsets, key=lambda onset: onset.time)

    def period(self) -> Fraction | None:
        """After how many cycles all that now plays repeats, the tempo pattern included."""
        lanes = [
            lane for key, lane in self._player.renderer.lanes.items() if key == TEMPO or lane.part.kind is Kind.SLOT
        ]
        patterns = [lane.plan[-1].pattern for lane in lanes]
        return common_period(*(pattern.period for pattern in patterns if pattern is not None))

    def onsets(self, cycles: float | Fraction) -> list[Onset]:
        """Offline: everything played in the first so many cycles of the performance, in order of time."""
        end = float(self._rendered(cycles))
        lanes = [lane for lane in self._player.renderer.lanes.values() if lane.part.kind is not Kind.FEED]
        return sorted((onset for lane in lanes for _, onset in lane.between(0, end)), key=lambda onset: onset.time)

    def seconds(self, cycles: float | Fraction) -> float:
        """Offline: how long the first so many cycles last."""
        end = float(self._rendered(cycles))
        return self.clock.tempo.seconds_at(end)

    def tempo_changes(self, cycles: float | Fraction) -> list[tuple[float, float, float]]:
        """Offline: the position, seconds and cps of each steady stretch in the first so many cycles."""
        end = float(self._rendered(cycles))
        tempo = self.clock.tempo
        stretches = zip(tempo.positions, tempo.seconds, tempo.rates, strict=True)
        return [stretch for stretch in stretches if stretch[0] < end or not stretch[0]]

    def _rendered(self, cycles: float | Fraction) -> Fraction:
        if not self.offline:
            raise RuntimeError("Only an offline session can be rendered: Session(offline=True).")
        end = exact_cycles(cycles, "The number of cycles")
        self._player.render(end)
        return end
