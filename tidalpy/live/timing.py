"""Commands for the tempo and the cycle."""

from typing import Any

from tidalpy.live.block import Finished
from tidalpy.live.core import command
from tidalpy.live.guard import guarded
from tidalpy.live.notices import place_of_caller
from tidalpy.live.reading import CELLS_PER_CYCLE, QUERY_SECONDS, audition, is_signal
from tidalpy.live.renderer import MAX_NUDGE
from tidalpy.live.score import TEMPO, Kind, Score, Take
from tidalpy.live.swap import At, Swap, timing
from tidalpy.live.tempo import BEATS_PER_CYCLE, MAX_CPS, MIN_CPS
from tidalpy.live.values import exact_cycles, is_number, number
from tidalpy.live.views import Views
from tidalpy.pattern import Pattern, kinds
from tidalpy.pattern.event import Controls
from tidalpy.pattern.primitives import mapped
from tidalpy.pattern.reading import read

_BPM_PER_CPS = 60 * BEATS_PER_CYCLE
_FARTHEST_CYCLE = 1e12


def _cps(value: Any, per_cps: int) -> float:
    unit = "cycles a second" if per_cps == 1 else "beats a minute"
    return number(value, f"The tempo in {unit}", MIN_CPS * per_cps, MAX_CPS * per_cps) / per_cps


class Timing(Views):
    @command
    def setcps(self, cps: Any, *, at: At = None, restart: bool = False) -> None:
        """Set the tempo in cycles a second, as a number or a pattern.

        Example:
            setcps(0.6)
        """
        self._set_tempo(cps, 1, at, restart)

    @command
    def setbpm(self, bpm: Any, *, at: At = None, restart: bool = False) -> None:
        """Set the tempo in beats a minute, at four beats a cycle.

        Example:
            setbpm(135)
        """
        self._set_tempo(bpm, _BPM_PER_CPS, at, restart)

    @command
    def tempo(self, bpm: Any, *, at: At = None, restart: bool = False) -> None:
        """Make the tempo follow a pattern of beats a minute, until it is next set.

        Example:
            tempo(tween(120, 240, 32), restart=True)
        """
        self._set_tempo(bpm, _BPM_PER_CPS, at, restart)

    @command
    def set_cycle(self, cycle: float) -> None:
        """Make the count of cycles jump, so that every slot goes on from there.

        Example:
            set_cycle(16)
        """
        target = exact_cycles(cycle, "The cycle", -_FARTHEST_CYCLE, _FARTHEST_CYCLE)
        self._change(lambda score: score.set_cycle(target))

    @command
    def reset_cycles(self) -> None:
        """Start every slot again from cycle 0.

        Example:
            reset_cycles()
        """
        self.set_cycle(0)

    @command
    def nudge_all(self, seconds: float) -> None:
        """Play everything so many seconds late, or early by up to the latency.

        Example:
            nudge_all(0.02)
        """
        nudge = number(seconds, "The nudge in seconds", -self.options.latency, MAX_NUDGE)
        self._change(lambda score: setattr(score, "nudge", nudge))

    @command
    def wait(self, cycles: float) -> None:
        """Let the changes so far play for some cycles, and land the next ones exactly then.

        Example:
            wait(0.25)
        """
        length = exact_cycles(cycles, "The number of cycles")
        self._check_can_change()
        stack = self._blocks.stack
        if not stack:
            self._player.reach(self._within_end(self.position + length))
        elif not self._block.restoring:
            due = stack[0].due = self._land_so_far() + length
            if self._end is not None and due >= self._end:
                raise Finished
            self._player.approach(due)

    def _set_tempo(self, value: Any, per_cps: int, at: At, restart: bool) -> None:
        if is_number(value) and at is None:
            cps = _cps(value, per_cps)
            self._change(lambda score: score.set_cps(cps))
        else:
            self._follow_tempo(read(value, kinds.NUMBER, "The tempo"), per_cps, at, restart)

    def _follow_tempo(self, given: Pattern, per_cps: int, at: At, restart: bool) -> None:
        when = timing(at)
        pattern = mapped(given, lambda value: Controls(cps=_cps(value, per_cps)), True)
        cycle = self._score().cycle
        if not audition(pattern, cycle) and is_signal(pattern, cycle):
            pattern = pattern.segment(CELLS_PER_CYCLE)
        swap = Swap(TEMPO, Take(given, pattern, self._block.label, place_of_caller()), when, restart, kind=Kind.FEED)

        def change(score: Score) -> None:
            score.part(TEMPO, Kind.FEED, "tempo")
            swap(score)
            # The step that is under way has no onset left to set its tempo.
            playing = score.parts[TEMPO].plain_at(score.cycle)
            if playing is not None and (values := guarded(lambda: playing.at(score.cycle), QUERY_SECONDS)):
                score.cps, score.sets_cps = values[-1]["cps"], True

        self._change(change)
