"""`tidalpy restore`: the REPL, with the definitions, slots and tempo of a journal."""

from __future__ import annotations

import argparse
from pathlib import Path

from tidalpy.console.commands import repl
from tidalpy.console.journal.format import read_journal
from tidalpy.console.journal.writer import journals, latest_journal
from tidalpy.console.options import user_path
from tidalpy.console.screen import complain
from tidalpy.console.source.block import Block
from tidalpy.console.source.decoding import UnreadableError

MAX_LISTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=user_path, metavar="JOURNAL", help="by default, the latest")
    parser.add_argument("--list", action="store_true", help="list the latest journals, and quit")
    repl.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.list:
        print("\n".join(map(_describe, journals()[:MAX_LISTED])) or "There are no journals yet.")
        return 0
    from tidalpy.console.startup import adopt, open_console

    path = (args.file or latest_journal()).absolute()
    # `restore` itself reports any damage.
    adopt(args, read_journal(path, lambda _: None), complain)
    with open_console(args) as console:
        console.submit(Block(f"restore({str(path)!r})"))
        return repl.interact(console, args)


def _describe(path: Path) -> str:
    try:
        recording = read_journal(path, lambda _: None)
    except UnreadableError:
        return f"{path}  unreadable"
    ending = "cut short, or still running" if recording.end is None else f"{float(recording.end):.0f} cycles"
    return f"{path}  {len(recording.takes)} block{'s' * (len(recording.takes) != 1)}, {ending}"
