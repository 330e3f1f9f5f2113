"""The command line: piped input, play, render and doctor."""

import signal
import subprocess

import pytest

from tests.support import audio
from tests.support.osc import Listener
from tests.support.programs import TIDALPY, running, wait_for
from tests.support.servers import free_port, no_sound_card
from tests.support.terminal import alive, descendants, piped, terminal, tidalpy
from tidalpy.console.cli import main
from tidalpy.console.folders import startup_file
from tidalpy.console.journal.writer import journals


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run a command that ends by itself, in this process. Returns its status and all that it said."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)

    def run(line, code=None):
        if code is not None:
            (tmp_path / "set.py").write_text(code)
        try:
            status = main(line.split())
        except SystemExit as leaving:
            status = leaving.code
        return status, "".join(capsys.readouterr())

    return run


def test_piped_input_goes_on_after_errors_and_quits_at_the_end():
    code = 'def f():\n    a = 20\n\n    return a\nd1(s("bd")\noops\n"a b"\n  .split()\nprint(f() + 1, end="")'
    done = tidalpy("--out", "none", code=code)
    assert (done.returncode, done.stdout) == (0, "['a', 'b']\n21")
    assert "<stdin>:5:3: SyntaxError" in done.stderr
    assert "<stdin>:6:1: NameError" in done.stderr


def test_piped_input_runs_as_it_arrives_and_can_be_interrupted():
    with Listener() as dirt, piped("--out", dirt.out, "--latency", "0.4", "--no-journal") as repl:
        repl.write('d1(s("bd*8"))\n')
        dirt.wait_for(1, s="bd")
        repl.write('while True: print("looping") if "seen" not in dir() else 0; seen = 1\n')
        repl.wait_for_text("looping")
        repl.process.send_signal(signal.SIGINT)
        repl.wait_for_text("Interrupted")
        repl.write("exit(3)\n")
        assert repl.process.wait(60) == 3
    assert journals() == []


