"""Reads OSC packets from anyone, who may send anything."""

import re
import struct
from typing import Any, NamedTuple

from pythonosc.osc_message import OscMessage, ParseError

MAX_BUNDLE_DEPTH = 8
_BUNDLE = b"#bundle\0"
_BUNDLE_HEADER_BYTES = 16
# A path, then only the types that a control can have: python-osc would log any that it does not know.
_MESSAGE_START = re.compile(rb"/[^\0]*\0{1,4}(\Z|,[ifsdhTF]*\0)")
_NUMBER_BYTES = {"i": 4, "f": 4, "d": 8, "h": 8}


class MalformedError(ValueError):
    """The bytes are not an OSC packet of numbers and strings."""


class Message(NamedTuple):
    path: str
    arguments: list[Any]


def read_packet(data: bytes, depth: int = 0) -> list[Message]:
    """The messages of a packet, in order. Timetags are passed over."""
    if len(data) % 4:
        raise MalformedError("its length is not a multiple of 4")
    if not data.startswith(_BUNDLE):
        return [_read_message(data)]
    # Not python-osc's bundle reader, which trusts each size and so can be sent round in circles.
    if depth >= MAX_BUNDLE_DEPTH:
        raise MalformedError(f"bundles are nested more than {MAX_BUNDLE_DEPTH} deep")
    messages, at = [], _BUNDLE_HEADER_BYTES
    while at < len(data):
        (size,) = struct.unpack_from(">I", data, at)
        at += 4 + size
        if at > len(data):
            raise MalformedError("a bundle is cut short")
        messages += read_packet(data[at - size : at], depth + 1)
    return messages


def _read_message(data: bytes) -> Message:
    start = _MESSAGE_START.match(data)
    if not start or start.start(1) % 4:
        raise MalformedError("it is not a message of numbers and strings")
    try:
        message = OscMessage(data)
    except (ParseError, UnicodeError) as error:
        raise MalformedError("a message is cut short or is not UTF-8") from error
    # python-osc reads a float that is missing altogether as 0.
    tags = start[1].decode().strip(",\0")
    texts = [message.address, f",{tags}" if start[1] else None, *message.params]
    size = sum(len(text.encode()) // 4 * 4 + 4 for text in texts if isinstance(text, str))
    if size + sum(_NUMBER_BYTES.get(tag, 0) for tag in tags) > len(data):
        raise MalformedError("a message is cut short or is not UTF-8")
    return Message(message.address, message.params)
