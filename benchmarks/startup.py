"""What the REPL costs: time to the prompt, time to start a new pattern, CPU at rest, and memory. Linux only.

The real command runs on a pseudo-terminal. The baselines are an empty prompt_toolkit prompt and, if it is installed,
GHCi with Tidal loaded but no stream started.
"""

import os
import pty
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import termios
import time
from contextlib import contextmanager
from pathlib import Path

from tests.support.osc import Listener
from tests.support.programs import TIDALPY, running
from tests.support.servers import pulseaudio
from tests.support.terminal import descendants

STARTS = 5
SWAPS = 30
REST_SECONDS = 5
EMPTY_PROMPT = [sys.executable, "-c", "import prompt_toolkit; prompt_toolkit.prompt('>>> ')"]
GHCI = ["ghci", "-v0", "-ignore-dot-ghci", "-XOverloadedStrings", "-package", "tidal"]
GHCI_LOAD = "import Sound.Tidal.Context\nputStrLn $ replicate (length $ queryArc (s \"bd*3\") (Arc 0 1)) '>'\n"
SET = 'd1(s("bd*2 [~ sn], hh*8")); d2(note("0 3 7 <10 12>").s("pluck").jux(rev)); d3(s("cp(3,8)").room(0.3))'


class Program:
    def __init__(self, terminal, process):
        self.terminal, self.process, self.began = terminal, process, time.time()

    def type(self, text):
        os.write(self.terminal, text.encode())

    def read(self, seconds, until=None):
        """Take output for some time, or until a text shows, and answer as a terminal would."""
        deadline, seen = time.time() + seconds, b""
        while (left := deadline - time.time()) > 0:
            if select.select([self.terminal], [], [], left)[0]:
                seen += (chunk := os.read(self.terminal, 65536))
                if b"\x1b[6n" in chunk:
                    self.type("\x1b[1;1R")
                if until and until.encode() in seen:
                    return
        assert until is None, seen.decode(errors="replace")

    def family(self):
        return [self.process.pid, *descendants(self.process.pid)]

    def cpu_seconds(self):
        """For each process, with its threads that have ended."""
        return {pid: time.clock_gettime((~pid << 3) | 2) for pid in self.family()}

    def rest(self):
        """The share of a core, and the megabytes (proportional set size), of each process."""
        before = self.cpu_seconds()
        self.read(REST_SECONDS)
        return [
            ((after - before.get(pid, 0)) / REST_SECONDS, megabytes(pid)) for pid, after in self.cpu_seconds().items()
        ]


def megabytes(pid):
    return int(Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) / 1024


@contextmanager
def started(command, first_input=""):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, (40, 100))
    try:
        with running(command, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True) as process:
            program = Program(ours, process)
            program.type(first_input)
            program.read(60, until=">>>")
            program.to_prompt = time.time() - program.began
            yield program
    finally:
        os.close(ours)
        os.close(theirs)


def time_to_prompt(commands):
    times = {name: [] for name in commands}
    for _ in range(STARTS):
        for name, command in commands.items():
            with started(*command) as program:
                times[name].append(program.to_prompt)
    baseline = statistics.median(times["empty prompt"])
    print(f"Time to the prompt, median of {STARTS}")
    for name, found in times.items():
        print(f"  {name:<28}{statistics.median(found):6.2f} s {statistics.median(found) / baseline:6.2f}x")


def time_to_start_patterns():
    """Each pattern is new text, and has an event every 28 ms, which is 14 ms of the figures on average."""
    delays = []
    with Listener() as dirt, started([*TIDALPY, "--out", dirt.out]) as program:
        program.read(1.5)
        for swap in range(SWAPS + 1):
            program.type(f'd1(s("bd:{swap} <sn cp>, hh*64").every(4, rev).n({swap}))')
            program.read(0.1)
            pressed = time.time()
            program.type("\r")
            program.read(0.2)
            first = dirt.wait_for(n=swap)[0]
            delays.append((first.arrived - pressed, first.time - pressed))
    first, later = delays[0], [statistics.median(column) for column in zip(*delays[1:], strict=True)]
    print("From Enter to a new pattern's first event: when it is sent, and when it sounds")
    for name, (sent, sounds) in (("the first pattern", first), (f"later ones, median of {SWAPS}", later)):
        print(f"  {name:<28}{sent * 1000:6.0f} ms {sounds * 1000:6.0f} ms {sounds / later[1]:6.2f}x")


def cost_at_rest(commands):
    print(f"Share of one core over {REST_SECONDS} s, and memory: in all (REPL + courier + engine)")
    baseline = None
    for name, command in commands.items():
        with started(*command) as program:
            for state, code in [("", "")] + [(", playing", f"{SET}\r")] * name.startswith("tidalpy"):
                program.type(code)
                program.read(2)
                cpu, memory = zip(*program.rest(), strict=True)
                baseline = baseline or sum(memory)
                print(
                    f"  {name + state:<28}{sum(cpu):6.1%} ({' + '.join(f'{each:.1%}' for each in cpu)})".ljust(62)
                    + f"{sum(memory):5.0f} MB ({' + '.join(f'{each:.0f}' for each in memory)})".ljust(26)
                    + f"{sum(memory) / baseline:5.1f}x"
                )


def has_tidal():
    return shutil.which("ghci") and not subprocess.run([*GHCI, "-e", "1"], capture_output=True).returncode


def main():
    with tempfile.TemporaryDirectory() as folder, pulseaudio() as card, Listener() as dirt:
        private = {f"XDG_{name}": folder for name in ("CONFIG_HOME", "STATE_HOME", "CACHE_HOME", "RUNTIME_DIR")}
        os.environ.update(card.variables | private, TERM="xterm")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        commands = {
            "empty prompt": (EMPTY_PROMPT,),
            "tidalpy": (TIDALPY,),
            "tidalpy --out dirt": ([*TIDALPY, "--out", dirt.out],),
        } | ({"GHCi with Tidal": (GHCI, GHCI_LOAD)} if has_tidal() else {})
        time_to_prompt(commands)
        time_to_start_patterns()
        cost_at_rest(commands)


if __name__ == "__main__":
    main()
