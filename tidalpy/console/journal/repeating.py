"""What is left out when a performance is run again."""

# Commands that act outside the music. In a replay they would write over files, or wait for the user.
NEVER_REPEATED = frozenset({"help", "input", "record", "save", "stop_recording", "view"})

# Statements that only let time pass, which a replay takes from the journal.
PAUSES = frozenset({"sleep", "time.sleep"})

# Calls that act once, or only on what a saved file states outright at its end.
NOT_SAVED = NEVER_REPEATED | {
    *("draw", "exit", "hush", "load", "once", "panic", "print", "quit", "restore", "sleep", "sounds", "wait"),
    *("mute", "unmute", "unmute_all", "silence", "solo", "undo", "unsolo", "unsolo_all"),
    *("nudge_all", "reset_cycles", "set_cycle", "setbpm", "setcps"),
}

# Functions of the pattern language that leave something behind, and so are saved even if their value was not kept.
DECLARATIONS = frozenset({"control"})
