"""How well each real editor's lights keep time with the events, and what attached editors cost the scheduler.

A light's time is when its colour reaches the editor's terminal. An event's time is its OSC timetag.
"""

import argparse
import json
import os
import pty
import re
import select
import shutil
import statistics
import subprocess
import tempfile
import termios
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import cycle
from pathlib import Path

from benchmarks.load import cpu_seconds
from tests.editors.editors import LIGHT, background_after, editor_command
from tests.editors.rig import Instance, instance
from tests.support.osc import Listener

LINES = ('setcps(1); d1(s("aa bb cc dd ee ff gg hh"))', 'd1(s("ii jj kk ll mm nn oo pp"))')
SWAPPING = "swapping patterns"
LOADS = {
    "idle": "",
    SWAPPING: "",
    "running Python": "import time\nuntil = time.time() + {seconds}\nwhile time.time() < until: pass",
    "held for 1 s at a time": (
        "import ctypes, time\nfor _ in range(round({seconds} / 1.2)): ctypes.PyDLL(None).sleep(1); time.sleep(0.2)"
    ),
}
SLOTS = 16
CPS = 0.5
VOICE = 'd{slot}(s("[bd sn hh cp]*{repeats}").n("<0 1 2> [3 4]").gain("0.9 0.8").sometimes(n(7)))'
KEYS_A_SECOND = 10
ESCAPE = re.compile(r"\x1b(?:\[([\d;]*)m|\[[\d;?>]*[ -/]*[@-~]|\(B)|([a-p]{2})")


