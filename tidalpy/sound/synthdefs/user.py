"""Instruments that users write as Python functions."""

import inspect
import numbers
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

from nanosynth.enums import CalculationRate
from nanosynth.envelopes import Envelope, EnvGen
from nanosynth.synthdef import UGenOperable

from tidalpy.errors import LimitError
from tidalpy.sound.library import Instrument
from tidalpy.sound.synthdefs.graph import Controls, Signal, build, play, tamed, ugens
from tidalpy.sound.synthdefs.pitched import glide

# It must fit one UDP datagram.
MAX_BYTES = 60_000
MAX_NAME = 64

_SUPPLIED = ("ugens", "freq", "sustain", "cps", "pan")
_UGENS = SimpleNamespace(**vars(ugens) | {"EnvGen": EnvGen, "Envelope": Envelope})


def _own_controls(name: str, parameters: Mapping[str, inspect.Parameter]) -> dict[str, float]:
    controls = {}
    for key, parameter in parameters.items():
        if key in _SUPPLIED:
            continue
        if not isinstance(parameter.default, numbers.Real):
            raise TypeError(f"The parameter {key} of the instrument {name} needs a number as default, as in {key}=0.")
        controls[key] = float(parameter.default)
    return controls


def _channels(name: str, result: Any) -> list[Signal]:
    parts = result if isinstance(result, (list, tuple)) else [result]
    if not all(isinstance(part, UGenOperable) for part in parts):
        raise TypeError(
            f"The instrument {name} must return a signal such as SinOsc.ar(frequency=freq), not {result!r}."
        )
    channels = [channel for part in parts for channel in part]
    if not 1 <= len(channels) <= 2:
        raise ValueError(f"The instrument {name} must return one or two channels, not {len(channels)}.")
    if any(CalculationRate.from_expr(channel) != CalculationRate.AUDIO for channel in channels):
        raise ValueError(f"The instrument {name} must return an audio-rate signal: use .ar, not .kr.")
    return [tamed(channel) for channel in channels]


def compile_instrument(name: str, function: Callable[..., Any]) -> Instrument:
    if not (name.isidentifier() and name.isascii() and len(name) <= MAX_NAME):
        raise ValueError(f"An instrument's name is up to {MAX_NAME} ASCII letters, digits and _, not {name!r}.")
    parameters = inspect.signature(function).parameters
    own = _own_controls(name, parameters)

    def graph(c: Controls) -> None:
        supplied = {"ugens": _UGENS, "freq": glide(c), "sustain": c.sustain, "cps": c.cps, "pan": c.pan}
        arguments = {key: c.fixed(key, own[key]) if key in own else supplied[key] for key in parameters}
        play(_channels(name, function(**arguments)), c.pan)

    synthdef = f"user.{name}"
    if len(code := build(synthdef, graph)) > MAX_BYTES:
        raise LimitError(f"The instrument {name} compiles to {len(code):,} bytes, over the limit of {MAX_BYTES:,}.")
    return Instrument(synthdef, tuple(own), code)
