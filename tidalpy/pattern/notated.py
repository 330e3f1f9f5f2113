"""From the mini-notation's syntax tree to a pattern."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from tidalpy.errors import LimitError, NotationError, NotationLimitError, suggestion
from tidalpy.notation import mini as syntax
from tidalpy.notation.source import Source
from tidalpy.pattern import kinds
from tidalpy.pattern.combining import with_both
from tidalpy.pattern.core import make
from tidalpy.pattern.event import Fragment
from tidalpy.pattern.guard import MAX_EVENTS, MAX_LAYERS, spend
from tidalpy.pattern.harmony import CHORDS, Notes, voicing
from tidalpy.pattern.joins import bind, patterned, survey
from tidalpy.pattern.kinds import Kind
from tidalpy.pattern.layout import euclidean, euclidean_switches, in_proportion, stacked
from tidalpy.pattern.primitives import in_steps, mapped, nothing, repeating
from tidalpy.pattern.randomness import one_each_cycle, thinned
from tidalpy.pattern.retiming import slowed, sped_up
from tidalpy.pattern.rotation import ranked_as_note
from tidalpy.pattern.time import ONE, ZERO, Fraction

if TYPE_CHECKING:
    from tidalpy.pattern.pattern import Pattern

_SEED_STEP = Fraction(1, 10_000)
_LENGTH = kinds.bounded(kinds.TIME, 0)
_CHANCE = kinds.bounded(kinds.NUMBER, 0, 1)


def _chord_notes(name: str) -> Notes:
    if name not in CHORDS:
        raise kinds.refusal("one that is known", name, ValueError, suggestion(name, CHORDS))
    return CHORDS[name]


def _voicing(word: str) -> Callable[[Notes], Notes]:
    if (change := voicing(word)) is None:
        raise kinds.refusal("a number of notes up to 128, i, o, or d and a number", word, ValueError)
    return change


def read_mini(text: str, kind: Kind, label: str) -> Pattern:
    """Read `text` as values of one kind. `label` names the function and argument, for errors."""
    tree = syntax.parse_mini(text)
    try:
        if kind is kinds.ANY:
            words = set(_words(tree))
            kind = kinds.SWITCH if "t" in words and words <= {"t", "f"} else Kind(kinds.guess, numeric=True)
        return _Reader(text, kind, label, [0]).read(tree)
    except RecursionError:
        raise NotationLimitError(f"the pattern nests past the limit of {MAX_LAYERS} layers", text, 0) from None
    except LimitError as error:
        raise error if isinstance(error, NotationError) else NotationLimitError(str(error), text, 0) from None


def _words(node: syntax.Node) -> Iterator[str]:
    """The words that are values, not amounts."""
    match node:
        case syntax.Word(text):
            yield text
        case syntax.Sequence(steps):
            yield from (word for step in steps for word in _words(step.node))
        case syntax.Stack(nodes) | syntax.Choice(nodes) | syntax.Polymeter(nodes):
            yield from (word for inner in nodes for word in _words(inner))
        case syntax.Speed(inner) | syntax.Euclid(inner) | syntax.Degrade(inner):
            yield from _words(inner)


class _Reader:
    def __init__(self, text: str, kind: Kind, label: str, steps: list[int]) -> None:
        """`steps` holds the number of steps so far in the whole text."""
        self._text, self._kind, self._label, self._steps = text, kind, label, steps

    def _count(self, steps: int) -> None:
        self._steps[0] += steps
        if self._steps[0] > 2 * syntax.MAX_STEPS:
            raise LimitError(f"the text goes past the limit of {2 * syntax.MAX_STEPS:,} steps in all")

    def _as(self, kind: Kind, label: str) -> _Reader:
        return _Reader(self._text, kind, label, self._steps)

    def read(self, node: syntax.Node) -> Pattern:
        match node:
            case syntax.Word(text, start):
                return repeating(self._value(node), (Source(self._text, start, start + len(text)),))
            case syntax.Rest():
                return nothing()
            case syntax.Sequence():
                return self._measured(node)[1]
            case syntax.Stack(layers):
                return stacked([self.read(layer) for layer in layers])
            case syntax.Choice(options, seed):
                return one_each_cycle([self.read(option) for option in options], seed * _SEED_STEP)
            case syntax.Polymeter():
                return self._polymeter(node)
            case syntax.Speed(inner, amount, slower):
                factor = self._as(kinds.SLOWNESS if slower else kinds.RATE, f"the amount after {'*/'[slower]!r}")
                subject = self.read(inner).tabled()
                return patterned(lambda by: (slowed if slower else sped_up)(subject, by), [factor.read(amount)])
            case syntax.Euclid():
                return self._euclid(node)
            case syntax.Degrade(inner, chance, seed):
                amount = self._as(_CHANCE, "the chance after '?'")._value(chance)
                return thinned(self.read(inner), amount, offset=seed * _SEED_STEP)
            case syntax.Range() | syntax.Chord() if self._kind.bare is not None:
                return mapped(self._as(self._kind.bare, self._label).read(node), self._kind.convert, True)
            case syntax.Range():
                return self._range(node)
            case syntax.Chord():
                return self._chord(node)

    def _value(self, word: syntax.Word) -> Any:
        if word.text.startswith("^"):
            raise NotationError("'^' is not read here: use ctrl(name) for live input", self._text, word.start)
        try:
            return self._kind.convert(word.text)
        except (TypeError, ValueError) as error:
            raise self._fault(error, word.start) from None

    def _fault(self, error: Exception, position: int) -> NotationError:
        fault = NotationLimitError if isinstance(error, LimitError) else NotationError
        return fault(f"{self._label} {error}", self._text, position)

    def _measured(self, node: syntax.Node) -> tuple[Fraction, Pattern]:
        """A pattern, and how many steps it takes."""
        if not isinstance(node, syntax.Sequence):
            return ONE, self.read(node)
        weighted: list[tuple[Fraction, Pattern]] = []
        for inner, copies, holds in node.steps:
            if isinstance(inner, syntax.Word) and self._kind.numeric and self._kind.convert is not kinds.guess:
                # A name may end in "_", but after a number it holds the step.
                bare = inner.text.rstrip("_")
                inner, holds = inner._replace(text=bare), holds + (syntax.Word("", 0),) * (len(inner.text) - len(bare))
            self._count(copies)
            weighted += [(self._length(holds), self.read(inner))] * copies
        return sum((weight for weight, _ in weighted), ZERO), in_proportion(weighted)

    def _length(self, holds: tuple[syntax.Word, ...]) -> Fraction:
        amounts: Iterator[Fraction] = (
            self._as(_LENGTH, "the length")._value(hold) - 1 if hold.text else ONE for hold in holds
        )
        return sum(amounts, ONE)

    def _polymeter(self, node: syntax.Polymeter) -> Pattern:
        layers = [self._measured(layer) for layer in node.layers]
        if node.rate is not None:
            rate = self._as(kinds.RATE, "the amount after '%'").read(node.rate)
        else:
            rate = repeating(ONE if node.alternates else layers[0][0])

        def paced(size: Fraction, layer: Pattern) -> Pattern:
            return patterned(lambda steps: sped_up(layer, steps / size), [rate])

        return stacked([paced(size, layer.tabled()) for size, layer in layers if size > 0])

    def _euclid(self, node: syntax.Euclid) -> Pattern:
        subject = self.read(node.node)
        needs = (
            (kinds.SIGNED_COUNT, "the number of hits"),
            (kinds.COUNT, "the number of steps"),
            (kinds.WHOLE, "the turn"),
        )
        arguments = [self._as(*need).read(argument) for need, argument in zip(needs, node.arguments, strict=False)]

        def rhythm(*numbers: int) -> Pattern:
            if self._kind is not kinds.SWITCH:
                return euclidean(subject, nothing(), *numbers)
            return euclidean_switches(subject, *numbers)

        self._count(max(map(abs, survey(arguments[1])[0] + survey(arguments[0])[0]), default=0))
        return patterned(rhythm, arguments)

    def _numbers(self, what: str, position: int) -> _Reader:
        """The reader for the operands of a range or a chord, where a word that is no number can only be a note."""
        if not self._kind.numeric:
            raise NotationError(
                f"{self._label} cannot hold {what}, which is for numbers and notes", self._text, position
            )
        if self._kind.convert is not kinds.guess:
            return self
        return self._as(Kind(_number_or_note, numeric=True), self._label)

    def _range(self, node: syntax.Range) -> Pattern:
        reader = self._numbers("a range", node.position)

        def run(ends: tuple[Any, Any]) -> Pattern:
            low, high = min(ends), max(ends)
            if high - low >= MAX_EVENTS:
                raise NotationLimitError(
                    f"a range goes past the limit of {MAX_EVENTS:,} steps", self._text, node.position
                )
            values = [(low + i, ()) for i in range(int(high - low + 1.5))]
            return in_steps(values[::-1] if ends[0] > ends[1] else values)

        runs = bind(with_both(reader.read(node.first), reader.read(node.last), lambda *ends: ends), run)
        self._count(int(runs.load))
        return runs

    def _chord(self, node: syntax.Chord) -> Pattern:
        reader = self._numbers("a chord", node.position)
        roots = repeating(reader._kind.convert("0")) if node.root is None else reader.read(node.root)
        chords = self._as(Kind(_chord_notes), "the chord").read(node.name)
        for modifier in node.modifiers:
            changes = self._as(Kind(_voicing), "the chord's voicing").read(modifier)
            chords = with_both(chords, changes, lambda notes, change: change(notes))
        together = with_both(roots, chords, lambda root, notes: [root + note for note in notes])
        query = together.fragments

        def fragments(begin: Fraction, end: Fraction) -> list[Fragment]:
            found = [(*f[:4], note, ranked_as_note(f[5], i)) for f in query(begin, end) for i, note in enumerate(f[4])]
            spend(len(found))
            return found

        return make(fragments, together.period, together).tabled()


def _number_or_note(word: str) -> Any:
    value = kinds.guess(word)
    return int(kinds.to_note(word)) if isinstance(value, str) else value
