import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.midi import hanging, sounding_pitches
from tidalpy.outputs.midi.encoding import encode
from tidalpy.outputs.midi.tuning import Tuning
from tidalpy.outputs.midi.voices import MAX_HELD_NOTES, Voices


class Player:
    """Encodes controls and plays them as a port would."""

    def __init__(self, **tuning):
        self.notices = []
        self.tuning = Tuning.of(**tuning)
        self.voices = Voices(self.tuning, self.notices.append)
        self.sent = []
        self.write(self.tuning.setup())

    def write(self, messages):
        new = [mido.Message.from_bytes(message) for message in messages]
        self.sent += new
        return [message.hex() for message in new]

    def play(self, time=0, delta=1, slot="1", **controls):
        gesture = encode(controls, delta, self.notices.append)
        return self.write(self.voices.end_until(time) + (self.voices.play(gesture, slot, time) if gesture else []))


@pytest.mark.parametrize(
    ("controls", "expected"),
    [
        ({"note": 0}, ["90 3C 32"]),
        ({"n": 7, "s": "superpiano", "midichan": 15}, ["9F 43 32"]),
        ({"note": 2, "n": 5, "octave": 3, "velocity": 1}, ["90 26 7F"]),
        ({"freq": 440, "amp": 0.5}, ["90 45 3F"]),
        ({"note": 0, "gain": 1.2}, ["90 3C 69"]),
        ({"note": 0, "gain": 0.01}, ["90 3C 01"]),
        ({"note": 0, "gain": 0}, []),
        ({"s": "bd", "n": 3}, ["99 24 32"]),
        ({"s": "HH", "midichan": 2}, ["92 2A 32"]),
        ({"s": "bass"}, ["90 3C 32"]),
        ({"s": "midi", "ccn": 74, "ccv": 63.6, "midichan": 1}, ["B1 4A 40"]),
        ({"midicmd": "control", "ctlNum": 7, "control": 100}, ["B0 07 64"]),
        ({"note": 0, "progNum": 5, "ccn": 0, "ccv": 1}, ["B0 00 01", "C0 05", "90 3C 32"]),
        ({"midibend": 16383}, ["E0 7F 7F"]),
        ({"midicmd": "bend", "val": 0}, ["E0 00 00"]),
        ({"miditouch": 9}, ["D0 09"]),
        ({"note": 1, "polyTouch": 9}, ["A0 3D 09"]),
        ({"nrpn": 300, "val": 1000}, ["B0 63 02", "B0 62 2C", "B0 06 07", "B0 26 68", "B0 65 7F", "B0 64 7F"]),
        ({"midicmd": "stop", "midichan": 3}, ["FC"]),
        ({"songPtr": 130}, ["F2 02 01"]),
        ({"note": 0.25}, ["E0 00 48", "90 3C 32"]),
    ],
)
def test_controls_become_messages(controls, expected):
    player = Player()
    assert player.play(**controls) == expected
    assert player.notices == []


@pytest.mark.parametrize(
    ("controls", "expected", "notice"),
    [
        ({"ccn": 1, "ccv": 300}, ["B0 01 7F"], "ccv goes from 0 to 127"),
        ({"midibend": -1}, ["E0 00 00"], "midibend goes from 0 to 16383"),
        ({"note": 0, "gain": 1e300}, ["90 3C 7F"], "clamped"),
        ({"ccn": 128, "ccv": 1}, [], "ccn goes from 0 to 127"),
        ({"note": 0, "midichan": 16}, [], "midichan goes from 0 to 15"),
        ({"note": 68}, [], "notes outside"),
        ({"note": "loud"}, [], "note is not a finite number"),
        ({"note": 0, "ccv": 1}, ["90 3C 32"], "needs both ccn and ccv"),
        ({"midicmd": "strat"}, [], "Did you mean 'start'?"),
        ({"s": "snar"}, [], "Did you mean 'snare'?"),
        ({"pan": 1}, [], "no note"),
    ],
)
def test_bad_values_are_clamped_or_dropped_with_a_notice(controls, expected, notice):
    player = Player()
    assert player.play(**controls) == expected
    assert len(player.notices) == 1
    assert notice in player.notices[0]


def test_a_sweep_out_of_range_is_one_notice():
    player = Player()
    for value in range(200, 300):
        player.play(ccn=1, ccv=value)
    assert len(set(player.notices)) == 1


@pytest.mark.parametrize(("controls", "end"), [({}, 0.5), ({"legato": 3}, 1.5), ({"legato": 3, "sustain": 0.1}, 0.1)])
def test_note_length(controls, end):
    player = Player()
    player.play(delta=0.5, note=0, **controls)
    assert player.voices.next_end == end


