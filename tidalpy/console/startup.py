"""Puts the program together from the command line: session, journal, console and start-up file."""

from __future__ import annotations

import argparse
import os
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from pathlib import Path

from tidalpy.console.console import Console
from tidalpy.console.editor.opening import open_to_editors
from tidalpy.console.folders import startup_file
from tidalpy.console.journal.format import Recording
from tidalpy.console.journal.writer import JournalWriter
from tidalpy.console.options import SESSION_OPTIONS, session_options
from tidalpy.console.performance import Performance
from tidalpy.console.screen import Screen
from tidalpy.console.source.block import Block
from tidalpy.console.source.decoding import UnreadableError, read_text
from tidalpy.console.view_command import define_view
from tidalpy.live import Session
from tidalpy.outputs.base import now


@contextmanager
def open_console(args: argparse.Namespace, cycles: Fraction | None = None) -> Iterator[Console]:
    """A console on a live session, with the start-up file as its first job. It plays `cycles` cycles, or for ever."""
    screen, options = Screen(), session_options(args)
    live = Session(cycles=cycles, **options)
    random.seed(seed := int.from_bytes(os.urandom(4)))
    journal = None if args.no_journal else JournalWriter(args.journal, seed, options, live.notify)
    console = Console(Performance(live, journal), screen)
    define_view(console)
    allow_imports_from(Path.cwd())
    if startup := startup_block(args, screen.warn):
        console.submit(startup)
    with ExitStack() as stack:
        stack.enter_context(live)
        stack.enter_context(console.closing)
        open_to_editors(console, args)
        yield console
        if journal:
            journal.close(None if console.killed else {"end": str(_position_now(live, cycles))})


def startup_block(args: argparse.Namespace, warn: Callable[[str], None]) -> Block | None:
    """The start-up file. The user's usual one may be absent or unreadable, but not one that they named."""
    path = args.startup or startup_file()
    if args.no_startup or not (args.startup or path.exists()):
        return None
    try:
        block = Block(read_text(path, warn), str(path), kind="startup")
    except UnreadableError as error:
        if args.startup:
            raise
        warn(f"The start-up file is left out: {error}")
        return None
    allow_imports_from(path.parent)
    return block


def adopt(args: argparse.Namespace, recording: Recording, warn: Callable[[str], None]) -> None:
    """Start as a journal's performance did, but for the flags given now. Its start-up file is among its blocks."""
    options = dict(recording.options)
    for folder in options.get("samples", ()):
        if not os.path.isdir(folder):
            warn(f"The samples in {folder} are no longer there. If they have moved, give --samples.")
            options["samples"] = [other for other in options["samples"] if other != folder]
    for name in SESSION_OPTIONS:
        if getattr(args, name, False) is None:
            setattr(args, name, options.get(name))
    args.no_startup = not args.startup
    allow_imports_from(Path(recording.folder))
    for take in recording.takes:
        if take.block.kind != "typed":
            allow_imports_from(Path(recording.folder, take.block.file).parent)


def allow_imports_from(folder: Path) -> None:
    """Last in the search, so that a set named `random.py` cannot break the program."""
    if (name := str(folder.absolute())) not in sys.path:
        sys.path.append(name)


def _position_now(live: Session, cycles: Fraction | None) -> Fraction:
    position = Fraction(live.clock.position_at(now())).limit_denominator(1000)
    return max(Fraction(0), position if cycles is None else min(position, cycles))
