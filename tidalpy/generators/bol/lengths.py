"""Works out how long everything in a polymetric structure lasts, or why it has no meaning.

Lengths are fractions of a beat, so the cost follows the number of symbols and not their common multiple.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from math import lcm

from tidalpy.errors import NotationError, NotationLimitError
from tidalpy.notation.bol import Field, Group, Item, Kind
from tidalpy.pattern.time import ZERO, Fraction

MAX_FRACTION_DIGITS = 300


_LARGEST_TERM = 10**MAX_FRACTION_DIGITS


@dataclass(slots=True)
class Voice:
    """A field at its own pace: its parts with their lengths. Gaps have become prolongations or silences."""

    start: int
    parts: list[tuple[Item | Block, Fraction]] = field(default_factory=list)
    length: Fraction = ZERO
    marked: bool = False
    only_numbers: bool = True
    sets_own_tempo: bool = False
    undetermined: list[int] = field(default_factory=list)

    def lead(self) -> Fraction:
        """How long the voice only prolongs what came before it."""
        lead = ZERO
        for part, length in self.parts:
            if isinstance(part, Block):
                lead += part.lead
                if part.lead < length:
                    break
            elif part.kind is Kind.PROLONGATION:
                lead += length
            else:
                break
        return lead


@dataclass(slots=True)
class Block:
    """Voices that sound together, each stretched to `length`. Nothing in it begins before `lead`."""

    voices: list[Voice]
    length: Fraction
    lead: Fraction
    marked: bool


def measure(group: Group, text: str, bp3: bool) -> Block:
    block = _Measurer(text, bp3).group(group, Fraction(1))
    if not block.length:
        raise NotationError("the structure is empty", text, 0)
    return block


def check_fineness(time: Fraction, text: str, position: int) -> None:
    if time.denominator > _LARGEST_TERM or time.numerator > _LARGEST_TERM:
        cause = f"the time here is a fraction past the limit of {MAX_FRACTION_DIGITS} digits"
        raise NotationLimitError(cause, text, position)


class _Measurer:
    def __init__(self, text: str, bp3: bool) -> None:
        self.text = text
        self.bp3 = bp3
        self.gap = Kind.SILENCE if bp3 else Kind.PROLONGATION

    def voice(self, source: Field, outer_unit: Fraction) -> Voice:
        voice, unit = Voice(source.start), outer_unit
        for place, item in enumerate(source.items):
            part: Item | Block
            if isinstance(item, Group):
                part = self.group(item, unit)
                length = part.length
                voice.marked |= part.marked
                voice.only_numbers = False
            elif item.kind is Kind.TEMPO:
                unit, voice.marked = 1 / item.amount, True
                continue
            elif item.kind is Kind.RELATIVE_TEMPO:
                unit = outer_unit / item.amount
                voice.sets_own_tempo |= place == 0
                continue
            elif item.kind is Kind.NUMBER:
                part, length = item._replace(kind=self.gap), item.amount * unit
            elif item.kind is Kind.UNDETERMINED:
                # Until it is filled, the gap keeps the length of one unit, which the voice does not count yet.
                voice.undetermined.append(len(voice.parts))
                voice.parts.append((item._replace(kind=self.gap), unit))
                voice.only_numbers = False
                continue
            elif item.kind is Kind.TIE_START or item.kind is Kind.TIE_END:
                voice.parts.append((item, ZERO))
                continue
            else:
                part, length, voice.only_numbers = item, unit, False
            if length:
                voice.parts.append((part, length))
                voice.length += length
                check_fineness(voice.length, self.text, source.start if isinstance(item, Group) else item.start)
        return voice

    def group(self, group: Group, unit: Fraction) -> Block:
        voices = []
        for source in group.fields:
            voice = self.voice(source, unit)
            if voice.length or voice.undetermined:
                voices.append(voice)
            elif not self.bp3 and len(group.fields) > 1:
                raise NotationError("this group has an empty field", self.text, voice.start)
        if not voices:
            return Block([], ZERO, ZERO, False)
        marked = any(voice.marked for voice in voices)
        length = self.bp3_length(voices) if self.bp3 else self.paper_length(voices)
        if group.beats:
            beats = Voice(voices[0].start, length=length * len(voices))
            beats.parts = [(self.block([voice], length, marked), length) for voice in voices]
            return self.block([beats], beats.length, marked)
        return self.block([voice for voice in voices if self.bp3 or not voice.only_numbers], length, marked)

    def block(self, voices: list[Voice], length: Fraction, marked: bool) -> Block:
        leads = [voice.lead() * length / voice.length for voice in (voices[:1] if self.bp3 else voices)]
        return Block(voices, length, min(leads, default=length), marked)

    def agreed(self, fixed: list[Voice]) -> Fraction | None:
        """The one length of the voices that may not be stretched, if there are any."""
        for voice in fixed[1:]:
            if voice.length != fixed[0].length:
                cause = f"this field lasts {_beats(voice.length)}, but an earlier one fixes {_beats(fixed[0].length)}"
                raise NotationError(cause, self.text, voice.start)
        return fixed[0].length if fixed else None

    def paper_length(self, voices: list[Voice]) -> Fraction:
        known = [voice for voice in voices if not voice.undetermined]
        gapped = [voice for voice in voices if voice.undetermined]
        fixed = self.agreed([voice for voice in known if voice.marked or voice.only_numbers])
        base = fixed or max([voice.length for voice in known] or [v.length + _least_gaps(v) for v in gapped])
        # A voice too long for the others grows to a multiple of them, where the most onsets fall together.
        totals = [(voice.length // base + 1) * base for voice in gapped]
        length = fixed or max([base, *totals])
        for voice, total in zip(gapped, totals, strict=True):
            _fill_in_units(voice, self.room(voice, length if voice.marked else total))
        return length

    def bp3_length(self, voices: list[Voice]) -> Fraction:
        known = [voice for voice in voices if not voice.undetermined]
        if not known:
            cause = "an undetermined rest needs another field or beat, without one, to give it a length"
            raise NotationError(cause, self.text, voices[0].start)
        fixed = self.agreed([voice for voice in known if voice.marked])
        length = fixed or next((voice for voice in known if voice.sets_own_tempo), known[0]).length
        for voice in voices:
            if count := len(voice.undetermined):
                if voice.length < length or fixed or voice.marked:
                    _fill(voice, [self.room(voice, length) / count] * count)
                else:
                    _fill(voice, [_crowded_rest(voice.length / count, length, count)] * count)
        return length

    def room(self, voice: Voice, length: Fraction) -> Fraction:
        if voice.length >= length:
            cause = f"this field lasts {_beats(voice.length)} without its gaps, and must fit in {_beats(length)}"
            raise NotationError(cause, self.text, voice.start)
        return length - voice.length


def _crowded_rest(share: Fraction, length: Fraction, count: int) -> Fraction:
    """BP3's rest in a field that is already full: whole ticks, towards the next multiple of the length."""
    tick = Fraction(1, lcm(share.denominator, length.denominator))
    return (length - share % length) / count // tick * tick


def _least_gaps(voice: Voice) -> Fraction:
    return sum((voice.parts[place][1] for place in voice.undetermined), ZERO)


def _fill_in_units(voice: Voice, room: Fraction) -> None:
    """Deal out whole units where there is room, so that the symbols stay on the beat; later gaps get the odd ones."""
    units = [voice.parts[place][1] for place in voice.undetermined]
    rounds, spare = divmod(room, _least_gaps(voice))
    if not rounds:
        return _fill(voice, [room / len(units)] * len(units))
    gaps = [unit * rounds for unit in units]
    for place in reversed(range(len(units))):
        if units[place] <= spare:
            gaps[place] += units[place]
            spare -= units[place]
    gaps[-1] += spare
    _fill(voice, gaps)


def _fill(voice: Voice, gaps: list[Fraction]) -> None:
    for place, gap in zip(voice.undetermined, gaps, strict=True):
        voice.parts[place] = (voice.parts[place][0], gap)
        voice.length += gap


def _beats(length: Fraction) -> str:
    return f"{length} beat{'' if length == 1 else 's'}"
