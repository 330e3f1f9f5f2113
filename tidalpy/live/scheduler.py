"""The scheduler's thread, and how a change lands."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from queue import Empty
from typing import TypeVar

from tidalpy.live.courier.protocol import BATCH_SECONDS, Ping, Update
from tidalpy.live.courier_process import CourierLost
from tidalpy.live.notices import Notices
from tidalpy.live.outlets import Outlets
from tidalpy.live.renderer import Renderer
from tidalpy.live.score import Change, Kind
from tidalpy.live.supplier import Supplier
from tidalpy.outputs.base import now
from tidalpy.pattern.time import Fraction

T = TypeVar("T")

# The time allowed for working out a change and handing it over. If that is too little, the next try allows more.
_FIRST_MARGIN = 0.015
_APPROACH_SECONDS = 0.5
_SETTLE_SECONDS = 1.0
_RESTART_INTERVAL = 1.0
_MOST_RESTARTS_FOR_A_JOB = 3


class Scheduler(Supplier):
    """Only its own thread changes the renderer or talks to the courier, so Ctrl-C cannot leave either half done."""

    def __init__(self, renderer: Renderer, outlets: Outlets, notices: Notices, latency: float) -> None:
        super().__init__(renderer, outlets, notices, latency)
        self._restarted = -math.inf
        self._rested = threading.Event()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="tidalpy scheduler", daemon=True)
        self._thread.start()

    def post(self, job: Callable[[], object]) -> None:
        """Have the scheduler's thread do something, without waiting for it."""
        self._jobs.put(job)

    def call(self, job: Callable[[], T]) -> T:
        if threading.current_thread() is self._thread:
            return job()
        outcome: Future[T] = Future()

        def run() -> None:
            if not outcome.set_running_or_notify_cancel():
                return None
            for _ in range(_MOST_RESTARTS_FOR_A_JOB):
                try:
                    return outcome.set_result(job())
                except CourierLost:
                    self._restart()
                except Exception as error:
                    return outcome.set_exception(error)
            return outcome.set_exception(RuntimeError("The courier process is not running, so nothing was changed."))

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
        if threading.current_thread() is not self._thread and not self.shedding:
            self._rested.wait(_SETTLE_SECONDS if at is None else _APPROACH_SECONDS / 5)
        return cut

    def refill(self) -> None:
        self.post(self.refill_now)

    def input_changed(self, name: str) -> None:
        if name not in self._inputs:
            self._inputs.add(name)
            self._wake()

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

    def _land(self, changes: Sequence[Change], at: Fraction | None, start: bool) -> Fraction:
        margin = _FIRST_MARGIN
        costly = [key for key, lane in self.renderer.lanes.items() if self._pacing.is_costly(key, lane)]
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
            for key in costly:
                # What a slow pattern still owes before the cut must not keep its successor waiting.
                if (lane := draft.lanes[key]).plan is not self.renderer.lanes[key].plan:
                    draft.lanes[key] = lane.skipped_to(draft.cut)
            touched = [key for key, lane in draft.lanes.items() if lane is not self.renderer.lanes.get(key)]
            fills = self._first_fills(draft, touched if running else list(draft.lanes), draft.cut, started + margin / 2)
            update = Update(draft.tempo, self.lead, fills, float(score.position), silenced)
            if (running and not fills and draft.tempo is self._tempo_sent) or self.dispatch.courier.ask(update):
                self.renderer, self._tempo_sent = draft, draft.tempo
                self._rested.clear()
                return score.position
            margin = _FIRST_MARGIN + min(now() - started, 2 * margin + 0.25) * 1.2

    def ping(self) -> None:
        """Wait until the courier has done all that it was told."""
        self.call(lambda: self.dispatch.courier.ask(Ping()))
