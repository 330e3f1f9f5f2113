"""MIDI clock: ticks, and the start, stop and song position that keep a follower on our cycle."""

from typing import NamedTuple

from tidalpy.outputs.midi import messages as midi

TICKS_PER_CYCLE = 96
_SIXTEENTHS_PER_CYCLE = 16
LONGEST_SONG = (midi.MAX_14_BIT + 1) // _SIXTEENTHS_PER_CYCLE


class Tick(NamedTuple):
    """The `number`-th tick since cycle 0, with the user's latest order to the follower."""

    number: int
    run: int  # counts the orders to play; 0 is the order to stop
    song_cycle: int | None  # where in its song to play from; None is where it stopped


class Transport:
    """Each tick carries the order in force, so a jump, a lost tick or a new device needs no message of its own."""

    def __init__(self) -> None:
        self._last: int | None = None
        self._running = False
        self._run = 0
        self._song_start = 0
        self._song_cycle = 0
        self._cued: int | None = None

    def tick(self, tick: Tick) -> list[bytes]:
        in_step, self._last = self._last == tick.number - 1, tick.number
        on_cycle = tick.number % TICKS_PER_CYCLE == 0
        coming_cycle = -(-tick.number // TICKS_PER_CYCLE)
        new_order = tick.run != self._run
        messages = self.stop() if not in_step or not tick.run or (new_order and on_cycle) else []
        if tick.run and not self._running:
            if new_order:
                self._run = tick.run
                self._song_start = coming_cycle - (self._song_cycle if tick.song_cycle is None else tick.song_cycle)
            messages += self._join(coming_cycle, on_cycle)
        if self._running:
            self._song_cycle = tick.number // TICKS_PER_CYCLE + 1 - self._song_start
        return [*messages, midi.TICK]

    def stop(self) -> list[bytes]:
        was_running, self._running, self._cued = self._running, False, None
        return [midi.STOP] if was_running else []

    def _join(self, cycle: int, now: bool) -> list[bytes]:
        """Come in at the start of `cycle`, giving the position early: a sequencer takes time to find it."""
        messages = []
        self._song_start = min(self._song_start, cycle)
        song_cycle = cycle - self._song_start
        if song_cycle and song_cycle != self._cued:
            self._cued = song_cycle
            messages.append(midi.song_position(song_cycle % LONGEST_SONG * _SIXTEENTHS_PER_CYCLE))
        if now:
            messages.append(midi.CONTINUE if song_cycle else midi.START)
            self._running = True
        return messages
