"""Bol structures: the cost of reading and playing one, against its number of symbols and their common multiple."""

from benchmarks.sieves import seconds
from tidalpy import bol

PHRASE = "dha ti {ge na, ti ra ki} _ dha - ge na "  # ten symbols


def read_and_play(text: str, repeat: int = 3) -> float:
    def work() -> None:
        pattern = bol(text)
        pattern.events(0, pattern.period)

    return seconds(work, repeat)


def fields(*counts: int) -> str:
    return "{" + ", ".join("x " * count for count in counts) + "}"


if __name__ == "__main__":
    even, prime = read_and_play(fields(100, 100, 100), 9), read_and_play(fields(97, 101, 103), 9)
    print(f"fields of 97, 101 and 103 ({prime * 1e3:.1f} ms) against three of 100: {prime / even:.2f}x the time")
    small, large = read_and_play(PHRASE * 1_000), read_and_play(PHRASE * 10_000, 2)
    print(f"100,000 symbols ({large:.2f} s) against 10,000 ({small:.2f} s): {large / small:.1f}x the time")
