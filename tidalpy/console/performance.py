"""Runs blocks on a session: each lands at one instant or not at all, and is journaled so that it can run again."""

from __future__ import annotations

import os
import random
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import wraps
from itertools import count
from typing import TYPE_CHECKING, Any

import tidalpy
from tidalpy.console.evaluator import Evaluator
from tidalpy.console.failures import describe
from tidalpy.console.journal.format import Record, Recording, Take
from tidalpy.console.journal.repeating import NEVER_REPEATED, PAUSES
from tidalpy.console.journal.saving import Deed
from tidalpy.console.source.block import Block
from tidalpy.console.source.compiling import Step, compile_block
from tidalpy.console.watching import Versions

if TYPE_CHECKING:
    from tidalpy.console.journal.writer import JournalWriter
    from tidalpy.live import Session
    from tidalpy.live.block import Block as Landing


class _Dropped(BaseException):
    """A replay has reached the point where this block failed or was stopped, and its changes were dropped."""


class _LastWait(BaseException):
    """A replay has reached the last `wait` of a block that never finished. The changes up to here did land."""


@dataclass
class _Run:
    """A block being run. In a replay, `original` is how it went the first time."""

    take: Take
    landing: Landing
    first_deed: int
    original: Take | None


class Performance:
    """Only the thread that made it may run blocks."""

    def __init__(self, live: Session, journal: JournalWriter | None = None) -> None:
        self.live = live
        self.journal = journal
        self.evaluator = Evaluator({name: getattr(tidalpy, name) for name in vars(tidalpy)["__all__"]})
        self.deeds: list[Deed] = []
        self.commands: set[str] = set()
        self.last_cycle: Fraction | None = None
        self._run: _Run | None = None
        self._thread = threading.current_thread()
        self._numbers = count(1)
        self._versions = Versions(live)
        for name, command in {**live.vocabulary(), "input": input}.items():
            self.define(name, self._counted(command) if name == "wait" else command)

    def define(self, name: str, command: Any) -> None:
        """Add a command to what the user's code can call."""
        self.commands.add(name)
        self.evaluator.given[name] = self._unrepeated(command) if name in NEVER_REPEATED else command

    def perform(self, block: Block) -> object:
        """Run a new block and return the value of its last statement, or raise what it raised."""
        take, run, value = Take(next(self._numbers), block), None, None
        self._write(take, take.opening())
        try:
            with self._running(take) as run:
                value = self._run_steps(run)
        except Exception:
            take.ending = "failed"
            raise
        finally:
            if run:
                self._note_progress(run)
        return value

    def include(self, block: Block) -> None:
        """Run a block as part of the statement that is running."""
        for step in compile_block(block):
            self._run_step(step)

    def remembered(self, read: Callable[[], Any]) -> Any:
        """Return `read()`, and journal it. A replay returns what was read the first time."""
        run = self._current_run()
        if run is None:
            raise RuntimeError("this works only in code that is being evaluated, not inside a pattern or a thread")
        if run.original is None:
            value = read()
            self._write(run.take, {"block": run.take.number, "input": value})
            return value
        if not run.take.inputs:
            raise _Dropped
        return run.take.inputs.pop(0)

    def replay(
        self, recording: Recording, until: Fraction | None = None, before: Callable[[Take], None] = lambda _: None
    ) -> None:
        """Run a journal's blocks again, each on its own cycle. `before` hears of each as its turn comes."""
        random.seed(recording.seed)
        # Relative paths mean what they meant to the performer, if that folder is still there.
        with chdir(recording.folder) if os.path.isdir(recording.folder) else nullcontext():
            for take in recording.takes:
                if take.position is None:
                    first_line = take.block.code.strip().split("\n")[0][:60]
                    self.live.notify(f"A block that never ended is left out: {first_line}")
                elif until is None or take.position < until:
                    self._repeat(take, before)

    def _repeat(self, original: Take, before: Callable[[Take], None]) -> None:
        take = Take(original.number, original.block, inputs=list(original.inputs))
        try:
            with self._running(take, original) as run, suppress(_LastWait):
                before(original)
                self._run_steps(run)
                if original.ending != "finished":
                    raise _Dropped
            if not run.landing.restoring and run.landing.position != original.position and original.statements:
                self.live.warn("A block took too long to land on its own cycle, so this replay is not exact.")
        except (_Dropped, SystemExit):
            pass
        except Exception as error:
            if original.ending != "failed":
                self.live.notify(f"This block worked when it was performed, but not now.\n{describe(error).text()}")

    @contextmanager
    def _running(self, take: Take, original: Take | None = None) -> Iterator[_Run]:
        outer = self._run
        with self.live.block(at=original.position if original else None) as landing:
            self._run = _Run(take, landing, len(self.deeds), original)
            try:
                yield self._run
            finally:
                self._run = outer

    def _run_steps(self, run: _Run) -> object:
        take, original, value = run.take, run.original, None
        with self.evaluator.interruptible():
            steps = compile_block(take.block)
        if not take.block.file.startswith("<"):
            self.evaluator.own["__file__"] = take.block.file
        with self._versions.replacing(take.block.code, run.landing) if take.block.kind == "watched" else nullcontext():
            for step in steps:
                was_stopped = original and original.ending == "stopped" and not original.waits
                if original and was_stopped and take.statements == original.statements:
                    raise _Dropped
                if not (original and step.calls in PAUSES):
                    self._warn_of_sleep(step, run)
                    value = self._run_step(step)
                take.statements += 1
            self._silence_removed(run)
        take.ending = "finished"
        return value

    def _run_step(self, step: Step) -> object:
        deed = Deed(step.text, step.block.kind, step.calls)
        self.deeds.append(deed)
        with self.live.block(label=deed) as landing, suppress(_LastWait):
            deed.slots = landing.touched
            value = self.evaluator.run(step)
            deed.finished, deed.gave_value = True, value is not None
            deed.changed_music = bool(landing.touched or landing.changes)
            return value
        raise _LastWait

    def _silence_removed(self, run: _Run) -> None:
        if run.take.block.kind == "watched":
            self._versions.silence_removed(self.deeds[run.first_deed :])

    def _warn_of_sleep(self, step: Step, run: _Run) -> None:
        names = step.code.co_names
        if "sleep" in names and (run.landing.touched or any(re.fullmatch(r"d\d+", name) for name in names)):
            self.live.warn("A block's changes are heard when it ends, not during sleep(). Use wait(cycles) instead.")

    def _current_run(self) -> _Run | None:
        return self._run if threading.current_thread() is self._thread else None

    def _note_progress(self, run: _Run) -> None:
        run.take.position, self.last_cycle = run.landing.position, run.landing.cycle
        self._write(run.take, run.take.progress())

    def _write(self, take: Take, record: Record) -> None:
        if self.journal:
            with self.evaluator.interruptible(False):
                (self.journal.hold if take.block.kind == "startup" else self.journal.write)(record)

    def _counted(self, wait: Callable[[float], None]) -> Callable[[float], None]:
        """`wait` lands part of a block, so the journal must know how many there were, in case the block never ends."""

        def landed(run: _Run) -> None:
            run.take.waits += 1
            self._note_progress(run)

        @wraps(wait)
        def counted(cycles: float) -> None:
            if run := self._current_run():
                self._silence_removed(run)
                if run.original is None:
                    run.landing.afterwards.append(lambda: landed(run))
                else:
                    run.take.waits += 1
                    if run.original.ending != "finished" and run.take.waits == run.original.waits:
                        raise _LastWait
            wait(cycles)

        return counted

    def _unrepeated(self, command: Callable[..., object]) -> Callable[..., object]:
        @wraps(command)
        def unrepeated(*arguments: Any, **keywords: Any) -> object:
            run = self._current_run()
            return None if run and run.original else command(*arguments, **keywords)

        return unrepeated
