"""Keeps the tempo map and a Link session on the same tempo and phase, whichever of them changes."""

import math
import threading
from collections.abc import Callable
from functools import partial

from tidalpy.live.link_peer import BPM_PER_CPS, FASTEST_BPM, SLOWEST_BPM, Line, LinkPeer
from tidalpy.live.notices import Notices
from tidalpy.live.scheduler import Scheduler
from tidalpy.live.score import Change, Score
from tidalpy.outputs.base import now
from tidalpy.pattern.time import Fraction

_POLL_SECONDS = 0.005
# A step of a tempo pattern is told to the peers this long before they must commit to it.
_WARNING_SECONDS = 0.06
# The user's tempo must outlast any step of a peer's tempo pattern that was already on its way.
_INSIST_SECONDS = 0.3
_FARTHEST_CROSSING = 0.5
# Link keeps a tempo as whole microseconds a beat.
_SAME_TEMPO = 3e-5
_SAME_PHASE_SECONDS = 0.0001
# An error up to here is taken out by moving the grid, which skips and repeats nothing. A larger one by a jump.
_LARGEST_SLIDE = 0.25
_JUST_AFTER = 1e-6


def _same(cps: float, other: float) -> bool:
    return math.isclose(cps, other, rel_tol=_SAME_TEMPO)


def _exact(cycles: float) -> Fraction:
    return Fraction(round(cycles * 2**24), 2**24)


class LinkSync:
    """Its thread only looks. Whatever must be done is done on the scheduler's, where no other change can cut in."""

    def __init__(self, scheduler: Scheduler, notices: Notices, latency: float) -> None:
        self._scheduler = scheduler
        self._notices = notices
        # Moving the grid earlier uses up latency.
        self._largest_slide_earlier = latency / 4
        self._followed_at = 0.0  # the position of our latest landing, before which the map is out of date
        self._insist_until = -math.inf
        self._offset = scheduler.renderer.clock.offset
        ours = self._ours(now())
        self.peer = LinkPeer(ours)
        self._agreed_cps = min(max(ours.cps, SLOWEST_BPM / BPM_PER_CPS), FASTEST_BPM / BPM_PER_CPS)
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, name="tidalpy link", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopped.set()
        self._thread.join(1)
        self.peer.close()

    def after_changes(self, score: Score) -> None:
        """Lands with each of the user's changes, as the last of them."""
        if score.sets_cps:
            self._insist_until = score.time + _INSIST_SECONDS
        if not score.running:
            self._launch(score)

    def _launch(self, score: Score) -> None:
        """A clock that is about to start waits for the peers' next bar."""
        if score.sets_cps:
            self._publish(score.cps, now())
        theirs = self.peer.line(score.time)
        if not _same(score.cps, theirs.cps):
            score.set_cps(theirs.cps)
        if self.peer.peers:
            score.slide = (float(score.cycle) - theirs.cycle) % 1 / theirs.cps
        else:
            self.peer.set_phase(float(score.cycle), score.time)
        self._agreed_cps, self._offset = theirs.cps, float(score.offset)

    def _run(self) -> None:
        peers = 0
        while not self._stopped.wait(_POLL_SECONDS):
            if peers != self.peer.peers:
                peers = self.peer.peers
                self._notices.notify(f"Link: {describe_peers(peers)}.")
            try:
                if self._needed():
                    self._scheduler.call(lambda: (action := self._needed()) and action())
            except Exception as error:
                if not self._stopped.is_set():
                    self._notices.warn(f"Link met an error, and goes on: {type(error).__name__}: {error}")

    def _ours(self, time: float) -> Line:
        clock = self._scheduler.renderer.clock
        return Line(time, clock.cycle_at(time), clock.cps_at(time))

    def _needed(self) -> Callable[[], None] | None:
        clock = self._scheduler.renderer.clock
        time = now() + self._scheduler.lead + _WARNING_SECONDS
        if clock.running:
            time = max(time, clock.tempo.time_at(max(self._followed_at, clock.jumped)) + _JUST_AFTER)
        ours, theirs = self._ours(time), self.peer.line(time)
        if not _same(theirs.cps, self._agreed_cps) and now() > self._insist_until:
            return partial(self._follow_tempo, ours, theirs)
        if not _same(ours.cps, theirs.cps):
            return partial(self._lead_tempo, ours, theirs)
        if clock.offset != self._offset:
            return partial(self._lead_phase, ours)
        behind = theirs.ahead_of(ours.cycle, time)
        if clock.running and abs(behind) > _SAME_PHASE_SECONDS * ours.cps:
            return partial(self._land, lambda score: self._catch_up(score, behind))
        return None

    def _publish(self, cps: float, time: float) -> None:
        bpm = min(max(cps * BPM_PER_CPS, SLOWEST_BPM), FASTEST_BPM)
        self._agreed_cps = bpm / BPM_PER_CPS
        self.peer.set_tempo(self._agreed_cps, time)
        if not _same(cps, self._agreed_cps):
            self._notices.warn(f"Link's tempo goes from {SLOWEST_BPM} to {FASTEST_BPM} bpm, so others are clamped.")

    def _lead_tempo(self, ours: Line, theirs: Line) -> None:
        running = self._scheduler.renderer.clock.running
        crossing = theirs.crossing(ours) if running else now()
        self._publish(ours.cps, min(max(crossing, now() - _FARTHEST_CROSSING), ours.time))
        if not _same(ours.cps, self._agreed_cps):
            self._follow_tempo(ours, self.peer.line(ours.time))

    def _lead_phase(self, ours: Line) -> None:
        self._offset = self._scheduler.renderer.clock.offset
        if self._scheduler.renderer.clock.running:
            self.peer.set_phase(ours.cycle, ours.time)

    def _follow_tempo(self, ours: Line, theirs: Line) -> None:
        def change(score: Score) -> None:
            score.set_cps(theirs.cps)
            if score.running:
                self._catch_up(score, theirs.ahead_of(float(score.cycle), score.time))

        self._agreed_cps = theirs.cps
        clock = self._scheduler.renderer.clock
        crossing = math.inf if _same(ours.cps, theirs.cps) else theirs.crossing(ours)
        in_reach = clock.running and now() < crossing < now() + _FARTHEST_CROSSING
        self._land(change, _exact(clock.position_at(crossing)) if in_reach else None)

    def _catch_up(self, score: Score, behind: float) -> None:
        seconds = behind / score.cps
        if abs(seconds) <= _LARGEST_SLIDE:
            score.slide = -min(seconds, self._largest_slide_earlier)
        else:
            score.set_cycle(score.cycle + _exact(behind % 1))

    def _land(self, change: Change, at: Fraction | None = None) -> None:
        self._followed_at = float(self._scheduler.land([change], at))
        self._offset = self._scheduler.renderer.clock.offset


def describe_peers(count: int) -> str:
    return f"{count or 'no'} peer{'' if count == 1 else 's'}"
