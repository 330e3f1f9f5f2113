"""`tidalpy replay`: plays a journal, with each block on the cycle where it was performed."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from tidalpy.console.journal.format import Take, read_journal
from tidalpy.console.journal.writer import latest_journal
from tidalpy.console.options import add_cycles, add_playing_options, user_path
from tidalpy.console.screen import complain

if TYPE_CHECKING:
    from tidalpy.console.console import Console

# Blocks may have landed milliseconds after cycle 0, and the first ones are the slowest to evaluate.
_HEAD_START_SECONDS = 1.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=user_path, metavar="JOURNAL", help="by default, the latest")
    add_cycles(parser, "stop after N cycles, not where the performance ended")
    add_playing_options(parser)


def run(args: argparse.Namespace) -> int:
    from tidalpy.console.startup import adopt, open_console

    if args.journal:
        raise ValueError("a replay writes no journal: leave out --journal")
    recording = read_journal(args.file or latest_journal(), complain)
    # A replay follows nobody, so that it gives the same events.
    for live_input in ("link", "listen", "midi_in"):
        recording.options.pop(live_input, None)
    adopt(args, recording, complain)
    args.no_journal = True
    length = args.cycles or recording.length()

    def feed(console: Console) -> None:
        def show(take: Take) -> None:
            if take.block.kind != "startup" and take.ending != "failed":
                console.echo(take.block)

        def replay() -> None:
            console.live.start(after=_HEAD_START_SECONDS)
            with console.performance.evaluator.interruptible():
                console.performance.replay(recording, until=length, before=show)

        console.call(replay).result()
        console.live.wait_until_done()

    with open_console(args, length) as console:
        return console.serve(feed, interrupt_quits=True)
