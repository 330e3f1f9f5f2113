"""Finding statements, decoding text, and knowing where each character of a string was written."""

import ast
import codecs
import pickle
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tidalpy.console.evaluator import Evaluator
from tidalpy.console.pipe import Statements
from tidalpy.console.source.block import MAX_CHARACTERS, Block
from tidalpy.console.source.compiling import compile_block
from tidalpy.console.source.decoding import StreamDecoder, UnreadableError, decode, read_text
from tidalpy.console.source.literals import PlacedText
from tidalpy.errors import LimitError

SET = '''\
import functools

@functools.cache

def shout(word):
    loud = word.upper()

# a comment at the margin
    return loud

if shout("a") == "b":
    x = 0
else:
    x = " bd  sn "  # not a bracket: (
        # between
        .strip()

        .split()
poem = """one
  .two
"""
half = (1 +
.5)
x, poem, half
'''
VALUE = (["bd", "sn"], "one\n  .two\n", 1.5)


def value_of(code, **place):
    evaluator = Evaluator({})
    return [evaluator.run(step) for step in compile_block(Block(code, **place))][-1]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_chains_blank_lines_and_comments(newline):
    assert value_of(SET.replace("\n", newline)) == VALUE


@pytest.mark.parametrize("margin", ["    ", "\t", " "])
def test_an_indented_paste_runs_and_its_strings_are_untouched(margin):
    code = "".join(margin + line for line in SET.splitlines(keepends=True))
    assert value_of(code) == (["bd", "sn"], f"one\n{margin}  .two\n{margin}", 1.5)


def test_a_paste_whose_first_line_lost_its_indentation():
    assert value_of("a = 1\n    b = 2\n    def f():\n        return a + b\n    f()") == 3


def test_python_keeps_its_meaning():
    code = """\
from __future__ import annotations
def f(x: Later = "d") -> "int":
    "doc"
    match x:
        case "d":
            return f"{x!r:>{len('abcd')}}" "!"
f.__doc__, f(), {"k": 1}["k"], b"b", "a" "b" * 2; ...
f.__doc__, f(), f.__annotations__
"""
    assert value_of(code) == ("doc", " 'd'!", {"x": "Later", "return": "'int'"})


def test_a_long_chain_runs_and_an_endless_one_is_refused():
    assert value_of('"a"' + "\n.lower()" * 100) == "a"
    with pytest.raises(SyntaxError, match="limit"):
        value_of('"a"' + ".lower()" * 50_000)
    with pytest.raises(LimitError, match="4,000,000"):
        value_of("#" * (MAX_CHARACTERS + 1))


@given(st.lists(st.sampled_from([*"()[]'\"\\#.:\n\n  \tx1=é", '"""', "if x", "def f()", "else", "@", "\0"])))
def test_rubbish_is_a_syntax_error_and_python_is_accepted(pieces):
    code = "".join(pieces)
    try:
        expected = len(compile(code + "\n", "", "exec", ast.PyCF_ONLY_AST).body)
    except (SyntaxError, ValueError):
        expected = None
    try:
        steps = compile_block(Block(code))
    except SyntaxError:
        assert expected is None
    else:
        assert expected in (None, len(steps))


def written(code, text, start, end, first_line=1):
    begin, finish = text.span(start, end)
    assert begin.line == finish.line
    return code.split("\n")[begin.line - first_line][begin.column : finish.column]


def test_a_string_knows_its_place_through_indentation_and_chains():
    code = '    é = []\n    é # x\n      .append("bd 日本 sn")\n    é[0]'
    text = value_of(code, file="set.py", line=10, tag=7)
    assert (text.block.file, text.block.tag) == ("set.py", 7)
    assert text.span(6, 8) == ((12, 21), (12, 23))
    assert written(code, text, 6, 8, first_line=10) == "sn"


PIECES = ["bd", " ", "é", "🥁", "#", r"\n", r"\\", r"\x41", r"\101", r"\u00e9", r"\N{BULLET}", r"\'", r"\"", "\\\n"]
LITERALS = st.builds(
    lambda prefix, quote, pieces, breaks: prefix + quote + ("\n" * breaks * (len(quote) == 3)).join(pieces) + quote,
    st.sampled_from(["", "r", "u"]),
    st.sampled_from(["'", '"', '"""', "'''"]),
    st.lists(st.sampled_from(PIECES), max_size=6),
    st.booleans(),
)


