import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.vps import plain
from tests.vps.plain import cil, every_chord, gil, midi
from tidalpy.errors import LimitError
from tidalpy.generators.vps import Chords, StabilitySpace, around, find_vps, vps, walk

NAMES = ["DO", "DO#", "RE", "MIb", "MI", "FA", "FA#", "SOL", "LAb", "LA", "SIb", "SI"]


def ranges(low, high):
    return st.tuples(st.integers(low, high), st.integers(low, high)).map(sorted).map(tuple)


def wanted(low, high, step=1):
    """A value, range or alternatives as a user writes it, with the test that it stands for."""

    def build(pairs):
        written = [float(a * step) if a == b else (float(a * step), float(b * step)) for a, b in pairs]
        return written if len(pairs) > 1 else written[0], lambda x: any(a * step <= x <= b * step for a, b in pairs)

    return st.lists(ranges(low, high), min_size=1, max_size=2).map(build)


def keyword(name, values, holds):
    return values.map(lambda pair: (name, pair[0], lambda chord: holds(chord, pair[1])))


def between(positions, pair):
    def holds(chord):
        if max(map(abs, positions)) > len(chord):
            return False
        a, b = (chord[place - 1 if place > 0 else place] for place in positions)
        return a != b and pair[1](abs(b - a))

    return "between", {positions: pair[0]}, holds


NOTES = st.lists(st.integers(0, 11), min_size=1, max_size=3).map(
    lambda classes: ([NAMES[c] for c in classes], lambda pitch: pitch % 12 in classes)
) | st.integers(61, 75).map(lambda goal: (goal, lambda pitch: pitch == goal))
KEYWORDS = st.one_of(
    keyword("stability", wanted(10, 70, Fraction(1, 10)), lambda c, ok: ok(plain.stability(c))),
    keyword("density", wanted(2, 12, Fraction(1, 10)), lambda c, ok: ok(len(c) / Fraction(c[-1] - c[0] + 1))),
    keyword("homogeneity", wanted(0, 8), lambda c, ok: ok(max(cil(c)) - min(cil(c)))),
    keyword("ngil", wanted(1, 15), lambda c, ok: ok(len(gil(c)))),
    keyword("cil", wanted(1, 9), lambda c, ok: all(map(ok, cil(c)))),
    keyword("ail", wanted(1, 16), lambda c, ok: all(ok(p - c[0]) for p in c[1:])),
    keyword("gil", wanted(1, 16), lambda c, ok: all(map(ok, gil(c)))),
    keyword("has_cil", wanted(1, 9), lambda c, ok: any(map(ok, cil(c)))),
    keyword("has_gil", wanted(1, 14), lambda c, ok: any(map(ok, gil(c)))),
    keyword("lacks_cil", wanted(1, 5), lambda c, ok: not any(map(ok, cil(c)))),
    keyword("lacks_gil", wanted(4, 8), lambda c, ok: not any(map(ok, gil(c)))),
    keyword("has_note", NOTES, lambda c, ok: any(map(ok, c))),
    keyword("lacks_note", NOTES, lambda c, ok: not any(map(ok, c))),
    st.builds(between, st.sampled_from([(1, 2), (1, 4), (2, 3), (2, 4), (2, -1), (4, 2), (-2, 2)]), wanted(1, 10)),
)


@pytest.fixture
def small_batches(monkeypatch):
    """Make small searches cross the seams between batches, as large ones do."""
    monkeypatch.setattr(walk, "_CELLS", 200)


@settings(max_examples=250)
@given(
    ranges(2, 6), ranges(1, 13), st.sampled_from([1, 1, 0.5]), st.lists(KEYWORDS, max_size=3, unique_by=lambda k: k[0])
)
def test_generation_equals_brute_force(small_batches, notes, spans, grid, keywords):
    surface = (spans[1] * grid - min(3, spans[1] - spans[0]) * grid, spans[1] * grid)
    everything = every_chord(notes, surface, grid)
    expected = [chord for chord in everything if all(holds(chord) for _, _, holds in keywords)]
    constraints = {name: value for name, value, _ in keywords}
    try:
        found = find_vps(notes=notes, surface=surface, grid=grid, **constraints)
    except ValueError as error:
        assert "contradict" in str(error) or "cannot be met" in str(error)
        assert not expected
        return
    assert len(found) == len(expected)
    assert midi(found) == expected
    assert midi(find_vps(notes=notes, surface=surface, grid=grid).where(**constraints)) == expected
    assert midi(Chords(everything[:60]).where(**constraints)) == sorted(
        set(everything[:60]) & set(expected), key=everything.index
    )


