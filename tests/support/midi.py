"""Real MIDI ports on a JACK server: `jack_midi_dump` as an instrument, and a process that plays a controller."""

import re
import signal
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager
from functools import partial

import mido

from tests.support.programs import need, running, wait_for
from tests.support.servers import logged

LINE = re.compile(r"^ *(\d+):((?: [0-9a-f]{2}\b)+)[^\n]*\n", re.MULTILINE)
CONTROLLER = """
import sys
from tidalpy.outputs.midi.devices import Address, Client
client = Client("jack", "output")
client.open(Address("jack", sys.argv[1], virtual=True))
print("ready", flush=True)
for line in sys.stdin:
    client.send(bytes.fromhex(line))
client.close()
"""


def hanging(messages):
    """The (channel, key) of each note that has had more note-ons than note-offs."""
    down = Counter()
    for message in messages:
        if message.type == "note_on":
            down[message.channel, message.note] += 1
        elif message.type == "note_off":
            down[message.channel, message.note] = max(down[message.channel, message.note] - 1, 0)
    return set(+down)


def sounding_pitches(messages):
    """The pitch of each note as an instrument would play it, following bends and bend ranges."""
    bends, ranges, selected, pitches = Counter(), {}, {}, []
    for message in messages:
        if message.type == "pitchwheel":
            bends[message.channel] = message.pitch
        elif message.is_cc(100):
            selected[message.channel] = message.value
        elif message.is_cc(6) and selected.get(message.channel) == 0:
            ranges[message.channel] = message.value
        elif message.type == "note_on":
            pitches.append(message.note + bends[message.channel] / 8192 * ranges.get(message.channel, 2))
    return pitches


def jack_ports(server):
    return subprocess.run(["jack_lsp"], env=server.env, capture_output=True, text=True, timeout=30).stdout.splitlines()


class Instrument:
    def __init__(self, read):
        self.read = read

    def messages(self, *types):
        """What has arrived, as mido messages whose `time` is JACK's frame count."""
        lines = LINE.findall(self.read())
        messages = [mido.Message.from_hex(data, time=int(frame)) for frame, data in lines]
        return [message for message in messages if not types or message.type in types]

    def notes(self):
        return [message.note for message in self.messages("note_on")]

    def wait_for(self, kind="note_on", count=1, **fields):
        def matching():
            return [message for message in self.messages(kind) if fields.items() <= message.dict().items()]

        wait_for(lambda: len(matching()) >= count, lambda: f"{count} of {kind} {fields} in {self.messages()[-20:]}")
        return matching()

    def wait_for_silence(self):
        wait_for(lambda: not hanging(self.messages()), lambda: f"the end of {hanging(self.messages())}")


@contextmanager
def instrument(server, name):
    """A port called `name`:input that notes all it gets."""
    need("jack_midi_dump", "stdbuf")
    with logged(["stdbuf", "-oL", "jack_midi_dump", "-a", name], server.env) as program:
        wait_for(lambda: f"{name}:input" in jack_ports(server), "jack_midi_dump")
        port = Instrument(program.output)
        try:
            yield port
        finally:
            # Only SIGINT makes it leave JACK properly.
            program.process.send_signal(signal.SIGINT)
            program.process.wait(30)
            port.read = partial(str, program.output())


@contextmanager
def controller(server, name):
    """A port with `name` in its name. Yields a function that sends a mido message from it."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with running([sys.executable, "-c", CONTROLLER, name], env=server.env, text=True, **pipes) as process:
        assert process.stdout.readline() == "ready\n"
        yield lambda kind, **fields: print(mido.Message(kind, **fields).hex(), file=process.stdin, flush=True)
        process.stdin.close()
        process.wait(30)
