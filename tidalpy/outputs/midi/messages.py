"""MIDI 1.0 messages as bytes. The courier makes them at the deadline, where mido's objects would cost too much."""

NOTE_OFF, NOTE_ON, POLY_PRESSURE, CONTROL, PROGRAM, PRESSURE, BEND = range(0x80, 0xF0, 0x10)
TICK, START, CONTINUE, STOP = b"\xf8", b"\xfa", b"\xfb", b"\xfc"

CHANNELS = range(16)
DRUM_CHANNEL = 9
MAX_7_BIT = 127
MAX_14_BIT = 16_383
BEND_CENTRE = 8192
PEDALS = 64, 66  # sustain and sostenuto, which both hold notes
TIMBRE, ALL_SOUND_OFF, ALL_NOTES_OFF = 74, 120, 123
BEND_RANGE_RPN, MPE_ZONE_RPN = 0, 6


def message(kind: int, channel: int, *data: int) -> bytes:
    return bytes((kind | channel, *data))


def note_off(channel: int, key: int) -> bytes:
    return message(NOTE_OFF, channel, key, 64)


def bend(channel: int, value: int) -> bytes:
    return message(BEND, channel, value & 127, value >> 7)


def song_position(sixteenths: int) -> bytes:
    return bytes((0xF2, sixteenths & 127, sixteenths >> 7))


def parameter(channel: int, number: int, value: int, registered: bool = False) -> list[bytes]:
    """Set an NRPN or RPN, then deselect it so that a stray data-entry knob changes nothing."""
    high, low = (101, 100) if registered else (99, 98)
    pairs = (high, number >> 7), (low, number & 127), (6, value >> 7), (38, value & 127), (101, 127), (100, 127)
    return [message(CONTROL, channel, *pair) for pair in pairs]


def on_all_channels(*controllers: int) -> list[bytes]:
    """Set these controllers to 0 everywhere."""
    return [message(CONTROL, channel, number, 0) for channel in CHANNELS for number in controllers]
