"""What every pattern must do, however it is made."""

from fractions import Fraction
from itertools import pairwise


def rows(pattern, begin, end):
    return [(e.whole.begin, e.whole.end, e.value) for e in pattern.events(begin, end)]


def onsets(pattern, begin, end, per_cycle=1):
    return [e.whole.begin * per_cycle for e in pattern.events(begin, end)]


def values(pattern, begin, end):
    return [e.value for e in pattern.events(begin, end)]


def check_laws(pattern, begin=-1, cycles=3):
    """Onsets do not depend on how time is cut, and the period is one."""

    def sliced(start, pieces):
        cuts = [start + Fraction(k * cycles, pieces) for k in range(pieces + 1)]
        events = [e for span in pairwise(cuts) for e in pattern.query(span) if e.has_onset]
        return sorted((e.whole.begin - start, e.whole.end - start, repr(e.value)) for e in events)

    whole = sliced(begin, 1)
    assert sliced(begin, 14) == sliced(begin, 24) == whole
    if pattern.period is not None:
        assert sliced(begin + 10**6 * pattern.period, 1) == whole
    return whole
