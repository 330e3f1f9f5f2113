"""Does the cost of a query go with the events returned, and with nothing else?

Each column is the CPU time an event, in 32 windows a cycle, as a multiple of that of the plain workload in the same
run. At 1 or below, cost grows no faster than the number of events. The last two columns give the time to parse and
build the pattern and read its first cycle, and the memory that it holds after 2,000 cycles.

The garbage collector is left on, as it is on stage, and takes a larger share when more events are alive at once.
"""

import tracemalloc
from statistics import geometric_mean

import tidalpy
from benchmarks.query import WORKLOADS, read_onsets
from tidalpy.pattern.time import Fraction

CYCLES = 64
ROUNDS = 3


def cost(code: str, start: int = 0) -> float:
    return min(seconds / events for events, seconds in (read_onsets(code, 32, CYCLES, start) for _ in range(ROUNDS)))


def start_up(code: str) -> float:
    return min(read_onsets(code, 1, 1)[1] for _ in range(3 * ROUNDS))


def memory(code: str) -> int:
    tracemalloc.start()
    pattern = eval(code, vars(tidalpy).copy())
    for cycle in range(2_000):
        pattern.events(cycle, cycle + Fraction(1, 32))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return held


def main() -> None:
    tidalpy.s("warm up")
    print("| pattern | 10 x faster | 10 x the layers | from cycle 10**9 | first cycle, ms | held, kB |")
    print("| --- " * 6 + "|")
    rows = []
    for workload in WORKLOADS:
        code = workload["python"]
        plain = cost(code)
        layers = ", ".join(f"{code}.late({i}/16)" for i in range(10))
        rows.append([cost(f"{code}.fast(10)") / plain, cost(f"stack({layers})") / plain, cost(code, 10**9) / plain])
        cells = [*(f"{ratio:.2f}" for ratio in rows[-1]), f"{start_up(code) * 1000:.1f}", f"{memory(code) / 1000:.0f}"]
        print("| " + " | ".join([workload["name"], *cells]) + " |", flush=True)
    means = (f"{geometric_mean(column):.2f}" for column in zip(*rows, strict=True))
    print("| " + " | ".join(["geometric mean", *means, "", ""]) + " |")


if __name__ == "__main__":
    main()
