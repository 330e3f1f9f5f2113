"""What `tidalpy doctor` says about MIDI."""

from tidalpy.outputs.midi.devices import NO_SYSTEM_ADVICE, MidiError, backend_name, list_ports


def findings(api: str | None = None) -> list[tuple[bool, str, str]]:
    """Whether each thing is well, what was found, and how to mend it."""
    found = []
    try:
        found.append((True, f"MIDI library: {backend_name()}", ""))
        outputs, inputs = list_ports("output", api), list_ports("input", api)
    except MidiError as error:
        text, advice, _ = str(error).partition(NO_SYSTEM_ADVICE)
        return [*found, (False, text.strip(), advice)]
    for system, names in outputs.items():
        found += [(True, f"MIDI output on {system}: {name}", "") for name in names]
        found += [(True, f"MIDI input on {system}: {name}", "") for name in inputs.get(system, ())]
        if not names:
            found.append((True, f"MIDI on {system} has no output ports yet; --out midi makes a virtual one", ""))
    return found
