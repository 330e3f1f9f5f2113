"""The courier's end of a SuperCollider server."""

from tidalpy import osc
from tidalpy.outputs.base import now
from tidalpy.outputs.osc_port import Address, OscPort
from tidalpy.sound import layout
from tidalpy.sound.commands import IMMEDIATELY
from tidalpy.sound.stage import MAX_VOICES, Stage, Voice

# At 48 kHz. At other rates the error is under 3 ms.
_LIMITER_SECONDS = layout.LIMITER_DELAY_FRAMES / 48000
_NODES_A_SECOND = 10_000


class SynthPort(OscPort):
    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self._last_time = 0.0

    def open(self) -> None:
        super().open()
        # A new courier must not reuse the numbers of voices that the last one left sounding.
        self._stage = Stage(first_node=int(now() * _NODES_A_SECOND))

    def send(self, data: Voice, time: float, slot: str) -> None:  # type: ignore[override]
        self._last_time = max(self._last_time, time)
        if messages := self._stage.play(data, time):
            super().send(messages, time - _LIMITER_SECONDS, slot)
        if self._stage.overflowed:
            self._stage.overflowed = False
            self.host.warn(f"More than {MAX_VOICES} voices sound at once, so the oldest are cut short.")

    def panic(self) -> None:
        messages = self._stage.silence()
        self.write(osc.bundle(IMMEDIATELY, messages))
        # And once more, for the voices that the server has been sent but has not begun.
        super().send(messages, self._last_time - _LIMITER_SECONDS / 2, "")

    def close(self) -> None:
        self.panic()
        super().close()

    def lost(self, cause: str) -> None:
        """The output watches the server, and tells the user itself."""

    def found(self, *, again: bool) -> None:
        """As for `lost`."""
