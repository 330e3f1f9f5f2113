"""Each plugin installs as the manual says, and takes over only the buffers of sets."""

import json
import shutil
import subprocess

import pytest

from tests.support.manual import blocks
from tests.support.programs import ROOT, need

FILES = {
    "a.tidal.py": ("", True),
    "B.TIDAL.PY": ("", True),
    "c.tidalpy": ("", True),
    "marked.py": ("\ufeff#!/usr/bin/env python\r\n# Tidalpy: tonight\r\n", True),
    "plain.py": ("import tidalpy\n", False),
    "late.py": ("\n" * 5 + "# tidalpy\n", False),
    "notes.txt": ("# tidalpy\n", False),
}
SETS = [name for name, (_, is_set) in FILES.items() if is_set]


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A home folder with a checkout in ~/tidalpy, and some files to open."""
    for folder in ("editor-plugins", "plugin"):
        shutil.copytree(ROOT / folder, tmp_path / "tidalpy" / folder, ignore=shutil.ignore_patterns("tags"))
    for name, (text, _) in FILES.items():
        (tmp_path / name).write_bytes(text.encode())
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*command):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done


def from_manual(language, word):
    (code,) = [each.code for each in blocks("docs/editors.md") if each.language == language and word in each.code]
    return code


def test_emacs_installs_it_as_a_package(home):
    need("emacs")
    installing = run("emacs", "--batch", "--eval", from_manual("elisp", "package-install-file"))
    assert "Warning" not in installing.stderr
    report = f"""(progn (package-initialize) (dolist (file '({" ".join(map(json.dumps, ["plain.py", *FILES]))}))
        (find-file file) (when (eq (key-binding (kbd "C-c C-e")) 'tidalpy-run-block) (princ (concat file " ")))))"""
    assert run("emacs", "--batch", "--eval", report).stdout.split() == SETS


@pytest.mark.parametrize(("name", "folder"), [("vim", ".vim/pack"), ("nvim", "nvim/site/pack")])
def test_vim_and_neovim_load_the_repository_as_a_package(name, folder, home):
    need(name)
    run("sh", "-ec", from_manual("sh", folder))
    (home / "vimrc").write_text("set nocompatible noswapfile encoding=utf-8\nfiletype plugin on\n")
    (home / "report.vim").write_text(f"""
        let found = []
        for file in {list(FILES)}
          execute 'edit' file
          if !empty(maparg('<C-E>')) || !empty(maparg('\\h')) || &omnifunc =~ 'tidalpy'
            call add(found, file . ':' . &filetype . ':' . &omnifunc)
          endif
        endfor
        help tidalpy
        call writefile(found + [expand('%:t')], 'found')
        qa!
    """)
    run(name, "-es", "-u", "vimrc", "-i", "NONE", "-S", "report.vim")
    assert (home / "found").read_text().split() == [
        *(f"{each}:python:tidalpy#complete" for each in SETS),
        "tidalpy.txt",
    ]
