"""A performance, with every command."""

from tidalpy.live.sound_commands import SoundCommands


class Session(SoundCommands):
    """Plays patterns from a script or the REPL: `with Session(out="dirt") as live: live.d1(s("bd sn"))`.

    `out` is one output or several, each written as after `--out`. With `cycles`, only so many are played.
    An `offline` session sends nothing and never waits; `onsets` gives what it would have played.
    """
