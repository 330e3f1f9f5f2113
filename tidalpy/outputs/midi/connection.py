"""A MIDI port that is picked up again when its device returns."""

from collections.abc import Callable, Iterable, Iterator

from tidalpy.outputs.midi.devices import Address, Client, Direction, MidiError

CHECK_SECONDS = 0.25
# A new connection takes a moment to show.
_MISSES_BEFORE_RECONNECTING = 3


class Connection:
    """Never raises: while the port is away, nothing goes or comes. The owner calls `check` every CHECK_SECONDS."""

    def __init__(self, address: Address, direction: Direction, report: Callable[[str], None]) -> None:
        self.is_open = False
        self._address = address
        self._direction: Direction = direction
        self._report = report
        self._client: Client | None = None
        self._reported_gone = False
        self._misses = 0

    def check(self) -> bool:
        """See to it that the port is open if it exists. True if it has just been opened."""
        address = self._address
        try:
            if self._client and self._client.system_gone:
                self.close()
                raise MidiError("the JACK server has stopped")
            self._client = self._client or Client(address.api, self._direction)
            if not address.virtual and address.name not in self._client.names():
                raise MidiError("unplugged or closed")
            if self.is_open:
                # A program may show its port before it takes connections, or restart between two checks.
                self._misses = 0 if self._client.is_connected(address) else self._misses + 1
                if self._misses < _MISSES_BEFORE_RECONNECTING:
                    return False
                self._client.disconnect()
            self._misses = 0
            self._client.open(address)
        except MidiError as error:
            self._lose(error)
            return False
        self.is_open = True
        if self._reported_gone:
            self._reported_gone = False
            self._report(f"MIDI {self._direction} {address.name!r} is back.")
        return True

    def send(self, messages: Iterable[bytes]) -> None:
        if self._client and self.is_open:
            try:
                for message in messages:
                    self._client.send(message)
            except MidiError as error:
                self._lose(error)

    def received(self) -> Iterator[bytes]:
        if self._client and self.is_open:
            yield from self._client.received()

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client, self.is_open = None, False

    def _lose(self, cause: MidiError) -> None:
        if self._client and self.is_open:
            # A virtual port closes only with its client.
            if self._address.virtual or self._client.system_gone:
                self.close()
            else:
                self._client.disconnect()
        self.is_open = False
        if not self._reported_gone:
            self._reported_gone = True
            name = self._address.name
            self._report(f"MIDI {self._direction} {name!r} is gone ({cause}). It will be picked up when it returns.")
