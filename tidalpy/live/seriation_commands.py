"""Making a sample bank by seriation, in another process, while the music plays."""

from __future__ import annotations

import json
import math
import os
import re
import subprocess
import sys
import threading
from collections.abc import Generator, Iterable
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from tidalpy.live.core import command
from tidalpy.live.sound_commands import SoundCommands
from tidalpy.memory import uncapped

MAX_JOBS = 8
_NICENESS = 10
_WINDOWS_FLAGS = ("BELOW_NORMAL_PRIORITY_CLASS", "CREATE_NEW_PROCESS_GROUP")
_SECONDS_TO_TIDY_UP = 3

AnyPath = str | os.PathLike[str]


class _Job:
    """A running tidalpy.seriation.worker."""

    @uncapped()
    def __init__(self, request: str) -> None:
        self.request, self.progress, self.cancelled = request, "starting", False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "tidalpy.seriation.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            # Ctrl-C is meant for the statement that is running.
            process_group=0 if os.name == "posix" else None,
            creationflags=sum(getattr(subprocess, flag, 0) for flag in _WINDOWS_FLAGS),
        )
        with suppress(AttributeError, OSError):
            os.setpriority(os.PRIO_PROCESS, self._process.pid, os.nice(0) + _NICENESS)

    def answers(self) -> Generator[tuple[str, Any], None, None]:
        """What the worker says, ending with a "bank" or an "error"."""
        last_words = ""
        with self._process as process:
            assert process.stdin and process.stdout
            # A worker that has died or been cancelled is noticed below.
            with suppress(OSError, ValueError):
                print(self.request, file=process.stdin, flush=True)
            for line in process.stdout:
                try:
                    kind, value = json.loads(line)
                except (ValueError, TypeError):
                    last_words = line.strip()
                    continue
                yield kind, value
                if kind in ("bank", "error"):
                    return
        yield "error", f"its process ended with status {process.returncode}. {last_words}".strip()

    def cancel(self) -> None:
        self.cancelled = True
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(_SECONDS_TO_TIDY_UP)
        except subprocess.TimeoutExpired:
            self._process.kill()


class SeriationCommands(SoundCommands):
    @cached_property
    def _seriations(self) -> dict[str, _Job]:
        return {}

    def _opened(self) -> None:
        super()._opened()
        self.status_notes.append(self._seriation_note)
        self.on_close(self.stop_seriating)

    @command
    def seriate(
        self, audio: AnyPath | Iterable[AnyPath], name: str | None = None, *, skip_bad: bool = False, **options: Any
    ) -> None:
        """Cut recordings by timbre into a bank whose neighbouring indexes sound alike, and add it when it is ready.

        The work runs in another process, so the music plays on. The bank is named after the first file or folder
        unless you name it. Options are those of `tidalpy seriate`, as in `whole_files=True` or `activation=5`.

        Example:
            d1(n(run(32)).s("sn"))  # after seriate("~/snares", "sn", whole_files=True), this glides through timbre
        """
        if not isinstance(audio, Iterable | os.PathLike):
            raise TypeError(f"seriate takes a file, a folder or a list of them, not {type(audio).__name__}.")
        named = [audio] if isinstance(audio, str | os.PathLike) else audio
        paths = [Path(os.path.abspath(os.path.expanduser(path))) for path in named]
        if not paths:
            raise ValueError("seriate needs at least one file or folder.")
        for path in paths:
            if not path.exists():
                raise FileNotFoundError(f"There is no file or folder {path} to seriate.")
        bank = _playable(paths[0].stem) if name is None else str(name)
        if not re.fullmatch(r"\w[\w.-]*", bank):
            raise ValueError(f"A bank's name must be one word, for s(...) to play it. Try {_playable(bank)!r}.")
        asked = {"audio": list(map(str, paths)), "skip_bad": bool(skip_bad), "options": options}
        request = json.dumps(asked, default=_plain)
        if running := self._seriations.get(bank):
            if running.request == request:
                return
            self.stop_seriating(bank)
        if len(self._seriations) >= MAX_JOBS:
            raise RuntimeError(f"{MAX_JOBS} banks are being made already. Wait for one, or call stop_seriating().")
        job = self._seriations[bank] = _Job(request)
        if self.offline:
            self._follow(bank, job)
        else:
            threading.Thread(target=self._follow_and_report, args=(bank, job), name="seriation", daemon=True).start()

    @command
    def stop_seriating(self, name: str | None = None) -> None:
        """Give up making a bank, or all of them; asking for it again resumes the work.

        Example:
            stop_seriating()
        """
        for bank in list(self._seriations) if name is None else [name]:
            if job := self._seriations.pop(bank, None):
                job.cancel()

    def _seriation_note(self) -> str | None:
        return ", ".join(f"{bank}: {job.progress}" for bank, job in self._seriations.copy().items()) or None

    def _follow(self, bank: str, job: _Job) -> None:
        try:
            with closing(job.answers()) as answers:
                for kind, value in answers:
                    if job.cancelled:
                        continue
                    if kind == "progress":
                        job.progress = value
                    elif kind == "notice":
                        self.notify(f"seriate: {value}")
                    elif kind == "error":
                        raise ValueError(value)
                    else:
                        self._add_seriated(bank, *value)
        finally:
            if self._seriations.get(bank) is job:
                self._seriations.pop(bank, None)

    def _follow_and_report(self, bank: str, job: _Job) -> None:
        try:
            self._follow(bank, job)
        except (ValueError, OSError, RuntimeError) as error:
            if not job.cancelled:
                self.notify(f"The bank {bank!r} was not made: {error}")

    def _add_seriated(self, bank: str, folder: str, count: int) -> None:
        self.load_samples(folder, bank)
        if not self.offline:
            glide = f"n(run({count})).s({bank!r}).slow({math.ceil(count / 8)}).cut(1)"
            self.notify(f"The bank {bank!r} is ready, in {folder}. Try d1({glide})")


def _plain(option: Any) -> Any:
    """A numpy value as a Python one. Anything else goes as text, for the worker to refuse under the option's name."""
    return option.tolist() if hasattr(option, "tolist") else repr(option)


def _playable(stem: str) -> str:
    """A name that the mini-notation reads as one word."""
    word = re.sub(r"\W+", "_", stem).strip("_")
    return word if word[:1].isalpha() else f"bank{word}"
