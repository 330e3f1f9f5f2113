"""The scales and chords that have names, in semitones. The names and notes are those of Tidal 1.10."""

from __future__ import annotations

import re
from collections.abc import Callable

# The MIDI number of note 0.
MIDDLE_C = 60

Notes = tuple[float, ...]


def _table(rows: dict[str, Notes]) -> dict[str, Notes]:
    return {name: notes for names, notes in rows.items() for name in names.split()}


SCALES = _table(
    {
        "pelog": (0, 1, 3, 7, 8),
        "scriabin": (0, 1, 4, 7, 9),
        "iwato": (0, 1, 5, 6, 10),
        "hirajoshi": (0, 2, 3, 7, 8),
        "kumai": (0, 2, 3, 7, 9),
        "prometheus": (0, 2, 4, 6, 11),
        "majPent gong": (0, 2, 4, 7, 9),
        "ritusen zhi": (0, 2, 5, 7, 9),
        "egyptian shang": (0, 2, 5, 7, 10),
        "minPent yu": (0, 3, 5, 7, 10),
        "jiao": (0, 3, 5, 8, 10),
        "indian": (0, 4, 5, 7, 10),
        "chinese": (0, 4, 6, 7, 11),
        "hexPhrygian": (0, 1, 3, 5, 8, 10),
        "augmented2": (0, 1, 4, 5, 8, 9),
        "messiaen5": (0, 1, 5, 6, 7, 11),
        "hexDorian": (0, 2, 3, 5, 7, 10),
        "hexMajor6": (0, 2, 4, 5, 7, 9),
        "whole wholetone messiaen1": (0, 2, 4, 6, 8, 10),
        "hexMajor7": (0, 2, 4, 7, 9, 11),
        "hexSus": (0, 2, 5, 7, 9, 10),
        "augmented": (0, 3, 4, 7, 8, 11),
        "hexAeolian": (0, 3, 5, 7, 8, 10),
        "superLocrian": (0, 1, 3, 4, 6, 8, 10),
        "locrian": (0, 1, 3, 5, 6, 8, 10),
        "phrygian": (0, 1, 3, 5, 7, 8, 10),
        "neapolitanMinor": (0, 1, 3, 5, 7, 8, 11),
        "neapolitanMajor": (0, 1, 3, 5, 7, 9, 11),
        "todi": (0, 1, 3, 6, 7, 8, 11),
        "spanish": (0, 1, 4, 5, 7, 8, 10),
        "bhairav": (0, 1, 4, 5, 7, 8, 11),
        "hijaz": (0, 1, 4, 5, 7, 8.5, 10),
        "ahirbhairav": (0, 1, 4, 5, 7, 9, 10),
        "purvi": (0, 1, 4, 6, 7, 8, 11),
        "marva": (0, 1, 4, 6, 7, 9, 11),
        "enigmatic": (0, 1, 4, 6, 8, 10, 11),
        "saba": (0, 1.5, 3, 4, 6, 8, 10),
        "bayati": (0, 1.5, 3, 5, 7, 8, 10),
        "iraq": (0, 1.5, 3.5, 5, 6.5, 8.5, 10.5),
        "sikah": (0, 1.5, 3.5, 5.5, 7, 8.5, 10.5),
        "aeolian minor melodicMinorDesc": (0, 2, 3, 5, 7, 8, 10),
        "harmonicMinor": (0, 2, 3, 5, 7, 8, 11),
        "dorian": (0, 2, 3, 5, 7, 9, 10),
        "melodicMinor": (0, 2, 3, 5, 7, 9, 11),
        "hungarianMinor": (0, 2, 3, 6, 7, 8, 11),
        "romanianMinor": (0, 2, 3, 6, 7, 9, 10),
        "rast": (0, 2, 3.5, 5, 7, 9, 10.5),
        "locrianMajor": (0, 2, 4, 5, 6, 8, 10),
        "melodicMajor bartok hindu": (0, 2, 4, 5, 7, 8, 10),
        "harmonicMajor": (0, 2, 4, 5, 7, 8, 11),
        "mixolydian": (0, 2, 4, 5, 7, 9, 10),
        "major ionian": (0, 2, 4, 5, 7, 9, 11),
        "lydianMinor": (0, 2, 4, 6, 7, 8, 10),
        "lydian": (0, 2, 4, 6, 7, 9, 11),
        "leadingWhole": (0, 2, 4, 6, 8, 10, 11),
        "messiaen4": (0, 1, 2, 5, 6, 7, 8, 11),
        "diminished octatonic messiaen2": (0, 1, 3, 4, 6, 7, 9, 10),
        "diminished2 octatonic2": (0, 2, 3, 5, 6, 8, 9, 11),
        "messiaen6": (0, 2, 4, 5, 6, 8, 10, 11),
        "messiaen3": (0, 2, 3, 4, 6, 7, 8, 10, 11),
        "messiaen7": (0, 1, 2, 3, 5, 6, 7, 8, 9, 11),
        "chromatic": (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11),
    }
)

