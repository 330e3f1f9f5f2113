"""A live-coding pattern server in the style of Tidal.

`from tidalpy import *` gives the pattern vocabulary, and starts nothing. `tidalpy.live.Session` plays it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from tidalpy.draw import *
from tidalpy.generators.bol import *
from tidalpy.generators.sieves import *
from tidalpy.generators.vps import *

# The first import of a package binds its name here. Do that now, or it would later replace the control `sound`.
import_module("tidalpy.sound")

from tidalpy.pattern import *

if not TYPE_CHECKING:  # A type checker cannot follow this, and does follow the imports above.
    __all__ = [
        name
        for package in ("pattern", "generators.sieves", "generators.bol", "generators.vps", "draw")
        for name in import_module(f"tidalpy.{package}").__all__
    ]
