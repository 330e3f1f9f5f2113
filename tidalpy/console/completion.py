"""Completes functions, methods, keyword arguments and sound names."""

from __future__ import annotations

import inspect
import keyword
import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from tidalpy.console.help import parameters, summary
from tidalpy.console.inference import UNKNOWN, infer, last_expression, masked, member, open_call
from tidalpy.console.source.statements import open_string
from tidalpy.pattern import Pattern, silence
from tidalpy.pattern.harmony import SCALES


class Candidate(NamedTuple):
    """`kind` is one of function, method, value, argument, keyword, sound and scale."""

    text: str
    kind: str
    summary: str = ""


class Completions(NamedTuple):
    """Each candidate would replace `prefix`, which is the text just before the cursor."""

    prefix: str
    candidates: list[Candidate]


def complete(code: str, names: Mapping[str, object], sounds: Callable[[], Iterable[str]]) -> Completions:
    """Complete the word at the end of `code`, which is all of the block before the cursor."""
    prefix = re.split(r"\W", code[-200:])[-1]
    before = masked(code)[: len(code) - len(prefix)]
    if open_string(code.split("\n")):
        found = _in_notation(open_call(before).rpartition(".")[2], sounds)
    elif before.endswith("."):
        found = _members(last_expression(before[:-1]), names, prefix)
    else:
        found = _arguments(infer(open_call(before), names)) if before.rstrip().endswith(("(", ",")) else []
        found += [_candidate(name, names[name], "function") for name in sorted(names) if name.startswith(prefix)]
        found += [Candidate(word, "keyword") for word in keyword.kwlist if prefix]
    hidden = "__" if prefix.startswith("_") else "_"
    shown = [each for each in found if each.text.startswith(prefix) and not each.text.startswith(hidden)]
    return Completions(prefix, shown)


def _in_notation(function: str, sounds: Callable[[], Iterable[str]]) -> list[Candidate]:
    if function == "scale":
        return [Candidate(name, "scale") for name in sorted(SCALES)]
    if function in ("s", "sound", "bol", "") or re.fullmatch(r"d\d+|once|stack|cat", function):
        return [Candidate(name, "sound") for name in sorted(sounds())]
    return []


def _members(expression: str, names: Mapping[str, object], prefix: str) -> list[Candidate]:
    # An editor may send only the line `.fa` of a chain.
    owner = infer(expression, names) if expression else Pattern
    if owner is UNKNOWN:
        if expression.isdigit():
            return []
        owner = Pattern
    # A pattern lists what is meant for users, where its class lists its workings too.
    members = dir(silence if owner is Pattern else owner)
    return [_candidate(name, member(owner, name), "method") for name in members if name.startswith(prefix)]


def _arguments(function: object) -> list[Candidate]:
    optional = [each.name for each in parameters(function) or () if each.default is not each.empty]
    return [Candidate(f"{name}=", "argument") for name in optional]


def _candidate(name: str, value: object, kind: str) -> Candidate:
    return Candidate(name, kind if callable(value) or inspect.isroutine(value) else "value", summary(value))
