"""Keeps the courier supplied with packets. All of it runs on the scheduler's thread."""

import math
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue

from tidalpy.live.courier.protocol import Fill, Update
from tidalpy.live.dispatch import Dispatch
from tidalpy.live.guard import meanwhile, work_seconds
from tidalpy.live.notices import Notice, Notices
from tidalpy.live.outlets import Outlets
from tidalpy.live.pacing import NEAREST_HORIZON, Pacing, Step
from tidalpy.live.player import Player, grid_after
from tidalpy.live.renderer import Renderer
from tidalpy.live.tempo import TempoMap
from tidalpy.outputs.base import now
from tidalpy.pattern.guard import USER_FUNCTION
from tidalpy.pattern.time import Fraction

# A change carries at least so much of its music, or twice the latency.
_FIRST_SECONDS = 0.2
_INPUT_INTERVAL = 0.01
_PAST_SECONDS = 3.0
_LONGEST_PAST = 60.0
_SHEDDING_NOTICE_INTERVAL = 10.0
_SERVING_SECONDS = 0.03
_MOST_BUSY_LANES = 8


class Supplier(Player):
    def __init__(self, renderer: Renderer, outlets: Outlets, notices: Notices, latency: float) -> None:
        super().__init__(renderer)
        self._outlets = outlets
        self._notices = notices
        self._latency = latency
        self._pacing = Pacing()
        self._jobs: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self._busy: set[str] = set()
        self._inputs: set[str] = set()
        self._inputs_taken = self._shed = self._tidied = -math.inf
        self._tempo_sent: TempoMap | None = None
        self.dispatch = Dispatch(outlets, notices, self._wake)

    @property
    def shedding(self) -> bool:
        return now() - self._shed < _SHEDDING_NOTICE_INTERVAL

    def _wake(self) -> None:
        self._jobs.put(lambda: None)

    @property
    def lead(self) -> float:
        return self._latency + self._outlets.head_start()

    def refill_now(self) -> None:
        """Encode the nearest part of every lane again, and leave the rest to follow."""
        renderer, begin = self.renderer, self._position_in(self.lead * 0.75)
        renderer.rewind(renderer.lanes, begin)
        if renderer.clock.running:
            self._send(self._first_fills(renderer, list(renderer.lanes), begin))

    def _send(self, fills: list[Fill]) -> None:
        tempo = self.renderer.tempo
        self.dispatch.courier.send(Update(None if tempo is self._tempo_sent else tempo, self.lead, fills))
        self._tempo_sent = tempo

    def _position_in(self, seconds: float) -> Fraction:
        clock = self.renderer.clock
        return grid_after(clock.position_at(now() + seconds), clock.cps_at(now()))

    def _work(self) -> float:
        """Do a little, and return the seconds until there is more to do."""
        rest = self._take_inputs()
        self._catch_up()
        free = {key: lane for key, lane in self.renderer.lanes.items() if key not in self._busy}
        steps, idle = self._pacing.next_steps(free, self.renderer.tempo, now())
        for step in steps:
            self._take(step)
            if self._inputs or not self._jobs.empty():
                break
        return 0 if steps else min(idle, rest)

    def _take(self, step: Step) -> None:
        part = self.renderer.lanes[step.key].part
        self._busy.add(step.key)
        try:
            with meanwhile(self._serve_others):
                fill = self._fill(self.renderer, step)
        finally:
            self._busy.remove(step.key)
        if self.renderer.lanes[step.key].part is not part:
            # The notice of the fault explains whatever was missed while it was being found.
            self._skip_missed(step.key)
        self._tidy()
        self._send([fill])

    def _serve_others(self) -> None:
        """While one lane's pattern is slow to answer, the rest must not run dry."""
        until = now() + _SERVING_SECONDS
        while len(self._busy) < _MOST_BUSY_LANES and now() < until and not self._work():
            pass

    def _fill(self, renderer: Renderer, step: Step) -> Fill:
        started, worked = now(), work_seconds()
        part = renderer.lanes[step.key].part
        entries, end = renderer.fill(*step)
        lane = renderer.lanes[step.key]
        heard = self.renderer.clock.position_at(now())
        unheard = [entry for entry in entries if entry[0] >= heard]
        if len(unheard) < len(entries) and lane.part is part and renderer is self.renderer:
            self._say_shedding(step.key)
        items = self._outlets.encode(unheard, renderer.tempo, partial(renderer.report, lane.part))
        worked = work_seconds() - worked
        self._pacing.took(
            step._replace(end=min(step.end, end)), lane, renderer.tempo.cps_at(float(step.begin)), worked, len(entries)
        )
        self._pacing.waited(now() - started - worked)
        return Fill(step.key, lane.part.name, float(step.begin), float(end), items)

    def _take_inputs(self) -> float:
        if not self._inputs:
            return math.inf
        if (wait := self._inputs_taken + _INPUT_INTERVAL - now()) > 0:
            return wait
        self._inputs_taken = now()
        changed = {self._inputs.pop() for _ in range(len(self._inputs))}
        readers = [key for key, lane in self.renderer.lanes.items() if lane.inputs & changed]
        self.renderer.rewind(readers, self._position_in(self.lead))
        for key in readers:
            self._pacing.restless(key, self.renderer.lanes[key], now())
        return math.inf

    def _catch_up(self) -> None:
        heard = self.renderer.clock.position_at(now())
        for key in [key for key, lane in self.renderer.lanes.items() if float(lane.fresh) < heard]:
            if key not in self._busy and self._skip_missed(key):
                self._say_shedding(key)

    def _skip_missed(self, key: str) -> bool:
        """Move a lane that has fallen behind to where it can be in time again. Says whether events are lost."""
        lane = self.renderer.lanes[key]
        if float(lane.fresh) >= self.renderer.clock.position_at(now()):
            return False
        resume = self._position_in(self.lead + _FIRST_SECONDS)
        self.renderer.lanes[key] = lane.skipped_to(resume)
        ran_dry = lane.queued < resume and not lane.is_silent_from(lane.queued)
        return ran_dry or self._pacing.is_costly(key, lane)

    def _say_shedding(self, key: str) -> None:
        if not self.shedding:
            self._shed = now()
            part = self.renderer.lanes[key].part
            text = f"The scheduler cannot keep up, and skips events of {part.title} to stay in time."
            self._notices.post(Notice(text, part.name, None, part.take.place))

    def _tidy(self) -> None:
        if now() - self._tidied < 1:
            return
        self._tidied = now()
        renderer, clock = self.renderer, self.renderer.clock
        for key, lane in list(renderer.lanes.items()):
            kept = _PAST_SECONDS + min(lane.longest, _LONGEST_PAST)
            renderer.lanes[key] = lane.without_past(clock.position_at(now() - kept))
        if len(clock.tempo.positions) > 1:
            renderer.set_tempo(clock.tempo.without_past(clock.position_at(now() - _LONGEST_PAST)))

    def _first_fills(self, draft: Renderer, keys: list[str], cut: Fraction, deadline: float = 0) -> list[Fill]:
        """The first moments of some lanes after a cut, nearest first, and more of them until the deadline."""
        cps = draft.tempo.cps_at(float(cut))
        least = max(_FIRST_SECONDS, 2 * self._latency)
        enough, plenty = (float(cut) + seconds * cps for seconds in (least, NEAREST_HORIZON))
        fills = []

        def reach(key: str) -> float:
            lane, before = draft.lanes[key], self.renderer.lanes.get(key)
            if self._pacing.is_costly(key, lane):
                # It must not hold the change up. If it plays on as before, what it has queued will do meanwhile.
                return 0.0 if before and before.plan is lane.plan else math.nextafter(float(cut), math.inf)
            # A user's function may hang, so it is not asked for more than is needed.
            return plenty if now() < deadline and USER_FUNCTION not in lane.inputs else enough

        while keys := [key for key in keys if float(draft.lanes[key].fresh) < reach(key)]:
            key = min(keys, key=lambda key: (float(draft.lanes[key].fresh), not draft.lanes[key].marks))
            lane, tempo = draft.lanes[key], draft.tempo
            seconds = ((enough if lane.fresh < enough else plenty) - float(lane.fresh)) / cps
            fills.append(self._fill(draft, self._pacing.step(key, lane, lane.fresh, cps, seconds)))
            if draft.tempo is not tempo:
                keys = list(draft.lanes)
        return fills
