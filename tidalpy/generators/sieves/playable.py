"""The musical uses of a sieve. A metabola, whose sieve changes with time, has them too."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tidalpy.generators.sieves import music
from tidalpy.generators.sieves.evaluation import points_between
from tidalpy.generators.sieves.orders import order_named
from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_left
from tidalpy.pattern.event import Controls
from tidalpy.pattern.harmony import MIDDLE_C
from tidalpy.pattern.joins import patterned
from tidalpy.pattern.layout import stacked
from tidalpy.pattern.pattern import Pattern
from tidalpy.pattern.primitives import mapped, nothing, repeating
from tidalpy.pattern.pulses import PULSE
from tidalpy.pattern.reading import checked, read

if TYPE_CHECKING:
    from tidalpy.generators.sieves.value import Sieve
    from tidalpy.pattern.time import Fraction

MAX_LENGTH = 16_384
LONGEST_DEFAULT_LENGTH = 1_024

_LENGTH = kinds.bounded(kinds.WHOLE, 1, limit=MAX_LENGTH)


class Playable(ABC):
    @abstractmethod
    def play_with(self, build: Callable[[Sieve], Pattern]) -> Pattern:
        """The pattern that `build` makes of the sieve in force at each time."""

    def as_pattern(self) -> Pattern:
        """Where a pattern is expected, a sieve is true on its points and false between them, a sixteenth a step."""

        def build(sieve: Sieve, pulse: Fraction) -> Pattern:
            return music.on_pulse(music.truths(sieve._formula), pulse, sieve.period, sieve._sources)

        return self._at_pulse(build, 1 / 16, "as_pattern")

    def rhythm(
        self, pulse: Any = 1 / 16, *, sustain: bool = False, length: Any = None, order: str = "cyclic", seed: int = 0
    ) -> Pattern:
        """A true event for each point, where a step lasts `pulse` cycles; with `sustain`, each lasts until the next.

        `length` loops the first so many steps, and `order` is how they are read.

        Example:
            s("hh").struct(sieve("3@0|4@1").rhythm())
        """
        reading, seed = order_named(order), checked(seed, kinds.WHOLE, "rhythm(): seed")

        def build(sieve: Sieve, pulse: Fraction) -> Pattern:
            if length is None and reading is order_named("cyclic"):
                steps = (music.sustained if sustain else music.attacks)(sieve._formula)
                return music.on_pulse(steps, pulse, sieve.period, sieve._sources)
            count = segment_length(sieve, length, "rhythm")
            if not (points := points_between(sieve._formula, 0, count)):
                return nothing()
            if sustain:
                steps, period = music.selected_widths(points, count, reading, seed)
                return music.on_pulse(steps, pulse, period, sieve._sources)
            struck = dict.fromkeys(points, True)
            return music.selection([*map(struck.get, range(count))], reading, seed, pulse, sieve._sources)

        return self._at_pulse(build, pulse, "rhythm")

    def values(
        self,
        low: Any = 0,
        high: Any = 1,
        *,
        length: Any = None,
        order: str = "cyclic",
        pulse: Any = 1 / 16,
        seed: int = 0,
    ) -> Pattern:
        """One value a pulse from the unit segment of `length` steps, scaled between bounds that may be patterns.

        Example:
            s("hh*16").pan(sieve("3@0|4@1").values(0, sine.slow(4), order="walk"))
        """
        reading, seed = order_named(order), checked(seed, kinds.WHOLE, "values(): seed")
        lows, highs = read(low, kinds.NUMBER, "values(): low"), read(high, kinds.NUMBER, "values(): high")

        def build(sieve: Sieve, pulse: Fraction) -> Pattern:
            count = segment_length(sieve, length, "values")
            units = [point / max(count - 1, 1) for point in points_between(sieve._formula, 0, count)]
            return music.selection(units, reading, seed, pulse, sieve._sources)

        with_low = with_left(self._at_pulse(build, pulse, "values"), lows, lambda unit, low: (unit, low))
        return with_left(with_low, highs, lambda pair, high: pair[1] + pair[0] * (high - pair[1]))

    def notes(
        self,
        low: Any,
        high: Any,
        origin: Any = None,
        eld: Any = 1,
        *,
        order: str = "cyclic",
        pulse: Any = 1 / 16,
        seed: int = 0,
    ) -> Pattern:
        """A melody of one note a pulse, read in some `order` from the sieve's `pitches`.

        Example:
            sieve("5@1|7@1").notes("C3", "C6", order="walk").s("pluck")
        """
        reading, seed = order_named(order), checked(seed, kinds.WHOLE, "notes(): seed")

        def build(sieve: Sieve, pulse: Fraction) -> Pattern:
            pitches = sieve.pitches(low, high, origin, eld)
            return mapped(music.selection(pitches, reading, seed, pulse, sieve._sources), _note, True)

        return self._at_pulse(build, pulse, "notes")

    def chord(self, low: Any, high: Any, origin: Any = None, eld: Any = 1) -> Pattern:
        """All the sieve's `pitches` at once, once a cycle.

        Example:
            sieve("10@4|7@4").chord("C3", "C6", origin="C4").s("pad").gain(0.7)
        """

        def build(sieve: Sieve) -> Pattern:
            pitches = sieve.pitches(low, high, origin, eld)
            return stacked([repeating(_note(pitch), sieve._sources) for pitch in pitches]) if pitches else nothing()

        return self.play_with(build)

    def _at_pulse(self, build: Callable[[Sieve, Fraction], Pattern], pulse: Any, name: str) -> Pattern:
        pulses = read(pulse, PULSE, f"{name}(): pulse")
        return self.play_with(lambda sieve: patterned(lambda step: build(sieve, step), [pulses]))


def segment_length(sieve: Sieve, length: Any, name: str) -> int:
    if length is None:
        return min(sieve.period or LONGEST_DEFAULT_LENGTH, LONGEST_DEFAULT_LENGTH)
    return int(checked(length, _LENGTH, f"{name}(): length"))


def _note(midi: float) -> Controls:
    return Controls(note=float(midi - MIDDLE_C))
