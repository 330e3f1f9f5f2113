"""The REPL's `view` command."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tidalpy.console.screen import shows_colour
from tidalpy.console.view_lanes import DEFAULT_CYCLES, LaneView
from tidalpy.console.view_snapshot import snapshot

if TYPE_CHECKING:
    from tidalpy.console.console import Console


def define_view(console: Console) -> None:
    def view(cycles: float | None = None) -> None:
        """Show or hide the slots, scrolling under a playhead below the prompt.

        With a number, show so many cycles across. To fill another terminal with it, run `tidalpy view` there.

        Example:
            view()
        """
        lanes = LaneView(DEFAULT_CYCLES if cycles is None else cycles, shows_colour(console.screen.stdout))
        if console.screen.above_prompt is None:
            console.screen.say("There is no prompt to show it under. Run `tidalpy view` in a terminal.")
        elif console.panel and cycles is None:
            console.panel = None
        else:
            console.panel = lambda width, height: lanes.lines(snapshot(console.live, *lanes.reach), width, height)

    console.define("view", view)
