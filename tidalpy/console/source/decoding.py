"""Reads text as people save it: with any byte-order mark, in UTF-16, or in a legacy code page."""

from __future__ import annotations

import codecs
import locale
import re
from collections.abc import Callable
from pathlib import Path

from tidalpy.console.source.block import MAX_CHARACTERS, unix_newlines

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARATION = re.compile(rb"(?:[ \t]*(?:#[^\r\n]*)?\r?\n)??[ \t]*#[^\r\n]*?\bcoding[:=][ \t]*([-\w.]+)")
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19]")
_DOS_END = "\x1a"


class UnreadableError(ValueError):
    """A file cannot be read as what it should be. The message names the file and the cause."""


def read_text(path: Path, warn: Callable[[str], None]) -> str:
    """Return the text of a set, with Unix line ends. `warn` hears of a code page that had to be guessed."""
    return decode(read_bytes(path, MAX_CHARACTERS), str(path), warn)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise UnreadableError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit:
        raise UnreadableError(f"{path} is past the limit of {limit:,} bytes")
    return data


def decode(data: bytes, name: str, warn: Callable[[str], None], *, errors: str = "strict") -> str:
    """Return the text of `data`, which came from the file `name`."""
    encoding = evident_encoding(data) or _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8", errors)
    except LookupError:
        raise UnreadableError(f"{name} declares the encoding {encoding!r}, which is not known") from None
    except UnicodeError as error:
        line = getattr(error, "object", data).count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise UnreadableError(f"{name} is marked as {encoding}, but line {line} is not") from None
        text = data.decode(_legacy_encoding(), "replace")
        if not _NOT_TEXT.search(text):
            warn(
                f"{name}, line {line} is not UTF-8, so the file was read as {_legacy_encoding()}. "
                "If that is wrong, save it as UTF-8, or begin it with a line such as `# coding: cp1251`."
            )
    if errors == "strict" and (control := _NOT_TEXT.search(text)):
        line = text.count("\n", 0, control.start()) + 1
        raise UnreadableError(f"{name} is not a text file: line {line} holds the byte {ord(control[0]):#04x}")
    if text.startswith("{\\rtf"):
        raise UnreadableError(f"{name} is rich text (RTF): save it as plain text")
    return unix_newlines(text).lstrip("\ufeff").rstrip(_DOS_END)


def evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


class StreamDecoder:
    """Decodes a pipe as its bytes arrive. Bytes that are not UTF-8 are taken to be in the legacy code page."""

    def __init__(self) -> None:
        self._start = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._after_return = False

    def feed(self, data: bytes) -> str:
        """Return the text that `data` completes, with Unix line ends. Empty `data` ends the stream."""
        final = not data
        if self._decoder is None:
            self._start = data = self._start + data
            if len(data) < len(codecs.BOM_UTF32) and not final:
                return ""
            encoding = evident_encoding(data)
            codecs.register_error("tidalpy-legacy", _as_legacy)
            errors = "replace" if encoding else "tidalpy-legacy"
            self._decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
        text = self._decoder.decode(data, final)
        skip = self._after_return and text.startswith("\n")
        if text:
            self._after_return = text.endswith("\r")
        return unix_newlines(text[skip:])


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(_legacy_encoding(), "replace"), error.end


def _declared_encoding(data: bytes) -> str | None:
    declaration = _DECLARATION.match(data)
    return declaration[1].decode() if declaration else None


def _legacy_encoding() -> str:
    """The system's own code page where it has one, as Windows does, or else the commonest."""
    own = codecs.lookup(locale.getencoding()).name
    return "cp1252" if own in ("utf-8", "ascii") else own
