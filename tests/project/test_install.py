"""The package works away from the checkout. Its dependencies are those already installed, so nothing is downloaded."""

import builtins
import os
import shutil
import subprocess
import sys

import pytest
import soundfile

from tests.support.programs import ROOT, need

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]
SET = """
d1(s("bd*2 [~ sn]"))
d2(s("hh").struct(sieve("3@0|4@1").rhythm()))
d3(s(concat(bol("dha {na na, ge}"), steps("cp ~"))))
d4(note(vps("C4 G4 E5")).s("keys"))
import tidalpy
print(tidalpy.__file__)
"""


def run(*command, **options):
    result = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def wheel(tmp_path):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT)
    return next(tmp_path.glob("tidalpy_live-*-py3-none-any.whl"))


def git_url(tmp_path):
    need("git")
    clone = tmp_path / "clone"
    shutil.copytree(ROOT / "tidalpy", clone / "tidalpy")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, clone)
    run("git", "init", clone)
    run("git", "-C", clone, "add", ".")
    run("git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "All")
    return f"git+{clone.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_makes_sound(source, tmp_path):
    site, music = tmp_path / "site packages", tmp_path / "my music"
    run(*PIP, "install", *OFFLINE, "--target", site, source(tmp_path))
    music.mkdir()
    (music / "set.py").write_text(SET)
    printed = run(
        *(site / "bin" / "tidalpy", "render", "set.py", "-o", "set.wav", "--cycles", "1"),
        cwd=music,
        env={**os.environ, "PYTHONPATH": str(site)},
    )
    assert str(site / "tidalpy") in printed
    assert abs(soundfile.read(music / "set.wav")[0]).max() > 0.1


def test_the_vocabulary_starts_nothing_and_loads_nothing_heavy(tmp_path):
    code = "from tidalpy import *; import sys, threading; print(threading.active_count(), *sys.modules)"
    threads, *modules = run(sys.executable, "-c", code, cwd=tmp_path).split()
    assert threads == "1"
    assert not {"PIL", "lark", "mido", "nanosynth", "numpy", "prompt_toolkit", "scipy", "tidalpy.live"} & set(modules)


def test_the_vocabulary_hides_no_builtin_and_no_package_hides_it():
    import tidalpy.seriation
    import tidalpy.sound.library

    assert len(tidalpy.__all__) == len(set(tidalpy.__all__))
    assert not set(tidalpy.__all__) & set(dir(builtins))
    assert [name for name in tidalpy.__all__ if isinstance(getattr(tidalpy, name), type(sys))] == []
