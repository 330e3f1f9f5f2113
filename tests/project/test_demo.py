import subprocess

from tests.support.osc import Listener
from tests.support.programs import TIDALPY
from tidalpy.console.commands.demo import SET
from tidalpy.sound.library import Library


def test_the_demo_shows_each_line_and_plays_it_on_its_cycle(tmp_path):
    (hurry := tmp_path / "hurry.py").write_text("setcps(4)\n")
    with Listener() as dirt:
        command = [*TIDALPY, "demo", "--out", dirt.out, "--startup", hurry]
        result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        dirt.wait_for(_id_="6")
        played = dirt.played()
    assert result.returncode == 0, result.stderr
    shown = [line.removeprefix(">>> ") for line in result.stdout.splitlines() if line.startswith(">>> ")]
    assert shown == [statement for line in SET for statement in line.code.splitlines()]
    assert {message["s"] for message in played} <= set(Library().names())
    for slot, generator in (("2", "sieve("), ("3", "bol("), ("4", "find_vps(")):
        (line,) = (line for line in SET if generator in line.code)
        assert line.cycle <= min(message["cycle"] for message in played if message["_id_"] == slot) < 17
