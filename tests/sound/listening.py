"""Telling apart the short tones that the live tests play."""

from tests.support.audio import RATE, between, onsets, pitch
from tests.support.programs import wait_for
from tidalpy.outputs.base import now

_TONE_SECONDS = 0.08


def hits(audio):
    """The time and frequency of each tone that has been recorded whole."""
    times = [time for time in onsets(audio, gap=0.12) if (time + _TONE_SECONDS) * RATE < len(audio)]
    return [(time, pitch(between(audio, time, time + _TONE_SECONDS))) for time in times]


class Listener:
    """Follows a session on a sound card's recording."""

    def __init__(self, card, live):
        self._card, self._live = card, live
        self._since = 0

    def heard(self):
        return [(time, round(frequency, -2)) for time, frequency in hits(self._card.audio()) if time >= self._since]

    def forget(self):
        self._since = self._card.seconds()

    def wait_for(self, *frequencies):
        def in_a_row():
            heard = tuple(frequency for _, frequency in self.heard())
            return any(heard[i : i + len(frequencies)] == frequencies for i in range(len(heard)))

        wait_for(in_a_row, lambda: f"{frequencies} in {self.heard()}")

    def wait_for_phase(self, frequency, period, tolerance):
        """Wait for such a tone within `tolerance` seconds of a multiple of `period` cycles."""
        self.wait_for(frequency)
        wait_for(lambda: self._phase(frequency, period) < tolerance, "a tone in phase", timeout=15)

    def _phase(self, frequency, period):
        # The recording can only lag, so the earliest of several readings is the best.
        starts = []
        for _ in range(5):
            self._card.wait(0.02)
            starts.append(-self._card.seconds() + now())
        time = min(starts) + max(time for time, heard in self.heard() if heard == frequency)
        clock = self._live.clock
        return abs(time - clock.time_at(period * round(clock.cycle_at(time) / period)))
