"""Runs blocks on a session: each lands at one instant or not at all, and is journaled so that it can run again."""

from __future__ import annotations

import os
import random
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext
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
    from tidalpy.live import Session, State


class _Stopped(BaseException):
    """A replay has reached the point where the performer stopped this block."""


@dataclass
class _Run:
    """A block being run. In a replay, `original` is how it went the first time."""

    take: Take
    landing: Any
    original: Take | None = None
    first_deed: int = 0

    def is_where_it_was_stopped(self) -> bool:
        take, original = self.take, self.original
        if original is None or original.ending != "stopped":
            return False
        return (take.statements, take.waits) == (original.statements, original.waits)


class Performance:
    """Only one thread may run blocks."""

    def __init__(self, live: Session, journal: JournalWriter | None = None) -> None:
        self.live = live
        self.journal = journal
        self.evaluator = Evaluator({name: getattr(tidalpy, name) for name in tidalpy.__all__})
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
        take = Take(next(self._numbers), block)
        self._write(take, take.opening())
        landing = value = None
        try:
            with self.live.block() as landing, self._running(_Run(take, landing)):
                value = self._run_steps()
            return value
        except Exception:
            take.ending = "failed"
            raise
        finally:
            if landing is not None:
                take.position, self.last_cycle = landing.position, landing.cycle
                self._write(take, take.progress())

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
        elif len(run.take.inputs) < len(run.original.inputs):
            value = run.original.inputs[len(run.take.inputs)]
        else:
            raise _Stopped
        run.take.inputs.append(value if run.original is None else None)
        return value

    def replay(
        self, recording: Recording, until: Fraction | None = None, before: Callable[[Take], None] = lambda _: None
    ) -> None:
        """Run a journal's blocks again, each on its own cycle. `before` hears of each as its turn comes."""
        random.seed(recording.seed)
        for take in recording.takes:
            if take.position is None:
                first_line = take.block.code.strip().split("\n")[0][:60]
                self.live.notify(f"Left out the block that was running when the journal ends: {first_line}")
            elif until is None or take.position < until:
                with _in_folder(recording.folder):
                    self._repeat(take, before)

    def _repeat(self, take: Take, before: Callable[[Take], None]) -> None:
        try:
            with (
                self.live.block(at=take.position) as landing,
                self._running(_Run(Take(take.number, take.block), landing, take)),
            ):
                before(take)
                self._run_steps()
                if take.ending != "finished":
                    raise _Stopped
        except (_Stopped, SystemExit):
            pass
        except Exception as error:
            if take.ending != "failed":
                self.live.notify(f"This block worked when it was performed, but not now.\n{describe(error).text()}")

    def _run_steps(self) -> object:
        assert self._run is not None
        run, value = self._run, None
        take, original = run.take, run.original
        with self.evaluator.interruptible():
            steps = compile_block(take.block)
        if not take.block.file.startswith("<"):
            self.evaluator.own["__file__"] = take.block.file
        run.first_deed = len(self.deeds)
        with self._versions.replacing() if take.block.kind == "watched" else nullcontext():
            for step in steps:
                if run.is_where_it_was_stopped():
                    raise _Stopped
                if not (original and step.calls in PAUSES):
                    self._warn_of_sleep(step, run)
                    value = self._run_step(step)
                take.statements, take.waits = take.statements + 1, 0
            self._silence_removed(run)
        take.ending = "finished"
        return value

    def _run_step(self, step: Step) -> object:
        deed, before = Deed(step.block, step.statement, step.calls), self.live.state()
        self.deeds.append(deed)
        with self.live.block(label=deed) as landing:
            try:
                value = self.evaluator.run(step)
            finally:
                after = self.live.state()
                deed.slots = [name for name, slot in after.slots.items() if slot.label is deed]
                deed.changed_music = bool(landing.touched) or _music(after) != _music(before)
            deed.finished, deed.gave_value = True, value is not None
            return value

    def _silence_removed(self, run: _Run) -> None:
        if run.take.block.kind == "watched":
            self._versions.silence_removed(self.deeds[run.first_deed :])

    def _warn_of_sleep(self, step: Step, run: _Run) -> None:
        names = (*step.code.co_names, *(step.expression.co_names if step.expression else ()))
        if "sleep" in names and (run.landing.touched or any(re.fullmatch(r"d\d+", name) for name in names)):
            self.live.warn("A block's changes are heard when it ends, not during sleep(). Use wait(cycles) instead.")

    @contextmanager
    def _running(self, run: _Run) -> Iterator[None]:
        outer, self._run = self._run, run
        try:
            yield
        finally:
            self._run = outer

    def _current_run(self) -> _Run | None:
        return self._run if threading.current_thread() is self._thread else None

    def _write(self, take: Take, record: Record) -> None:
        if self.journal:
            with self.evaluator.interruptible(False):
                (self.journal.hold if take.block.kind == "startup" else self.journal.write)(record)

    def _counted(self, wait: Callable[..., None]) -> Callable[..., None]:
        """`wait` lands part of a block, so the journal must know how many there were if the block never ends."""

        @wraps(wait)
        def counted(*arguments: Any, **keywords: Any) -> None:
            if run := self._current_run():
                take, original = run.take, run.original
                take.waits += 1
                self._silence_removed(run)
                wait(0)
                if original is None:
                    take.position = run.landing.position
                    self._write(take, take.progress())
                elif run.is_where_it_was_stopped():
                    raise _Stopped
            wait(*arguments, **keywords)

        return counted

    def _unrepeated(self, command: Callable[..., object]) -> Callable[..., object]:
        @wraps(command)
        def unrepeated(*arguments: Any, **keywords: Any) -> object:
            run = self._current_run()
            return None if run and run.original else command(*arguments, **keywords)

        return unrepeated


def _music(state: State) -> object:
    """What can be compared of a state: patterns cannot, and their labels stand for them."""
    slots = {name: (slot.label, slot.muted, slot.soloed, slot.playing) for name, slot in state.slots.items()}
    return slots, state.cps, state.tempo and state.tempo.label, state.transform and state.transform[1], state.nudge


def _in_folder(folder: str) -> AbstractContextManager[object]:
    """Relative paths in a journal mean what they meant to the performer, if that folder is still there."""
    return chdir(folder) if os.path.isdir(folder) else nullcontext()
