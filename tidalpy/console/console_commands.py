"""The commands that the console adds to the vocabulary."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from pathlib import Path

from tidalpy.console.help import OVERVIEW, explain, help_text
from tidalpy.console.journal.format import from_records, is_journal, read_journal
from tidalpy.console.journal.saving import HEADING, as_file
from tidalpy.console.journal.writer import latest_journal
from tidalpy.console.performance import Performance
from tidalpy.console.source.block import Block
from tidalpy.console.source.decoding import read_text
from tidalpy.console.status import slot_label
from tidalpy.files import replacing

FileName = str | os.PathLike[str]


class ConsoleCommands:
    def __init__(self, performance: Performance, say: Callable[[str], None]) -> None:
        self._performance = performance
        self._live = performance.live
        self._say = say

    def define_all(self) -> None:
        for command in (self.help, self.load, self.restore, self.save):
            self._performance.define(command.__name__, command)

    def help(self, topic: object = None) -> None:
        """Explain a function, or list the functions whose help mentions a word.

        Example:
            help(fast)
        """
        names = self._performance.evaluator.names
        if topic is None or isinstance(topic, str):
            self._say(help_text(topic, names) if topic else OVERVIEW)
        else:
            known_as = (name for name, value in list(names.items()) if value is topic and name != "_")
            self._say(explain(next(known_as, getattr(topic, "__name__", type(topic).__name__)), topic))

    def load(self, path: FileName) -> None:
        """Run a file, such as a set or one that `save` wrote.

        Example:
            load(save())
        """

        def read() -> str:
            if is_journal(file := Path(path).expanduser()):
                raise ValueError(f"{file} is a journal: use restore({str(path)!r})")
            return read_text(file, self._live.notify)

        self._performance.include(Block(self._performance.remembered(read), os.path.expanduser(str(path)), kind="file"))

    def restore(self, journal: FileName | None = None) -> None:
        """Bring back the definitions, slots and tempo of a journal, by default that of the last performance.

        Example:
            restore()
        """
        found: list[Path] = []

        def read() -> object:
            own = self._performance.journal
            found.append(Path(journal).expanduser() if journal else latest_journal(own.path if own else None))
            return read_journal(found[0], self._live.notify).records

        recording = from_records(self._performance.remembered(read))
        with self._live.block(restoring=True):
            self._performance.replay(recording)
        if found:
            playing = " ".join(slot_label(name) for name, slot in self._live.state().slots.items() if slot.playing)
            self._say(f"Restored {found[0]}: {playing or 'nothing'} playing.")

    def save(self, path: FileName | None = None, *, overwrite: bool = False) -> str:
        """Write the definitions, slots and tempo as a plain file, and return its name.

        A file that `save` did not write is replaced only with `overwrite=True`.

        Example:
            save("tonight.py")
        """
        file = Path(path or time.strftime("set_%Y-%m-%d_%H-%M-%S.py")).expanduser()
        if file.is_file() and not overwrite and not file.read_bytes().startswith(HEADING.encode()):
            raise FileExistsError(
                f"{file} exists, and save() did not write it. Choose another name, or add overwrite=True"
            )
        performance = self._performance
        text = as_file(performance.deeds, self._live.state(), performance.evaluator.own, performance.commands)
        with replacing(file) as scratch:
            scratch.write_text(text, encoding="utf-8")
        return str(file)
