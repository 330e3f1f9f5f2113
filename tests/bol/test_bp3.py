import pytest

from tests.sieves.laws import rows
from tidalpy import bol
from tidalpy.errors import NotationError

# Each symbol's onset and length in beats, as the console of Bol Processor 3.2.0 wrote them to a Csound score.
RECORDED = {
    "{2, a b c ...}": "a@0:0.5 b@0.5:0.5 c@1:0.5",
    "{2, a b ...}": "a@0:0.5 b@0.5:0.5",
    "{3, a b c d _rest e _rest}": "a@0:0.6 b@0.6:0.6 c@1.2:0.6 d@1.8:0.6 e@2.4:0.6",
    "{3/2, a b c … …}": "a@0:0.375 b@0.375:0.375 c@0.75:0.375",
    "{a b c, ... d e ... f}": "a@0:1 d@0.375:0.75 b@1:1 e@1.125:0.75 c@2:1 f@2.25:0.75",
    "{... a, b c d} e": "b@0:1 c@1:1 a@2:1 d@2:1 e@3:1",
    "{/2 a ..., c d e} f": "a@0:0.5 c@0:1 d@1:1 e@2:1 f@3:1",
    "/2 a {b c, d e f ...} a": "a@0:0.5 b@0.5:0.5 d@0.5:0.25 e@0.75:0.25 c@1:0.5 f@1:0.25 a@1.5:0.5",
    "{a b, 3} e": "a@0:1 b@1:1 e@2:1",
    "{3,5} a": "a@3:1",
    "/2 a {/1 b c, d e f g} a": "a@0:0.5 b@0.5:1 d@0.5:0.5 e@1:0.5 c@1.5:1 f@1.5:0.5 g@2:0.5 a@2.5:0.5",
    "{3, {/3 c d e f}, a} b": "a@0:1.333 c@0:0.333 d@0.333:0.333 e@0.666:0.334 f@1:0.333 b@1.333:1",
    "{a b, _tempo(2) c d e} f": "a@0:0.75 c@0:0.5 d@0.5:0.5 b@0.75:0.75 e@1:0.5 f@1.5:1",
    "{a b, c _tempo(2) d e} f": "a@0:1 c@0:1 b@1:1 d@1:0.5 e@1.5:0.5 f@2:1",
    "_tempo(2) a _tempo(2) b c": "a@0:0.5 b@0.5:0.5 c@1:0.5",
    "_tempo(2) a {_tempo(2) b} c": "a@0:0.5 b@0.5:0.25 c@0.75:0.5",
    "_tempo(2) a {/3 b} c": "a@0:0.5 b@0.5:0.333 c@0.833:0.5",
    "a *3/2 b c": "a@0:1 b@1:1.5 c@2.5:1.5",
    "a b . /2 c d e . f": "a@0:0.75 b@0.75:0.75 c@1.5:0.5 d@2:0.5 e@2.5:0.5 f@3:1.5",
    "/2 a b . c d e . f": "a@0:0.5 b@0.5:0.5 c@1:0.333 d@1.333:0.333 e@1.666:0.334 f@2:1",
    "{a b . . c} d": "a@0:1 b@1:1 c@2:2 d@4:1",
    "{, a b} c": "a@0:1 b@1:1 c@2:1",
    "a {_ b, _ c} d": "a@0:2 b@2:1 c@2:1 d@3:1",
    "{a b, c} _ d": "a@0:1 c@0:2 b@1:2 d@3:1",
    "a 1/2 _ b": "a@0:1 b@2.5:1",
    "a 3 /2 b c": "a@0:1 b@2.5:1 c@3.5:1",
    "a& &a& &a b": "a@0:3 b@3:1",
    "{a&, b} {c, &a} d": "a@0:2 b@0:1 c@1:1 d@2:1",
    "b &a c": "b@0:1 c@2:1",
}


@pytest.mark.parametrize("text", RECORDED)
def test_the_bol_processors_own_timing(text):
    pattern = bol(text, pulse=1, dialect="bp3")
    ours = sorted((begin, symbol, end - begin) for begin, end, symbol in rows(pattern, 0, pattern.period))
    theirs = [word.replace("@", ":").split(":") for word in RECORDED[text].split()]
    assert [symbol for _, symbol, _ in ours] == [symbol for symbol, _, _ in theirs]
    times = [float(time) for _, *both in theirs for time in both]
    assert [float(time) for begin, _, length in ours for time in (begin, length)] == pytest.approx(times, abs=0.002)


def test_beats_without_spaces_and_comments():
    text = "C5.D5•3/2 F5 G5.2 // a comment\r\n[another]"
    assert bol(text, dialect="bp3").dates() == bol("C5 D5 {1, 3/2 F5 G5} -", dialect="bp3").dates()
    assert bol(text, dialect="bp3").beats == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("/1 a b . /3 c d e", "1 beat.* 2 beats"),
        ("{/1 a b, c d e ...}", "3 beats.* 2 beats"),
        ("{a b ..., ... c d e}", "needs another field"),
        ("_vel(60) a", "only control"),
        ("_retro a b", "only control"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(NotationError, match=cause):
        bol(text, dialect="bp3")
