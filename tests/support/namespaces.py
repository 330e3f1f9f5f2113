"""Instances of tidalpy on a private network of two machines. Link multicasts, so it runs nowhere else."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.programs import ROOT, need, running, unavailable, wait_for

# Runs each line that it is given, and answers with the line's value.
PEER = """
import json, sys
import tidalpy
from tests.support.osc import Listener
from tidalpy.live import Session
notices = []
with Listener() as dirt, Session(dirt.out, on_notice=notices.append, **json.loads(sys.argv[1])) as live:
    names = {**vars(tidalpy), **live.vocabulary(), "live": live, "dirt": dirt, "notices": notices}
    for line in sys.stdin:
        with live.block():
            value = eval(json.loads(line), names)
        print(json.dumps(value, default=str), flush=True)
"""


def network_of(pid):
    return os.readlink(f"/proc/{pid}/ns/net")


class Machine:
    """A network namespace, which lasts as long as the process that holds it."""

    def __init__(self, holder):
        # Once `cat` runs, the namespaces are complete.
        wait_for(lambda: Path(f"/proc/{holder.pid}/comm").read_text() == "cat\n", "a network namespace")
        assert network_of(holder.pid) != network_of("self")
        self.pid = holder.pid
        self.enter = ["nsenter", "--target", str(holder.pid), "--user", "--net", "--preserve-credentials"]

    def ip(self, arguments):
        subprocess.run([*self.enter, "ip", *arguments.split()], check=True, stdin=subprocess.DEVNULL)

    @contextmanager
    def peer(self, **options):
        command = [*self.enter, sys.executable, "-c", PEER, json.dumps(options)]
        with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
            try:
                yield Peer(process)
            finally:
                process.stdin.close()
                process.wait(30)


class Peer:
    def __init__(self, process):
        self.process = process

    def __call__(self, expression):
        print(json.dumps(expression), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def onsets(self):
        """The timetag, cycle and tempo of all that it has played."""
        return self("[(m.time, m['cycle'], m['cps']) for m in dirt.played()]")


@contextmanager
def two_machines():
    need("unshare", "nsenter", "ip")
    unshare = ["unshare", "--user", "--map-root-user", "--net"]
    trial = subprocess.run([*unshare, "ip", "link", "add", "type", "veth"], capture_output=True, text=True)
    if trial.returncode:
        unavailable(f"network namespaces cannot be made here: {trial.stderr.strip()}")
    with ExitStack() as stack:
        one = Machine(stack.enter_context(running([*unshare, "cat"], stdin=subprocess.PIPE)))
        two = Machine(stack.enter_context(running([*one.enter, "unshare", "--net", "cat"], stdin=subprocess.PIPE)))
        one.ip(f"link add name wire type veth peer name wire netns {two.pid}")
        for number, machine in enumerate((one, two), 1):
            machine.ip(f"address add 192.0.2.{number}/24 dev wire")
            machine.ip("link set dev wire up")
            machine.ip("link set dev lo up")
        yield one, two


def gaps(ours, theirs):
    """For each of our onsets while the other played, the seconds to the nearest of theirs at the same phase."""
    return [
        min((abs(time - other) for other, place, _ in theirs if abs(place % 1 - cycle % 1) < 1e-3), default=1)
        for time, cycle, _ in ours
        if theirs[0][0] < time < theirs[-1][0]
    ]
