"""Appends to a journal, and finds those of earlier performances."""

from __future__ import annotations

import json
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any

from tidalpy.console.folders import journal_folder
from tidalpy.console.journal.format import Record, header

SUFFIX = ".jsonl"


class JournalWriter:
    """Each record reaches the system before `write` returns, and the disk soon after. No fault here stops the music."""

    def __init__(self, path: Path | None, seed: int, options: dict[str, Any], warn: Callable[[str], None]) -> None:
        if path and path.exists():
            raise FileExistsError(f"{path} exists, and a journal is never written over: choose another name")
        if path and not path.parent.is_dir():
            raise FileNotFoundError(f"there is no folder {path.parent} for the journal")
        self.path = path and path.absolute()
        self._name = f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_{os.getpid()}{SUFFIX}"
        self._warn = warn
        self._file: FileIO | None = None
        self._failing = False
        self._unwritten = bytearray()
        self._unsynced = threading.Event()
        self.hold(header(time.strftime("%Y-%m-%dT%H:%M:%S%z"), seed, os.getcwd(), options))

    def hold(self, record: Record) -> None:
        """Keep a record for the next `write`. A run in which nothing is evaluated thus leaves no journal."""
        self._unwritten += f"{json.dumps(record)}\n".encode()

    def write(self, record: Record) -> None:
        self.hold(record)
        try:
            file = self._file or self._create()
            while self._unwritten:
                del self._unwritten[: file.write(self._unwritten)]
        except OSError as error:
            if not self._failing:
                self._warn(f"The journal cannot be written ({error}). It will catch up if that is mended.")
            self._failing = True
        else:
            self._failing = False
            self._unsynced.set()

    def close(self, last: Record | None) -> None:
        """Without a last record, the journal reads as that of a crash."""
        if last and (self._file or self._failing):
            self.write(last)
        if self._file:
            self._file.close()
            self._unsynced.set()

    def _create(self) -> FileIO:
        self.path = self.path or journal_folder() / self._name
        file = self._file = FileIO(self.path, "a", opener=lambda path, flags: os.open(path, flags, 0o600))
        _lock(file)
        threading.Thread(target=self._keep_synced, args=(file,), name="tidalpy-journal", daemon=True).start()
        return file

    def _keep_synced(self, file: FileIO) -> None:
        """A slow disk may take longer over this than a swap is allowed."""
        while not file.closed and self._unsynced.wait():
            self._unsynced.clear()
            with suppress(OSError, ValueError):
                os.fsync(file.fileno())


def journals() -> list[Path]:
    """The user's journals, newest first."""
    return sorted(journal_folder().glob(f"*{SUFFIX}"), key=lambda path: (path.stat().st_mtime_ns, path), reverse=True)


def latest_journal(besides: Path | None = None) -> Path:
    """The newest journal that no running tidalpy is writing."""
    for path in journals():
        with suppress(OSError), FileIO(path) as file:
            if path != besides and file.read(1) and _lock(file):
                return path
    raise FileNotFoundError(f"there is no journal of an earlier performance in {journal_folder()}")


def ended_cleanly(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 500))
        return file.read().rstrip().rpartition(b"\n")[2].startswith(b'{"end"')


def _lock(file: FileIO) -> bool:
    """Mark a file as in use until it is closed or its process dies. Return False if it already is."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True
