"""`tidalpy play`: plays a file, and with --watch takes each save."""

from __future__ import annotations

import argparse
import threading
from concurrent.futures import Future, wait
from pathlib import Path
from typing import TYPE_CHECKING

from tidalpy.console.commands import replay
from tidalpy.console.failures import describe
from tidalpy.console.journal.format import is_journal
from tidalpy.console.options import add_cycles, add_playing_options, user_path
from tidalpy.console.screen import complain
from tidalpy.console.source.block import Block
from tidalpy.console.source.compiling import compile_block
from tidalpy.console.source.decoding import read_text
from tidalpy.console.status import slot_label
from tidalpy.console.watching import saves

if TYPE_CHECKING:
    from tidalpy.console.console import Console, Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=user_path, metavar="FILE", help="a set, or a journal to replay")
    parser.add_argument("--watch", action="store_true", help="take each save, and play on through a broken one")
    add_cycles(parser, "stop after N cycles, not at Ctrl-C")
    add_playing_options(parser)


def run(args: argparse.Namespace) -> int:
    from tidalpy.console.startup import allow_imports_from, open_console

    if is_journal(args.file):
        if args.watch:
            raise ValueError(f"{args.file} is a journal, and only a set can be watched")
        return replay.run(args)
    code = read_text(args.file, (lambda _: None) if args.watch else complain)
    allow_imports_from(args.file.parent)

    def feed(console: Console) -> int:
        if args.watch:
            threading.Thread(target=_watch, args=(console, args.file), name="tidalpy-watch", daemon=True).start()
        elif console.submit(Block(code, str(args.file), kind="file")).result().failure:
            return 1
        else:
            _announce(console, args)
        console.live.wait_until_done()
        return 0

    with open_console(args, args.cycles) as console:
        return console.serve(feed, interrupt_quits=True)


def _announce(console: Console, args: argparse.Namespace) -> None:
    console.live.start()
    if not args.cycles:
        console.screen.say(f"{args.file}: {_playing(console)}. Ctrl-C quits.")


def _watch(console: Console, path: Path) -> None:
    console.screen.say(f"Watching {path}: each save is played. Ctrl-C quits.")

    def report(done: Future[Result]) -> None:
        if not done.cancelled() and not (failure := done.result().failure):
            console.live.start()
            console.screen.say(f"{path} at cycle {float(done.result().cycle or 0):.2f}: {_playing(console)}.")
        elif not done.cancelled() and failure and not failure.interrupted:
            console.screen.warn("That save changed nothing.")

    running: Future[Result] | None = None
    for code in saves(path, console.screen.warn):
        block = Block(code, str(path), kind="watched")
        if running and not running.done():
            # The last version is still going, in a wait() or a loop. Only a save that can run may stop it.
            if failure := _syntax_failure(block):
                console.screen.warn(failure)
                continue
            while not running.cancel() and not running.done():
                console.interrupt()
                wait([running], timeout=0.5)
        running = console.submit(block)
        running.add_done_callback(report)


def _syntax_failure(block: Block) -> str | None:
    try:
        compile_block(block)
    except (SyntaxError, ValueError) as error:
        return f"{describe(error).text()}\nThat save changed nothing."
    return None


def _playing(console: Console) -> str:
    slots = [slot_label(name) for name, slot in console.live.state().slots.items() if slot.playing]
    return f"playing {' '.join(slots)}" if slots else "no slot is playing"
