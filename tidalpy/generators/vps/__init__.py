"""Marco Stroppa's vertical pitch structures: analyse a chord, or find every chord that fits."""

from tidalpy.generators.vps.chords import Chords, find_vps
from tidalpy.generators.vps.conversion import convert_pitch
from tidalpy.generators.vps.interval import Interval
from tidalpy.generators.vps.pitch import Pitch
from tidalpy.generators.vps.ranges import around
from tidalpy.generators.vps.stability import StabilitySpace
from tidalpy.generators.vps.structure import VPS, vps

__all__ = ["VPS", "Chords", "Interval", "Pitch", "StabilitySpace", "around", "convert_pitch", "find_vps", "vps"]
