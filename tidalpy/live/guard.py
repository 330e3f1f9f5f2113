"""Runs a user's pattern within limits of time and memory, on a thread that can be left behind."""

import _thread
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Generic, TypeVar

from tidalpy.errors import LimitError
from tidalpy.live.notices import Place, place_of_error, place_of_frame
from tidalpy.memory import MAX_GROWTH, capped

T = TypeVar("T")

_WAIT_SECONDS = 0.05
# A wait far longer than asked for means that another thread held the interpreter, which is not the job's fault.
_LONGEST_COUNTED_WAIT = 0.2
_MOST_RAISES = 200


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

    raise_in, error = ctypes.pythonapi.PyThreadState_SetAsyncExc, ctypes.py_object(_Abandoned)
    raise_in(ctypes.c_ulong(thread), error)
    # Python 3.11 keeps one flag for all threads, and runs slowly or hangs a tracer until a raise clears it.
    with suppress(_Abandoned):
        raise_in(ctypes.c_ulong(_thread.get_ident()), error)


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
            _thread.start_new_thread(self._insist, ())

    def _insist(self) -> None:
        """One raise can be swallowed, by a bare `except` or a finaliser."""
        for _ in range(_MOST_RAISES):
            time.sleep(_WAIT_SECONDS)
            if not self.running.locked():
                return
            _raise_in(self.thread)


def guarded(work: Callable[[], T], seconds: float) -> T:
    """Return `work()`, or raise `PatternFault` whatever else it does."""
    with capped():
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
        error = LimitError(f"the pattern needs more than the limit of {MAX_GROWTH >> 30} GB of memory")
    raise PatternFault(error, place)
