"""`tidalpy play`: plays a file, and with --watch takes each save."""

from __future__ import annotations

import argparse
import threading
import time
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

_TAIL_SECONDS = 2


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
            console.live.wait_until_done()
            return 0
        return _play(console, Block(code, str(args.file), kind="file"), endless=not args.cycles)

    with open_console(args, args.cycles) as console:
        return console.serve(feed, interrupt_quits=True)


def _play(console: Console, block: Block, *, endless: bool) -> int:
    live = console.live
    if endless:
        console.screen.say(f"Playing {block.file}. Ctrl-C quits.")
    if console.submit(block).result().failure:
        return 1
    live.start()
    if endless and not live.status().playing:
        # The piece has ended. A cycle is left for once(), and a little more for echoes.
        console.screen.say("No slot is playing at the end of the file.")
        live.wait(1)
        time.sleep(_TAIL_SECONDS)
    else:
        live.wait_until_done()
    return 0


def _watch(console: Console, path: Path) -> None:
    console.screen.say(f"Watching {path}: each save is played. Ctrl-C quits.")

    def report(done: Future[Result]) -> None:
        if done.cancelled() or console.quitting:
            return
        if (result := done.result()).failure is None:
            console.live.start()
            console.screen.say(f"{path} at cycle {float(result.cycle or 0):.2f}: {_playing(console)}.")
        elif not result.failure.interrupted:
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
