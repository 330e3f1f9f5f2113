"""Keeps a server ready to play: starts it, supplies it, and does both again when it is lost."""

import queue
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Protocol

from tidalpy.osc import message
from tidalpy.sound import commands, layout, loading
from tidalpy.sound.clock_check import ClockCheck
from tidalpy.sound.connection import Connection, Unanswered
from tidalpy.sound.engine import EngineError
from tidalpy.sound.hosts import Booted, Embedded, External
from tidalpy.sound.supplies import Inventory, Supply

# Done on the server's thread, in order.
Task = Callable[[Connection], object]

_HEARTBEAT_SECONDS = 0.25
_BOOT_WAIT_SECONDS = 20
_LOAD_WAIT_SECONDS = 3
_LONGEST_PAUSE_SECONDS = 4
_HEARTBEAT = message("/s_get", (layout.MASTER, "level"))


class Listener(Protocol):
    def notify(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...

    def reopen(self) -> None:
        """The server's address has changed, or it has gone."""


class Server:
    def __init__(self, host: Embedded | External) -> None:
        self.host = host
        self.address: tuple[str, int] | None = None  # None while it cannot play
        self.inventory = Inventory(host.sample_buffers, self._order)
        self.on_return: list[Task] = []
        self._tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
        self._unloaded: dict[int | str, Supply] = {}
        self._changed = threading.Condition()
        self._starting = self._closing = self._wanted = False
        self._connection: Connection | None = None
        self._thread = threading.Thread(target=self._keep, name="tidalpy-sound", daemon=True)

    def open(self, listener: Listener) -> None:
        self.listener = listener
        self._starting = True
        self._thread.start()

    def wait_until_ready(self) -> None:
        """Wait for the first boot, and for what has been ordered. A server that is down is not waited for."""
        with self._changed:
            self._wanted = True
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._starting, _BOOT_WAIT_SECONDS)
            self._starting = False
            self._changed.wait_for(lambda: not (self._unloaded and self.address), _LOAD_WAIT_SECONDS)

    def submit(self, task: Task) -> None:
        self._tasks.put(task)

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        if self._connection:
            self._connection.abandoned = True
        self.submit(bool)
        if self._thread.is_alive():
            self._thread.join(10)

    def _keep(self) -> None:
        pause, told, has_run = 0.0, "", False
        while not self._closing:
            try:
                booted = self.host.start(self.listener.warn, lambda: self._closing)
                with closing(Connection(booted.address)) as self._connection:
                    self._set_up(self._connection, booted)
                    if told:
                        self.listener.notify(self.host.back())
                    pause, told, has_run = pause / 2, "", True
                    self._announce(booted.address)
                    self._serve(self._connection)
            except Exception as error:
                # Silence is news only once, but each new reason for not starting is.
                text = self._explain(error)
                if not (self._closing or text == told or (told and isinstance(error, Unanswered))):
                    self.listener.notify(told := text)
            finally:
                self._announce(None)
                self.host.stop()
            self._rest(pause, until_wanted=not (has_run or self.host.retries_unasked))
            pause = 0.25 if self.host.retries_unasked else min(2 * pause + 0.25, _LONGEST_PAUSE_SECONDS)

    def _explain(self, error: Exception) -> str:
        if not isinstance(error, Unanswered):
            return str(error) if isinstance(error, EngineError) else f"The sound engine failed: {error!r}."
        return self.host.lost() if self.address else self.host.missing(str(error).lower())

    def _rest(self, seconds: float, *, until_wanted: bool) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._closing, seconds)
            self._wanted = False
            self._changed.wait_for(lambda: self._closing or self._wanted or not until_wanted)

    def _announce(self, address: tuple[str, int] | None) -> None:
        changed, self.address = address != self.address, address
        if changed and not self._closing:
            self.listener.reopen()
        with self._changed:
            self._starting = False
            self._changed.notify_all()

    def _set_up(self, connection: Connection, booted: Booted) -> None:
        connection.run(*commands.free_tree())
        for code in booted.synthdefs:
            connection.send(message("/d_recv", (code,)))
        connection.run(patience=loading.PATIENCE)
        if complaint := connection.run(*commands.new_tree()):
            raise Unanswered(f"it refused our instruments: {complaint}")
        self.inventory.order_again()
        # The rest follow while it plays, so that a large bank does not lengthen the silence.
        self._load_some(connection)
        for task in self.on_return:
            task(connection)

    def _serve(self, connection: Connection) -> None:
        clock = ClockCheck(connection)
        try:
            while not self._closing:
                try:
                    task = self._tasks.get(timeout=_HEARTBEAT_SECONDS)
                except queue.Empty:
                    self._check(connection, clock)
                else:
                    task(connection)
        finally:
            if self._closing:
                with suppress(Unanswered):
                    connection.send(*commands.free_tree())
                    for buffer in self.inventory.buffers() if isinstance(self.host, External) else ():
                        connection.send(message("/b_free", (buffer,)))

    def _check(self, connection: Connection, clock: ClockCheck) -> None:
        clock.schedule_mark()
        # A server that was restarted or cleared answers, but has no master.
        if connection.run(_HEARTBEAT):
            raise Unanswered("reset")
        if not clock.in_time():
            self.host.out_of_time(self.listener.warn)

    def _order(self, supply: Supply) -> None:
        with self._changed:
            self._unloaded[supply.place] = supply
        self.submit(self._load_some)

    def _load_some(self, connection: Connection) -> None:
        with self._changed:
            batch = loading.next_batch(self._unloaded.values())
        loading.load(connection, batch, self.listener.warn)
        with self._changed:
            for supply in batch:
                if self._unloaded[supply.place] == supply:
                    del self._unloaded[supply.place]
            self._changed.notify_all()
