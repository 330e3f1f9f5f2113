"""The polymetric notation of the Bol Processor, read into fields of items."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from tidalpy.errors import NotationError, NotationLimitError
from tidalpy.notation.parser import parse

if TYPE_CHECKING:
    from fractions import Fraction

    from lark import Token, Tree
else:
    from quicktions import Fraction

MAX_DIGITS = 12
MAX_ITEMS = 300_000

_ONE = Fraction(1)
_BP3_TOKENS = {"STRETCH", "CONTROL", "REST", "BEAT", "TIE", "COMMENT"}
_ADVICE = {"unexpected '~'": "a silence is '-'", "unexpected '/'": "a tempo mark is a whole number, such as /3"}
_DIGITS = re.compile(r"[0-9]+")
_TEMPO = re.compile(r"_tempo\(\s*([0-9]*\.?[0-9]+(?:/[0-9]+)?)\s*\)")


class Kind(Enum):
    SYMBOL = auto()
    SILENCE = auto()
    PROLONGATION = auto()
    NUMBER = auto()
    UNDETERMINED = auto()
    TEMPO = auto()
    RELATIVE_TEMPO = auto()
    TIE_START = auto()
    TIE_END = auto()
    BEAT = auto()


class Item(NamedTuple):
    """What stands at `text[start:end]`. `amount` is a count of units, or for a tempo the units in a beat."""

    kind: Kind
    start: int
    end: int
    amount: Fraction = _ONE
    symbol: str = ""


class Field(NamedTuple):
    items: list[Item | Group]
    start: int


class Group(NamedTuple):
    """Fields of one length, which sound together or, if they are `beats`, one after another."""

    fields: list[Field]
    beats: bool = False


@dataclass(frozen=True)
class Spelling:
    """How to tell the symbols of a text apart."""

    bp3: bool = False
    letters: bool = False
    numbers: bool = False
    alphabet: frozenset[str] = frozenset()


def parse_bol(text: str, spelling: Spelling) -> Group:
    _check_size(text, spelling)
    try:
        tree = parse("bol", text)
    except NotationError as error:
        if advice := _ADVICE.get(error.cause):
            raise NotationError(f"{error.cause}: {advice}", text, error.position) from None
        raise
    return _Reader(text, spelling).group(tree.children, 0)


def _check_size(text: str, spelling: Spelling) -> None:
    """Count roughly, so that a vast text is refused without being parsed."""
    longest = max(map(len, spelling.alphabet), default=1 if spelling.letters else "")
    items = re.finditer(rf"[^\W_]{{1,{longest}}}|[-_?]", text)
    if excess := next(islice(items, MAX_ITEMS, None), None):
        raise NotationLimitError(f"the text is past the limit of {MAX_ITEMS:,} symbols and gaps", text, excess.start())


class _Reader:
    def __init__(self, text: str, spelling: Spelling) -> None:
        self.text = text
        self.spelling = spelling
        self.sizes = sorted(set(map(len, spelling.alphabet)), reverse=True)

    def group(self, trees: list[Any], start: int) -> Group:
        return Group([self.field(tree, start) for tree in trees])

    def field(self, tree: Tree[Token], start: int) -> Field:
        items: list[Item | Group] = []
        children: list[Any] = tree.children
        for child in children:
            if isinstance(child, str):
                self.add(child, items)  # type: ignore[arg-type]
            else:
                items.append(self.group(child.children[1:], child.children[0].start_pos))
        beats: list[list[Item | Group]] = [[]]
        for item in items:
            if isinstance(item, Item) and item.kind is Kind.BEAT:
                beats.append([])
            else:
                beats[-1].append(item)
        if len(beats) > 1:
            items = [Group([Field(beat, _start(beat, start)) for beat in beats], beats=True)]
        return Field(items, _start(items, start))

    def add(self, token: Token, items: list[Item | Group]) -> None:
        start, end = token.start_pos or 0, token.end_pos or 0
        if token.type in _BP3_TOKENS and not self.spelling.bp3:
            advice = "group with { }" if token[0] == "[" else "it needs dialect='bp3'"
            raise NotationError(f"{token[:20]!r} is not in the paper's notation: {advice}", self.text, start)
        match token.type:
            case "WORD":
                items += self.symbols(str(token), start)
            case "QUOTED":
                items.append(Item(Kind.SYMBOL, start, end, symbol=token[1:-1]))
            case "NUMBER":
                self.add_number(str(token), start, items)
            case "MARK":
                self.add_mark(self.positive(token[1:].strip(), start), start, end, items)
            case "STRETCH":
                items.append(Item(Kind.TEMPO, start, end, 1 / self.positive(token[1:], start)))
            case "CONTROL":
                if not (tempo := _TEMPO.fullmatch(token)):
                    raise NotationError("the only control here is _tempo(2), with a number or ratio", self.text, start)
                items.append(Item(Kind.RELATIVE_TEMPO, start, end, self.positive(tempo[1], start)))
            case "TIE":
                opens_word = self.text[end : end + 1].isalpha() or self.text[end : end + 1] == "'"
                closes_word = self.text[start - 1 : start].isalnum()
                items.append(Item(Kind.TIE_END if opens_word and not closes_word else Kind.TIE_START, start, end))
            case "REST":
                items.append(Item(Kind.UNDETERMINED, start, end))
            case "COMMENT":
                pass
            case name:
                items.append(Item(Kind[name], start, end))

    def symbols(self, word: str, start: int) -> Iterator[Item]:
        """Split a word as the spelling asks. Digits that are part of no symbol are a number."""
        if not (self.spelling.alphabet or self.spelling.letters):
            yield Item(Kind.SYMBOL, start, start + len(word), symbol=word)
            return
        for at, end in pairwise(self.cuts(word, start)):
            piece = word[at:end]
            is_number = _DIGITS.fullmatch(piece)
            yield (
                self.number(piece, start + at)
                if is_number
                else Item(Kind.SYMBOL, start + at, start + end, symbol=piece)
            )

    def cuts(self, word: str, start: int) -> list[int]:
        """Take the longest symbol that lets the rest of the word be read: "tina" is ti na, though tin is longer."""
        cuts, dead_ends = [0], set[int]()
        while cuts and cuts[-1] < len(word):
            end = next((end for end in self.ends(word, cuts[-1]) if end not in dead_ends), None)
            if end is None:
                dead_ends.add(cuts.pop())
            else:
                cuts.append(end)
        if not cuts:
            at, wanted = max(dead_ends), "symbol of the alphabet" if self.spelling.alphabet else "letter"
            raise NotationError(f"no {wanted} begins {word[at : at + 12]!r}", self.text, start + at)
        return cuts

    def ends(self, word: str, at: int) -> Iterator[int]:
        """Where a piece that begins at `at` may end, in order of preference."""
        for size in self.sizes:
            if at + size <= len(word) and word[at : at + size] in self.spelling.alphabet:
                yield at + size
        if digits := _DIGITS.match(word, at):
            yield digits.end()
        elif self.spelling.letters and word[at].isalpha():
            end = at + 1
            while end < len(word) and unicodedata.category(word[end]).startswith("M"):
                end += 1
            yield end

    def add_number(self, digits: str, start: int, items: list[Item | Group]) -> None:
        whole, point, rest = digits.partition(".")
        if point and self.spelling.bp3 and not self.spelling.numbers:
            at = start + len(whole)
            items += [self.number(whole, start), Item(Kind.BEAT, at, at + 1), self.number(rest, at + 1)]
        elif self.spelling.numbers and (sign := _last(items, Kind.SILENCE)) and sign.end == start:
            items[-1] = self.number(digits, start)._replace(start=sign.start, symbol=f"-{digits}")
        else:
            items.append(self.number(digits, start))

    def number(self, digits: str, start: int) -> Item:
        end = start + len(digits)
        is_symbol = self.spelling.numbers or digits in self.spelling.alphabet
        if is_symbol and not self.text.startswith("/", end):
            return Item(Kind.SYMBOL, start, end, symbol=digits)
        amount = self.amount(digits, start)
        if not amount and not self.spelling.bp3:
            raise NotationError("a number is a gap, and cannot be 0: numbers=True makes it a symbol", self.text, start)
        return Item(Kind.NUMBER, start, end, amount)

    def add_mark(self, divisor: Fraction, start: int, end: int, items: list[Item | Group]) -> None:
        """A mark that touches a number is its denominator. In BP3 a space between them makes no difference."""
        number = _last(items, Kind.NUMBER)
        if number and (number.end == start or self.spelling.bp3) and "/" not in self.text[number.start : number.end]:
            items[-1] = number._replace(end=end, amount=number.amount / divisor)
        else:
            items.append(Item(Kind.TEMPO, start, end, divisor))

    def positive(self, written: str, start: int) -> Fraction:
        above, _, below = written.partition("/")
        numerator, denominator = self.amount(above, start), self.amount(below or "1", start)
        if not (numerator and denominator):
            raise NotationError("a tempo or a denominator cannot be 0", self.text, start)
        return numerator / denominator

    def amount(self, digits: str, start: int) -> Fraction:
        if len(digits) > MAX_DIGITS:
            raise NotationLimitError(f"the number is past the limit of {MAX_DIGITS} digits", self.text, start)
        # Not Fraction(digits): given a string of one character, quicktions 1.24 overwrites Python's shared b"\0".
        whole, _, decimals = digits.partition(".")
        return Fraction(int(whole + decimals), 10 ** len(decimals))


def _last(items: list[Item | Group], kind: Kind) -> Item | None:
    last = items[-1] if items else None
    return last if isinstance(last, Item) and last.kind is kind else None


def _start(items: list[Item | Group], otherwise: int) -> int:
    if not items:
        return otherwise
    return items[0].start if isinstance(items[0], Item) else items[0].fields[0].start
