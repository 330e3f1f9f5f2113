"""Changes gathered to land at one instant."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from tidalpy.live.score import Change
from tidalpy.pattern.time import Fraction


class Finished(BaseException):
    """A `wait` has run past the end of a session that plays only so many cycles. It ends its block quietly."""


@dataclass
class Block:
    """Once it has landed, `position` and `cycle` say where.

    `touched`, `muted` and `soloed` name the slots that it has given patterns, muted and soloed.
    """

    label: Any = None
    restoring: bool = False
    position: Fraction | None = None
    cycle: Fraction | None = None
    touched: set[str] = field(default_factory=set)
    muted: set[str] = field(default_factory=set)
    soloed: set[str] = field(default_factory=set)
    cancelled: bool = False
    changes: list[Change] = field(default_factory=list, repr=False)
    afterwards: list[Callable[[], object]] = field(default_factory=list, repr=False)
    due: Fraction | None = field(default=None, repr=False)

    def cancel(self) -> None:
        """Drop the changes that have not landed, and any still to be made."""
        self.cancelled = True

    def absorb(self, inner: "Block") -> None:
        self.changes += inner.changes
        self.afterwards += inner.afterwards
        self.touched |= inner.touched
        self.muted |= inner.muted
        self.soloed |= inner.soloed
