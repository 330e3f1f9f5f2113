"""How an instrument takes microtones: the channels that notes rotate over, and how far a bend goes."""

from collections.abc import Iterable
from dataclasses import dataclass

from tidalpy.outputs.midi import messages as midi

MPE_BEND_RANGE = 48
USUAL_BEND_RANGE = 2
MAX_BEND_RANGE = 96
_MPE_MANAGER = 0
# Without General MIDI's drum channel, so that drums and a General MIDI synth work too.
_MPE_MEMBERS = tuple(channel for channel in midi.CHANNELS if channel not in (_MPE_MANAGER, midi.DRUM_CHANNEL))


@dataclass(frozen=True)
class Tuning:
    rotation: tuple[int, ...] = ()
    bend_range: int = USUAL_BEND_RANGE
    zone: bool = False

    @classmethod
    def of(cls, mpe: bool | Iterable[int] = False, bend_range: int | None = None) -> "Tuning":
        """Check a user's settings. `mpe` is True for an MPE instrument, or the channels of a multitimbral one."""
        if bend_range is not None and bend_range not in range(1, MAX_BEND_RANGE + 1):
            raise ValueError(
                f"bend_range is a whole number of semitones from 1 to {MAX_BEND_RANGE}, not {bend_range!r}"
            )
        if mpe is True:
            return cls(_MPE_MEMBERS, int(bend_range or MPE_BEND_RANGE), zone=True)
        rotation: list[int] = []
        for channel in () if mpe is False else mpe if isinstance(mpe, Iterable) else [None]:
            if channel not in midi.CHANNELS or channel in rotation:
                raise ValueError(f"mpe is True, False or a list of different channels from 0 to 15, not {mpe!r}")
            rotation.append(int(channel))
        return cls(tuple(rotation), int(bend_range or USUAL_BEND_RANGE))

    @property
    def shared_channels(self) -> tuple[int, ...]:
        """Where a message goes that is meant for the whole instrument."""
        return (_MPE_MANAGER,) if self.zone or not self.rotation else self.rotation

    def setup(self) -> list[bytes]:
        """The messages that tell the instrument of all this."""
        messages = midi.parameter(_MPE_MANAGER, midi.MPE_ZONE_RPN, 15 << 7, registered=True) if self.zone else []
        for channel in self.rotation:
            messages += midi.parameter(channel, midi.BEND_RANGE_RPN, self.bend_range << 7, registered=True)
        return messages
