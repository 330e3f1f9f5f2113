"""Rendering events to audio with no device and no waiting."""

import itertools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO, NamedTuple

from tidalpy.osc import message
from tidalpy.sound import commands, layout, samples
from tidalpy.sound.encoder import Encoder
from tidalpy.sound.engine import EngineError, Worker
from tidalpy.sound.event import Event
from tidalpy.sound.library import Library
from tidalpy.sound.stage import MAX_VOICES, Stage
from tidalpy.sound.supplies import Command, Inventory, Supply

MAX_TAIL_SECONDS = 120

_BLOCK = 64


class Format(NamedTuple):
    channels: int
    rate: int


def _timetag(frame: int, rate: int) -> int:
    """The engine counts time in rounded blocks. Counting as it does puts each event on its very frame, for ever."""
    block, offset = divmod(frame, _BLOCK)
    tick = 2**32 / rate
    return block * int(_BLOCK / (rate * 2**-32)) + int((offset + 0.25) * tick)


class Score:
    """The commands for one render, written to a file in `folder` as they come."""

    def __init__(self, file: BinaryIO, folder: Path, form: Format, warn: Callable[[str], None]) -> None:
        self._file, self._form, self._warn = file, form, warn
        self._copies = (folder / f"sample{number}.wav" for number in itertools.count())
        self._frame = 0

    def write(self, events: Iterable[Event], library: Library, seconds: float) -> float:
        """Returns the length in seconds, with room for every tail."""
        self._add(0, commands.new_tree())
        encoder = Encoder(library, Inventory(layout.SAMPLE_BUFFERS, self._supply), self._form.channels)
        stage = Stage()
        for event in sorted(events, key=lambda event: event.time):
            time = max(0, event.time)
            self._frame = self._frame_at(time)
            try:
                voice = encoder.encode(event, self._warn)
            except ValueError as error:
                self._warn(str(error))
                continue
            if voice and (messages := stage.play(voice, time)):
                self._add(self._frame, messages)
        if stage.overflowed:
            self._warn(f"More than {MAX_VOICES} voices sounded at once, so some were cut short.")
        end = max(seconds, stage.silent_at + 0.01)
        if end > (limit := max(seconds, self._frame / self._form.rate) + MAX_TAIL_SECONDS):
            self._warn(f"The sound was cut off {MAX_TAIL_SECONDS} seconds after the last cycle.")
            self._add(self._frame_at(limit - 0.5), stage.silence())
            end = limit
        # Nodes left running would crash the engine as it cleans up.
        self._add(self._frame_at(end) + layout.LIMITER_DELAY_FRAMES + _BLOCK, commands.free_tree())
        return end

    def _frame_at(self, time: float) -> int:
        return round(time * self._form.rate)

    def _add(self, frame: int, messages: Iterable[bytes]) -> None:
        self._file.write(commands.score_entry(_timetag(frame, self._form.rate), messages))

    def _supply(self, supply: Supply) -> None:
        try:
            data = supply.data if isinstance(supply, Command) else supply.command(next(self._copies))
        except (OSError, RuntimeError) as error:
            self._warn(f"Skipped {supply.label}: {samples.cause(error)}.")
            data = message("/b_alloc", (getattr(supply, "buffer", 0), 1, 1))
        self._add(self._frame, [data])


def render(
    events: Iterable[Event],
    library: Library,
    seconds: float,
    form: Format,
    folder: Path,
    warn: Callable[[str], None],
    progress: Callable[[float], None],
) -> Path:
    """Render into an empty `folder`. Returns a sound file, which is late by the delay of the limiter."""
    score, output = folder / "score.osc", folder / "audio.au"
    with score.open("wb") as file:
        length = Score(file, folder, form, warn).write(events, library, seconds)
    size = length * form.rate * form.channels * 4
    with Worker("render", form.channels, form.rate, str(score), str(output)) as worker:
        while not worker.finished(0.1):
            progress(min(1, output.stat().st_size / size) if output.exists() else 0)
        worker.answer()
        for line in worker.log().splitlines():
            if line.startswith(("FAILURE", "ERROR", "exception", "File ")):
                warn(f"The sound engine reported: {line}")
    if output.stat().st_size < size:
        raise EngineError(f"The render stopped short. Is there room for {size / 1e6:,.0f} MB in {folder.parent}?")
    return output
