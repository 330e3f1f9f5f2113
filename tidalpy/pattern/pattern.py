"""The one pattern type: the core, with every theme of transforms and controls."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from tidalpy.errors import suggestion
from tidalpy.pattern.controls.control import USER_CONTROLS
from tidalpy.pattern.controls.effects import EffectControls, SynthControls
from tidalpy.pattern.controls.midi import MidiControls
from tidalpy.pattern.controls.playing import PlayingControls
from tidalpy.pattern.core import Core
from tidalpy.pattern.transforms.chance import Chance
from tidalpy.pattern.transforms.conditions import Conditions
from tidalpy.pattern.transforms.layering import Layering
from tidalpy.pattern.transforms.matching import Matching
from tidalpy.pattern.transforms.periods import Periods
from tidalpy.pattern.transforms.pitch import Pitch
from tidalpy.pattern.transforms.rhythm import Rhythm
from tidalpy.pattern.transforms.sampling import Sampling
from tidalpy.pattern.transforms.scales import Scales
from tidalpy.pattern.transforms.sifting import Sifting
from tidalpy.pattern.transforms.stepwise import Stepwise
from tidalpy.pattern.transforms.timing import Timing
from tidalpy.pattern.transforms.values import Operators, ValueTransforms
from tidalpy.pattern.transforms.warping import Warping


class Pattern(
    Timing,
    Rhythm,
    Stepwise,
    Conditions,
    Matching,
    Chance,
    Layering,
    Sampling,
    Scales,
    Pitch,
    Periods,
    Sifting,
    Warping,
    ValueTransforms,
    Operators,
    PlayingControls,
    EffectControls,
    SynthControls,
    MidiControls,
):
    """Values in time: a function from a span of cycles to the events in it, and a period if it repeats.

    `Pattern(query, period)` makes one from your own function, which takes a Span and gives the Events that overlap it.

    Example:
        s(Pattern(lambda span: mini("bd sn").query(span), period=1))
    """

    def __repr__(self) -> str:
        return f"<Pattern with {'no period' if self.period is None else f'period {self.period}'}>"

    def __dir__(self) -> list[str]:
        return [*public_names(), *USER_CONTROLS]

    if not TYPE_CHECKING:  # Seen by a type checker, it would let every misspelt method pass.

        def __getattr__(self, name: str) -> Any:
            if name in USER_CONTROLS:
                return USER_CONTROLS[name].__get__(self)
            hint = "" if name.startswith("_") else suggestion(re.sub("(?<=[a-z])([A-Z])", r"_\1", name), dir(self))
            raise AttributeError(f"a pattern has no method {name!r}.{hint}")


def public_names() -> list[str]:
    """The attributes of a pattern that are for users. The rest of Core is for transforms, and may change."""
    names = (name for name in dir(Pattern) if not name.startswith("_") and not hasattr(Core, name))
    return sorted([*names, "at", "events", "period", "query"])
