"""The command that shares tempo and phase with other programs."""

from collections.abc import Sequence

from tidalpy.live.core import command
from tidalpy.live.link_peer import LinkError
from tidalpy.live.link_sync import LinkSync, describe_peers
from tidalpy.live.playing import Playing
from tidalpy.live.score import Change
from tidalpy.pattern.time import Fraction


class LinkCommands(Playing):
    _link: LinkSync | None = None

    def _opened(self) -> None:
        super()._opened()
        self.status_notes.append(lambda: f"link: {describe_peers(self.link_peers())}" if self._link else None)
        self.on_close(lambda: self.link(False))
        try:
            self.link(self.options.link)
        except LinkError as error:
            self.notify(str(error))

    @command
    def link(self, on: bool = True) -> None:
        """Join the Ableton Link session on the local network, as `--link` does, or with False leave it.

        Example:
            link(False)
        """
        if on and self._scheduler and not self._link:
            self._check_can_change()
            self._link = LinkSync(self._scheduler, self._notices, self.options.latency)
        elif not on and self._link:
            leaving, self._link = self._link, None
            leaving.close()

    @command
    def link_peers(self) -> int:
        """How many other programs are in the Link session.

        Example:
            link_peers()
        """
        sync = self._link
        return sync.peer.peers if sync else 0

    def _land(self, changes: Sequence[Change], at: Fraction | None = None, *, start: bool = False) -> Fraction:
        sync = self._link
        if sync and (changes or start):
            if not self.clock.running:
                sync.peer.wait_for_discovery()
            changes = [*changes, sync.after_changes]
        return super()._land(changes, at, start=start)
