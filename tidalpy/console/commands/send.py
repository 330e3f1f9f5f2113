"""`tidalpy send`: runs code in the REPL that is already running."""

from __future__ import annotations

import argparse
import sys

from tidalpy.console.editor.addresses import find, running
from tidalpy.console.editor.client import Client
from tidalpy.console.options import add_target
from tidalpy.console.screen import Screen, complain
from tidalpy.console.source.block import MAX_CHARACTERS
from tidalpy.console.source.decoding import decode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("code", nargs="?", metavar="CODE", help="the code, or - for standard input")
    add("--hush", action="store_true", help="stop whatever is running, and silence every slot")
    add("--interrupt", action="store_true", help="stop the statement that is running, but not the music")
    add("--status", action="store_true", help="show the tempo, the cycle and the slots")
    add("--list", action="store_true", help="list the programs that are running")
    add("--address", action="store_true", help="print the path of the address file, for an editor's plugin")
    add_target(parser)


def run(args: argparse.Namespace) -> int:
    screen = Screen()
    if args.list:
        for address in running().values():
            screen.say(str(address))
        return 0
    code = _standard_input() if args.code == "-" else args.code
    path, address = find(args.to)
    if args.address:
        screen.say(str(path))
        return 0
    with Client(address) as client:
        if args.status:
            screen.say(client.ask("status")["text"])
            return 0
        try:
            reply = client.ask("hush" if args.hush else "interrupt" if args.interrupt else "eval", code=code)
        except KeyboardInterrupt:
            client.abandon()
            raise
    screen.write(reply.get("output", ""), screen.stdout)
    if "value" in reply:
        screen.say(reply["value"])
    if "error" in reply:
        screen.warn(reply["error"]["text"])
    return int("error" in reply)


def _standard_input() -> str:
    data = sys.stdin.buffer.read(MAX_CHARACTERS + 1) if sys.stdin else b""
    if len(data) > MAX_CHARACTERS:
        raise ValueError(f"the input is past the limit of {MAX_CHARACTERS:,} bytes")
    return decode(data, "standard input", complain)
