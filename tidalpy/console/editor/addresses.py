"""How a running program is found: each keeps a locked file, saying where it listens, in a private folder."""

from __future__ import annotations

import json
import os
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_runtime_path

from tidalpy.console.folders import state_folder

LOOPBACK = "127.0.0.1"


class Address(NamedTuple):
    """Either `socket` is set, or `port` and `token` are."""

    protocol: int
    name: str
    pid: int
    started: float
    folder: str
    repl: bool
    socket: str | None = None
    port: int | None = None
    token: str | None = None

    def __str__(self) -> str:
        return f"{self.name}  {'REPL' if self.repl else 'player'} in {self.folder}"


def private_folder() -> Path:
    """The folder of sockets and addresses. Raises PermissionError if another user could reach into it."""
    try:
        folder = _runtime_folder()
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError:
        folder = state_folder() / "running"
        folder.mkdir(0o700, exist_ok=True)
    if sys.platform != "win32":
        facts = folder.lstat()
        if not stat.S_ISDIR(facts.st_mode) or facts.st_uid != os.getuid() or facts.st_mode & 0o077:
            raise PermissionError(f"{folder} must be your own folder, closed to others (chmod 700), and not a link")
    return folder


@contextmanager
def published(address: Address, path: Path) -> Iterator[None]:
    """Keep an address file. The system drops its lock however the program ends, so a stale one is known for certain."""
    try:
        with open(path, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX)
            json.dump({name: value for name, value in address._asdict().items() if value is not None}, file)
            file.flush()
            yield
    finally:
        with suppress(OSError):
            path.unlink()


def running() -> dict[Path, Address]:
    """The programs that are running, REPLs first and then oldest first. What a crash left behind is cleared away."""
    found = {}
    for path in private_folder().glob("*.json"):
        # A file that is still being written is not yet JSON.
        with suppress(OSError, ValueError, TypeError, AttributeError):
            fields = json.loads(path.read_bytes())
            if _removed_if_stale(path):
                path.with_suffix(".sock").unlink(missing_ok=True)
            else:
                found[path] = Address(**{name: value for name, value in fields.items() if name in Address._fields})
    return dict(sorted(found.items(), key=lambda item: (not item[1].repl, item[1].started)))


def find(name: str | None = None) -> tuple[Path, Address]:
    """The program of that name, or else the first. A second REPL never takes the place of the one on stage."""
    everything = running()
    for path, address in everything.items():
        if name in (None, address.name):
            return path, address
    if everything:
        names = ", ".join(address.name for address in everything.values())
        raise ConnectionError(f"none is running under the name {name!r}. Running now: {names}")
    raise ConnectionError("no REPL is running. Start one with `tidalpy`, or from your editor")


def _runtime_folder() -> Path:
    # platformdirs passes over a loosely guarded XDG_RUNTIME_DIR, and then programs meant to be apart would meet.
    named = Path(os.environ.get("XDG_RUNTIME_DIR", ""))
    if sys.platform != "win32" and named.is_absolute() and named.is_dir() and named.stat().st_uid == os.getuid():
        return named / "tidalpy"
    with warnings.catch_warnings(action="ignore"):
        return user_runtime_path("tidalpy", appauthor=False)


def _removed_if_stale(path: Path) -> bool:
    try:
        # Windows refuses to remove a file that its owner has open.
        if sys.platform != "win32":
            import fcntl

            with path.open() as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        path.unlink(missing_ok=True)
    except OSError:
        return False
    return True
