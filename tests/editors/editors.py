"""The real Emacs, Vim and Neovim in a terminal, with the plugin from this checkout."""

import json
import os
import re
from contextlib import contextmanager
from typing import NamedTuple

from tests.support.programs import ROOT, TIDALPY, need, wait_for
from tests.support.terminal import terminal

PLUGINS = ROOT / "editor-plugins"
SGR = re.compile(r"\x1b\[([\d;]*)m")
# The backgrounds that the settings below give to lit, flashing and faulty text.
LIGHT, FLASH, ERROR = "42", "43", "45"

EMACS_SETTINGS = """\
(add-to-list 'load-path {folder})
(require 'tidalpy)
(setq tidalpy-command '({command}) tidalpy-arguments '({arguments}) tidalpy-flash-seconds {flash})
(setq inhibit-startup-screen t make-backup-files nil auto-save-default nil create-lockfiles nil)
(setq native-comp-deferred-compilation nil native-comp-jit-compilation nil)
(menu-bar-mode -1)
(electric-indent-mode -1)
(pcase-dolist (`(,face . ,colour) '((tidalpy-light . "green") (tidalpy-flash . "yellow") (tidalpy-error . "magenta")))
  (face-spec-set face `((t :background ,colour)) 'face-defface-spec))
"""
VIM_SETTINGS = """\
set nocompatible noswapfile noautoindent notermguicolors ttimeout ttimeoutlen=10 timeoutlen=30000 laststatus=2
set statusline=%t\\ [%{{tidalpy#status()}}]
filetype plugin on
let &runtimepath .= ',' . {folder}
let [g:tidalpy_command, g:tidalpy_arguments, g:tidalpy_flash_seconds] = [{command}, {arguments}, {flash}]
highlight TidalpyLight ctermbg=2
highlight TidalpyFlash ctermbg=3
highlight TidalpyError ctermbg=5
"""

EMACS_KEYS = {
    **{"start": "C-c C-s", "quit": "C-c C-q", "line": "C-c C-c", "block": "C-c C-e", "buffer": "C-c C-l"},
    **{"hush": "C-c C-h", "silence 2": "C-c 2", "interrupt": "C-c C-i", "help": "C-c C-d"},
    **{"leave": "C-x C-c", "undo": "C-_", "cut line": "C-a C-k C-k", "paste line": "C-a C-y"},
}
VIM_KEYS = {
    **{"start": ":TidalpyStart Enter", "quit": ":TidalpyQuit Enter", "line": "\\s", "block": "C-e", "buffer": "\\b"},
    **{"hush": "\\h", "silence 2": "\\2", "interrupt": "\\i", "help": "K"},
    **{"leave": ":q! Enter", "undo": "u", "cut line": "dd", "paste line": "P"},
}


class Mark(NamedTuple):
    """Coloured text on the screen: its row from 1, and what comes before it there."""

    row: int
    before: str
    text: str


class Editor:
    def __init__(self, name, pane):
        self.pane = pane
        self.is_emacs = name == "emacs"

    def do(self, *actions):
        for action in actions:
            self.pane.press(*(EMACS_KEYS if self.is_emacs else VIM_KEYS)[action].split())

    def go(self, line, column=0):
        if self.is_emacs:
            self.pane.press("M-g", "g", str(line), "Enter", *["C-f"] * column)
        else:
            self.pane.press(f"{line}G0{'l' * column}")

    def run(self, action, line):
        self.go(line)
        self.do(action)

    def run_region(self, line, column, length):
        self.go(line, column)
        self.pane.press(*(["C-@", *["C-f"] * length, "C-c", "C-r"] if self.is_emacs else [f"v{length - 1}l\\s"]))

    def insert(self, text, *then):
        """Type at the cursor, and press some keys while still inserting."""
        self.pane.tmux("send-keys", "-l", "--", text if self.is_emacs else f"i{text}")
        if keys := [*then, *([] if self.is_emacs else ["C-\\", "C-n"])]:
            self.pane.press(*keys)

    def marks(self, background):
        found, current = [], ""
        for row, line in enumerate(self.pane.tmux("capture-pane", "-p", "-e").split("\n"), 1):
            before = ""
            for index, piece in enumerate(SGR.split(line)):
                if index % 2:
                    current = background_after(piece, current)
                    continue
                if current == background and piece.strip():
                    joined = found and found[-1].row == row and found[-1].before + found[-1].text == before
                    start = found.pop() if joined else Mark(row, before, "")
                    found.append(start._replace(text=start.text + piece))
                before += piece
        return found

    def wait_for_marks(self, background, *marks):
        wanted = [Mark(*mark) for mark in marks]
        wait_for(
            lambda: self.marks(background) == wanted,
            lambda: f"{wanted}, not {self.marks(background)}, in:\n{self.pane.screen()}",
        )

    @property
    def cursor_row(self):
        return int(self.pane.tmux("display-message", "-p", "#{cursor_y}")) + 1


def background_after(parameters, background):
    codes = iter(re.sub(r"^48;5;(\d)$", r"4\1", parameters).split(";"))
    for code in codes:
        if code in ("38", "48"):
            colour = [next(codes) for _ in range(1 if next(codes) == "5" else 3)]
            background = f"4{colour[0]}" if code == "48" else background
        elif code in ("", "0") or re.fullmatch(r"4\d|10\d", code):
            background = code
    return background


def editor_command(name, file, arguments=(), flash=0.01):
    """Write settings beside `file`, and return the command that opens it with them."""
    need(name)
    settings = file.with_name("settings.el" if name == "emacs" else "settings.vim")
    if name == "emacs":
        command, flags = (" ".join(map(json.dumps, words)) for words in (TIDALPY, arguments))
        folder = json.dumps(str(PLUGINS / "emacs"))
        settings.write_text(EMACS_SETTINGS.format(folder=folder, command=command, arguments=flags, flash=flash))
        return ["emacs", "-nw", "-Q", "-l", settings, file]
    command, flags, folder = map(json.dumps, (TIDALPY, list(arguments), str(PLUGINS / "vim")))
    settings.write_text(VIM_SETTINGS.format(folder=folder, command=command, arguments=flags, flash=flash))
    return [name, "-u", settings, "-i", "NONE", file]


@contextmanager
def editing(name, file, arguments=("--out", "none"), flash=0.01, locale="C.UTF-8"):
    environment = [
        "env",
        f"HOME={file.parent}",
        f"LC_ALL={locale}",
        "TERM=screen-256color",
        f"PATH={os.environ['PATH']}",
    ]
    with terminal([*environment, *editor_command(name, file, arguments, flash)], file.parent, (120, 50)) as pane:
        pane.wait_for_text(file.read_text(encoding="utf-8").split("\n")[0])
        yield Editor(name, pane)
