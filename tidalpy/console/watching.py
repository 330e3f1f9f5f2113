"""`play --watch`: each save of a file takes the place of the last."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from tidalpy.console.journal.saving import Deed
from tidalpy.console.source.decoding import UnreadableError, read_text

if TYPE_CHECKING:
    from tidalpy.live import Session
    from tidalpy.live.block import Block as Landing

_INTERVAL = 0.05
# An editor may empty or remove a file on the way to saving it, so those states must last longer to count.
_STEADY_LOOKS = 1
_STEADY_LOOKS_IF_EMPTY = 20


def saves(path: Path, warn: Callable[[str], None]) -> Iterator[str]:
    """Yield the text of a file now, and after each save, for ever."""
    taken: object = object()
    seen, looks = _stamp(path), _STEADY_LOOKS_IF_EMPTY
    while True:
        if seen != taken and looks >= (_STEADY_LOOKS if seen and seen[0] else _STEADY_LOOKS_IF_EMPTY):
            taken = seen
            try:
                yield read_text(path, warn)
            except UnreadableError as error:
                warn(f"{error}. What was playing plays on.")
        time.sleep(_INTERVAL)
        stamp = _stamp(path)
        seen, looks = stamp, looks + 1 if stamp == seen else 0


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ino


class Versions:
    """Takes back what an earlier version of the file did, and the new one does not. Other changes are left alone.

    It asks for the session's state only when it must: in a restore, that costs as much as all the changes before.
    """

    def __init__(self, live: Session) -> None:
        self._live = live
        self._muted: set[str] = set()
        self._soloed: set[str] = set()
        self._slots: set[str] = set()
        self._transformed = False

    @contextmanager
    def replacing(self, code: str, landing: Landing) -> Iterator[None]:
        """Surrounds the statements of a new version, within its block."""
        for name in self._muted:
            self._live.unmute(name)
        for name in self._soloed:
            self._live.unsolo(name)
        if self._transformed:
            self._live.all_slots(None)
        try:
            yield
            self._muted, self._soloed, self._transformed = set(), set(), False
        finally:
            # A version that was stopped may have landed some of its changes, and none of the taking back.
            self._muted |= landing.muted
            self._soloed |= landing.soloed
            self._transformed |= "all_slots" in code

    def silence_removed(self, new: Collection[Deed]) -> None:
        """Silence the slots that the file once set, and that none of the `new` statements has."""
        kept = {name for deed in new for name in deed.slots}
        removed, self._slots = self._slots - kept, self._slots | kept
        for name, slot in self._live.state().slots.items() if removed else ():
            if name in removed and slot.pattern is None:
                self._slots.discard(name)
            elif name in removed and slot.label and slot.label.kind == "watched" and slot.label not in new:
                self._live.slot(name).silence()
