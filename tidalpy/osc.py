"""OSC messages and bundles as bytes."""

import struct
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from pythonosc.parsing import osc_types

# What one UDP datagram holds, less room for a bundle's header.
MAX_MESSAGE_BYTES = 65_000

_NS = 10**9
_NS_FROM_1900_TO_1970 = 2_208_988_800 * _NS


def _string(text: str) -> bytes:
    if "\0" in text:
        raise ValueError("OSC cannot carry text with a NUL character in it")
    return osc_types.write_string(text)


def _encoded(value: Any) -> tuple[str, bytes]:
    try:
        if isinstance(value, float):
            return "f", osc_types.write_float(value)
        if isinstance(value, str):
            return "s", _string(value)
        if isinstance(value, int):
            return "i", osc_types.write_int(value)
        if isinstance(value, bytes):
            return "b", osc_types.write_blob(value)
    except (osc_types.BuildError, OverflowError):
        raise ValueError(f"this {type(value).__name__} does not fit OSC's type for it") from None
    raise ValueError(f"OSC cannot carry a value of type {type(value).__name__}")


_word = lru_cache(maxsize=2048)(_string)
_LONGEST_WORD = 64


def message(path: str, arguments: Iterable[Any] = ()) -> bytes:
    """One message. Each argument goes as its Python type: str, int (32 bits), float (32 bits) or bytes."""
    tags = ","
    parts = []
    for value in arguments:
        if type(value) is str and len(value) <= _LONGEST_WORD:
            tags += "s"
            parts.append(_word(value))
        else:
            tag, part = _encoded(value)
            tags += tag
            parts.append(part)
    data = _word(path) + _word(tags) + b"".join(parts)
    if len(data) > MAX_MESSAGE_BYTES:
        raise ValueError(f"the message is over the limit of {MAX_MESSAGE_BYTES:,} bytes")
    return data


def timetag(wall_time_ns: int) -> int:
    """Nanoseconds since 1970 as an OSC timetag, which wraps in 2036."""
    return (((wall_time_ns + _NS_FROM_1900_TO_1970) << 32) // _NS) % 2**64


def bundle(tag: int, messages: Iterable[bytes]) -> bytes:
    """Messages under one timetag."""
    return b"#bundle\0" + struct.pack(">Q", tag) + b"".join(struct.pack(">i", len(part)) + part for part in messages)
