"""The process that makes a bank for the REPL.

It reads one JSON request from its input and answers in JSON lines. When its input closes it tidies up and ends, so it
never outlives the REPL. A bank's folder is named for its inputs and settings: asking again finds it ready, and a bank
that is playing is never written over.
"""

import _thread
import json
import os
import signal
import sys
import threading
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from platformdirs import user_data_path

from tidalpy.seriation.cache import fingerprint
from tidalpy.seriation.destinations import bank_files
from tidalpy.seriation.features import available_cores
from tidalpy.seriation.pipeline import seriate
from tidalpy.seriation.recordings import find_audio
from tidalpy.seriation.settings import Settings


def _answer(kind: str, value: object) -> None:
    print(json.dumps([kind, value]), flush=True)


@lru_cache(maxsize=1)
def _answer_if_new(progress: str) -> None:
    _answer("progress", progress)


def _make_bank(audio: list[str], skip_bad: bool, options: dict[str, Any]) -> Path:
    files = find_audio(audio)
    banks = user_data_path("tidalpy", appauthor=False) / "banks"
    folder = banks / fingerprint(files, skip_bad, Settings.of(options))
    if not bank_files(folder):
        banks.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".partial-", dir=banks) as scratch:
            made = Path(scratch, "bank")
            seriate(
                files,
                bank=made,
                skip_bad=skip_bad,
                jobs=max(1, available_cores() - 1),
                progress=lambda stage, share: _answer_if_new(f"{stage} {share:.0%}"),
                notify=lambda text: _answer("notice", text),
                **options,
            )
            # Another REPL may have made the same bank meanwhile.
            if not bank_files(folder):
                made.replace(folder)
    return folder


def _interrupt_when_input_closes() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    _thread.interrupt_main()


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    request = json.loads(sys.stdin.readline())
    try:
        threading.Thread(target=_interrupt_when_input_closes, daemon=True).start()
        folder = _make_bank(**request)
        _answer("bank", [str(folder), len(bank_files(folder))])
    except (ValueError, TypeError, OSError) as error:
        _answer("error", str(error))
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
