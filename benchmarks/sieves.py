"""Sieves: a long segment against music21's, and the cost of position and period. Needs `pip install music21`."""

import timeit
from collections.abc import Callable
from time import process_time

from tidalpy import s, sieve

RAVEL = (
    "{8@0&{11@0|11@4|11@5|11@6|11@10}}|{8@1&{11@2|11@3|11@6|11@7|11@9}}|{8@2&{11@0|11@1|11@2|11@3|11@5|11@10}}"
    "|{8@3&{11@1|11@2|11@3|11@4|11@10}}|{8@4&{11@0|11@4|11@8}}|{8@5&{11@0|11@2|11@3|11@7|11@9|11@10}}"
    "|{8@6&{11@1|11@3|11@5|11@7|11@8|11@9}}|{8@7&{11@1|11@3|11@6|11@7|11@8|11@10}}"
)
PRIMES = "2@0|3@0|5@0|7@0|11@0|13@0|17@0|19@0|23@0|29@0|31@0|37@0|41@0|43@0|47@0|53@0"
Z = range(200_000)


def seconds(work: Callable[[], object], repeat: int = 5, number: int = 1) -> float:
    return min(timeit.repeat(work, timer=process_time, repeat=repeat, number=number)) / number


def against_music21() -> None:
    try:
        from music21.sieve import Sieve
    except ImportError:
        print("music21 is not installed, so the segment has no baseline")
        return
    theirs, ours, z = Sieve(RAVEL), sieve(RAVEL), list(Z)
    assert theirs.segment(z=z) == ours.points(Z)
    slow, quick = seconds(lambda: theirs.segment(z=z), repeat=2), seconds(lambda: ours.points(Z), number=10)
    print(
        f"À R. on {len(Z):,} integers: music21 {slow:.2f} s, tidalpy {quick * 1e3:.2f} ms: {slow / quick:.0f}x faster"
    )


def position_and_period() -> None:
    primes = sieve(PRIMES)
    near, far = (seconds(lambda x=x: x in primes, number=2000) for x in (59, 10**18 + 9))
    print(f"membership at 10**18 against at 59: {far / near:.2f}x the time")

    def play(formula: str, cycle: int) -> float:
        return seconds(lambda: s("hh").struct(sieve(formula).rhythm()).events(cycle, cycle + 1), number=20)

    short, long, late = play("2@0|3@0|5@0", 0), play(PRIMES, 0), play(PRIMES, 10**9)
    print(f"building and playing a cycle, primes to 53 ({long * 1e3:.2f} ms) against primes to 5: {long / short:.2f}x")
    print(f"the same at cycle 10**9 against cycle 0: {late / long:.2f}x")


if __name__ == "__main__":
    against_music21()
    position_and_period()
