"""`tidalpy render`: writes a set or a journal to audio, MIDI or a picture, on a clock that does not wait."""

from __future__ import annotations

import argparse
import random
import sys
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from tidalpy.console.failures import describe
from tidalpy.console.journal.format import Recording, is_journal, read_journal
from tidalpy.console.options import add_cycles, add_sound_options, bounded, session_options, user_path
from tidalpy.console.progress import Progress
from tidalpy.console.screen import complain, shows_colour
from tidalpy.console.source.block import Block
from tidalpy.console.source.decoding import read_text
from tidalpy.console.status import slot_label
from tidalpy.draw import save
from tidalpy.pattern import Pattern
from tidalpy.pattern.event import Controls
from tidalpy.pattern.primitives import looping

if TYPE_CHECKING:
    from tidalpy.live import Session
    from tidalpy.outputs.base import Onset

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
    source: Recording | Block
    if is_journal(args.file):
        source = read_journal(args.file, complain)
        adopt(args, source, complain)
        length = args.cycles or source.length()
    else:
        source, length = Block(read_text(args.file, complain), str(args.file), kind="file"), args.cycles
        allow_imports_from(args.file.parent)
    startup = startup_block(args, complain)
    with Session(offline=True, cycles=length or MAX_DEFAULT_CYCLES, **session_options(args)) as live:
        live.on_notice = lambda notice: complain(report(notice).shown(colour))
        performance = Performance(live)
        ConsoleCommands(performance, print).define_all()
        performance.define("view", lambda *_, **__: None)
        drawn: list[object] = []
        if is_picture:
            performance.define("draw", lambda pattern, *_, **__: drawn.append(pattern))
        # So that a set which uses Python's own chance renders the same each time.
        random.seed(0)
        bare = None
        try:
            if startup:
                performance.perform(startup)
            if isinstance(source, Recording):
                performance.replay(source, until=length)
            else:
                value = performance.perform(source)
                # A file that fills no slot means the pattern that it ends with, or last draws.
                if not live.state().slots:
                    bare = value if isinstance(value, Pattern) else drawn[-1] if drawn else None
            if bare is not None and not is_picture:
                live.d1(bare)
        except (Exception, SystemExit) as error:
            complain(describe(error).text(colour=colour))
            return 1
        if is_picture and not live.position and (bare is not None or live.patterns()):
            _draw(_labelled(live.patterns()) if bare is None else bare, output, length)
            return 0
        length = length or _default_length(live, args.file, ended=all(deed.finished for deed in performance.deeds))
        if is_picture:
            _draw(_labelled(_as_performed(live, length)), output, length)
        else:
            names = ", ".join(map(str, _write(live, output, length, args)))
            print(f"Wrote {names} ({float(length):g} cycle{'s' * (length != 1)}, {live.seconds(length):.1f} s)")
    return 0


def _default_length(live: Session, file: Path, *, ended: bool) -> Fraction:
    """All the waiting that the file does, then one common period of what is left playing."""
    patterns, advice = live.patterns(), "so say how much to render, as in --cycles 16"
    period = live.period() if patterns else 0
    if period is None:
        unknown = [label for label, pattern in _labelled(patterns).items() if pattern.period is None] or ["the tempo"]
        raise ValueError(f"{' and '.join(unknown)} never repeat{'s' * (len(unknown) == 1)} exactly, {advice}")
    length = Fraction(live.position + period)
    if length > MAX_DEFAULT_CYCLES or not ended:
        raise ValueError(f"{file} does not end or repeat within {MAX_DEFAULT_CYCLES:,} cycles, {advice}")
    if not length:
        raise ValueError(f'{file} plays nothing in a slot: give one a pattern, as in d1(s("bd sn"))')
    return length


def _labelled(patterns: dict[str, Pattern]) -> dict[str, Pattern]:
    return {slot_label(name): pattern for name, pattern in patterns.items()}


def _as_performed(live: Session, length: Fraction) -> dict[str, Pattern]:
    """What each slot played, through all its changes."""
    events: dict[str, list[tuple[Fraction, Fraction, Controls]]] = {}
    for onset in live.onsets(length):
        position = live.clock.tempo.position_at(live.clock.origin + onset.time)
        begin, span = (Fraction(time).limit_denominator(100_000) for time in (position, onset.delta * onset.cps))
        if span and 0 <= begin < length:
            events.setdefault(onset.slot, []).append((begin, min(begin + span, length), Controls(onset.controls)))
    if not events:
        raise ValueError("there is nothing to draw: no slot plays in those cycles")
    return {slot: looping(events[slot], length) for slot in sorted(events, key=lambda slot: (len(slot), slot))}


def _draw(what: object, output: Path, length: Fraction | None) -> None:
    save(what, output, length)
    print(f"Wrote {output}")


def _audible(live: Session, onsets: list[Onset]) -> list[Onset]:
    """Leave out what `.to()` sends to hardware or another program, whose sound is not ours to make."""
    from tidalpy.outputs.dirt import DirtOutput
    from tidalpy.outputs.synth import SynthOutput

    routes = {onset.output: onset for onset in onsets if onset.output}
    elsewhere = {
        name for name, onset in routes.items() if not isinstance(live.output_of(onset), SynthOutput | DirtOutput | None)
    }
    for name in sorted(elsewhere):
        live.warn(f"What is sent to {name!r} is left out of the audio.")
    return [onset for onset in onsets if onset.output not in elsewhere]


def _write(live: Session, output: Path, length: Fraction, args: argparse.Namespace) -> list[Path]:
    with Progress("Reading patterns") as progress:
        progress(0)
        onsets, seconds = live.onsets(length), live.seconds(length)
    if not onsets:
        complain(f"Nothing plays in those cycles, so {output} is silent.")
    if output.suffix.lower() in MIDI:
        from tidalpy.outputs.midi.file import write_midi_file

        write_midi_file(
            onsets,
            output,
            tempo_changes=live.tempo_changes(length),
            seconds=seconds,
            notify=live.warn,
            output_of=live.output_of,
            mpe=bool(args.mpe),
        )
        return [output]
    from tidalpy.outputs.audio_file import write_audio

    with Progress(f"Rendering {output.name}") as progress:
        return write_audio(
            _audible(live, onsets),
            output,
            seconds=seconds,
            library=live.library,
            notify=live.warn,
            stems=args.stems,
            channels=live.options.channels,
            sample_rate=args.sample_rate,
            progress=progress,
        )
