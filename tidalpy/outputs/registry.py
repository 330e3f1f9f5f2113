"""Outputs from the way they are written after `--out`: `[NAME=]KIND[:ARGUMENT][@OFFSET]`."""

import re
from importlib import import_module

from tidalpy.errors import suggestion
from tidalpy.outputs.base import Options, Output, OutputError

# Each names a function `(argument: str, options: Options) -> Output`, imported only when chosen.
_MAKERS = {
    "synth": ("tidalpy.outputs.synth", "make_embedded_output"),
    "scsynth": ("tidalpy.outputs.synth", "make_external_output"),
    "dirt": ("tidalpy.outputs.dirt", "make_output"),
    "midi": ("tidalpy.outputs.midi.output", "make_output"),
    "none": (__name__, "_make_silent_output"),
}
_FORM = re.compile(
    r"(?:(?P<name>[\w-]+)=)?(?P<kind>[^:@]*)(?::(?P<argument>.*?))?(?:@(?P<offset>[-+]?\d*\.?\d+)(?P<unit>m?s)?)?",
    re.DOTALL,
)
_USAGE = "An output is synth, dirt[:HOST:PORT], scsynth[:HOST:PORT], midi[:NAME] or none."


def _make_silent_output(argument: str, options: Options) -> Output:
    return Output()


def make_output(text: str, options: Options) -> Output:
    """An unopened output. Its name is its kind unless one is given, and the offset is in seconds or `ms`."""
    form = _FORM.fullmatch(text.strip())
    if form is None:
        raise OutputError(f"Cannot read the offset in the output {text!r}. Write it as @0.02 or @-15ms.")
    kind = form["kind"].lower()
    if kind not in _MAKERS:
        raise OutputError(f"There is no output {form['kind']!r}.{suggestion(kind, _MAKERS)} {_USAGE}")
    module, function = _MAKERS[kind]
    output: Output = getattr(import_module(module), function)(form["argument"] or "", options)
    output.name = form["name"] or kind
    if form["offset"]:
        output.offset = float(form["offset"]) / (1000 if form["unit"] == "ms" else 1)
    return output
