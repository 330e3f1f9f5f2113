"""The SynthDefs, in core UGens only. Importing this takes a fifth of a second, for nanosynth."""

from functools import partial

from tidalpy.sound.synthdefs import drums, effects, mixer, pitched
from tidalpy.sound.synthdefs.graph import Graph, build
from tidalpy.sound.synthdefs.playhead import sampler


def compile_all(channels: int) -> list[bytes]:
    mixing = (mixer.delay, mixer.reverb, mixer.master, mixer.recorder, mixer.part_output, mixer.parts_input)
    graphs: dict[str, Graph] = {
        **{f"sample{count}": partial(sampler, count) for count in (1, 2)},
        **{model.__name__: partial(drums.drum, model) for model in drums.MODELS},
        **{name: partial(pitched.instrument, tone) for name, tone in pitched.TONES.items()},
        **{effect.__name__: partial(effects.insert, effect) for effect in effects.EFFECTS},
        **{part.__name__: partial(part, channels) for part in mixing},
        "gate": partial(mixer.gate, channels, False),
        "sending_gate": partial(mixer.gate, channels, True),
    }
    return [build(name, graph) for name, graph in graphs.items()]
