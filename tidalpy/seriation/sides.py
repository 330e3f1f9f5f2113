"""Which segments go to the left of a piece, and which to the right."""

from collections.abc import Sequence

from tidalpy.seriation.recordings import Recording
from tidalpy.seriation.segments import Segment

LEFT, RIGHT = 0, 1


def chosen_channels(recordings: Sequence[Recording], left: Sequence[int]) -> set[tuple[Recording, int]]:
    """The channels that `left` numbers, counting from 0 through all the recordings."""
    channels = [(recording, channel) for recording in recordings for channel in range(recording.channels)]
    for number in left:
        if number not in range(len(channels)):
            raise ValueError(f"left names channel {number}, but the inputs have channels 0 to {len(channels) - 1}")
    return {channels[number] for number in left}


def _natural_side(segment: Segment) -> int | None:
    """The half of its file's channels in which a segment lies. One in the middle has none."""
    off_centre = 2 * segment.channel + segment.channels - segment.track.recording.channels
    return None if not off_centre else LEFT if off_centre < 0 else RIGHT


def assign_sides(segments: Sequence[Segment], left: set[tuple[Recording, int]] | None) -> tuple[list[int], list[int]]:
    """The indexes of each side's segments. Channels with no side of their own go, longest first, to the shorter one."""
    sides: tuple[list[int], list[int]] = [], []
    seconds = [0.0, 0.0]
    free: dict[object, list[int]] = {}
    # A lone channel has to feed both sides.
    lone = len({segment.track for segment in segments}) == 1

    def give(side: int, indexes: list[int]) -> None:
        sides[side].extend(indexes)
        seconds[side] += sum(segments[index].duration for index in indexes)

    for index, segment in enumerate(segments):
        if left is not None:
            give(LEFT if (segment.track.recording, segment.channel) in left else RIGHT, [index])
        elif (side := _natural_side(segment)) is not None:
            give(side, [index])
        else:
            free.setdefault(index if lone else segment.track, []).append(index)
    for group in sorted(free.values(), key=lambda group: -sum(segments[index].duration for index in group)):
        give(seconds.index(min(seconds)), group)
    return sorted(sides[LEFT]), sorted(sides[RIGHT])
