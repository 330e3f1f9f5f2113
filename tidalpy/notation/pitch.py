"""Stroppa's names for pitches and intervals. They are flat words, so regular expressions read them without lark."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from tidalpy.errors import NotationError, NotationLimitError

T = TypeVar("T")

MAX_CHARACTERS = 100_000

ITALIAN = {"DO": 0, "UT": 0, "RE": 2, "MI": 4, "FA": 5, "SOL": 7, "LA": 9, "SI": 11}
AMERICAN = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
INTERVALS = {
    "1": 0, "2-": 1, "2+": 2, "3-": 3, "3+": 4, "4": 5, "4+": 6, "5": 7, "6-": 8, "6+": 9, "7-": 10, "7+": 11,
    "1-": -1, "1+": 1, "4-": 4, "5-": 6, "5+": 8,
}  # fmt: skip

_FLATS = "bf♭"
_QUARTER_TONES = {"": 0, "↑": 50, "^": 50, "q": 50, "+q": 50, "↓": -50, "v": -50, "-q": -50}
_NUMBER = r"\d{1,4}(?:\.\d{1,12})?"
_PITCH = re.compile(
    rf"({'|'.join([*ITALIAN, *AMERICAN])})([bfds#♭♯]{{0,2}})([↑↓^vq]?)(\d{{1,2}}|-1)?"
    rf"([↑↓^v]?|[+-]?q)(?:([+-]{_NUMBER})c?)?",
    re.IGNORECASE | re.ASCII,
)
_PITCH_PAIR = re.compile(rf'\(\s*"?([^\s"(),]+)"?(?:\s+\.\s+|\s*,\s*|\s+)([+-]?(?:q|{_NUMBER}))\s*\)', re.IGNORECASE)
_INTERVAL = re.compile(rf"(-?)([1-7][+-]?)([↑↓^v]?)(?:\((-?\d{{1,2}})\))?(?:([+-]{_NUMBER})c)?")
_EXPANDED_INTERVAL = re.compile(rf"\(\s*(-?)([1-7][+-]?)()[\s,]+(-?\d{{1,2}})(?:[\s,]+([+-]?{_NUMBER}))?\s*\)")
_SIZE = re.compile(rf"[+-]?{_NUMBER}")
_WORD = re.compile(r"(?:[^\s,()]|\([^()]*\))+|[()]")
_WRAPPED = re.compile(r"\s*'?\(((?:[^()]|\([^()]*\))*)\)\s*")


class PitchName(NamedTuple):
    """A pitch as written: `semitones` counts from the DO of its octave, and `octave` is None where none is given."""

    letter: str
    accidental: str
    semitones: int
    octave: int | None
    cents: float


def read_pitch(text: str) -> PitchName:
    """Read one pitch, such as "LAb4", "c#5", "REb2+q", "SOL5-12c" or "(REb2 . 10)"."""
    return _read(_pitch, text.strip(), text, len(text) - len(text.lstrip()))


def read_pitches(text: str) -> list[tuple[PitchName, int]]:
    """Read a list of pitches, each with its place in the text."""
    words = [(text.strip(), 0)] if _PITCH_PAIR.fullmatch(text.strip()) else _words(text)
    return [(_read(_pitch, word, text, place), place) for word, place in words]


def read_interval(text: str) -> float:
    """Read one interval, such as "6-", "-4(2)", "1↑(1)", "(3+ 1 17)" or "12.5", as semitones."""
    return _read(_interval, text.strip(), text, len(text) - len(text.lstrip()))


def read_intervals(text: str) -> list[float]:
    """Read a list of intervals as semitones. Plain numbers are sizes, unless all are 1, 4 or 5, which are names."""
    words = _words(text)
    all_numbers = len(words) > 1 and all(_SIZE.fullmatch(word) for word, _ in words)
    if all_numbers and not all(word.lstrip("-") in INTERVALS for word, _ in words):
        return [float(word) for word, _ in words]
    return [_read(_interval, word, text, place) for word, place in words]


def is_expanded_interval(text: str) -> bool:
    """Whether `text` is one interval in the form "(6+ 0 -12)"."""
    return _EXPANDED_INTERVAL.fullmatch(text.strip()) is not None


def _words(text: str) -> list[tuple[str, int]]:
    if len(text) > MAX_CHARACTERS:
        raise NotationLimitError(f"the list is past the limit of {MAX_CHARACTERS:,} characters", text, MAX_CHARACTERS)
    wrapped = _WRAPPED.fullmatch(text)
    start, end = wrapped.span(1) if wrapped else (0, len(text))
    return [(match.group(), match.start()) for match in _WORD.finditer(text, start, end)]


def _read(reader: Callable[[str], T], word: str, text: str, place: int) -> T:
    if word in ("(", ")"):
        raise NotationError(f"{word!r} has no partner", text, place)
    try:
        return reader(word)
    except ValueError as error:
        raise NotationError(str(error), text, place) from None


def _pitch(word: str) -> PitchName:
    if pair := _PITCH_PAIR.fullmatch(word):
        name, deviation = _pitch(pair[1]), pair[2].lower()
        cents = _QUARTER_TONES[deviation] if deviation.endswith("q") else float(deviation)
        return name._replace(cents=name.cents + cents)
    match = _PITCH.fullmatch(word.strip('"'))
    if not match:
        raise ValueError(
            f"unknown pitch {word[:40]!r}: write DO RE MI FA SOL LA SI or A to G, then # or b, then an octave, "
            "as in LAb4, C#5, RE4+q or SOL5-12c"
        )
    letter = match[1].upper()
    shift = sum(-1 if sign in _FLATS else 1 for sign in match[2].lower())
    cents = _QUARTER_TONES[match[3].lower()] + _QUARTER_TONES[match[5].lower()] + float(match[6] or 0)
    octave = int(match[4]) if match[4] else None
    return PitchName(letter, "#" * shift + "b" * -shift, (ITALIAN | AMERICAN)[letter] + shift, octave, cents)


def _interval(word: str) -> float:
    match = _INTERVAL.fullmatch(word) or _EXPANDED_INTERVAL.fullmatch(word)
    if not match:
        if _SIZE.fullmatch(word):
            return float(word)
        raise ValueError(
            f"unknown interval {word[:40]!r}: write 1 2- 2+ 3- 3+ 4 4+ 5 6- 6+ 7- or 7+, then any octaves, "
            "as in 2+(1), or give a number of semitones"
        )
    descending, name, arrow, octaves, cents = match.groups()
    if name not in INTERVALS:
        raise ValueError(
            f"the interval {name!r} is ambiguous: write {name}- for minor, {name}+ for major, or {name}.0 for semitones"
        )
    size = INTERVALS[name] + 12 * int(octaves or 0)
    return (-size if descending else size) + (_QUARTER_TONES[arrow] + float(cents or 0)) / 100
