import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.pattern.expressions import notation
from tests.pattern.helpers import rows, shown
from tidalpy import *
from tidalpy.errors import LimitError, NotationError


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("0 1 *2", "[0 1]*2"),
        ("0 *2 1", "0*2 1"),
        ("0!4?", "[0 0 0 0]?"),
        ("0_ 1", "0@2 1"),
        ("0..3", "0 1 2 3"),
        (".5 -.5", "0.5 -0.5"),
        ("{0 1 2}%4 7", "[{0 1 2}%4] 7"),
        ("{0 1 2}%4*2", "[{0 1 2}%4]*2"),
        ("0*2*3", "0*6"),
        ("0!2@3 1", "0@3 0@3 1"),
        ("0*h 1@q", "0/2 1@0.25"),
        ("'maj 'min", "c'maj c'min"),
        ("C4 Eb4 c#4 bb", "c4 ef4 cs4 bf"),
        ("c'maj'i2", "[7, 12, 16]"),
        ("\ufeff0\r\n\t1", "0 1"),
        ("0/0 1*0 [] <> 2", "~ ~ ~ ~ 2"),
    ],
)
def test_spellings(text, same):
    assert rows(n(text).events(0, 4)) == rows(n(same).events(0, 4)) != []


def test_words_mean_what_the_place_needs():
    assert shown(mini("1 2.5 3%4 bd c")) == "0:1 1/5:2.5 2/5:3/4 3/5:bd 4/5:c"
    assert shown(s(mini("007 808")), key="s") == "0:007 1/2:808"
    assert shown(speed("e f"), key="speed") == "0:0.125 1/2:0.2"
    assert shown(note("e f"), key="note") == "0:4 1/2:5"
    assert shown(mini("c e") + 12) == "0:12 1/2:16"
    assert shown(mini("t(1,2)").fast(2)) == "0:True 1/4:False 1/2:True 3/4:False"


class Located(str):
    pass


def test_events_carry_the_very_string_and_the_place_in_it():
    for _ in range(2):  # The second time, the tree comes from the cache.
        sounds, gains = Located("bd*2 [~ sn:1]"), Located("1 0.5")
        events = s(sounds).gain(gains).every(2, rev).events(1, 2)
        assert [[text[start:end] for text, start, end in event.sources] for event in events] == [
            ["bd", "1"],
            ["bd", "1"],
            ["sn:1", "0.5"],
        ]
        assert all(event.sources[0].text is sounds and event.sources[1].text is gains for event in events)


@pytest.mark.parametrize(
    ("control", "text", "position", "cause"),
    [
        (s, "bd [sn", 3, "never closed"),
        (s, "bd $", 3, "unexpected '$'"),
        (s, "bd *", 4, "more must follow"),
        (s, "bd, sn | cp", 7, "cannot be mixed"),
        (s, "<bd | sn>", 4, "needs [ ]"),
        (s, "bd(3,x)", 5, "steps must be a whole number"),
        (s, "bd?2", 3, "from 0 to 1"),
        (s, "hh bd'maj", 5, "cannot hold a chord"),
        (s, "hh bd:1:2", 3, "s:n"),
        (n, "c e'mja", 4, "Did you mean 'maj'?"),
        (n, "c'maj'x", 6, "voicing"),
        (gain, "1 loud", 2, "gain(): value must be a number, not 'loud'"),
        (gain, "1 ^knob", 2, "ctrl(name)"),
    ],
)
def test_a_fault_is_pointed_at(control, text, position, cause):
    text = Located(text)
    with pytest.raises(NotationError) as caught:
        control(text)
    assert (caught.value.position, caught.value.text is text) == (position, True)
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    "text",
    [
        "0*1000000000",
        "0/0.0000001",
        "0(3,1000000000)",
        "0!99999999999999",
        "0 .. 1000000000",
        "[[0*1000]*1000]*1000",
        "[" * 5000 + "0" + "]" * 5000,
        "0" + "*1.01" * 5000,
        "0!2" + "?" * 5000,
        "c'maj" + "'i" * 5000,
        " ".join(["[~!100000]"] * 200),
        " ".join(["0(1,100000)"] * 200),
        "[" * 60 + "0" + ("]" + "*<1 2>" * 16) * 60,
    ],
    ids=lambda text: text[:24],
)
def test_too_much_is_refused_as_it_is_read(text):
    with pytest.raises(LimitError, match="limit of"):
        n(text)


def test_brackets_may_nest_up_to_the_limit():
    assert len(s("[" * 64 + "bd" + " sn]" * 64).events(0, 1)) == 65


@settings(max_examples=400)
@given(st.text("01c~ ._-[]<>{}(),|*/!@?%':e", max_size=14))
def test_any_text_plays_or_is_refused_with_a_place(text):
    try:
        n(text).events(0, 1)
    except NotationError as error:
        assert 0 <= error.position <= len(text)


@given(notation(["0", "1"]))
def test_notation_agrees_with_the_functions(text):
    pattern = n(text)
    for written, built in [
        (f"[{text}]*3", pattern.fast(3)),
        (f"[{text}](3,8,1)", pattern.euclid(3, 8, 1)),
        (f"[{text}]?0.3", pattern.degrade_by(0.3)),
        (f"[{text}]@2 7", timecat((2, pattern), (1, n(7)))),
    ]:
        assert rows(n(written).events(-1, 2)) == rows(built.events(-1, 2))


def test_reading_a_digit_leaves_the_interpreters_own_bytes_alone():
    # quicktions 1.24 writes into the shared b"\0" when it is given a string of one character.
    code = "import io; from tidalpy import *; s('hh*7').gain('3'); assert ord(io.BytesIO(bytes(2)).read(1)) == 0"
    subprocess.run([sys.executable, "-c", code], check=True)
