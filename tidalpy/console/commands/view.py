"""`tidalpy view`: fills a terminal with the running REPL's lanes. Drawing here costs the REPL nothing."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import NamedTuple

from tidalpy.console.editor.addresses import find
from tidalpy.console.editor.client import Client
from tidalpy.console.options import add_target, bounded
from tidalpy.console.screen import shows_colour
from tidalpy.console.view_lanes import DEFAULT_CYCLES, FEWEST_CYCLES, LaneView
from tidalpy.console.view_snapshot import MAX_CYCLES, Snapshot
from tidalpy.errors import printable
from tidalpy.outputs.base import now

_FRAME_INTERVAL = 1 / 40
_ASKING_INTERVAL = 0.1
_SEEKING_INTERVAL = 0.5
_REST_AFTER_ASKING = 9
_NOTHING: Snapshot = {"cycle": 0.0, "cps": 0.0, "slots": []}


class _News(NamedTuple):
    snapshot: Snapshot
    time: float
    status: str


class _Follower:
    """Asks on a thread of its own, so that the picture moves on while the REPL is busy, and outlives a restart."""

    def __init__(self, name: str | None, view: LaneView) -> None:
        self.news = _News(_NOTHING, 0.0, "")
        self._name = name
        self._view = view
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        while True:
            try:
                with Client(find(self._name)[1]) as client:
                    while True:
                        self._ask(client)
            except (OSError, ValueError) as error:
                self.news = _News(_NOTHING, 0.0, f"Waiting: {error}")
                time.sleep(_SEEKING_INTERVAL)

    def _ask(self, client: Client) -> None:
        status, (before, after) = client.ask("status")["text"], self._view.reach
        asked = now()
        lanes = client.ask("lanes", before=before, after=after)
        self.news = _News(lanes, lanes["now"], status)
        time.sleep(min(max(_ASKING_INTERVAL, (now() - asked) * _REST_AFTER_ASKING), _SEEKING_INTERVAL))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    cycles = bounded(float, FEWEST_CYCLES, MAX_CYCLES)
    parser.add_argument(
        "--cycles", type=cycles, default=DEFAULT_CYCLES, metavar="N", help="cycles across the screen (2)"
    )
    add_target(parser)


def run(args: argparse.Namespace) -> int:
    from prompt_toolkit.input import create_input
    from prompt_toolkit.output import create_output

    if not (sys.stdout.isatty() and sys.stdin.isatty()):
        raise ValueError("the view needs a terminal")
    view = LaneView(args.cycles, shows_colour(sys.stdout))
    follower, keys, output = _Follower(args.to, view), create_input(), create_output()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    output.enter_alternate_screen()
    output.hide_cursor()
    output.disable_autowrap()
    try:
        with keys.raw_mode(), suppress(KeyboardInterrupt):
            shown: list[str] = []
            size = None
            while not keys.closed and not (pressed := {key.data for key in keys.read_keys()}) & {"q", "\x03", "\x04"}:
                if pressed & {"+", "=", "-"}:
                    view.cycles = min(max(view.cycles * (2 if "-" in pressed else 0.5), FEWEST_CYCLES), MAX_CYCLES)
                if size != (size := output.get_size()):
                    shown = [""] * size.rows
                    output.erase_screen()
                for row, line in enumerate(_screen(view, follower.news, size.columns, size.rows)):
                    if line != shown[row]:
                        shown[row] = line
                        output.cursor_goto(row + 1, 1)
                        output.write_raw(line)
                        output.erase_end_of_line()
                output.flush()
                time.sleep(_FRAME_INTERVAL)
    finally:
        output.enable_autowrap()
        output.show_cursor()
        output.quit_alternate_screen()
        output.flush()
    return 0


def _screen(view: LaneView, news: _News, width: int, height: int) -> list[str]:
    lines = view.lines(news.snapshot, width, height - 1, now() - news.time)
    footer = printable(f"{news.status}  |  + - zoom, q quits")[: width - 1]
    return [*lines, *[""] * (height - 1 - len(lines)), footer][-height:]
