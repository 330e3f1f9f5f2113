"""Opens a console to editors, as the command line asks."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from tidalpy.console.editor.addresses import running
from tidalpy.console.editor.server import Server

if TYPE_CHECKING:
    from tidalpy.console.console import Console


def open_to_editors(console: Console, args: argparse.Namespace) -> None:
    """If that cannot be done safely the music goes on without editors, unless an editor is its only way in."""
    if args.no_editors and (args.announce or getattr(args, "headless", False)):
        raise ValueError("with no terminal and no editors, nothing could reach it: leave out --no-editors")
    if args.no_editors:
        return
    name, is_repl, screen = args.name or str(os.getpid()), hasattr(args, "headless"), console.screen
    try:
        others = list(running().values())
        if args.name and any(other.name == name for other in others):
            raise ValueError(f"another tidalpy is running under the name {name!r}")
        path = console.closing.enter_context(Server(console).listening(name, repl=is_repl, loopback=args.loopback))
    except OSError as error:
        if args.announce or getattr(args, "headless", False):
            raise
        screen.warn(f"Editors cannot attach: {error}")
        return
    if args.announce:
        screen.write_directly(f"{path}\n", screen.stdout)
        # A pipe that a suspended editor no longer reads would fill, and hold up whoever prints next.
        screen.stdout = screen.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    elif is_repl and not args.name and any(other.repl for other in others) and screen.stderr.isatty():
        screen.warn(
            f"Another REPL is running, and editors attach to that one.\nTo reach this one: tidalpy send --to {name}"
        )
