import math
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sieves.laws import check_laws, onsets, rows, values
from tidalpy import *
from tidalpy.errors import LimitError

FOUR = as_pattern("a b c d")
eighths = st.integers(0, 8).map(lambda k: Fraction(k, 8))


@st.composite
def maps(draw):
    steps = draw(st.lists(eighths, min_size=1, max_size=4).filter(any))
    return [(time, draw(eighths) * 2) for time in accumulate(steps, initial=draw(eighths))]


def plainly_warped(pattern, points, laps):
    """Each onset, at each time that a sloping piece of the map passes its date."""
    length, advance = points[-1][0] - points[0][0], points[-1][1] - points[0][1]
    found = []
    for lap in laps:
        for (x0, y0), (x1, y1) in pairwise((x + lap * length, y + lap * advance) for x, y in points):
            for date, _, value in rows(pattern, min(y0, y1), max(y0, y1) + 1) if x0 < x1 else []:
                if x0 <= (time := x0 + (date - y0) * (x1 - x0) / (y1 - y0)) < x1:
                    found.append((time, value))
    return sorted(found)


@given(maps(), st.sampled_from(["a b c", "[a, b c] d", "<a b>/2, c*4"]))
def test_onsets_are_their_dates_put_through_the_map(points, notation):
    source = as_pattern(notation)
    warped = source.warp(points)
    check_laws(warped)
    if all(y0 != y1 for (_, y0), (_, y1) in pairwise(points)):
        start, length = points[0][0], points[-1][0] - points[0][0]
        found = sorted((begin, value) for begin, _, value in rows(warped, start - length, start + 2 * length))
        assert found == plainly_warped(source, points, range(-1, 2))


@given(maps())
def test_simultaneous_events_stay_simultaneous(points):
    warped = rows(as_pattern("long, short ~ ~").warp(points), 0, 4)
    assert [row[0] for row in warped if row[2] == "long"] == [row[0] for row in warped if row[2] == "short"]


def test_rubato_bends_lengths_too():
    warped = FOUR.warp([(0, 0), (0.75, 0.5), (1, 1)])
    assert [(begin * 8, end * 8) for begin, end, _ in rows(warped, 0, 1)] == [(0, 3), (3, 6), (6, 7), (7, 8)]
    assert (warped.period, warped.at(0.7)) == (1, ["b"])


def test_holds_repeats_and_retrogrades():
    held = FOUR.warp([(0, 0), (0.25, 0.25), (1.25, 0.25), (2, 1)])
    assert (onsets(held, 0, 2, 4), held.at(1)) == ([0, 1, 6, 7], ["b"])
    assert values(FOUR.warp([(0, 0), (0.5, 0.5), (0.5, 0), (1.5, 1)]), 0, 1.5) == list("ababcd")
    backwards = FOUR.warp([(0, 1), (1, 0)])
    assert (values(backwards, 0, 1), backwards.at(0.3)) == (list("adcb"), ["d"])
    assert saw.warp([(0, 1), (1, 0)]).at(0.25) == [0.75]


def test_functions():
    assert onsets(as_pattern("a*9").warp(lambda t: t * t, cycles=1), 5, 6)[4] == 5 + Fraction(2, 3)
    for warped, begin in (FOUR.warp(lambda t: t * t / 4, cycles=4), 0), (FOUR.warp(lambda t: t * t / 4), 1000):
        first = begin * begin
        expected = [math.sqrt(k) for k in range(first, (begin + 1) ** 2)]
        assert [float(time) for time in onsets(warped, begin, begin + 1)] == pytest.approx(expected, abs=1e-5)
        check_laws(warped)


def test_a_function_of_open_time_is_not_tabled():
    assert FOUR.warp(lambda t: t + math.sin(t) / 2).period is None


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda: FOUR.warp([(0, 0)]), ValueError, "two points"),
        (lambda: FOUR.warp([(0, 0), (1, 1), (0.5, 2)]), ValueError, r"time_map\[2\] is played at 1/2"),
        (lambda: FOUR.warp([0, 1]), TypeError, "a pair"),
        (lambda: FOUR.warp([(0, 0), (1, math.nan)]), ValueError, "finite"),
        (lambda: FOUR.warp("0 1"), TypeError, "points such as"),
        (lambda: FOUR.warp(math.sin), ValueError, "falls at cycle 1.5"),
        (lambda: FOUR.warp(lambda t: None), TypeError, "what the function returns"),
        (lambda: FOUR.warp(lambda t: t, cycles=10**6), LimitError, "cycles"),
        (lambda: FOUR.warp([(0, 0), (1, 10**9)]).events(0, 1), LimitError, "too dense"),
    ],
)
def test_refusals(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt()
