"""save() writes a plain file that gives the same music."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tidalpy.pattern.controls.control import USER_CONTROLS


def saved(desk, new_desk):
    """Save, check that the file gives the same music, and return its lines."""
    desk.run('save("set.py")')
    fresh = new_desk()
    fresh.run('load("set.py")')
    assert fresh.music() == desk.music()
    return [line for line in Path("set.py").read_text(encoding="utf-8").split("\n")[1:] if line]


def test_only_what_still_matters_is_saved(desk, new_desk):
    desk.run("import math", 'kick = "bd"', "d1(s(kick))", 'kick = "bd*2"', 'd2(s("sn"))', 'd2(s("cp"))', 'd3(s("hh"))')
    desk.run("d3.silence()", 's("bd").fast(2)', "print(1)", "help(fast)", 'once(s("cp"))', "setbpm(90)", "setbpm(120)")
    desk.run("    def wobble(p):\n        return p.speed(math.pi)  # é", 'p("low end", wobble(s("lt")))', "mute(2)")
    desk.evaluate("d1(oops)")
    assert saved(desk, new_desk) == [
        "import math",
        'kick = "bd"',
        "d1(s(kick))",
        'kick = "bd*2"',
        'd2(s("cp"))',
        "def wobble(p):",
        "    return p.speed(math.pi)  # é",
        'p("low end", wobble(s("lt")))',
        "d2.mute()",
        "setcps(0.5)",
    ]


def test_settings_are_saved_once(desk, new_desk):
    desk.run(*['add_output("x=none")\nd1(s("bd").to("x"))'] * 3)
    assert saved(desk, new_desk) == ['add_output("x=none")', 'd1(s("bd").to("x"))', "setcps(0.5625)"]


def test_a_declared_control_is_saved(desk, new_desk):
    desk.run('control("saved_wobble", float)', 'd1(s("bd").saved_wobble(1))')
    assert saved(desk, new_desk)[0] == 'control("saved_wobble", float)'
    del USER_CONTROLS["saved_wobble"]


MOVES = [
    *("k = 2", "k += 1", "k = k * 2", "xs = [0, 7]", "xs.append(k)", "xs[0] = k", "def f(p): return p.fast(k)"),
    *("def f(p): return g(p).rev()", "g = lambda p: p.speed(k)", 'd1(f(s("bd sn")))', 'd2(note(xs).s("saw"))'),
    *('d1(s("cp").fast(k))', 'for i in (1, 2, 3): slot(i)(s("hh").fast(i + k))', 's("rim").fast(k)\nd3(_)'),
    *("d1.silence()", "d2.undo()", "d1.undo()", "hush()", "mute(1)", "unmute_all()", "solo(2)", "unsolo_all()"),
    *("setbpm(100)", "all_slots(rev)", "all_slots()", 'd3(s("oh")); k = 5; 1 / 0', "def drop(): d2(s('lt'))\ndrop()"),
]


@settings(max_examples=40)
@given(st.lists(st.sampled_from(MOVES), max_size=14))
def test_any_performance_saves_to_the_same_music(new_desk, moves):
    desk = new_desk()
    for move in ["k = 1; xs = [0]", "f = g = rev", *moves]:
        desk.evaluate(move)
    saved(desk, new_desk)


def test_a_file_written_by_hand_is_not_replaced_unasked(desk):
    (mine := Path("mine.py")).write_text("# my notes\n")
    assert "overwrite=True" in desk.evaluate('save("mine.py")').failure.message
    assert mine.read_text() == "# my notes\n"
    desk.run('save("mine.py", overwrite=True)', 'd1(s("bd"))', 'save("mine.py")')
    assert 'd1(s("bd"))' in mine.read_text()


@pytest.mark.parametrize("name", ["no/such/folder.py", "."])
def test_a_bad_name_is_an_error(desk, name):
    assert "cannot write" in desk.evaluate(f"save({name!r})").failure.message