@settings(max_examples=25)
@given(st.integers(3, 7), st.integers(0, 9), ranges(100, 600))
def test_pruning_by_stability_loses_nothing(small_batches, notes, extra, bounds):
    surface = {3: 70, 4: 30, 5: 12, 6: 7, 7: 6}[notes] + extra
    low, high = (Fraction(bound, 100) for bound in bounds)
    expected = [c for c in every_chord((notes, notes), (surface, surface)) if low <= plain.stability(c) <= high]
    assert midi(find_vps(notes=notes, surface=surface, stability=(float(low), float(high)))) == expected


@settings(max_examples=25)
@given(st.lists(st.floats(0, 10), min_size=12, max_size=12), st.integers(0, 500), st.integers(0, 500), st.booleans())
def test_a_users_own_space_finds_the_chords_on_its_bounds(weights, first, second, quarter_tones):
    space = StabilitySpace(weights, octaves=[1, 1 / 3], exposure=(1.5, 1, 0.3), register={"C2": 1.4, "C6": 0.7})
    query = {"notes": (2, 5), "surface": 7 if quarter_tones else 14, "grid": 0.5 if quarter_tones else 1, "root": "A2"}
    everything = [(chord, chord.stability(space)) for chord in find_vps(**query)]
    low, high = sorted(everything[index % len(everything)][1] for index in (first, second))
    found = find_vps(**query, space=space, stability=(low, high))
    assert found == [chord for chord, value in everything if low - 1e-10 <= value <= high + 1e-10]
    assert found


def test_the_count_of_seven_note_chords():
    assert len(find_vps(notes=7, surface=(6, 48))) == comb(48, 6) == 12_271_512
    found = find_vps(notes=7, surface=(6, 48), stability=(4.7, 5.2))
    assert len(found) == 335_597
    some = midi(found[::9_000])
    assert some == sorted(set(some), key=lambda chord: (chord[-1], chord))
    assert all(Fraction("4.7") <= plain.stability(chord) <= Fraction("5.2") for chord in some)


@pytest.mark.parametrize("stability", [5.105, (5.105, 6), (0, 5.105), around(5, 0.105), (5.305 - 0.2, 5.005 + 0.1)])
def test_a_chord_on_a_bound_is_inside(stability):
    assert vps("DO4 LAb4 RE5 SOL5 DO#6") in find_vps(notes=5, surface=25, stability=stability)


@pytest.mark.parametrize("stability", [(5.10500001, 6), (5, 5.10499999)])
def test_a_chord_just_past_a_bound_is_outside(stability):
    assert vps("DO4 LAb4 RE5 SOL5 DO#6") not in find_vps(notes=5, surface=25, stability=stability)


def test_every_chord_is_found_in_its_own_group_and_no_other():
    everything = find_vps(notes=(2, 4), surface=(1, 14))
    for group in range(1, 7):
        assert everything.where(group=group) == [chord for chord in everything if chord.stability_group() == group]
    assert sum(len(everything.where(group=group)) for group in range(1, 7)) == len(everything)


def test_two_stabilities_in_two_spaces():
    found = find_vps(notes=4, surface=14, stability=(3, 5)).where(stability=(4, 5), space="linear")
    expected = [c for c in find_vps(notes=4, surface=14) if 3 <= c.stability() <= 5 and 4 <= c.stability("linear") <= 5]
    assert found == expected != []


def test_ways_to_write_what_is_wanted():
    def sizes(**constraints):
        return sorted({len(chord) for chord in find_vps(surface=7, **constraints)})

    assert sizes(notes=[(3, 5), 7]) == sizes(notes=[range(3, 6), 7]) == [3, 4, 5, 7]
    assert sizes(notes=around(3, 2)) == sizes(notes=(None, 5)) == sizes(ncil=range(5)) == [2, 3, 4, 5]
    assert sizes(nail={2, 6}) == [3, 7]
    assert find_vps(notes=3, surface=("5", "6-")) == find_vps(notes=3, surface=(7, 8))


def test_whole_lists():
    chord = vps("DO4 LAb4 RE5 SOL5 DO#6")
    assert find_vps(cil=chord.cil) == find_vps(cil="6- 4+ 4 4+") == find_vps(ail=chord.ail(3)) == [chord]
    assert midi(find_vps(gil=chord.gil)) == [(60, 66, 71, 77, 85), chord.midi]
    assert midi(find_vps(cil=["3+ 3-", "3- 3+"])) == [(60, 63, 67), (60, 64, 67)]
    assert midi(find_vps(note_list="C G E", surface=(1, 28))) == [(60, 67, 76), (60, 67, 88), (60, 79, 88)]
    assert midi(find_vps(note_list=["C", "G"], notes=3, surface=(1, 12))) == [(60, 67, 72)]
    assert Chords([chord, "C4 E4"]).where(cil=chord.cil, gil=chord.gil, note_list=chord.note_list) == [chord]


