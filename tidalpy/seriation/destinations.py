"""Checking, before the long work, that every output can be written and destroys nothing."""

import os
import re
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from tidalpy.seriation.recordings import AUDIO_SUFFIXES

_SUFFIXES = {"stereo": (".wav", ".flac"), "picture": (".png",)}
_NUMBERED = re.compile(r"[0-9]{3,}\.wav")
_ASK = "use --force (overwrite=True in Python) to replace it"


def bank_files(folder: Path) -> list[Path]:
    return [file for file in folder.glob("*.wav") if _NUMBERED.fullmatch(file.name)]


@dataclass(frozen=True)
class Destinations:
    bank: Path | None
    stereo: Path | None
    report: Path | None
    picture: Path | None

    def check(self, inputs: list[Path], overwrite: bool) -> None:
        wanted = {kind: path for kind, path in vars(self).items() if path is not None}
        real = {kind: _resolved(path) for kind, path in wanted.items()}
        for kind, other in permutations(wanted, 2):
            name = repr(str(wanted[kind]))
            if real[kind] == real[other]:
                raise ValueError(f"the {kind} and the {other} cannot both be {name}")
            if kind != "bank" and real[kind] in real[other].parents:
                raise ValueError(f"{name} cannot be both the {kind} and a folder for the {other}")
            if other == "bank" and real[kind].parent == real[other] and real[kind].suffix.lower() in AUDIO_SUFFIXES:
                raise ValueError(f"{name} would become one of the bank's samples: put it elsewhere")
        for kind, path in wanted.items():
            _check_parent(path)
            if kind == "bank":
                _check_bank(path, inputs, overwrite)
            else:
                _check_file(kind, path, inputs, overwrite)

    def make_folders(self) -> None:
        for path in vars(self).values():
            if path is not None:
                path.parent.mkdir(parents=True, exist_ok=True)


def _resolved(path: Path) -> Path:
    real = Path(os.path.realpath(path))
    if any(part.is_symlink() for part in (real, *real.parents)):
        raise OSError(f"cannot write {str(path)!r}: its links go round in a loop")
    return real


def _check_parent(path: Path) -> None:
    nearest = path if path.is_dir() else next(parent for parent in path.resolve().parents if parent.exists())
    if not nearest.is_dir():
        raise NotADirectoryError(f"cannot write {str(path)!r}: {str(nearest)!r} is not a folder")
    if not os.access(nearest, os.W_OK):
        raise PermissionError(f"cannot write {str(path)!r}: {str(nearest)!r} may not be written to")


def _check_file(kind: str, path: Path, inputs: list[Path], overwrite: bool) -> None:
    if kind in _SUFFIXES and path.suffix.lower() not in _SUFFIXES[kind]:
        raise ValueError(f"cannot write {str(path)!r}: the name must end in {' or '.join(_SUFFIXES[kind])}")
    if not path.exists():
        return
    if not path.is_file():
        raise FileExistsError(f"cannot write {str(path)!r}: it is not a regular file")
    if any(map(path.samefile, inputs)):
        raise FileExistsError(f"cannot write {str(path)!r}: it is one of the inputs")
    if not overwrite:
        raise FileExistsError(f"{str(path)!r} exists: {_ASK}")


def _check_bank(folder: Path, inputs: list[Path], overwrite: bool) -> None:
    if not folder.exists():
        return
    name = repr(str(folder))
    if not folder.is_dir():
        raise NotADirectoryError(f"cannot make a bank in {name}: it is not a folder")
    if any(folder.samefile(parent) for file in inputs for parent in (file.parent, file.resolve().parent)):
        raise FileExistsError(f"cannot make a bank in {name}: it holds some of the inputs. Put the bank outside them")
    visible = {file for file in folder.iterdir() if not file.name.startswith(".")}
    if visible and not overwrite:
        raise FileExistsError(f"{name} exists and is not empty: {_ASK}")
    for file in sorted(visible - set(bank_files(folder))):
        if file.suffix.lower() in AUDIO_SUFFIXES:
            raise FileExistsError(f"cannot make a bank in {name}: {file.name!r} is no part of one, and would join it")