@given(st.lists(LITERALS, min_size=1, max_size=3), st.sampled_from([" ", "\n  ", " # it's\n"]))
def test_each_character_maps_to_what_wrote_it(literals, gap):
    code = f"  ('é', {gap.join(literals)})[1]"
    text = value_of(code)
    assert text == ast.literal_eval(f"({gap.join(literals)})")
    places = [text.place(index) for index in range(len(text) + 1)]
    assert places == sorted(set(places))
    for index, character in enumerate(text):
        spelling = written(code, text, index, index + 1) or "\n"
        assert character in (spelling, len(spelling) > 1 and ast.literal_eval(f'"{spelling}"'))


def test_a_placed_string_leaves_the_process_as_a_plain_one():
    text = value_of('x = "bd"; x')
    assert isinstance(text, PlacedText)
    assert type(pickle.loads(pickle.dumps(text))) is str


TEXT = '# café\nd1(s("bd"))\n'
SAVED_AS = [
    TEXT.encode(),
    TEXT.encode("utf-8-sig"),
    TEXT.replace("\n", "\r\n").encode("utf-16"),
    codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    TEXT.encode("utf-16-le"),
    TEXT.encode("utf-16-be"),
    TEXT.encode("utf-32"),
    TEXT.replace("\n", "\r").encode(),
    TEXT.replace("\n", "\r\n").encode("cp1252"),
]


@pytest.mark.parametrize("data", SAVED_AS)
def test_files_and_pipes_read_the_same_however_they_were_saved(data):
    warnings = []
    assert decode(data, "set.py", warnings.append) == TEXT
    assert len(warnings) == (data is SAVED_AS[-1])
    stream = StreamDecoder()
    assert "".join(stream.feed(data[at : at + 1]) for at in range(len(data) + 1)) == TEXT


def test_a_guessed_code_page_is_named_and_a_declared_one_is_used():
    warnings = []
    decode("x = 1\n# щёлк".encode("cp1251"), "set.py", warnings.append)
    assert "set.py, line 2" in warnings[0]
    assert "cp1252" in warnings[0]
    assert decode("# coding: cp1251\n# щёлк".encode("cp1251"), "set.py", pytest.fail).endswith("щёлк")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"RIFF\x24\x08\x00\x00WAVEfmt \x10\x00\x00\x00\xff", "not a text file"),
        (b"{\\rtf1\\ansi d1}", "rich text"),
        (b"# coding: klingon\n", "'klingon'"),
        (codecs.BOM_UTF8 + b"a\n\xff", "line 2"),
        (b"#" * (MAX_CHARACTERS + 1), "limit"),
    ],
    ids=range(5),
)
def test_what_is_not_a_set_is_named(tmp_path, data, cause):
    (path := tmp_path / "my set.py").write_bytes(data)
    with pytest.raises(UnreadableError, match=f"my set.py.*{cause}"):
        read_text(path, pytest.fail)


@given(st.lists(st.integers(0, len(SET)), max_size=8))
def test_a_pipe_gives_the_same_statements_however_it_is_cut(cuts):
    statements, edges = Statements(), [0, *sorted(cuts), len(SET)]
    blocks = [block for start, end in pairwise(edges) for block in statements.add(SET[start:end])]
    assert [block.line for block in blocks + statements.finish()] == [1, 3, 11, 19, 22, 24]


def test_a_pause_in_a_pipe_runs_what_is_whole_and_a_late_line_extends_it():
    statements = Statements()

    def after_pause(text):
        blocks = statements.add(text)
        return [block.code for block in blocks + (statements.pause() if statements.patience else [])]

    assert after_pause("d1 >> f(\n") == []
    assert after_pause("1)\n") == ["d1 >> f(\n1)"]
    assert after_pause("  .fast(2)\n") == ["d1 >> f(\n1)\n  .fast(2)"]
    assert after_pause("while True: pass\n") == ["while True: pass"]
    assert after_pause("def f():\n  a = 1\n") == []
    assert after_pause("\n") == ["def f():\n  a = 1"]
    assert after_pause("  return a\n\n") == ["def f():\n  a = 1\n\n  return a"]
    assert after_pause("  f()\n") == ["  f()"]
    assert statements.finish() == []


def test_a_bracket_left_open_in_a_pipe_does_not_swallow_what_follows():
    statements = Statements()
    blocks = statements.add('d1(s("bd")\nd2(stack(\ns("a"),\ns("b")\nif x\nelse y))\nhush()\n') + statements.finish()
    assert [block.line for block in blocks] == [1, 2, 7]
