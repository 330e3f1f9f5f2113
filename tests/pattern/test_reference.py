"""Every public function has an example that plays, and the reference page is made of them."""

import builtins
import inspect
import runpy

import pytest

import tidalpy
from tests.pattern.helpers import build
from tests.support.programs import ROOT
from tidalpy.pattern.pattern import public_names

GENERATOR = runpy.run_path(str(ROOT / "docs" / "generate.py"))
ENTRIES = GENERATOR["entries"]()


def is_type(entry):
    return inspect.isclass(getattr(tidalpy, entry.names[0], None))


@pytest.mark.parametrize("entry", [e for e in ENTRIES if e.example or not is_type(e)], ids=lambda e: e.names[0])
def test_each_example_uses_its_function_and_has_events(entry):
    assert entry.text.endswith(".")
    assert entry.names[0].lstrip(".") in entry.example
    result = build(entry.example)
    if entry.names != ["draw"]:
        events = result.events(0, 8)
        assert events
        assert entry.section == "Pictures" or all("s" in event.value for event in events)


def test_nothing_public_is_left_out():
    listed = {name.lstrip(".") for entry in ENTRIES for name in entry.names}
    assert {name for name in tidalpy.__all__ if name.removesuffix("_") not in listed} <= listed
    assert set(public_names()) - listed == {"at", "events", "period", "query"}


def test_the_vocabulary_hides_no_builtin_and_gives_each_name_once():
    assert not set(tidalpy.__all__) & set(dir(builtins))
    assert len(set(tidalpy.__all__)) == len(tidalpy.__all__)


@pytest.mark.parametrize("path", GENERATOR["GENERATED"])
def test_generated_files_are_current(path):
    current = (ROOT / path).read_text(encoding="utf-8") == GENERATOR["GENERATED"][path]()
    assert current, "run: python docs/generate.py"
