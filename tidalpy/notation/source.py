"""Where in a notation string something was written."""

from typing import NamedTuple


class Source(NamedTuple):
    """The characters `text[start:end]`.

    `text` is the very object that the user passed, so a `str` subclass can say where the string stands in a file.
    """

    text: str
    start: int
    end: int
