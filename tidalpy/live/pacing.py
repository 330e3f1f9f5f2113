"""Which lane the scheduler works on next, and how much of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from tidalpy.live.lane import FOREVER, Lane
from tidalpy.live.reading import CELLS_PER_CYCLE, cell_edge
from tidalpy.live.tempo import TempoMap
from tidalpy.pattern import Pattern
from tidalpy.pattern.time import Fraction

# How far ahead the lanes are queued: as far as holds so many events in all, within these bounds.
NEAREST_HORIZON = 10.0
FARTHEST_HORIZON = 30.0
_EVENTS_AHEAD = 20_000

# One step is short, so that a change never waits long behind it.
_STEP_SECONDS = 0.004
_LONGEST_STEP_OF_MUSIC = 2.0
# A step may have been held up by another thread, so it counts for no longer than this, or than its music lasts.
_LONGEST_COUNTED_STEP = 0.25
_LONGEST_COUNTED_WAIT = 0.02

_URGENT_SECONDS = 2.0
_AFFORDABLE_LOAD = 0.7
_LOAD_MEMORY_SECONDS = 8.0

# While a knob turns, only so much of a lane that reads it is kept fresh.
_NEAR_SECONDS = 0.3


class Step(NamedTuple):
    key: str
    begin: Fraction
    end: Fraction


@dataclass
class _Pace:
    pattern: Pattern | None
    restless_until: float = 0.0
    spent: float = 0.0
    # Sums that fade: the seconds of music worked out, its events, and the seconds that this took.
    music: float = 0.1
    events: float = 0.0
    work: float = 0.001

    @property
    def load(self) -> float:
        return self.work / self.music


class _Need(NamedTuple):
    ahead: float
    key: str
    begin: Fraction
    seconds: float


class Pacing:
    """A lane about to run dry goes first, unless it is among the costliest when there is not time for all.

    The time that is left is shared equally. So a costly pattern can starve only itself.
    """

    def __init__(self) -> None:
        self._paces: dict[str, _Pace] = {}
        self._least_spent = 0.0
        self._waiting = 0.0

    def _pace(self, key: str, lane: Lane) -> _Pace:
        pace = self._paces.get(key)
        if pace is None or pace.pattern is not lane.part.take.given:
            pace = self._paces[key] = _Pace(lane.part.take.given)
        return pace

    def is_costly(self, key: str, lane: Lane) -> bool:
        return self._pace(key, lane).load > _AFFORDABLE_LOAD / 2

    def restless(self, key: str, lane: Lane, time: float) -> None:
        self._pace(key, lane).restless_until = time + _NEAR_SECONDS

    def step(self, key: str, lane: Lane, begin: Fraction, cps: float, seconds: float) -> Step:
        """A step of at most about so many seconds of music."""
        offset = lane.passage_at(begin)[0].setting.offset
        seconds = min(seconds, (_STEP_SECONDS + self._waiting) / self._pace(key, lane).load, _LONGEST_STEP_OF_MUSIC)
        return Step(key, begin, cell_edge(begin + offset, max(math.ceil(seconds * cps * CELLS_PER_CYCLE), 1)) - offset)

    def next_steps(self, lanes: dict[str, Lane], tempo: TempoMap, time: float) -> tuple[list[Step], float]:
        """The steps to take now, and if there are none, the seconds until there may be."""
        rest = math.inf
        needs = []
        paces = {key: self._pace(key, lane) for key, lane in lanes.items() if lane.fresh is not FOREVER}
        rate = sum(pace.events / pace.music for pace in paces.values())
        horizon = min(max(_EVENTS_AHEAD / max(rate, 1), NEAREST_HORIZON), FARTHEST_HORIZON)
        for key, pace in paces.items():
            lane = lanes[key]
            need = _Need(tempo.time_at(float(lane.fresh)) - time, key, lane.fresh, math.inf)
            if pace.restless_until > time and need.ahead < 2 * _NEAR_SECONDS:
                need = need._replace(seconds=_NEAR_SECONDS)
            elif pace.restless_until > time:
                rest = min(rest, pace.restless_until - time)
                need = _Need(tempo.time_at(float(lane.queued)) - time, key, lane.queued, math.inf)
            # A lane that sets the tempo keeps in front: each change that it finds late makes the others start again.
            if (spare := need.ahead - horizon - (2 * _LONGEST_STEP_OF_MUSIC if lane.marks else 0)) < 0:
                needs.append(need)
            else:
                rest = min(rest, spare + 0.25)
        # Choosing looks at every lane, so with many lanes it is done less often.
        chosen = (self._most_urgent(needs, paces) or self._least_served(needs, paces))[: 1 + len(paces) // 8]
        cps = tempo.cps_at(tempo.position_at(time))
        return [self.step(need.key, lanes[need.key], need.begin, cps, need.seconds) for need in chosen], rest

    def _most_urgent(self, needs: list[_Need], paces: dict[str, _Pace]) -> list[_Need]:
        affordable, total = set(), 0.0
        for key in sorted(paces, key=lambda key: paces[key].load):
            if (total := total + paces[key].load) <= _AFFORDABLE_LOAD:
                affordable.add(key)
        return sorted(need for need in needs if need.ahead < _URGENT_SECONDS and need.key in affordable)

    def _least_served(self, needs: list[_Need], paces: dict[str, _Pace]) -> list[_Need]:
        self._least_spent = max(min((paces[need.key].spent for need in needs), default=0), self._least_spent)
        return sorted(need for need in needs if paces[need.key].spent <= self._least_spent + _STEP_SECONDS)

    def waited(self, seconds: float) -> None:
        """While a busy REPL makes each step wait for the interpreter, steps grow to make up for it."""
        self._waiting += (min(max(seconds, 0), _LONGEST_COUNTED_WAIT) - self._waiting) / 4

    def took(self, step: Step, lane: Lane, cps: float, seconds: float, events: int) -> None:
        pace = self._pace(step.key, lane)
        music = float(step.end - step.begin) / cps
        seconds = min(seconds, max(music, _LONGEST_COUNTED_STEP))
        fading = math.exp(-music / _LOAD_MEMORY_SECONDS)
        pace.music, pace.events = pace.music * fading + music, pace.events * fading + events
        pace.work = pace.work * fading + seconds
        pace.spent = max(pace.spent, self._least_spent) + (0 if lane.marks and pace.load < 0.1 else seconds)
