"""Commands for the built-in engine: samples, instruments and recording."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from tidalpy.live.core import command
from tidalpy.live.playing import Playing

if TYPE_CHECKING:
    from tidalpy.outputs.base import Output
    from tidalpy.sound.recorder import Recording

F = TypeVar("F", bound=Callable[..., Any])


class SoundCommands(Playing):
    _recording: Recording | None = None

    def _name_outputs(self, outputs: list[str | Output]) -> None:
        super()._name_outputs(outputs)
        for folder in self.options.samples:
            self.library.add_samples(folder)

    def _opened(self) -> None:
        super()._opened()
        self.status_notes.append(lambda: "recording" if self._recording else None)
        self.on_close(self._finish_recording)

    @command
    def sounds(self) -> list[str]:
        """The names that `s` can take, as far as the outputs know them.

        Example:
            sounds()
        """
        return list(super().sounds())

    @command
    def load_samples(self, folder: str | os.PathLike[str], name: str | None = None) -> list[str]:
        """Make a sample bank of each folder inside a folder, and return their names.

        Files directly inside make a bank too, under the folder's own name. With `name`, only those are taken,
        under that name. Loading a folder again takes up its changes.

        Example:
            load_samples("~/Dirt-Samples")
        """
        if name is None:
            names = self.library.add_samples(folder, self._since())
        else:
            names = [self.library.add_bank(folder, str(name), self._since())]
        self.refill()
        return names

    @command
    def instrument(self, function: F, name: str | None = None) -> F:
        """Define or replace an instrument, from a function that returns one or two channels of nanosynth's UGens.

        It may take `ugens`, `freq`, `sustain` and `cps`. Any other parameter is the control of that name, and needs a
        default. As a decorator it names the sound after the function.

        Example:
            instrument(lambda ugens, freq: ugens.LFCub.ar(frequency=freq) * 0.5, "soft")
        """
        from tidalpy.sound.synthdefs.user import compile_instrument

        if not callable(function):
            raise TypeError(f"instrument takes a function, not {type(function).__name__}. Write @instrument above one.")
        name = str(getattr(function, "__name__", "") if name is None else name)
        self.library.define(name, compile_instrument(name, function), self._since())
        self.refill()
        return function

    @command
    def record(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Record what the built-in engine plays to a new WAV or FLAC file, until `stop_recording()` or the end.

        Without a path, the file is named after the date and time.

        Example:
            record("gig.flac")
        """
        from tidalpy.outputs.synth import SynthOutput
        from tidalpy.sound.recorder import Recording

        if self.offline:
            return None
        if self._recording:
            raise RuntimeError(f"Already recording to {self._recording.path}. Call stop_recording() first.")
        output = next((output for output in self.outputs.values() if isinstance(output, SynthOutput)), None)
        if output is None:
            raise RuntimeError("record() captures --out synth or --out scsynth, and neither is open.")
        name = time.strftime("tidalpy-%Y%m%d-%H%M%S.wav") if path is None else path
        self._recording = Recording(output.server, Path(os.path.abspath(os.path.expanduser(name))))
        return str(self._recording.path)

    @command
    def stop_recording(self) -> str | None:
        """Finish the recording, and return the name of its file, or None if there is no recording.

        Example:
            stop_recording()
        """
        recording, self._recording = self._recording, None
        if recording is None:
            return None
        recording.finish()
        return str(recording.path)

    def _finish_recording(self) -> None:
        try:
            if path := self.stop_recording():
                self.notify(f"Recorded {path}")
        except OSError as error:
            self.notify(str(error))

    def _since(self) -> float:
        """Live, a definition holds for everything not yet played. Offline, the past has still to be rendered."""
        return self.seconds(self.position) if self.offline and self.position else -math.inf
