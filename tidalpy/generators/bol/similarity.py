"""How much of one list of durations is found, in order, in another."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from tidalpy.errors import LimitError
from tidalpy.pattern.time import Fraction

MAX_RATIOS = 20_000
MAX_WORK = 2_000_000_000
_COST_OF_A_ROW = 10_000


def common_length(a: Sequence[Fraction], b: Sequence[Fraction], expansions: bool) -> int:
    """The length of the longest common subsequence; with `expansions`, at the best ratio of tempo between them."""
    counts, other_counts = Counter(a), Counter(b)
    if expansions and len(counts) * len(other_counts) > MAX_RATIOS:
        raise LimitError(f"the two rhythms have past the limit of {MAX_RATIOS:,} pairs of different durations")
    ceilings: defaultdict[Fraction, int] = defaultdict(int)
    for x in counts:
        for y in other_counts if expansions else other_counts.keys() & {x}:
            ceilings[x / y] += min(counts[x], other_counts[y])
    best = work = 0
    for ratio in sorted(ceilings, key=ceilings.__getitem__, reverse=True):
        if ceilings[ratio] <= best:
            break
        work += (len(a) + _COST_OF_A_ROW) * len(b)
        if work > MAX_WORK:
            raise LimitError(f"comparing the rhythms is past the limit of {MAX_WORK:,} steps: take shorter ones")
        best = max(best, _longest_common(a, [y * ratio for y in b]))
    return best


def _longest_common(a: Sequence[Fraction], b: Sequence[Fraction]) -> int:
    """The bit-parallel method: a 0 in `row` marks each place where the usual table's row rises."""
    places: defaultdict[Fraction, int] = defaultdict(int)
    for place, duration in enumerate(a):
        places[duration] |= 1 << place
    row = everything = (1 << len(a)) - 1
    for duration in b:
        matches = row & places.get(duration, 0)
        row = ((row + matches) | (row - matches)) & everything
    return len(a) - row.bit_count()
