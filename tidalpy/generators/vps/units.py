"""Semitones, cents and ratios as plain numbers, free of the noise of float arithmetic."""

import math
from numbers import Real

CONCERT_PITCH = 440
LA4 = 69


def number(value: object, what: str) -> float:
    """`value` as a finite float, or an error that says `what` it was meant to be."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{what} must be a number, not {value!r:.60}")
    if not math.isfinite(value):
        raise ValueError(f"{what} must be finite, not {value}")
    return float(value)


def positive(value: object, what: str) -> float:
    if (result := number(value, what)) <= 0:
        raise ValueError(f"{what} must be above 0, not {value}")
    return result


def whole(value: object, what: str) -> int:
    if not (result := number(value, what)).is_integer():
        raise ValueError(f"{what} must be a whole number, not {value}")
    return int(result)


def tidy(semitones: float) -> float:
    """Round to nine decimals, so that sums compare equal, and give whole numbers as ints."""
    if type(semitones) is int:
        return semitones
    rounded = round(float(semitones), 9)
    return int(rounded) if rounded.is_integer() else rounded


def approximate(semitones: float, approx: float) -> float:
    """Round to the nearest multiple of `approx` cents; 0 keeps full precision."""
    if number(approx, "approx") < 0:
        raise ValueError(f"approx is a step in cents and cannot be negative: {approx}")
    return tidy(math.floor(round(semitones * 100 / approx, 7) + 0.5) * approx / 100 if approx else semitones)


def nearest_semitone(semitones: float) -> int:
    """The nearest whole number; a quarter tone goes toward zero, so that 1.5 is 1 and 50 cents."""
    size = math.ceil(abs(semitones) - 0.5)
    return size if semitones >= 0 else -size


def semitones_of(ratio: float) -> float:
    return 12 * math.log2(ratio)


def scaled_by(base: float, semitones: float) -> float:
    """`base` times the ratio of `semitones`. 443 Hz comes back as 443.0, although `tidy` has rounded its pitch."""
    exact = base * math.pow(2, semitones / 12)
    short = float(f"{exact:.7g}")
    return short if math.isclose(short, exact, rel_tol=3e-11) else exact


def deviation_text(cents: float) -> str:
    """An arrow for a quarter tone, otherwise cents to two decimals."""
    shown = round(cents, 2)
    return {0.0: "", 50.0: "↑", -50.0: "↓"}.get(shown, f"{shown:+g}c")
