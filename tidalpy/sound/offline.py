"""Rendering events to audio with no device and no waiting.

An engine uses one core. So dense music is dealt to two, whose sum then goes through the limiter in a third.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO, NamedTuple

from tidalpy.files import replacing
from tidalpy.osc import message
from tidalpy.sound import commands, files, layout, samples
from tidalpy.sound.encoder import Encoder
from tidalpy.sound.engine import EngineError, Worker
from tidalpy.sound.event import Event
from tidalpy.sound.library import Library
from tidalpy.sound.stage import MAX_VOICES, Stage, Voice
from tidalpy.sound.supplies import Command, Inventory, Supply

MAX_TAIL_SECONDS = 120

# Seconds of events, in all and in each second, from which a second engine saves more than the third costs.
# The music decides and not the machine, so that the file is the same everywhere.
SHARED_FROM_SECONDS = 600
SHARED_FROM_VOICES = 16

_BLOCK = 64
_LONGEST_COUNTED_VOICE = 2


class Format(NamedTuple):
    channels: int
    rate: int

    def frame_at(self, time: float) -> int:
        return round(time * self.rate)


def _timetag(frame: int, rate: int) -> int:
    """The engine counts time in rounded blocks. Counting as it does puts each event on its very frame, for ever."""
    block, offset = divmod(frame, _BLOCK)
    tick = 2**32 / rate
    return block * int(_BLOCK / (rate * 2**-32)) + int((offset + 0.25) * tick)


def _entry(frame: int, form: Format, messages: Iterable[bytes]) -> bytes:
    return commands.score_entry(_timetag(frame, form.rate), messages)


def _last_entry(seconds: float, form: Format) -> bytes:
    # Nodes left running would crash the engine as it cleans up.
    return _entry(form.frame_at(seconds) + layout.LIMITER_DELAY_FRAMES + _BLOCK, form, commands.free_tree())


class Score:
    """The commands for one render, written as they come to a file for each engine."""

    def __init__(self, parts: Sequence[BinaryIO], folder: Path, form: Format, warn: Callable[[str], None]) -> None:
        self._parts, self._form, self._warn = parts, form, warn
        self._loads = dict.fromkeys(parts, 0.0)
        self._orbits: dict[int, BinaryIO] = {}
        self._copies = (folder / f"sample{number}.wav" for number in itertools.count())
        self._frame = 0

    def write(self, events: Iterable[Event], library: Library, seconds: float) -> float:
        """Returns the length in seconds, with room for every tail."""
        self._add(0, commands.new_tree("master" if len(self._parts) == 1 else "part_output"))
        encoder = Encoder(library, Inventory(layout.SAMPLE_BUFFERS, self._supply), self._form.channels)
        stage = Stage()
        for event in sorted(events, key=lambda event: event.time):
            time = max(0, event.time)
            self._frame = self._form.frame_at(time)
            try:
                voice = encoder.encode(event, self._warn)
            except ValueError as error:
                self._warn(str(error))
                continue
            if voice:
                endings, start = stage.cue(voice, time)
                chosen = self._part_for(voice)
                for part in self._parts:
                    if messages := endings + start if part is chosen else endings:
                        part.write(_entry(self._frame, self._form, messages))
        if stage.overflowed:
            self._warn(f"More than {MAX_VOICES} voices sounded at once, so some were cut short.")
        end = max(seconds, stage.silent_at + 0.01)
        if end > (limit := max(seconds, self._frame / self._form.rate) + MAX_TAIL_SECONDS):
            self._warn(f"The sound was cut off {MAX_TAIL_SECONDS} seconds after the last cycle.")
            self._add(self._form.frame_at(limit - 0.5), stage.silence())
            end = limit
        for part in self._parts:
            part.write(_last_entry(end, self._form))
        return end

    def _part_for(self, voice: Voice) -> BinaryIO:
        """The engine with the least to do, except that an orbit's delay and reverb run in only one."""
        part = min(self._parts, key=self._loads.__getitem__)
        if voice.rings:
            part = self._orbits.setdefault(voice.orbit, part)
        self._loads[part] += min(voice.seconds, _LONGEST_COUNTED_VOICE)
        return part

    def _add(self, frame: int, messages: Sequence[bytes]) -> None:
        for part in self._parts:
            part.write(_entry(frame, self._form, messages))

    def _supply(self, supply: Supply) -> None:
        try:
            data = supply.data if isinstance(supply, Command) else supply.command(next(self._copies))
        except (OSError, RuntimeError) as error:
            self._warn(f"Skipped {supply.label}: {samples.cause(error)}.")
            data = message("/b_alloc", (getattr(supply, "buffer", 0), 1, 1))
        self._add(self._frame, [data])


class _Run:
    """An engine that renders `score` as soon as that file exists."""

    def __init__(self, stack: ExitStack, name: Path, form: Format, *source: str) -> None:
        self.score, self.output = name.with_suffix(".osc"), name.with_suffix(".au")
        self._worker = stack.enter_context(Worker("render", *form, str(self.score), str(self.output), *source))

    @property
    def written(self) -> int:
        return self.output.stat().st_size if self.output.exists() else 0

    def finish(self, size: float, warn: Callable[[str], None], meanwhile: Callable[[], None]) -> None:
        while not self._worker.finished(0.1):
            meanwhile()
        self._worker.answer()
        for line in self._worker.log().splitlines():
            if line.startswith(("FAILURE", "ERROR", "exception", "File ")):
                warn(f"The sound engine reported: {line}")
        if self.written < size:
            raise EngineError(
                f"The render stopped short. Is there room for {size / 1e6:,.0f} MB in {self.score.parent}?"
            )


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
    events = list(events)
    is_dense = sum(event.delta for event in events) >= max(SHARED_FROM_SECONDS, SHARED_FROM_VOICES * seconds)
    with ExitStack() as stack:
        parts = [_Run(stack, folder / f"part{number}", form) for number in range(2 if is_dense else 1)]
        with ExitStack() as writing:
            scratches = [writing.enter_context(replacing(part.score)) for part in parts]
            scores = [writing.enter_context(scratch.open("wb")) for scratch in scratches]
            length = Score(scores, folder, form, warn).write(events, library, seconds)
        size = length * form.rate * form.channels * 4
        summed = folder / "sum.au"
        last = _Run(stack, folder / "mix", form, str(summed)) if is_dense else parts[0]
        for part in parts:
            part.finish(size, warn, lambda: progress(min(1, *(part.written / size for part in parts))))
        if is_dense:
            files.add([part.output for part in parts], summed)
            tree = [*commands.new_tree(), commands.new_synth("parts_input", -1, layout.VOICES, {})]
            with replacing(last.score) as scratch:
                scratch.write_bytes(_entry(0, form, tree) + _last_entry(length, form))
            last.finish(size, warn, lambda: progress(1))
    return last.output
