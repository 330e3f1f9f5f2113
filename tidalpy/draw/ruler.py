"""The time axis of a picture."""

from __future__ import annotations

import math

from tidalpy.pattern.time import Fraction


def ticks(begin: Fraction, end: Fraction, most: int) -> list[tuple[float, str]]:
    """At most about `most` evenly spaced times: each one's place from 0 to 1, and its cycle number if it is whole."""
    length = end - begin
    step = Fraction(1, 4)
    while length / step > max(most, 1):
        step *= 2
    times = (step * index for index in range(math.ceil(begin / step), math.floor(end / step) + 1))
    return [(float((time - begin) / length), str(time) if time.denominator == 1 else "") for time in times]
