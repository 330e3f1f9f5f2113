"""Marco Stroppa's vertical pitch structures: analyse a chord, or find every chord that fits."""

from tidalpy.generators.vps.interval import Interval
from tidalpy.generators.vps.pitch import Pitch

__all__ = ["Interval", "Pitch"]
