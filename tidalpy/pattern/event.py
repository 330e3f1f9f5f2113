"""What a query returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn, TypeAlias

from tidalpy.notation.source import Source
from tidalpy.pattern.time import Fraction, Span


class Event(NamedTuple):
    """A value that lasts for `whole`, of which a query saw `part`. A signal's events have no whole."""

    whole: Span | None
    part: Span
    value: Any
    sources: tuple[Source, ...] = ()

    @property
    def has_onset(self) -> bool:
        return self.whole is not None and self.whole.begin == self.part.begin

    def __repr__(self) -> str:
        return f"Event({self.whole}, {'' if self.part == self.whole else f'part={self.part}, '}{self.value!r})"


class WholeEvent(Event):
    """An event from its very start, as `Pattern.events` gives them. It always has a whole."""

    __slots__ = ()
    whole: Span


class Controls(dict[str, Any]):
    """The controls of an event, by name. Many events share one of these, so it cannot be changed."""

    __slots__ = ()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("an event's controls are shared and cannot be changed; copy them with dict(...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return Controls, (dict(self),)


# Inside the package an event is a flat tuple, which costs a fifth of an Event to make:
# (whole's begin or None, whole's end or None, part's begin, part's end, value, sources).
# Where a part and its whole share a bound they share the object too, so `is` can save the arithmetic.
Fragment: TypeAlias = tuple[Any, Any, Fraction, Fraction, Any, tuple[Source, ...]]

# Takes begin < end. The caller may read the list, but must not change it.
Query: TypeAlias = Callable[[Fraction, Fraction], list[Fragment]]


def to_event(fragment: Fragment) -> Event:
    start, stop, begin, end, value, sources = fragment
    return Event(None if start is None else Span(start, stop), Span(begin, end), value, sources)


def to_fragment(event: Event) -> Fragment:
    whole, (begin, end), value, sources = event
    start, stop = whole or (None, None)
    return start, stop, begin, end, shareable(value), tuple(sources)


def shareable(value: Any) -> Any:
    """Turn a dict into Controls, and leave any other value as it is."""
    return Controls(value) if type(value) is dict else value


def shifted(fragments: list[Fragment], offset: Fraction | int) -> list[Fragment]:
    """Move fragments later by `offset`."""
    moved: list[Fragment] = []
    previous = end = None
    for start, stop, old_begin, old_end, value, sources in fragments:
        begin = end if old_begin is previous and end is not None else old_begin + offset
        previous, end = old_end, old_end + offset
        if start is not None:
            start = begin if start is old_begin else start + offset
            stop = end if stop is old_end else stop + offset
        moved.append((start, stop, begin, end, value, sources))
    return moved


def stretched(fragments: list[Fragment], scale: Fraction, offset: Fraction | int = 0) -> list[Fragment]:
    """Move each time `t` of the fragments to `t * scale + offset`, for a positive scale."""
    moved: list[Fragment] = []
    previous = end = None
    for start, stop, old_begin, old_end, value, sources in fragments:
        begin = end if old_begin is previous and end is not None else old_begin * scale + offset
        previous, end = old_end, old_end * scale + offset
        if start is not None:
            start = begin if start is old_begin else start * scale + offset
            stop = end if stop is old_end else stop * scale + offset
        moved.append((start, stop, begin, end, value, sources))
    return moved


def clipped(fragments: list[Fragment], begin: Fraction, end: Fraction) -> list[Fragment]:
    """Keep what lies inside a span."""
    return [
        (start, stop, begin if first < begin else first, end if last > end else last, value, sources)
        for start, stop, first, last, value, sources in fragments
        if first < end and last > begin
    ]