@contextmanager
def on_a_terminal(command: list[str | Path], home: Path) -> Iterator[tuple[int, list[tuple[float, str]]]]:
    """Run an editor. Yield its keyboard, and a list that gathers its output with the times."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (40, 120))
    environment = {**os.environ, "TERM": "screen-256color", "HOME": str(home), "LC_ALL": "C.UTF-8"}
    editor = subprocess.Popen(
        command, env=environment, preexec_fn=lambda: os.login_tty(os.dup(0)), stdin=theirs, stdout=theirs, stderr=theirs
    )
    os.close(theirs)
    output: list[tuple[float, str]] = []

    def read() -> None:
        with suppress(OSError):
            while select.select([ours], [], []) and (data := os.read(ours, 1 << 16)):
                output.append((time.time(), data.decode(errors="replace")))

    threading.Thread(target=read, daemon=True).start()
    try:
        yield ours, output
    finally:
        editor.kill()
        editor.wait()
        os.close(ours)


def lightings(output: list[tuple[float, str]]) -> Iterator[tuple[float, str]]:
    background = ""
    for moment, text in output:
        for found in ESCAPE.finditer(text):
            if found[1] is not None:
                background = background_after(found[1], background)
            elif found[2] and background == LIGHT:
                yield moment, found[2]


def timing(name: str, folder: Path, seconds: float) -> None:
    (file := folder / "timed.tidal.py").write_text("\n\n".join(LINES))
    with (
        Listener() as dirt,
        instance(out=dirt.out) as program,
        on_a_terminal(editor_command(name, file), folder) as (keyboard, output),
    ):
        while not any("setcps" in text for _, text in output):
            time.sleep(0.1)
        os.write(keyboard, b"\x03\x05" if name == "emacs" else b"\x05")
        dirt.wait_for(8)
        peer = program.peer(events=False)
        for load, code in LOADS.items():
            started = time.time()
            peer.ask("eval", code=code.format(seconds=seconds))
            for line in cycle(LINES) if load == SWAPPING else ():
                peer.ask("eval", code=line, file=str(file))
                time.sleep(0.17)
                if time.time() > started + seconds:
                    break
            time.sleep(max(started + seconds - time.time(), 0))
            ended, lit = time.time() - 0.1, list(lightings(output))
            events = [event for event in dirt.played() if started < event.time < ended]
            errors = [
                min((moment - event.time for moment, word in lit if word == event["s"]), key=abs, default=1)
                for event in events
            ]
            near = sorted(abs(error) for error in errors if abs(error) < events[0]["delta"])
            median, high, worst = (1000 * x for x in (statistics.median(errors), near[len(near) * 95 // 100], near[-1]))
            print(
                f"  {name:<6}REPL {load + ':':<24}{len(near)} of {len(events)} lit,",
                f"median {median:+.1f} ms, 95% within {high:.1f} ms, worst {worst:.1f} ms",
                flush=True,
            )


def attend(program: Instance, text: str, manner: str, done: threading.Event) -> None:
    """Be an editor with the set open, which watches, types, or has stopped reading."""
    peer = program.peer()
    peer.ask("text", buffer=1, file="/set.py", text=text)
    version = 0
    while not done.wait(1 / KEYS_A_SECOND):
        while manner != "stalled" and select.select([peer.socket], [], [], 0)[0] and peer.socket.recv(1 << 20):
            pass
        if manner == "typing":
            version += 1
            typed = {"op": "text", "buffer": 1, "file": "/set.py", "text": "#" * version + text, "version": version}
            peer.socket.sendall(json.dumps(typed).encode() + b"\n")


def cost(rate: int, manner: str, seconds: float) -> tuple[float, float]:
    """Replace a slot each quarter second. Return the share of a core, and the median time until a swap is heard."""
    voices = [VOICE.format(slot=slot + 1, repeats=rate // SLOTS // 2) for slot in range(SLOTS)]
    text, done, swaps = "\n".join(["", f"setcps({CPS})", *voices]), threading.Event(), []
    with Listener() as dirt, instance(out=dirt.out) as program:
        performer = program.peer(events=False)
        performer.ask("eval", code=text, file="/set.py")
        editor = threading.Thread(target=attend, args=(program, text, manner, done))
        if manner != "none":
            editor.start()
        time.sleep(1)
        cpu, started = -cpu_seconds(program.process.pid), time.time()
        while time.time() < started + seconds:
            asked = time.time()
            reply = performer.ask("eval", code=voices[len(swaps) % SLOTS], file="/set.py", line=len(swaps) % SLOTS + 3)
            swaps.append(reply["cycle"] / CPS - asked)
            time.sleep(max(asked + 0.25 - time.time(), 0))
        share = (cpu + cpu_seconds(program.process.pid)) / (time.time() - started)
        done.set()
        if editor.is_alive():
            editor.join()
        dirt.stop()
        events = dirt.played()
    late = sum(event.arrived > event.time for event in events)
    steps = [round(event["cycle"] * (rate // SLOTS * 2)) for event in events]
    # The last moments were cut off as the listener stopped.
    whole = max(steps) - rate // SLOTS // 10
    lost = whole * SLOTS - sum(step < whole for step in steps)
    print(f"  editor {manner + ':':<10}{late} late and {lost} lost of {len(events):,}", end=", ")
    return share, statistics.median(swaps) + events[0].time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="the length of each run (default: 2)")
    seconds = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as folder:
        # Never attach to a tidalpy of the user's own.
        os.environ.update({f"XDG_{name}": folder for name in ("RUNTIME_DIR", "CONFIG_HOME", "STATE_HOME", "DATA_HOME")})
        print("From each event to its light, at 8 events a second:")
        for name in filter(shutil.which, ("emacs", "vim", "nvim")):
            timing(name, Path(folder), seconds)
        for rate in (128, 2048):
            print(f"{SLOTS} slots, {rate:,} events a second, against the same with no editor:")
            baseline = None
            for manner in ("none", "watching", "typing", "stalled"):
                share, swap = cost(rate, manner, seconds)
                baseline = baseline or swap
                print(f"CPU {share:.1%} of a core, a swap heard in {swap * 1000:.0f} ms (x{swap / baseline:.2f})")


if __name__ == "__main__":
    main()
