"""Commands that add and remove outputs."""

from collections.abc import Iterable
from typing import Any

from tidalpy.live.core import Core, command
from tidalpy.live.courier.protocol import Close, Command
from tidalpy.live.notices import Notices
from tidalpy.live.outlets import MAX_OFFSET, Outlet
from tidalpy.live.scheduler import Scheduler
from tidalpy.live.values import number
from tidalpy.outputs.base import Onset, Output, OutputError
from tidalpy.outputs.registry import make_output


class _Host:
    """What the session does for one output."""

    def __init__(self, outlet: Outlet, scheduler: Scheduler, notices: Notices) -> None:
        self.notify = notices.notify
        self.warn = notices.warn
        self.refill = scheduler.refill
        self._outlet = outlet
        self._scheduler = scheduler

    def command(self, message: Any) -> None:
        self._scheduler.post(lambda: self._scheduler.dispatch.courier.send(Command(self._outlet.number, message)))

    def reopen(self) -> None:
        self._scheduler.post(lambda: self._scheduler.dispatch.reopen(self._outlet))


class Routing(Core):
    @property
    def outputs(self) -> dict[str, Output]:
        """The outputs by name. The first is the default."""
        return {name: outlet.output for name, outlet in self._outlets.by_name.items()}

    def output_of(self, onset: Onset) -> Output | None:
        outlet = self._outlets.of(onset)
        return outlet.output if outlet else None

    def sounds(self) -> Iterable[str]:
        """The names that `s` can take, as far as the outputs know them."""
        return sorted({name for output in self.outputs.values() for name in output.sounds()})

    def refill(self) -> None:
        """Encode everything that is queued again."""
        if self._scheduler:
            self._scheduler.refill()

    @command
    def add_output(
        self, out: str | Output, name: str | None = None, offset: float | None = None, *, default: bool = False
    ) -> Output:
        """Open an output, written as after `--out`, for `.to(name)` to reach.

        It replaces any output of the same name. `offset` delays it by so many seconds, and may be negative.

        Example:
            add_output("none", name="rehearsal")
        """
        self._check_can_change()
        outlet = self._outlets.make(self._made(out, name, offset))
        replaced = self._outlets.by_name.get(outlet.output.name)
        if not (scheduler := self._scheduler):
            self._outlets.put(outlet, default=default)
            return outlet.output

        def connect() -> None:
            # The old port goes first, as the new one may want its name or its device.
            if replaced:
                scheduler.dispatch.courier.send(Close(replaced.number))
            self._outlets.put(outlet, default=default)
            scheduler.dispatch.reopen(outlet)
            scheduler.refill_now()

        outlet.output.open(_Host(outlet, scheduler, self._notices))
        scheduler.call(connect)
        if replaced and replaced.output is not outlet.output:
            scheduler.ping()
            replaced.output.close()
        return outlet.output

    @command
    def remove_output(self, name: str) -> None:
        """Close an output. If it was the default, the next one takes its place.

        Example:
            remove_output(add_output("none", name="rehearsal").name)
        """
        self._check_can_change()
        outlet = self._outlets.by_name.get(name)
        if outlet is None:
            raise OutputError(self._outlets.missing(str(name)))
        if len(self._outlets.by_name) == 1:
            raise OutputError(f"{name!r} is the only output. Add another first.")
        self._outlets.drop(name)
        if scheduler := self._scheduler:
            scheduler.refill()
            scheduler.post(lambda: scheduler.dispatch.courier.send(Close(outlet.number)))
            scheduler.ping()
            outlet.output.close()

    def _made(self, out: str | Output, name: str | None = None, offset: float | None = None) -> Output:
        if not isinstance(out, (str, Output)):
            raise TypeError(f'An output is written as text, such as "dirt", not as {type(out).__name__}.')
        output = make_output(out, self.options) if isinstance(out, str) else out
        output.name = output.name if name is None else str(name)
        offset = output.offset if offset is None else offset
        output.offset = number(offset, "An output's offset in seconds", -MAX_OFFSET, MAX_OFFSET)
        return output

    def _name_outputs(self, outputs: list[str | Output]) -> None:
        for output in map(self._made, outputs or ["synth"]):
            stem, count = output.name, 1
            while output.name in self._outlets.by_name:
                output.name = f"{stem}{(count := count + 1)}"
            self._outlets.put(self._outlets.make(output))

    def _open_outputs(self) -> None:
        assert self._scheduler
        for name, outlet in self._outlets.by_name.items():
            host = _Host(outlet, self._scheduler, self._notices)
            try:
                outlet.output.open(host)
                host.reopen()
            except (OutputError, OSError) as error:
                self.notify(str(error))
                silent = Output()
                silent.name = name
                self._outlets.put(self._outlets.make(silent))
