"""The kinds of value that an argument can need, and how a word of notation or a Python value becomes one."""

from __future__ import annotations

import math
import numbers
import re
import reprlib
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from tidalpy.errors import LimitError, suggestion
from tidalpy.pattern.event import Controls
from tidalpy.pattern.guard import MAX_EVENTS
from tidalpy.pattern.harmony import note_number
from tidalpy.pattern.time import Fraction, to_time

MAX_COPIES = 1_024

_NUMERAL = re.compile(
    r"([-+]?)(?:((?:\d{1,200}(?:\.\d{1,200})?|\.\d{1,200})(?:e-?\d{1,2})?)(?:%(\d{1,200}))?)?([whqestfx]?)"
)
_DURATIONS = {"": 1, "w": 1, "h": 2, "q": 4, "e": 8, "s": 16, "t": 3, "f": 5, "x": 6}  # to a cycle
_TRUTHS = {"t": True, "1": True, "true": True, "f": False, "0": False, "false": False}

_brief = reprlib.Repr()
_brief.maxother = _brief.maxstring = 60
brief = _brief.repr


class Kind(NamedTuple):
    """`convert` takes a word or a Python value, and raises an error that begins "must be" if it is of no use."""

    convert: Callable[[Any], Any]
    numeric: bool = False  # its notation may hold ranges and chords
    whole: bool = False  # a fraction that a pattern gives, as a signal must, is rounded down rather than refused
    bare: Kind | None = None  # for a control: the kind of value that `convert` makes Controls of


def refusal(wanted: str, value: Any, error: type[Exception] = TypeError, hint: str = "") -> Exception:
    what = f"the controls {brief(dict(value))}" if type(value) is Controls else brief(value)
    return error(f"must be {wanted}, not {what}{f'.{hint}' if hint else ''}")


def labelled(error: Exception, label: str) -> Exception:
    """The same error, saying which function and argument it is about."""
    return type(error)(f"{label} {error}")


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or bool(getattr(value, "ndim", False))


def _numeral(word: str, *, durations: bool) -> Fraction | None:
    """The value of "3", "-0.25", "1e2" or "3%4", and, if `durations` count, of "q" or "3e"."""
    match = _NUMERAL.fullmatch(word)
    if match is None:
        return None
    sign, amount, divisor, letter = match.groups()
    if (letter and not durations) or not (amount or letter) or int(divisor or 1) == 0:
        return None
    # Never hand quicktions a string: with one of one character, 1.24 overwrites the interpreter's shared b"\0".
    return Fraction(*Decimal(sign + (amount or "1")).as_integer_ratio()) / (int(divisor or 1) * _DURATIONS[letter])


def _pitch(word: str) -> int | None:
    semitones = note_number(word.lstrip("+-"))
    return -semitones if semitones and word[0] == "-" else semitones


def _real(value: Any, wanted: str, *, durations: bool = True, notes: bool = True) -> Any:
    """A finite int, float or fraction."""
    if isinstance(value, str) and not hasattr(value, "__float__"):
        number = _numeral(value, durations=durations)
        read = _pitch(value) if number is None and notes else number
        if read is None:
            raise refusal(wanted, value, ValueError)
        value = read
    elif not hasattr(value, "__float__") or is_list(value) or isinstance(value, complex):
        raise refusal(wanted, value)
    if not abs(value if hasattr(value, "denominator") else float(value)) < 1e300:
        raise refusal("finite, and less than 1e300 in size", value, ValueError)
    return value


def to_number(value: Any) -> float:
    return value if type(value) is float and value - value == 0 else float(_real(value, "a number"))


def to_note(value: Any) -> float:
    if type(value) is float and value - value == 0:
        return value
    return float(
        value if type(value) is int and abs(value) < 1e9 else _real(value, "a number or a note", durations=False)
    )


def to_cycles(value: Any) -> Fraction:
    return to_time(_real(value, "a number", notes=False))


