"""The logic string of a Xenakis sieve, and the tree of its formula."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from tidalpy.errors import LimitError, NotationError, NotationLimitError
from tidalpy.notation.parser import MAX_DEPTH, parse

if TYPE_CHECKING:
    from lark import Token, Tree

MAX_DIGITS = 100
MAX_FORMULA_CHARACTERS = 200_000

_OPERATORS = {"union": "|", "difference": "^", "intersection": "&"}
_LOOSEST_FIRST = "|^&"


class Residue(NamedTuple):
    """The integers that leave `shift` when divided by `modulus`; none if that is 0."""

    modulus: int
    shift: int

    def __str__(self) -> str:
        return f"{self.modulus}@{self.shift}"


@dataclass(frozen=True)
class Interval:
    """The integers from `low` to `high`, both included."""

    low: int
    high: int

    def __str__(self) -> str:
        return f"{self.low}..{self.high}"


class _Compound:
    """Prints, compares and hashes by a text that is made once, so that none of them recurses."""

    def __init__(self, text: str, terms: tuple[Formula, ...], braced: bool) -> None:
        self._text = text
        self.depth: int = braced + max(term.depth if isinstance(term, _Compound) else 0 for term in terms)
        if self.depth > MAX_DEPTH:
            raise LimitError(f"the sieve nests past the limit of {MAX_DEPTH} levels")

    def __str__(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Compound) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)


class Complement(_Compound):
    def __init__(self, term: Formula) -> None:
        # Without braces, the sign would read as part of an interval's first number.
        super().__init__(f"-{{{term}}}" if isinstance(term, Interval) else f"-{term}", (term,), False)
        self.term = term


class Combination(_Compound):
    """Two or more terms under one of `|`, `^` and `&`. It prints in braces if it was written so, or needs them."""

    def __init__(self, operator: str, terms: tuple[Formula, ...], braced: bool = False) -> None:
        text = operator.join(map(str, terms))
        super().__init__(f"{{{text}}}" if braced else text, terms, braced)
        self.operator, self.terms, self.braced = operator, terms, braced


Formula = Residue | Interval | Complement | Combination


def residue(modulus: int, shift: int) -> Residue:
    return Residue(modulus, shift % modulus if modulus else 0)


def complement(formula: Formula) -> Formula:
    return formula.term if isinstance(formula, Complement) else Complement(_braced(formula))


def combine(operator: str, *formulas: Formula) -> Formula:
    """Join formulas without nesting a run of one operator, so that a long chain stays shallow."""
    if len(formulas) == 1:
        return formulas[0]
    terms: list[Formula] = []
    for formula in formulas:
        if not isinstance(formula, Combination) or formula.braced:
            terms.append(formula)
        elif formula.operator == operator:
            terms += formula.terms
        elif _LOOSEST_FIRST.index(formula.operator) < _LOOSEST_FIRST.index(operator):
            terms.append(_braced(formula))
        else:
            terms.append(formula)
    return Combination(operator, tuple(terms))


@lru_cache(maxsize=256)
def _parse_plain(text: str) -> Formula:
    if not text.strip():
        raise NotationError("a sieve needs a formula such as 3@0|4@1", text, 0)
    if len(text) > MAX_FORMULA_CHARACTERS:
        cause = f"the formula is past the limit of {MAX_FORMULA_CHARACTERS:,} characters"
        raise NotationLimitError(cause, text, MAX_FORMULA_CHARACTERS)
    return _read(parse("sieve", text), text)


def parse_sieve(text: str) -> Formula:
    try:
        return _parse_plain(str(text))
    except NotationError as error:
        raise type(error)(error.cause + _advice(error), text, error.position) from None


def _advice(error: NotationError) -> str:
    if not error.cause.startswith("unexpected"):
        return ""
    found, before = error.text[error.position], error.text[: error.position].rstrip()[-1:]
    follows_operand = before.isdigit() or before in tuple("})]")
    if found == "-" and follows_operand:
        return ": '-' takes one operand, so write a & -b"
    if follows_operand and (found.isdigit() or found in "{(["):
        return ": join two classes with |, & or ^"
    return ": a class is two whole numbers, such as 3@1"


def _read(tree: Tree[Token], text: str) -> Formula:
    children: list[Any] = tree.children
    match tree.data:
        case "residue":
            shift = 0
            if len(children) == 2:
                *minus, digits = children[1].children
                shift = _integer(digits, digits, text) * (-1 if minus else 1)
            return residue(_integer(children[0], children[0], text), shift)
        case "interval":
            low, high = (_integer(digits, children[0], text) for digits in children[0].split(".."))
            if low > high:
                raise NotationError(f"the interval runs down from {low} to {high}", text, children[0].start_pos)
            return Interval(low, high)
        case "group":
            return _braced(_read(children[0], text))
        case "complement":
            *minuses, operand = children
            return complement(_read(operand, text)) if len(minuses) % 2 else _read(operand, text)
    return combine(_OPERATORS[tree.data], *[_read(child, text) for child in children])


def _integer(digits: str, token: Token, text: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise NotationLimitError(f"the number is past the limit of {MAX_DIGITS} digits", text, token.start_pos or 0)
    return int(digits)


def _braced(formula: Formula) -> Formula:
    return Combination(formula.operator, formula.terms, True) if isinstance(formula, Combination) else formula
