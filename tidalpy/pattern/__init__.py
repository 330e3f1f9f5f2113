"""Time, events, the pattern type, and the vocabulary for making and changing patterns. No clock, and no I/O."""

import types
import typing

from tidalpy.pattern.arranging import *  # noqa: F403
from tidalpy.pattern.choosing import *  # noqa: F403
from tidalpy.pattern.controls.control import control as control
from tidalpy.pattern.event import Event as Event
from tidalpy.pattern.functions import *  # noqa: F403
from tidalpy.pattern.pattern import Pattern as Pattern
from tidalpy.pattern.phrases import concat as concat
from tidalpy.pattern.phrases import lift as lift
from tidalpy.pattern.reading import as_pattern as as_pattern
from tidalpy.pattern.series import *  # noqa: F403
from tidalpy.pattern.signals import *  # noqa: F403
from tidalpy.pattern.stepping import from_steps as from_steps
from tidalpy.pattern.stepping import sine1 as sine1
from tidalpy.pattern.stepping import square1 as square1
from tidalpy.pattern.stepping import steps as steps
from tidalpy.pattern.stepping import triangle1 as triangle1
from tidalpy.pattern.stepping import tween as tween
from tidalpy.pattern.time import Span as Span
from tidalpy.pattern.transforms.pitch import chord_names as chord_names
from tidalpy.pattern.transforms.scales import lower_degree as lower_degree
from tidalpy.pattern.transforms.scales import raise_degree as raise_degree
from tidalpy.pattern.transforms.scales import scale_names as scale_names
from tidalpy.pattern.weaving import *  # noqa: F403

# A type checker cannot work out this list. Without it, it takes the same names from the imports above.
if not typing.TYPE_CHECKING:
    __all__ = [name for name, value in globals().items() if name[0] != "_" and not isinstance(value, types.ModuleType)]
