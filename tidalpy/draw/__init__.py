"""Patterns to terminal text and pictures."""

from tidalpy.draw.colours import blend
from tidalpy.draw.picture import Picture as Picture
from tidalpy.draw.picture import draw
from tidalpy.draw.picture import save as save
from tidalpy.draw.picture import timeline as timeline

__all__ = ["blend", "draw"]
