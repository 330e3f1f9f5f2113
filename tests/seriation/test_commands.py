"""`tidalpy seriate`, `seriate()` in the REPL, and the manual's examples."""

import json
import os
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import fields

import numpy as np
import pytest

from tests.seriation.sounds import collage, noise, save, tone
from tests.support import audio
from tests.support.manual import blocks
from tests.support.osc import Listener
from tests.support.programs import ROOT, TIDALPY, running, wait_for
from tests.support.terminal import alive, descendants, tidalpy
from tidalpy.console.cli import main
from tidalpy.live import Session
from tidalpy.pattern import s
from tidalpy.seriation import Settings

PITCHES = [440 * 2 ** (step / 12) for step in (2, 0, 3, 1)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, hertz in enumerate(PITCHES):
        save(tmp_path / "hits" / f"{number}.wav", tone(hertz, 0.25))
    save(tmp_path / "field.wav", collage([("hum", 1), ("hiss", 1), ("hum", 1), ("bell", 1)]))
    return tmp_path


@pytest.fixture
def long_file(tmp_path):
    """Far more than a test waits for."""
    return save(tmp_path / "long.wav", np.tile(noise(50, 900, 10, 2000), 180), 2000)


def examples(language):
    return [block.code for block in blocks("docs/seriation.md") if block.run_by and block.language == language]


@contextmanager
def session(out="none"):
    notices = []
    with Session(out, on_notice=lambda notice: notices.append(notice.text)) as live:

        def hear(text):
            return wait_for(lambda: [each for each in notices if text in each], lambda: f"{text} in {notices}", 120)[0]

        yield live, hear


def workers():
    def is_worker(pid):
        with suppress(OSError), open(f"/proc/{pid}/cmdline", "rb") as file:
            return b"seriation.worker" in file.read()

    return [pid for pid in descendants(os.getpid()) if alive(pid) and is_worker(pid)]


def test_nothing_heavy_loads_until_seriation_is_used():
    code = "import sys, tidalpy.live, tidalpy.console.cli; print({'scipy', 'tidalpy.seriation'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_the_manuals_commands(folder, capsys):
    for line in "".join(examples("sh")).splitlines():
        words = shlex.split(line, comments=True)
        assert words[:2] == ["tidalpy", "seriate"]
        assert main(words[1:]) == 0
    assert "4 segments, 4.0 s" in capsys.readouterr().out
    assert len(list((folder / "banks" / "field").iterdir())) == len(list((folder / "banks" / "hits").iterdir())) == 4
    report, [shown] = json.loads((folder / "piece.json").read_text()), examples("json")
    assert json.loads(shown).keys() == report.keys()
    assert json.loads(shown)["segments"][0].keys() == report["segments"][0].keys()


def test_the_manuals_library_example(folder, capsys):
    exec(examples("python")[1], {})
    assert capsys.readouterr().out.count("field.wav") == 4


def test_the_manual_and_the_command_have_every_setting(capsys):
    with pytest.raises(SystemExit):
        main(["seriate", "--help"])
    usage, page = capsys.readouterr().out, (ROOT / "docs" / "seriation.md").read_text(encoding="utf-8")
    for field in fields(Settings):
        flag = f"--{field.name.replace('_', '-')}"
        assert flag in usage
        [row] = [line for line in page.splitlines() if line.startswith(f"| `{flag}")]
        assert not field.default or f"| {field.default:g} |" in row


def test_with_no_output_the_order_is_printed(folder, capsys):
    assert main(["seriate", "hits", "--whole-files"]) == 0
    assert [line[-6] for line in capsys.readouterr().out.splitlines()[:4]] == ["1", "3", "0", "2"]


def test_faults_are_one_line_that_names_the_file(folder, capsys):
    (folder / "hits" / "bad.wav").write_text("RIFF")
    for words, message in [
        (["hits"], "bad.wav"),
        (["nowhere.wav"], "'nowhere.wav': no such file"),
        (["field.wav", "--stereo", "hits/0.wav"], "--force"),
    ]:
        assert main(["seriate", *words]) == 1
        [line] = capsys.readouterr().err.splitlines()
        assert message in line


def test_an_interruption_keeps_the_features_and_writes_nothing(tmp_path, long_file):
    command = [*TIDALPY, "seriate", long_file, "--bank", tmp_path / "bank", "--cache", tmp_path / "cache", "--jobs", 1]
    with running(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as process:
        wait_for(lambda: list(tmp_path.glob("cache/*/*.npy")), "some features", 120)
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 130
        assert "again to resume" in process.stderr.read()
    assert not (tmp_path / "bank").exists()
    assert len(list((tmp_path / "cache").iterdir())) == 1


def test_a_set_that_seriates_renders_a_glide(folder):
    (folder / "set.py").write_text(f"setcps(0.1)\n{examples('python')[0]}")
    done = tidalpy("render", "set.py", "-o", "set.wav", "--cycles", "0.125")
    assert (done.returncode, done.stderr) == (0, "")
    samples, rate = audio.read(folder / "set.wav")
    heard = [
        audio.pitch(audio.between(samples, step * 10 / 32 + 0.02, step * 10 / 32 + 0.2), rate) for step in range(4)
    ]
    assert heard == pytest.approx(sorted(PITCHES), rel=0.005)


def test_the_repl_adds_the_bank_while_the_music_plays(folder):
    with Listener() as dirt, session(dirt.out) as (live, hear):
        live.setcps(2)
        live.d1(s("bd*4"))
        live.seriate("field.wav")
        assert live.status().notes[0].startswith("field: ")
        assert "run(4)" in hear("'field' is ready")
        assert "field" in live.library.names()
        wait_for(lambda: not live.status().notes, "the status to clear")
        dirt.wait_for(len(dirt.played(s="bd")) + 2, s="bd")
        cycles = [message["cycle"] for message in dirt.played(s="bd")]
        assert cycles == [step / 4 for step in range(len(cycles))]


def test_a_fault_in_the_other_process_becomes_a_notice(folder):
    with session() as (live, hear):
        with pytest.raises(FileNotFoundError, match="nowhere"):
            live.seriate("nowhere")
        with pytest.raises(ValueError, match=r"one word.*'my_hits'"):
            live.seriate("hits", "my hits")
        live.seriate("hits", "mine", whole_file=True, seed=np.int64(1))
        assert "Did you mean 'whole_files'" in hear("'mine' was not made")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_workers_yield_to_the_music_and_end_with_the_session(long_file):
    with session() as (live, hear):
        live.seriate(long_file, "killed")
        os.kill(wait_for(workers)[0], signal.SIGKILL)
        hear("'killed' was not made")
        live.seriate(long_file)
        live.seriate(long_file)
        [worker] = wait_for(workers)
        assert os.getpriority(os.PRIO_PROCESS, worker) == min(os.nice(0) + 10, 19)
    wait_for(lambda: not alive(worker), "the worker to end")
