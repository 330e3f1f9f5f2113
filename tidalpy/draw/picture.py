"""A pattern's picture: how much time it shows, and where it goes."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from tidalpy.draw import terminal
from tidalpy.draw.layout import panels
from tidalpy.files import replacing
from tidalpy.pattern import Pattern, kinds
from tidalpy.pattern.reading import checked, read
from tidalpy.pattern.time import Fraction, common_period

FEW_CYCLES = 4
LONGEST_PERIOD = 32
MAX_CYCLES = 4096

_MOST_REPEATS = 256
_CYCLES = kinds.bounded(kinds.positive(kinds.TIME), limit=MAX_CYCLES)
_SUFFIXES = (".svg", ".png")


class Picture:
    """One or several named patterns, seen from cycle 0. It prints as text, and shows as SVG in a notebook."""

    def __init__(self, patterns: object, cycles: object = None, longest_period: int = LONGEST_PERIOD) -> None:
        named = patterns if isinstance(patterns, Mapping) else {"": patterns}
        parts = {str(name): read(pattern, kinds.ANY, "draw(): pattern") for name, pattern in named.items()}
        self.period = common_period(*(pattern.period for pattern in parts.values()))
        has_sounds = any(pattern.holds_controls for pattern in parts.values())
        self.cycles = (
            _natural_length(self.period, longest_period, has_sounds) if cycles is None else _checked_length(cycles)
        )
        self._panels = {name: panels(pattern, Fraction(0), self.cycles) for name, pattern in parts.items()}

    def text(self, width: int = 80, colour: bool = False) -> str:
        return "\n".join(terminal.lines(self._panels, Fraction(0), self.cycles, width, colour))

    def svg(self) -> str:
        from tidalpy.draw import formats, scene

        return formats.svg(scene.arrange(self._panels, Fraction(0), self.cycles))

    def png(self) -> bytes:
        from tidalpy.draw import formats, scene

        return formats.png(scene.arrange(self._panels, Fraction(0), self.cycles))

    def save(self, path: str | os.PathLike[str]) -> None:
        suffix = Path(path).suffix.lower()
        if suffix not in _SUFFIXES:
            raise ValueError(f"a picture's name must end in .svg or .png, not {os.fspath(path)!r}")
        with replacing(path) as scratch:
            scratch.write_bytes(self.png() if suffix == ".png" else self.svg().encode())

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.svg()


def _natural_length(period: Fraction | None, longest_period: int, has_sounds: bool) -> Fraction:
    if period is None or period > longest_period:
        return Fraction(FEW_CYCLES)
    # One period of s("hh*8") is a single hit, which says nothing of its pace.
    return Fraction(1) if has_sounds and period.numerator == 1 and period.denominator <= _MOST_REPEATS else period


def _checked_length(cycles: object) -> Fraction:
    if isinstance(cycles, str | os.PathLike) and Path(cycles).suffix.lower() in _SUFFIXES:
        raise TypeError(f"draw(): cycles must be a number. To write a file, say to={os.fspath(cycles)!r}")
    return checked(cycles, _CYCLES, "draw(): cycles")  # type: ignore[no-any-return]


def draw(pattern: object, cycles: object = None, to: str | os.PathLike[str] | None = None) -> None:
    """Show one period of a pattern, in the terminal or the notebook, or write it to an SVG or PNG file.

    A pattern with no period, or one over 32 cycles, shows four cycles. A dict of patterns shows each under its name.

    Example:
        draw(s("bd*2 [~ sn], hh*8"))
    """
    picture = Picture(pattern, cycles)
    if to is not None:
        picture.save(to)
    elif "ipykernel" in sys.modules:
        sys.modules["IPython.display"].display(picture)
    else:
        import shutil

        colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        print(picture.text(shutil.get_terminal_size().columns, colour))


def save(patterns: object, path: str | os.PathLike[str], cycles: object = None) -> None:
    Picture(patterns, cycles).save(path)


def timeline(pattern: Pattern, width: int = 80, colour: bool = True) -> str:
    """The small picture that the REPL prints for a bare pattern."""
    picture = Picture(pattern, longest_period=FEW_CYCLES)
    period = "no period" if picture.period is None else f"period {picture.period}"
    return f"{picture.text(width, colour)}\n({period})"
