"""What the keys do at the prompt."""

from __future__ import annotations

import re
from collections.abc import Callable

from prompt_toolkit.buffer import Buffer
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import has_focus
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys

from tidalpy.console.source.block import unix_newlines
from tidalpy.console.source.statements import begins_with_dot, open_string, split

INDENT = "    "

_FENCE = re.compile(r"\s*```\w*\s*")
_AFTER_PROMPT = re.compile(r"\s*(?:>>>|\.\.\.)(?: (.*))?")


def is_ready(before_cursor: str, after_cursor: str) -> bool:
    """Whether Enter should run the text, and not add a line to it."""
    lines = (before_cursor + after_cursor).split("\n")
    statements = split(lines)
    if not statements:
        return True
    last, at_end = statements[-1], not after_cursor.strip()
    # A blank line ends a body, and is also the way out of a bracket that was left open by mistake.
    on_blank_line = at_end and len(lines) > last.end and not open_string(lines)
    if last.unfinished:
        return on_blank_line
    return len(last.parts) == 1 or on_blank_line or not at_end


def as_typed(pasted: str) -> str:
    """Take away what copying from a page adds: fences, no-break spaces, and prompts with the output between them."""
    lines = [line for line in unix_newlines(pasted).replace("\u00a0", " ").split("\n") if not _FENCE.fullmatch(line)]
    if "".join(lines).lstrip().startswith(">>> "):
        lines = [typed[1] or "" for line in lines if (typed := _AFTER_PROMPT.fullmatch(line))]
    return "\n".join(lines)


def key_bindings(interrupt: Callable[[], bool], hush: Callable[[], object]) -> KeyBindings:
    """`interrupt` stops a statement from an editor or a file, and says whether one was running."""
    keys = KeyBindings()
    editing = has_focus(DEFAULT_BUFFER)

    @keys.add("enter", filter=editing)
    def run_or_add_line(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        coming = _typed_ahead(event)
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif not is_ready(buffer.document.text_before_cursor, buffer.document.text_after_cursor):
            _add_line(buffer, indent=not coming)
        elif buffer.text.strip() and (begins_with_dot(coming) or _continues_body(buffer.text, coming)):
            _add_line(buffer, indent=False)
        else:
            buffer.text = buffer.text.rstrip()
            buffer.validate_and_handle()

    @keys.add(Keys.BracketedPaste, filter=editing)
    def paste(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(as_typed(event.data))

    @keys.add("escape", "enter", filter=editing)
    def add_line(event: KeyPressEvent) -> None:
        _add_line(event.current_buffer, indent=True)

    @keys.add("tab", filter=editing)
    def indent_or_complete(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state:
            buffer.complete_next()
        elif buffer.document.current_line_before_cursor.strip():
            buffer.start_completion(insert_common_part=True)
        else:
            buffer.insert_text(INDENT)

    @keys.add("backspace", filter=editing, save_before=lambda event: not event.is_repeat)
    def dedent_or_delete(event: KeyPressEvent) -> None:
        before = event.current_buffer.document.current_line_before_cursor
        in_margin = before and not before.strip(" ")
        event.current_buffer.delete_before_cursor((len(before) - 1) % len(INDENT) + 1 if in_margin else 1)

    @keys.add("c-c", filter=editing)
    def interrupt_or_clear(event: KeyPressEvent) -> None:
        if not interrupt():
            event.current_buffer.reset()

    @keys.add("c-g", filter=editing)
    def silence_everything(event: KeyPressEvent) -> None:
        interrupt()
        hush()

    return keys


def _add_line(buffer: Buffer, *, indent: bool) -> None:
    """Break the line. Text that is pasted as if typed brings its own indentation."""
    lines = buffer.document.text_before_cursor.split("\n")
    margin = ""
    if indent and not open_string(lines):
        margin = buffer.document.leading_whitespace_in_current_line
        statements = split(lines)
        last = statements[-1].parts[-1] if statements else None
        if last and last.end == len(lines) and (last.opens_suite or (last.start == last.end - 1 and not last.closed)):
            margin += INDENT
    buffer.insert_text(f"\n{margin}")


def _typed_ahead(event: KeyPressEvent) -> str:
    """The text that waits behind this key, as it does when a terminal pastes without saying so."""
    waiting = event.key_processor.input_queue
    return "".join(press.data for press in waiting if press.key != Keys.CPRResponse).replace("\r", "\n")


def _continues_body(text: str, coming: str) -> bool:
    """Whether the next line that is not blank belongs to the last statement of `text`."""
    lines = text.split("\n")
    statements = split(lines + coming.split("\n")[:50])
    return any(each.start < len(lines) < each.end and each.parts[0].closed for each in statements)
