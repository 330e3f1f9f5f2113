import io
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests.support.programs import TIDALPY
from tidalpy import *
from tidalpy.draw import Picture, timeline
from tidalpy.errors import LimitError

SVG = "{http://www.w3.org/2000/svg}"


def onset_columns(pattern, **options):
    """Each lane's name, with the columns of its onsets counted from the first cycle line."""
    ruler, *lanes = Picture(pattern, **options).text(width=76).splitlines()
    left = ruler.index("0")
    return {line[:left].strip(): [i for i, cell in enumerate(line[left:]) if cell == "●"] for line in lanes}


def pixels(picture, across, down):
    """The colours at the middles of a grid over a picture of one strip of blocks."""
    image = Image.open(io.BytesIO(picture.png()))
    return [
        [image.getpixel((24 + (x + 0.5) * 1752 / across, 48 + (y + 0.5) * 120 / down)) for x in range(across)]
        for y in range(down)
    ]


def test_sounds_are_lanes():
    assert onset_columns(s("bd*2 [~ sn:1], hh*4")) == {"bd": [0, 16], "hh": [0, 16, 32, 48], "sn:1": [48]}


def test_notes_are_a_roll_with_the_highest_on_top():
    lanes = onset_columns(note("c5 [g5, e4] 0.25 ~").s("saw"))
    assert list(lanes.items()) == [("g5", [16]), ("c5+25", [32]), ("c5", [0]), ("e4", [16])]


def test_simultaneous_colours_are_stacked():
    black, orange, blue, red, green = (0, 0, 0), (255, 165, 0), (0, 0, 255), (255, 0, 0), (0, 128, 0)
    white = (255, 255, 255)
    assert pixels(Picture(steps("{black blue green, orange red}")), 6, 2) == [
        [black, white, blue, red, green, white],
        [orange, white, blue, red, green, white],
    ]


def test_levels_and_signals_are_grey():
    assert [red for red, _, _ in pixels(Picture(tween(0, 1, 3)), 3, 1)[0]] == [0, 128, 255]
    shades = [red for red, _, _ in pixels(Picture(saw.range(200, 400)), 8, 1)[0]]
    assert shades == sorted(set(shades))


def test_one_period_is_shown_or_a_few_cycles():
    assert Picture(s("<bd sn cp>")).cycles == 3
    assert Picture({"a": s("<bd sn>"), "b": s("hh").slow(3)}).cycles == 6
    assert Picture(s("hh*8?")).cycles == Picture(s("bd").slow(1000)).cycles == 4
    assert timeline(s("<bd sn>"), colour=False).endswith("(period 2)")


def test_an_event_from_before_the_picture_has_no_onset():
    assert onset_columns(s("bd").late(1 / 2)) == {"bd": [32]}
    assert "━" in Picture(s("bd").late(1 / 2)).text().splitlines()[1][:4]


def test_users_text_stays_text():
    name = '<a&"b>\x1b[2J'
    picture = Picture({name: pure({"s": name})})
    words = [element.text for element in ElementTree.fromstring(picture._repr_svg_()).iter(f"{SVG}text")]
    assert words.count('<a&"b>?[2J') == 2
    assert "\x1b" not in picture.text()


@pytest.mark.parametrize("width", [12, 40, 200])
@pytest.mark.parametrize(
    "pattern",
    [silence, s("hh*500").n(run(500)), note(rand.segment(200) * 1e6), mini("1e99 -3"), sine, pure(float("nan"))],
)
def test_any_pattern_fits_the_terminal_and_the_page(pattern, width):
    picture = Picture(pattern)
    lines = picture.text(width).splitlines()
    assert 2 <= len(lines) <= 34
    assert max(map(len, lines)) <= width
    assert float(ElementTree.fromstring(picture.svg()).get("height")) < 800


def test_draw_prints_without_colour_into_a_pipe(capsys):
    draw("red blue")
    assert "red" in (printed := capsys.readouterr().out)
    assert "\x1b" not in printed
    assert "\x1b[38;2;255;0;0m" in Picture("red blue").text(colour=True)


def test_a_refused_picture_leaves_the_file(tmp_path):
    old = tmp_path / "my picture.PNG"
    draw(s("bd"), to=old)
    before = old.read_bytes()
    with pytest.raises(LimitError, match="50,000 events"):
        draw(s("hh*1000"), 60, to=old)
    with pytest.raises(ValueError, match=r"\.svg or \.png"):
        draw(s("bd"), to=tmp_path / "a.gif")
    with pytest.raises(ValueError, match="cycles"):
        draw(s("bd"), 0)
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_bytes() == before


def test_blend():
    assert blend("black", "white", 0.2) == "#333333"
    with pytest.raises(ValueError, match="'bleu'"):
        blend("red", "bleu")


def test_render_draws_each_slot(tmp_path):
    (tmp_path / "set.py").write_text('d1(s("bd sn"))\nd2(note("<c e>").s("saw"))\n')
    for name in ("set.svg", "set.png"):
        subprocess.run([*TIDALPY, "render", "set.py", "-o", name], cwd=tmp_path, check=True)
    words = {element.text for element in ElementTree.parse(tmp_path / "set.svg").iter(f"{SVG}text")}
    assert {"bd", "sn", "c5", "e5", "saw", "2"} <= words
    assert Image.open(tmp_path / "set.png").width == 1800


def test_a_repeated_sound_shows_its_whole_cycle():
    assert onset_columns(s("hh*4")) == {"hh": [0, 16, 32, 48]}
    assert Picture(steps("red blue")).cycles == 0.5


def test_a_note_is_drawn_in_its_octave():
    assert list(onset_columns(note("0 0").octave("3 5"))) == ["c5", "c3"]


def test_wrong_arguments_are_named():
    with pytest.raises(TypeError, match=r"say to='x\.png'"):
        draw(s("bd"), "x.png")
    with pytest.raises(TypeError, match=r"draw\(\): cycles must be a number"):
        draw(s("bd"), s("sn"))
    with pytest.raises(TypeError, match=r"draw\(\): pattern must be"):
        draw(None)


def test_numbers_of_any_type_and_size():
    assert blend("black", "white", np.float32(0.5)) == "#808080"
    assert "1e+308" in Picture([1e308, -1e308]).svg()
