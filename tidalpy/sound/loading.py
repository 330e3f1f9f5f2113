"""Getting supplies onto a running server."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from tidalpy.osc import message
from tidalpy.sound import samples
from tidalpy.sound.connection import Connection
from tidalpy.sound.supplies import Command, SampleLoad, Supply

PATIENCE = 60

_BATCH = 16
_UPLOAD_SAMPLES = 1600


def next_batch(waiting: Iterable[Supply]) -> Sequence[Supply]:
    """What to load next: commands, then files that need no conversion, many at a time, then the slow ones."""
    supplies = list(waiting)
    commands = [supply for supply in supplies if isinstance(supply, Command)]
    native = [supply for supply in supplies if isinstance(supply, SampleLoad) and supply.sample.native]
    return commands or native[:_BATCH] or supplies[:1]


def load(connection: Connection, batch: Sequence[Supply], warn: Callable[[str], None]) -> None:
    # Each wait for the server takes an audio buffer or two, so wait once, and look for culprits only after a complaint.
    if len(batch) > 1 and isinstance(batch[0], SampleLoad):
        files = [supply.command(Path()) for supply in batch if isinstance(supply, SampleLoad)]
        if not connection.run(*files, patience=PATIENCE):
            return
    for supply in batch:
        try:
            if isinstance(supply, Command):
                complaint = connection.run(supply.data, patience=PATIENCE)
            else:
                complaint = _load_sample(connection, supply)
        except (MemoryError, OSError, RuntimeError, ValueError) as error:
            complaint = samples.cause(error)
        if complaint:
            warn(f"Skipped {supply.label}: {complaint}.")


def _load_sample(connection: Connection, load: SampleLoad) -> str:
    with tempfile.TemporaryDirectory(prefix="tidalpy-") as folder:
        if not connection.run(load.command(Path(folder, "sample.wav")), patience=PATIENCE):
            return ""
    return _upload(connection, load)


def _upload(connection: Connection, load: SampleLoad) -> str:
    """For a server that cannot see our files."""
    if complaint := connection.run(message("/b_alloc", (load.buffer, load.sample.frames, load.sample.channels))):
        return complaint
    position = 0

    def send(block: Any) -> None:
        nonlocal position
        values = block.ravel().tolist()
        for start in range(0, len(values), _UPLOAD_SAMPLES):
            part = values[start : start + _UPLOAD_SAMPLES]
            command = message("/b_setn", (load.buffer, position + start, len(part), *part))
            # Waiting now and then keeps within the server's receive buffer.
            (connection.send if start % (8 * _UPLOAD_SAMPLES) else connection.run)(command)
        position += len(values)

    samples.decode(load.sample, send)
    return connection.run()
