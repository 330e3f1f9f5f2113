"""Turns an exception into what the user needs: the cause, and their own line with a caret. Our frames are left out."""

from __future__ import annotations

import linecache
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from types import FrameType, TracebackType

from tidalpy.console.source.block import PROMPT, Block, registered
from tidalpy.console.source.literals import PlacedText
from tidalpy.errors import NotationError, printable, suggestion
from tidalpy.pattern import Pattern

# The kind of a failure that is about a whole line, and was not raised.
NOTICE = "Notice"

MAX_CALLERS = 3
MAX_MESSAGE = 2_000

_REACH = 70
_TYPOGRAPHIC_QUOTES = "\u201c\u201d\u201e\u201f\u2018\u2019\u201a\u201b\u00ab\u00bb\u2033\u2032\u00b4"
_HASKELL = re.compile(r"\s*(d\d+|once|p\s+\S+)\s*\$")
_PACKAGE = os.path.dirname(os.path.dirname(__file__))


@dataclass(frozen=True)
class Site:
    """The characters `[column, end_column)`, counted from 0, of a line of the user's code, whose text is `source`."""

    file: str
    line: int
    column: int
    end_column: int
    source: str

    @classmethod
    def within(cls, block: Block, index: int, column: int = 0, end_column: int | None = None) -> Site:
        source = block.lines[index]
        column = min(max(column, len(source) - len(source.lstrip())), len(source))
        end_column = len(source.rstrip()) if end_column is None else end_column
        return cls(block.file, block.line + index, column, max(end_column, column + 1), source)

    def __str__(self) -> str:
        return f"line {self.line}" if self.file == PROMPT else f"{self.file}:{self.line}:{self.column + 1}"

    def excerpt(self) -> tuple[str, str]:
        """The line, cut down if it is long, and the carets that go under it."""
        start = max(self.column - _REACH, len(self.source) - len(self.source.lstrip()))
        stop = self.column + _REACH
        before = ("..." if self.source[:start].strip() else "") + printable(self.source[start : self.column])
        marked = printable(self.source[self.column : min(self.end_column, stop)])
        line = before + printable(self.source[self.column : stop]) + ("..." if self.source[stop:].strip() else "")
        return line.rstrip(), " " * _width(before) + "^" * max(1, _width(marked))


@dataclass(frozen=True)
class Failure:
    """An error. `site` is where it arose in the user's code, and `callers` are the user's lines that led there."""

    kind: str
    message: str
    site: Site | None = None
    callers: tuple[Site, ...] = ()

    @property
    def interrupted(self) -> bool:
        return self.kind == "KeyboardInterrupt"

    @property
    def headline(self) -> str:
        return "Interrupted" if self.interrupted else f"{self.kind}: {self.message}" if self.message else self.kind

    def text(self, *, colour: bool = False, headline: str | None = None) -> str:
        red, plain = ("\x1b[1;31m", "\x1b[0m") if colour else ("", "")
        first, *more = map(printable, (headline or self.headline).split("\n"))
        place = f"{printable(str(self.site))}: " if self.site and self.site.file != PROMPT else ""
        lines = [f"{place}{red}{first}{plain}", *more]
        if self.site:
            source, carets = self.site.excerpt()
            lines += [f"    {source}"] if self.kind == NOTICE else [f"    {source}", f"    {red}{carets}{plain}"]
        for caller in self.callers:
            place = "" if caller.file == PROMPT else f" {printable(str(caller))}"
            lines.append(f"  called from{place}: {caller.excerpt()[0]}")
        return "\n".join(lines)


def describe(error: BaseException, fallback: Site | None = None) -> Failure:
    """Describe `error`. `fallback` is the site to blame if none of the user's lines is in its traceback."""
    frames = list(_user_frames(error.__traceback__))
    # Endless recursion repeats its frames a thousand times.
    sites = list(dict.fromkeys(site for _, site in reversed(frames)))
    message = _message(error)
    if isinstance(error, NotationError) and isinstance(error.text, PlacedText):
        block, (start, end) = error.text.block, error.text.span(error.position, error.position + 1)
        site = Site.within(block, start.line - block.line, start.column, end.column)
        return Failure(type(error).__name__, error.cause, site)
    if isinstance(error, SyntaxError) and (syntax_site := _syntax_site(error)):
        message, syntax_site = _explain_syntax(error.msg, syntax_site)
        sites.insert(0, syntax_site)
    elif frames and "Did you mean" not in message:
        # A hint looks into the user's objects, which may do anything.
        with suppress(Exception):
            hint = _hint(error, *frames[-1])
            message = f"{message.rstrip('.')}.{hint}" if hint else message
    return Failure(type(error).__name__, message, sites[0] if sites else fallback, tuple(sites[1 : MAX_CALLERS + 1]))


