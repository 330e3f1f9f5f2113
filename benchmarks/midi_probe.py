"""A MIDI port that notes how late it is. It has a module of its own, since the courier imports it."""

from tidalpy.outputs.base import now
from tidalpy.outputs.midi.port import MidiPort


class TimedPort(MidiPort):
    def open(self):
        self.lateness = []
        super().open()

    def send(self, data, time, slot):
        super().send(data, time, slot)
        self.lateness.append(self.written - time)

    def _write(self, messages):
        super()._write(messages)
        self.written = now()

    def command(self, message):
        self.host.report(self.lateness)
        self.lateness = []
