"""A pattern's picture: how much time it shows, and where it goes."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from tidalpy.draw import terminal
from tidalpy.draw.layout import panels
from tidalpy.errors import LimitError
from tidalpy.files import replacing
from tidalpy.pattern import Pattern, as_pattern
from tidalpy.pattern.time import Fraction, common_period, to_time

FEW_CYCLES = 4
LONGEST_PERIOD = 32
MAX_CYCLES = 4096


class Picture:
    """One or several named patterns, seen from cycle 0. It prints as text, and shows as SVG in a notebook."""

    def __init__(self, patterns: object, cycles: object = None, longest_period: int = LONGEST_PERIOD) -> None:
        named = patterns if isinstance(patterns, Mapping) else {"": patterns}
        parts = {str(name): as_pattern(pattern) for name, pattern in named.items()}
        self.period = common_period(*(pattern.period for pattern in parts.values()))
        self.cycles = _length(cycles, self.period, longest_period)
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
        if suffix not in (".svg", ".png"):
            raise ValueError(f"a picture's name must end in .svg or .png, not {os.fspath(path)!r}")
        with replacing(path) as scratch:
            scratch.write_bytes(self.png() if suffix == ".png" else self.svg().encode())

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.svg()


def _length(cycles: object, period: Fraction | None, longest_period: int) -> Fraction:
    if cycles is None:
        return period if period is not None and period <= longest_period else Fraction(FEW_CYCLES)
    length = to_time(cycles)
    if length <= 0:
        raise ValueError(f"draw: cycles must be above 0, not {cycles!r}")
    if length > MAX_CYCLES:
        raise LimitError(f"draw: cycles is past the limit of {MAX_CYCLES:,}")
    return length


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
