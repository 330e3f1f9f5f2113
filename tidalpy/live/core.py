"""The frame of a session: its life, its notices, and how changes land."""

from __future__ import annotations

import atexit
import gc
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from typing import Any, Self, TypeVar

from tidalpy.live.block import Block, Finished
from tidalpy.live.clock import Clock
from tidalpy.live.guard import inside_pattern
from tidalpy.live.notices import Notice, Notices, print_notice
from tidalpy.live.outlets import Outlets
from tidalpy.live.player import Player
from tidalpy.live.reading import audition, refusing
from tidalpy.live.renderer import Renderer
from tidalpy.live.scheduler import Scheduler
from tidalpy.live.score import Change, Score
from tidalpy.live.values import exact_cycles, number
from tidalpy.outputs.base import DEFAULT_LATENCY, MAX_LATENCY, MIN_LATENCY, Options, Output
from tidalpy.pattern import Pattern
from tidalpy.pattern.event import WholeEvent
from tidalpy.pattern.time import Fraction, to_time
from tidalpy.sound.library import Library

F = TypeVar("F", bound=Callable[..., Any])

_YOUNG_COLLECTIONS_PER_FULL = 200
_TRIED_BEFORE_LANDING = 0.25


def command(method: F) -> F:
    """Mark a method of a session as one of the REPL's names."""
    method.is_command = True  # type: ignore[attr-defined]
    return method


class _OpenBlocks(threading.local):
    def __init__(self) -> None:
        self.stack: list[Block] = []


