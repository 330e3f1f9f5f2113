"""Our events against those that Tidal 1.10.0 gave."""

import json
import math
import re
from fractions import Fraction
from pathlib import Path

import pytest

from tests.pattern.helpers import build, in_slices, rows

DATA = Path(__file__).with_name("data")
CHANCE = re.compile(r"[?|]|rand|perlin|choose|degrade|sometimes|often|rarely|almost|some_cycles|shuffle|scramble")


def cases(name):
    return [json.loads(line) for line in (DATA / name).read_text(encoding="utf-8").splitlines()]


def is_close(ours, theirs):
    return ours.keys() == theirs.keys() and all(
        ours[key] == value if isinstance(value, str) else math.isclose(ours[key], value, rel_tol=1e-5, abs_tol=1e-5)
        for key, value in theirs.items()
    )


def assert_same(events, recorded):
    left = {}
    for event in events:
        left.setdefault(tuple(map(str, event.whole)), []).append(dict(event.value))
    for begin, end, value in recorded:
        matches = [ours for ours in left.get((begin, end), []) if is_close(ours, value)]
        assert matches, f"missing from {begin} to {end}: {value}"
        left[begin, end].remove(matches[0])
    assert not any(left.values())


@pytest.mark.parametrize(
    "case", [case for path in sorted(DATA.glob("*.jsonl")) for case in cases(path.name)], ids=lambda c: c["python"]
)
def test_events_are_tidals(case):
    pattern = build(case["python"])
    for span, recorded in case["events"].items():
        begin, end = map(int, span.split())
        assert_same(pattern.events(begin, end), recorded)
        assert rows(in_slices(build(case["python"]), begin, end, Fraction(1, 7))) == rows(pattern.events(begin, end))
    if pattern.period is not None:
        shift = 3 * pattern.period
        assert rows(build(case["python"]).events(shift, shift + 4), shift) == rows(pattern.events(0, 4))


def test_every_case_without_chance_knows_its_period():
    codes = [case["python"] for case in cases("tidal-cases.jsonl") if not CHANCE.search(case["python"])]
    assert len(codes) > 400
    assert [code for code in codes if build(code).period is None] == []
