"""The built-in drums, as settings for the models in `synthdefs.drums`. Decays are seconds to fall by 60 dB."""

from collections.abc import Mapping
from typing import NamedTuple

MODE_COUNT = 4
MIDDLE_C = 261.6255653005986

# A mode is a frequency ratio, a level and a decay.
Mode = tuple[float, float, float]


class Layer(NamedTuple):
    model: str
    settings: Mapping[str, float]


class Drum(NamedTuple):
    seconds: float
    layers: tuple[Layer, ...]


def _drum(model: str, seconds: float, **settings: float) -> Drum:
    return Drum(seconds, (Layer(model, settings),))


def _kick(freq: float, decay: float, drop: float, drop_time: float, click: float, drive: float, level: float) -> Drum:
    shape = {"freq": freq, "decay": decay, "drop": drop, "drop_time": drop_time}
    return _drum("kick", decay * 1.1, **shape, click=click, drive=drive, level=level)


def _snare(freq: float, ring: float, decay: float, colour: float, snap: float) -> Drum:
    return _drum("snare", max(ring, decay), freq=freq, ring=ring, decay=decay, colour=colour, snap=snap, level=0.95)


def _clap(colour: float, spread: float, decay: float) -> Drum:
    return _drum("clap", 3 * spread + decay * 1.1, colour=colour, spread=spread, decay=decay, level=0.85)


def _cymbal(
    freq: float, colour: float, decay: float, noise: float, level: float, stick: float = 0, rise: float = 0.0003
) -> Drum:
    tone = {"freq": freq, "colour": colour, "noise": noise}
    return _drum("cymbal", decay, **tone, decay=decay, stick=stick, rise=rise, level=level)


def _skin(
    freq: float,
    *modes: Mode,
    bend: tuple[float, float] = (0, 1),
    slap: tuple[float, float, float] = (0.2, 3000, 0.02),
    level: float = 0.9,
) -> Drum:
    """`bend` is an amount and a time; `slap` is the level, colour and decay of the stroke's noise."""
    settings = {"freq": freq, "bend": bend[0], "bend_time": bend[1]}
    settings |= {"slap": slap[0], "colour": slap[1], "slap_time": slap[2]}
    for i, mode in enumerate([*modes, *[(1, 0, 1)] * (MODE_COUNT - len(modes))]):
        settings |= dict(zip((f"ratio{i}", f"level{i}", f"decay{i}"), mode, strict=True))
    seconds = max(slap[2], *(decay for _, _, decay in modes))
    return _drum("skin", seconds, **settings, level=level / sum(loudness for _, loudness, _ in modes))


def _together(*drums: Drum) -> Drum:
    layers = [layer for drum in drums for layer in drum.layers]
    softer = (Layer(model, {**settings, "level": settings["level"] * 0.7}) for model, settings in layers)
    return Drum(max(drum.seconds for drum in drums), tuple(softer))


def _tom(freq: float) -> Drum:
    ring = 8 / freq**0.5
    modes = (1, 1, ring), (1.59, 0.3, ring * 0.4), (2.14, 0.15, ring * 0.25)
    return _skin(freq, *modes, bend=(0.45, 0.25), slap=(0.5, 2200, 0.03), level=1)


def _wood(freq: float) -> Drum:
    return _skin(freq, (1, 1, 0.13), (2.57, 0.4, 0.06), (4.2, 0.2, 0.03), slap=(0.6, freq * 3, 0.012))


def _hand_drum(freq: float, ring: float) -> Drum:
    modes = (1, 1, ring), (1.51, 0.35, ring * 0.5), (2.02, 0.2, ring * 0.35), (2.9, 0.1, ring * 0.2)
    return _skin(freq, *modes, bend=(0.12, 0.06), slap=(0.9, freq * 7, 0.025), level=1)


def _metal(freq: float) -> Drum:
    modes = (1, 1, 1.4), (2.76, 0.8, 0.9), (4.07, 0.5, 0.7), (5.4, 0.5, 0.4)
    return _skin(freq, *modes, slap=(0.8, 6000, 0.03), level=0.7)


def _cowbell(freq: float, ring: float) -> Drum:
    modes = (1, 0.7, ring), (1.48, 1, ring), (3, 0.3, ring * 0.4), (4.44, 0.35, ring * 0.3)
    return _skin(freq, *modes, slap=(0.5, 2600, 0.02), level=0.8)


def _bayan(bend: float) -> Drum:
    """The tabla's bass drum, whose pitch the wrist pushes up."""
    modes = (1, 1, 0.9), (2.02, 0.25, 0.35), (3.1, 0.08, 0.15)
    return _skin(MIDDLE_C * 3 / 8, *modes, bend=(-bend, 0.9), slap=(0.3, 700, 0.03), level=1)


def _dayan(*modes: Mode, slap: float) -> Drum:
    """The tabla's treble drum. Its loaded skin has harmonic overtones, and each stroke damps different ones."""
    return _skin(MIDDLE_C, *modes, slap=(slap, 3500, 0.02))


def _closed(freq: float, colour: float, level: float) -> Drum:
    """A tabla stroke with the finger or hand left on the skin."""
    modes = (1, 1, 0.11), (1.7, 0.6, 0.08), (2.9, 0.4, 0.05)
    return _skin(freq, *modes, bend=(0.2, 0.03), slap=(2.2, colour, 0.06), level=level)


