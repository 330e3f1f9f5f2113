import pytest

from tests.support.audio import between, onsets, read
from tests.support.programs import ROOT
from tests.support.terminal import tidalpy

STEP_SECONDS = 30 / 152
OPENING = [0, 1, 3, 4, 6, 8, 10, 11, 12, 13, 14, 16, 17, 19, 20, 22, 23, 25, 27, 28, 29, 31, 33, 35, 36, 37, 38]


def test_the_rendered_piece_opens_with_xenakiss_rhythm(tmp_path):
    done = tidalpy("render", ROOT / "patterns/psappha.py", "-o", tmp_path / "opening.wav", "--cycles", "5")
    assert done.returncode == 0, done.stderr
    audio, rate = read(tmp_path / "opening.wav")
    heard = onsets(between(audio, 0, 39.5 * STEP_SECONDS, rate), rate)
    assert [time / STEP_SECONDS for time in heard] == pytest.approx(OPENING, abs=0.05)
