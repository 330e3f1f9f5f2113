"""`tidalpy demo`: plays a short set, and shows each line as it takes effect."""

from __future__ import annotations

import argparse
import time
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from tidalpy.console.options import add_cycles, add_playing_options
from tidalpy.console.source.block import Block

if TYPE_CHECKING:
    from tidalpy.console.console import Console


class Line(NamedTuple):
    cycle: int
    remark: str
    code: str


SET = (
    Line(0, "A string is one cycle. Brackets split a step, and ~ is a rest.", 'd1(s("bd*2 [~ sn]"))'),
    Line(
        2,
        "A Xenakis sieve: every third sixteenth, and every fourth from the second.",
        'd2(s("hh").struct(sieve("3@0|4@1").rhythm()).pan(sine))',
    ),
    Line(
        4,
        "A Bol structure: two strokes against three, in braces.",
        'd3(s(bol("dha {ge ge, na ti na} /2 tin na")).gain(0.95))',
    ),
    Line(
        7,
        "Chords found by what they are like: four notes, and stable.",
        'chords = find_vps(notes=4, surface=(14, 19), stability=(1, 2.5), root="A3").sample(4, seed=2)\n'
        'd4(note(chords.by_movement()).slow(4).s("pad").gain(0.8).room(0.4))',
    ),
    Line(9, "A bass on their root.", 'd5(note("a2(3,8) <~ a3>").s("bass").gain(0.9))'),
    Line(
        11,
        "The same chords broken up, and backwards in the right ear.",
        'd6(note(chords.by_movement()).slow(4).struct("t*2").arp("up").s("pluck").gain(0.8).jux(rev))',
    ),
    Line(13, "Change a slot while it plays: this fades over two cycles.", 'd1.xfade(s("bd(5,8), ~ cp"), cycles=2)'),
    Line(17, "Chords alone.", "solo(4)"),
    Line(19, "And stop.", "hush()"),
)
LENGTH = Fraction(20)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cycles(parser, f"stop after N of its {LENGTH} cycles")
    add_playing_options(parser)


def run(args: argparse.Namespace) -> int:
    from tidalpy.console.startup import open_console

    # `tidalpy restore` takes the latest journal, which must stay the user's own work.
    args.no_journal = not args.journal
    args.no_startup = not args.startup
    length = min(args.cycles or LENGTH, LENGTH)

    def feed(console: Console) -> int:
        for line in SET:
            if line.cycle < length and not console.call(partial(_perform, console, line)).result():
                return 1
        console.live.wait_until_done()
        console.screen.say("Your turn: start tidalpy without `demo`, and type any of these lines.")
        return 0

    with open_console(args, length) as console:
        return console.serve(feed, interrupt_quits=True)


def _perform(console: Console, line: Line) -> bool:
    from tidalpy.outputs.base import now

    with console.performance.evaluator.interruptible():
        with console.live.block(at=Fraction(line.cycle)):
            failure = console.evaluate(Block(line.code)).failure
        time.sleep(max(0, console.live.clock.time_at(line.cycle) - now()))
    console.screen.say(f"# {line.remark}")
    for statement in line.code.splitlines():
        console.echo(Block(statement))
    console.screen.say("")
    return failure is None
