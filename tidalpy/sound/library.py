"""What each name that `s` can take stands for."""

import math
import os
from pathlib import Path
from typing import NamedTuple

from tidalpy.errors import suggestion
from tidalpy.sound.kit import KIT, Drum
from tidalpy.sound.samples import Bank, sound_files

PITCHED = ("sine", "tri", "saw", "square", "bass", "pluck", "keys", "organ", "pad", "fm", "bell")

_NO_FILES = "no WAV, AIFF or FLAC files"


class Instrument(NamedTuple):
    """A pitched SynthDef, and the controls of its own that it takes. `code` is empty for a built-in one."""

    synthdef: str
    controls: tuple[str, ...] = ("voice",)
    code: bytes = b""


Sound = Bank | Instrument | tuple[Drum, ...]


def _folder(path: str | os.PathLike[str]) -> Path:
    folder = Path(os.path.abspath(os.path.expanduser(path)))
    if not folder.is_dir():
        raise NotADirectoryError(f"There is no folder {folder} to take samples from.")
    return folder


class Library:
    """The built-in sounds, and the user's banks and instruments. The newest holder of a name plays.

    A render knows the whole performance before it makes a sound, so a definition can say `since` what second it holds.
    """

    def __init__(self) -> None:
        built_in: dict[str, Sound] = {**KIT, **{name: Instrument(name) for name in PITCHED}}
        self._history = {name: [(-math.inf, sound)] for name, sound in built_in.items()}
        self.instrument_controls: frozenset[str] = frozenset()

    def names(self) -> list[str]:
        return sorted(self._history)

    def find(self, name: str, time: float = math.inf) -> Sound:
        for since, sound in reversed(self._history.get(name, ())):
            # An event on the very instant of a change may be a rounding error short of it.
            if since <= time + 1e-6:
                return sound
        raise ValueError(f"There is no sound {name!r}.{suggestion(name, set(self.names()) - {name})}")

    def define(self, name: str, sound: Sound, since: float = -math.inf) -> None:
        earlier = [entry for entry in self._history.get(name, ()) if entry[0] < since]
        self._history[name] = [*earlier, (since, sound)]
        if isinstance(sound, Instrument):
            self.instrument_controls |= set(sound.controls)

    def add_bank(self, folder: str | os.PathLike[str], name: str | None = None, since: float = -math.inf) -> str:
        """Make one folder a bank, and return its name. Adding it again reads it again."""
        path = _folder(folder)
        if not (files := sound_files(path)):
            raise ValueError(f"There are {_NO_FILES} in {path}.")
        self.define(name or path.name, Bank(files), since)
        return name or path.name

    def add_samples(self, folder: str | os.PathLike[str], since: float = -math.inf) -> list[str]:
        """Make a bank of each folder in `folder`, and of any files directly in it. Returns their names."""
        path = _folder(folder)
        inner = sorted(entry for entry in path.iterdir() if not entry.name.startswith(".") and entry.is_dir())
        readable = (bank for bank in (path, *inner) if os.access(bank, os.R_OK))
        banks = {bank.name: Bank(files) for bank in readable if (files := sound_files(bank))}
        if not banks:
            raise ValueError(f"There are {_NO_FILES} in {path} or in the folders directly inside it.")
        for name, bank in banks.items():
            self.define(name, bank, since)
        return list(banks)
