"""The examples of docs/repl.md and docs/journal.md that need a shell, or show a result."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest

from tests.support.manual import blocks
from tests.support.programs import TIDALPY, need
from tests.support.servers import no_sound_card
from tidalpy.console.journal.format import read_journal


def examples(page, language):
    return [block.code for block in blocks(page) if block.language == language]


@pytest.mark.parametrize(
    ("page", "written"),
    [
        ("docs/repl.md", ["set-d1.wav", "set-d2.wav", "set.mid", "set.py", "set.wav"]),
        ("docs/journal.md", ["gig.jsonl", "gig.mid", "gig.py"]),
    ],
)
def test_the_shell_commands_run(page, written, tmp_path, monkeypatch):
    need("sh")
    no_sound_card(monkeypatch)
    script = "\n".join([f'tidalpy() {{ {shlex.join(TIDALPY)} "$@"; }}', *examples(page, "sh")])
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, stdin=subprocess.DEVNULL, check=True)
    assert sorted(os.listdir(tmp_path)) == written


def test_the_errors_are_as_shown(desk):
    for exchange in examples("docs/repl.md", "text")[0].split(">>> ")[1:]:
        code, _, shown = exchange.partition("\n")
        assert desk.evaluate(code).failure.text() + "\n" == shown


def test_the_saved_file_is_as_shown(desk):
    typed, shown = examples("docs/journal.md", "python")[:2]
    desk.run(*typed.splitlines())
    assert Path("tonight.py").read_text() == shown


def test_the_journal_shown_can_be_replayed(desk):
    Path("a.jsonl").write_text(examples("docs/journal.md", "json")[0])
    recording = read_journal(Path("a.jsonl"), pytest.fail)
    desk.console.performance.replay(recording)
    assert [onset[1] * 4 for onset in desk.onsets(recording.length()) if onset[0] == "2"] == list(range(6, 16))
