"""One attached editor: its buffers, the answers to its requests, and the events that it is sent."""

from __future__ import annotations

import math
import re
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import TYPE_CHECKING

from tidalpy.console.editor.channel import Channel, Transcript
from tidalpy.console.editor.document import COLUMNS, Document, to_units
from tidalpy.console.editor.edits import Stretch
from tidalpy.console.editor.lights import Plan
from tidalpy.console.editor.units import block_at, line_at
from tidalpy.console.editor.wire import Message, ProtocolError, choice, field
from tidalpy.console.failures import Failure, Site
from tidalpy.console.inference import last_expression, masked, open_call
from tidalpy.console.reports import Report
from tidalpy.console.screen import without_colour
from tidalpy.console.source.block import MAX_CHARACTERS, Block, Place
from tidalpy.console.status import status_line
from tidalpy.console.view_snapshot import snapshot
from tidalpy.outputs.base import now

if TYPE_CHECKING:
    from tidalpy.console.console import Console, Result

MAX_BUFFERS = 64
MAX_WAITING_BLOCKS = 1_000
MAX_FILE_NAME = 4_096

_PATIENCE = 0.5
_REST_OF_WORD = re.compile(r"\w*")


class Guest:
    """`waiting` is shared by all guests: the blocks that have been submitted and have not ended."""

    def __init__(self, console: Console, channel: Channel, hello: Message, waiting: set[Future[Result]]) -> None:
        self.channel = channel
        self.transcript = Transcript()
        self.wants_events = field(hello, "events", bool, True)
        self._columns = choice(hello, "columns", list(COLUMNS), "characters")
        self._console = console
        self._waiting = waiting
        self._last: Future[Result] | None = None
        self._patient_until = math.inf
        self._documents: dict[int, Document] = {}
        # For each buffer that wants lights: the plan and version last sent, and whether anything was lit.
        self._shown: dict[int, tuple[Plan | None, int, bool]] = {}
        self._lock = threading.RLock()
        self._ops: dict[str, Callable[[Message], Message | None]] = {
            "eval": self._eval,
            "text": self._text,
            "close": self._close,
            "run": self._run,
            "hush": self._hush,
            "interrupt": self._interrupt,
            "complete": self._complete,
            "help": self._help,
            "status": self._status,
            "lanes": self._lanes,
            "quit": self._quit,
        }

    @property
    def wants_lights(self) -> bool:
        return self.wants_events and bool(self._shown)

    def answer(self, request: Message) -> None:
        if (reply := self._ops[choice(request, "op", list(self._ops))](request)) is not None:
            self.reply(request, reply)

    def reply(self, request: Message, reply: Message) -> None:
        if "id" in request:
            self.channel.send({"id": request["id"], **reply})

    def await_blocks(self) -> None:
        """Wait until all that this guest submitted has been answered."""
        if self._last:
            answered = threading.Event()
            self._last.add_done_callback(lambda _: answered.set())
            answered.wait()

    def tell(self, report: Report) -> None:
        notice: Message = {"event": "notice", "text": report.text}
        if report.slot:
            notice["slot"] = report.slot
        if report.failure:
            notice["error"] = self._error(report.failure) | {"headline": report.text}
        self.channel.send(notice)

    def send_news(self) -> None:
        """Pass on what the terminal has shown, and say so if the last block has to wait."""
        if now() > self._patient_until:
            self._patient_until = math.inf
            if self._last and not (self._last.running() or self._last.done()):
                self.tell(Report("This block waits for an earlier one to end. Interrupt stops that one."))
        if not self.channel.is_waiting("output") and (text := self.transcript.take()):
            self.channel.send({"event": "output", "text": without_colour(text)}, replacing="output")

    def send_lights(self, plan: Plan) -> None:
        with self._lock:
            for buffer, (shown, version, was_lit) in list(self._shown.items()):
                document = self._documents[buffer]
                if plan is not shown or version != document.version:
                    frames = plan.frames(document, now())
                    self._shown[buffer] = plan, document.version, bool(frames["ranges"])
                    if frames["ranges"] or was_lit:
                        lights = {"event": "lights", "buffer": buffer, "version": document.version, **frames}
                        self.channel.send(lights | {"now": round(now(), 4)}, replacing=("lights", buffer))

    def _eval(self, request: Message) -> None:
        line = field(request, "line", int, 1)
        if line < 1:
            raise ProtocolError("lines are counted from 1")
        self._submit(request, Block(field(request, "code", str), _file(request, "<sent>"), line))

    def _text(self, request: Message) -> Message:
        buffer, text = field(request, "buffer", int), field(request, "text", str)
        if len(text) > MAX_CHARACTERS:
            raise ProtocolError(f"the buffer is past the limit of {MAX_CHARACTERS:,} characters")
        if buffer not in self._documents and len(self._documents) >= MAX_BUFFERS:
            raise ProtocolError(f"an editor may have up to {MAX_BUFFERS} sets open")
        file, version = _file(request, f"<buffer {buffer}>"), field(request, "version", int, 0)
        cursor, lights = _place(request) if "line" in request else None, field(request, "lights", bool, True)
        with self._lock:
            self._documents.setdefault(buffer, Document(self._columns)).update(file, text, version, cursor)
            self._shown[buffer] = None, version, self._shown.get(buffer, (False,))[-1]
            if not lights:
                del self._shown[buffer]
        return {}

    def _close(self, request: Message) -> Message:
        buffer = field(request, "buffer", int)
        with self._lock:
            self._documents.pop(buffer, None)
            self._shown.pop(buffer, None)
        return {}

    def _run(self, request: Message) -> None:
        document = self._document(request)
        stretch = _unit(document, request)
        if not document.text[slice(*stretch)].strip():
            raise ProtocolError("there is no code here")
        with self._lock:
            block = document.cut(stretch)
        if self.wants_events:
            taken = {"buffer": request["buffer"], "version": document.version, "range": document.range_of(stretch)}
            self.channel.send({"event": "taken", **taken})
        self._submit(request, block)

    def _hush(self, request: Message) -> None:
        """Nothing that runs or waits may hold up the silence, or break it afterwards."""
        for future in list(self._waiting):
            future.cancel()
        self._console.interrupt()
        self._submit(request, Block("hush()"))

    def _interrupt(self, request: Message) -> Message:
        if not field(request, "own", bool, False):
            return {"stopped": self._console.interrupt()}
        last = self._last
        return {"stopped": bool(last and (last.cancel() or (last.running() and self._console.interrupt())))}

    def _complete(self, request: Message) -> Message:
        code = field(request, "code", str) if "code" in request else self._around_cursor(request)[0]
        prefix, candidates = self._console.complete(code)
        return {"prefix": prefix, "candidates": [candidate._asdict() for candidate in candidates]}

    def _help(self, request: Message) -> Message:
        if "buffer" not in request:
            return {"text": self._console.help(field(request, "topic", str, "")[:1_000])}
        code = masked("".join(self._around_cursor(request)))
        topic = last_expression(code) if re.search(r"(?<![\w.])(?:\w+\.|\.)*[^\W\d]\w*$", code[-200:]) else ""
        return {"text": self._console.help(topic or open_call(code))}

    def _status(self, request: Message) -> Message:
        status = self._console.status()
        return {**status._asdict(), "busy": self._console.busy, "text": status_line(status)}

    def _lanes(self, request: Message) -> Message:
        before, after = field(request, "before", float, 1.0), field(request, "after", float, 3.0)
        return snapshot(self._console.live, before, after)

    def _quit(self, request: Message) -> None:
        self.reply(request, {})
        self._console.quit()

    def _document(self, request: Message) -> Document:
        if (document := self._documents.get(field(request, "buffer", int))) is None:
            raise ProtocolError('send the buffer with the op "text" first')
        return document

    def _around_cursor(self, request: Message) -> tuple[str, str]:
        """The block up to the cursor, and the rest of the word there."""
        document = self._document(request)
        cursor = document.offset(_place(request))
        start, _ = document.stretch_of_lines(block_at(document.lines, document.text.count("\n", 0, cursor)))
        rest = _REST_OF_WORD.match(document.text, cursor)
        return document.text[start:cursor], rest[0] if rest else ""

    def _submit(self, request: Message, block: Block) -> None:
        if len(self._waiting) >= MAX_WAITING_BLOCKS:
            raise ProtocolError(f"{MAX_WAITING_BLOCKS:,} blocks are waiting to run, which is the limit")
        self._last = future = self._console.submit(block, echo=True)
        self._patient_until = now() + _PATIENCE
        self._waiting.add(future)
        future.add_done_callback(partial(self._finished, request))

    def _finished(self, request: Message, future: Future[Result]) -> None:
        self._waiting.discard(future)
        if future.cancelled() or future.exception():
            self.reply(request, {"output": "", "error": self._error(Failure("Cancelled", "the block did not run"))})
            return
        result = future.result()
        reply: Message = {"output": without_colour(result.output)}
        if result.value is not None:
            reply["value"] = result.value
        if result.failure:
            reply["error"] = self._error(result.failure)
        elif result.cycle is not None:
            reply["cycle"] = float(result.cycle)
        self.reply(request, reply)

    def _error(self, failure: Failure) -> Message:
        """The place is the innermost one in this editor's buffers, or else the innermost of all."""
        error = {"kind": failure.kind, "headline": failure.headline, "text": failure.text()}
        places = [self._place_of(site) for site in (failure.site, *failure.callers) if site]
        return error | next((place for place in places if "buffer" in place), places[0] if places else {})

    def _place_of(self, site: Site) -> Message:
        column, end_column = (to_units(site.source, each, self._columns) for each in (site.column, site.end_column))
        place: Message = {"file": site.file, "line": site.line, "column": column, "end_column": end_column}
        with self._lock:
            for buffer, document in self._documents.items():
                if document.is_file(site.file):
                    if stretch := document.find_site(site):
                        place["line"], place["column"], _, place["end_column"] = document.range_of(stretch)
                    return place | {"buffer": buffer}
        return place


def _file(request: Message, default: str) -> str:
    if len(file := field(request, "file", str, "")) > MAX_FILE_NAME:
        raise ProtocolError(f"the file's name is past the limit of {MAX_FILE_NAME:,} characters")
    return file or default


def _place(request: Message, prefix: str = "") -> Place:
    return Place(field(request, f"{prefix}line", int), field(request, f"{prefix}column", int, 0))


def _unit(document: Document, request: Message) -> Stretch:
    unit = choice(request, "unit", ["line", "block", "region", "buffer"])
    if unit == "buffer":
        return 0, len(document.text)
    start = document.offset(_place(request))
    if unit == "region":
        return start, max(start, document.offset(_place(request, "end_")))
    find = line_at if unit == "line" else block_at
    return document.stretch_of_lines(find(document.lines, document.text.count("\n", 0, start)))
