"""The definitions, written as plainly as can be and in exact fractions, to hold the product against."""

from fractions import Fraction
from itertools import combinations, pairwise

WEIGHTS = [Fraction(w) for w in ("0", "10", "7.5", "1.5", "1", "3.5", "4", "2", "2.5", "3", "7", "9.5")]
OCTAVES = [Fraction(s) for s in ("1", "0.85", "0.7", "0.45", "0.25", "0.1")] + [0] * 20


def weight(size):
    if size % 1:
        return (weight(size - 0.5) + weight(size + 0.5)) / 2
    return WEIGHTS[int(size) % 12] * OCTAVES[int(size) // 12]


def cil(chord):
    return [b - a for a, b in pairwise(chord)]


def gil(chord):
    return [b - a for a, b in combinations(chord, 2)]


def stability(chord):
    return sum(map(weight, gil(chord))) / len(gil(chord))


def every_chord(notes, surfaces, grid=1, root=60):
    """In the order of a search. Both ranges are inclusive."""
    return [
        (root, *(root + step * grid for step in inner), root + span * grid)
        for count in range(notes[0], notes[1] + 1)
        for span in range(int(surfaces[0] / grid), int(surfaces[1] / grid) + 1)
        for inner in combinations(range(1, span), count - 2)
    ]


def midi(chords):
    return [chord.midi for chord in chords]
