"""The flags that several commands share."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

from tidalpy.outputs.base import DEFAULT_LATENCY, MAX_LATENCY, MIN_LATENCY
from tidalpy.sound.layout import MAX_CHANNELS

MAX_CYCLES = 1_000_000
MAX_NAME = 64

# The flags that are passed on to the session, and kept in the journal.
SESSION_OPTIONS = (
    *("out", "samples", "device", "channels", "latency"),
    *("midi_api", "midi_in", "midi_clock", "mpe", "listen", "link"),
)


def add_sound_options(parser: argparse.ArgumentParser) -> None:
    """The flags that rendering needs too."""
    add = parser.add_argument_group("sound").add_argument
    add(
        "--out",
        action="append",
        help="synth (the default), dirt[:HOST:PORT], scsynth[:HOST:PORT], midi[:NAME] or none; with several, the first "
        "plays what is not routed with .to(); NAME=OUT names one and OUT@-15ms shifts it",
    )
    add("--samples", action="append", type=_folder, metavar="DIR", help="add the sample banks in a folder")
    add("--channels", type=bounded(int, 1, MAX_CHANNELS), metavar="N", help="audio channels (2)")
    add(
        "--mpe", action="store_true", default=None, help="give each MIDI note a channel, so that microtones are in tune"
    )
    startup = parser.add_argument_group("start-up file").add_mutually_exclusive_group().add_argument
    startup("--startup", type=user_path, metavar="FILE", help="run this start-up file in place of your own")
    startup("--no-startup", action="store_true", help="run no start-up file")


def add_playing_options(parser: argparse.ArgumentParser) -> None:
    add_sound_options(parser)
    add = parser.add_argument_group("devices").add_argument
    add("--device", metavar="NAME", help="the audio device; `tidalpy doctor` lists them")
    latency = bounded(float, MIN_LATENCY, MAX_LATENCY)
    add("--latency", type=latency, metavar="SECONDS", help=f"how early messages are sent ({DEFAULT_LATENCY})")
    add_midi_api(add)
    add("--midi-in", action="append", metavar="NAME", help="read controllers from a MIDI port")
    add("--midi-clock", action="store_true", default=None, help="send clock on every MIDI output")
    add("--listen", nargs="?", const="6010", metavar="[HOST:]PORT", help="take OSC control messages (127.0.0.1:6010)")
    add("--link", action="store_true", default=None, help="share tempo and phase by Ableton Link")
    journal = parser.add_argument_group("journal").add_mutually_exclusive_group().add_argument
    journal("--journal", type=user_path, metavar="FILE", help="write the journal here")
    journal("--no-journal", action="store_true", help="write no journal")
    add = parser.add_argument_group("editors").add_argument
    add("--name", type=_name, help="the name by which editors and `tidalpy send` know this one (its process id)")
    add("--no-editors", action="store_true", help="let no editor attach")
    add("--loopback", action="store_true", help="listen on 127.0.0.1 with a token, and not on a Unix socket")
    add("--announce", action="store_true", help="print the address file's path, and all else to editors only")


def add_target(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", metavar="NAME", help="which, if several are running (the oldest REPL)")


def add_cycles(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("--cycles", type=_cycles, metavar="N", help=meaning)


def add_midi_api(add: Callable[..., object]) -> None:
    add("--midi-api", type=str.lower, choices=("alsa", "jack", "coremidi", "winmm"), help="the MIDI system")


def session_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, and only those."""
    return {name: value for name in SESSION_OPTIONS if (value := getattr(args, name, None)) is not None}


def user_path(text: str) -> Path:
    """A shell leaves `~` alone after `=`, and Windows always does."""
    return Path(os.path.expanduser(text))


def _cycles(text: str) -> Fraction:
    """A number of cycles, such as 8, 0.5 or 3/4."""
    numerator, _, denominator = text.partition("/")
    try:
        number = Fraction(float(numerator) / float(denominator or 1)).limit_denominator(1_000_000)
    except (ValueError, ZeroDivisionError, OverflowError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 8, 0.5 or 3/4") from None
    if not 0 < number <= MAX_CYCLES:
        raise argparse.ArgumentTypeError(f"it must be above 0, and within the limit of {MAX_CYCLES:,}")
    return number


def bounded(kind: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if low <= (number := kind(text)) <= high:
                return number
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not a {'whole ' * (kind is int)}number from {low:g} to {high:g}")

    return read


def _name(text: str) -> str:
    if not (0 < len(text) <= MAX_NAME and text.isprintable()):
        raise argparse.ArgumentTypeError(f"a name has 1 to {MAX_NAME} printable characters")
    return text


def _folder(text: str) -> str:
    if not (path := user_path(text)).is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return str(path.absolute())
