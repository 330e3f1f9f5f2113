import doctest
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sieves.laws import check_laws, onsets, rows, values
from tidalpy import *
from tidalpy.errors import LimitError, NotationError


def played(text, **options):
    pattern = bol(text, pulse=1, **options)
    return " ".join(f"{value}@{begin}:{end - begin}" for begin, end, value in rows(pattern, 0, pattern.period))


def test_the_papers_examples():
    result = doctest.testfile(str(Path(__file__).with_name("paper.txt")), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "spellings",
    [
        ["a b _ _ _ c", "a b {_ _ _,3} c", "a b {3} c", "ab3c"],
        ["x a b c d", "x {a} {b} {c d}", "x {a b c d, 4}", "x {a b c d, _ _ _ _}", "x {a_b_c_d_,4}"],
        ["{b c d,5}", "/3 {b c d,15}", "/3 {b,5} {c,5} {d,5}", "/3 b____c____d____"],
        ["{a b,3} {c d,2}", "/2 {a b,6} /1 {c d,2}", "/2 a__b__c_d_"],
        ["{a b c,3} /2{_ ,3} /1 {d e,2}", "abc3/2de", "a b c /2 3 /1 d e", "/2 a_b_c_ 3 d_e_", "abc 1.5 de"],
        ["/3 {a b c,2}", "{a b c, 2/3}"],
        ["{a b c d e ?, ? f g h}", "{a b c d e _, _ _ _ f g h}"],
        ["{? a b ?, c d e f g}", "{_ a b _ _, c d e f g}"],
        ["{a b c d, ? e f g h}", "{a b c d, _ _ _ _ e f g h}"],
        ["{2, a b c ?}", "/2 a b c _"],
        ["{/2 a ?, c d e}", "{a _ _, c d e}"],
        ["{a {/2 b c}, d e f g}", "{a {b c, 1}, d e f g, 2}"],
        ["a {_ b, _ _ c} _ d", "a 3/2 {b 3/2, 1/2 c 1} d"],
    ],
    ids=lambda spellings: spellings[0],
)
def test_equivalent_spellings(spellings):
    assert len({played(text, letters=True) for text in spellings}) == 1


def sequences(groups):
    return st.lists(st.sampled_from("abc") | groups, min_size=1, max_size=4)


# A structure is a list of symbols and groups; a group is a tuple of such lists.
structures = st.recursive(
    sequences(st.nothing()), lambda inner: sequences(st.lists(inner, min_size=2, max_size=3).map(tuple)), max_leaves=6
)


def written(sequence):
    return " ".join(item if isinstance(item, str) else "{" + ", ".join(map(written, item)) + "}" for item in sequence)


def plainly_timed(sequence, length_of):
    events, now = [], Fraction(0)
    for item in sequence:
        fields = [([(0, 1, item)], 1)] if isinstance(item, str) else [plainly_timed(f, length_of) for f in item]
        length = Fraction(length_of([own for _, own in fields]))
        events += [(now + a * length / own, now + b * length / own, x) for inner, own in fields for a, b, x in inner]
        now += length
    return events, now


@given(structures, st.sampled_from([("paper", max), ("bp3", lambda lengths: lengths[0])]))
def test_fields_are_stretched_to_one_length(structure, rule):
    pattern = bol(written(structure), pulse=1, dialect=rule[0])
    events, length = plainly_timed(structure, rule[1])
    assert (sorted(rows(pattern, 0, length)), pattern.period) == (sorted(events), length)
    check_laws(pattern)


def texts(words, separators):
    def group(fields, separator):
        return "{" + separator.join(fields) + "}"

    def field(items):
        return st.lists(items, min_size=1, max_size=3).map(" ".join)

    def groups(items):
        return st.builds(group, st.lists(field(items), min_size=1, max_size=3), st.sampled_from(separators))

    return field(st.recursive(st.sampled_from(words), groups, max_leaves=6))


@given(
    st.tuples(st.just("paper"), texts(["a", "b", "c", "_", "-", "2", "1/3", "?", "/2 d"], [","]))
    | st.tuples(st.just("bp3"), texts(["a", "b", "a&", "&a", "_", "-", "2", "... c", "_tempo(2) d"], [",", " . "]))
)
def test_any_text_is_refused_with_a_place_or_means_what_its_expansion_does(case):
    dialect, text = case
    try:
        flat = bol(text, dialect=dialect).expanded()
    except NotationError as error:
        assert 0 <= error.position < len(text)
    else:
        assert flat.count("/") == 1
        assert played(flat, dialect=dialect) == played(text, dialect=dialect)


def test_cost_follows_the_symbols_and_not_their_common_multiple():
    counts = (97, 101, 103, 107, 109)
    pattern = bol("{" + ", ".join("x " * count for count in counts) + "}", pulse=1)
    far = 109 * 10**9
    assert onsets(pattern, far, far + 109) == sorted(far + Fraction(109 * k, m) for m in counts for k in range(m))
    with pytest.raises(LimitError, match="300,000 units"):
        pattern.expanded()


