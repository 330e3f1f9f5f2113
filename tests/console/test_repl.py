"""The real REPL, typed into in a terminal."""

import re

from tests.support.programs import wait_for
from tests.support.servers import no_sound_card
from tests.support.terminal import alive, descendants, repl

PASTE = """\
    def busy(p):
        q = p.fast(2)

        return q
    d2 >> busy(s("hh"))  # hats
        .gain(0.8)
        .pan(0.2)
    d3(s("cp"))"""


def status(pane):
    return pane.screen().splitlines()[-1]


def wait_for_status(pane, pattern):
    wait_for(lambda: re.search(pattern, status(pane)), lambda: f"{pattern} in:\n{pane.screen()}")


def test_editing_pasting_and_the_status_line():
    with repl("--out", "none") as pane:
        wait_for_status(pane, "135 bpm.*cycle 0.*nothing playing")
        pane.enter("def twice(x):")
        pane.wait_for_text("\n...")
        pane.enter("return 2 * x")
        pane.wait_for_text("...     return 2 * x\n...")
        pane.press("Enter")
        pane.run("twice(21)")
        assert "\n42\n" in pane.screen()

        pane.paste(PASTE)
        pane.press("Enter")
        wait_for_status(pane, r"d2 d3$")
        pane.run("hush")
        # Some terminals paste as if each key were typed.
        pane.run(PASTE.replace("d2", "d4").replace("d3", "d5"))
        pane.run("setcps(4); mute(5)")
        wait_for_status(pane, r"960 bpm.*cycle [1-9].*\|  d4 \(d5\)$")

        pane.type('riff = s("bd")')
        pane.press("M-Enter")
        pane.enter(".fast(2)")
        pane.wait_for_text(".fast(2)\n>>>")
        pane.run(".slow(6)")
        pane.run("riff.period")
        assert "Fraction(3, 1)" in pane.screen()
        assert "Error" not in pane.screen()


def test_completion_help_colours_and_history():
    with repl("--out", "none") as pane:
        pane.type('d1(s("bd").palind')
        pane.press("Tab")
        pane.wait_for_text(".palindrome\n")
        pane.type("().euclid(")
        pane.wait_for_text("euclid(hits, steps")
        pane.run("3, 8))")
        assert re.search(r'\x1b\[32m"bd"', pane.screen(colours=True))

        pane.run('s("bd sn")')
        assert re.search(r"\x1b\[[\d;]+m[^\n]*●", pane.screen(colours=True).rpartition("bd sn")[2].partition(">>>")[0])
        pane.run("jux?")
        assert "Example:" in pane.screen()
        pane.run('d1(s("bd [sn"))')
        assert "NotationError: '[' is never closed\n    d1(s(\"bd [sn\"))\n             ^\n" in pane.screen()
        pane.press("C-d")
        assert pane.wait_for_exit() == 0
    with repl("--out", "none") as pane:
        assert "cut short" not in pane.screen()
        pane.type("ju")
        pane.press("Up", "Enter")
        pane.wait_for_text("Example:")


def test_with_no_sound_card_the_repl_says_so_and_works(monkeypatch):
    no_sound_card(monkeypatch)
    with repl() as pane:
        pane.wait_for_text("No audio device")
        pane.type('d1(s("bd cowb')
        pane.press("Tab")
        pane.wait_for_text("cowbell")
        pane.run('"))')
        wait_for_status(pane, "d1$")
        pane.run('d2(s("cowbel*4"))')
        pane.wait_for_text("'cowbell'?")
        pane.settle()
        assert pane.screen().count("'cowbell'?") == 1
        pane.press("C-g")
        wait_for_status(pane, "nothing playing")
        children = descendants(pane.pid)
        pane.enter("exit()")
        assert pane.wait_for_exit() == 0
        assert children
        assert not any(map(alive, children))


def test_a_closed_terminal_leaves_no_process_and_the_next_start_offers_to_restore():
    with repl("--out", "none") as pane:
        pane.run('d7(s("bd"))')
    with repl("--out", "none") as pane:
        assert "Type restore()" in pane.screen()
        pane.run("restore()")
        wait_for_status(pane, "d7$")
