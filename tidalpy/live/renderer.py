"""Turns changes into plans, and plans into onsets. It has no clock or thread, so live and offline play share it."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from tidalpy.live.clock import Clock
from tidalpy.live.guard import PatternFault
from tidalpy.live.lane import FOREVER, Entry, Lane, Passage, Setting, TempoMark
from tidalpy.live.notices import Notice
from tidalpy.live.reading import cell_edge, read, transformed
from tidalpy.live.score import Kind, Master, Part, Score
from tidalpy.live.tempo import MAX_CPS, MIN_CPS, TempoMap
from tidalpy.live.values import Unplayable, playable
from tidalpy.outputs.base import Onset
from tidalpy.pattern.controls.control import OUTPUT_KEY
from tidalpy.pattern.event import WholeEvent
from tidalpy.pattern.guard import USER_FUNCTION
from tidalpy.pattern.time import Fraction

MAX_NUDGE = 60.0
_MAX_REPORTS_PER_TAKE = 20

_Found = tuple[float, Setting, WholeEvent, Mapping[str, Any]]


class Renderer:
    def __init__(self, notify: Callable[[Notice], None], latency: float, end: Fraction | None) -> None:
        self.lanes: dict[str, Lane] = {}
        self.clock = Clock()
        self.cut = Fraction(0)  # where the latest change landed
        self.end = FOREVER if end is None else end
        self._notify = notify
        self._latency = latency
        self._master: Master | None = None
        self._nudge = 0.0
        self._offset = Fraction(0)
        self._cps_set: TempoMark = (0.0, self.tempo.rates[0])

    @property
    def tempo(self) -> TempoMap:
        return self.clock.tempo

    def set_tempo(self, tempo: TempoMap) -> None:
        self.clock = self.clock._replace(tempo=tempo)

    def copy(self) -> Renderer:
        twin = copy.copy(self)
        twin.lanes = dict(self.lanes)
        return twin

    def score_at(self, position: Fraction) -> Score:
        position = max(position, self.cut)
        parts = {key: lane.passage_at(position)[0].setting.part for key, lane in list(self.lanes.items())}
        time, cps = self.tempo.time_at(float(position)), self.tempo.cps_at(float(position))
        return Score(position, time, cps, self.clock.running, parts, self._master, self._nudge, self._offset)

    def adopt(self, score: Score) -> list[str]:
        """Play a score from its position on. Returns the lanes that have just fallen silent."""
        cut = self.cut = score.position
        if score.offset != self._offset:
            earlier = float(self._offset if self.clock.running else score.offset)
            self.clock = self.clock._replace(offset=float(score.offset), jumped=float(cut), earlier_offset=earlier)
        self._master, self._nudge, self._offset = score.master, score.nudge, score.offset
        any_solo = any(part.soloed for part in score.parts.values())
        silenced = []
        for key, part in score.parts.items():
            is_slot = part.kind is Kind.SLOT
            audible = not is_slot or (part.soloed if any_solo else not part.muted)
            nudge = 0.0 if part.kind is Kind.FEED else score.nudge
            setting = Setting(part, audible, score.master if is_slot else None, score.offset, nudge)
            lane = self.lanes.get(key) or Lane((), cut, cut)
            before = lane.passage_at(cut)[0] if lane.plan else None
            if before and before.setting == setting:
                # A user's function may read names that have just been given new values.
                self.lanes[key] = lane.rewound(cut) if USER_FUNCTION in lane.inputs else lane
                continue
            plan = self._plan(setting, cut, cut)
            if before and before.pattern is not None and plan[0].pattern is None:
                silenced.append(part.name)
            self.lanes[key] = lane.rewound(cut)._replace(
                plan=(*(passage for passage in lane.plan if passage.begin < cut), *plan),
                queued=cut if lane.queued == FOREVER else lane.queued,
                marks=[mark for mark in lane.marks if mark[0] < float(cut)],
                inputs=frozenset(),
            )
        if score.sets_cps:
            self._cps_set = (float(cut), score.cps)
        self._retime(float(cut))
        if score.slide:
            self.set_tempo(self.tempo._replace(origin=self.tempo.origin + score.slide))
        return silenced

    def fill(self, key: str, begin: Fraction, end: Fraction) -> tuple[list[Entry], Fraction]:
        """Work out a span of a lane, or less if its pattern is slow.

        Returns the onsets and where they end, which is `FOREVER` if no more follow.
        """
        found: list[_Found] = []
        end = min(end, self.end)
        position = begin
        while position < end:
            position, slow = self._read_passage(key, position, end, found)
            end = position if slow else end
        if end >= self.end or self.lanes[key].is_silent_from(end):
            end = FOREVER
        self._take_tempo_marks(key, float(begin), float(end), found)
        entries = self._place(found)
        lane = self.lanes[key].with_entries(begin, end, entries)
        ends = (onset.time + onset.delta - self.tempo.seconds_at(at) for at, onset in entries)
        self.lanes[key] = lane._replace(longest=max(lane.longest, max(ends, default=0.0)))
        return entries, end

    def rewind(self, keys: Iterable[str], position: Fraction) -> None:
        for key in list(keys):
            self.lanes[key] = self.lanes[key].rewound(position)

    def report(self, part: Part, text: str) -> None:
        """Tell the user something about a slot's pattern, once."""
        if part.kind is not Kind.FEED:
            self._report(part, text, Notice(f"{part.title}: {text}", part.name, None, part.take.place))

    def _report(self, part: Part, cause: str, notice: Notice) -> None:
        reported = part.take.reported
        if cause not in reported and len(reported) < _MAX_REPORTS_PER_TAKE:
            reported.add(cause)
            self._notify(notice)

    def _plan(self, setting: Setting, begin: Fraction, cut: Fraction) -> list[Passage]:
        part, master = setting.part, setting.master
        if not setting.audible:
            return [Passage(begin, cut, setting, None)]
        stages = part.stages_from(begin + setting.offset)
        begins = [begin, *(stage.until - setting.offset for stage in stages)]
        patterns = [*(stage.pattern for stage in stages), part.take.playing]
        if master and master is not part.broken_master:
            try:
                patterns = [None if pattern is None else transformed(pattern, master.function) for pattern in patterns]
            except PatternFault as fault:
                return self._plan(self._without_master(setting, fault), begin, cut)
        return [Passage(start, cut, setting, pattern) for start, pattern in zip(begins, patterns, strict=True)]

    def _without_master(self, setting: Setting, fault: PatternFault) -> Setting:
        part = setting.part
        text = f"{part.title} plays on without the transform over all slots, which failed: {fault}"
        self._report(part, str(fault), Notice(text, part.name, fault.error, fault.place or part.take.place))
        return setting._replace(part=replace(part, broken_master=setting.master))

    def _read_passage(self, key: str, begin: Fraction, end: Fraction, found: list[_Found]) -> tuple[Fraction, bool]:
        """Returns how far it came, and whether it stopped there only for being slow."""
        passage, passage_end = self.lanes[key].passage_at(begin)
        end = min(end, passage_end)
        if passage.pattern is None:
            return end, False
        setting, offset = passage.setting, passage.setting.offset
        reading = read(passage.pattern, begin + offset, end + offset)
        lane = self.lanes[key]
        self.lanes[key] = lane._replace(inputs=lane.inputs | reading.inputs)
        for event in reading.events:
            try:
                controls = playable(event.value)
            except Unplayable as problem:
                self.report(setting.part, f"an event was dropped, as {problem}.")
                continue
            found.append((float(event.whole.begin - offset if offset else event.whole.begin), setting, event, controls))
        if reading.fault:
            self._fall_back(key, passage, reading.end - offset, reading.fault)
        return reading.end - offset, not reading.fault and reading.end < end + offset

    def _fall_back(self, key: str, passage: Passage, position: Fraction, fault: PatternFault) -> None:
        """Take away the likeliest cause of a fault, from its position on. If the lane fails again, so does the next."""
        setting = passage.setting
        part, cycle = setting.part, position + setting.offset
        stages = part.stages_from(cycle)
        plain = stages[0].pattern if stages else part.take.playing
        if plain is not None and plain is not passage.pattern and not read(plain, cycle, cell_edge(cycle)).fault:
            setting = self._without_master(setting, fault)
        else:
            setting = setting._replace(part=replace(part, lead_in=()) if stages else part.undone())
            outcome = "returns to its last good pattern" if setting.part.take.playing is not None else "falls silent"
            text = f"{part.title} fails in cycle {int(cycle // 1)}, where it {outcome}: {fault}"
            self._report(part, str(fault), Notice(text, part.name, fault.error, fault.place or part.take.place))
        plan = self._plan(setting, position, passage.cut)
        lane = self.lanes[key]
        later = [each for each in lane.plan if each.cut > passage.cut]
        instead = [each for each in plan if not later or each.begin < later[0].begin]
        earlier = [each for each in lane.plan if each.begin < position]
        self.lanes[key] = lane._replace(plan=(*earlier, *instead, *later))

    def _take_tempo_marks(self, key: str, begin: float, end: float, found: list[_Found]) -> None:
        lane = self.lanes[key]
        marks = [
            (position, self._bounded(setting.part, "cps", controls["cps"], MIN_CPS, MAX_CPS))
            for position, setting, _, controls in found
            if "cps" in controls and not isinstance(controls["cps"], (str, bytes))
        ]
        if marks != [mark for mark in lane.marks if begin <= mark[0] < end]:
            before, after = (mark for mark in lane.marks if mark[0] < begin), (m for m in lane.marks if m[0] >= end)
            self.lanes[key] = lane._replace(marks=[*before, *marks, *after])
            self._retime(begin)

    def _retime(self, start: float) -> None:
        """Draw the tempo map anew from a position. Onsets carry their tempo, so those after a change are stale."""
        marks = [self._cps_set, *(mark for lane in self.lanes.values() for mark in lane.marks)]
        tempo = self.tempo.changed_from(start, (mark for mark in marks if mark[0] >= start))
        if (difference := self.tempo.first_difference(tempo)) is not None:
            self.set_tempo(tempo)
            # The float may lie just after the exact position of the change.
            self.rewind(self.lanes, self.cut if difference == float(self.cut) else _just_before(difference))

    def _bounded(self, part: Part, name: str, value: float, low: float, high: float) -> float:
        if not low <= value <= high:
            self.report(part, f"{name} is held within {low:g} to {high:g}.")
        return float(min(max(value, low), high))

    def _place(self, found: list[_Found]) -> list[Entry]:
        tempo = self.tempo
        entries = []
        for position, setting, event, controls in found:
            if len(controls) == 1 and "cps" in controls:
                continue
            part, nudge, output = setting.part, setting.nudge, setting.part.take.output
            if OUTPUT_KEY in controls:
                controls = dict(controls)
                output = controls.pop(OUTPUT_KEY)
            if "nudge" in controls and not isinstance(controls["nudge"], (str, bytes)):
                nudge += controls["nudge"]
            if nudge:
                nudge = self._bounded(part, "nudge", nudge, -self._latency, MAX_NUDGE)
            begin, end = event.whole
            cps = tempo.cps_at(position)
            time = tempo.seconds_at(position) + nudge
            onset = Onset(part.name, begin, time, float(end - begin) / cps, cps, controls, output, event.sources)
            entries.append((position, onset))
        return entries


def _just_before(position: float) -> Fraction:
    return Fraction(max(int(position * 2**20) - 1, 0), 2**20)
