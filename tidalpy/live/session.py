"""A performance, with every command."""

from tidalpy.live.input.commands import InputCommands
from tidalpy.live.link_commands import LinkCommands
from tidalpy.live.midi_commands import MidiCommands
from tidalpy.live.osc_commands import OscCommands
from tidalpy.live.seriation_commands import SeriationCommands
from tidalpy.live.sound_commands import SoundCommands


class Session(SeriationCommands, SoundCommands, MidiCommands, OscCommands, InputCommands, LinkCommands):
    """Plays patterns from a script or the REPL: `with Session(out="dirt") as live: live.d1(s("bd sn"))`.

    `out` is one output or several, each written as after `--out`. With `cycles`, only so many are played.
    An `offline` session sends nothing and never waits; `onsets` gives what it would have played.
    """
