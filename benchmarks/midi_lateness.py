"""How late MIDI notes reach the port: ours, and those of a plain sending thread that plays at the same time.

Each sends 100 notes a second to a JACK port. A note's lateness runs from its deadline until the driver has taken it.
JACK then delivers it with its next period, whoever sent it.
"""

import argparse
import os
import queue
import statistics
import threading
import time

from benchmarks.midi_probe import TimedPort
from tests.support.midi import instrument
from tests.support.programs import ROOT
from tests.support.servers import jack
from tidalpy import note
from tidalpy.live import Session
from tidalpy.outputs.base import now
from tidalpy.outputs.midi.devices import Client, backend_name, find_port
from tidalpy.outputs.midi.output import MidiOutput, MidiSettings

RATE = 100


class TimedOutput(MidiOutput):
    def open(self, host):
        super().open(host)
        self.host, self.reports = host, queue.Queue()

    def port(self):
        return TimedPort(self.address, self.settings.tuning)

    def hear(self, news):
        self.reports.put(news) if isinstance(news, list) else super().hear(news)

    def take_lateness(self):
        self.host.command("report")
        return self.reports.get(timeout=30)


def plain_sender(client, start, seconds, lateness):
    for step in range(int(seconds * RATE)):
        deadline = start + step / RATE
        time.sleep(max(deadline - now(), 0))
        client.send(b"\x90\x3c\x40")
        lateness.append(now() - deadline)
        client.send(b"\x80\x3c\x40")


def idle():
    time.sleep(0.1)


def running_python():
    sum(number * number for number in range(100_000))


def long_c_calls():
    sum(range(10_000_000))
    time.sleep(0.2)


def percentile_99(values):
    return statistics.quantiles(values, n=100)[-1] * 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each state of the interpreter")
    seconds = parser.parse_args().seconds
    with jack() as server, instrument(server, "ours") as receiver, instrument(server, "plain"):
        os.environ.update(server.variables, PYTHONPATH=str(ROOT))
        client = Client("jack", "output")
        client.open(find_port("output", "plain", "jack"))
        output = TimedOutput(MidiSettings("ours", "jack"))
        print(f"99th percentile of lateness in ms, with {backend_name()} on JACK")
        print(f"{'interpreter':<18}{'notes':>7}{'tidalpy':>10}{'thread':>10}{'ratio':>10}")
        sent = 0
        with Session(output) as live:
            live.setcps(1)
            live.d1(note(0).fast(RATE))
            for work in (idle, running_python, long_c_calls):
                time.sleep(2)
                sent += len(output.take_lateness())
                # Half a step from ours, so that the two senders do not compete for a core.
                start, theirs = live.clock.time_at((int(live.clock.cycle_at(now()) * RATE) + 5.5) / RATE), []
                thread = threading.Thread(target=plain_sender, args=(client, start, seconds, theirs))
                thread.start()
                while now() < start + seconds:
                    work()
                thread.join()
                ours = output.take_lateness()
                sent += len(ours)
                late, plain = percentile_99(ours), percentile_99(theirs)
                state = work.__name__.replace("_", " ")
                print(f"{state:<18}{len(ours):>7}{late:>10.3f}{plain:>10.3f}{plain / late:>9.1f}x")
            live.hush()
            time.sleep(0.5)
            sent += len(output.take_lateness())
        client.close()
        print(f"{len(receiver.notes())} of our {sent} notes arrived")


if __name__ == "__main__":
    main()
