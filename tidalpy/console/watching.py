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
    """Takes back what an earlier version of the file did, and the new one does not. Other changes are left alone."""

    def __init__(self, live: Session) -> None:
        self._live = live
        self._muted: set[str] = set()
        self._soloed: set[str] = set()
        self._slots_set_by: set[Deed] = set()

    @contextmanager
    def replacing(self) -> Iterator[None]:
        """Surrounds the statements of a new version, within its block."""
        for name in self._muted:
            self._live.unmute(name)
        for name in self._soloed:
            self._live.unsolo(name)
        muted_before, soloed_before = self._marked()
        yield
        muted, soloed = self._marked()
        self._muted, self._soloed = muted - muted_before, soloed - soloed_before

    def silence_removed(self, new: Collection[Deed]) -> None:
        """Silence the slots that the file once set, and that none of the `new` statements has."""
        self._slots_set_by.update(new)
        state = self._live.state()
        stale = self._slots_set_by.difference(new)
        for name, slot in state.slots.items():
            if slot.pattern is not None and slot.label in stale:
                self._live.slot(name).silence()
        if state.transform and state.transform[1] in stale:
            self._live.all_slots(None)

    def _marked(self) -> tuple[set[str], set[str]]:
        slots = self._live.state().slots
        return {name for name in slots if slots[name].muted}, {name for name in slots if slots[name].soloed}
