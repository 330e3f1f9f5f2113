"""From files to segments: opening them, choosing their tracks, and cutting each."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from tidalpy.errors import LimitError
from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.features import Features, run_ahead
from tidalpy.seriation.progress import Progress
from tidalpy.seriation.recordings import AudioFileError, Recording, Track
from tidalpy.seriation.segments import Segment, cut
from tidalpy.seriation.settings import Settings

MOST_SEGMENTS = 20_000
MOST_STEREO_SEGMENTS = 10_000


@dataclass
class Analysis:
    """One run's inputs, and what has been learnt about them."""

    settings: Settings
    stereo: bool
    skip_bad: bool
    progress: Progress
    notify: Callable[[str], None]
    recordings: list[Recording] = field(default_factory=list)
    features: dict[Track, Features] = field(default_factory=dict)
    segments: list[Segment] = field(default_factory=list)
    skipped: dict[Path, AudioFileError] = field(default_factory=dict)

    @contextmanager
    def _skipping_bad(self) -> Iterator[None]:
        try:
            yield
        except AudioFileError as error:
            if not self.skip_bad:
                raise
            if self.skipped.setdefault(error.path, error) is error:
                self.notify(f"{error} (skipped)")

    def _check_count(self, count: int) -> None:
        most = MOST_STEREO_SEGMENTS if self.stereo else MOST_SEGMENTS
        if count > most:
            raise LimitError(f"there are more than {most:,} segments: give fewer files, or raise the activation")

    def open(self, files: list[Path], scratch: Path) -> None:
        self._check_count(len(files))
        for number, file in enumerate(files):
            self.progress("opening", number / len(files))
            with self._skipping_bad():
                recording = Recording.open(file).decode_into(scratch)
                self.recordings.append(recording)
                if recording.truncated:
                    seconds = recording.samples / recording.rate
                    self.notify(f"{str(file)!r} is shorter than its header says; using its {seconds:.2f} s")

    def _tracks(self, recording: Recording) -> list[Track]:
        """A stereo sample stays stereo in a bank. A piece, or a multitrack recording, takes each channel by itself."""
        settings = self.settings
        together = settings.whole_files or (recording.channels == 2 and not self.stereo)
        if together and not settings.split_channels and settings.left is None:
            return [Track(recording, range(recording.channels))]
        return [Track(recording, range(channel, channel + 1)) for channel in range(recording.channels)]

    def cut(self, cache: Path, jobs: int) -> None:
        tracks = [track for recording in self.recordings for track in self._tracks(recording)]
        self.features = {track: Features(track, self.settings.filters, cache) for track in tracks}
        tasks = [partial(each.of_chunk, chunk) for each in self.features.values() for chunk in each.chunks]
        with closing(run_ahead(tasks, jobs)) as started:
            numbered = enumerate(started)

            def frames(own: Iterator[tuple[int, Future[Floats]]]) -> Iterator[Floats]:
                for number, future in own:
                    self.progress("listening", number / len(tasks))
                    yield from future.result()

            for features in self.features.values():
                own = islice(numbered, len(features.chunks))
                with self._skipping_bad():
                    self.segments += cut(features, frames(own), self.settings)
                # What is left of a bad file must not be taken for the start of the next.
                for _, future in own:
                    future.cancel()
                self._check_count(len(self.segments))
        self.segments = [segment for segment in self.segments if segment.file not in self.skipped]
        if not self.segments:
            raise ValueError("none of the files could be read")
