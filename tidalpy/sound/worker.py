"""The child process that holds nanosynth's engine, so that its crashes and its printing stay away from the REPL.

It reads one pickled job from standard input, answers with one pickle, and ends when its input closes.
"""

import os
import pickle
import shutil
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from nanosynth import _scsynth

from tidalpy import osc
from tidalpy.sound import layout
from tidalpy.sound.commands import score_entry
from tidalpy.sound.synthdefs import compile_all

_NICENESS = -11
# Below the sound servers, which we feed.
_REAL_TIME_PRIORITY = 2

_last_wishes: list[Callable[[], object]] = []


def _world_options(channels: int) -> dict[str, Any]:
    return {
        "num_output_bus_channels": channels,
        "num_input_bus_channels": 0,
        "num_buffers": layout.SAMPLE_BUFFERS.stop,
        "max_nodes": 8192,
        "max_wire_bufs": 512,
        "realtime_memory_size": 65536,
        "verbosity": -1,
        "ugen_plugins_path": str(Path(_scsynth.__file__).with_name("plugins")),
    }


def _raise_priority() -> None:
    """The engine's threads inherit this. Members of the audio or pipewire group are usually allowed it."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, 0, _NICENESS)
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(_REAL_TIME_PRIORITY))


def _open_device(channels: int, attempts: list[dict[str, Any]]) -> Any:
    for attempt in attempts:
        try:
            return _scsynth.world_new(**_world_options(channels), **attempt, load_graph_defs=0, rendezvous=False)
        except RuntimeError:
            continue
    return None


def _listen(world: Any) -> int:
    for _ in range(10):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            port: int = probe.getsockname()[1]
        if _scsynth.world_open_udp(world, "127.0.0.1", port):
            return port
    raise OSError("no UDP port could be opened")


def serve(channels: int, attempts: list[dict[str, Any]]) -> tuple[int, list[bytes]] | None:
    """Boot with the first settings that work. Returns the port and our SynthDefs, or None if none did."""
    synthdefs = compile_all(channels)
    _raise_priority()
    if (world := _open_device(channels, attempts)) is None:
        return None

    def finish_recording() -> None:
        _scsynth.world_send_packet(world, osc.message("/n_free", (layout.ROOT,)))
        _scsynth.world_send_packet(world, osc.message("/b_close", (layout.RECORDER_BUFFER,)))
        time.sleep(0.1)

    _last_wishes.append(finish_recording)
    return _listen(world), synthdefs


def render(channels: int, rate: int, score: str, output: str, source: str | None = None) -> bool:
    """Play a score, which lacks only our SynthDefs, into a Sun audio file: that format has no limit of size.

    The score need not exist yet, so that this process can get ready meanwhile. `source` is a file for the inputs.
    """
    whole = Path(f"{score}.whole")
    with whole.open("wb") as file:
        file.writelines(score_entry(0, [osc.message("/d_recv", (code,))]) for code in compile_all(channels))
        while not os.path.exists(score):
            time.sleep(0.01)
        with open(score, "rb") as rest:
            shutil.copyfileobj(rest, file)
    options = _world_options(channels) | {"header_format": "Sun", "sample_format": "float"}
    if source:
        options |= {"input_filename": source, "num_input_bus_channels": channels}
    _scsynth.world_nrt_render(str(whole), output, rate, **options)
    return True


def _end_with_parent() -> None:
    # Not sys.stdin.read(), whose lock would trouble the interpreter's exit.
    while os.read(0, 1):
        pass
    for wish in _last_wishes:
        wish()
    os._exit(0)


def main(answers: int) -> None:
    job, arguments = pickle.load(sys.stdin.buffer)
    watcher = threading.Thread(target=_end_with_parent, daemon=True)
    watcher.start()
    jobs: dict[str, Callable[..., Any]] = {"serve": serve, "render": render, "compile": compile_all}
    with open(answers, "wb") as file:
        pickle.dump(jobs[job](*arguments), file)
    watcher.join()
