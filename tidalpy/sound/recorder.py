"""Recording what a server plays."""

from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from tidalpy.files import replacing
from tidalpy.osc import message
from tidalpy.sound import commands, files, layout
from tidalpy.sound.connection import Connection, Unanswered
from tidalpy.sound.engine import EngineError
from tidalpy.sound.server import Server, Task

# The disk may stall for half of this, 1.4 s, before the recording has a gap.
_BUFFER_FRAMES = 2**17
_PATIENCE_SECONDS = 15


class Recording:
    """The server writes straight to disk, so a crash keeps the audio. Each time it comes back it starts a new take."""

    def __init__(self, server: Server, path: Path) -> None:
        files.check_format(path, server.host.channels)
        if not path.parent.is_dir():
            raise FileNotFoundError(f"Cannot record to {path}: there is no folder {path.parent}.")
        if path.exists():
            raise FileExistsError(f"{path} exists already. Record to another name.")
        self.path = path
        self._server = server
        self._takes: list[Path] = []
        self._open = False
        server.wait_until_ready()
        self._ask(self._begin_take)
        server.on_return.append(self._resume)

    def finish(self) -> None:
        self._server.on_return.remove(self._resume)
        with suppress(EngineError):
            self._ask(self._end_take)
        # A take that the server never closed has a header that some programs refuse.
        if self._takes != [self.path] or self._open:
            with replacing(self.path) as scratch:
                files.join(self._takes, scratch)
            for take in set(self._takes) - {self.path}:
                take.unlink()

    def _ask(self, task: Task) -> None:
        done: Future[None] = Future()

        def attempt(connection: Connection) -> None:
            if done.set_running_or_notify_cancel():
                try:
                    task(connection)
                    done.set_result(None)
                except (EngineError, Unanswered, ValueError) as error:
                    done.set_exception(EngineError(str(error)))

        if self._server.address is None:
            raise EngineError("The sound engine is not running, so there is nothing to record.")
        self._server.submit(attempt)
        try:
            done.result(_PATIENCE_SECONDS)
        except TimeoutError:
            raise EngineError("The sound engine does not answer.") from None
        finally:
            done.cancel()

    def _next_take(self, suffix: str) -> Path:
        take, number = self.path, len(self._takes)
        while take.suffix.lower() != suffix or take.exists():
            number += 1
            take = self.path.with_name(f"{self.path.stem}-take{number}{suffix}")
        return take

    def _begin_take(self, connection: Connection) -> None:
        channels = self._server.host.channels
        # WAV ends at 4 GB, which is four hours of stereo but much less of more channels.
        header = "wav" if channels <= 2 else "w64"
        take = self._next_take(f".{header}")
        write = message("/b_write", (layout.RECORDER_BUFFER, str(take), header, "int24", 0, 0, 1))
        complaint = connection.run(message("/b_alloc", (layout.RECORDER_BUFFER, _BUFFER_FRAMES, channels)))
        if complaint := complaint or connection.run(write):
            raise EngineError(f"The server cannot record to {take}: {complaint}")
        self._takes.append(take)
        self._open = True
        connection.run(commands.new_synth("recorder", layout.RECORDER, layout.ROOT, {}))

    def _resume(self, connection: Connection) -> None:
        try:
            self._end_take(connection)
            self._begin_take(connection)
        except EngineError as error:
            self._open = True
            self._server.listener.notify(str(error))

    def _end_take(self, connection: Connection) -> None:
        connection.run(*commands.quietly(message("/n_free", (layout.RECORDER,))))
        connection.run(message("/b_close", (layout.RECORDER_BUFFER,)), message("/b_free", (layout.RECORDER_BUFFER,)))
        self._open = False
