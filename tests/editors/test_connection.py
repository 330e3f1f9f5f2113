"""Who may connect, and that no editor can harm the music or another editor."""

import json
import os
import signal
import socket
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from tests.editors.rig import PATIENT, instance
from tests.support.manual import blocks
from tests.support.osc import Listener
from tests.support.programs import TIDALPY, running, wait_for
from tests.support.terminal import piped, repl, tidalpy
from tidalpy.console.editor import addresses, server
from tidalpy.console.editor.channel import MAX_BACKLOG
from tidalpy.console.editor.wire import MAX_MESSAGE, encode


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


def test_the_socket_is_private_and_goes_when_the_program_does():
    with instance(umask=0) as program:
        folder = Path(os.environ["XDG_RUNTIME_DIR"], "tidalpy")
        assert (program.path.parent, mode(folder)) == (folder, 0o700)
        assert mode(program.path) == mode(program.address["socket"]) == 0o600
        assert "port" not in program.address
        assert program.peer().ask("eval", code="exit(3)")["output"] == ""
        assert program.process.wait(30) == 3
    assert list(folder.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux says who is calling")
def test_the_caller_must_be_the_same_user(monkeypatch):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        assert server.is_same_user(ours)
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        assert not server.is_same_user(ours)


def test_a_folder_open_to_others_is_refused_and_the_repl_still_runs():
    folder = addresses.private_folder()
    folder.chmod(0o777)
    result = tidalpy("--out", "none", code="6 * 7")
    assert (result.returncode, result.stdout) == (0, "42\n")
    assert f"Editors cannot attach: {folder} must be your own folder" in result.stderr
    assert list(folder.iterdir()) == []
    with pytest.raises(PermissionError):
        addresses.find()


def test_without_a_socket_it_listens_on_loopback_for_the_token_alone(tmp_path, monkeypatch):
    too_long_for_a_socket = tmp_path / ("deep" * 30)
    too_long_for_a_socket.mkdir()
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(too_long_for_a_socket))
    proof = tmp_path / "ran"
    request = json.dumps({"op": "eval", "code": f"open({str(proof)!r}, 'w')"})
    with instance() as program:
        assert "socket" not in program.address
        assert (len(program.address["token"]), mode(program.path)) == (64, 0o600)
        for greeting, cause in [
            ('{"op": "hello", "protocol": 1}', "token is wrong"),
            ('{"op": "hello", "protocol": 1, "token": "é"}', "token is wrong"),
            (request, '"hello"'),
            ("POST / HTTP/1.1\r", "not JSON"),
        ]:
            stranger = program.stranger()
            stranger.socket.sendall(f"{greeting}\n{request}\n".encode())
            assert cause in stranger.read()["refused"]
            assert stranger.read() is None
        silent = [program.stranger() for _ in range(server.MAX_STRANGERS + 1)]
        assert silent[0].read() is None
        result = tidalpy("send", "6 * 7")
        assert (result.stdout, result.stderr) == ("42\n", "")
    assert not proof.exists()


def test_rubbish_and_stalls_harm_nobody():
    with Listener() as dirt, instance(*PATIENT, out=dirt.out) as program:
        good, rude = program.peer(), program.peer()
        good.ask("eval", code='setcps(2); d1(s("bd*4"))')
        newer = program.stranger()
        newer.send("hello", protocol=2)
        assert "speaks protocol 1, not 2" in newer.read()["refused"]
        for line in (b"\xff\x00", b"[]", b"[" * 100_000, b'{"op": "status", "id": NaN}'):
            rude.socket.sendall(line + b"\n")
            assert "id" not in rude.next(lambda message: "refused" in message)
        for request, cause in [
            ({"op": "evl"}, "Did you mean"),
            ({"op": "eval"}, '"code" is missing'),
            ({"op": "eval", "code": 1}, '"code" must be a string'),
            ({"op": "eval", "code": "", "line": 10**30}, "out of range"),
            ({"op": "run", "buffer": 9, "unit": "line"}, '"text" first'),
            ({"op": "text", "buffer": 1, "text": "x" * 4_000_001}, "past the limit"),
        ]:
            assert cause in rude.ask(**request)["refused"]
        assert rude.ask("eval", code=r"print('\0\ud800\\u0000')")["output"] == "\ufffd?\\u0000\n"
        rude.socket.sendall(b"?\n" * server.MAX_UNREADABLE)
        rude.next(lambda message: "could not be read" in message.get("refused", ""))

        endless = program.peer(events=False)
        endless.socket.sendall(b"x" * MAX_MESSAGE)
        assert "past the limit" in endless.read()["refused"]
        halting = program.peer()
        halting.socket.sendall(b'{"op": "eval", "code": "hush()"}')
        halting.close()

        deaf, requests = program.peer(events=False), 3 * MAX_BACKLOG // 900_000
        codes = [*["print('x' * 900_000)"] * requests, "print('all', 'ran')"]
        deaf.socket.sendall(b"".join(encode({"op": "eval", "id": 0, "code": code}) for code in codes))
        good.printed("all ran")
        received = 0
        while data := deaf.socket.recv(1 << 20):
            received += len(data)
        assert received < MAX_BACKLOG

        assert good.ask("status")["playing"] == ["1"]
        cycles = [message["cycle"] for message in dirt.wait_for(len(dirt.played()) + 4)]
        assert cycles == [step / 4 for step in range(len(cycles))]


