"""What is playing, as plain data, and the changes that can be made to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import count
from typing import Any, NamedTuple

from tidalpy.errors import LimitError
from tidalpy.live.notices import Place
from tidalpy.pattern import Pattern
from tidalpy.pattern.time import Fraction

MAX_SLOTS = 512
UNDO_DEPTH = 100

# Lanes that are not the user's slots have keys that no slot can be named.
TEMPO = "(tempo)"

_next_landing = count(1).__next__


class Kind(Enum):
    SLOT = auto()
    ONCE = auto()  # stopped by hush, and otherwise left alone
    FEED = auto()  # not music: the tempo pattern, a MIDI clock


@dataclass(eq=False)
class Take:
    """One pattern given to a slot. `playing` is what it became, moved or mixed; None is silence."""

    given: Pattern | None = None
    playing: Pattern | None = None
    label: Any = None
    place: Place | None = None
    start: Fraction = field(default_factory=Fraction)  # the cycle that the pattern takes for its cycle 0
    output: str | None = None
    landing: int = 0  # higher for a take that landed later
    reported: set[str] = field(default_factory=set)


class Master(NamedTuple):
    """The transform over all slots."""

    function: Callable[[Pattern], Pattern]
    given: Any
    label: Any


class Stage(NamedTuple):
    """What plays until a cycle, on the way to a slot's take. A `blend` is a passing mix of two patterns."""

    until: Fraction
    pattern: Pattern | None
    blend: bool = False


@dataclass(frozen=True, eq=False)
class Part:
    """One slot."""

    name: str
    kind: Kind = Kind.SLOT
    take: Take = field(default_factory=Take)
    history: tuple[Take, ...] = ()
    lead_in: tuple[Stage, ...] = ()
    muted: bool = False
    soloed: bool = False
    broken_master: Master | None = None

    @property
    def title(self) -> str:
        if self.kind is not Kind.SLOT:
            return self.name
        return f"d{self.name}" if self.name in NUMBERED else f"slot {self.name!r}"

    def stages_from(self, cycle: Fraction) -> tuple[Stage, ...]:
        return tuple(stage for stage in self.lead_in if stage.until > cycle)

    def is_playing(self, cycle: Fraction) -> bool:
        return self.take.playing is not None or any(stage.pattern is not None for stage in self.stages_from(cycle))

    def plain_at(self, cycle: Fraction) -> Pattern | None:
        """The pattern heard at a cycle, or in the midst of a blend the one that it leads to."""
        stages = self.stages_from(cycle)
        return stages[0].pattern if stages and not stages[0].blend else self.take.playing

    def undone(self) -> Part:
        return replace(self, take=self.history[-1] if self.history else Take(), history=self.history[:-1], lead_in=())


NUMBERED = tuple(str(number) for number in range(1, 17))


@dataclass
class Score:
    """A working copy of everything that plays, at the position where some changes are to land."""

    position: Fraction
    time: float  # when that position is heard
    cps: float
    running: bool
    parts: dict[str, Part]
    master: Master | None = None
    nudge: float = 0.0
    offset: Fraction = field(default_factory=Fraction)  # the cycle, less the position
    landing: int = field(default_factory=_next_landing)
    sets_cps: bool = False
    slide: float = 0.0  # seconds by which the whole grid is to move

    @property
    def cycle(self) -> Fraction:
        return self.position + self.offset

    def slots(self) -> list[str]:
        return [key for key, part in self.parts.items() if part.kind is Kind.SLOT]

    def part(self, key: str, kind: Kind = Kind.SLOT, name: str | None = None) -> Part:
        if key not in self.parts:
            if len(self.parts) >= MAX_SLOTS:
                raise LimitError(f"There is a limit of {MAX_SLOTS} slots, counting each once() that still plays.")
            self.parts[key] = Part(name or key, kind)
        return self.parts[key]

    def edit(self, key: str, **fields: Any) -> None:
        self.parts[key] = replace(self.part(key), **fields)

    def switch(self, keys: list[str], **flags: bool) -> None:
        for key in keys:
            if any(getattr(self.part(key), flag) != value for flag, value in flags.items()):
                self.edit(key, **flags)

    def silence(self, key: str) -> None:
        if key in self.parts and self.parts[key].is_playing(self.cycle):
            self.give(key, Take())

    def give(self, key: str, take: Take, lead_in: tuple[Stage, ...] = ()) -> None:
        part = self.parts[key]
        repeated_silence = take.given is None and part.take.given is None
        history = part.history if repeated_silence else (*part.history, part.take)[-UNDO_DEPTH:]
        if not repeated_silence or lead_in or part.lead_in:
            take = replace(take, landing=self.landing)
            self.edit(key, take=take, history=history, lead_in=lead_in, broken_master=None)

    def undo(self, key: str | None) -> None:
        undoable = {key: self.parts[key].take.landing for key in self.slots() if self.parts[key].history}
        latest = max(undoable.values(), default=0)
        for name, landing in undoable.items():
            if name == key or (key is None and landing == latest):
                self.parts[name] = self.parts[name].undone()

    def set_cps(self, cps: float) -> None:
        self.silence(TEMPO)
        self.cps, self.sets_cps = cps, True

    def finish_transitions(self) -> None:
        for key, part in self.parts.items():
            if part.lead_in:
                self.edit(key, lead_in=())

    def skip_ahead(self) -> None:
        """Go on as if the changes so far had landed long ago."""
        self.finish_transitions()
        self.landing = _next_landing()

    def set_cycle(self, cycle: Fraction) -> None:
        # Transitions are timed in cycles, which are about to mean something else.
        self.finish_transitions()
        self.offset = cycle - self.position


Change = Callable[[Score], object]


def slot_order(name: str) -> tuple[int, str]:
    return (int(name), "") if name in NUMBERED else (len(NUMBERED) + 1, name)
