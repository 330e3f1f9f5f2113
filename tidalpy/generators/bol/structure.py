"""A polymetric structure as a pattern, and its rhythm apart from time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import groupby, pairwise
from typing import Any

from tidalpy.errors import LimitError
from tidalpy.generators.bol.expansion import expand
from tidalpy.generators.bol.lengths import measure
from tidalpy.generators.bol.similarity import common_length
from tidalpy.generators.bol.symbols import bound, meaning
from tidalpy.generators.bol.timing import place
from tidalpy.notation.bol import Spelling, parse_bol
from tidalpy.notation.source import Source
from tidalpy.pattern import kinds
from tidalpy.pattern.guard import MAX_EVENTS
from tidalpy.pattern.joins import patterned
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.primitives import looping
from tidalpy.pattern.pulses import PULSE, STEP_SIZE
from tidalpy.pattern.reading import checked, read
from tidalpy.pattern.time import Fraction

DIALECTS = ("paper", "bp3")


class Bol(Pattern):
    """A pattern that knows its polymetric structure. Its own measures are in beats, whatever the pulse."""

    def __init__(self, text: str, spelling: Spelling, pulse: Any, bind: Mapping[Any, Any]) -> None:
        self._notation, self._spelling = text, spelling
        self._block = measure(parse_bol(text, spelling), text, spelling.bp3)
        self._strokes = place(self._block, text, spelling.bp3)
        symbols = {stroke.item.symbol for stroke in self._strokes}
        values = {symbol: symbol if bind else meaning(symbol) for symbol in symbols}

        bindings = {
            symbol: value._as_one_cycle() if isinstance(value, Bol) else value for symbol, value in bind.items()
        }

        def at_pulse(beat: Fraction) -> Pattern:
            if len(self._strokes) > MAX_EVENTS * self.beats * beat:
                raise LimitError(f"bol(): the structure goes past the limit of {MAX_EVENTS:,} events a cycle")
            events = (
                (stroke.begin * beat, stroke.end * beat, values[item.symbol], [Source(text, item.start, item.end)])
                for stroke in self._strokes
                for item in [stroke.item]
            )
            loop = looping(events, self._block.length * beat)
            return bound(loop, symbols, bindings) if bindings else loop

        self._at_pulse = at_pulse
        vars(self).update(vars(patterned(at_pulse, [read(pulse, PULSE, "bol(): pulse")])))

    def _as_one_cycle(self) -> Pattern:
        return self._at_pulse(1 / self.beats)

    @property
    def beats(self) -> Fraction:
        """The length of the whole structure."""
        return self._block.length

    def expanded(self) -> str:
        """The structure rewritten at one tempo, in its own dialect."""
        return expand(self._block, self._notation)

    def dates(self) -> list[Fraction]:
        """The beats, counted from 0, on which one or more symbols begin."""
        return [date for date, _ in groupby(stroke.begin for stroke in self._strokes)]

    def durations(self) -> list[Fraction]:
        """The symbolic durations: from each date to the next, and from the last to the end."""
        return [b - a for a, b in pairwise([*self.dates(), self.beats])]

    def pulse_classes(self) -> dict[Fraction, list[str]]:
        """The symbols that begin at each place within a beat: 0 is on the beat, and 1/2 is the off-beat."""
        classes: dict[Fraction, list[str]] = {}
        for stroke in self._strokes:
            classes.setdefault(stroke.begin % 1, []).append(stroke.item.symbol)
        return dict(sorted(classes.items()))

    def similarity(self, other: Bol | str | Iterable[Any], *, expansions: bool = False) -> int:
        """How many durations this has in common, and in order, with another structure or a list of durations.

        With `expansions`, the other may be at any tempo.
        """
        if isinstance(other, str):
            other = Bol(other, self._spelling, 1, {})
        if isinstance(other, Bol):
            other = other.durations()
        elif not isinstance(other, Iterable):
            raise TypeError(f"similarity(): other must be a bol(...) or a list of durations, not {kinds.brief(other)}")
        theirs = [checked(duration, STEP_SIZE, "similarity(): a duration") for duration in other]
        return common_length(self.durations(), theirs, expansions)


def bol(
    text: str,
    pulse: Any = 1 / 4,
    *,
    letters: bool = False,
    alphabet: Iterable[str] | str = (),
    numbers: bool = False,
    bind: Mapping[Any, Any] | None = None,
    dialect: str = "paper",
) -> Bol:
    """Play a polymetric structure of the Bol Processor, in which a beat lasts `pulse` cycles.

    Symbols are words, or single `letters`, or the syllables of an `alphabet`. A number is a gap, unless `numbers` makes
    it a symbol. `bind` gives symbols values or whole patterns. `dialect="bp3"` reads today's Bol Processor.

    Example:
        s(bol("bd {cp cp, rim rim rim}"))
    """
    if not isinstance(text, str):
        raise TypeError(f"bol(): text must be a string, not {kinds.brief(text)}")
    if str(dialect).lower() not in DIALECTS:
        raise ValueError(f"bol(): dialect must be 'paper' or 'bp3', not {kinds.brief(dialect)}")
    if bind is not None and not isinstance(bind, Mapping):
        raise TypeError(f"bol(): bind must be a dict from symbols to patterns, not {kinds.brief(bind)}")
    if not isinstance(alphabet, Iterable):
        raise TypeError(f"bol(): alphabet must be a list of symbols, not {kinds.brief(alphabet)}")
    syllables = alphabet.replace(",", " ").split() if isinstance(alphabet, str) else alphabet
    names = frozenset(checked(name, kinds.NAME, "bol(): a symbol of the alphabet") for name in syllables)
    spelling = Spelling(dialect.lower() == "bp3", bool(letters), bool(numbers), names - {""})
    return Bol(text, spelling, pulse, bind or {})
