"""The errors that bad input raises anywhere in tidalpy."""

from collections.abc import Iterable

_EXCERPT_REACH = 60


class LimitError(ValueError):
    """Something is larger, deeper or faster than a stated limit, which the message names."""


class NotationError(ValueError):
    """A fault at one place in a notation string. `text` is the very object that the user passed."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause, text, position)
        self.cause = cause
        self.text = text
        self.position = position

    def __str__(self) -> str:
        line_start = self.text.rfind("\n", 0, self.position) + 1
        start = max(line_start, self.position - _EXCERPT_REACH)
        excerpt = self.text[start : self.position + _EXCERPT_REACH].split("\n")[0]
        return f"{self.cause}\n    {printable(excerpt)}\n    {' ' * (self.position - start)}^"


class NotationLimitError(NotationError, LimitError):
    """A notation string goes past a limit at one place."""


def printable(text: str) -> str:
    """Keep the user's text from acting on the terminal."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean 'x'?" for the known name nearest to `word`, or "" if none is near."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    near = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.6)
    return f" Did you mean {by_lower_case[near[0]]!r}?" if near else ""
