"""The prompt. It has a thread of its own, so it stays alive while the main thread runs an editor's block."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Iterator
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.application import run_in_terminal
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import ANSI, StyleAndTextTuples, to_formatted_text
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.layout.processors import HighlightMatchingBracketProcessor
from prompt_toolkit.output import create_output

from tidalpy.console.console import Console
from tidalpy.console.folders import state_folder
from tidalpy.console.help import signature, summary
from tidalpy.console.inference import UNKNOWN, infer, masked, open_call
from tidalpy.console.prompt.colours import STYLE, SetLexer
from tidalpy.console.prompt.keys import key_bindings
from tidalpy.console.source.block import Block
from tidalpy.console.source.statements import begins_with_dot, split
from tidalpy.console.status import status_line
from tidalpy.pattern.pattern import public_names

_STATUS_INTERVAL = 0.1
_PANEL_INTERVAL = 1 / 15
# Rows that a panel leaves for typing, the completion menu and the status line.
_ROWS_KEPT = 10
_MENU_SUMMARY = 56
_MAX_WAITING_OUTPUT = 200_000


class Prompt:
    """Reads blocks from the terminal and submits them to a console."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._terminal = console.screen.stdout if console.screen.stdout.isatty() else console.screen.stderr
        self._loop = asyncio.new_event_loop()
        self._previous = ""
        # Text for the terminal waits here while the prompt is showing, which is while this is not None.
        self._waiting: str | None = None
        self._lock = threading.RLock()
        self._session: PromptSession[str] = PromptSession(
            [("class:prompt", ">>> ")],
            prompt_continuation=lambda width, line, wrapped: "    " if wrapped else "... ",
            multiline=True,
            lexer=SetLexer(console.names, set(public_names())),
            style=STYLE,
            include_default_pygments_style=False,
            input_processors=[HighlightMatchingBracketProcessor()],
            history=_history(),
            enable_history_search=True,
            auto_suggest=AutoSuggestFromHistory(),
            completer=_Completer(console),
            complete_while_typing=False,
            reserve_space_for_menu=6,
            bottom_toolbar=self._toolbar,
            key_bindings=key_bindings(console.interrupt, lambda: console.submit(Block("hush()"), echo=True)),
            output=create_output(self._terminal),
        )
        console.screen.above_prompt = self._print_above

    def run(self) -> None:
        """Read until Ctrl-D or `stop`."""
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._read_blocks())

    def stop(self) -> None:
        """Give the terminal back, once the console is quitting. Any thread may call this."""
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._leave)

    def _leave(self) -> None:
        if (app := self._session.app).is_running and not app.is_done:
            app.exit(exception=EOFError)

    async def _read_blocks(self) -> None:
        refresher = asyncio.create_task(self._refresh_status())
        while not self._console.quitting and (code := await self._read()) is not None:
            if code.strip():
                await asyncio.wrap_future(self._console.submit(Block(self._continued(code))))
        refresher.cancel()

    async def _read(self) -> str | None:
        try:
            return await self._session.prompt_async(
                pre_run=self._hold_output, handle_sigint=False, set_exception_handler=False
            )
        except KeyboardInterrupt:
            return ""
        except (EOFError, OSError):
            return None
        finally:
            with self._lock:
                self._console.screen.write_directly(self._waiting or "", self._terminal)
                self._waiting = None

    def _continued(self, code: str) -> str:
        """A line that begins with a dot extends the statement before it, which then runs again."""
        if begins_with_dot(code) and self._previous:
            code = f"{self._previous}\n{code}"
        lines = code.split("\n")
        last = split(lines)[-1:]
        self._previous = "\n".join(lines[last[0].start : last[0].end]) if last and not last[0].compound else ""
        return code

    def _hold_output(self) -> None:
        with self._lock:
            self._waiting = ""
        if self._console.quitting:
            self._loop.call_soon(self._leave)

    def _print_above(self, text: str) -> bool:
        with self._lock:
            if self._waiting is None:
                return False
            if "\n" in text and "\n" not in self._waiting:
                self._loop.call_soon_threadsafe(lambda: run_in_terminal(self._write_whole_lines))
            # A loop that prints without end must not bury the prompt.
            if len(self._waiting) < _MAX_WAITING_OUTPUT:
                self._waiting += text
            elif not self._waiting.endswith("\n") and "\n" in text:
                self._waiting += "\n"
            return True

    def _write_whole_lines(self) -> None:
        with self._lock:
            if self._waiting:
                lines, line_end, self._waiting = self._waiting.rpartition("\n")
                self._console.screen.write_directly(lines + line_end, self._terminal)

    async def _refresh_status(self) -> None:
        """Redraw only when the line has changed, since drawing is most of what an idle REPL costs."""
        shown = ""
        while True:
            await asyncio.sleep(_PANEL_INTERVAL if self._console.panel else _STATUS_INTERVAL)
            if (line := self._status()) != shown or self._console.panel:
                shown = line
                self._session.app.invalidate()

    def _status(self) -> str:
        return status_line(self._console.status(), busy=self._console.busy)

    def _toolbar(self) -> StyleAndTextTuples:
        (rows, width), panel = self._session.output.get_size(), self._console.panel
        lines = panel(width, max(1, rows - _ROWS_KEPT)) if panel else []
        return [
            ("class:hint", f"{_shortened(self._hint(), width)}\n"),
            *to_formatted_text(ANSI("".join(f"{line}\x1b[0m\n" for line in lines))),
            ("class:status", f" {self._status()}".ljust(width)),
        ]

    def _hint(self) -> str:
        """How to call the function whose brackets the cursor is in."""
        call = open_call(masked(self._session.default_buffer.document.text_before_cursor))
        function = infer(call, self._console.names) if call else UNKNOWN
        return "" if function is UNKNOWN else f" {signature(call.rpartition('.')[2], function)}  {summary(function)}"


class _Completer(Completer):
    def __init__(self, console: Console) -> None:
        self._console = console

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        prefix, candidates = self._console.complete(document.text_before_cursor)
        for candidate in candidates:
            meaning = _shortened(candidate.summary or candidate.kind, _MENU_SUMMARY)
            yield Completion(candidate.text, -len(prefix), display_meta=meaning)


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."


class _History(FileHistory):
    def store_string(self, string: str) -> None:
        # A full disk must not keep the line from running.
        with suppress(OSError, UnicodeError):
            super().store_string(string)


def _history() -> History:
    try:
        path = state_folder() / "history"
        path.touch(0o600)
    except OSError:
        return InMemoryHistory()
    return _History(path)
