"""The change that gives a slot a new pattern."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from tidalpy.errors import suggestion
from tidalpy.live.score import Kind, Part, Score, Stage, Take
from tidalpy.live.transitions import Stages
from tidalpy.live.values import exact_cycles
from tidalpy.pattern import Pattern
from tidalpy.pattern.primitives import nothing
from tidalpy.pattern.time import Fraction

At = float | Fraction | Literal["now", "cycle", "period"] | None
# From the slot as it is and the present cycle, the cycle at which a swap begins.
Timing = Callable[[Part, Fraction], Fraction]
# From the old pattern, the new one and that cycle, what plays before the new one is left alone.
Passing = Callable[[Pattern, Pattern, Fraction], Stages]

_WORDS = ("now", "cycle", "period")


def next_multiple(cycle: Fraction, step: Fraction | int, phase: Fraction | int = 0) -> Fraction:
    return Fraction(math.ceil((cycle - phase) / step) * step + phase)


def _end_of_period(part: Part, cycle: Fraction) -> Fraction:
    playing = part.plain_at(cycle)
    if playing is None or playing.period is None:
        return next_multiple(cycle, 1)
    takes = (take for take in (part.take, *reversed(part.history)) if take.playing is playing)
    return next_multiple(cycle, playing.period, next(takes, Take()).start)


def timing(at: Any) -> Timing:
    if isinstance(at, str) and at not in _WORDS:
        raise ValueError(f'at is "cycle", "period" or a number of cycles, not {at!r}.{suggestion(at, _WORDS)}')
    if at is None or at == "now":
        return lambda part, cycle: cycle
    if at == "period":
        return _end_of_period
    step = Fraction(1) if at == "cycle" else exact_cycles(at, "at", low=1 / 1024)
    return lambda part, cycle: next_multiple(cycle, step)


@dataclass(frozen=True)
class Swap:
    key: str
    take: Take
    when: Timing
    restart: bool = False
    passing: Passing | None = None
    # What the slot is left with, if not the pattern itself.
    becomes: Callable[[Part, Pattern], Pattern | None] | None = None
    kind: Kind = Kind.SLOT
    name: str | None = None

    def __call__(self, score: Score) -> None:
        part = score.part(self.key, self.kind, self.name)
        begin = self.when(part, score.cycle)
        take = self.take
        if self.restart and take.playing is not None:
            take = replace(take, playing=take.playing.late(begin), start=begin)
        waiting = _until(part, score.cycle, begin)
        old, new = part.plain_at(begin), nothing() if take.playing is None else take.playing
        stages = self.passing(nothing() if old is None else old, new, begin) if self.passing else ()
        if self.becomes:
            take = replace(take, playing=self.becomes(part, new))
        score.give(self.key, take, waiting + stages)


def _until(part: Part, cycle: Fraction, end: Fraction) -> Stages:
    """What a slot goes on playing while a swap waits. An earlier swap that waits for the same cycle is dropped."""
    stages = []
    for stage in (*part.stages_from(cycle), Stage(end, part.take.playing)):
        stages.append(stage._replace(until=min(stage.until, end)))
        if stage.until >= end:
            break
    return tuple(stages) if cycle < end else ()
