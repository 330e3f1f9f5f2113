"""Finds out whether a server still agrees with our clock.

After a stall, a suspend or a step of the wall clock, scsynth takes a minute or more to catch up, and plays at the
wrong time and tempo meanwhile. So we schedule numbered marks, and see which of them it has reached.
"""

import time

from tidalpy.osc import message, timetag
from tidalpy.sound import layout
from tidalpy.sound.connection import Connection

TOLERANCE_SECONDS = 0.2

_LEAD_NS = 400_000_000
_MAX_WAITING = 8


class ClockCheck:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._due: dict[int, int] = {}
        self._mark = 0
        connection.send(message("/c_set", (layout.CLOCK_BUS, 0)))

    def schedule_mark(self) -> None:
        if len(self._due) < _MAX_WAITING:
            self._mark += 1
            due = self._due[self._mark] = time.time_ns() + _LEAD_NS
            self._connection.send(message("/c_set", (layout.CLOCK_BUS, self._mark)), when=timetag(due))

    def in_time(self) -> bool:
        """A slow reply cannot make this false: each side is judged by the reading that favours the server."""
        before = time.time_ns()
        reached = self._connection.read_bus(layout.CLOCK_BUS)
        after = time.time_ns()
        tolerance = TOLERANCE_SECONDS * 1e9
        ahead = reached in self._due and self._due[int(reached)] > after + tolerance
        self._due = {mark: due for mark, due in self._due.items() if mark > reached}
        return not ahead and all(due > before - tolerance for due in self._due.values())
