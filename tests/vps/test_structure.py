import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.vps import plain
from tests.vps.plain import midi
from tidalpy.errors import NotationError
from tidalpy.generators.vps import VPS, StabilitySpace, around, vps

REFERENCE = vps("DO4 LAb4 RE5 SOL5 DO#6")
CHORDS = st.sets(st.integers(48, 220), min_size=2, max_size=7).map(lambda steps: vps([step / 2 for step in steps]))


@given(CHORDS)
def test_every_representation_gives_the_chord_back(chord):
    root = chord[0]
    assert chord == vps(" ".join(map(str, chord))) == VPS.from_rpl(chord.rpl, root.octave)
    assert chord == VPS.from_cil(chord.cil, root) == VPS.from_ail(str(chord.ail(anchor="LA4")), "LA4")
    assert chord == VPS.from_fql(chord.fql) == VPS.from_arl(chord.arl(100), 100)
    assert chord == VPS.from_crl(chord.crl, root, approx=0.001)


@given(CHORDS)
def test_attributes_follow_their_definitions(chord):
    assert list(chord.gil.semitones) == plain.gil(chord.midi)
    assert (chord.ncil, chord.nail, chord.ngil) == (len(chord.cil), len(chord.ail()), len(chord.gil))
    assert chord.stability() == float(plain.stability(chord.midi))


def test_the_addendums_lists():
    assert VPS.from_rpl("(RE LA FAd1)", octave=3) == VPS.from_cil("(5 6+)", "RE3") == vps("'(RE3 LA3 FAd4)")
    assert vps("(DO4 (LAb4 23) RE5 (SOL5 -12) REb6)").midi == (60, 68.23, 74, 78.88, 85)
    assert VPS.from_rpl("((DO . 23) (LAb . -34) RE1 SOL1 (REb2 . 77))").midi == (60.23, 67.66, 74, 79, 85.77)
    assert VPS.from_cil("((6- 0 12) (4+ 1 -21) (4 0 7))").midi == (60, 68.12, 85.91, 90.98)
    assert VPS.from_ail("((-6+ 0 12) -2- (4 0 -22) 7- (3+ 1 17))", "LA4").midi == (60.12, 68, 73.78, 79, 85.17)
    assert VPS.from_arl([0.5, 0.75, 1.5, 2.25], 200).fql == (100, 150, 300, 450)
    assert VPS.from_cil("8 6 5 6") == VPS.from_cil([8, 6, 5, 6]) == REFERENCE
    assert str(REFERENCE.ail(5)) == "(-4+ -7+ -4(1) -2-(2))"


def test_amplitudes_stay_with_their_partials():
    spectrum = VPS.from_fql([300, 100, 200], [0.3, 1, 0.5], [3, 1, 2]).transpose(12)
    assert (spectrum.fql, spectrum.amplitudes, spectrum.bandwidths) == ((200, 400, 600), (1, 0.5, 0.3), (1, 2, 3))


def test_the_table():
    assert str(REFERENCE).splitlines() == [
        "SPL          DO4 LAb4 RE5 SOL5 DO#6",
        "NL           DO LAb RE SOL DO#",
        "CIL          6- 4+ 4 4+ = 8 6 5 6",
        "AIL          6- 2+(1) 5(1) 2-(2) = 8 14 19 25",
        "GIL          6- 2+(1) 5(1) 2-(2) 4+ 7+ 4(1) 4 7+ 4+ = 8 14 19 25 6 11 17 5 11 6",
        "counts       NN 5, NCIL 4, NAIL 4, NGIL 10",
        "surface      2-(2) = 25",
        "density      0.192",
        "homogeneity  3- = 3, between 6- = 8 and 4 = 5",
        "stability    5.105, group 4",
    ]


def test_the_three_spaces():
    assert [StabilitySpace().weight(name) for name in ("7+(1)", "2+(3)", "4(5)", "2-(6)")] == [8.075, 3.375, 0.35, 0]
    assert REFERENCE.stability("linear") == approx((3.64 + 9.09 + 0.91 + 10 + 2 * (6.36 + 8.18 + 1.82)) / 10)
    assert REFERENCE.stability("Hand-made") == approx((3 + 9.5 + 0.5 + 10 + 2 * (7 + 9 + 1)) / 10)


