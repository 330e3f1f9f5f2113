"""How far apart two linked instances put their onsets. They run in two network namespaces, joined by a virtual wire.

Both share this machine's wall clock, so the timetags of their bundles compare directly.
"""

import statistics
import time

from tests.support.namespaces import gaps, two_machines
from tests.support.programs import wait_for

AIM_SECONDS = 0.001
SECONDS = 6
PATTERN = 'd1(s("hh*16"))'
TEMPOS = 150, 120, 90, 140, 160, 120


def report(title, ours, theirs, since):
    found = gaps([onset for onset in ours.onsets() if onset[0] > since], theirs.onsets())
    within = sum(gap <= AIM_SECONDS for gap in found)
    median, worst = statistics.median(found) * 1000, max(found) * 1000
    print(f"{title:<36}{len(found):>7}{within / len(found):>13.1%}{median:>11.3f}{worst:>11.3f}")


def main():
    with two_machines() as (here, there), here.peer() as one:
        with there.peer() as two:

            def measure(title, *steps):
                since = time.time()
                for peer, code in steps or [(one, "None")]:
                    peer(code)
                    time.sleep(SECONDS / max(len(steps), 1))
                report(title, one, two, since)

            print(f"{'':<36}{'onsets':>7}{'within 1 ms':>13}{'median ms':>11}{'worst ms':>11}")
            one(PATTERN)
            time.sleep(0.7)
            two(PATTERN)
            measure("without Link")
            one("link()")
            time.sleep(1)
            two("link()")
            wait_for(lambda: one("link_peers()") and two("link_peers()"), "the peers to meet")
            time.sleep(1)
            measure("steady tempo")
            measure(
                "sudden tempo changes, from both", *zip((one, two) * 3, map("setbpm({})".format, TEMPOS), strict=True)
            )
            measure("tempo pattern from the first", (one, "tempo(tween(120, 240, 32).fast(2), restart=True)"))
            measure("tempo pattern from the second", (two, "tempo(sine.range(100, 180))"))
            one("setbpm(120)")
            time.sleep(1)
        left = time.time()
        time.sleep(3)
        times = [onset[0] for onset in one.onsets() if onset[0] > left - 0.5]
        drift = max(abs(later - times[0] - step / 8) for step, later in enumerate(times))
        print(f"after the peer left: {len(times)} onsets, at most {drift * 1000:.3f} ms off the grid")


if __name__ == "__main__":
    main()
