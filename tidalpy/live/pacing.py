"""Which lane the scheduler works on next, and how much of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from tidalpy.live.lane import FOREVER, Lane
from tidalpy.live.reading import CELLS_PER_CYCLE, cell_edge
from tidalpy.live.tempo import TempoMap
from tidalpy.pattern.time import Fraction

# How far ahead a lane is queued: as far as holds so many events, within these bounds.
NEAREST_HORIZON = 10.0
FARTHEST_HORIZON = 30.0
_EVENTS_AHEAD = 2_000

# One step is short, so that a change never waits long behind it.
_STEP_SECONDS = 0.004
_LONGEST_STEP_OF_MUSIC = 2.0
_URGENT_SECONDS = 1.5
_FAVOUR = 4

# While a knob turns, only so much of a lane that reads it is kept fresh.
_NEAR_SECONDS = 0.3


class Step(NamedTuple):
    key: str
    begin: Fraction
    end: Fraction


@dataclass
class _Pace:
    cells: int = 4
    events_per_cycle: float = 0.0
    spent: float = 0.0
    restless_until: float = 0.0


class Pacing:
    """Shares time equally among the lanes that need it, so that a costly pattern can starve only itself."""

    def __init__(self) -> None:
        self._paces: dict[str, _Pace] = {}
        self._least_spent = 0.0

    def _pace(self, key: str) -> _Pace:
        if key not in self._paces:
            self._paces[key] = _Pace()
        return self._paces[key]

    def restless(self, key: str, time: float) -> None:
        self._pace(key).restless_until = time + _NEAR_SECONDS

    def step(self, key: str, lane: Lane, begin: Fraction, cps: float, seconds: float = _LONGEST_STEP_OF_MUSIC) -> Step:
        offset = lane.passage_at(begin)[0].setting.offset
        cells = min(self._pace(key).cells, math.ceil(seconds * cps * CELLS_PER_CYCLE))
        return Step(key, begin, cell_edge(begin + offset, cells) - offset)

    def next_step(self, lanes: dict[str, Lane], tempo: TempoMap, time: float) -> Step | float:
        """The step to take now, or else the seconds until there may be one."""
        cps = tempo.cps_at(tempo.position_at(time))
        rest = math.inf
        choice: tuple[float, float, str, Fraction] | None = None
        for key, lane in lanes.items():
            if lane.fresh == FOREVER:
                continue
            pace = self._pace(key)
            begin, ahead = lane.fresh, tempo.time_at(float(lane.fresh)) - time
            if pace.restless_until > time and ahead > 2 * _NEAR_SECONDS:
                rest = min(rest, pace.restless_until - time)
                begin, ahead = lane.queued, tempo.time_at(float(lane.queued)) - time
            horizon = _EVENTS_AHEAD / max(pace.events_per_cycle * cps, 1)
            horizon = min(max(horizon, NEAREST_HORIZON), FARTHEST_HORIZON)
            if lane.marks:
                # Ahead of all the others, which would otherwise be worked out again for each change of tempo.
                horizon = FARTHEST_HORIZON + 2 * _LONGEST_STEP_OF_MUSIC
            if ahead >= horizon:
                rest = min(rest, ahead - horizon + 0.25)
            elif choice is None or (max(pace.spent, self._least_spent), ahead) < choice[:2]:
                choice = (max(pace.spent, self._least_spent), ahead, key, begin)
        if choice is None:
            return rest
        self._least_spent, _, key, begin = choice
        restless = self._pace(key).restless_until > time and begin != lanes[key].queued
        return self.step(key, lanes[key], begin, cps, _NEAR_SECONDS if restless else _LONGEST_STEP_OF_MUSIC)

    def took(self, step: Step, lane: Lane, seconds: float, events: int, ahead: float) -> None:
        pace = self._pace(step.key)
        cycles = float(step.end - step.begin)
        cells = max(cycles * CELLS_PER_CYCLE, 1)
        pace.cells = max(int(min(cells * _STEP_SECONDS / max(seconds, 1e-6), 4 * max(cells, pace.cells / 4))), 1)
        pace.events_per_cycle = (pace.events_per_cycle + events * CELLS_PER_CYCLE / cells) / 2
        favoured = ahead < _URGENT_SECONDS or lane.marks
        pace.spent = max(pace.spent, self._least_spent) + (seconds / _FAVOUR if favoured else seconds)
