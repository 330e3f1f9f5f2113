"""Commands for the slots."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from itertools import count
from typing import Any

from tidalpy.errors import suggestion
from tidalpy.live.core import command
from tidalpy.live.courier.protocol import Panic
from tidalpy.live.lane import Entry
from tidalpy.live.notices import place_of_caller
from tidalpy.live.reading import audition, is_signal, refusing, transformed
from tidalpy.live.score import NUMBERED, Kind, Master, Part, Score, Stage, Take
from tidalpy.live.slot import Slot
from tidalpy.live.swap import At, Swap, timing
from tidalpy.live.timing import Timing
from tidalpy.live.values import exact_cycles, playable
from tidalpy.outputs.base import Onset
from tidalpy.pattern import Pattern, kinds
from tidalpy.pattern.controls.control import OUTPUT_KEY
from tidalpy.pattern.declare import as_transform
from tidalpy.pattern.event import WholeEvent
from tidalpy.pattern.primitives import is_nothing
from tidalpy.pattern.reading import read
from tidalpy.pattern.time import Fraction

SlotName = Slot | str | int

_NAME = re.compile(r"\w[\w .:/-]{0,63}")
_MOST_REHEARSED = 64


def _name(slot: SlotName) -> str:
    if isinstance(slot, Slot):
        return slot.name
    if isinstance(slot, bool) or not isinstance(slot, (str, int)):
        raise TypeError(f'A slot is named by a number or text, as in 1 or "bass", not by a {type(slot).__name__}.')
    name = unicodedata.normalize("NFC", str.__str__(slot) if isinstance(slot, str) else str(slot))
    if not _NAME.fullmatch(name):
        raise ValueError(f"A slot's name is up to 64 letters, digits, spaces and _.:/-, which {name[:80]!r} is not.")
    return name[1:] if name.startswith("d") and name[1:] in NUMBERED else name


def _check_playable(pattern: Pattern, events: list[WholeEvent], cycle: Fraction, title: str) -> None:
    if bare := next((event for event in events if not isinstance(event.value, Mapping)), None):
        hint = "s(...)" if isinstance(bare.value, str) else "note(...) or n(...)"
        raise TypeError(f"{title} plays controls, not bare values such as {bare.value!r:.40}. Wrap it in {hint}.")
    if not events and is_signal(pattern, cycle):
        raise TypeError(f"{title} needs a rhythm, and a signal has none. Give it one, as with .segment(8).")


def _numbered(number: int) -> "cached_property[Slot]":
    return cached_property(lambda session: Slot(session, str(number)))


class Playing(Timing):
    d1, d2, d3, d4 = _numbered(1), _numbered(2), _numbered(3), _numbered(4)
    d5, d6, d7, d8 = _numbered(5), _numbered(6), _numbered(7), _numbered(8)
    d9, d10, d11, d12 = _numbered(9), _numbered(10), _numbered(11), _numbered(12)
    d13, d14, d15, d16 = _numbered(13), _numbered(14), _numbered(15), _numbered(16)

    def vocabulary(self) -> dict[str, Any]:
        """The names that the REPL adds to the pattern language."""
        commands = (name for name in dir(type(self)) if hasattr(getattr(type(self), name), "is_command"))
        return {name: getattr(self, name) for name in (*(f"d{number}" for number in NUMBERED), *commands)}

    @command
    def slot(self, name: SlotName, output: str | None = None) -> Slot:
        """The slot with a name of your choosing, which works as `d1` does.

        With `output`, its patterns go there unless `.to` sends them elsewhere.

        Example:
            slot("bass")(note("c3 [~ g2]").s("bass"))
        """
        return Slot(self, _name(name), output)

    @command
    def p(self, name: SlotName, pattern: Any, *, at: At = None, restart: bool = False) -> None:
        """Play a pattern in a named slot, as in Tidal.

        Example:
            p("hats", s("hh*8"))
        """
        self.slot(name)(pattern, at=at, restart=restart)

    @command
    def once(self, pattern: Any, cycles: float = 1, *, at: At = None) -> None:
        """Play the first cycle of a pattern, or its first `cycles`, one time and at once.

        Example:
            once(s("cp cp*2"))
        """
        length, when = exact_cycles(cycles, "cycles"), timing(at)
        take = self._take(pattern, "once", "once", cycle=Fraction(0))
        playing = take.playing
        if playing is None or self._block.restoring:
            return

        def change(score: Score) -> None:
            keys = (f"(once {number})" for number in count())
            key = next(key for key in keys if not score.part(key, Kind.ONCE, "once").is_playing(score.cycle))
            begin = when(score.parts[key], score.cycle)
            stages = (Stage(begin, None), Stage(begin + length, playing.late(begin)))
            score.parts[key] = Part("once", Kind.ONCE, Take(place=take.place), lead_in=stages)

        self._change(change)

    @command
    def hush(self) -> None:
        """Stop every slot.

        Example:
            hush()
        """

        def change(score: Score) -> None:
            for key in [key for key, part in score.parts.items() if part.kind is not Kind.FEED]:
                score.silence(key)

        self._change(change)

    @command
    def panic(self) -> None:
        """Stop every slot, and cut off whatever still sounds.

        Example:
            panic()
        """
        self.hush()
        if scheduler := self._scheduler:

            def cut_off() -> None:
                scheduler.dispatch.courier.send(Panic(scheduler.renderer.tempo.time_at(float(scheduler.renderer.cut))))

            self._on_landing(partial(scheduler.post, cut_off))

    @command
    def undo(self, slot: SlotName | None = None) -> None:
        """Take a slot back to its pattern before the last; without a name, the slots that were changed last.

        Example:
            undo(1)
        """
        name = None if slot is None else _name(slot)
        self._change(lambda score: score.undo(name))

    @command
    def mute(self, *slots: SlotName) -> None:
        """Silence slots, keeping their patterns.

        Example:
            mute(1, "bass")
        """
        self._block.muted.update(self._set(slots, "mute", muted=True))

    @command
    def unmute(self, *slots: SlotName) -> None:
        """Let muted slots sound again, in phase.

        Example:
            unmute(1, "bass")
        """
        self._set(slots, "unmute", muted=False)

    @command
    def unmute_all(self) -> None:
        """Let every muted slot sound again.

        Example:
            unmute_all()
        """
        self._change(lambda score: score.switch(score.slots(), muted=False))

    @command
    def solo(self, *slots: SlotName) -> None:
        """Hear only these slots, and any that were soloed before.

        Example:
            solo(1)
        """
        self._block.soloed.update(self._set(slots, "solo", soloed=True))

    @command
    def unsolo(self, *slots: SlotName) -> None:
        """End the solo of some slots.

        Example:
            unsolo(1)
        """
        self._set(slots, "unsolo", soloed=False)

    @command
    def unsolo_all(self) -> None:
        """End every solo.

        Example:
            unsolo_all()
        """
        self._change(lambda score: score.switch(score.slots(), soloed=False))

    @command
    def all_slots(self, transform: Any = None) -> None:
        """Put every slot through a transform, as Tidal's `all` does; with no argument, take the transform away.

        Example:
            all_slots(every(4, rev))
        """
        master = None
        if transform is not None:
            master = Master(self._tried(transform, "all_slots(): transform"), transform, self._block.label)
        self._change(lambda score: setattr(score, "master", master))

    def feed(self, name: str, pattern: Pattern | None) -> None:
        """Play a pattern that is not music, such as a clock. No command for the slots touches it."""
        self._change(Swap(f"(feed {name})", Take(pattern, pattern), timing(None), kind=Kind.FEED, name=name))

    def input_changed(self, name: str) -> None:
        """Work out again the slots that read a live input. Never waits."""
        if self._scheduler:
            self._scheduler.input_changed(name)

    def _set(self, slots: tuple[SlotName, ...], verb: str, **fields: bool) -> list[str]:
        if not slots:
            raise TypeError(f"{verb}() needs a slot, as in {verb}(1).")
        names = [_name(slot) for slot in slots]
        known = {*NUMBERED, *self._player.renderer.lanes}.union(*(block.touched for block in self._blocks.stack))
        for name in names:
            if name not in known and not name.isdigit() and (hint := suggestion(name, known)):
                self.notify(f"{verb}(): no slot {name!r} has played yet.{hint}")
        self._change(lambda score: score.switch(names, **fields))
        return names

    def _tried(self, given: Any, label: str, only: str | None = None) -> Callable[[Pattern], Pattern]:
        """Check a transform on the patterns that play now."""
        transform = as_transform(given, label)
        score = self._score()
        for name in [] if self._block.restoring else score.slots():
            if only in (None, name) and (pattern := score.parts[name].plain_at(score.cycle)) is not None:
                with refusing():
                    self._audition(transformed(pattern, transform), score)
        return transform

    def _take(
        self, given: Any, name: str, title: str, output: str | None = None, cycle: Fraction | None = None
    ) -> Take:
        """Check a pattern by asking it for a cycle, so that most mistakes raise in the user's own statement."""
        self._check_can_change()
        if callable(given) and not hasattr(given, "as_pattern") and not isinstance(given, Pattern):
            raise TypeError(f'{title} needs a pattern, not a function. Apply it to one, as in s("bd sn").fast(2).')
        pattern = None if given is None else read(given, kinds.ANY, f"{title}(): pattern")
        if pattern is None or is_nothing(pattern):
            return Take(label=self._block.label)
        if not self._block.restoring:
            score = self._score()
            events = self._audition(pattern, score) if cycle is None else audition(pattern, cycle)
            _check_playable(pattern, events, score.cycle if cycle is None else cycle, title)
            self._rehearse(events, name, output)
        return Take(pattern, pattern, self._block.label, place_of_caller(), output=output)

    def _rehearse(self, events: list[WholeEvent], name: str, output: str | None) -> None:
        """Show the outputs what is coming, so that they can load it before its first hit."""
        if not self._scheduler:
            return
        tempo = self.clock.tempo
        cps = tempo.cps_at(float(self.position))
        entries: dict[tuple[Any, ...], Entry] = {}
        for event in events:
            (begin, end), value = event.whole, event.value
            with suppress(TypeError):
                route = value.get(OUTPUT_KEY, output)
                if (sound := (value.get("s"), value.get("n"), route)) not in entries and len(entries) < _MOST_REHEARSED:
                    controls = {key: each for key, each in playable(value).items() if key != OUTPUT_KEY}
                    entries[sound] = 0.0, Onset(name, begin, 0.0, float(end - begin) / cps, cps, controls, route)
        self._outlets.encode(entries.values(), tempo, lambda problem: None)