CHORDS = _table(
    {
        "one 1": (0,),
        "five 5": (0, 7),
        "nineSharp5 9sharp5 9s5": (0, 1, 13),
        "minor9sharp5 minor9s5 min9sharp5 min9s5 m9sharp5 m9s5": (0, 1, 14),
        "sus2": (0, 2, 7),
        "diminished dim": (0, 3, 6),
        "minor min m": (0, 3, 7),
        "minorSharp5 msharp5 mS5": (0, 3, 8),
        "major maj M": (0, 4, 7),
        "aug plus sharp5": (0, 4, 8),
        "sus4": (0, 5, 7),
        "sevenSus2 7sus2": (0, 2, 7, 10),
        "diminished7 dim7": (0, 3, 6, 9),
        "minor7flat5 minor7f5 min7flat5 min7f5 m7flat5 m7f5": (0, 3, 6, 10),
        "minor6 min6 m6": (0, 3, 7, 9),
        "minor7 min7 m7": (0, 3, 7, 10),
        "minorMajor7 minMaj7 mmaj7": (0, 3, 7, 11),
        "minor7sharp5 minor7s5 min7sharp5 min7s5 m7sharp5 m7s5": (0, 3, 8, 10),
        "sevenFlat5 7f5": (0, 4, 6, 10),
        "six 6": (0, 4, 7, 9),
        "dom7": (0, 4, 7, 10),
        "major7 maj7 M7": (0, 4, 7, 11),
        "add9 dom9": (0, 4, 7, 14),
        "add11 dom11": (0, 4, 7, 17),
        "add13 dom13": (0, 4, 7, 21),
        "sevenSharp5 7s5": (0, 4, 8, 10),
        "sevenSus4 7sus4": (0, 5, 7, 10),
        "minor7flat9 minor7f9 min7flat9 min7f9 m7flat9 m7f9": (0, 3, 7, 10, 13),
        "minor9 min9 m9": (0, 3, 7, 10, 14),
        "minor7sharp9 minor7s9 min7sharp9 min7s9 m7sharp9 m7s9": (0, 3, 7, 10, 15),
        "minor7sharp5flat9 m7sharp5flat9": (0, 3, 8, 10, 13),
        "minorSixNine minor69 min69 minSixNine m69 mSixNine m6by9": (0, 3, 9, 7, 14),
        "sixNine six9 sixby9 6by9": (0, 4, 7, 9, 14),
        "sevenFlat9 7f9": (0, 4, 7, 10, 13),
        "nine": (0, 4, 7, 10, 14),
        "sevenFlat10 7f10": (0, 4, 7, 10, 15),
        "major9 maj9 M9": (0, 4, 7, 11, 14),
        "sevenSharp5flat9 7s5f9": (0, 4, 8, 10, 13),
        "nineSus4 ninesus4 9sus4": (0, 5, 7, 10, 14),
        "minor11 min11 m11": (0, 3, 7, 10, 14, 17),
        "minor11sharp m11sharp m11s": (0, 3, 7, 10, 14, 18),
        "eleven 11": (0, 4, 7, 10, 14, 17),
        "elevenSharp 11s": (0, 4, 7, 10, 14, 18),
        "major11 maj11 M11": (0, 4, 7, 11, 14, 17),
        "major13 maj13 M13": (0, 4, 7, 11, 14, 21),
        "minor13 min13 m13": (0, 3, 7, 10, 14, 17, 21),
        "thirteen 13": (0, 4, 7, 10, 14, 17, 21),
    }
)

MAX_CHORD_NOTES = 128

_NOTE = re.compile(r"([a-g])([sfn#b]*)(\d{0,2})")
_LETTERS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
_ACCIDENTALS = {"s": 1, "#": 1, "f": -1, "b": -1, "n": 0}
_VOICING = re.compile(r"(?P<notes>\d{1,3})|d(?P<drop>\d{1,3})|i(?P<turns>\d{1,3})|(?P<inverts>i+)|(?P<opens>o+)")


def note_number(name: str) -> int | None:
    """The semitones from c5 up to a note such as "ef4", or None if that is no note."""
    match = _NOTE.fullmatch(name.lower())
    if match is None:
        return None
    letter, accidentals, octave = match.groups()
    return _LETTERS[letter] + sum(map(_ACCIDENTALS.__getitem__, accidentals)) + 12 * (int(octave or 5) - 5)


def voicing(word: str) -> Callable[[Notes], Notes] | None:
    """What a word after a chord's name does to its notes, or None if it means nothing."""
    match = _VOICING.fullmatch(word)
    if match is None or int(match["notes"] or 0) > MAX_CHORD_NOTES:
        return None
    if match["notes"]:
        return lambda notes: _climb(notes, 0, int(match["notes"]))
    if match["drop"]:
        return lambda notes: _dropped(notes, int(match["drop"]))
    if match["opens"]:
        return lambda notes: _opened(notes, len(word))
    return lambda notes: _climb(notes, int(match["turns"] or len(word)), len(notes))


def _climb(notes: Notes, first: int, count: int) -> Notes:
    """`count` notes from the chord repeated in ever higher octaves."""
    return tuple(notes[i % len(notes)] + 12 * (i // len(notes)) for i in range(first, first + count)) if notes else ()


def _dropped(notes: Notes, from_top: int) -> Notes:
    i = len(notes) - from_top
    return (notes[i] - 12, *notes[:i], *notes[i + 1 :]) if 0 <= i < len(notes) else notes


def _opened(notes: Notes, times: int) -> Notes:
    for _ in range(times if len(notes) > 2 else 0):
        notes = notes[0] - 12, notes[2] - 12, notes[1], *notes[3:]
    return notes
