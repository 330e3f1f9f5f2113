"""Finding the code under the cursor, and following its words while the text is edited."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tidalpy.console.editor.document import Document, from_units, to_units
from tidalpy.console.editor.edits import edits_between, followed
from tidalpy.console.editor.units import block_at, line_at
from tidalpy.console.source.block import Block, Place

texts = st.lists(st.sampled_from(["bd", "sn", " ", "\n", "(", '"', "é", "\n\n"]), max_size=30).map("".join)


@given(texts, texts, st.none() | st.integers(0, 60))
def test_what_the_edits_leave_alone_is_the_same_text(old, new, cursor):
    edits = edits_between(old, new, cursor)
    assert len(old) + sum(edit.inserted - edit.removed for edit in edits) == len(new)
    for index, character in enumerate(old):
        if stretch := followed((index, index + 1), edits):
            assert new[slice(*stretch)] == character


@given(texts, texts, texts)
def test_an_insertion_loses_nothing(before, inserted, after):
    old = before + after
    edits = edits_between(old, before + inserted + after, len(before + inserted))
    assert all(followed((index, index + 1), edits) for index in range(len(old)))


def track(first, *versions):
    """Evaluate `first`, whose word is in «», and show it in the last version. A | is the cursor."""
    document, start, end = Document("characters"), first.index("«"), first.index("»") - 1
    text = first.replace("«", "").replace("»", "")
    document.update("set.py", text, 0)
    block = document.cut((0, len(text)))
    places = [place_of(text, offset) for offset in (start, end)]
    for number, version in enumerate(versions):
        text = version.replace("|", "")
        document.update("set.py", text, number, place_of(text, version.index("|")) if "|" in version else None)
        found = document.find(block, *places)
    return f"{text[: found[0]]}«{text[slice(*found)]}»{text[found[1] :]}" if found else None


def place_of(text, offset):
    return Place(text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset) - 1)


@pytest.mark.parametrize(
    "versions",
    [
        ('s("bd «sn»")', '# é\n\nd1(s("bd sn"))', '# é\n\nd1(s("bd «sn»"))'),
        ('s("bd «sn»")', 's("bd hh sn*2")', 's("bd hh «sn»*2")'),
        ('s("«bd» bd")', 's("b|bd bd")', 's("bd|bd bd")', 's("bd |bd bd")', 's("bd «bd» bd")'),
        ('s("«bd» bd")', 's("bd bd |bd")', 's("«bd» bd bd")'),
        ('s("bd «bd» sn")', 's("b|d sn")', 's("«bd» sn")'),
        ('s("«bd» sn")\n', 's("bd cp")\ns("bd sn")\n', 's("bd cp")\ns("«bd» sn")\n'),
        ('s("«bd»")\n', 's("bd")\ns|("bd")\n', 's("«bd»")\ns("bd")\n'),
        ('s("«bd»")\n', 's|("bd")\ns("bd")\n', 's("bd")\ns("«bd»")\n'),
        ('s("bd")\ns("«bd»")\n', 's|("bd")\n', 's("«bd»")\n'),
        ('s("«bd»")\nhush()\n', "hush()\n", 'hush()\n  s("bd")\n', 'hush()\n  s("«bd»")\n'),
        ('s("«bd»")\nx = 1\ny = 2\n', 'x = 1\ny = 2\ns("bd")\n', 'x = 1\ny = 2\ns("«bd»")\n'),
        ('s("bd «sn»")', 's("bd sxn")', 's("bd sn")', 's("bd «sn»")'),
        ('a("bd")\nb("bd «sn» bd")', 'a("kick")\nb("kick sn kick")', 'a("kick")\nb("kick «sn» kick")'),
    ],
    ids=[
        *("around", "in the string", "same word typed before", "same word put after", "same word deleted"),
        *("like line above", "copy below", "copy above", "twin deleted", "cut and paste", "moved", "undone"),
        "replaced everywhere",
    ],
)
def test_a_word_is_followed(versions):
    assert track(*versions[:-1]) == versions[-1]


def test_a_changed_word_goes_dark_and_its_twin_does_not_take_over():
    assert track('s("bd «sn»")\ns("bd sn")', 's("bd cp")\ns("bd sn")') is None
    assert track('s("«bd»")\n\ns("bd")', '\ns("bd")') is None


def test_code_that_came_another_way_is_found_by_its_text(tmp_path):
    document = Document("bytes")
    document.update(str(tmp_path / "set.py"), 's("bd")\n\n# new\nx = "é"; s("bd")\n', 0)
    (tmp_path / "link.py").symlink_to("set.py")
    block = Block('x = "é"; s("bd")\nhush()', str(tmp_path / "link.py"), 2)
    assert document.holds(block)
    assert not document.holds(Block(block.code, "other.py"))
    assert document.range_of(document.find(block, Place(2, 12), Place(2, 14))) == [4, 13, 4, 15]


@pytest.mark.parametrize(("columns", "count"), [("characters", 3), ("bytes", 7), ("utf-16", 4)])
def test_columns_are_counted_as_the_editor_does(columns, count):
    assert to_units("aé🥁b", 3, columns) == count
    assert from_units("aé🥁b", count, columns) == 3


SET = '''\
# a comment
d1(s("bd"))
d2(s("sn")
   .fast(2))

def beat():
    a = 1

    return a

d3(s("hh",

d4(s("""cp

rim"""))
x = s("bd")

  .fast(2)
'''


@pytest.mark.parametrize(
    ("line", "alone", "block"),
    [
        (2, (2, 2), (1, 4)),
        (4, (3, 4), (1, 4)),
        (6, (6, 9), (6, 9)),
        (7, (7, 7), (6, 9)),
        (8, (8, 8), (6, 9)),
        (11, (11, 11), (11, 11)),
        (13, (13, 15), (13, 18)),
        (18, (16, 18), (13, 18)),
    ],
)
def test_the_line_and_the_block_under_the_cursor(line, alone, block):
    for find, (first, last) in ((line_at, alone), (block_at, block)):
        assert find(SET.split("\n"), line - 1) == range(first - 1, last)


def test_there_is_no_block_between_blocks():
    assert not block_at(SET.split("\n"), 4)


@given(texts)
def test_a_block_holds_the_cursor_and_is_the_same_from_any_of_its_lines(text):
    lines = text.split("\n")
    for index, line in enumerate(lines):
        block = block_at(lines, index)
        assert index in block or not line.strip()
        assert all(block_at(lines, other) == block for other in block)