def test_a_second_repl_does_not_take_over_and_a_crash_leaves_nothing_in_the_way():
    with instance() as first, repl("--out", "none") as second:
        second.wait_for_text(f"To reach this one: tidalpy send --to {second.pid}")
        assert [address.pid for address in addresses.running().values()] == [first.process.pid, second.pid]
        assert tidalpy("send", "import os; os.getpid()").stdout == f"{first.process.pid}\n"
        assert tidalpy("send", "--to", second.pid, "x = 'sent'").returncode == 0
        second.wait_for_text(">>> x = 'sent'")
        first.process.kill()
        first.process.wait()
        assert Path(first.address["socket"]).exists()
        assert tidalpy("send", "x").stdout == "'sent'\n"
        assert not first.path.exists()
        assert not Path(first.address["socket"]).exists()


def test_names_are_kept_apart_and_editors_can_be_kept_out():
    with instance("--name", "stage"), piped("--out", "none", "--no-editors") as closed:
        closed.run("1")
        assert tidalpy("send", "--list").stdout == f"stage  REPL in {os.getcwd()}\n"
        assert "running under the name 'stage'" in tidalpy("--out", "none", "--name", "stage").stderr
        with pytest.raises(ConnectionError, match="Running now: stage"):
            addresses.find("stag")


def test_send_gives_values_output_errors_and_exit_statuses():
    nobody = tidalpy("send", "hush()")
    assert (nobody.returncode, nobody.stderr.startswith("tidalpy: no REPL is running")) == (1, True)
    with Listener() as dirt, instance(out=dirt.out) as program:
        result = tidalpy("send", 'd1(s("bd")); print("é"); 1 + 1')
        assert (result.returncode, result.stdout, result.stderr) == (0, "é\n2\n", "")
        dirt.wait_for(s="bd")
        result = tidalpy("send", "-", code='d1(s("sn"))\nd2(s("bd [sn"))')
        assert (result.returncode, result.stdout) == (1, "")
        assert result.stderr.startswith("<sent>:2:10: NotationError")
        saved = 'def f():\r\n    x = "名"\r\n\r\n    return x\r\nf()'.encode("utf-16")
        assert subprocess.run([*TIDALPY, "send", "-"], input=saved, capture_output=True).stdout.decode() == "'名'\n"
        assert tidalpy("send", "--status").stdout.endswith("|  d1\n")

        watcher = program.peer()
        with running([*TIDALPY, "send", "print('in', 'loop')\nwhile True: pass"]) as sender:
            watcher.printed("in loop")
            sender.send_signal(signal.SIGINT)
            assert sender.wait(30) == 130
        wait_for(lambda: not watcher.ask("status")["busy"], "Ctrl-C to stop the loop")
        assert tidalpy("send", "--hush").returncode == 0
        assert watcher.ask("status")["playing"] == []
        assert not dirt.played(s="sn")


def test_the_manuals_client_works(tmp_path):
    (script,) = [block.code for block in blocks("docs/editors.md") if block.run_by and block.language == "python"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with Listener() as dirt, instance(out=dirt.out):
        done = subprocess.run([sys.executable, "-c", script], capture_output=True, env={**os.environ, "PATH": path})
        assert "cycle" in json.loads(done.stdout), done.stderr
        dirt.wait_for(s="bd")
