import doctest
import math
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tidalpy import *
from tidalpy.errors import LimitError, NotationError


def onsets(pattern, begin, end, shift=0):
    return sorted((e.whole.begin - shift, e.whole.end - shift, str(e.value)) for e in pattern.events(begin, end))


def test_the_papers_examples():
    result = doctest.testfile(str(Path(__file__).with_name("paper.txt")), module_relative=False, encoding="utf-8")
    assert result.attempted > 20
    assert not result.failed


def row(items):
    """A notation string, and its steps written out in full."""
    return " ".join(text for text, _ in items), [step for _, grid in items for step in grid]


def layers(rows, padded):
    length = math.lcm(*(len(grid) for _, grid in rows))
    merged = [[] for _ in range(length)]
    for _, grid in rows:
        for step in range(length):
            own, rest = divmod(step, length // len(grid)) if padded else (step % len(grid), 0)
            merged[step] += [] if rest else grid[own]
    text = ", ".join(text for text, _ in rows)
    return f"{{{text}}}" if padded else f"[{text}]", merged


def rows_of(items):
    return st.lists(items, min_size=1, max_size=3).map(row)


words = st.sampled_from("abc~").map(lambda word: (word, [[] if word == "~" else [word]]))
written_out = rows_of(
    st.recursive(
        words,
        lambda items: st.builds(layers, st.lists(rows_of(items), min_size=1, max_size=3), st.booleans()),
        max_leaves=9,
    )
)
pulses = st.sampled_from([1, Fraction(1, 4), Fraction(2, 3)])
plain = st.builds(lambda written, pulse: steps(written[0], pulse), written_out, pulses) | st.sampled_from(
    [mini("a <b c>"), mini("[a b, c]/3").late(1 / 5), mini("a ~ b@3")]
)
composed = st.recursive(
    plain,
    lambda patterns: st.one_of(
        st.builds(concat, patterns, patterns),
        st.builds(lift, st.just(lambda x, y: x + y), patterns, patterns),
        patterns.map(retrograde),
        patterns.map(mirror),
        patterns.map(phrase_onsets),
        patterns.map(every_period(2, late(1 / 3))),
    ),
    max_leaves=3,
)


@given(written_out)
def test_the_notation_equals_its_steps_written_out(written):
    text, grid = written
    pattern = steps(text, pulse=1)
    assert pattern.period == len(grid)
    assert [sorted(pattern.at(step - len(grid))) for step in range(len(grid))] == [sorted(step) for step in grid]


@given(composed, st.lists(st.fractions(-2, 3, max_denominator=12), max_size=4))
def test_cutting_a_query_moves_no_onset(pattern, cuts):
    edges = sorted({-2, 3, *cuts})
    found = [event for span in pairwise(edges) for event in pattern.query(span) if event.has_onset]
    assert sorted((*event.whole, str(event.value)) for event in found) == onsets(pattern, -2, 3)


@given(composed)
def test_the_period_is_one(pattern):
    shift = 10**9 * pattern.period
    found = [event for event in pattern.query((shift, shift + 3)) if event.has_onset]
    assert sorted((e.whole.begin - shift, e.whole.end - shift, str(e.value)) for e in found) == onsets(pattern, 0, 3)


@given(plain)
def test_retrograde_undoes_itself(pattern):
    assert onsets(pattern.retrograde().retrograde(), -2, 4) == onsets(pattern, -2, 4)


@given(st.text("ab~[]{}, 1#\n*é", max_size=12))
def test_any_text_parses_or_gets_a_caret(text):
    try:
        assert steps(text).period > 0
    except NotationError as error:
        assert 0 <= error.position <= len(text)
        assert str(error).endswith("^")


def test_a_huge_common_multiple_is_never_written_out():
    primes = [97, 101, 103, 107, 109, 113, 127, 131, 137, 139]
    parts = ", ".join(" ".join(f"w{i}" for i in range(prime)) for prime in primes)
    repeated, padded = steps(f"[{parts}]", pulse=1), steps(f"{{{parts}}}", pulse=1)
    assert repeated.period == padded.period == math.prod(primes)
    assert repeated.at(10**12) == [f"w{10**12 % prime}" for prime in primes]
    assert padded.at(math.prod(primes[1:])) == ["w1"]


def test_words_keep_their_place_and_numbers_are_numbers():
    text = "bd [3, -1.5]"
    events = steps(text).events(0, 1 / 2)
    assert [event.value for event in events] == ["bd", 3, -1.5]
    assert [text[event.sources[0].start : event.sources[0].end] for event in events] == ["bd", "3", "-1.5"]
    assert dict(s(steps("bd:2")).events(0, 1)[0].value) == {"s": "bd", "n": 2}


def test_a_users_function_is_asked_each_time():
    values = [1]
    pattern = from_steps(lambda i: values[0], length=1).fast(2)
    assert {event.value for event in pattern.events(0, 2)} == {1}
    values[0] = 2
    assert {event.value for event in pattern.events(0, 2)} == {2}


def test_an_endless_part_takes_over():
    pattern = concat(steps("a b", pulse=1), from_steps(lambda i: [i], pulse=1), steps("never"))
    assert [event.value for event in pattern.events(0, 5)] == ["a", "b", 0, 1, 2]


def test_chance_moves_on_from_one_period_to_the_next():
    pattern = steps("a", pulse=1).ply(16).every_period(2, degrade)
    assert pattern.period is None
    assert len(pattern.events(0, 1)) == 16
    assert onsets(pattern, 1, 2, shift=1) != onsets(pattern, 3, 4, shift=3)


def test_lift_reads_a_signal_at_the_onset():
    pattern = lift(lambda word, level: (word, level), steps("a b", pulse=1 / 2), saw)
    assert pattern.at(3 / 4) == [("b", 0.5)]


def test_stepped_waves():
    assert [event.value for event in square1(4).events(0, 1)] == [0, 0, 1, 1]
    assert [event.value for event in triangle1(4).events(0, 1)] == [0, 0.5, 1, 0.5]
    assert [event.value for event in tween(3, 3, 1).events(0, 1 / 2)] == [3, 3]


@pytest.mark.parametrize(
    ("code", "error", "words"),
    [
        ("steps('a [b, ] c')", NotationError, "no steps"),
        ("steps('a {b')", NotationError, "never closed"),
        ("steps('[' * 5000)", LimitError, "limit of 64"),
        ("steps(3)", TypeError, r"steps\(\): text"),
        ("steps('a', pulse=0)", ValueError, r"steps\(\): pulse"),
        ("from_steps([1, 2])", TypeError, r"from_steps\(\): function"),
        ("tween(0, 1, 0)", ValueError, r"tween\(\): length"),
        ("sine1('x')", ValueError, r"sine1\(\): length"),
        ("lift(steps('a'), steps('b'))", TypeError, r"lift\(\)"),
        ("s('hh*8?').mirror()", ValueError, r"mirror\(\): the pattern has no period"),
    ],
)
def test_bad_input_is_refused_when_built(code, error, words):
    with pytest.raises(error, match=words):
        eval(code)


def test_lift_takes_a_lone_list_as_one_pattern():
    assert [event.value for event in lift(abs, [1, -2, -3]).events(0, 1)] == [1, 2, 3]


def test_a_pulse_is_read_as_for_sieves_and_bol_structures():
    assert onsets(steps("a b c", "<0.5 0.25>"), 0, 6) == onsets(bol("a b c", "<0.5 0.25>"), 0, 6)
    with pytest.raises(ValueError, match=r"steps\(\): pulse must be above 0"):
        steps("a", 0)


@pytest.mark.parametrize("text", ["a _ b", "a . b", "0 .. 7", "a - b", "ab*2", "a <b c>"])
def test_other_notations_marks_are_not_taken_for_words(text):
    with pytest.raises(NotationError, match="steps has only words") as caught:
        steps(text)
    assert caught.value.position == 2
