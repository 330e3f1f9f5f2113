"""The running program. The main thread evaluates, where Ctrl-C can reach it; every source of code is another thread."""

from __future__ import annotations

import re
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, TypeVar

from tidalpy.console.completion import Completions, complete
from tidalpy.console.console_commands import ConsoleCommands
from tidalpy.console.failures import Failure, describe
from tidalpy.console.help import help_text
from tidalpy.console.performance import Performance
from tidalpy.console.reports import Report, report, value_text
from tidalpy.console.screen import Screen, fitted, shows_colour, without_colour
from tidalpy.console.source.block import Block
from tidalpy.errors import printable
from tidalpy.live.slot import Slot

if TYPE_CHECKING:
    from tidalpy.live import Notice, Status

T = TypeVar("T")

MAX_ECHOED_LINES = 12

_QUESTION = re.compile(r"\s*(?:\?\s*([\w.]*)|([\w.]+)\?|help)\s*")


@dataclass(frozen=True)
class Result:
    """What came of a block: the text of its value, all that it printed, its error, and the cycle where it landed."""

    value: str | None = None
    output: str = ""
    failure: Failure | None = None
    cycle: Fraction | None = None


class Console:
    """Make it, and call `serve`, on the main thread. Any thread may call the rest."""

    def __init__(self, performance: Performance, screen: Screen) -> None:
        self.performance = performance
        self.live = performance.live
        self.names = performance.evaluator.names
        self.define = performance.define
        self.screen = screen
        self.listeners: list[Callable[[Report], None]] = []
        # While set, the prompt shows `panel(columns, rows)`, lines with colour codes, above its status line.
        self.panel: Callable[[int, int], list[str]] | None = None
        # Done one at a time, when there has been nothing to evaluate for a moment.
        self.chores: list[Callable[[], object]] = []
        self.closing = ExitStack()
        self.busy = False
        self.killed = False
        self._interrupting = False
        self._status: int | None = None
        self._jobs: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._reports: SimpleQueue[tuple[Notice, bool] | None] = SimpleQueue()
        self.live.on_notice = self._take_notice
        ConsoleCommands(performance, screen.explain).define_all()

    def submit(self, block: Block, *, echo: bool = False) -> Future[Result]:
        """Have a block evaluated. Its value or error is shown in the terminal, and with `echo` so is its code."""
        return self.call(lambda: self.evaluate(block, echo=echo))

    def call(self, job: Callable[[], T]) -> Future[T]:
        """Have the main thread do something, after all that was submitted before."""
        future: Future[T] = Future()
        self._jobs.put((job, future))
        return future

    def interrupt(self) -> bool:
        """Stop the statement that is running, and say whether there was one."""
        if busy := self.busy:
            self._interrupting = True
            _signal_main_thread()
        return busy

    def quit(self, status: int = 0) -> None:
        """End `serve`, stopping any statement that is running."""
        if self._status is None:
            self._status = status
        self._jobs.put(None)
        if self.busy and threading.current_thread() is not threading.main_thread():
            _signal_main_thread()

    @property
    def quitting(self) -> bool:
        return self._status is not None

    def complete(self, code: str) -> Completions:
        return complete(code, self.names, self.live.sounds)

    def help(self, topic: str) -> str:
        return help_text(topic, self.names)

    def status(self) -> Status:
        return self.live.status()

    def serve(
        self,
        feed: Callable[[Console], int | None] | None = None,
        *,
        interrupt_quits: bool = False,
        stop_feed: Callable[[], None] | None = None,
    ) -> int:
        """Evaluate what is submitted until `quit`, or until `feed`, which runs on a thread, returns an exit status."""
        feeder = threading.Thread(target=self._feed, args=(feed,), name="tidalpy-input", daemon=True)
        reporter = threading.Thread(target=self._report_notices, name="tidalpy-notices", daemon=True)
        self._handle_signals(interrupt_quits)
        with self.screen.installed():
            reporter.start()
            feeder.start()
            while self._status is None:
                self._do_next_job()
            if stop_feed:
                stop_feed()
                self._refuse_jobs()
                feeder.join(2)
            self._reports.put(None)
            reporter.join(2)
        self.live.on_notice = self._show_notice
        return self._status

    def evaluate(self, block: Block, *, echo: bool = False) -> Result:
        """What `submit` has the main thread do."""
        if echo:
            self.echo(block)
        value = failure = None
        with self.screen.capturing() as capture:
            try:
                value = self._value_of(block)
            except SystemExit as leaving:
                if not isinstance(leaving.code, int | None):
                    self.screen.warn(str(leaving.code))
                self.quit(leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None))
            except BaseException as error:
                # Ctrl-C can come at the very moment when this would have been turned off.
                self.performance.evaluator.may_interrupt = False
                failure = describe(error)
        self.screen.finish_line(interrupted=bool(failure and failure.interrupted))
        if failure and not self.quitting:
            self.screen.warn(failure.text(colour=shows_colour(self.screen.stderr)))
        if value is not None:
            self.screen.say(value)
        return Result(value and without_colour(value), capture.text, failure, self.performance.last_cycle)

    def echo(self, block: Block) -> None:
        """Show code as if it had been typed."""
        first, *more = (printable(line.expandtabs(4)) for line in "\n".join(block.lines).strip("\n").split("\n"))
        if len(more) > MAX_ECHOED_LINES:
            more[MAX_ECHOED_LINES - 1 :] = [f"({len(more) - MAX_ECHOED_LINES + 1} more lines)"]
        self.screen.say("\n... ".join([f">>> {first}", *more]))

    def _value_of(self, block: Block) -> str | None:
        if question := _QUESTION.fullmatch(block.code):
            return fitted(self.help(question[1] or question[2] or ""), self.screen.stdout)
        value = self.performance.perform(block)
        if value is None or block.kind != "typed":
            return None
        if isinstance(value, Slot):
            value = self.live.patterns().get(value.name, value)
        with self.performance.evaluator.interruptible():
            text = value_text(value, shows_colour(self.screen.stdout))
        return fitted(text, self.screen.stdout) if isinstance(value, list | tuple | set | dict) else text

    def _feed(self, feed: Callable[[Console], int | None] | None) -> None:
        try:
            if feed:
                self.quit(feed(self) or 0)
        except BaseException as error:
            if not self.quitting:
                self.screen.warn(f"tidalpy: {describe(error).headline}")
                self.quit(1)

    def _do_next_job(self) -> None:
        try:
            # Windows handles a signal only between waits.
            waiting = self._jobs.get(timeout=0.1 if self.chores else 0.5)
        except Empty:
            if self.chores:
                self.chores.pop(0)()
            return
        if waiting and waiting[1].set_running_or_notify_cancel():
            job, future = waiting
            self.performance.evaluator.interrupt_due = self.quitting
            self.busy = True
            try:
                outcome = job()
            except BaseException as error:
                self.busy = False
                future.set_exception(error)
            else:
                self.busy = False
                future.set_result(outcome)

    def _refuse_jobs(self) -> None:
        while not self._jobs.empty():
            if waiting := self._jobs.get():
                waiting[1].cancel()

    def _handle_signals(self, interrupt_quits: bool) -> None:
        """The handlers stay until the process ends, so that a second Ctrl-C cannot cut the closing short."""

        def handle(number: int, _frame: object) -> None:
            if number != signal.SIGINT or (interrupt_quits and not self._interrupting):
                self.killed = self.killed or number != signal.SIGINT
                self._status = self._status or 0
                self._jobs.put(None)
            self._interrupting = False
            self.performance.evaluator.interrupt()

        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), handle)

    def _take_notice(self, notice: Notice) -> None:
        """A notice of the running statement is part of its output. Any other must not wait on a stalled terminal."""
        if shown := threading.current_thread() is threading.main_thread():
            self._show_notice(notice)
        self._reports.put((notice, shown))

    def _show_notice(self, notice: Notice) -> None:
        self.screen.warn(report(notice).shown(shows_colour(self.screen.stderr)))

    def _report_notices(self) -> None:
        while waiting := self._reports.get():
            notice, shown = waiting
            if not shown:
                self._show_notice(notice)
            for listener in tuple(self.listeners):
                listener(report(notice))


def _signal_main_thread() -> None:
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