def test_a_users_own_space():
    weights = dict.fromkeys(range(12), 2) | {"5": 1, "3-↑": 8}
    space = StabilitySpace(weights, octaves={"5": [1, 0.5]}, groups=[around(1, 0.5), (1.2, 9)])
    assert [space.weight(size) for size in (7, 19, 31, 14, 3.5, 3.25)] == [1, 0.5, 0.5, 2, 8, 5]
    assert [vps([60, 60 + size]).stability_group(space) for size in (7, 2)] == [1, 2]
    assert vps("C4 G4").stability_group(StabilitySpace(groups=[(5, 6)])) is None


def test_exposure_and_register():
    # The outer pair weighs 9.5, those with one outer pitch 1, 2, 2 and 1, and the inner pair 1.5.
    assert vps("C4 E4 G4 B4").stability(StabilitySpace(exposure=(2, 1, 0.5))) == approx((19 + 6 + 0.75) / 6)
    space = StabilitySpace(register={"C2": 1.5, "C6": 0.5})
    tones = [vps([middle - 1, middle + 1]) for middle in (24, 48, 60, 96)]
    assert [tone.stability(space) / 7.5 for tone in tones] == approx([1.5, 1.25, 1, 0.5])
    assert REFERENCE.stability(StabilitySpace(register=lambda midi: 145 / midi)) == approx(10.21)


@pytest.mark.parametrize(
    ("value", "group"), [(2.9, 1), (3, 2), (4, 3), (4.69, 3), (4.7, 4), (5.2, 4), (6.6, 5), (7, 6)]
)
def test_groups(value, group):
    assert vps("C4 G4").stability_group(StabilitySpace([value] * 12)) == group


def test_guided_transposition():
    assert midi(REFERENCE.guide([1, 2], "A")) == [(61, 69, 75, 80, 86), (57, 65, 71, 76, 82)]
    assert midi(REFERENCE.guide(1, ("D", "q"))) == [(62.5, 70.5, 76.5, 81.5, 87.5)]
    assert [chord.midi[0] for chord in REFERENCE.guide_interval("SOL", "DO")] == [59, 65]
    assert [chord.midi[0] for chord in REFERENCE.guide_interval("SOL", "DO4", contiguous=True)] == [41]
    assert REFERENCE.guide_interval("DO#7", "RE6") == REFERENCE.guide_interval("RE6", "DO#7")
    assert not REFERENCE.guide_interval("C", "E")


@pytest.mark.parametrize(
    ("text", "cause", "position"),
    [
        ("C4 X4 G4", "unknown pitch 'X4'", 3),
        ("C#4 G4 REb4", r"REb4 is repeated \(as C#4\)", 7),
        ("(C4 E4", "partner", 0),
    ],
)
def test_a_fault_in_the_text_is_pointed_at(text, cause, position):
    with pytest.raises(NotationError, match=cause) as caught:
        vps(text)
    assert caught.value.position == position


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: vps([60, 64, 60]), "DO4 is repeated, at positions 1 and 3"),
        (lambda: vps(""), "at least two"),
        (lambda: vps(range(10**12)), "limit of 512"),
        (lambda: VPS.from_cil("3+ 1"), "interval 2, 1, repeats a pitch"),
        (lambda: VPS.from_cil("3+ -5"), "descends"),
        (lambda: VPS.from_rpl("LA DO"), "octave numbers change at DO"),
        (lambda: VPS.from_crl([1.5, 0.9]), "ratio 2 is 0.9"),
        (lambda: VPS.from_fql([100, 200], [1]), "1 amplitudes for 2 frequencies"),
        (lambda: VPS.from_fql([100, -200]), "above 0"),
        (lambda: REFERENCE.guide(6, "C"), "no position 6"),
        (lambda: StabilitySpace({"5": 1}), "no weight for the intervals 1 2- "),
        (lambda: StabilitySpace([1, 2]), "12 from the unison"),
        (lambda: StabilitySpace(exposure=(1, 1)), "three scalers"),
        (lambda: StabilitySpace(octaves=[1, -1]), "from 0 to 4"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
