"""The courier's protocol, with no clock: every order of events is tried."""

import subprocess
import sys
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import tidalpy.live
from tidalpy.live.courier.protocol import Fill, Frames, Update, frame
from tidalpy.live.courier.queue import Queue
from tidalpy.live.tempo import TempoMap

LEAD = 0.1
END = 400
STEP = 1 / 8


def fill(version, begin, end):
    items = [(step * STEP, 0.0, 0, version) for step in range(END) if begin <= step * STEP < end]
    return Fill("1", "1", begin, end, items)


seconds = st.floats(0, 0.6)
changes = st.tuples(seconds, seconds, st.floats(0.01, 3), st.sampled_from([0.5, 1, 2, 3]), st.booleans())


@given(st.lists(changes, max_size=12))
def test_every_position_is_sent_once_however_late_changes_come(script):
    queue, time, sent, landed = Queue(), 0.0, [], []
    queue.update(Update(TempoMap(origin=1), LEAD, [fill(0, 0, END)]), time)

    def pass_time(until):
        while (due := queue.next_time()) <= until:
            sent.extend(queue.take(due))

    for version, (pause, delay, length, cps, is_commit) in enumerate(script, 1):
        pass_time(time := time + pause)
        cut = max(queue.tempo.position_at(time + LEAD + 0.2), 0)
        tempo = queue.tempo.changed_from(cut, [(cut, cps)]) if is_commit else None
        update = Update(tempo, LEAD, [fill(version, cut, cut + length)], cut if is_commit else None)
        pass_time(time := time + delay)
        accepted = queue.update(update, time)
        assert accepted or delay > 0.19
        if is_commit:
            landed.append((version, cut, cut + length, accepted))
    pass_time(1e6)

    assert [item[0] for _, _, item in sent] == [step * STEP for step in range(END)]
    assert [heard for heard, _, _ in sent] == [queue.tempo.time_at(step * STEP) for step in range(END)]
    for version, begin, end, accepted in landed:
        inside = [item[3] for _, _, item in sent if begin <= item[0] < end]
        assert all(each >= version for each in inside) if accepted else version not in inside


@given(st.lists(st.binary(max_size=50), max_size=5), st.integers(1, 30))
def test_messages_survive_being_cut_anywhere(messages, size):
    stream, frames = b"".join(map(frame, messages)), Frames()
    assert [m for at in range(0, len(stream), size) for m in frames.feed(stream[at : at + size])] == messages


def test_the_courier_loads_no_pattern():
    program = Path(tidalpy.live.__file__).parent / "courier" / "__main__.py"
    imports = subprocess.run([sys.executable, "-P", "-X", "importtime", program], capture_output=True, text=True).stderr
    assert "tidalpy.live.courier.loop" in imports
    assert "tidalpy.pattern" not in imports
