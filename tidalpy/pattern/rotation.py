"""Moving values along the events of a cycle, counting those events just as Tidal does."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tidalpy.notation.source import Source
from tidalpy.pattern.core import Core
from tidalpy.pattern.event import Controls, Fragment, clipped, shifted
from tidalpy.pattern.guard import spend, state, uncut
from tidalpy.pattern.primitives import (
    by_cycle,
)
from tidalpy.pattern.time import Fraction, whole_cycles

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern


class _Unranked(Source):
    """A place that editors light up, but that has no say in the order in which `rot` counts events."""

    __slots__ = ()


def ranked_as_note(sources: tuple[Source, ...], index: int) -> tuple[Source, ...]:
    """The sources of a chord, for one of its notes. Tidal deals them out, last first, one to a note."""
    ranked = len(sources) - 1 - index
    return tuple(source if i == ranked else _Unranked(*source) for i, source in enumerate(sources))


def rotated(pattern: Core, places: int) -> Pattern:
    period = whole_cycles(pattern.period)

    def in_cycle(cycle: int, begin: Fraction, end: Fraction) -> list[Fragment]:
        # Where fragments are cut may repeat later than the events do. Reading the first period keeps the period true.
        offset = cycle - cycle % period.numerator if period else 0
        found = uncut(pattern.fragments, Fraction(cycle - offset), Fraction(cycle - offset + 1))
        events = sorted(_paired_up(found), key=_written_order)
        turned = [(*event[:4], events[(i + places) % len(events)][4], event[5]) for i, event in enumerate(events)]
        return clipped(shifted(turned, offset), begin, end)

    return by_cycle(in_cycle, period, pattern).tabled()


def _paired_up(fragments: list[Fragment]) -> list[Fragment]:
    """Join each fragment to the next one of the same event that it touches. A joined pair is not joined again."""
    by_whole: dict[tuple[Any, Any], list[Fragment]] = {}
    for fragment in fragments:
        by_whole.setdefault(fragment[:2], []).append(fragment)
    joined: list[Fragment] = []
    for waiting in by_whole.values():
        while waiting:
            start, stop, begin, end, value, sources = waiting.pop(0)
            for i, other in enumerate(waiting):
                if (other[2] == end or other[3] == begin) and other[4] == value:
                    begin, end = min(begin, other[2]), max(end, other[3])
                    del waiting[i]
                    if start is not None and (begin < start < end or begin < stop < end):
                        state.strayed = True
                    break
            else:
                spend(len(waiting) // 8)
            joined.append((start, stop, begin, end, value, sources))
    return joined


def _written_order(fragment: Fragment) -> tuple[Any, ...]:
    start, stop, begin, end, value, sources = fragment
    whole = () if start is None else (start, stop)
    return [source[1:] for source in sources if type(source) is not _Unranked], whole, begin, end, _comparable(value)


def _comparable(value: Any) -> tuple[Any, ...]:
    if type(value) is Controls:
        return 2, [(key, _comparable(value[key])) for key in sorted(value)]
    return (1, value) if isinstance(value, int | float | Fraction) else (0, str(value))
