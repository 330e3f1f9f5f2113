"""What a session has to tell its user while it plays."""

import linecache
import os
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from types import FrameType
from typing import NamedTuple

_MAX_WARNINGS = 1000
_NOT_THE_USERS = (
    os.path.dirname(os.path.dirname(__file__)) + os.sep,
    *(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib")),
    "<frozen ",
    "src/quicktions",
)


class Place(NamedTuple):
    filename: str
    line: int


class Notice(NamedTuple):
    """`place` is in the user's code: where `error` arose, or else where the slot was given its pattern."""

    text: str
    slot: str | None = None
    error: BaseException | None = None
    place: Place | None = None

    def __str__(self) -> str:
        if self.place is None:
            return self.text
        code = linecache.getline(*self.place).strip()
        return f"{self.text}\n  {self.place.filename}, line {self.place.line}" + (f": {code}" if code else "")


def print_notice(notice: Notice) -> None:
    print(notice, file=sys.stderr, flush=True)


class Notices:
    """Hands notices to a listener. Nothing that the listener raises can reach the music."""

    def __init__(self, listener: Callable[[Notice], object]) -> None:
        self._listener = listener
        self._warned: set[str] = set()

    def post(self, notice: Notice) -> None:
        with suppress(Exception):
            self._listener(notice)

    def notify(self, text: str) -> None:
        self.post(Notice(text))

    def warn(self, text: str) -> None:
        if text not in self._warned and len(self._warned) < _MAX_WARNINGS:
            self._warned.add(text)
            self.notify(text)


def _first_of_users(frames: Iterable[tuple[FrameType, int]]) -> Place | None:
    places = (Place(frame.f_code.co_filename, line) for frame, line in frames)
    return next((place for place in places if not place.filename.startswith(_NOT_THE_USERS)), None)


def place_of_frame(frame: FrameType | None) -> Place | None:
    """The innermost of the user's lines on a stack."""
    return _first_of_users(traceback.walk_stack(frame)) if frame else None


def place_of_caller() -> Place | None:
    return place_of_frame(sys._getframe())


def place_of_error(error: BaseException) -> Place | None:
    return _first_of_users(reversed(list(traceback.walk_tb(error.__traceback__))))
