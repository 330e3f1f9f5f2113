"""`tidalpy play --watch`."""

import signal

from tests.console.test_heard import LATENCY, assert_unbroken
from tests.support.osc import Listener
from tests.support.terminal import piped

WATCHED = {"file": "set.py", "kind": "watched"}


def test_each_save_is_played_and_a_broken_one_changes_nothing(tmp_path):
    (path := tmp_path / "my set.py").write_text('setcps(2)\nd1(s("bd*8"))\nd2(s("hh"))\n')
    with Listener() as dirt, piped("play", "--watch", path, "--out", dirt.out, *LATENCY) as play:
        dirt.wait_for(2, s="bd")
        path.write_text('d1(s("never*8"))\nd2(s("hh [")\n')
        play.wait_for_text("SyntaxError")
        path.write_text('d1(s("never*8"))\nd2(oops)\n')
        play.wait_for_text("my set.py:2:4: NameError")
        path.unlink()
        play.wait_for_text("cannot read")
        path.write_text('while True:\n    d1(s("cp*8"))\n    wait(1)\n')
        dirt.wait_for(2, s="cp")
        (tmp_path / "scratch").write_text('d1(s("sn*8"))\r\n', encoding="utf-16")
        (tmp_path / "scratch").replace(path)
        dirt.wait_for(16, s="sn")
        play.process.send_signal(signal.SIGINT)
        assert play.finish() == 0
        assert_unbroken(dirt.played(_id_="1"), 8, 2)
        assert dirt.played(s="never") == []
        assert dirt.played(s="hh")[-1].time < dirt.played(s="cp")[0].time
    assert play.output.count("That save changed nothing") == 2


def test_a_save_takes_back_only_what_the_file_did(desk):
    desk.run('d1(s("bd")); d2(s("sn")); d3(s("hh")); d4(s("oh"))\nmute(1)\nall_slots(fast(2))', **WATCHED)
    desk.run('d3(s("cp")); mute(4)')
    desk.run('d1(s("bd")); d4(s("oh"))', **WATCHED)
    assert list(desk.live.patterns()) == ["1", "3"]
    assert desk.live.state().transform is None
