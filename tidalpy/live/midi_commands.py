"""Commands for MIDI outputs and their clock."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from tidalpy.live.core import command
from tidalpy.live.playing import Playing
from tidalpy.live.values import number
from tidalpy.outputs.base import OutputError
from tidalpy.outputs.midi.devices import Direction, list_ports
from tidalpy.outputs.midi.output import MidiOutput, MidiSettings
from tidalpy.outputs.midi.port import CLOCK_SLOT_PREFIX
from tidalpy.outputs.midi.transport import LONGEST_SONG, TICKS_PER_CYCLE
from tidalpy.outputs.midi.tuning import Tuning
from tidalpy.pattern import pure
from tidalpy.pattern.event import Controls

_runs = itertools.count(1)


class MidiCommands(Playing):
    def _opened(self) -> None:
        super()._opened()
        if self.options.midi_clock:
            try:
                self.midi_clock()
            except OutputError as error:
                self.notify(str(error))

    @command
    def midi_ports(self) -> dict[str, list[str]]:
        """List the MIDI ports that there are, for output and for input.

        Example:
            midi_ports()
        """
        directions: tuple[Direction, ...] = ("output", "input")
        if self.offline:
            return {direction: [] for direction in directions}
        return {
            direction: [name for names in list_ports(direction, self.options.midi_api).values() for name in names]
            for direction in directions
        }

    @command
    def midi_out(
        self,
        port: str | None = None,
        *,
        name: str | None = None,
        virtual: bool = False,
        offset: float = 0,
        mpe: bool | Iterable[int] = False,
        bend_range: int | None = None,
        clock: bool = False,
        default: bool = False,
    ) -> str:
        """Open the MIDI port with `port` in its name, or make a virtual one, and return the name to give to `.to`.

        That is `name`, else `port`, else "midi". `offset` delays it by so many seconds, and may be negative.
        `mpe` gives each note a channel, for microtonal chords: True for an MPE instrument, or a list of channels.

        Example:
            d1(note("c e g").to(midi_out("minilogue")))
        """
        if port is not None and not isinstance(port, str):
            raise TypeError(f"midi_out takes part of a port's name, not {type(port).__name__}. See midi_ports().")
        name = name or port or "midi"
        settings = MidiSettings(port, self.options.midi_api, virtual, Tuning.of(mpe, bend_range))
        old = self.outputs.get(name)
        # A set is often run again whole, which must not cut notes or a virtual port's connections.
        same = isinstance(old, MidiOutput) and old.address and (old.settings, old.offset) == (settings, offset)
        if not same or (default and next(iter(self.outputs)) != name):
            self.add_output(MidiOutput(settings), name, offset, default=default)
        if clock:
            self.midi_clock(out=name)
        return name

    @command
    def midi_clock(self, on: bool = True, *, out: str | None = None) -> None:
        """Send MIDI clock, four beats a cycle, to one MIDI output or to all, with Start on the next cycle.

        Example:
            midi_clock()
        """
        if not isinstance(on, bool):
            raise TypeError(f"midi_clock takes True or False. To choose an output, write midi_clock(out={on!r}).")
        for name in self._midi_outputs(out):
            if not on:
                self.feed(CLOCK_SLOT_PREFIX + name, None)
            elif not self._is_clocked(name):
                self._send_clock(name, run=next(_runs), song_cycle=0)

    @command
    def midi_start(self, position: int = 0, *, out: str | None = None) -> None:
        """Start whatever follows the MIDI clock on the next cycle, `position` cycles into its song.

        Example:
            midi_start(8)
        """
        if not number(position, "The song position in cycles", 0, LONGEST_SONG - 1).is_integer():
            raise ValueError(f"The song position must be a whole number of cycles, not {position}.")
        for name in self._followers(out):
            self._send_clock(name, run=next(_runs), song_cycle=int(position))
        self._on_landing(self.start)

    @command
    def midi_stop(self, *, out: str | None = None) -> None:
        """Stop whatever follows the MIDI clock, while the clock ticks on.

        Example:
            midi_stop()
        """
        for name in self._followers(out):
            self._send_clock(name, run=0)

    @command
    def midi_continue(self, *, out: str | None = None) -> None:
        """Let whatever follows the MIDI clock go on from where it stopped, on the next cycle.

        Example:
            midi_continue()
        """
        for name in self._followers(out):
            self._send_clock(name, run=next(_runs))

    def _midi_outputs(self, out: str | None) -> list[str]:
        if self.offline:
            return []
        names = [name for name, output in self.outputs.items() if isinstance(output, MidiOutput)]
        if not names:
            raise OutputError("MIDI clock needs a MIDI output. Open one with midi_out(...) or --out midi.")
        if out is not None and out not in names:
            raise OutputError(f"There is no MIDI output named {out!r}. There are: {', '.join(map(repr, names))}.")
        return names if out is None else [out]

    def _followers(self, out: str | None) -> list[str]:
        """The output named; else those that get the clock, or all if none does."""
        names = self._midi_outputs(out)
        return [name for name in names if self._is_clocked(name)] or names

    def _is_clocked(self, name: str) -> bool:
        score = self._score()
        return any(
            part.name == CLOCK_SLOT_PREFIX + name and part.is_playing(score.cycle) for part in score.parts.values()
        )

    def _send_clock(self, name: str, **order: int) -> None:
        self.feed(CLOCK_SLOT_PREFIX + name, pure(Controls(order)).fast(TICKS_PER_CYCLE).to(name))
