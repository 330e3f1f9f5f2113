"""The cost of a query, beside Haskell Tidal and Strudel.

Each side reads the onsets of 128 cycles with their values: a cycle at a time, and in 32 windows a cycle as a scheduler
does. Ours parses and builds each pattern afresh, so that filling its tables is counted. Times are CPU time, and the
best of several rounds in which the sides take turns.

Tidal needs `ghc` and Tidal's library (Debian: ghc libghc-tidal-dev). Strudel needs `node`, and a folder outside this
tree in which you have run `npm install @strudel/core@1.2.2 @strudel/mini@1.2.2`.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import tidalpy
from tidalpy.notation.mini import forget_trees
from tidalpy.pattern.time import Fraction

PEERS = Path(__file__).with_name("peers")
WORKLOADS = json.loads((PEERS / "workloads.json").read_text(encoding="utf-8"))
CYCLES = 128
WINDOWS = (1, 32)

Rates = dict[tuple[str, int], float]  # events a second, by workload and windows a cycle


def read_onsets(code: str, windows: int, cycles: int = CYCLES, start: int = 0) -> tuple[int, float]:
    """Build a pattern and read it. Return the number of events, and the CPU seconds."""
    forget_trees()
    before = time.process_time()
    pattern = eval(code, vars(tidalpy).copy())
    events, begin = 0, Fraction(start)
    for i in range(start * windows + 1, (start + cycles) * windows + 1):
        end = Fraction(i, windows)
        for event in pattern.events(begin, end):
            if event.whole and event.value:
                events += 1
        begin = end
    return events, time.process_time() - before


def ours() -> Rates:
    runs = {(w["name"], windows): read_onsets(w["python"], windows) for w in WORKLOADS for windows in WINDOWS}
    return {key: events / seconds for key, (events, seconds) in runs.items()}


def peer(*command: str | Path) -> Rates:
    printed = subprocess.check_output([*map(str, (*command, CYCLES, *WINDOWS))], text=True)
    rows = [line.split() for line in printed.splitlines()]
    return {(name, int(windows)): int(events) / float(seconds) for name, windows, events, seconds in rows}


def compiled_tidal(folder: Path) -> Path:
    workloads = ", ".join(f'("{workload["name"]}", {workload["tidal"]})' for workload in WORKLOADS)
    source = folder / "Query.hs"
    source.write_text((PEERS / "Query.hs").read_text(encoding="utf-8").replace("{- WORKLOADS -}", workloads))
    subprocess.run(["ghc", "-O2", "-v0", "-o", "query", source.name], cwd=folder, check=True)
    return folder / "query"


def report(best: dict[str, Rates]) -> None:
    peers = [side for side in best if side != "tidalpy"]
    names = [workload["name"] for workload in WORKLOADS]

    def ratios(side: str, windows: int) -> list[float]:
        return [best["tidalpy"][name, windows] / best[side][name, windows] for name in names]

    print("Thousands of events a second, and how many times faster tidalpy is: whole cycles / 32 windows a cycle\n")
    print("| " + " | ".join(["pattern", *best, *(f"against {side}" for side in peers)]) + " |")
    print("| --- " * (1 + len(best) + len(peers)) + "|")
    for i, name in enumerate(names):
        rates = [" / ".join(f"{best[side][name, windows] / 1000:.0f}" for windows in WINDOWS) for side in best]
        gains = [" / ".join(f"{ratios(side, windows)[i]:.1f}" for windows in WINDOWS) for side in peers]
        print("| " + " | ".join([name, *rates, *gains]) + " |")
    means = [" / ".join(f"{geometric_mean(ratios(side, windows)):.1f}" for windows in WINDOWS) for side in peers]
    print("| " + " | ".join(["geometric mean", *[""] * len(best), *means]) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--strudel", type=Path, metavar="FOLDER", help="where Strudel is installed")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    tidalpy.s("warm up")  # Loads the parser, as each peer's was loaded with its program.
    sides: dict[str, Callable[[], Rates]] = {"tidalpy": ours}
    with tempfile.TemporaryDirectory() as folder:
        if shutil.which("ghc"):
            version = subprocess.check_output(["ghc-pkg", "field", "tidal", "version", "--simple-output"], text=True)
            sides[f"Tidal {version.strip()}"] = partial(peer, compiled_tidal(Path(folder)))
        else:
            print("Tidal is left out: ghc is not installed.")
        if arguments.strudel:
            sides["Strudel"] = partial(peer, "node", PEERS / "query.mjs", arguments.strudel.resolve())
        else:
            print("Strudel is left out: see --help.")
        rounds = [{side: measure() for side, measure in sides.items()} for _ in range(arguments.rounds)]
    report({side: {key: max(one[side][key] for one in rounds) for key in rounds[0][side]} for side in sides})


if __name__ == "__main__":
    main()