def site_at(file: str, line: int) -> Site | None:
    """The whole of a line, given as Python knows it."""
    block = _source_of(file)
    return Site.within(block, line - 1) if block and 0 < line <= len(block.lines) else None


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _message(error: BaseException) -> str:
    try:
        message = str(error)
    except BaseException:
        return "(its message could not be shown)"
    return message if len(message) <= MAX_MESSAGE else f"{message[:MAX_MESSAGE]}..."


def _user_frames(traceback: TracebackType | None) -> Iterator[tuple[FrameType, Site]]:
    while traceback:
        frame = traceback.tb_frame
        block = _source_of(frame.f_code.co_filename)
        line, end_line, start, end = next(islice(frame.f_code.co_positions(), max(0, traceback.tb_lasti) // 2, None))
        line = line or traceback.tb_lineno or frame.f_code.co_firstlineno
        if block and 0 < line <= len(block.lines):
            end = block.column_at(line - 1, end) if end and end_line == line else None
            yield frame, Site.within(block, line - 1, block.column_at(line - 1, start or 0), end)
        traceback = traceback.tb_next


def _source_of(file: str) -> Block | None:
    """A block, or a module that the user wrote and imported, as opposed to ours, Python's or an installed one."""
    if block := registered(file):
        return block
    libraries = (_PACKAGE + os.sep, os.path.dirname(os.__file__), sys.prefix + os.sep + "lib", "<")
    if file.startswith(libraries) or "site-packages" in file or "dist-packages" in file or not file.endswith(".py"):
        return None
    lines = linecache.getlines(file)
    return Block("".join(lines), file) if lines else None


def _syntax_site(error: SyntaxError) -> Site | None:
    block = _source_of(error.filename or "")
    if block is None:
        return None
    column = (error.offset or 1) - 1
    index = min(max(error.lineno or 1, 1), len(block.lines)) - 1
    return Site.within(block, index, column, (error.end_offset or 0) - 1)


def _explain_syntax(message: str, site: Site) -> tuple[str, Site]:
    """Name the causes that come of pasting from a web page, or of habits from Tidal."""
    at_fault = site.source[site.column : site.column + 1]
    quote = re.search(f"[{_TYPOGRAPHIC_QUOTES}]", site.source[site.column :])
    if quote and (quote.start() == 0 or message.startswith("unterminated")):
        column = site.column + quote.start()
        name = unicodedata.name(quote[0]).lower()
        message = f"{quote[0]} is a typographic quote ({name}), as web pages and word processors make. "
        return message + 'Type a straight " in its place.', Site(site.file, site.line, column, column + 1, site.source)
    if message.startswith("invalid") and "character" in message and not at_fault.isascii():
        name = unicodedata.name(at_fault, "character with no name").lower()
        return f"a {name} (U+{ord(at_fault):04X}) cannot stand here. If this was pasted, retype it.", site
    if _HASKELL.match(site.source):
        return 'this is Tidal\'s Haskell. For d1 $ fast 2 $ s "bd sn", write d1(s("bd sn").fast(2)).', site
    if site.source.lstrip().startswith(".") and at_fault == ".":
        return "a line that begins with a dot needs a statement before it to continue", site
    return message, site


def _hint(error: BaseException, frame: FrameType, site: Site) -> str:
    """The likely way out of the commonest mistakes."""
    if isinstance(error, NameError) and error.name:
        if re.search(r"\b(s|sound|note|scale)\($", site.source[: site.column]):
            near = suggestion(error.name, _public([*frame.f_globals, *frame.f_locals], error.name))
            return near or f' If it is notation, put it in quotes: "{error.name}".'
        return suggestion(error.name, _public([*frame.f_builtins, *frame.f_globals, *frame.f_locals], error.name))
    if isinstance(error, TypeError) and str(error).endswith("not callable"):
        name = re.split(r"\W", site.source[site.column :])[0]
        if name in frame.f_globals and name in frame.f_builtins:
            return f" Your own {name} hides the built-in one: `del {name}` brings it back."
    if isinstance(error, AttributeError) and error.name:
        if error.obj is None and hasattr(Pattern, error.name):
            return f" To change what a slot plays, put .{error.name}(...) inside the slot's brackets."
        return suggestion(error.name, _public(dir(error.obj), error.name))
    return ""


def _public(names: list[str], besides: str) -> list[str]:
    return [name for name in names if isinstance(name, str) and not name.startswith("_") and name != besides]