def test_headless_runs_until_it_is_told_to_end(tmp_path):
    (startup := tmp_path / "begin.py").write_text("print('ready')")
    with running([*TIDALPY, "--headless", "--out", "none", "--startup", startup], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"ready\n"
        children = wait_for(lambda: descendants(process.pid))
        process.terminate()
        assert process.wait(60) == 0
    assert not any(map(alive, children))


def test_play_gives_exactly_so_many_cycles(tmp_path):
    (tmp_path / "riffs.py").write_text('KICK = "bd*2"')
    (path := tmp_path / "set.py").write_text('from riffs import KICK\nsetcps(4)\nd1(s(KICK))\nwait(2)\nd1(s("sn"))')
    with Listener() as dirt:
        assert tidalpy("play", path, "--cycles", 4, "--out", dirt.out, "--latency", 1).returncode == 0
        dirt.wait_for(6)
        played = [(message["cycle"], message["s"]) for message in dirt.played()]
    assert played == [(0, "bd"), (0.5, "bd"), (1, "bd"), (1.5, "bd"), (2, "sn"), (3, "sn")]


def test_play_ends_when_the_piece_does(tmp_path):
    (path := tmp_path / "set.py").write_text('setcps(8)\nd1(s("bd"))\nwait(1)\nhush()')
    assert tidalpy("play", path, "--out", "none").returncode == 0


def test_play_stops_at_a_broken_file_but_not_at_a_broken_start_up_file(tmp_path):
    startup_file().parent.mkdir()
    startup_file().write_text("def kick(): return s('bd')\noops\n")
    (path := tmp_path / "set.py").write_text("d1(kick())\nd2(kick().fsat(2))")
    done = tidalpy("play", path, "--out", "none")
    assert done.returncode == 1
    assert "startup.py:2:1: NameError" in done.stderr
    assert "set.py:2:11: AttributeError" in done.stderr


def test_render_writes_one_common_period_and_stems(command, tmp_path):
    code = 'setcps(2)\nd1(s("rim").slow(2))\np("top", s("<~ clave ~>"))\nd2(note("0").to("keys"))'
    status, said = command("render set.py --stems --out synth --out keys=midi", code)
    assert status == 0
    assert said.splitlines()[-2:] == [
        "Wrote set.wav, set-d1.wav, set-top.wav (6 cycles, 3.0 s)",
        "What is sent to 'keys' is left out of the audio.",
    ]
    assert audio.onsets(*audio.read(tmp_path / "set-d1.wav")) == pytest.approx([0, 1, 2], abs=0.002)
    assert audio.onsets(*audio.read(tmp_path / "set-top.wav")) == pytest.approx([0.5, 2], abs=0.002)


def test_render_shows_progress_in_a_terminal(tmp_path):
    (tmp_path / "set.py").write_text('d1(s("bd"))')
    with terminal(["sh"], cwd=tmp_path) as pane:
        pane.tmux("pipe-pane", f"cat > {tmp_path}/shown")
        pane.enter(" ".join([*TIDALPY, "render set.py -o set.FLAC --cycles 2"]))
        pane.wait_for_text("Wrote set.FLAC (2 cycles")
        wait_for(lambda: "Rendering set.FLAC [#" in (tmp_path / "shown").read_text())


@pytest.mark.parametrize(("name", "start"), [("x.mid", b"MThd"), ("x.SVG", b"<"), ("x.png", b"\x89PNG")])
def test_render_chooses_by_suffix(command, tmp_path, name, start):
    assert command(f"render set.py -o {name}", 's("bd sn")')[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_render_follows_an_arrangement_to_its_end(command, tmp_path):
    assert "(3 cycles" in command("render set.py -o x.mid", 'd1(s("bd"))\nwait(2)\nd1(s("cp"))\nwait(1)\nhush()')[1]
    assert command("render set.py -o x.svg")[0] == 0
    assert all(f">{name}<" in (tmp_path / "x.svg").read_text(encoding="utf-8") for name in ("bd", "cp"))


@pytest.mark.parametrize("code", ['as_pattern("red blue")', 'draw("red blue")'])
def test_render_draws_bare_values(command, tmp_path, code):
    assert command("render set.py -o x.svg", code)[0] == 0
    assert "#0000ff" in (tmp_path / "x.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        ("render set.py -o x.wav", 'd1(s("bd")); d2(s("hh*8?"))', "d2 never repeats exactly"),
        ("render set.py -o x.wav", "while True: wait(512)", "--cycles"),
        ("render set.py -o x.wav", "x = 1", "plays nothing"),
        ("render set.py -o x.wav", 'd1(s("bd ]"))', "set.py:1:10: NotationError"),
        ("render set.py -o x.mp3", "", ".wav, .flac"),
        ("render set.py -o no/x.wav", "", "no folder no"),
        ("render set.py --cycles nan", "", "not a number"),
        ("render set.py --cycles 1e9", "", "limit of 1,000,000"),
        ("render gone.py", "", "cannot read gone.py"),
        ("play .", "", "cannot read ."),
        ("play set.py --cycels 2", "", "Did you mean '--cycles'?"),
        ("set.py", "", "tidalpy play set.py"),
        ("rendre", "", "Did you mean 'render'?"),
        ("--out dirty", "", "dirt"),
        ("--samples gone", "", "no folder gone"),
        ("restore set.py", "", "not a tidalpy journal"),
        ("replay", "", "no journal"),
    ],
)
def test_a_mistake_is_named_and_leaves_files_alone(command, tmp_path, line, code, said):
    (tmp_path / "x.wav").write_text("last week's take")
    status, output = command(line, code)
    assert status in (1, 2)
    assert said in output
    assert "Traceback" not in output
    assert (tmp_path / "x.wav").read_text() == "last week's take"


def test_doctor_says_what_answers_and_how_to_mend_the_rest(monkeypatch):
    no_sound_card(monkeypatch)
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"absent{free_port()}")
    with Listener() as dirt, Listener(handshake=False) as silent:
        found = tidalpy("doctor", "--dirt", f"127.0.0.1:{dirt.port}", "--scsynth", "none")
        startup_file().parent.mkdir(exist_ok=True)
        startup_file().write_text("d1(")
        missing = tidalpy("doctor", "--dirt", f"127.0.0.1:{silent.port}", "--scsynth", f"127.0.0.1:{silent.port}")
    assert found.returncode == missing.returncode == 0
    assert f"ok  SuperDirt answers at 127.0.0.1:{dirt.port}" in found.stdout
    assert all(word in found.stdout for word in ("Sound", "MIDI", "Journals"))
    assert "--  SuperDirt does not answer" in missing.stdout
    assert "SuperDirt.start" in missing.stdout
    assert "startup.py:1:3: SyntaxError" in missing.stdout
