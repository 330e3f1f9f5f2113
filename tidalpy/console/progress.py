"""A progress bar for long work on the command line."""

from __future__ import annotations

import sys
import time

_WIDTH = 24
# A log gets a line now and then, and none for quick work.
_LOG_INTERVAL = 5.0


class Progress:
    """Call it with the fraction done, inside a `with` block."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._shown = ""
        self._logged_at = time.monotonic()

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def __call__(self, fraction: float) -> None:
        if sys.stderr.isatty():
            bar = f"{self._label} [{'#' * int(fraction * _WIDTH):.<{_WIDTH}}] {fraction:4.0%}"
            if bar != self._shown:
                self._shown = bar
                print(f"\r{bar}\x1b[K", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._logged_at > _LOG_INTERVAL:
            self._logged_at = time.monotonic()
            print(f"{self._label}: {fraction:.0%}", flush=True)
