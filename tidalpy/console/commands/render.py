"""`tidalpy render`: writes a set or a journal to audio, MIDI or a picture, on a clock that does not wait."""

from __future__ import annotations

import argparse
import random
import sys
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from tidalpy.console.failures import describe
from tidalpy.console.journal.format import is_journal, read_journal
from tidalpy.console.options import add_cycles, add_sound_options, bounded, session_options, user_path
from tidalpy.console.progress import Progress
from tidalpy.console.screen import complain, shows_colour
from tidalpy.console.source.block import Block
from tidalpy.console.source.decoding import read_text
from tidalpy.console.status import slot_label

if TYPE_CHECKING:
    from tidalpy.live import Session

AUDIO = (".wav", ".flac")
MIDI = (".mid", ".midi")
PICTURES = (".svg", ".png")

# Without --cycles, a longer render is more likely a surprise than a wish.
MAX_DEFAULT_CYCLES = 2048


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=user_path, metavar="FILE", help="a set or a journal")
    add("-o", "--output", type=user_path, metavar="NAME", help="a .wav, .flac, .mid, .svg or .png file (FILE as .wav)")
    add_cycles(parser, "how many cycles; by default, one common period of the slots, or the whole of a journal")
    add("--stems", action="store_true", help="also write each slot to NAME-SLOT.wav")
    add("--sample-rate", type=bounded(int, 8000, 192_000), default=48_000, metavar="HZ", help="of audio (48000)")
    add_sound_options(parser)


def run(args: argparse.Namespace) -> int:
    output: Path = args.output or Path(args.file.name).with_suffix(".wav")
    suffix = output.suffix.lower()
    if suffix not in AUDIO + MIDI + PICTURES:
        raise ValueError(f"cannot write {output}: its name must end in one of {', '.join(AUDIO + MIDI + PICTURES)}")
    if args.stems and suffix not in AUDIO:
        raise ValueError("--stems is for audio; a MIDI file or a picture has a part for each slot already")
    if not output.parent.is_dir():
        raise FileNotFoundError(f"cannot write {output}: there is no folder {output.parent}")
    if output.exists() and args.file.exists() and output.samefile(args.file):
        raise ValueError(f"cannot write {output}: it is the file to render")
    return _render(args, output)


def _render(args: argparse.Namespace, output: Path) -> int:
    from tidalpy.console.console_commands import ConsoleCommands
    from tidalpy.console.performance import Performance
    from tidalpy.console.reports import report
    from tidalpy.console.startup import adopt, allow_imports_from, startup_block
    from tidalpy.live import Session

    colour, is_picture = shows_colour(sys.stderr), output.suffix.lower() in PICTURES
    recording = read_journal(args.file, complain) if is_journal(args.file) else None
    if recording:
        adopt(args, recording, complain)
    length = args.cycles or (recording and recording.length())
    allow_imports_from(args.file.parent)
    startup = startup_block(args, complain)
    with Session(offline=True, cycles=length or MAX_DEFAULT_CYCLES, **session_options(args)) as live:
        live.on_notice = lambda notice: complain(report(notice).shown(colour))
        performance = Performance(live)
        ConsoleCommands(performance, print).define_all()
        # So that a set which uses Python's own chance renders the same each time.
        random.seed(0)
        block = None if recording else Block(read_text(args.file, complain), str(args.file), kind="file")
        try:
            if startup:
                performance.perform(startup)
            if recording:
                performance.replay(recording, until=length)
            elif block:
                _play_if_bare(performance.perform(block), live)
        except (Exception, SystemExit) as error:
            complain(describe(error).text(colour=colour))
            return 1
        if not (live.patterns() or live.position):
            raise ValueError(f'{args.file} plays nothing: give a slot a pattern, as in d1(s("bd sn"))')
        if is_picture:
            _draw(live, output, args.cycles)
            print(f"Wrote {output}")
        else:
            length = length or _default_length(live)
            names = ", ".join(map(str, _write(live, output, length, args)))
            print(f"Wrote {names} ({float(length):g} cycle{'s' * (length != 1)}, {live.seconds(length):.1f} s)")
    return 0


def _play_if_bare(value: object, live: Session) -> None:
    """A file that only ends in a pattern means that pattern."""
    from tidalpy.pattern import Pattern

    if isinstance(value, Pattern) and not live.patterns():
        live.d1(value)


def _default_length(live: Session) -> Fraction:
    """All the waiting that the file does, then one common period of what is left playing."""
    period = live.period() if live.patterns() else 0
    if period is None:
        unknown = " ".join(slot_label(name) for name, pattern in live.patterns().items() if pattern.period is None)
        raise ValueError(f"{unknown or 'the set'} never repeats exactly, so say how much to render, as in --cycles 16")
    length = Fraction(live.position + period)
    if length >= MAX_DEFAULT_CYCLES:
        raise ValueError(
            f"the set does not end or repeat within {MAX_DEFAULT_CYCLES:,} cycles, "
            "so say how much to render, as in --cycles 16"
        )
    return length


def _draw(live: Session, output: Path, length: Fraction | None) -> None:
    from tidalpy.draw import save

    if not live.patterns():
        raise ValueError("a picture shows what is playing at the end of the file, and nothing is")
    save({slot_label(name): pattern for name, pattern in live.patterns().items()}, output, length)


def _write(live: Session, output: Path, length: Fraction, args: argparse.Namespace) -> list[Path]:
    with Progress("Reading patterns") as progress:
        progress(0)
        onsets, seconds = live.onsets(length), live.seconds(length)
    if output.suffix.lower() in MIDI:
        from tidalpy.outputs.midi.file import write_midi_file

        timing = {"tempo_changes": live.tempo_changes(length), "seconds": seconds}
        write_midi_file(onsets, output, **timing, notify=live.warn, output_of=live.output_of, mpe=bool(args.mpe))
        return [output]
    from tidalpy.outputs.audio_file import write_audio

    with Progress(f"Rendering {output.name}") as progress:
        return write_audio(
            onsets,
            output,
            seconds=seconds,
            library=live.library,
            notify=live.warn,
            stems=args.stems,
            channels=live.options.channels,
            sample_rate=args.sample_rate,
            progress=progress,
        )