def test_an_overlapped_key_is_struck_again_and_held_to_the_last_end():
    player = Player()
    player.play(0, note=0, sustain=5)
    assert player.play(1, note=0, sustain=1) == ["80 3C 40", "90 3C 32"]
    assert player.voices.end_until(4.9) == []
    assert player.write(player.voices.end_until(5)) == ["80 3C 40"]


def test_a_note_ends_before_the_next_begins_despite_rounding():
    player = Player()
    player.play(0.1, delta=0.2, note=0)
    assert player.play(0.3, note=1) == ["80 3C 40", "90 3D 32"]


def test_releasing_a_slot_ends_only_its_notes_and_lifts_its_pedal():
    player = Player()
    player.play(slot="1", note=0, ccn=64, ccv=127)
    player.play(slot="2", note=7)
    assert player.write(player.voices.release("1")) == ["80 3C 40", "B0 40 00"]
    assert hanging(player.sent) == {(0, 67)}


def test_a_microtonal_line_on_one_channel_is_in_tune():
    player = Player(bend_range=12)
    for time, note in enumerate([0.5, 1, 3.86, -0.3]):
        player.play(time, note=note)
    assert [message.pitch for message in player.sent if message.type == "pitchwheel"] == [341, 0, -96, -205]
    assert player.notices == []


def test_a_microtonal_chord_on_one_channel_advises_mpe():
    player = Player()
    player.play(note=0)
    player.play(note=3.5)
    assert "use mpe" in player.notices[0]


def test_mpe_announces_its_zone_and_rotates_past_the_drum_channel():
    player = Player(mpe=True)
    assert [message.hex() for message in player.sent[:3]] == ["B0 65 00", "B0 64 06", "B0 06 0F"]
    for time in range(15):
        player.play(time, note=0)
    channels = [message.channel for message in player.sent if message.type == "note_on"]
    assert channels == [1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15, 1]


def test_mpe_expression_is_per_note_and_the_rest_is_for_the_zone():
    sent = Player(mpe=True).play(note=0, ccn=74, ccv=1, miditouch=2, progNum=3, midibend=0)
    assert sent == ["B1 4A 01", "C0 03", "D1 02", "E1 00 00", "91 3C 32"]


def test_a_multitimbral_synth_gets_its_program_on_every_channel():
    assert Player(mpe=[2, 3]).play(progNum=1) == ["C2 01", "C3 01"]


def test_with_too_few_channels_the_oldest_note_gives_way():
    player = Player(mpe=[0, 1])
    for note in (0.1, 2.2, 4.2, 5.3):
        player.play(note=note)
    assert hanging(player.sent) == {(1, 62), (1, 64), (0, 65)}
    assert "too few" in player.notices[0]


def test_held_notes_are_limited():
    player = Player()
    for _ in range(MAX_HELD_NOTES + 1):
        player.voices.play(encode({"note": 0}, 1e9, print), "1", 0)
    assert str(MAX_HELD_NOTES) in player.notices[0]


@pytest.mark.parametrize("settings", [{"mpe": [16]}, {"mpe": [1, 1]}, {"mpe": "yes"}, {"mpe": 3}, {"bend_range": 0}])
def test_bad_tunings_are_refused(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        Tuning.of(**settings)


notes = st.tuples(st.floats(0, 1), st.floats(0, 4), st.sampled_from("12"), st.floats(-2, 2), st.booleans())


@given(st.lists(notes, max_size=40), st.sampled_from([False, True, [3], [0, 1, 2]]))
def test_every_note_ends_once_and_starts_in_tune(events, mpe):
    player, time = Player(mpe=mpe), 0
    for gap, length, slot, note, mute in events:
        time += gap
        player.play(time, length, slot, note=note)
        if mute:
            player.write(player.voices.release(slot))
    player.write(player.voices.end_until(time + 4))
    assert not hanging(player.sent)
    assert sum(message.type == "note_off" for message in player.sent) == len(events)
    assert sounding_pitches(player.sent) == pytest.approx([60 + event[3] for event in events], abs=0.005)


names = "s n note freq octave midichan ccn ccv nrpn val progNum midibend miditouch polyTouch midicmd gain amp sustain"


@given(st.lists(st.dictionaries(st.sampled_from(names.split()), st.floats() | st.integers(-9, 200) | st.text())))
def test_any_controls_give_valid_midi(events):
    player = Player(mpe=True)
    for controls in events:
        player.play(**controls)
    player.write(player.voices.release())
    assert not hanging(player.sent)
