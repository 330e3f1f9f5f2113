"""Ableton Link, only ever inside network namespaces that these tests make."""

import sys
from importlib.util import find_spec
from itertools import pairwise
from statistics import median

import pytest

from tests.midi.conftest import stage
from tests.support.manual import blocks
from tests.support.namespaces import gaps, two_machines
from tests.support.programs import unavailable, wait_for
from tidalpy.live.link_peer import Line


def in_phase(one, two, cps=None):
    """Wait until the latest onsets of the two agree. How closely they do is the benchmark's question."""

    def agree():
        ours, theirs = one.onsets()[-16:], two.onsets()
        found = gaps(ours, theirs) if theirs else []
        at_tempo = cps is None or [onset[2] for onset in ours + theirs[-1:]] == pytest.approx([cps] * 17, rel=1e-4)
        return at_tempo and len(found) >= 8 and median(found) < 0.005

    wait_for(agree, lambda: f"agreement of {one.onsets()[-4:]} and {two.onsets()[-4:]}", timeout=60)


def test_tempo_and_phase_are_shared_both_ways_and_play_goes_on_alone():
    if not find_spec("link"):
        unavailable("LinkPython-extern is not installed")
    with two_machines() as (here, there), here.peer(link=True) as one:
        one('setcps(2), d1(s("hh*16"))')
        with there.peer() as two:
            assert two("link_peers(), 'link' in __import__('sys').modules") == [0, False]
            two('setcps(3), d1(s("hh*16"))')
            two("link()")
            wait_for(lambda: two("link_peers()") == 1, "a peer")
            in_phase(one, two, 2)
            assert two("live.status().notes") == ["link: 1 peer"]
            two("setcps(2.5)")
            in_phase(one, two, 2.5)

            one('tempo("480 720")')
            wait_for(lambda: {round(onset[2], 3) for onset in two.onsets()[-16:]} == {2, 3}, "the tempo pattern")
            in_phase(one, two)
            two("setcps(100)")
            in_phase(one, two, 999 / 240)
            assert "20 to 999" in two("str(notices)")

            (example,) = (block.code for block in blocks("docs/sync.md") if block.run_by.endswith("test_link.py"))
            two(f"exec({example!r})")
            wait_for(lambda: 0.5 <= one.onsets()[-1][2] < 0.6, "the example's tempo")
            two('setcps(2), d1(s("hh*16")), set_cycle(1000.37)')
            wait_for(lambda: two.onsets()[-1][1] > 1001, "the jump")
            in_phase(one, two, 2)
            first = next(onset for onset in two.onsets() if onset[1] > 1000)
            assert [onset[1] for onset in two.onsets() if onset[0] >= first[0]][:8] == [
                1000 + n / 16 for n in range(6, 14)
            ]

        with there.peer(link=True) as late:
            wait_for(lambda: late("link_peers()"), "a peer")
            late('d1(s("hh*16"))')
            in_phase(one, late, 2)
            assert [onset[1] for onset in late.onsets()[:8]] == [step / 16 for step in range(8)]
            before = len(one.onsets())
        wait_for(lambda: one("link_peers()") == 0, "the peer to go")
        enough = len(one.onsets()) + 8
        wait_for(lambda: len(one.onsets()) > enough, "more onsets")
        alone = one.onsets()[before:]
        assert [later[1] - earlier[1] for earlier, later in pairwise(alone)] == pytest.approx(
            [1 / 16] * len(alone[1:]), abs=1e-3
        )


def test_without_the_library_one_notice_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "link", None)
    with stage(link=True) as (live, notices):
        assert live.link_peers() == 0
    assert notices == ["Ableton Link needs one more package: pip install LinkPython-extern"]


def test_two_clocks_cross_where_their_phases_agree():
    slow, fast = Line(10, 3.25, 0.5), Line(10.2, 7.3, 1)
    time = slow.crossing(fast)
    assert time == pytest.approx(10.3)
    assert slow.ahead_of(fast.at(time), time) == pytest.approx(0)
