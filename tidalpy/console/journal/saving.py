"""Writes what is playing as a plain file: the user's own statements, less those that no longer matter."""

from __future__ import annotations

import ast
import symtable
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from tidalpy.console.journal.repeating import DECLARATIONS, NOT_SAVED
from tidalpy.console.source.block import Block, Kind
from tidalpy.console.source.compiling import parse
from tidalpy.console.source.statements import split
from tidalpy.console.status import slot_label

if TYPE_CHECKING:
    from tidalpy.live import State

HEADING = "# tidalpy set, saved in format 1."


@dataclass(eq=False, slots=True)
class Deed:
    """A statement that ran. It is also the label on the slots that it set."""

    text: str
    kind: Kind
    calls: str | None
    finished: bool = False
    gave_value: bool = False
    changed_music: bool = False
    slots: Collection[str] = ()


class _Names(NamedTuple):
    binds: frozenset[str]
    reads: frozenset[str]
    alters: frozenset[str]
    """Names whose objects it may change in place, as `notes.append(7)` does."""
    compound: bool


def as_file(deeds: Sequence[Deed], state: State, own: Collection[str], commands: Collection[str]) -> str:
    """The text of a set that gives `state`, and defines the user's `own` names."""
    labels = [slot.label for slot in (*state.slots.values(), state.tempo) if slot and slot.pattern is not None]
    labels += [state.transform[1]] if state.transform else []
    history = _History(deeds, own)
    for index, deed in enumerate(deeds):
        if deed in labels:
            history.keep(index)
    for index in (*_settings(deeds, commands), *history.definitions()):
        if deeds[index].kind != "startup":
            history.keep(index)
    # A loop that was stopped while it played would hold up whatever came after it.
    kept = sorted(history.kept, key=lambda index: (not deeds[index].finished, index))
    paragraphs = [[HEADING], []]
    for index in kept:
        text = history.text(index)
        if "\n" in text:
            paragraphs += [[text], []]
        else:
            paragraphs[-1].append(text)
    paragraphs.append(list(_epilogue([deeds[index] for index in kept], state)))
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


class _History:
    """Knows which statement gave each name its value at each moment."""

    def __init__(self, deeds: Sequence[Deed], own: Collection[str]) -> None:
        self.kept: set[int] = set()
        self._deeds = deeds
        self._own = own
        self._names = [_names(deed.text) for deed in deeds]
        self._read_as_last_value: set[int] = set()
        self._binders: dict[str, list[int]] = {}
        for index, (deed, names) in enumerate(zip(deeds, self._names, strict=True)):
            if deed.finished:
                altered = {name for name in names.alters if name in own and not deed.gave_value}
                for name in names.binds | altered | ({"_"} if deed.gave_value else set()):
                    self._binders.setdefault(name, []).append(index)

    def definitions(self) -> list[int]:
        """The last statement to set each name that the user still has, unless its real work was to play."""
        last = [binders[-1] for name, binders in self._binders.items() if name in self._own or name == "*"]
        return [index for index in last if not (self._deeds[index].slots and self._names[index].compound)]

    def keep(self, index: int) -> None:
        """Keep a statement, and all that it needs."""
        waiting = [index]
        while waiting:
            if (index := waiting.pop()) not in self.kept:
                self.kept.add(index)
                waiting += self._needs(index)

    def text(self, index: int) -> str:
        deed = self._deeds[index]
        return f"_ = {deed.text}" if index in self._read_as_last_value and deed.gave_value else deed.text

    def _needs(self, index: int) -> Iterator[int]:
        # A function reads its names when it is called, so the names behind each name count too.
        waiting, seen = [*self._names[index].reads, "*"], set()
        while waiting:
            binders = self._binders.get(name := waiting.pop(), [])
            if name not in seen and (before := bisect_left(binders, index)):
                seen.add(name)
                binder = binders[before - 1]
                if name == "_":
                    self._read_as_last_value.add(binder)
                if self._names[binder].compound or "lambda" in self._deeds[binder].text:
                    waiting += self._names[binder].reads
                yield binder


def _settings(deeds: Sequence[Deed], commands: Collection[str]) -> Iterator[int]:
    """Calls made for their effect, such as loading samples or adding an output."""
    seen: set[str] = set()
    for index, deed in enumerate(deeds):
        name = (deed.calls or "").rpartition(".")[2]
        if not (name and deed.finished) or deed.changed_music or name in NOT_SAVED:
            continue
        if (name in commands or name in DECLARATIONS) and deed.text not in seen:
            # A watched file repeats its settings with each save.
            seen = set() if name == "remove_output" else seen | {deed.text}
            yield index
        elif deed.calls == name and name not in commands and not deed.gave_value:
            yield index


def _epilogue(kept: Sequence[Deed], state: State) -> Iterator[str]:
    """Set outright what the kept statements leave otherwise."""
    for name in dict.fromkeys([*(name for deed in kept for name in deed.slots), *state.slots]):
        slot = slot_label(name) if name.isdigit() and 1 <= int(name) <= 16 else f"slot({name!r})"
        setters, view = [deed for deed in kept if name in deed.slots], state.slots.get(name)
        if view is None or view.pattern is None:
            yield from [f"{slot}.silence()"] if setters else []
        elif view.label in setters:
            yield from [f"{slot}.undo()"] * (len(setters) - 1 - setters.index(view.label))
        if view and view.muted:
            yield f"{slot}.mute()"
        if view and view.soloed:
            yield f"{slot}.solo()"
    if state.nudge:
        yield f"nudge_all({float(state.nudge)!r})"
    if state.tempo is None:
        yield f"setcps({float(state.cps)!r})"


@lru_cache(maxsize=4096)
def _names(text: str) -> _Names:
    block = Block(text)
    statement = split(block.lines)[0]
    top = symtable.symtable(statement.python(block.lines) + "\n", "<statement>", "exec")
    binds = {symbol.get_name() for symbol in top.get_symbols() if symbol.is_assigned() or symbol.is_imported()}
    reads, alters, tables = set(), set(), [top]
    for table in tables:
        tables += table.get_children()
        reads |= {each.get_name() for each in table.get_symbols() if each.is_referenced() and each.is_global()}
    for node in (node for tree in parse(block, statement) for node in ast.walk(tree)):
        match node:
            case ast.AugAssign(ast.Name(name)) | ast.Name(name, ast.Del()):
                reads.add(name)
            case ast.alias("*"):
                binds.add("*")
            case ast.Expr(ast.Call(ast.Attribute(target))) | ast.Subscript(target, ctx=ast.Store() | ast.Del()):
                alters.add(_root(target))
            case ast.Attribute(target, ctx=ast.Store() | ast.Del()):
                alters.add(_root(target))
    return _Names(frozenset(binds), frozenset(reads), frozenset(alters & reads), statement.compound)


def _root(node: ast.expr) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
