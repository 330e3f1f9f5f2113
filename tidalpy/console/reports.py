"""How values and a session's notices are shown."""

from __future__ import annotations

import shutil
from typing import TYPE_CHECKING, NamedTuple

from tidalpy.console.failures import NOTICE, Failure, Site, describe, site_at
from tidalpy.console.help import is_ours, signature, summary
from tidalpy.errors import printable
from tidalpy.pattern import Pattern

if TYPE_CHECKING:
    from tidalpy.live import Notice

MAX_VALUE = 10_000


class Report(NamedTuple):
    """A notice. If it is about a line of the user's, `failure` says which."""

    text: str
    slot: str | None = None
    failure: Failure | None = None

    def shown(self, colour: bool) -> str:
        if self.failure:
            return self.failure.text(colour=colour, headline=self.text)
        text = "\n".join(map(printable, self.text.split("\n")))
        return f"\x1b[33m{text}\x1b[0m" if colour else text


def report(notice: Notice) -> Report:
    site: Site | None = site_at(*notice.place) if notice.place else None
    failure = describe(notice.error, site) if notice.error else Failure(NOTICE, notice.text, site) if site else None
    return Report(notice.text, notice.slot, failure)


def value_text(value: object, colour: bool) -> str:
    """A pattern as a timeline, a function as a line of help, and anything else as Python shows it."""
    if isinstance(value, Pattern):
        from tidalpy.draw import timeline

        return timeline(value, min(shutil.get_terminal_size().columns - 1, 100), colour)
    if callable(value) and isinstance(name := getattr(value, "__name__", None), str) and is_ours(value):
        return f"{signature(name, value)}  {summary(value)}"
    text = repr(value)
    return text if len(text) <= MAX_VALUE else f"{text[:MAX_VALUE]}... ({len(text):,} characters: print() shows all)"
