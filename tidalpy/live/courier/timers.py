"""The courier's timers, and its view of the wall clock."""

import heapq
import itertools
import math
import time
from collections.abc import Callable

from tidalpy.outputs.base import now

# An operating system wakes a sleeper up to this late, so exact timers spin through it.
SPIN_SECONDS = 0.0005

_WALL_STEP_NS = 500_000


class Timer:
    def __init__(self, action: Callable[[], object], exact: bool) -> None:
        self.action: Callable[[], object] | None = action
        self.exact = exact

    def cancel(self) -> None:
        self.action = None


class Timers:
    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Timer]] = []
        self._order = itertools.count()

    def add(self, time: float, action: Callable[[], object], exact: bool) -> Timer:
        timer = Timer(action, exact)
        heapq.heappush(self._heap, (time, next(self._order), timer))
        return timer

    def wake_time(self) -> float:
        if not self._heap:
            return math.inf
        time, _, timer = self._heap[0]
        return time - SPIN_SECONDS if timer.exact else time

    def run(self) -> None:
        """Run the timers that are due, or so nearly due that sleeping would miss them."""
        # Bounded, so that a dense stream of timers leaves room to read the scheduler's messages.
        until = now() + 4 * SPIN_SECONDS
        while self.wake_time() <= min(now(), until):
            time, _, timer = heapq.heappop(self._heap)
            if timer.action:
                while now() < time:
                    pass
                timer.action()


class WallClock:
    """Turns times of `now()` into wall time through one offset, measured anew only when the wall clock steps."""

    def __init__(self) -> None:
        self._offset = min(self._read() for _ in range(50))[1]

    @staticmethod
    def _read() -> tuple[int, int]:
        before, wall, after = time.perf_counter_ns(), time.time_ns(), time.perf_counter_ns()
        return after - before, wall - (before + after) // 2

    def time_ns(self, time: float) -> int:
        if abs(self._read()[1] - self._offset) > _WALL_STEP_NS:
            # One reading can be wrong by as long as the process was put off in the middle of it.
            doubt, offset = min(self._read() for _ in range(10))
            if abs(offset - self._offset) > _WALL_STEP_NS + doubt:
                self._offset = offset
        return round(time * 1e9) + self._offset
