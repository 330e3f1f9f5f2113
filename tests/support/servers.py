"""Private sound servers for tests: PulseAudio, JACK, scsynth and sclang. None needs a sound card."""

import os
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tests.support.audio import RATE, read
from tests.support.programs import need, running, wait_for

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def hasten(process):
    """Give a running server real-time priority where that is allowed, as it has on a desktop."""
    for thread in Path(f"/proc/{process.pid}/task").glob("*"):
        with suppress(OSError):
            os.sched_setscheduler(int(thread.name), os.SCHED_FIFO, os.sched_param(3))


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def no_sound_card(monkeypatch):
    monkeypatch.setenv("ALSA_CONFIG_PATH", os.devnull)


def succeeds(command, env):
    return subprocess.run(command, env=env, stdin=subprocess.DEVNULL, timeout=30, **QUIET).returncode == 0


@dataclass
class Server:
    """A server that programs find through environment variables."""

    variables: dict
    folder: Path

    @property
    def env(self):
        return os.environ | self.variables

    def use(self, monkeypatch):
        for name, value in self.variables.items():
            monkeypatch.setenv(name, value)


class SoundCard(Server):
    """A null sink, and all that has been played into it."""

    rate = RATE

    @property
    def tape(self):
        return self.folder / "tape.raw"

    def seconds(self):
        return self.tape.stat().st_size / 8 / RATE

    def audio(self):
        samples = np.fromfile(self.tape, dtype="<f4")
        return samples[: len(samples) // 2 * 2].reshape(-1, 2)

    def wait(self, seconds):
        end = self.seconds() + seconds
        wait_for(lambda: self.seconds() >= end, "the recording", timeout=30 + seconds)


@contextmanager
def pulseaudio():
    need("pulseaudio", "pactl", "parec")
    with tempfile.TemporaryDirectory(prefix="pa") as folder:
        # The system's own ALSA settings might lead to real speakers.
        alsa = Path(folder, "asound.conf")
        alsa.write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
        card = SoundCard({"PULSE_SERVER": f"unix:{folder}/native", "ALSA_CONFIG_PATH": str(alsa)}, Path(folder))
        private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), folder)
        server = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"]
        server += ["-L", f"module-native-protocol-unix socket={folder}/native auth-anonymous=1"]
        # Without rewinds the idle sink works 50 ms ahead, not 2 s, so its clock is right from the start.
        server += ["-L", f"module-null-sink sink_name=t rate={RATE} format=float32le norewinds=1"]
        recorder = ["parec", "-d", "t.monitor", "--latency-msec=10", "--format=float32le", f"--rate={RATE}"]
        with running(server, env=os.environ | private | {"DBUS_SESSION_BUS_ADDRESS": "disabled:"}, **QUIET) as process:
            wait_for(lambda: succeeds(["pactl", "get-sink-mute", "t"], card.env | private), "PulseAudio")
            hasten(process)
            with card.tape.open("wb") as tape, running(recorder, env=card.env | private, stdout=tape):
                card.wait(0.2)
                yield card


@dataclass
class Jack(Server):
    name: str

    @contextmanager
    def recording(self, seconds, ports=("SuperCollider:out_1", "SuperCollider:out_2")):
        """Record for whole `seconds` from now. Yields a function that waits for the end and returns the samples."""
        need("jack_rec")
        path = self.folder / f"{uuid.uuid4().hex}.wav"
        command = ["jack_rec", "-f", path, "-d", int(np.ceil(seconds)), "-b", 32, "-B", 1 << 20, *ports]
        with running(command, env=self.env, **QUIET) as recorder:

            def take():
                assert recorder.wait(seconds + 60) == 0
                return read(path)[0]

            wait_for(lambda: path.exists() and path.stat().st_size > 1000, "jack_rec")
            hasten(recorder)
            yield take

    def record(self, seconds, **options):
        with self.recording(seconds, **options) as take:
            return take()


@contextmanager
def jack(period=256, timeout_ms=2000):
    need("jackd", "jack_lsp")
    name = f"tp{uuid.uuid4().hex[:8]}"
    variables = {"JACK_DEFAULT_SERVER": name, "JACK_NO_AUDIO_RESERVATION": "1", "JACK_NO_START_SERVER": "1"}
    with tempfile.TemporaryDirectory(prefix="jack") as folder:
        server = Jack(variables, Path(folder), name)
        # Synchronous mode waits for a slow client, where the default would drop its block.
        command = ["jackd", "-n", name, "-r", "-S", "-t", timeout_ms, "-d", "dummy", "-r", RATE, "-p", period]
        try:
            with running(command, env=server.env, **QUIET) as process:
                wait_for(lambda: succeeds(["jack_lsp"], server.env), "JACK")
                hasten(process)
                yield server
        finally:
            for leftover in Path("/dev/shm").glob(f"jack*_{name}_*"):
                leftover.unlink(missing_ok=True)


@dataclass
class Program:
    """A running program, and what it has printed."""

    process: subprocess.Popen
    log: Path
    port: int = 0

    def output(self):
        return self.log.read_text(errors="replace")

    def wait_for(self, text, timeout=60):
        wait_for(lambda: text in self.output(), lambda: f"{text!r} in:\n{self.output()}", timeout)


@contextmanager
def logged(command, env, port=0):
    with (
        tempfile.NamedTemporaryFile() as log,
        running(command, env=env, stdout=log, stderr=subprocess.STDOUT) as process,
    ):
        yield Program(process, Path(log.name), port)


@contextmanager
def scsynth(server, port=None, options=()):
    """A stock scsynth on a JACK server."""
    need("scsynth")
    port = port or free_port()
    command = ["scsynth", "-u", port, "-B", "127.0.0.1", "-R", 0, "-D", 0, "-i", 0, "-o", 2, *options]
    with logged(command, server.env, port) as program:
        program.wait_for("server ready")
        hasten(program.process)
        try:
            yield program
        finally:
            # A signal would leave JACK waiting for the lost client.
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender, suppress(subprocess.TimeoutExpired):
                if program.process.poll() is None:
                    sender.sendto(b"/quit\0\0\0,\0\0\0", ("127.0.0.1", port))
                    program.process.wait(5)
            Path(f"/dev/shm/SuperColliderServer_{port}").unlink(missing_ok=True)


@contextmanager
def loopback_only():
    """Environment variables that keep a program off the network, when it would listen on every interface."""
    need("cc")
    with tempfile.TemporaryDirectory() as folder:
        guard = f"{folder}/loopback_only.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-o", guard, Path(__file__).with_name("loopback_only.c")], check=True)
        yield {"LD_PRELOAD": guard}


@contextmanager
def sclang(file, env, *arguments):
    """Run a file in sclang, which gets `arguments` as `thisProcess.argv`."""
    need("sclang")
    port = free_port()
    headless = {"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_CHROMIUM_FLAGS": "--no-sandbox"}
    with (
        loopback_only() as confined,
        logged(["sclang", "-u", port, file, *arguments], dict(env) | headless | confined, port) as program,
    ):
        yield program
