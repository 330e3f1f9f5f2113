"""The voices that sound on a server: their nodes, their cut groups and their number."""

import math
from collections.abc import Hashable
from typing import NamedTuple

from tidalpy.osc import message
from tidalpy.sound import commands, layout

MAX_VOICES = 128
# A stock server has room for 1024, and those being cut take a moment to go.
_MAX_NODES = 800
_MIN_SECONDS_BEFORE_STOLEN = 0.01

# A gate below -1 sends an envelope to its end, here in 4 ms, even one that has not begun.
_CUT = {"gate": -1.004}

# Stands in a voice's commands for the number of its group.
GROUP = layout.ROOT + 999
_GROUP_BYTES = GROUP.to_bytes(4)


class Ring(NamedTuple):
    """An orbit's effect that a voice feeds, and for how many seconds from the onset it must run."""

    node: int
    settings: dict[str, float]
    seconds: float


class Voice(NamedTuple):
    """One event, ready to play. `cut` is its cut group; a negative group cuts only the same `sound`."""

    synths: tuple[bytes, ...]
    seconds: float
    orbit: int
    cut: int
    sound: Hashable
    rings: tuple[Ring, ...]


class Stage:
    """Takes voices in the order in which they are played, and gives the commands for each one's bundle."""

    def __init__(self, first_node: int = 0) -> None:
        self.overflowed = False
        self._count = first_node
        self._sounding: dict[int, tuple[float, Voice]] = {}
        self._next_end = math.inf
        self._nodes = 0
        self._ringing_until: dict[int, float] = {}

    @property
    def silent_at(self) -> float:
        ends = [start + voice.seconds for start, voice in self._sounding.values()]
        return max([0, *ends, *self._ringing_until.values()])

    def play(self, voice: Voice, time: float) -> list[bytes]:
        endings, start = self.cue(voice, time)
        return endings + start

    def cue(self, voice: Voice, time: float) -> tuple[list[bytes], list[bytes]]:
        """The commands that end other voices, and those that start this one, if there is room for it."""
        self._forget_ended(time)
        ending = [self._end(node) for node in self._cut_by(voice)]
        while len(self._sounding) >= MAX_VOICES or self._nodes + len(voice.synths) >= _MAX_NODES:
            self.overflowed = True
            oldest = next(iter(self._sounding))
            if time - self._sounding[oldest][0] < _MIN_SECONDS_BEFORE_STOLEN:
                return commands.quietly(*ending), []
            ending.append(self._end(oldest))
        node = layout.VOICE_NODES[self._count % len(layout.VOICE_NODES)]
        self._count += 1
        self._sounding[node] = time, voice
        self._nodes += len(voice.synths) + 1
        self._next_end = min(self._next_end, time + voice.seconds)
        return commands.quietly(*ending), [
            *(command for ring in voice.rings for command in self._wake(ring, time)),
            commands.new_group(node, layout.VOICES),
            *(synth.replace(_GROUP_BYTES, node.to_bytes(4), 1) for synth in voice.synths),
        ]

    def silence(self) -> list[bytes]:
        """End every voice, and let the echoes and the reverb die at once."""
        self._sounding.clear()
        self._nodes = 0
        lines = zip(layout.DELAY_NODES, layout.DELAY_BUFFERS, strict=True)
        used = [left + side for node, left in lines if node in self._ringing_until for side in (0, 1)]
        return commands.quietly(
            commands.set_node(layout.VOICES, _CUT),
            *(message("/b_zero", (buffer,)) for buffer in used),
            *(commands.set_node(node, {"feedback": 0}) for node in layout.DELAY_NODES),
            *(commands.set_node(node, {"seconds": 0.05}) for node in layout.REVERB_NODES),
        )

    def _forget_ended(self, time: float) -> None:
        if time < self._next_end:
            return
        ends = {node: start + voice.seconds for node, (start, voice) in self._sounding.items()}
        for node, end in ends.items():
            if end <= time:
                self._forget(node)
        self._next_end = min((end for end in ends.values() if end > time), default=math.inf)

    def _cut_by(self, voice: Voice) -> list[int]:
        if not voice.cut:
            return []
        return [
            node
            for node, (_, other) in self._sounding.items()
            if (other.orbit, abs(other.cut)) == (voice.orbit, abs(voice.cut))
            and (voice.cut > 0 or other.sound == voice.sound)
        ]

    def _forget(self, node: int) -> None:
        self._nodes -= len(self._sounding.pop(node)[1].synths) + 1

    def _end(self, node: int) -> bytes:
        self._forget(node)
        return commands.set_node(node, _CUT)

    def _wake(self, ring: Ring, time: float) -> tuple[bytes, bytes]:
        until = self._ringing_until[ring.node] = max(self._ringing_until.get(ring.node, 0), time + ring.seconds)
        settings = ring.settings | {"wake": 1, "awake": until - time}
        return message("/n_run", (ring.node, 1)), commands.set_node(ring.node, settings)