_NA = _dayan((2, 0.8, 0.55), (3, 1, 0.45), (4, 0.55, 0.3), (5.03, 0.35, 0.2), slap=1.2)
_TA = _dayan((2, 1, 0.4), (3, 0.8, 0.3), (4, 0.7, 0.25), (6.05, 0.35, 0.12), slap=1.6)
_TIN = _dayan((1, 0.45, 0.5), (2, 1, 0.9), (3, 0.35, 0.5), (4, 0.12, 0.3), slap=0.4)
_TUN = _dayan((1, 1, 1.3), (2, 0.2, 0.5), (3, 0.08, 0.3), slap=0.25)
_TI, _TE, _RA = _closed(390, 2600, 0.65), _closed(350, 2000, 0.65), _closed(440, 3000, 0.55)
_KE, _KAT = _closed(150, 1000, 0.7), _closed(170, 1400, 0.85)
_GE, _GHE = _bayan(0.12), _bayan(0.3)

_TABLA = {
    "dha": _together(_NA, _GE),
    "dhin dhee": _together(_TIN, _GHE),
    "na": _NA,
    "ta": _TA,
    "tin tee": _TIN,
    "tun tu": _TUN,
    "ti": _TI,
    "te tr": _TE,
    "ra": _RA,
    "ke ka ki kt": _KE,
    "kat": _KAT,
    "ge ga": _GE,
    "ghe": _GHE,
    "dhi dhe": _together(_TI, _GE),
}
_TOMS = tuple(_tom(freq) for freq in (78, 92, 110, 131, 156, 185))
_CRASHES = _cymbal(290, 3600, 2.6, 0.55, 0.65), _cymbal(370, 4600, 1.5, 0.5, 0.65), _cymbal(210, 2600, 3.4, 0.4, 0.65)
_RIDES = _cymbal(410, 5200, 2.4, 0.15, 0.6, stick=0.6), _cymbal(590, 3400, 1.8, 0.03, 0.6, stick=0.45)

_VARIANTS: dict[str, tuple[Drum, ...]] = {
    "bd": (
        _kick(52, 0.42, drop=3.2, drop_time=0.11, click=0.6, drive=1.8, level=1),
        _kick(46, 1.1, drop=1.4, drop_time=0.09, click=0.2, drive=1.1, level=0.95),
        _kick(60, 0.22, drop=4, drop_time=0.07, click=1.2, drive=1.5, level=1),
        _kick(49, 0.5, drop=5.5, drop_time=0.14, click=0.8, drive=4, level=0.8),
        _kick(56, 0.3, drop=1, drop_time=0.12, click=0.1, drive=0.8, level=1),
    ),
    "sn": (_snare(185, 0.16, 0.3, 4200, 1.5), _snare(235, 0.1, 0.17, 5500, 1.6), _snare(160, 0.22, 0.5, 3000, 1.4)),
    "sd": (_snare(205, 0.2, 0.22, 3400, 1.1), _snare(280, 0.12, 0.12, 4800, 1), _snare(170, 0.06, 0.35, 6500, 2)),
    "cp": (_clap(1300, 0.009, 0.28), _clap(1800, 0.006, 0.15), _clap(1000, 0.012, 0.5)),
    "hh": (
        _cymbal(320, 7000, 0.11, 0.35, 0.6),
        _cymbal(400, 8500, 0.06, 0.5, 0.6),
        _cymbal(260, 5500, 0.17, 0.15, 0.6),
        _cymbal(320, 7500, 0.09, 1, 0.55),
    ),
    "oh": (_cymbal(320, 7000, 0.7, 0.35, 0.5), _cymbal(400, 8000, 0.4, 0.5, 0.5), _cymbal(260, 5500, 1.1, 0.2, 0.5)),
    "sh": (_cymbal(300, 5500, 0.16, 1, 0.7, rise=0.025), _cymbal(300, 8000, 0.1, 1, 0.7, rise=0.01)),
    "cr": _CRASHES,
    "rd": _RIDES,
    "cymbal": _CRASHES + _RIDES,
    "rim": tuple(
        _skin(freq, (1, 0.8, 0.06), (3.6, 1, 0.045), (5.3, 0.4, 0.03), slap=(1.2, 4000, 0.012)) for freq in (470, 560)
    ),
    "clave": tuple(_skin(freq, (1, 1, 0.11), (2.7, 0.1, 0.03), level=0.6) for freq in (2450, 1950)),
    "cb cowbell": (_cowbell(540, 0.45), _cowbell(680, 0.3), _cowbell(420, 0.6)),
    "lt": (_TOMS[1], _TOMS[0]),
    "mt": (_TOMS[3], _TOMS[2]),
    "ht": (_TOMS[5], _TOMS[4]),
    "tom": _TOMS,
    "wood": tuple(_wood(freq) for freq in (620, 830, 1110)),
    "bongo": tuple(_hand_drum(freq, 0.2) for freq in (330, 415, 520)),
    "conga": tuple(_hand_drum(freq, 0.38) for freq in (165, 205, 250)),
    "metal": tuple(_metal(freq) for freq in (430, 610, 870)),
    "tabla": tuple(_TABLA.values()),
    **{names: (stroke,) for names, stroke in _TABLA.items()},
}

KIT = {name: variants for names, variants in _VARIANTS.items() for name in names.split()}
