"""Events to OSC and MIDI bytes, and to files. The courier imports from here, so this file imports nothing."""
