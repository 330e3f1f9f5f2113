"""The thread that keeps the courier supplied, and lands changes."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import TypeVar

from tidalpy.live.courier.protocol import BATCH_SECONDS, Fill, Ping, Update
from tidalpy.live.courier_process import CourierLost
from tidalpy.live.dispatch import Dispatch
from tidalpy.live.guard import meanwhile, work_seconds
from tidalpy.live.lane import FOREVER
from tidalpy.live.notices import Notice, Notices
from tidalpy.live.outlets import Outlets
from tidalpy.live.pacing import NEAREST_HORIZON, Pacing, Step
from tidalpy.live.player import Player, grid_after
from tidalpy.live.renderer import Renderer
from tidalpy.live.score import Change, Kind
from tidalpy.live.tempo import TempoMap
from tidalpy.outputs.base import now
from tidalpy.pattern.time import Fraction

T = TypeVar("T")

# The time allowed for working out a change and handing it over. If that is too little, the next try allows more.
_FIRST_MARGIN = 0.015
# A change carries at least so much of its music, or twice the latency, and more while half of its margin remains.
_FIRST_SECONDS = 0.2
_APPROACH_SECONDS = 0.5
_SETTLE_SECONDS = 1.0
_INPUT_INTERVAL = 0.01
_PAST_SECONDS = 3.0
_LONGEST_PAST = 60.0
_SHEDDING_NOTICE_INTERVAL = 10.0
_RESTART_INTERVAL = 1.0
_SERVING_SECONDS = 0.03
_MOST_BUSY_LANES = 8


class Scheduler(Player):
    """Only its own thread changes the renderer or talks to the courier, so Ctrl-C cannot leave either half done."""

    def __init__(self, renderer: Renderer, outlets: Outlets, notices: Notices, latency: float) -> None:
        super().__init__(renderer)
        self._outlets = outlets
        self._notices = notices
        self._latency = latency
        self._pacing = Pacing()
        self._jobs: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self._busy: set[str] = set()
        self._inputs: set[str] = set()
        self._inputs_taken = self._shed = self._restarted = self._tidied = -math.inf
        self._tempo_sent: TempoMap | None = None
        self._rested = threading.Event()
        self._closed = threading.Event()
        self.dispatch = Dispatch(outlets, notices, self._wake)
        self._thread = threading.Thread(target=self._run, name="tidalpy scheduler", daemon=True)
        self._thread.start()

    @property
    def lead(self) -> float:
        return self._latency + self._outlets.head_start()

    def post(self, job: Callable[[], object]) -> None:
        """Have the scheduler's thread do something, without waiting for it."""
        self._jobs.put(job)

    def call(self, job: Callable[[], T]) -> T:
        if threading.current_thread() is self._thread:
            return job()
        outcome: Future[T] = Future()

        def run() -> None:
            while outcome.running() or outcome.set_running_or_notify_cancel():
                try:
                    return outcome.set_result(job())
                except CourierLost:
                    if self._closed.is_set():
                        return None
                    self._restart()
                except Exception as error:
                    return outcome.set_exception(error)

        self.post(run)
        try:
            while not outcome.done() and self._thread.is_alive():
                with suppress(TimeoutError):
                    outcome.exception(0.2)
        finally:
            outcome.cancel()
        if outcome.cancelled() or not outcome.done():
            raise RuntimeError("The session is closed.")
        return outcome.result()

    def close(self) -> None:
        self._closed.set()
        self._wake()
        self._thread.join(0.5)
        self.dispatch.courier.close()

    def position(self) -> Fraction:
        return max(self._position_in(self.lead + _FIRST_MARGIN), self.renderer.cut)

    def approach(self, position: Fraction) -> None:
        self._sleep_until(position, -self.lead - _APPROACH_SECONDS)

    def reach(self, position: Fraction) -> None:
        self._sleep_until(position, 0)

    def land(self, changes: Sequence[Change], at: Fraction | None = None, *, start: bool = False) -> Fraction:
        cut = self.call(partial(self._land, changes, at, start))
        # Whatever runs next may hold the interpreter, so the change should be queued far ahead by then.
        if threading.current_thread() is not self._thread and now() - self._shed > _SHEDDING_NOTICE_INTERVAL:
            self._rested.wait(_SETTLE_SECONDS if at is None else _APPROACH_SECONDS / 5)
        return cut

    def refill(self) -> None:
        self.post(lambda: self.renderer.rewind(self.renderer.lanes, self._position_in(self.lead)))

    def input_changed(self, name: str) -> None:
        if name not in self._inputs:
            self._inputs.add(name)
            self._wake()

    def _wake(self) -> None:
        self.post(lambda: None)

    def _position_in(self, seconds: float) -> Fraction:
        clock = self.renderer.clock
        return grid_after(clock.position_at(now() + seconds), clock.cps_at(now()))

    def _sleep_until(self, position: Fraction, seconds_after: float) -> None:
        if position > 0 and not self.renderer.clock.running:
            self.land((), start=True)
        while position > 0 and (left := self.renderer.tempo.time_at(float(position)) + seconds_after - now()) > 0:
            # In short naps, since the tempo may change meanwhile.
            if self._closed.wait(min(left, 0.2)):
                return

    def _run(self) -> None:
        rest = math.inf
        while not self._closed.is_set():
            try:
                with suppress(Empty):
                    self._jobs.get(timeout=None if rest == math.inf else rest)()
                if not self.dispatch.courier.alive:
                    raise CourierLost
                rest = self._work() if self.renderer.clock.running else math.inf
                if rest:
                    self._rested.set()
            except CourierLost:
                self._restart()
                rest = 0
            except Exception as error:
                self._notices.warn(f"The scheduler met an error, and goes on: {type(error).__name__}: {error}")
                rest = 0.05

    def _restart(self) -> None:
        # Whatever the old courier may have sent is before here.
        resume = self._position_in(self.lead + BATCH_SECONDS)
        if self._closed.wait(max(self._restarted + _RESTART_INTERVAL - now(), 0)):
            return
        self._restarted = now()
        self._notices.notify("The courier process had stopped, and was started again.")
        self._tempo_sent = None
        lanes = self.renderer.lanes
        lanes.update({key: lane._replace(fresh=resume, queued=resume) for key, lane in lanes.items()})
        with suppress(CourierLost, OSError):
            self.dispatch.restart()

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
        tempo = self.renderer.tempo
        self.dispatch.courier.send(Update(None if tempo is self._tempo_sent else tempo, self.lead, [fill]))
        self._tempo_sent = tempo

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
        if len(unheard) < len(entries) and lane.part is part:
            self._say_shedding(step.key)
        items = self._outlets.encode(unheard, renderer.tempo, partial(renderer.report, lane.part))
        worked = work_seconds() - worked
        self._pacing.took(step, lane, renderer.tempo.cps_at(float(step.begin)), worked, len(entries))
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
        self.renderer.lanes[key] = lane._replace(fresh=resume, queued=max(lane.queued, resume))
        return lane.queued < resume and not lane.is_silent_from(lane.queued)

    def _say_shedding(self, key: str) -> None:
        if now() - self._shed > _SHEDDING_NOTICE_INTERVAL:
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

    def _land(self, changes: Sequence[Change], at: Fraction | None, start: bool) -> Fraction:
        margin = _FIRST_MARGIN
        while True:
            self._catch_up()
            started = now()
            draft = self.renderer.copy()
            running = draft.clock.running
            if not running:
                draft.set_tempo(draft.tempo._replace(origin=started + self.lead + margin))
            soonest = self._position_in(self.lead + margin)
            score = draft.score_at(max(soonest, at) if at else soonest)
            for change in changes:
                change(score)
            silenced = draft.adopt(score)
            music = (part for part in score.parts.values() if part.kind is not Kind.FEED)
            if not (running or start or any(part.is_playing(score.cycle) for part in music)):
                self.renderer = draft
                return score.position
            draft.clock = draft.clock._replace(running=True)
            touched = [key for key, lane in draft.lanes.items() if lane is not self.renderer.lanes.get(key)]
            fills = self._first_fills(draft, touched if running else list(draft.lanes), started + margin / 2)
            update = Update(draft.tempo, self.lead, fills, float(score.position), silenced)
            if (running and not fills and draft.tempo is self._tempo_sent) or self.dispatch.courier.ask(update):
                self.renderer, self._tempo_sent = draft, draft.tempo
                self._rested.clear()
                return score.position
            margin = _FIRST_MARGIN + min(now() - started, 2 * margin + 0.25) * 1.2

    def _first_fills(self, draft: Renderer, keys: list[str], deadline: float) -> list[Fill]:
        cps = draft.tempo.cps_at(float(draft.cut))
        least = max(_FIRST_SECONDS, 2 * self._latency)
        enough, plenty = (float(draft.cut) + seconds * cps for seconds in (least, NEAREST_HORIZON))
        fills = []
        while keys:
            key = min(keys, key=lambda key: (draft.lanes[key].fresh, not draft.lanes[key].marks))
            lane = draft.lanes[key]
            if lane.fresh == FOREVER or lane.fresh >= (plenty if now() < deadline else enough):
                break
            seconds = least if lane.fresh < enough else math.inf
            tempo = draft.tempo
            fills.append(self._fill(draft, self._pacing.step(key, lane, lane.fresh, cps, seconds)))
            if draft.tempo is not tempo:
                keys = list(draft.lanes)
        return fills

    def ping(self) -> None:
        """Wait until the courier has done all that it was told."""
        self.call(lambda: self.dispatch.courier.ask(Ping()))
