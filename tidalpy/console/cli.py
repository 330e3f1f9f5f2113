"""The `tidalpy` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from tidalpy.errors import suggestion

# Each is a module of tidalpy.console.commands. With none named, `repl` runs.
COMMANDS = {
    "play": "play a file, and with --watch take each save",
    "render": "write a file or a journal to audio, MIDI or a picture",
    "restore": "open the REPL as it was before a crash",
    "replay": "play a journal again, as it was performed",
    "send": "run code in the running REPL",
    "view": "show the slots of the running REPL, scrolling under a playhead",
    "seriate": "cut recordings by timbre, and order them into a bank or a piece",
    "demo": "play a short set, showing each line",
    "doctor": "say which devices, ports and servers are there, and how to mend what is missing",
}
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words == ["--version"]:
        from importlib.metadata import version

        print(f"tidalpy {version('tidalpy-live')}")
        return 0
    name = words.pop(0) if words and words[0] in COMMANDS else "repl"
    parser = _parser(name)
    try:
        command = import_module(f"tidalpy.console.commands.{name}")
        command.add_arguments(parser)
        args, unknown = parser.parse_known_args(words)
        if unknown:
            parser.error(_explain(unknown[0], name, parser))
        return int(command.run(args))
    except KeyboardInterrupt:
        return INTERRUPTED
    except (ValueError, OSError) as error:
        print(f"tidalpy: {error}", file=sys.stderr)
        return 1


def _parser(name: str) -> argparse.ArgumentParser:
    # Abbreviated flags would break whenever a flag is added.
    if name != "repl":
        description = f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}."
        return argparse.ArgumentParser(f"tidalpy {name}", description=description, allow_abbrev=False)
    listing = "\n".join(f"  {command:<9} {summary}" for command, summary in COMMANDS.items())
    return argparse.ArgumentParser(
        "tidalpy",
        usage="tidalpy [OPTIONS]\n       tidalpy COMMAND ...\n       tidalpy --version",
        description=f"Live-code music. With no command, open the REPL, or run piped input.\n\ncommands:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def _explain(word: str, command: str, parser: argparse.ArgumentParser) -> str:
    if word.startswith("-"):
        flags = [flag.strip("[],") for flag in parser.format_help().split() if flag.startswith("--")]
        return f"there is no option {word}.{suggestion(word.partition('=')[0], flags)}"
    if command != "repl":
        return f"{word!r} is one argument too many"
    if word in COMMANDS:
        return f"the command comes first: tidalpy {word} [OPTIONS]"
    if word.endswith(".py") or Path(word).is_file():
        return f"to play a file, type: tidalpy play {word}"
    return f"there is no command {word!r}.{suggestion(word, COMMANDS)}"
