"""Playing patterns in time: slots, the tempo map, the scheduler and the courier."""

from tidalpy.live.block import Finished
from tidalpy.live.notices import Notice
from tidalpy.live.session import Session
from tidalpy.live.views import SlotView, State, Status

__all__ = ["Finished", "Notice", "Session", "SlotView", "State", "Status"]
