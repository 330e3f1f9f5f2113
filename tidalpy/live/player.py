"""What a session plays through: the scheduler when live, and a clock that does not wait when offline."""

import math
from collections.abc import Sequence

from tidalpy.errors import LimitError
from tidalpy.live.reading import CELLS_PER_CYCLE, cell_edge
from tidalpy.live.renderer import Renderer
from tidalpy.live.score import Change
from tidalpy.pattern.time import Fraction

MAX_OFFLINE_EVENTS = 3_000_000
_OFFLINE_STEP_CYCLES = 4


def grid_after(position: float, cps: float) -> Fraction:
    """A short fraction within a millisecond after a position."""
    steps = 1 << max(math.ceil(math.log2(1000 / cps)), 0)
    return Fraction(max(math.ceil(position * steps), 0), steps)


class Player:
    """Offline play: time passes only when it is asked to."""

    def __init__(self, renderer: Renderer) -> None:
        self.renderer = renderer
        self._reached = Fraction(0)

    def position(self) -> Fraction:
        """Where a change made now would land, near enough."""
        return max(self._reached, self.renderer.cut)

    def approach(self, position: Fraction) -> None:
        """Let time pass until a change can just be made to land at a position."""
        self.reach(position)

    def reach(self, position: Fraction) -> None:
        """Let time pass until a position has been heard."""
        self.render(position)
        self._reached = max(self._reached, position)

    def render(self, end: Fraction) -> None:
        renderer = self.renderer
        renderer.clock = renderer.clock._replace(running=renderer.clock.running or end > 0)
        while behind := [(lane.fresh, key) for key, lane in renderer.lanes.items() if lane.fresh < end]:
            begin, key = min(behind)
            offset = renderer.lanes[key].passage_at(begin)[0].setting.offset
            cells = min(math.ceil((end - begin) * CELLS_PER_CYCLE), _OFFLINE_STEP_CYCLES * CELLS_PER_CYCLE)
            renderer.fill(key, begin, cell_edge(begin + offset, cells) - offset)
            if sum(len(lane.entries) for lane in renderer.lanes.values()) > MAX_OFFLINE_EVENTS:
                raise LimitError(f"The render goes past the limit of {MAX_OFFLINE_EVENTS:,} events.")

    def land(self, changes: Sequence[Change], at: Fraction | None = None, *, start: bool = False) -> Fraction:
        """Make changes together at one position, `at` if that is still possible, and return the position."""
        draft = self.renderer.copy()
        score = draft.score_at(max(self.position(), at or Fraction(0)))
        for change in changes:
            change(score)
        draft.adopt(score)
        self.renderer = draft
        return score.position
