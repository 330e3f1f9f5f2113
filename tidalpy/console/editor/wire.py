"""The protocol's messages: one JSON object a line, in UTF-8. docs/editors.md describes them."""

from __future__ import annotations

import json
import re
from typing import Any, TypeVar

from tidalpy.errors import suggestion

T = TypeVar("T")

PROTOCOL = 1
MAX_MESSAGE = 16_000_000

Message = dict[str, Any]

_KINDS = {str: "a string", int: "a whole number", float: "a number", bool: "true or false"}
_LARGEST_NUMBER = 2**53
_ESCAPED = re.compile(r"\\\\|\\u0000")


class ProtocolError(ValueError):
    """A message cannot be understood. The text says why."""


def encode(message: Message) -> bytes:
    text = json.dumps(message, ensure_ascii=False, separators=(",", ":"))
    # Neither Emacs nor Vim can hold a NUL in a decoded string.
    if "\\u0000" in text:
        text = _ESCAPED.sub(lambda found: found[0].replace("\\u0000", "\ufffd"), text)
    return f"{text}\n".encode(errors="replace")


def decode(line: bytes) -> Message:
    try:
        message = json.loads(line.decode())
    except (ValueError, RecursionError) as error:
        raise ProtocolError(f"the message is not JSON in UTF-8: {error}") from None
    if not isinstance(message, dict):
        raise ProtocolError("a message must be a JSON object")
    return message


def field(message: Message, name: str, kind: type[T], default: T | None = None) -> T:
    """A field of the right type. Without a default it must be there."""
    value = message.get(name)
    if value is None and default is None:
        raise ProtocolError(f'the field "{name}" is missing')
    if value is None:
        return default  # type: ignore[return-value]
    if type(value) in (int, float) and not abs(value) < _LARGEST_NUMBER:
        raise ProtocolError(f'the field "{name}" is out of range')
    if kind is float and type(value) is int:
        value = float(value)
    if type(value) is not kind:
        raise ProtocolError(f'the field "{name}" must be {_KINDS[kind]}')
    return value


def choice(message: Message, name: str, choices: list[str], default: str | None = None) -> str:
    if (value := field(message, name, str, default)) not in choices:
        hint = suggestion(value[:100], choices) or f" It is one of {', '.join(choices)}."
        raise ProtocolError(f'"{name}" cannot be {value[:100]!r}.{hint}')
    return value
