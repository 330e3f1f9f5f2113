"""Completion, help, the status line, and when Enter runs."""

import pytest

from tidalpy.console.help import OVERVIEW
from tidalpy.console.prompt.keys import as_typed, is_ready
from tidalpy.console.status import status_line
from tidalpy.live import Status


@pytest.mark.parametrize(
    ("code", "offered", "not_offered"),
    [
        ("d1(sta", "stack", "fast"),
        ("my_", "my_riff", "fast"),
        ("my_riff.ev", "every", "eval"),
        ('d1(s("bd (sn").fast(2).ro', "room", "round"),
        ('d1 >> s("bd")  # kick\n    .fa', "fast", "False"),
        ('s("bd").f', "fast", "fragments"),
        ("d1.xf", "xfade", "fast"),
        ('slot("a").sil', "silence", "fast"),
        ('sieve("3@0").rh', "rhythm", "fast"),
        ('d1(s("bd"), re', "restart=", "fast"),
        ('n("0").scale("dor', "dorian", "fast"),
    ],
)
def test_completion(desk, code, offered, not_offered):
    desk.run('my_riff = s("bd")')
    prefix, candidates = desk.console.complete(code)
    texts = [candidate.text for candidate in candidates]
    assert code.endswith(prefix)
    assert offered in texts
    assert not_offered not in texts


def test_sound_names_complete_inside_a_string(desk, tmp_path):
    (tmp_path / "cows").mkdir()
    (tmp_path / "cows" / "moo.wav").touch()
    desk.run('add_output("synth")', 'load_samples("cows")')
    assert {"cowbell", "cows"} == {each.text for each in desk.console.complete('d1(s("bd [cow').candidates}


def test_completion_runs_nothing(desk):
    desk.run("ran = []\nclass Trap:\n    @property\n    def it(self): ran.append(1)\ntrap = Trap()")
    for code in ("trap.", "trap.it.", "ran.append(1).", "((((", "'''", "\0."):
        desk.console.complete(code)
    assert desk.run("ran") == "[]"


def test_help_has_an_example_that_plays(desk):
    text = desk.evaluate("help(every)").output
    assert text == desk.run("every?") + "\n" == desk.evaluate('help("every")').output
    assert "pattern.every(" in text
    desk.run(f"d1({text.split('Example:')[1].strip()})")
    assert desk.live.patterns()["1"].events(0, 1)


def test_every_name_has_help_with_its_arguments(desk):
    import tidalpy

    for name in {*tidalpy.__all__, *desk.console.performance.commands} - {"input"}:
        text = desk.console.help(name)
        assert text.startswith(name), name
        assert "(...)" not in text.split("\n")[0], name
        assert "object at 0x" not in text, name


def test_help_searches_and_suggests(desk):
    assert "room" in desk.console.help("reverb")
    assert "Did you mean 'palindrome'?" in desk.console.help("palindrum")
    assert desk.run("help") == OVERVIEW


def test_a_bare_pattern_is_a_timeline(desk):
    lanes = desk.run('s("bd [sn cp]")').split("\n")
    assert desk.run("d1(_)", "d1").split("\n") == lanes
    assert [lane.split()[0] for lane in lanes[1:4]] == ["bd", "sn", "cp"]


def test_a_paste_from_a_page_loses_its_prompts_and_fences():
    assert (
        as_typed("```pycon\r>>> def f():\r... \u00a0 return 1\r...\r>>> f()\r1\r```") == "def f():\n  return 1\n\nf()"
    )
    assert as_typed("d1 >> x\r\n  .rev()") == "d1 >> x\n  .rev()"


def test_the_status_line():
    status = Status(0.5, 12.6, True, ("1", "2", "bass"), ("2",), ("bass",), ("link: 1 peer",))
    assert status_line(status) == "120 bpm (0.5 cps)  |  cycle 12 ··●·  |  d1 (d2) bass*  |  link: 1 peer"


@pytest.mark.parametrize(
    ("text", "ready"),
    [
        ('d1(s("bd"))|', True),
        ('d1(s("b|d")\n  .fast(2))', True),
        ("d1(stack(|", False),
        ("d1(stack(\n    |", True),
        ('x = """a\n|', False),
        ("def f():|", False),
        ("def f():\n    a = 1|", False),
        ("def f():\n    a = 1\n    |", True),
        ("def f():\n    a| = 1", True),
        ("while True: pass|", True),
    ],
)
def test_when_enter_runs(text, ready):
    assert is_ready(*text.split("|")) == ready
