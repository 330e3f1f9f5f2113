"""A cap on the memory that the process may gain, so that a huge allocation fails at once instead of swapping."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

MAX_GROWTH = 1 << 30

_lock = threading.Lock()
# For each `capped` block that is open, the limits from before the first.
_usual: list[tuple[int, int]] = []


@cache
def _sizes_file(pid: int) -> int:
    # Kept open: each system call costs a turn at the interpreter lock, which a busy REPL makes slow.
    return os.open("/proc/self/statm", os.O_RDONLY)


def _swap_limits(limits: tuple[int, int] | None) -> tuple[int, int]:
    """Set the limits on the data size, or for None cap it, and return what they were."""
    if sys.platform != "linux":
        return 0, 0
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if limits is None:
        try:
            pages = int(os.pread(_sizes_file(os.getpid()), 200, 0).split()[5])
        except OSError:
            return soft, hard
        cap = pages * resource.getpagesize() + MAX_GROWTH
        limits = cap if soft == resource.RLIM_INFINITY else min(cap, soft), hard
    resource.setrlimit(resource.RLIMIT_DATA, limits)
    return soft, hard


@contextmanager
def capped() -> Iterator[None]:
    """On Linux, let the whole process gain at most `MAX_GROWTH` bytes while any thread is in such a block."""
    with _lock:
        _usual.append(_usual[0] if _usual else _swap_limits(None))
    try:
        yield
    finally:
        with _lock:
            usual = _usual.pop()
            if not _usual:
                _swap_limits(usual)


@contextmanager
def uncapped() -> Iterator[None]:
    """Start a child process inside this, or it may keep the cap for life."""
    with _lock:
        cap = _swap_limits(_usual[0]) if _usual else None
        try:
            yield
        finally:
            if cap:
                _swap_limits(cap)
