from itertools import combinations_with_replacement, pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.vps import plain
from tests.vps.plain import every_chord, midi
from tidalpy.errors import LimitError
from tidalpy.generators.vps import Chords, find_vps, stores, vps

EXPECTED = every_chord((3, 4), (6, 7))
BOUND = st.none() | st.integers(-45, 45)
SLICES = st.builds(slice, BOUND, BOUND, st.sampled_from([None, 1, 3, -1, -2]))
CHORD = st.sets(st.integers(48, 72), min_size=2, max_size=4).map(sorted)


def search():
    return find_vps(notes=[3, 4], surface=(6, 7))


@given(SLICES, SLICES)
def test_slices_are_those_of_a_list(first, second):
    chosen = search()[first][second]
    assert len(chosen) == len(EXPECTED[first][second])
    assert midi(chosen) == EXPECTED[first][second]


def test_indices_are_those_of_a_list():
    found = search()
    assert [found[index].midi for index in range(-36, 36)] == EXPECTED * 2
    assert (found.count(), found.index(vps(EXPECTED[9]))) == (36, 9)
    for index in (36, -37):
        with pytest.raises(IndexError, match="has 36"):
            found[index]


def test_a_sample_follows_its_seed():
    assert search().sample(5, seed=1) == search().sample(5, seed=1) != search().sample(5, seed=2)
    assert sorted(midi(search().sample(99))) == sorted(EXPECTED)
    # A saved set must play the same chords in every later version.
    assert [EXPECTED.index(chord) for chord in midi(search().sample(3, seed=0))] == [30, 27, 16]


def test_a_predicate_runs_lazily_and_once_for_each_chord():
    seen = []
    found = find_vps(notes=[3, 4], surface=(6, 7), where=lambda chord: seen.append(chord) or "MI" in chord)
    assert found[0].midi == (60, 64, 66)
    assert len(seen) == 4
    assert midi(found) == midi(found) == [chord for chord in EXPECTED if 64 in chord]
    assert midi(seen) == EXPECTED


def test_a_predicate_that_raised_is_tried_again():
    faults = [ZeroDivisionError()]

    def flaky(chord):
        if len(chord) == 4 and faults:
            raise faults.pop()
        return True

    found = search().where(flaky)
    with pytest.raises(ZeroDivisionError):
        len(found)
    assert midi(found) == EXPECTED


def test_too_many_chords_for_python_are_refused(monkeypatch):
    large = find_vps(notes=7, surface=(6, 48))
    for work in (large.where(bool).count, large.by_stability, large.by_movement, lambda: large.guide(1, "D")):
        with pytest.raises(LimitError, match="sample"):
            work()
    monkeypatch.setattr(stores, "MAX_ONE_BY_ONE", 100)
    with pytest.raises(LimitError, match="one by one"):
        large.where(lambda chord: False)[0]


def test_transposing_all():
    assert midi(search().transpose("-4")) == [tuple(pitch - 5 for pitch in chord) for chord in EXPECTED]
    assert {chord.midi[-1] for chord in search().guide(-1, "G5")} == {79}
    assert midi(Chords(["C4 E4 G4", "C4 D4"]).guide_interval("F", "A")) == [(65, 69, 72)]
    assert midi(search()[:1] + Chords(["C4 G4"])) == [EXPECTED[0], (60, 67)]


@pytest.mark.parametrize("reverse", [False, True])
def test_order_by_stability(reverse):
    expected = sorted(EXPECTED, key=plain.stability, reverse=reverse)
    assert midi(search().by_stability(reverse=reverse)) == expected
    assert midi(Chords(EXPECTED).by_stability(reverse=reverse)) == expected


def test_order_by_stability_in_the_space_of_the_search():
    values = [chord.stability("linear") for chord in find_vps(notes=4, surface=13, space="linear").by_stability()]
    assert values == sorted(values)


def movement(first, second):
    small, large = sorted((first, second), key=len)
    sources = (s for s in combinations_with_replacement(small, len(large)) if set(s) == set(small))
    return min(sum(abs(a - b) for a, b in zip(source, large, strict=True)) for source in sources)


def total_movement(chords):
    return sum(movement(*pair) for pair in pairwise(chords))


@settings(max_examples=30)
@given(st.lists(CHORD.map(tuple), min_size=1, max_size=6))
def test_a_few_chords_get_the_least_movement_of_all_orders(chords):
    ordered = midi(Chords(chords).by_movement())
    assert (ordered[0], sorted(ordered)) == (chords[0], sorted(chords))
    assert total_movement(ordered) == min(total_movement([chords[0], *rest]) for rest in permutations(chords[1:]))


def test_no_reversal_shortens_a_long_order():
    chords = find_vps(notes=[3, 4], surface=(7, 16)).sample(20, seed=3)
    ordered = midi(chords.by_movement())
    assert (ordered[0], sorted(ordered)) == (chords[0].midi, sorted(midi(chords)))
    reversals = (ordered[:i] + ordered[i:j][::-1] + ordered[j:] for i in range(1, 20) for j in range(i + 1, 21))
    assert total_movement(ordered) == min(map(total_movement, reversals)) < total_movement(midi(chords))


def test_chords_print_as_a_list():
    assert repr(Chords(["C4 E4 G4", "DO4 SOL4"])) == "2 chords\n  0  C4 E4 G4  1.500\n  1  DO4 SOL4  2.000"
    assert repr(find_vps(notes=3, surface=7, stability=0)) == "no chords in find_vps(notes=3, surface=7, stability=0)"


@pytest.mark.parametrize(
    ("predicate", "constraints"),
    [
        (lambda v: v.surface == 7, {"surface": 7}),
        (lambda v: v.surface > 7, {"surface": (8, None)}),
        (lambda v: v.homogeneity.spread <= 1, {"homogeneity": (0, 1)}),
        (lambda v: 4 in v.cil, {"has_cil": 4}),
        (lambda v: "4" not in v.gil, {"lacks_gil": "4"}),
    ],
)
def test_a_predicate_compares_intervals_with_semitones_and_names(predicate, constraints):
    chords = find_vps(notes=3, surface=(6, 9))
    assert 0 < len(chords.where(predicate)) < len(chords)
    assert chords.where(predicate) == chords.where(**constraints)
