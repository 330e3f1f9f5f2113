"""Rewrites a structure at one tempo, so that every symbol, silence and prolongation is one unit."""

from collections.abc import Iterator
from math import lcm

from tidalpy.errors import LimitError
from tidalpy.generators.bol.lengths import Block
from tidalpy.notation.bol import MAX_ITEMS, Kind
from tidalpy.pattern.time import ZERO, Fraction


def expand(block: Block, text: str) -> str:
    tokens = list(_tokens(block, Fraction(1), text))
    total = sum((length for _, length in tokens), ZERO)
    tempo = 1
    for denominator in {length.denominator for _, length in tokens}:
        tempo = lcm(tempo, denominator)
        if total * tempo > MAX_ITEMS:
            raise LimitError(f"at one tempo the structure is past the limit of {MAX_ITEMS:,} units")
    written = " ".join(token + " _" * (int(length * tempo) - 1) for token, length in tokens)
    for spaced, tight in (("{\0 ", "{"), (" \0}", "}"), (" \0,", ","), ("&\0 ", "&")):
        written = written.replace(spaced, tight)
    return f"/{tempo} {written}"


def _tokens(block: Block, scale: Fraction, text: str) -> Iterator[tuple[str, Fraction]]:
    """What to write, and how long it lasts. NUL marks the side of a token on which no space goes."""
    if not block.voices:
        yield "_", block.length * scale
    braced = len(block.voices) > 1
    for place, voice in enumerate(block.voices):
        if braced:
            yield "\0," if place else "{\0", ZERO
        stretch = scale * block.length / voice.length
        for part, length in voice.parts:
            if isinstance(part, Block):
                yield from _tokens(part, stretch, text)
            elif part.kind is Kind.TIE_START or part.kind is Kind.TIE_END:
                yield "&\0" if part.kind is Kind.TIE_END else "&", ZERO
            elif length:
                gap = "-" if part.kind is Kind.SILENCE else "_"
                yield text[part.start : part.end] if part.kind is Kind.SYMBOL else gap, length * stretch
    if braced:
        yield "\0}", ZERO
