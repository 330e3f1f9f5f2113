"""What a run found, and its form as a report."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from tidalpy.files import replacing
from tidalpy.seriation.recordings import AudioFileError
from tidalpy.seriation.segments import Segment
from tidalpy.seriation.settings import Settings
from tidalpy.seriation.stereo_loss import StereoLoss
from tidalpy.seriation.writing import bank_names

REPORT_VERSION = 1


class Placed(NamedTuple):
    """A segment in a stereo piece, and the second at which it starts there."""

    segment: Segment
    at: float


@dataclass(frozen=True)
class Stereo:
    left: tuple[Placed, ...]
    right: tuple[Placed, ...]
    loss_before: StereoLoss
    loss_after: StereoLoss


@dataclass(frozen=True, repr=False)
class Seriation:
    """The outcome of `seriate`."""

    segments: tuple[Segment, ...]
    """In the final order: that of the bank, or for a piece alone its left side and then its right."""
    loss_before: float
    """Bits between neighbours, summed, in the order of the input."""
    loss_after: float
    stereo: Stereo | None
    bank: Path | None
    settings: Settings
    skipped: tuple[AudioFileError, ...]
    timed_out: bool
    """Whether the time budget ended a search, so that the same seed may give another order."""

    def __repr__(self) -> str:
        return f"<Seriation of {len(self.segments)} segments, {self.loss_before:.2f} to {self.loss_after:.2f} bits>"

    def report(self) -> dict[str, Any]:
        """The contents of the JSON report."""
        entries: dict[Segment, dict[str, Any]] = {
            segment: {"file": str(segment.file.absolute())}
            | {name: getattr(segment, name) for name in ("channel", "channels", "start", "end", "silent")}
            for segment in self.segments
        }
        if self.bank:
            for entry, name in zip(entries.values(), bank_names(len(entries)), strict=True):
                entry["bank_file"] = name
        losses: dict[str, Any] = {"sequence": {"before": self.loss_before, "after": self.loss_after}}
        if stereo := self.stereo:
            losses["stereo"] = {"before": stereo.loss_before._asdict(), "after": stereo.loss_after._asdict()}
            for side, placed in (("left", stereo.left), ("right", stereo.right)):
                for segment, at in placed:
                    entries[segment] |= {"side": side, "at": at}
        return {
            "version": REPORT_VERSION,
            "settings": asdict(self.settings),
            "loss": losses,
            "timed_out": self.timed_out,
            "skipped": [{"file": str(error.path.absolute()), "cause": error.cause} for error in self.skipped],
            "segments": list(entries.values()),
        }


def write_report(result: Seriation, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(result.report(), indent=1) + "\n", encoding="utf-8")
