"""The real tidalpy command, typed into through a terminal (tmux) or a pipe."""

import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from tests.support.programs import TIDALPY, need, running, wait_for

PROMPT = ">>>"
_marks = count(1000)


class Terminal:
    """One pane of a private tmux server."""

    def __init__(self, socket):
        self.socket = socket

    def tmux(self, *arguments, text=None):
        command = ["tmux", "-u", "-f", os.devnull, "-S", self.socket, *map(str, arguments)]
        return subprocess.run(command, input=text or "", capture_output=True, encoding="utf-8", check=True).stdout

    def press(self, *keys):
        """Press keys by tmux's names, such as "Enter", "C-c" or "M-Enter"."""
        self.tmux("send-keys", *keys)

    def type(self, text):
        self._insert(text)

    def paste(self, text):
        """Paste as a terminal does, marked as a paste."""
        self._insert(text, "-p")

    def enter(self, text):
        self._insert(f"{text}\n")

    def run(self, line):
        """Type a line into the REPL, and wait until it has run and the prompt is back."""
        self.enter(line)
        self.settle()

    def settle(self):
        """Wait until the REPL has dealt with all that was typed."""
        mark = next(_marks)
        self.enter(f"-{mark} * -1000")
        wait_for(lambda: PROMPT in self.screen().partition(f"\n{mark}000\n")[2], self.screen, timeout=60)

    def screen(self, colours=False):
        """All that was shown, with the scrollback."""
        lines = self.tmux("capture-pane", "-p", "-J", "-S", "-", *(["-e"] if colours else [])).splitlines()
        return "\n".join(line.rstrip() for line in lines).rstrip() + "\n"

    def wait_for_text(self, text):
        wait_for(lambda: text in self.screen(), lambda: f"{text!r} in:\n{self.screen()}", timeout=60)

    @property
    def pid(self):
        return int(self.tmux("display-message", "-p", "#{pane_pid}"))

    def wait_for_exit(self):
        """Return the exit status of the program."""
        server = int(self.tmux("display-message", "-p", "#{pid}"))

        def status():
            # tmux can miss the signal that a pane's program has ended.
            os.kill(server, signal.SIGCHLD)
            return self.tmux("display-message", "-p", "#{pane_dead_status}").strip()

        return int(wait_for(status, lambda: f"the program to end:\n{self.screen()}"))

    def _insert(self, text, *flags):
        self.tmux("load-buffer", "-", text=text)
        self.tmux("paste-buffer", "-d", *flags)


@contextmanager
def terminal(command, cwd=None, size=(100, 40)):
    """Run a command in a terminal, in the present environment."""
    need("tmux")
    with tempfile.TemporaryDirectory(prefix="tm") as folder:
        pane = Terminal(f"{folder}/tmux")
        pane.tmux(
            *("start-server", ";", "set", "-g", "remain-on-exit", "on", ";", "set", "-g", "status", "off", ";"),
            *("new-session", "-d", "-x", size[0], "-y", size[1], "-c", cwd or folder),
            f"exec {shlex.join(map(str, command))}",
        )
        family = [pane.pid]
        try:
            yield pane
        finally:
            family += descendants(family[0])
            pane.tmux("kill-server")
            wait_for(lambda: not any(map(alive, family)), "the terminal's programs to end")


@contextmanager
def repl(*arguments, **options):
    """Run `tidalpy ARGUMENTS` in a terminal, and wait for its prompt."""
    with terminal([*TIDALPY, *arguments], **options) as pane:
        pane.wait_for_text(PROMPT)
        yield pane


class Piped:
    """A running tidalpy whose input is a pipe. `output` gathers its standard output and error."""

    def __init__(self, process):
        self.process = process
        self.output = ""
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def write(self, text):
        self.process.stdin.write(text)
        self.process.stdin.flush()

    def run(self, code):
        """Send statements, and wait until they have run."""
        mark = next(_marks)
        self.write(f"{code}\n-{mark} * -1000\n")
        self.wait_for_text(f"{mark}000\n")

    def wait_for_text(self, text):
        wait_for(lambda: text in self.output, lambda: f"{text!r} in:\n{self.output}", timeout=60)

    def finish(self):
        """End the input, and return the exit status."""
        self.process.stdin.close()
        status = self.process.wait(60)
        self._reader.join(30)
        return status

    def _read(self):
        for line in self.process.stdout:
            self.output += line


@contextmanager
def piped(*arguments, cwd=None):
    """Run `tidalpy ARGUMENTS` with a pipe as its input."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with running([*TIDALPY, *arguments], cwd=cwd, encoding="utf-8", **pipes) as process:
        yield Piped(process)


def tidalpy(*arguments, code="", cwd=None):
    """Run `tidalpy ARGUMENTS` to its end, with `code` as its input."""
    command = [*TIDALPY, *map(str, arguments)]
    return subprocess.run(command, input=code, capture_output=True, encoding="utf-8", cwd=cwd, timeout=120)


def descendants(pid):
    """The ids of the processes that `pid` started, and of theirs."""
    if sys.platform != "linux":
        return []
    parents = {int(folder.name): _state(folder.name)[1] for folder in Path("/proc").glob("[0-9]*")}
    family = [pid]
    for member in family:
        family += [child for child, parent in parents.items() if parent == member]
    return family[1:]


def alive(pid):
    return _state(pid)[0] not in "ZX"


def _state(pid):
    try:
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except (OSError, ValueError):
        return "X", 0
    return state, int(parent)
