"""The packets that are waiting, and can still be replaced."""

import math
from bisect import bisect_left, bisect_right
from operator import itemgetter

from tidalpy.live.courier.protocol import BATCH_SECONDS, Fill, Item, Update
from tidalpy.live.tempo import TempoMap

_position = itemgetter(0)


class _Lane:
    def __init__(self) -> None:
        self.slot = ""
        self.items: list[Item] = []
        self.sent = -math.inf

    def fill(self, fill: Fill) -> None:
        self.slot = fill.slot
        start, stop = (bisect_left(self.items, edge, key=_position) for edge in (fill.begin, fill.end))
        self.items[start:stop] = fill.items[bisect_right(fill.items, self.sent, key=_position) :]


class Queue:
    def __init__(self) -> None:
        self.tempo = TempoMap()
        self.lead = 0.0
        self._lanes: dict[str, _Lane] = {}
        self._next = math.inf

    def update(self, update: Update, time: float) -> bool:
        """Apply an update, unless it has come too late to land whole on its cut."""
        tempo = update.tempo or self.tempo
        if update.cut is not None:
            sent = (self._lanes[fill.lane].sent for fill in update.fills if fill.lane in self._lanes)
            if max(sent, default=-math.inf) >= update.cut or tempo.time_at(update.cut) - time < update.lead * 0.75:
                return False
        self.tempo, self.lead = tempo, update.lead
        for fill in update.fills:
            self._lanes.setdefault(fill.lane, _Lane()).fill(fill)
        self._find_next()
        return True

    def next_time(self) -> float:
        """When `take` will next have something."""
        return self.tempo.time_at(self._next) - self.lead

    def take(self, time: float) -> list[tuple[float, str, Item]]:
        """Remove what is heard within the lead, and give each item with its onset's time and its slot, in order."""
        reach = self.tempo.position_at(time + self.lead + BATCH_SECONDS)
        if reach < self._next:
            return []
        taken = []
        for lane in self._lanes.values():
            if lane.items and lane.items[0][0] <= reach:
                count = bisect_right(lane.items, reach, key=_position)
                taken += [(self.tempo.time_at(item[0]), lane.slot, item) for item in lane.items[:count]]
                lane.sent = lane.items[count - 1][0]
                del lane.items[:count]
        self._find_next()
        taken.sort(key=_position)
        return taken

    def _find_next(self) -> None:
        self._next = min((lane.items[0][0] for lane in self._lanes.values() if lane.items), default=math.inf)
