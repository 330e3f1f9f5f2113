"""Events to MIDI messages, on ports and in files."""

# RtMidi's number for each MIDI system, in the order that they are tried.
APIS = {"coremidi": 1, "winmm": 4, "alsa": 2, "jack": 3}