def to_whole(value: Any) -> int:
    if type(value) is int:
        return value
    number = to_time(_real(value, "a whole number", durations=False))
    if number.denominator != 1:
        raise refusal("a whole number", value, ValueError)
    return int(number)


def to_switch(value: Any) -> bool:
    if isinstance(value, str):
        if value.lower() not in _TRUTHS:
            raise refusal("t, f, 1 or 0", value, ValueError)
        return _TRUTHS[value.lower()]
    return bool(_real(value, "true or false")) if type(value) is not bool else value


def to_name(value: Any) -> str:
    if isinstance(value, str | numbers.Integral) and not isinstance(value, bool):
        return str(value)
    raise refusal("a name", value)


def to_plain(value: Any) -> Any:
    """Any value at all, in a form that events can share."""
    if isinstance(value, Mapping):
        return value if type(value) is Controls else Controls({str(key): to_plain(value[key]) for key in value})
    return value.item() if type(value).__module__ == "numpy" and not value.ndim else value


def guess(word: str) -> Any:
    """What a word means where nothing says what is needed: a number if it looks like one, and otherwise itself."""
    number = _numeral(word, durations=False)
    if number is None:
        return word
    return number if "%" in word else int(number) if word.lstrip("+-").isdigit() else float(number)


def bounded(kind: Kind, low: float | None = None, high: float | None = None, *, limit: int | None = None) -> Kind:
    """A kind of number from `low` to `high`, whose size is at most `limit`."""
    wanted = f"at least {low}" if high is None else f"at most {high}" if low is None else f"from {low} to {high}"

    def convert(value: Any) -> Any:
        number = kind.convert(value)
        if (low is not None and number < low) or (high is not None and number > high):
            raise refusal(wanted, guess(value) if isinstance(value, str) else value, ValueError)
        if limit is not None and abs(number) > limit:
            raise LimitError(f"goes past the limit of {limit:,}")
        return number

    return kind._replace(convert=convert)


def positive(kind: Kind) -> Kind:
    def convert(value: Any) -> Any:
        if (number := kind.convert(value)) <= 0:
            raise refusal("above 0", guess(value) if isinstance(value, str) else value, ValueError)
        return number

    return kind._replace(convert=convert)


def one_of(wanted: str, names: Mapping[str, Any]) -> Kind:
    """A name, which stands for its entry in `names`. It may be spelt in camelCase or snake_case."""
    by_letters = {name.lower(): entry for name, entry in names.items()}

    def convert(value: Any) -> Any:
        name = to_name(value)
        entry = names.get(name) or by_letters.get(name.lower().replace("_", ""))
        if entry is None:
            raise refusal(wanted, name, ValueError, suggestion(name, names))
        return entry

    return Kind(convert)


def _to_slowness(value: Any) -> Fraction:
    factor = to_cycles(value)
    if 0 < abs(factor) * MAX_EVENTS < 1:
        raise LimitError(f"speeds up past the limit of {MAX_EVENTS:,} times")
    return factor


def _to_function(value: Any) -> Any:
    if not callable(value):
        raise refusal("a function", value)
    return value


def rounded_down(value: Any) -> Any:
    return math.floor(value + 1e-9) if isinstance(value, float | Fraction) and math.isfinite(value) else value


ANY = Kind(to_plain, numeric=True)
NUMBER = Kind(to_number, numeric=True)
NOTE = Kind(to_note, numeric=True)
TIME = Kind(to_cycles, numeric=True)
WHOLE = Kind(to_whole, numeric=True, whole=True)
SWITCH = Kind(to_switch)
NAME = Kind(to_name)
FUNCTION = Kind(_to_function)
RATE = bounded(TIME, limit=MAX_EVENTS)
SLOWNESS = Kind(_to_slowness, numeric=True)
COUNT = bounded(WHOLE, 0, limit=MAX_EVENTS)
SIGNED_COUNT = bounded(WHOLE, limit=MAX_EVENTS)
COPIES = bounded(WHOLE, 0, limit=MAX_COPIES)
DIVISIONS = bounded(WHOLE, 1, limit=MAX_EVENTS)
