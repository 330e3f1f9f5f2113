"""Runs a user's pattern within limits of time and memory, on a thread that can be left behind."""

import _thread
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Generic, TypeVar

from tidalpy.errors import LimitError
from tidalpy.live.notices import Place, place_of_error, place_of_frame

T = TypeVar("T")

MAX_MEMORY_GROWTH = 1 << 30

_WAIT_SECONDS = 0.05
# A wait far longer than asked for means that another thread held the interpreter, which is not the job's fault.
_LONGEST_COUNTED_WAIT = 0.2


class _ThreadState(threading.local):
    guarded = False
    job_seconds = 0.0
    meanwhile: Callable[[], object] = staticmethod(lambda: None)


_this_thread = _ThreadState()


class PatternFault(Exception):
    """A pattern raised `error`, or went past a limit."""

    def __init__(self, error: BaseException, place: Place | None) -> None:
        super().__init__(error)
        self.error = error
        self.place = place

    def __str__(self) -> str:
        if isinstance(self.error, SystemExit):
            return "it called exit()"
        return f"{type(self.error).__name__}: {self.error}"


class _Abandoned(BaseException):
    """Raised inside a job that has run out of time."""


def _raise_in(thread: int) -> None:
    import ctypes

    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Abandoned))


def inside_pattern() -> bool:
    return _this_thread.guarded


def work_seconds() -> float:
    """A clock of the work done by this thread and its jobs, leaving out its waits for the interpreter."""
    return time.thread_time() + _this_thread.job_seconds


@contextmanager
def meanwhile(action: Callable[[], object]) -> Iterator[None]:
    """Have this thread do something else, now and then, while it waits for a slow job."""
    outer, _this_thread.meanwhile = _this_thread.meanwhile, action
    try:
        yield
    finally:
        _this_thread.meanwhile = outer


@cache
def _sizes_file(pid: int) -> int:
    # Kept open: each system call costs a turn at the interpreter lock, which a busy REPL makes slow.
    return os.open("/proc/self/statm", os.O_RDONLY)


class _MemoryCap:
    """Lowers the process's data limit while any job runs, so that a huge allocation fails instead of swapping."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs = 0
        self._usual = (0, 0)

    @contextmanager
    def applied(self) -> Iterator[None]:
        if sys.platform != "linux":
            yield
            return
        import resource

        with self._lock:
            if not self._jobs:
                soft, hard = self._usual = resource.getrlimit(resource.RLIMIT_DATA)
                pages = int(os.pread(_sizes_file(os.getpid()), 200, 0).split()[5])
                cap = pages * resource.getpagesize() + MAX_MEMORY_GROWTH
                if soft == resource.RLIM_INFINITY or cap < soft:
                    resource.setrlimit(resource.RLIMIT_DATA, (cap, hard))
            self._jobs += 1
        try:
            yield
        finally:
            with self._lock:
                self._jobs -= 1
                if not self._jobs:
                    resource.setrlimit(resource.RLIMIT_DATA, self._usual)


_memory_cap = _MemoryCap()


class _Job(Generic[T]):
    result: T

    def __init__(self, work: Callable[[], T]) -> None:
        self.error: BaseException | None = None
        self.seconds = 0.0
        self.running = threading.Lock()
        self.running.acquire()
        # Thread.start() would wait for the new thread: one more turn at the interpreter lock for each query.
        self.thread = _thread.start_new_thread(self._run, (work,))

    def _run(self, work: Callable[[], T]) -> None:
        started = time.perf_counter()
        try:
            _this_thread.guarded = True
            self.result = work()
        except BaseException as error:
            self.error = error
        finally:
            self.seconds = time.perf_counter() - started
            self.running.release()

    def abandon(self) -> None:
        """Stop the job at its next line of Python. One that waits in a system call stays there, using nothing."""
        if self.running.locked():
            _raise_in(self.thread)
            # Python 3.11 keeps one flag for all threads, and runs slowly or hangs a tracer until a raise clears it.
            with suppress(_Abandoned):
                _raise_in(_thread.get_ident())


def guarded(work: Callable[[], T], seconds: float) -> T:
    """Return `work()`, or raise `PatternFault` whatever else it does."""
    with _memory_cap.applied():
        job = _Job(work)
        finished = False
        try:
            left, checked = seconds, time.monotonic()
            while not (finished := job.running.acquire(timeout=_WAIT_SECONDS)) and left > 0:
                _this_thread.meanwhile()
                left -= min(time.monotonic() - checked, _LONGEST_COUNTED_WAIT)
                checked = time.monotonic()
            if not finished:
                late = LimitError(f"the pattern gave no answer within the limit of {seconds:g} s")
                raise PatternFault(late, place_of_frame(sys._current_frames().get(job.thread)))
        finally:
            if not finished:
                job.abandon()
            _this_thread.job_seconds += job.seconds if finished else seconds
    if job.error is None:
        return job.result
    error, job.error = job.error, None
    place = place_of_error(error)
    if isinstance(error, MemoryError):
        # A new error, since the frames of the old one hold the memory.
        error = LimitError(f"the pattern needs more than the limit of {MAX_MEMORY_GROWTH >> 30} GB of memory")
    raise PatternFault(error, place)
