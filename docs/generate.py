"""Writes docs/reference.md from the vocabulary's docstrings, and the stub that shows its functions to editors.

Run `python docs/generate.py` after adding a function or changing a docstring.
"""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import tidalpy
from tidalpy.pattern import Pattern, functions
from tidalpy.pattern.controls.control import Control

ROOT = Path(__file__).resolve().parents[1]

# Sections for what is not a method, by the start of the module's name. Methods go by their theme's class.
SECTIONS = {
    "tidalpy.pattern.arranging": "Putting patterns together",
    "tidalpy.pattern.weaving": "Putting patterns together",
    "tidalpy.pattern.choosing": "Choosing",
    "tidalpy.pattern.series": "Numbers and booleans by a rule",
    "tidalpy.pattern.signals": "Signals",
    "tidalpy.pattern.stepping": "Step patterns",
    "tidalpy.pattern.phrases": "Step patterns",
    "tidalpy.generators.sieves": "Sieves",
    "tidalpy.generators.bol": "Bol structures",
    "tidalpy.generators.vps": "Vertical pitch structures",
    "tidalpy.draw": "Pictures",
    "tidalpy.pattern": "Types and tools",
}

INTRODUCTION = """# Reference

Everything that `from tidalpy import *` gives, with examples to put in `d1(...)`. `python docs/generate.py`
writes this page from the docstrings. The commands that play are in [playing](playing.md).

A name that starts with a dot is a method of every pattern. It is also a function that waits for its pattern, so that
`s("bd sn").every(4, fast(2))` works; see [transforms](patterns.md#transforms). As functions, those that would hide a
builtin end in `_`: {renamed}.
"""


class Entry(NamedTuple):
    section: str
    names: list[str]
    parameters: str
    text: str
    example: str


def parameters(value: Any) -> str:
    if isinstance(value, type) or not callable(value):
        return ""
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(value).parameters.values() if p.name != "self"]
    return str(inspect.Signature(bare)).replace("<class 'float'>", "float")


def entry(section: str, names: list[str], value: Any) -> Entry:
    text, _, example = (inspect.getdoc(value) or "").partition("Example:")
    return Entry(section, names, parameters(value), " ".join(text.split()), " ".join(example.split()))


def with_aliases(named: dict[str, Any]) -> Iterator[tuple[list[str], Any]]:
    """Each value once, with its own name first."""
    for value in {id(value): value for value in named.values()}.values():
        names = [name for name in named if named[name] is value]
        yield sorted(names, key=lambda name: name != getattr(value, "__name__", "")), value


def section_of(name: str, value: Any) -> str:
    module = value.__module__
    if isinstance(value, Pattern):
        module = "tidalpy.pattern.arranging" if name == "silence" else "tidalpy.pattern.signals"
    return next(title for start, title in SECTIONS.items() if module.startswith(start))


def entries() -> list[Entry]:
    found = []
    for theme in Pattern.__bases__:
        declared = {name: v for name, v in vars(theme).items() if hasattr(v, "signature") or isinstance(v, Control)}
        for names, value in with_aliases(declared):
            found.append(entry(theme.__doc__ or theme.__name__, [f".{name}" for name in names], value))
    others = {name: getattr(tidalpy, name) for name in sorted(set(tidalpy.__all__) - set(functions.__all__))}
    free = [entry(section_of(names[0], value), names, value) for names, value in with_aliases(others)]
    return found + sorted(free, key=lambda one: list(SECTIONS.values()).index(one.section))


def reference() -> str:
    renamed = ", ".join(f"`{name}`" for name in sorted(tidalpy.__all__) if name.endswith("_"))
    rows: dict[str, list[str]] = {}
    for section, (name, *aliases), arguments, text, example in entries():
        also = f" Also {', '.join(f'`{alias}`' for alias in aliases)}." if aliases else ""
        cells = f"`{name}{arguments}`", text + also, example and f"`{example}`"
        rows.setdefault(section, []).append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    head = "| name | what it does | example |\n| --- | --- | --- |"
    tables = ["\n".join([f"## {section}\n", head, *lines]) + "\n" for section, lines in rows.items()]
    return "\n".join([INTRODUCTION.format(renamed=renamed), *tables])


def stub() -> str:
    names = sorted(functions.__all__)
    return "\n".join(
        [
            "# Written by docs/generate.py.",
            "from tidalpy.pattern.controls.control import Control",
            "from tidalpy.pattern.currying import Curried\n",
            *(f"{name}: {type(getattr(functions, name)).__name__}" for name in names),
            "",
        ]
    )


GENERATED = {"docs/reference.md": reference, "tidalpy/pattern/functions.pyi": stub}

if __name__ == "__main__":
    for path, make in GENERATED.items():
        (ROOT / path).write_text(make(), encoding="utf-8")
