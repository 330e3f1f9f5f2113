"""scsynth's OSC commands, as bytes."""

from collections.abc import Iterable, Mapping

from tidalpy.osc import bundle, message
from tidalpy.sound import layout

# The timetag of a bundle that is not to wait.
IMMEDIATELY = 1

_ADD_TO_TAIL = 1


def _pairs(settings: Mapping[str, float]) -> list[str | float]:
    return [part for name, value in settings.items() for part in (name, float(value))]


def new_group(node: int, parent: int) -> bytes:
    return message("/g_new", (node, _ADD_TO_TAIL, parent))


def new_synth(name: str, node: int, group: int, settings: Mapping[str, float]) -> bytes:
    """Start one of our SynthDefs at the end of a group."""
    return message("/s_new", (layout.synthdef_name(name), node, _ADD_TO_TAIL, group, *_pairs(settings)))


def set_node(node: int, settings: Mapping[str, float]) -> bytes:
    return message("/n_set", (node, *_pairs(settings)))


def quietly(*messages: bytes) -> list[bytes]:
    """For use in a bundle: commands to nodes that may be gone already."""
    return [message("/error", (-1,)), *messages, message("/error", (-2,))] if messages else []


def free_tree() -> list[bytes]:
    return quietly(message("/n_free", (layout.ROOT,)))


def new_tree(master: str = "master") -> list[bytes]:
    return [
        new_group(layout.ROOT, 0),
        new_group(layout.VOICES, layout.ROOT),
        new_group(layout.ORBITS, layout.ROOT),
        new_synth(master, layout.MASTER, layout.ROOT, {}),
    ]


def score_entry(timetag: int, messages: Iterable[bytes]) -> bytes:
    """A bundle as it stands in a file for rendering."""
    data = bundle(timetag, messages)
    return len(data).to_bytes(4) + data
