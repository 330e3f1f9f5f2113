"""`tidalpy seriate`: cuts recordings by timbre, and orders them into a bank or a stereo piece."""

from __future__ import annotations

import argparse
import signal
import sys
from contextlib import ExitStack
from dataclasses import fields

from tidalpy.console.progress import Progress
from tidalpy.seriation import AudioFileError, Seriation, Settings, seriate

_OUTPUTS = ("bank", "stereo", "report", "picture")


def _numbers(text: str) -> list[int]:
    try:
        ranges = [[int(end) for end in part.split("-", 1)] for part in text.split(",")]
        if all(ends[0] <= ends[-1] < 2**20 for ends in ranges):
            return [number for ends in ranges for number in range(ends[0], ends[-1] + 1)]
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a list of channels such as 0,2 or 0-5")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", nargs="+", metavar="AUDIO", help="audio files, or folders to search for them")
    add = parser.add_argument_group("outputs (with none, the order is printed)").add_argument
    add("--bank", metavar="DIR", help="numbered samples whose neighbours sound alike")
    add("--stereo", metavar="NAME.wav", help="a stereo piece with each segment once (.wav or .flac)")
    add("--report", metavar="NAME.json", help="the segments in their final order")
    add("--picture", metavar="NAME.png", help="the scattergram and the distances, before and after")
    add("--force", dest="overwrite", action="store_true", help="replace outputs that exist")
    add("--fade", type=float, metavar="SECONDS", help="at each cut (%(default)s)")
    add = parser.add_argument_group("cutting").add_argument
    add("--activation", type=float, metavar="BITS", help="evidence needed for a cut; less gives more (%(default)s)")
    add("--shortest", type=float, metavar="SECONDS", help="the shortest segment (%(default)s)")
    add("--whole-files", action="store_true", help="take each file as one segment, as for a folder of hits")
    add("--split-channels", action="store_true", help="take every channel by itself, even of a stereo sample")
    add("--wavelets", type=int, metavar="N", help="frequency bands, down from 21 kHz (%(default)s)")
    add("--per-octave", type=int, metavar="N", help="bands in an octave (%(default)s)")
    add("--window", type=int, metavar="SAMPLES", help="averaging, a power of two at 44.1 kHz (%(default)s)")
    add = parser.add_argument_group("ordering").add_argument
    add("--left", type=_numbers, metavar="0,2-4", help="channels for the left, counted from 0 through all inputs")
    add("--binaural-weight", type=float, metavar="X", help="of likeness between left and right (%(default)s)")
    add("--seed", type=int, metavar="N", help="another seed gives another order (%(default)s)")
    add("--seconds", type=float, metavar="SECONDS", help="time budget of each search (%(default)s)")
    add = parser.add_argument_group("running").add_argument
    add("--skip-bad", action="store_true", help="name unreadable files and go on without them")
    add("--jobs", type=int, metavar="N", help="cores to use (all)")
    add("--cache", metavar="DIR", help="where features are kept between runs")
    parser.set_defaults(**{field.name: field.default for field in fields(Settings)})


class _Stages(ExitStack):
    """A progress bar for each stage in turn."""

    _stage = ""

    def show(self, stage: str, share: float) -> None:
        if stage != self._stage:
            self.close()
            self._stage, self._bar = stage, self.enter_context(Progress(stage.capitalize()))
        self._bar(share)

    def notify(self, text: str) -> None:
        self.close()
        self._stage = ""
        print(f"tidalpy: {text}", file=sys.stderr)


def run(args: argparse.Namespace) -> int:
    # So that scratch files are removed.
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _Stages() as stages:
            result = seriate(**vars(args), progress=stages.show, notify=stages.notify)
    except KeyboardInterrupt:
        print("tidalpy: interrupted. Run the same command again to resume.", file=sys.stderr)
        raise
    except AudioFileError as error:
        advice = ". Add --skip-bad to go on without it" if error.path.is_file() and not args.skip_bad else ""
        raise ValueError(f"{error}{advice}") from error
    finally:
        signal.signal(signal.SIGTERM, earlier)
    written = [name for kind in _OUTPUTS if (name := getattr(args, kind))]
    if not written:
        for index, segment in enumerate(result.segments):
            print(
                f"{index:4}  {segment.start:9.3f} {segment.end:9.3f}  channel {segment.channel}  {str(segment.file)!r}"
            )
    _summarise(result, ordered=bool(args.bank or not args.stereo))
    if written:
        print(f"Wrote {', '.join(map(repr, written))}")
    return 0


def _summarise(result: Seriation, ordered: bool) -> None:
    count, silent = len(result.segments), sum(segment.silent for segment in result.segments)
    seconds = sum(segment.duration for segment in result.segments)
    print(f"{count} segment{'s' * (count != 1)}, {seconds:.1f} s" + (f", {silent} of them silent" if silent else ""))
    if ordered:
        print(f"Bits between neighbours: {result.loss_before:.2f} before, {result.loss_after:.2f} after")
    if piece := result.stereo:
        print(f"Joint loss of the piece: {piece.loss_before.total:.2f} before, {piece.loss_after.total:.2f} after")
    if result.timed_out:
        print("The time budget ended the search. More --seconds may find a better order.")
