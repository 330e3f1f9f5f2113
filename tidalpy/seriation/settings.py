"""Everything that decides how recordings are cut, ordered and joined."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from tidalpy.errors import suggestion
from tidalpy.seriation.filters import FilterBank

PAPER_WEIGHT = 100.0

_RANGES = {
    "activation": (0.01, 1e9),
    "shortest": (0.01, 3600),
    "binaural_weight": (0, 1e6),
    "fade": (0, 1),
    "seconds": (0.001, 1e9),
}


@dataclass(frozen=True, kw_only=True)
class Settings(FilterBank):
    """The options of `seriate` that shape its result. Each is also a flag of `tidalpy seriate`."""

    activation: float = 8.0
    """Bits of evidence that a change of timbre needs. Fewer give more cuts."""
    shortest: float = 0.25
    """Seconds. No cut leaves a shorter segment."""
    whole_files: bool = False
    split_channels: bool = False
    left: Sequence[int] | None = None
    """The input channels for the left of the piece, counted from 0 through all the files. The rest go right."""
    binaural_weight: float = PAPER_WEIGHT
    fade: float = 0.005
    seed: int = 0
    seconds: float = 60.0
    """The most time that ordering may take, for the bank and again for the piece."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if not (isinstance(value, int | float) and math.isfinite(value) and low <= value <= high):
                raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
        if not (isinstance(self.seed, int) and self.seed >= 0):
            raise ValueError(f"seed must be a whole number from 0 up, not {self.seed!r}")
        if self.left is not None:
            if not (isinstance(self.left, Sequence) and all(isinstance(number, int) for number in self.left)):
                raise ValueError(f"left must be a list of channel numbers, not {self.left!r}")
            object.__setattr__(self, "left", tuple(self.left))

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Settings":
        names = [field.name for field in fields(cls)]
        for name in options.keys() - names:
            raise TypeError(f"seriate has no option {name!r}.{suggestion(name, names)}")
        return cls(**{name: value.tolist() if hasattr(value, "tolist") else value for name, value in options.items()})

    @property
    def filters(self) -> FilterBank:
        return FilterBank(self.wavelets, self.per_octave, self.window)
