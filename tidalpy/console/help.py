"""Help, made from the docstrings of the vocabulary."""

from __future__ import annotations

import inspect
import re
from collections.abc import Mapping
from contextlib import suppress

from tidalpy.console.inference import UNKNOWN, infer, member
from tidalpy.errors import suggestion
from tidalpy.pattern import Pattern
from tidalpy.pattern.pattern import public_names

MAX_MATCHES = 12

OVERVIEW = """\
d1(s("bd*2 [~ sn], hh*8"))           play a pattern; d1 to d16 each hold one
d2(note("0 3 7 <10 12>").s("pluck")) give a slot another pattern to change it
d1.silence()    hush()    setbpm(120)
s("bd [sn cp]").fast(2)              a bare pattern is drawn, not played
view()                               show or hide the slots as they play

help(fast)      or fast?             what a function does, with an example
help("reverb")                       search the help for a word
save("set.py")  restore()            keep what is playing; get it back after a crash

Enter runs   Alt-Enter adds a line   Tab completes   Up and Ctrl-R recall
Ctrl-C stops a statement, not the music   Ctrl-G hushes   Ctrl-D quits"""


def help_text(topic: str, names: Mapping[str, object]) -> str:
    """Explain a name, a method or a dotted expression. For any other word, list what mentions it."""
    topic = topic.strip().lstrip(".")
    if not topic:
        return OVERVIEW
    found = infer(topic, names)
    name = topic.rpartition(".")[2]
    if found is UNKNOWN:
        found = member(Pattern, name)
    return _search(name, names) if found is UNKNOWN else explain(name, found)


def explain(name: str, value: object) -> str:
    """The signature and docstring of an object."""
    forms = signature(name, value)
    if is_ours(value) and (method := member(Pattern, name)) is not UNKNOWN and summary(method) == summary(value):
        as_method = f"pattern.{signature(name, getattr(Pattern, name))}"
        forms = as_method if inspect.isfunction(method) and value is method else f"{forms}   or   {as_method}"
    text = inspect.getdoc(value) or "It has no description."
    # Each of our paragraphs becomes one line, for the terminal to break at its own width.
    text = re.sub(r"(?m)^(\S.*)\n(?=[^\s-])(?!Example:)", r"\1 ", text) if is_ours(value) else text
    return f"{forms}\n\n{text}"


def signature(name: str, value: object) -> str:
    """How to call an object, without its type annotations."""
    if not callable(value):
        return name
    found = parameters(value)
    if found is None:
        return f"{name}(...)"
    written = [str(each) for each in found]
    kinds = [each.kind for each in found]
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        written.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    return f"{name}({', '.join(written)})"


def parameters(function: object) -> list[inspect.Parameter] | None:
    """The parameters that a user gives, or None if they cannot be known."""
    # `inspect` mistakes a control, which is also a descriptor, for a built-in method.
    for form in (function, getattr(function, "__call__", None) if is_ours(function) else None):  # noqa: B004
        with suppress(TypeError, ValueError):
            found = inspect.signature(form).parameters.values()  # type: ignore[arg-type]
            return [
                each.replace(
                    annotation=each.empty, default=each.empty if type(each.default) is object else each.default
                )
                for each in found
                if each.name not in ("self", "cls")
            ]
    return None


def summary(value: object) -> str:
    """The first paragraph of a docstring, on one line."""
    text = getattr(value, "__doc__", None)
    if not isinstance(text, str) or type(value) in (object, int, float, str, list, dict, tuple, bool):
        return ""
    return " ".join(re.split(r"\n\s*\n|Example:", text.strip())[0].split())


def _search(word: str, names: Mapping[str, object]) -> str:
    ours = {name: member(Pattern, name) for name in public_names()} | dict(names)
    ours = {name: value for name, value in ours.items() if not name.startswith("_") and is_ours(value)}
    matches = [name for name in sorted(ours) if word.lower() in f"{name} {summary(ours[name])}".lower()]
    if not matches:
        return f"Nothing is called {word!r}, and no help mentions it.{suggestion(word, ours)}"
    lines = [f"{name:<16} {summary(ours[name])}" for name in matches[:MAX_MATCHES]]
    if more := matches[MAX_MATCHES:]:
        lines.append(f"Also: {' '.join(more)}")
    return "\n".join(lines)


def is_ours(value: object) -> bool:
    return str(getattr(value, "__module__", "")).startswith("tidalpy")
