"""Every set that comes with the project, through the real command."""

import numpy as np
import pytest

from tests.support.audio import level, read
from tests.support.programs import ROOT
from tests.support.terminal import tidalpy
from tidalpy.sound.layout import CEILING

SETS = sorted([*ROOT.glob("patterns/*.py"), *ROOT.glob("synths/*.py")])


@pytest.mark.parametrize("path", SETS, ids=lambda path: path.name)
def test_a_set_renders_whole_without_a_warning_or_the_limiter(path, tmp_path):
    done = tidalpy("render", path, "-o", tmp_path / "set.wav")
    assert done.returncode == 0, done.stderr
    assert [line for line in done.stderr.splitlines() if not line.endswith("%")] == []
    audio, _ = read(tmp_path / "set.wav")
    assert np.abs(audio).max() < CEILING - 0.01
    assert level(audio) > -35
    assert np.abs(audio[-10:]).max() < 0.001
