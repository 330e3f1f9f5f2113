"""Sixteen slots at 2,000 events a second with a swap every second, held against an offline render of the same set.

Then the same at ten times the rate, and the cost of ten times the slots. Memory and CPU time are read from /proc.
"""

import argparse
import os
import statistics
import struct
import time
from array import array
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from tests.support.osc import SECONDS_FROM_1900_TO_1970, Listener
from tidalpy import Pattern, n, s, sine
from tidalpy.live import Notice, Session
from tidalpy.outputs.base import now
from tidalpy.pattern.time import Fraction

CPS = 0.5
RATE = 2_000
SLOTS = 16
BUNDLE_HEADER = 20


def voice(turn: int, per_cycle: int) -> Pattern:
    """Each turn has a sound of its own. Chance keeps the pattern out of the tables, so every event is worked out."""
    pattern = s(f"turn{turn}").fast(per_cycle).n("<0 1 2> [3 4]").pan(sine.slow(3))
    return pattern.sometimes(n(7)).gain(0.9)


@dataclass
class Run:
    slots: int
    rate: int
    cycles: int
    landings: list[Fraction] = field(default_factory=list)
    answer_times: list[float] = field(default_factory=list)
    landing_times: list[float] = field(default_factory=list)
    evaluated: list[float] = field(default_factory=list)
    memory: list[tuple[float, float]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    cpu: float = 0.0

    def change(self, live: Session, turn: int) -> None:
        per_cycle = round(self.rate / CPS / self.slots)
        if turn:
            live.p(turn % self.slots + 1, voice(turn, per_cycle))
            return
        live.setcps(CPS)
        for slot in range(self.slots):
            live.p(slot + 1, voice(0, per_cycle))


def megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def perform(run: Run, dirt: Listener) -> None:
    with Session(dirt.out, cycles=run.cycles, on_notice=run.notices.append) as live:
        assert live._scheduler
        processes = (os.getpid(), live._scheduler.dispatch.courier.pid)
        run.cpu = -sum(map(cpu_seconds, processes))
        for turn in range(round(run.cycles / CPS)):
            if turn:
                time.sleep(max(live.clock.origin + turn - now(), 0))
            started = now()
            run.evaluated.append(time.time())
            with live.block() as block:
                run.change(live, turn)
            run.answer_times.append(now() - started)
            assert block.position is not None
            run.landings.append(block.position)
            run.landing_times.append(live.clock.time_at(float(block.position)) - started)
            run.memory.append((megabytes(processes[0]), megabytes(processes[1])))
        live.wait_until_done()
        run.cpu += sum(map(cpu_seconds, processes))


def rendered(run: Run, out: str) -> Iterator[tuple[float, bytes]]:
    """The time and message of each event, from the same changes at the same positions."""
    live = Session(out, offline=True, cycles=run.cycles)
    for turn, position in enumerate(run.landings):
        with live.block(at=position):
            run.change(live, turn)
    output = live.outputs["dirt"]
    for onset in live.onsets(run.cycles):
        yield onset.time, output.encode(onset, print)[0].data


def received(dirt: Listener) -> Iterator[tuple[float, float, bytes]]:
    for arrived, data in dirt.datagrams():
        if data.startswith(b"#bundle"):
            seconds, fraction = struct.unpack_from(">II", data, 8)
            yield arrived, seconds - SECONDS_FROM_1900_TO_1970 + fraction / 2**32, data[BUNDLE_HEADER:]


def spread(values: list[float]) -> str:
    ordered = sorted(value * 1000 for value in values)
    median, high = statistics.median(ordered), ordered[len(ordered) * 95 // 100]
    return f"median {median:.0f} ms, 95% within {high:.0f} ms, longest {ordered[-1]:.0f} ms"


def measure(title: str, slots: int, rate: int, seconds: float) -> float:
    """Play, print the findings, and return the CPU seconds for each event."""
    run = Run(slots, rate, max(round(seconds * CPS), 2))
    print(f"\n{title}: {slots} slots, {rate:,} events a second, {run.cycles / CPS:.0f} s", flush=True)
    arrivals: Counter[int] = Counter()
    tags: dict[int, float] = {}
    first_heard: dict[int, float] = {}
    spare = array("d")
    with Listener() as dirt:
        perform(run, dirt)
        dirt.stop()
        for arrived, tag, message in received(dirt):
            arrivals[hash(message)] += 1
            tags[hash(message)] = tag
            spare.append(tag - arrived)
            first_heard.setdefault(int(message.rpartition(b"turn")[2].rstrip(b"\0")), tag)
    total = lost = doubled = 0
    origins = array("d")
    for ideal, message in rendered(run, dirt.out):
        count = arrivals.pop(hash(message), 0)
        total, lost, doubled = total + 1, lost + (not count), doubled + max(count - 1, 0)
        if count:
            origins.append(tags[hash(message)] - ideal)
    late = sum(margin < 0 for margin in spare)
    print(f"  of {total:,} events: {lost:,} lost, {doubled:,} doubled, {late:,} late, {arrivals.total():,} stray")
    print(f"  least time in hand on arrival {min(spare) * 1000:.1f} ms")
    print(f"  timetags stray from the ideal grid by at most {(max(origins) - min(origins)) * 1000:.4f} ms")
    heard = [first_heard[turn] - at for turn, at in enumerate(run.evaluated) if turn and turn in first_heard]
    print(f"  evaluation to the instant of the swap: {spread(run.landing_times[1:])}")
    print(f"  evaluation to the first changed event: {spread(heard)}")
    print(f"  evaluation to the next prompt: {spread(run.answer_times[1:])}")
    # The queue drains over the last half minute, so the end is measured before that.
    early, late_on = run.memory[len(run.memory) // 5], run.memory[max(len(run.memory) - 30, len(run.memory) // 2)]
    for name, before, after in zip(("REPL", "courier"), early, late_on, strict=True):
        print(f"  {name} memory: {before:.0f} MB early, {after:.0f} MB late, ratio {after / before:.2f}")
    print(f"  CPU: {run.cpu / (run.cycles / CPS):.0%} of one core, {run.cpu / len(spare) * 1e6:.0f} µs an event")
    for text in dict.fromkeys(notice.text for notice in run.notices):
        print(f"  said: {text}")
    return run.cpu / len(spare)


def idle(seconds: float) -> None:
    with Listener() as dirt, Session(dirt.out) as live:
        assert live._scheduler
        processes = (os.getpid(), live._scheduler.dispatch.courier.pid)
        live.d1(s("bd"))
        live.hush()
        before = sum(map(cpu_seconds, processes))
        time.sleep(seconds)
        share = (sum(map(cpu_seconds, processes)) - before) / seconds
        print(f"Idle: {share:.1%} of one core; the courier holds {megabytes(processes[1]):.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600, help="the length of the main run (default: 600)")
    seconds = parser.parse_args().seconds
    short = min(seconds, 30)
    idle(min(seconds, 5))
    runs = [
        ("The set", SLOTS, RATE, seconds),
        ("Ten times the rate", SLOTS, RATE * 10, short),
        ("A tenth of the rate", SLOTS, RATE // 10, short),
        ("Ten times the slots of that", SLOTS * 10, RATE, short),
    ]
    # A fresh process for each, so that none starts with the memory of another.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        usual, dense, sparse, wide = (pool.submit(measure, *run).result() for run in runs)
    print(
        f"\nCPU for each event: x{dense / usual:.2f} at ten times the rate, x{wide / sparse:.2f} at ten times the slots"
    )


if __name__ == "__main__":
    main()
