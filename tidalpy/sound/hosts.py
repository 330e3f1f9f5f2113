"""The two kinds of server: the engine that we start, and a scsynth that the user runs."""

import math
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from tidalpy.sound import devices, layout
from tidalpy.sound.clock_check import TOLERANCE_SECONDS
from tidalpy.sound.engine import EngineError, Worker

NO_DEVICE = "No audio device could be opened, so nothing will be heard."
WAYS_OUT = (
    ("Start PipeWire or PulseAudio, choose" if sys.platform == "linux" else "Choose")
    + " a device with --device (`tidalpy doctor` lists them), play through --out dirt or --out midi,"
    + " or write a file with `tidalpy render`."
)

_SECONDS_BETWEEN_RESETS = 30


class Booted(NamedTuple):
    address: tuple[str, int]
    synthdefs: list[bytes]


class Embedded:
    sample_buffers = layout.SAMPLE_BUFFERS
    # Looking for a device costs a process, so it waits until the user plays something.
    retries_unasked = False

    def __init__(self, device: str | None, channels: int, latency: float) -> None:
        self.channels = channels
        self.worker: Worker | None = None
        self._device = device
        self._latency = latency
        self._last_reset = -math.inf

    def start(self, warn: Callable[[str], None], cancelled: Callable[[], bool]) -> Booted:
        device = devices.choose(self._device, devices.available()) if self._device else None
        self.worker = devices.start(device, self.channels, self._latency)
        if (answer := self.worker.answer(cancelled=cancelled)) is None:
            cause = f"The audio device {device.name!r} is busy or cannot be opened." if device else NO_DEVICE
            raise EngineError(f"{cause} {WAYS_OUT}")
        if (device := device or devices.opened(self.worker.log())) and device.channels < self.channels:
            warn(f"The audio device {device.name!r} has {device.channels} channels, not {self.channels}.")
        return Booted(("127.0.0.1", answer[0]), answer[1])

    def stop(self) -> None:
        if self.worker:
            self.worker.stop()
            self.worker = None

    def out_of_time(self, warn: Callable[[str], None]) -> None:
        # If a new engine is no better, it is left to catch up.
        if time.monotonic() - self._last_reset > _SECONDS_BETWEEN_RESETS:
            self._last_reset = time.monotonic()
            raise EngineError("The sound engine fell out of time. Starting it again.")

    def missing(self, cause: str) -> str:
        return f"The sound engine started but does not play ({cause}). {WAYS_OUT}"

    def lost(self) -> str:
        return "The sound engine stopped. Starting it again."

    def back(self) -> str:
        return "The sound engine is running."


class External:
    sample_buffers = layout.SHARED_SAMPLE_BUFFERS
    retries_unasked = True

    def __init__(self, address: tuple[str, int], channels: int) -> None:
        self.channels = channels
        self.address = address
        self._name = f"scsynth at {address[0]}:{address[1]}"
        self._synthdefs: list[bytes] = []

    def start(self, warn: Callable[[str], None], cancelled: Callable[[], bool]) -> Booted:
        if not self._synthdefs:
            with Worker("compile", self.channels) as worker:
                self._synthdefs = worker.answer(cancelled=cancelled)
        return Booted(self.address, self._synthdefs)

    def stop(self) -> None:
        """The server is the user's, and runs on."""

    def out_of_time(self, warn: Callable[[str], None]) -> None:
        warn(f"The clock of the {self._name} is over {TOLERANCE_SECONDS} s from ours, so it plays early or late.")

    def missing(self, cause: str) -> str:
        return (
            f"There is no {self._name} ({cause}). "
            f"Start it with `scsynth -u {self.address[1]}`; the patterns play on meanwhile."
        )

    def lost(self) -> str:
        return f"The {self._name} has stopped or was reset. The patterns play on meanwhile."

    def back(self) -> str:
        return f"The {self._name} answers, and has been given the instruments."