def test_rhythm_apart_from_time():
    structure = bol("{a b c,2} {d e,5}")
    third, half = Fraction(1, 3), Fraction(1, 2)
    assert structure.beats == 7
    assert structure.dates() == [0, 2 * third, 4 * third, 2, 9 * half]
    assert structure.durations() == [2 * third] * 3 + [5 * half] * 2
    assert structure.pulse_classes() == {0: ["a", "d"], third: ["c"], half: ["e"], 2 * third: ["b"]}
    assert bol("a _ b c d").similarity("e _ _ f _ g") == 2
    assert [bol("a _ b c").similarity("/3 a _ b c", expansions=allowed) for allowed in (False, True)] == [0, 3]


@given(*[st.lists(st.integers(1, 4), min_size=1, max_size=9)] * 2)
def test_similarity_is_the_longest_common_subsequence(a, b):
    @cache
    def common(i, j, ratio):
        if i == len(a) or j == len(b):
            return 0
        if a[i] == b[j] * ratio:
            return 1 + common(i + 1, j + 1, ratio)
        return max(common(i + 1, j, ratio), common(i, j + 1, ratio))

    structure = bol(" ".join(f"{{x,{duration}}}" for duration in a))
    assert structure.similarity(b) == common(0, 0, 1)
    assert structure.similarity(b, expansions=True) == max(common(0, 0, Fraction(x, y)) for x in a for y in b)


def test_symbols_as_sounds_numbers_and_notes():
    assert values(s(bol("bd:2 'my_kit' -")), 0, 0.75) == [{"s": "bd", "n": 2}, {"s": "my_kit"}]
    assert played("0 -5 - {0.5 7, 3/1}", numbers=True) == "0@0:1 -5@1:1 0.5@3:3/2 7@9/2:3/2"
    assert played("'7' 2 '-1'") == "7@0:3 -1@3:1"
    assert [value["note"] for value in values(note(bol("c5 ef5 C4 Bb3")), 0, 1)] == [0, 3, 0, -2]
    assert played("धा धिं_ना") == "धा@0:1 धिं@1:2 ना@3:1"
    assert played("tinatinna", alphabet="ti tin na") == "ti@0:1 na@1:1 tin@2:1 na@3:1"
    assert played("dhin2dha", alphabet="dha dhi dhin") == "dhin@0:3 dha@3:1"


def test_symbols_bound_to_patterns():
    pattern = bol("x _ bd y", bind={"x": s("hh*3"), "y": "<sn cp>"})
    assert [value["s"] for value in values(pattern, 1, 2)] == ["hh", "hh", "hh", "bd", "cp"]
    assert onsets(pattern, 0, 1, 12) == [0, 2, 4, 6, 9]
    assert pattern.period == 2
    check_laws(pattern)
    assert played("a b", bind={"a": bol("x y _")}) == "x@0:1/3 y@1/3:2/3 b@1:1"
    assert played("a b a", bind={"a": 7, "b": None}) == "7@0:1 7@2:1"


def test_events_know_where_they_were_written():
    text = "dhati {ge, 'x y'}"
    sources = [e.sources[0] for e in s(bol(text, alphabet=["dha", "ti", "ge"])).events(0, 0.75)]
    assert [text[source.start : source.end] for source in sources] == ["dha", "ti", "ge", "'x y'"]
    assert all(source.text is text for source in sources)


def test_reading_a_digit_leaves_pythons_shared_bytes_alone():
    # In a process of its own, since the damage would be to the whole interpreter.
    code = "import io, sys, tidalpy; tidalpy.bol('a 7 /3 b'); sys.exit(io.BytesIO(bytes(2)).read(1)[0])"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_pulse_may_be_a_pattern():
    assert onsets(bol("a b", pulse="<0.5 0.25>"), 0, 2, 4) == [0, 2, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("{3,5}", 3, "lasts 5 beats, but an earlier one fixes 3 beats"),
        ("{/3 a b c, /5 d e}", 11, "2/5 beats.* 1 beat"),
        ("{2, /1 a b c ?}", 4, "3 beats.* 2 beats"),
        ("  ", 0, "empty"),
        ("a {b,}", 2, "empty field"),
        ("a {b c", 2, "never closed"),
        ("a /0 b", 2, "cannot be 0"),
        ("0 3 7", 0, "numbers=True"),
        ("a . b", 2, "dialect='bp3'"),
        ("a [b c]", 2, "group with"),
        ("a ~ b", 2, "a silence is '-'"),
        ("a " + "9" * 5000, 2, "12 digits"),
        ("{" * 5000 + "a" + "}" * 5000, 64, "64 levels"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_fault_gets_a_caret_and_a_cause(text, position, cause):
    with pytest.raises(NotationError, match=cause) as caught:
        bol(text)
    assert caught.value.position == position


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda: bol("dhaxa", alphabet=["dha"]), NotationError, "no symbol of the alphabet begins 'xa'"),
        (lambda: bol(" ".join(f"/{k} a" for k in range(1, 2000))), LimitError, "300 digits"),
        (lambda: bol("ab" * 10**6, letters=True), LimitError, "300,000 symbols"),
        (lambda: bol("/999999 a b"), LimitError, "events a cycle"),
        (lambda: bol("a", dialect="bp2"), ValueError, "'paper' or 'bp3'"),
        (lambda: bol("a", pulse=-1), ValueError, "pulse must be above 0"),
        (lambda: bol(["a"]), TypeError, "string"),
    ],
)
def test_refusals(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt()


def test_an_alphabet_may_be_written_with_commas():
    assert played("dhati", alphabet="dha, ti") == played("dha ti")
