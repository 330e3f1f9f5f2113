"""`tidalpy`: the REPL, in a terminal, on a pipe, or with no input at all."""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

from tidalpy.console.options import add_playing_options
from tidalpy.pattern import s

if TYPE_CHECKING:
    from tidalpy.console.console import Console

GREETING = 'tidalpy. Try d1(s("bd*2 [~ sn], hh*8")), then hush(). Type help for more.'

# What the first pattern and the first chord search would otherwise wait for. Then the collector need never again
# look through all that was loaded.
_WARM_UP = (lambda: s("bd*2").events(0, 1), lambda: import_module("tidalpy.generators.vps.search"), gc.freeze)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--headless", action="store_true", help="read no input: serve editors until told to quit")
    add_playing_options(parser)


def run(args: argparse.Namespace) -> int:
    from tidalpy.console.startup import open_console

    with open_console(args) as console:
        if at_terminal(args):
            console.screen.say(GREETING)
            _offer_restore(console)
        return interact(console, args)


def at_terminal(args: argparse.Namespace) -> bool:
    """Whether there can be a prompt. A terminal that cannot draw one is read as a pipe."""
    typed, *shown = (stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
    return not args.headless and typed and any(shown) and os.environ.get("TERM") != "dumb"


def interact(console: Console, args: argparse.Namespace) -> int:
    """Serve the user's input until it ends."""
    if at_terminal(args) or args.headless:
        console.chores += _WARM_UP
    if at_terminal(args):
        from tidalpy.console.prompt.reader import Prompt

        prompt = Prompt(console)
        return console.serve(lambda _: prompt.run(), stop_feed=prompt.stop)
    # Or input() would take the statements that follow it.
    sys.stdin = io.StringIO()
    return console.serve(None if args.headless else _run_piped_input)


def _run_piped_input(console: Console) -> None:
    from tidalpy.console.pipe import read_pipe

    read_pipe(0, lambda block: console.submit(block).result())
    console.call(lambda: None).result()


def _offer_restore(console: Console) -> None:
    from tidalpy.console.journal.writer import ended_cleanly, latest_journal

    with suppress(OSError):
        if not ended_cleanly(latest_journal()):
            console.screen.say("The last performance was cut short. Type restore() to bring it back.")
