"""Gives each symbol of a measured structure its symbolic date and duration."""

from collections import defaultdict, deque
from dataclasses import dataclass

from tidalpy.generators.bol.lengths import Block, Voice, check_fineness
from tidalpy.notation.bol import Item, Kind
from tidalpy.pattern.time import Fraction


@dataclass(slots=True)
class Stroke:
    """A symbol in time, counted in beats."""

    item: Item
    begin: Fraction
    end: Fraction
    continues: bool = False
    is_continued: bool = False


def place(block: Block, text: str, bp3: bool) -> list[Stroke]:
    """The strokes in order of their dates, and of the text where those are equal."""
    placer = _Placer(text, bp3)
    _release(placer.block(block, Fraction(0), Fraction(1)), block.length)
    placer.strokes.sort(key=lambda stroke: stroke.begin)
    return _tied(placer.strokes)


class _Placer:
    """Each method returns the strokes that still sound at its end, which a prolongation would lengthen."""

    def __init__(self, text: str, bp3: bool) -> None:
        self.text = text
        self.bp3 = bp3
        self.strokes: list[Stroke] = []

    def block(self, block: Block, begin: Fraction, scale: Fraction) -> list[Stroke]:
        length = block.length * scale
        held: list[Stroke] = []
        before = len(self.strokes)
        for voice in block.voices:
            is_led = self.bp3 and len(self.strokes) > before
            sounding = self.voice(voice, begin, length / voice.length)
            if is_led:
                _release(sounding, begin + length)
            else:
                held += sounding
        return held

    def voice(self, voice: Voice, now: Fraction, scale: Fraction) -> list[Stroke]:
        held: list[Stroke] = []
        continues = False
        for part, length in voice.parts:
            if isinstance(part, Block):
                if part.lead < length:
                    _release(held, now + part.lead * scale)
                    held = self.block(part, now, scale)
            elif part.kind is Kind.SYMBOL:
                check_fineness(now, self.text, part.start)
                _release(held, now)
                held = [Stroke(part, now, now, continues)]
                self.strokes += held
            elif part.kind is Kind.SILENCE and length:
                _release(held, now)
                held = []
            elif part.kind is Kind.TIE_START and held:
                held[-1].is_continued = True
            continues = isinstance(part, Item) and part.kind is Kind.TIE_END
            now += length * scale
        return held


def _release(held: list[Stroke], end: Fraction) -> None:
    for stroke in held:
        stroke.end = end


def _tied(strokes: list[Stroke]) -> list[Stroke]:
    """Join `a&` to the next `&a`. As in BP3, an `&a` that continues nothing is silent."""
    waiting: defaultdict[str, deque[Stroke]] = defaultdict(deque)
    struck = []
    for stroke in strokes:
        first = stroke
        if not stroke.continues:
            struck.append(stroke)
        elif waiting[stroke.item.symbol]:
            first = waiting[stroke.item.symbol].popleft()
            first.end = max(first.end, stroke.end)
        else:
            continue
        if stroke.is_continued:
            waiting[stroke.item.symbol].append(first)
    return struck