class Core:
    def __init__(
        self,
        out: str | Output | Sequence[str | Output] = "synth",
        *,
        offline: bool = False,
        cycles: float | Fraction | None = None,
        on_notice: Callable[[Notice], object] | None = None,
        latency: float = DEFAULT_LATENCY,
        samples: Sequence[str | Path] = (),
        device: str | None = None,
        channels: int = 2,
        midi_api: str | None = None,
        midi_in: Sequence[str] = (),
        midi_clock: bool = False,
        mpe: bool = False,
        link: bool = False,
        listen: str | None = None,
    ) -> None:
        latency = number(latency, "The latency in seconds", MIN_LATENCY, MAX_LATENCY)
        self.offline = offline
        self.library = Library()
        self.options = Options(
            samples=(samples,) if isinstance(samples, (str, Path)) else samples,
            device=device,
            channels=channels,
            midi_api=midi_api,
            midi_in=(midi_in,) if isinstance(midi_in, str) else midi_in,
            midi_clock=midi_clock,
            mpe=mpe,
            link=link,
            listen=listen,
            latency=latency,
            library=self.library,
        )
        self.on_notice = on_notice or print_notice
        self.status_notes: list[Callable[[], str | None]] = []
        self._notices = Notices(lambda notice: self.on_notice(notice))
        self._outlets = Outlets(self.warn)
        self._end = None if cycles is None else exact_cycles(cycles, "The number of cycles")
        self._player = Player(Renderer(self._notices.post, latency, self._end))
        self._scheduler: Scheduler | None = None
        self._blocks = _OpenBlocks()
        self._closing = ExitStack()
        self._closed = threading.Event()
        self._name_outputs([out] if isinstance(out, (str, Output)) else list(out))

    def __enter__(self) -> Self:
        return self.open()

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> Self:
        """Start the scheduler, the courier and the outputs, without waiting for any of them."""
        if self._closed.is_set():
            raise RuntimeError("The session is closed.")
        if self.offline or self._scheduler:
            return self
        scheduler = Scheduler(self._player.renderer, self._outlets, self._notices, self.options.latency)
        self._player = self._scheduler = scheduler
        atexit.register(self.close)
        # Queued onsets live for seconds and then free themselves. Full collections would only pause over them.
        young, middle, old = gc.get_threshold()
        gc.set_threshold(young, middle, max(old, _YOUNG_COLLECTIONS_PER_FULL))
        self.on_close(lambda: gc.set_threshold(young, middle, old))
        try:
            self._open_outputs()
            self._opened()
        except BaseException:
            self.close()
            raise
        return self

    def close(self) -> None:
        """Stop playing, release all notes, and end every process that the session started."""
        if self._closed.is_set():
            return
        atexit.unregister(self.close)
        with ExitStack() as afterwards:
            if self._scheduler:
                for outlet in self._outlets.by_name.values():
                    afterwards.callback(outlet.output.close)
                afterwards.callback(self._scheduler.close)
            afterwards.callback(self._closed.set)
            self._closing.close()

    def on_close(self, action: Callable[[], object]) -> None:
        """Have something done when the session closes, before its outputs do."""
        self._closing.callback(action)

    def notify(self, text: str) -> None:
        self._notices.notify(text)

    def warn(self, text: str) -> None:
        """Tell the user, unless the same words were said before."""
        self._notices.warn(text)

    @property
    def clock(self) -> Clock:
        return self._player.renderer.clock

    @property
    def position(self) -> Fraction:
        """Where a change made now would land, in cycles since the start."""
        return self._player.position()

    def start(self, after: float = 0.0) -> None:
        """Start the clock, which otherwise waits at cycle 0 for the first pattern, `after` some more seconds."""
        delay = number(after, "The delay in seconds", 0, 3600)
        self._land([lambda score: setattr(score, "slide", 0.0 if score.running else delay)], start=True)

    def wait_until_done(self) -> None:
        """Wait until all of the session's `cycles` have been heard, or without that number until it is closed."""
        if self._end is not None:
            self._player.reach(self._end)
        while self._end is None and not self.offline and not self._closed.wait(1):
            pass

    @contextmanager
    def block(
        self, label: Any = None, at: float | Fraction | None = None, *, restoring: bool = False
    ) -> Iterator[Block]:
        """Make all changes inside land at one instant, or none of them if an exception escapes.

        `at` is the position to land on. While `restoring`, nothing waits and only the final state lands.
        """
        stack = self._blocks.stack
        outer = stack[-1] if stack else None
        block = Block(outer.label if outer and label is None else label, restoring or bool(outer and outer.restoring))
        if at is not None and not outer:
            block.due = exact_cycles(at, "The position")
            self._player.approach(self._within_end(block.due))
        stack.append(block)
        try:
            with ExitStack() as quietly:
                if not outer:
                    quietly.enter_context(suppress(Finished))
                yield block
                if block.restoring:
                    block.changes.append(Score.skip_ahead)
                if not outer:
                    self._land_so_far()
                elif not block.cancelled:
                    outer.absorb(block)
        finally:
            stack.pop()
            if block.position is None:
                self._note_landing(block, max(self.position, block.due or Fraction(0)))

    def _within_end(self, position: Fraction) -> Fraction:
        return position if self._end is None else min(position, self._end)

    def _note_landing(self, block: Block, position: Fraction) -> None:
        block.position, block.cycle = position, self._player.renderer.score_at(position).cycle

    def _uncancelled(self) -> Iterator[Block]:
        return takewhile(lambda block: not block.cancelled, self._blocks.stack)

    def _pending(self) -> list[Change]:
        return [change for block in self._uncancelled() for change in block.changes]

    def _land_so_far(self) -> Fraction:
        """Land what this thread's open blocks have gathered."""
        stack = self._blocks.stack
        changes = self._pending()
        afterwards = [action for block in self._uncancelled() for action in block.afterwards]
        for block in stack:
            block.changes, block.afterwards = [], []
        position = self._land(changes, stack[0].due)
        for block in stack:
            if block.position is None:
                self._note_landing(block, position)
        for action in afterwards:
            action()
        return position

    def _land(self, changes: Sequence[Change], at: Fraction | None = None, *, start: bool = False) -> Fraction:
        self._check_can_change()
        if self._scheduler and (changes or start):
            for outlet in self._outlets.by_name.values():
                outlet.output.wait_until_ready()
            if not self.clock.running:
                self._scheduler.ping()
        with refusing():
            return self._player.land(changes, at, start=start)

    def _check_can_change(self) -> None:
        if inside_pattern():
            raise RuntimeError("A function inside a pattern cannot change what is playing.")
        if self._closed.is_set():
            raise RuntimeError("The session is closed.")
        if not (self.offline or self._scheduler):
            raise RuntimeError("The session is not open. Write: with Session() as live:")

    def _change(self, change: Change, touched: str | None = None) -> None:
        """Make a change: with the rest of the open block, or now if there is none."""
        if not self._blocks.stack:
            self._land([change])
            return
        self._check_can_change()
        block = self._blocks.stack[-1]
        block.changes.append(change)
        if touched is not None:
            block.touched.add(touched)

    def _on_landing(self, action: Callable[[], object]) -> None:
        """Do something once the changes made so far have landed."""
        if self._blocks.stack:
            self._block.afterwards.append(action)
        else:
            action()

    def _score(self) -> Score:
        """What plays now, with this thread's pending changes made."""
        stack = self._blocks.stack
        due = stack[0].due if stack else None
        score = self._player.renderer.score_at(max(self.position, due or Fraction(0)))
        for change in self._pending():
            change(score)
        return score

    def _audition(self, pattern: Pattern, score: Score) -> list[WholeEvent]:
        """The events of the present cycle. Raises what the pattern does."""
        stack = self._blocks.stack
        try:
            return audition(pattern, score.cycle)
        except Exception:
            # A replayed block was first tried a moment before it landed, which may have been in the cycle before.
            earlier = score.cycle - to_time(_TRIED_BEFORE_LANDING * score.cps)
            replayed = stack and stack[0].due and stack[0].position is None
            if not replayed or math.floor(earlier) == math.floor(score.cycle):
                raise
            return audition(pattern, earlier)

    @property
    def _block(self) -> Block:
        """The innermost open block, or an empty one."""
        return self._blocks.stack[-1] if self._blocks.stack else Block()

    def _name_outputs(self, outputs: list[str | Output]) -> None:
        raise NotImplementedError

    def _open_outputs(self) -> None:
        raise NotImplementedError

    def _opened(self) -> None:
        """For commands that start something with a live session, once its outputs are open."""
