"""The examples in the commands' help, and those of docs/playing.md that need a port."""

import inspect

import pytest

import tidalpy
from tests.live.rig import offline
from tests.support.manual import blocks
from tests.support.osc import Listener
from tidalpy.live.playing import Playing
from tidalpy.live.slot import Slot

COMMANDS = [member for _, member in inspect.getmembers(Playing) if hasattr(member, "is_command")]
METHODS = [member for name, member in inspect.getmembers(Slot) if not name.startswith("_")]


@pytest.mark.parametrize("documented", [Slot, *COMMANDS, *METHODS], ids=lambda member: member.__qualname__)
def test_a_commands_example_plays_without_a_complaint(documented):
    live, notices = offline()
    live.d1(tidalpy.s("saw*4").cutoff(800))
    live.wait(0.5)
    exec(inspect.getdoc(documented).partition("Example:")[2].strip() or "no example", vars(tidalpy) | live.vocabulary())
    assert live.onsets(10)
    assert notices == []


def test_the_script_in_the_manual_plays():
    [script] = [block.code for block in blocks("docs/playing.md") if block.run_by]
    with Listener() as dirt:
        exec(script.replace('"dirt"', f"{dirt.out!r}, latency=0.4"), {})
        assert [message["s"] for message in dirt.wait_for(6)] == ["bd", "sn", "cp", "cp", "cp", "cp"]
