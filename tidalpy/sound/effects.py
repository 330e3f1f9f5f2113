"""The settings of effects, from controls with SuperDirt's names and ranges."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tidalpy.sound.event import MAX_SECONDS, Event, clamp

Synth = tuple[str, dict[str, float]]

MAX_DELAY_SECONDS = 4
MAX_TAIL_SECONDS = 60

_FORMANTS = {
    "a": (700, 1150, 2700),
    "e": (450, 1800, 2650),
    "i": (280, 2100, 2900),
    "o": (440, 820, 2700),
    "u": (340, 640, 2600),
}
_DEFAULT_DELAY_CYCLES = 3 / 16
# A tail is over when it has fallen this far.
_SILENT_DB = 80


class Send(NamedTuple):
    """An event's use of its orbit's delay or reverb, which then rings for `tail` seconds."""

    level: float
    settings: dict[str, float]
    tail: float


def _width(event: Event, resonance: str) -> float:
    """Resonance 0 to 1 is a Q of 1 to 1000."""
    return math.pow(0.001, event.within(resonance, 0, 1))


def _frequency(event: Event, name: str) -> float:
    return max(20, abs(event.number(name)))


def _vowel(event: Event) -> Synth:
    name = event.controls["vowel"]
    if name not in _FORMANTS:
        raise ValueError(f"vowel must be one of a, e, i, o and u, not {name!r}")
    resonance = event.within("resonance", 0, 1)
    formants: dict[str, float] = {f"formant{i}": freq for i, freq in enumerate(_FORMANTS[name])}
    return "vowel", formants | {"width": 1 - 0.8 * resonance, "level": 1.2 + 6 * resonance}


def contour_length(event: Event) -> float:
    """When the `attack`, `hold` and `release` envelope has closed."""
    if "release" not in event.controls:
        return math.inf
    return sum(event.within(name, 0, MAX_SECONDS) for name in ("attack", "hold", "release"))


def event_effects(event: Event) -> Iterator[Synth]:
    """In the order that the sound goes through them."""
    given = event.controls
    if "vowel" in given:
        yield _vowel(event)
    if "shape" in given:
        shape = event.within("shape", 0, 0.9999)
        yield "shape", {"drive": 2 * shape / (1 - shape)}
    if "hcutoff" in given:
        yield "highpass", {"freq": _frequency(event, "hcutoff"), "width": _width(event, "hresonance")}
    if "bandf" in given:
        yield "bandpass", {"freq": _frequency(event, "bandf"), "width": 1 / event.within("bandq", 1, 1000)}
    if "crush" in given:
        yield "crush", {"step": math.pow(2, 1 - event.within("crush", 0, 24))}
    if event.number("coarse") > 1:
        yield "coarse", {"frames": event.number("coarse")}
    if "cutoff" in given:
        yield "lowpass", {"freq": _frequency(event, "cutoff"), "width": _width(event, "resonance")}
    if "attack" in given or "release" in given:
        times = {name: event.within(name, 0, MAX_SECONDS) for name in ("attack", "hold", "release")}
        if "release" not in given:
            times["hold"] = MAX_SECONDS
        yield "contour", times | {"curve": event.within("curve", -30, 30)}
    if "tremolorate" in given:
        yield "tremolo", {"rate": event.number("tremolorate"), "depth": event.within("tremolodepth", 0, 1, default=0.5)}


def delay_send(event: Event) -> Send | None:
    if not (level := event.within("delay", 0, 4)):
        return None
    if "delaytime" in event.controls:
        seconds = event.number("delaytime") / (event.cps if event.number("lock") else 1)
    else:
        seconds = _DEFAULT_DELAY_CYCLES / event.cps
    seconds = clamp(seconds, 0.001, MAX_DELAY_SECONDS)
    feedback = event.within("delayfeedback", 0, 0.99)
    echoes = 1 + (_SILENT_DB / -20 / math.log10(feedback) if feedback else 0)
    return Send(level, {"seconds": seconds, "feedback": feedback}, min(seconds * echoes, MAX_TAIL_SECONDS))


def reverb_send(event: Event) -> Send | None:
    if not (level := event.within("room", 0, 4) * (1 - event.within("dry", 0, 1))):
        return None
    # As on SuperDirt, the time to fall by 60 dB grows slowly with `size` until it is close to 1.
    seconds = min(0.9 + 0.6 / (1.001 - event.within("size", 0, 1)), MAX_TAIL_SECONDS * 60 / _SILENT_DB)
    return Send(level, {"seconds": seconds}, seconds * _SILENT_DB / 60)
