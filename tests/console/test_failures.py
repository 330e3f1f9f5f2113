"""Bad input: the cause, the user's own line with a caret, and nothing lost."""

import pytest


@pytest.mark.parametrize(
    ("code", "marked", "said"),
    [
        ('d1(s("bd [sn"))', "[", "never closed"),
        ('d1(s("\\x62\\x64 é [sn"))', "[", "never closed"),
        ('  d1 >> s("""bd\n   sn ] cp""")\n    .fast(2)', "]", "closes nothing"),
        ('d1(s("bd").slow(2).fsat(2))', "fsat", "Did you mean 'fast'?"),
        ('d1(s("bd").degradeBy(0.5))', "degradeBy", "Did you mean 'degrade_by'?"),
        ('d1(sond("bd"))', "sond", "Did you mean 'sound'?"),
        ("d1(s(bd))", "bd", 'in quotes: "bd"'),
        ('d1(s("é").fast({}).rev())', "fast({})", "fast"),
        ('d1(s("bd")', "(", "never closed"),
        ("d1(s(\u201cbd sn\u201d))", "\u201c", "typographic quote (left double quotation mark)"),
        ('d1(s("bd sn\u201d))', "\u201d", "typographic quote (right double quotation mark)"),
        ("d1(s(\u2018bd\u2019))", "\u2018", "typographic quote"),
        ('d1(s("bd").speed(\u22121))', "\u2212", "minus sign"),
        ('d1 $ s "bd"', "$", "Haskell"),
        ('n = 4\nd1(n("0").s("bd"))', 'n("0")', "`del n`"),
        ('d1(s("cp"))\n  .fast(2)', "fast", "inside the slot's brackets"),
        ('d1(note("0").map(lambda x: 1 // 0))', "1 // 0", "division"),
        ('d1(s("cp")); setcps(2); [][0]', "[][0]", "IndexError"),
        ("def f(): return f()\nf()", "f()", "RecursionError"),
    ],
)
def test_the_caret_is_under_the_fault_and_the_slot_plays_on(desk, code, marked, said):
    desk.run('d1(s("hh*4"))')
    before = desk.music()
    failure = desk.evaluate(code, file="set.py", line=10).failure
    site = failure.site
    assert site.source == code.split("\n")[site.line - 10]
    assert site.source[site.column : site.end_column] == marked
    assert said in failure.headline
    assert failure.text().count("Did you mean") <= 1
    assert ".py" not in failure.text().replace("set.py", "")
    assert desk.music() == before


def test_the_whole_message(desk):
    desk.run("def half(p):\n\treturn p.fast('日本' and 1 / 0)", file="tools.py", line=7)
    assert desk.evaluate('d1(half(s("bd")))').failure.text() == (
        "tools.py:8:25: ZeroDivisionError: division by zero\n"
        "    return p.fast('日本' and 1 / 0)\n"
        "                             ^^^^^\n"
        '  called from: d1(half(s("bd")))'
    )


def test_a_computed_string_is_shown_beside_the_line(desk):
    text = desk.evaluate('d1(s("bd " + "[sn"))').failure.text()
    assert "    bd [sn\n       ^\n" in text
    assert 'd1(s("bd " + "[sn"))' in text


def test_a_syntax_error_runs_nothing_and_counts_lines_from_the_file(desk):
    failure = desk.evaluate("  x = 1\n  y = (1,\n  2]", file="set.py", line=20).failure
    assert (failure.site.line, "on line 21" in failure.message) == (22, True)
    assert desk.evaluate("x").failure.kind == "NameError"


def test_an_error_in_the_users_own_module_shows_that_line(desk, tmp_path, monkeypatch):
    (tmp_path / "my_riffs.py").write_text("def riff():\n    return missing\n")
    monkeypatch.syspath_prepend(tmp_path)
    failure = desk.evaluate("import my_riffs\nmy_riffs.riff()").failure
    assert (failure.site.line, failure.site.source) == (2, "    return missing")
    assert failure.callers[0].source == "my_riffs.riff()"


def test_long_lines_are_cut_and_text_cannot_act_on_the_terminal(desk):
    text = desk.evaluate(f'd1(s("{"bd " * 5000}[ {"sn " * 5000}"))').failure.text()
    line, carets = text.split("\n")[1:]
    assert len(line) < 200
    assert line[carets.index("^")] == "["
    assert "\x1b" not in desk.evaluate('raise ValueError("\x1b[2J")').failure.text()


def test_an_object_that_resists_inspection_is_still_reported(desk):
    desk.run("class Odd(Exception):\n    def __dir__(self): 1 / 0\n    def __str__(self): exit()")
    assert desk.evaluate("Odd().colour").failure.kind == "AttributeError"
    assert desk.evaluate("raise Odd").failure.kind == "Odd"


def test_a_result_holds_the_value_and_what_was_printed(desk):
    result = desk.evaluate('print("hello")\n6 * 7')
    assert (result.value, result.output, result.failure) == ("42", "hello\n", None)
    assert desk.run('s("bd sn")', "d1(_)") is None
    assert list(desk.live.patterns()) == ["1"]
    assert desk.run("hush") is None
    assert desk.live.patterns() == {}


def test_ctrl_c_just_before_a_statement_stops_it(desk):
    evaluator = desk.console.performance.evaluator
    evaluator.interrupt()
    assert desk.evaluate("while True: pass").failure.interrupted
    assert desk.run("1") == "1"


def test_a_hidden_name_comes_back(desk):
    desk.run("for n in range(3): pass", "del n", 'd1(n("0").s("bd"))')
    assert list(desk.live.patterns()) == ["1"]


def test_sleeping_in_a_block_gets_a_pointer_to_wait(desk):
    assert "wait(" in desk.evaluate('import time\nd1(s("bd"))\ntime.sleep(0)').output
