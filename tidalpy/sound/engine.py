"""Starting and stopping the embedded engine's process."""

import glob
import os
import pickle
import subprocess
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from tidalpy.memory import uncapped

_PATIENCE_SECONDS = 30

# The engine prints to the C stdout from its import on, so the answer needs a stream of its own before that.
# An empty `tidalpy` spares the child the pattern vocabulary.
_BOOTSTRAP = """
import os, sys, types
answers = os.dup(1)
os.dup2(2, 1)
sys.modules["tidalpy"] = package = types.ModuleType("tidalpy")
package.__path__ = [sys.argv[1]]
from tidalpy.sound.worker import main
main(answers)
"""


class EngineError(OSError):
    """The sound engine cannot do what was asked. The message is one line, for the user."""


def _alsa_plugins() -> dict[str, str]:
    """The wheel's own ALSA looks for the PulseAudio and PipeWire plugins where only Red Hat keeps them."""
    architecture = sysconfig.get_config_var("MULTIARCH") or "*-linux-*"
    places = (f"/usr/lib/{architecture}/alsa-lib", "/usr/lib64/alsa-lib", "/usr/lib/alsa-lib")
    folders = [folder for place in places for folder in glob.glob(place)]
    return {"ALSA_PLUGIN_DIR": folders[0]} if folders else {}


class Worker:
    """A running `tidalpy.sound.worker`. It ends when this process does, however that happens."""

    @uncapped()
    def __init__(self, job: str, *arguments: Any, variables: dict[str, str] | None = None) -> None:
        # A file, since a full pipe would stall the audio thread.
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _BOOTSTRAP, str(Path(__file__).parents[1])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=_alsa_plugins() | dict(os.environ) | (variables or {}),
            # Out of reach of the terminal's Ctrl-C.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answer: list[Any] = []
        self._reader = threading.Thread(target=self._exchange, args=((job, arguments),), daemon=True)
        self._reader.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def finished(self, timeout: float) -> bool:
        """Wait up to `timeout` seconds for an answer, or for the process to end without one."""
        self._reader.join(timeout)
        return not self._reader.is_alive()

    def answer(self, cancelled: Callable[[], bool] = bool) -> Any:
        if not any(self.finished(0.05) or cancelled() for _ in range(_PATIENCE_SECONDS * 20)) or cancelled():
            raise EngineError(f"The sound engine did not start in {_PATIENCE_SECONDS} seconds.")
        if not self._answer:
            status = self.process.wait()
            cause = self.log().strip().rpartition("\n")[2] if status > 0 else f"signal {-status}"
            raise EngineError(f"The sound engine stopped: {cause}.")
        return self._answer[0]

    def log(self) -> str:
        """All that the engine has printed."""
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def stop(self) -> None:
        assert self.process.stdin and self.process.stdout
        with suppress(OSError):
            self.process.stdin.close()
        try:
            self.process.wait(1 if self._answer else 0)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._reader.join()
        self.process.stdout.close()
        self._log.close()

    def _exchange(self, job: object) -> None:
        assert self.process.stdin and self.process.stdout
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.process.stdin.write(pickle.dumps(job))
            self.process.stdin.flush()
            self._answer.append(pickle.load(self.process.stdout))
