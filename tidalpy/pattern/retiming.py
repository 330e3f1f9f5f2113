"""Moving a pattern in time, by amounts that are exact and already checked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tidalpy.pattern.core import Core, loaded, make
from tidalpy.pattern.event import Fragment, shifted, stretched
from tidalpy.pattern.guard import state
from tidalpy.pattern.primitives import by_cycle, in_steps, is_nothing, nothing
from tidalpy.pattern.time import ONE, ZERO, Fraction, whole_cycles

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

_FEW_STEPS = 256


def delayed(pattern: Core, offset: Fraction) -> Pattern:
    if not offset or is_nothing(pattern):
        return pattern.itself()
    query, sample = pattern.fragments, pattern.sample
    moved = make(lambda begin, end: shifted(query(begin - offset, end - offset), offset), pattern.period, pattern)
    if sample is not None and not pattern.resamples:
        moved.sample, moved.is_cheap = lambda time: sample(time - offset), True
    return moved


def sped_up(pattern: Core, rate: Fraction) -> Pattern:
    """A rate of 0 is silence, and a negative one reverses each cycle."""
    if rate == 1 or is_nothing(pattern):
        return pattern.itself()
    if rate <= 0:
        return reversed_cycles(sped_up(pattern, -rate)) if rate else nothing()
    if pattern.constant is not None and rate.denominator == 1 and rate <= _FEW_STEPS:
        pulse = in_steps([pattern.constant] * rate.numerator, 1 / rate)
        pulse.step_count = pattern.step_count
        return pulse
    query, sample, scale = pattern.fragments, pattern.sample, 1 / rate
    period = None if pattern.period is None else pattern.period * scale
    moved = make(lambda begin, end: stretched(query(begin * rate, end * rate), scale), period, pattern)
    if sample is not None and not pattern.resamples:
        moved.sample, moved.is_cheap = lambda time: sample(time * rate), True
    return loaded(moved, pattern.load * rate)


def slowed(pattern: Core, factor: Fraction) -> Pattern:
    return sped_up(pattern, 1 / factor) if factor else nothing()


def reversed_cycles(pattern: Core) -> Pattern:
    query = pattern.fragments

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        axis = 2 * cycle + 1
        found: list[Fragment] = []
        for start, stop, old_begin, old_end, value, sources in query(axis - end, axis - begin):
            first, last = axis - old_end, axis - old_begin
            if start is not None:
                start, stop = first if stop is old_end else axis - stop, last if start is old_begin else axis - start
            found.append((start, stop, first, last, value, sources))
        return found

    return by_cycle(in_cycle, whole_cycles(pattern.period), pattern)


def rescaled_in_cycle(fragments: list[Fragment], cycle: int, scale: Fraction, offset: Fraction) -> list[Fragment]:
    """Move the point `x` of `cycle` to `x * scale + offset`.

    As in Tidal, a whole that starts in another cycle is scaled about the start of that one.
    """
    drift = 1 - scale
    moved = stretched(fragments, scale, cycle * drift + offset)
    for i, (start, _, begin, _, _, _) in enumerate(fragments):
        if start is not begin and start is not None and (cycles_away := start.__floor__() - cycle):
            start, stop, first, last, value, sources = moved[i]
            start, stop = start + cycles_away * drift, stop + cycles_away * drift
            moved[i] = start, stop, first, last, value, sources
            if first <= start < last or first < stop <= last:
                state.strayed = True
    return moved


def fitted(pattern: Core, first: Fraction, last: Fraction) -> Pattern:
    """Squeeze each cycle into its own stretch from `first` to `last`, leaving the rest silent."""
    if not 0 <= first < last <= 1 or is_nothing(pattern):
        return nothing()
    query, width = pattern.fragments, last - first

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        begin, end = max(begin - cycle, first), min(end - cycle, last)
        if begin >= end:
            return []
        inner = query((begin - first) / width + cycle, (end - first) / width + cycle)
        return rescaled_in_cycle(inner, cycle, width, first)

    return by_cycle(in_cycle, whole_cycles(pattern.period), pattern)


def fitted_with_gap(pattern: Core, rate: Fraction) -> Pattern:
    return fitted(pattern, ZERO, 1 / max(rate, ONE)) if rate else nothing()


def zoomed(pattern: Core, first: Fraction, last: Fraction) -> Pattern:
    """Spread the stretch from `first` to `last` of each cycle over the whole of it."""
    if first >= last:
        return nothing()
    query, width = pattern.fragments, last - first
    scale, offset = 1 / width, -first / width

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        inner = query((begin - cycle) * width + first + cycle, (end - cycle) * width + first + cycle)
        if first < 0 or last > 1:
            return stretched(inner, scale, cycle * (1 - scale) + offset)
        return rescaled_in_cycle(inner, cycle, scale, offset)

    spread = by_cycle(in_cycle, whole_cycles(pattern.period), pattern)
    spread.step_count = pattern.step_count and pattern.step_count * width
    return loaded(spread, pattern.load * float(width))


def held_back(pattern: Core, turns: int, drift: Fraction = ZERO) -> Pattern:
    """Play each cycle `turns` times over, starting `drift` further in at each turn."""
    if turns <= 1:
        return pattern.itself() if turns == 1 else nothing()
    query = pattern.tabled().fragments

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        own_cycle, turn = divmod(cycle, turns)
        offset = cycle - own_cycle - drift * turn
        return shifted(query(begin - offset, end - offset), offset)

    return by_cycle(in_cycle, whole_cycles(pattern.period, times=turns), pattern)