def test_the_papers_selections():
    everything = find_vps(notes=4, surface=(8, 12))
    kept = everything.where(has_cil="3+", between={(1, 4): "6+"}, lacks_gil="4+", lacks_note="LAb FA#")
    assert midi(kept) == [(60, 61, 65, 69), (60, 62, 65, 69), (60, 64, 65, 69), (60, 64, 67, 69)]
    assert midi(everything.where(has_cil="3+ 4", has_note="E A", surface=12)) == [(60, 64, 69, 72)]
    assert everything.without(has_gil="4+") == everything.where(lacks_gil="4+")


def test_root_and_quarter_tones():
    found = find_vps(notes=3, surface=1.5, grid="quarter", root="A3")
    assert [" ".join(map(str, chord)) for chord in found] == ["A3 A3↑ Bb3↑", "A3 Bb3 Bb3↑"]


def test_the_first_chords_need_little_of_the_search(monkeypatch):
    walks = []
    start = walk.Walk.stretches
    monkeypatch.setattr(walk.Walk, "stretches", lambda self: walks.append(self) or start(self))
    found = find_vps(notes=9, surface=(8, 48), stability=(4.7, 5.2))
    assert len(found[:10]) == 10
    assert repr(found).startswith("many chords")
    assert len(walks) < 5


def test_an_interrupted_search_carries_on(monkeypatch):
    found = find_vps(notes=4, surface=(5, 12))
    assert found[20].midi == every_chord((4, 4), (5, 12))[20]
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(walk.Walk, "stretches", lambda self: (_ for _ in ()).throw(KeyboardInterrupt))
        len(found)
    assert midi(found) == every_chord((4, 4), (5, 12))


def test_threads_may_share_a_search(small_batches):
    found = find_vps(notes=5, surface=(4, 14))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(midi, [found] * 3)) == [every_chord((5, 5), (4, 14))] * 3


@pytest.mark.parametrize(
    ("constraints", "error", "message"),
    [
        ({}, LimitError, "no bound: add .*surface="),
        ({"notes": 4, "stability": (1, 2)}, LimitError, "no bound: add .*surface="),
        ({"notes": 12, "surface": (11, 88)}, LimitError, "160,000,000 chords of 12 notes .*cil="),
        ({"notes": 9, "surface": (8, 60)}, LimitError, "500,000,000 chords"),
        ({"notes": 20, "surface": (19, 31)}, LimitError, "21,000,000 chords"),
        ({"cil": [(3, 4), "3+ 3-"]}, ValueError, "cannot be mixed"),
        ({"surface": 60}, LimitError, "48 notes: add .*notes="),
        ({"notes": 3, "surface": (3, 200)}, LimitError, "highest pitch"),
        ({"notes": 3, "surface": (3, 10**9)}, LimitError, "surface=.*limit of 1,200"),
        ({"notes": range(10**12), "surface": 7}, LimitError, "1,000 alternatives"),
        ({"notes": 5, "surface": 3, "stability": (1, 2)}, ValueError, "contradict.* notes=5 and surface=3 together"),
        ({"notes": 4, "surface": 12, "has_cil": 4, "lacks_gil": "3+"}, ValueError, r"lacks_gil='3\+' and has_cil=4"),
        ({"notes": 3, "surface": 7, "lacks_note": "C"}, ValueError, "on DO4.*lacks_note='C'"),
        ({"notes": 3, "surface": 7.5}, ValueError, "in semitones.*surface=7.5|surface=7.5.*in semitones"),
        ({"notes": 3, "surface": (12, 7)}, ValueError, r"surface=\(12, 7\): .*12 is above 7"),
        ({"notes": (3, 4, 5), "surface": 7}, ValueError, "alternatives go in a list"),
        ({"notes": 1, "surface": 7}, ValueError, "at least two pitches"),
        ({"notes": [], "surface": 7}, ValueError, "alternatives is empty"),
        ({"notes": "many", "surface": 7}, TypeError, "notes='many': .*number"),
        ({"notes": 3, "surface": 7, "stability": float("nan")}, ValueError, "finite"),
        ({"notes": 3, "surfase": 7}, TypeError, "Did you mean 'surface'"),
        ({"surface": 7, "has_note": "H"}, ValueError, "has_note: unknown pitch 'H'"),
        ({"surface": 7, "group": 9}, ValueError, "1 to 6"),
        ({"surface": 7, "grid": 0.3}, ValueError, "quarter tones"),
        ({"surface": 7, "space": "quartett"}, ValueError, "Did you mean 'quartet'"),
        ({"surface": 7, "between": {(0, 2): 3}}, ValueError, "no position 0"),
        ({"surface": 7, "between": (1, 2, 3)}, TypeError, "pairs of positions"),
        ({"surface": 7, "where": 3}, TypeError, "function of a chord"),
    ],
)
def test_a_bad_search_is_refused_with_its_cause(constraints, error, message):
    with pytest.raises(error, match=message):
        find_vps(**constraints)


def test_numpy_waits_for_a_search():
    code = "import sys, tidalpy.generators.vps as v; repr(v.vps('C4 E4')); print({'numpy', 'lark'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"
