from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tidalpy.errors import NotationError
from tidalpy.generators.vps import Interval, Pitch, convert_pitch, vps

PITCHES = {
    60: ["DO4", "ut4", "c4", "SI#3", "REbb4", " C4 "],
    61: ["DOd4", "doD4", "Cs4", "cS4", "C#4", "C♯4", "Db4", "DB4", "REf4", "reF4", "D♭4"],
    63: ["MIB4", "DD4", "RED4"],
    64: ["FF4", "FAf4"],
    70: ["BB4", "bb4", "SIb4", "AD4"],
    18: ["FS"],
    0: ["C-1"],
    60.5: ["DO4↑", "DO↑4", "DO#4↓", "C4+q", "C4q", "C#4-q", "C4^", "C#4v", ("DO4", "q"), "(DOd4 . -q)", "C4+50"],
    19.94: ["Af-6c", ("Af", -6), '("Af" . -6)'],
    68.23: ["(LAb4 23)", "LAb4+23c"],
}
INTERVALS = {
    8: ["6-", "5+", 8, "8", "8.0"],
    -29: ["-4(2)", ("-4", 2), "-29"],
    12.5: ["1↑(1)", "1^(1)", "12.5", ("1", 1, 50)],
    15: ["3-(1)", "(3- 1)"],
    5.88: ["(4+ 0 -12)", "4+(0)-12c", "4+-12c"],
    -8.88: ["(-6+ 0 12)"],
    -12: ["-1(1)", "(1 -1)"],
    4: ["4-"],
    6: ["5-"],
}
HUNDREDTHS = st.integers(-12_000, 12_000).map(lambda cents: cents / 100)


@pytest.mark.parametrize(("midi", "names"), PITCHES.items())
def test_spellings_of_a_pitch(midi, names):
    assert [Pitch(name).midi for name in names] == [midi] * len(names)


@pytest.mark.parametrize(("semitones", "names"), INTERVALS.items())
def test_spellings_of_an_interval(semitones, names):
    assert [Interval(name).semitones for name in names] == [semitones] * len(names)


@given(HUNDREDTHS.map(abs), st.sampled_from(["italian", "american"]), st.sampled_from([440, 415, 442.5]))
def test_a_pitch_survives_its_name_and_its_frequency(midi, spelling, diapason):
    pitch = Pitch(midi, diapason=diapason).spelled(spelling)
    assert Pitch(str(pitch)).midi == midi
    assert Pitch.from_hz(pitch.hz, diapason).midi == midi


@given(HUNDREDTHS)
def test_an_interval_survives_its_names_and_its_ratio(semitones):
    interval = Interval(semitones)
    assert Interval(str(interval)) == Interval(interval.name, interval.octaves, interval.cents) == interval
    assert Interval.from_ratio(interval.ratio) == interval


@given(st.text("DOREMIFASLCBGbdfsq#↑+-0145c.,() \n", max_size=14))
def test_any_text_is_a_chord_or_a_value_error(text):
    try:
        assert len(vps(text)) >= 2
    except NotationError as error:
        assert 0 <= error.position < len(text)
    except ValueError as error:
        assert "at least two" in str(error) or "range of pitches" in str(error)


def test_transposing_keeps_the_spelling():
    assert [str(Pitch("Gb4").transpose(size)) for size in (12, 2, -0.5)] == ["Gb5", "Ab4", "F4↑"]
    assert Pitch("LAb4") - Pitch("C4") == Interval("6-")


def expanded(intervals):
    return [(interval.name, interval.octaves, round(interval.cents)) for interval in intervals]


def test_the_addendums_conversions():
    assert convert_pitch([0.5, 1.5, 2.0], "ratio", "fq", start=440) == [440, 220, 330, 660]
    assert convert_pitch([], "ratio", "fq", start=440) == [440]
    assert convert_pitch(0.5, "ratio", "fq", start=440) == [440, 220]
    assert expanded(convert_pitch([0.5], "ratio", "itvl")) == [("1", -1, 0)]
    assert convert_pitch([0.5, 1.6, 2], "ratio", "semitones") == approx([-12, 8.136862, 12])
    assert convert_pitch("6+ 3- (3- 0 -12)", "itvl", "fq", start=440) == approx(
        [440, 739.988, 880, 1039.2735], abs=1e-3
    )
    assert convert_pitch("6+ (3- 0 -50) (1 0 50)", "itvl", "midi", start=60) == [60, 69, 71.5, 72]
    assert convert_pitch("2- (3- 1) (2- 0 -50)", "itvl", "ratio") == approx([1.059, 2.378, 1.029], abs=1e-3)
    assert convert_pitch([69, 70, 73, 45], "midi", "semitones") == [1, 3, -28]
    sizes = convert_pitch([6.1, 1.5, 0.5, -12], "semitones", "itvl")
    assert expanded(sizes) == [("4+", 0, 10), ("2-", 0, 50), ("1", 0, 50), ("1", -1, 0)]


def test_the_addendums_bugs_are_absent():
    assert convert_pitch(["LA3", 440, "LA5"], "pitch", "semitones") == [12, 12]
    assert convert_pitch(["LA3", 440], "pitch", "midi") == [57, 69]
    for microtonal in (("6+", 0, -12), "(6+ 0 -12)"):
        assert convert_pitch(microtonal, "interval", "semitones") == 8.88
        assert convert_pitch(microtonal, "interval", "midi") == [60, 68.88]


def test_diapason_and_approximation():
    assert convert_pitch(["LA3", 550], "pitch", "frequency", diapason=442) == [221, 550]
    assert convert_pitch(442, "frequency", "midi", diapason=442) == 69
    pitches = convert_pitch([441, "DO2", ("RE3", 23), 460], "frequency", "pitch", approx=25)
    assert [str(pitch) for pitch in pitches] == ["LA4", "DO2", "RE3+23c", "SIb4-25c"]
    assert [pitch.midi for pitch in convert_pitch([69.123, 71.3], "midi", "pitch", approx=50)] == [69, 71.5]


SAME = {
    "frequency": [220, 440, 110],
    "pitch": [Pitch("A3"), Pitch("A4"), Pitch("A2")],
    "midi": [57, 69, 45],
    "ratio": [2, 0.25],
    "interval": [Interval("1(1)"), Interval("-1(2)")],
    "semitones": [12, -24],
}


@pytest.mark.parametrize(("source", "target"), list(permutations(SAME, 2)))
def test_any_two_convert(source, target):
    assert convert_pitch(SAME[source], source, target, start="A3") == SAME[target]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Pitch("H4"), "unknown pitch 'H4'"),
        (lambda: Pitch(440), "from_hz"),
        (lambda: Pitch(float("nan")), "finite"),
        (lambda: Pitch.from_hz(0), "above 0"),
        (lambda: Pitch("A4", diapason=-1), "diapason"),
        (lambda: Interval("3"), "3- for minor, 3\\+ for major"),
        (lambda: Interval("9+"), "unknown interval '9\\+'"),
        (lambda: convert_pitch(440, "frequency", "ratio"), "at least two"),
        (lambda: convert_pitch(440, "frequncy", "midi"), "Did you mean 'frequency'"),
        (lambda: convert_pitch(440, "hz", "midi", approx=-1), "negative"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
