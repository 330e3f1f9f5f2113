"""Counts seven-note chords against a plain itertools loop, and times the first ten chords of ordinary searches."""

import subprocess
import sys
import time
from itertools import combinations

from tidalpy.generators.vps import StabilitySpace, find_vps

COUNTED = {"notes": 7, "surface": (6, 48), "stability": (4.7, 5.2)}
ORDINARY = [
    COUNTED,
    {"notes": 4, "surface": (10, 19), "stability": (1, 2.5)},
    {"notes": 7, "surface": (6, 48), "stability": (0, 1)},
    {"notes": 9, "surface": (24, 48), "group": 1},
    {"notes": 6, "surface": (6, 48), "grid": 0.5, "stability": (0, 1)},
    {"notes": 12, "cil": (3, 5), "stability": (0, 3.2)},
    {"notes": (5, 8), "surface": (12, 48), "homogeneity": (0, 1), "has_gil": "7+"},
    {"notes": 7, "surface": (6, 48), "has_cil": "5 4", "lacks_gil": ["4+", "2-"], "has_note": "FA#"},
    {"surface": (12, 24), "density": (0.3, 0.5), "between": {(2, 4): "6-"}},
    {"notes": 5, "surface": (6, 36), "where": lambda chord: "RE5" in chord},
]
# The peak is read from /proc, since ru_maxrss would include that of this process, from which the child is forked.
FRESH = f"""
import pathlib, time
from tidalpy.generators.vps import find_vps
start = time.perf_counter()
chords = find_vps(**{COUNTED})
list(chords[:10])
print(f"first ten in a fresh process, loading numpy too: {{(time.perf_counter() - start) * 1000:.0f}} ms")
len(chords)
if (status := pathlib.Path("/proc/self/status")).exists():
    peak = int(status.read_text().split("VmHWM:")[1].split()[0])
    print(f"peak memory of that process, after the count: {{peak / 1000:.0f}} MB")
"""


def plain_count() -> int:
    """One chord at a time, with weights in whole thousandths so that the bounds are exact."""
    weights = [round(StabilitySpace().weight(size) * 1000) for size in range(49)]
    low, high = (round(bound * 1000) * 21 for bound in COUNTED["stability"])
    count = 0
    for upper in combinations(range(1, 49), 6):
        total = 0
        for a, b in combinations((0, *upper), 2):
            total += weights[b - a]
        count += low <= total <= high
    return count


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def main() -> None:
    subprocess.run([sys.executable, "-c", FRESH], check=True)
    len(find_vps(notes=3, surface=7))
    print("first ten chords, CPU time:")
    for query in ORDINARY:
        first, seconds = timed(lambda query=query: list(find_vps(**query)[:10]))
        assert len(first) == 10
        shown = ", ".join(f"{name}={'...' if callable(value) else repr(value)}" for name, value in query.items())
        print(f"  {seconds * 1000:5.1f} ms  {shown}")
    count, seconds = timed(lambda: len(find_vps(**COUNTED)))
    expected, plain_seconds = timed(plain_count)
    assert count == expected
    print(f"{count:,} of 12,271,512 chords counted in {seconds:.2f} s; itertools takes {plain_seconds:.1f} s")
    print(f"ratio: {plain_seconds / seconds:.0f} times as fast")


if __name__ == "__main__":
    main()
