"""The audio devices that the embedded engine can play on."""

import os
import re
import subprocess
import sys
from typing import Any, NamedTuple

from tidalpy.errors import suggestion
from tidalpy.sound.engine import EngineError, Worker

_BUFFER_SIZES = (256, 512, 1024, 2048, 4096)
_LISTED = re.compile(r"^- (.+)\n +\(\d+ ins, (\d+) outs\)$", re.MULTILINE)
_OPENED = re.compile(r"^  Out: (.+)$", re.MULTILINE)


class Device(NamedTuple):
    name: str
    channels: int
    # A sink of PulseAudio or PipeWire, which ALSA shows only as one device.
    is_sink: bool = False


def sinks() -> list[Device]:
    command = ["pactl", "list", "short", "sinks"]
    try:
        listing = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=5).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    found = re.findall(r"^\d+\t([^\t]+)\t.* (\d+)ch ", os.fsdecode(listing), re.MULTILINE)
    return [Device(name, int(channels), is_sink=True) for name, channels in found]


def listed(log: str) -> list[Device]:
    """The devices that an engine saw as it booted. nanosynth has no other way to tell."""
    return [Device(name, int(channels)) for name, channels in dict(_LISTED.findall(log)).items() if int(channels)]


def opened(log: str) -> Device | None:
    names = _OPENED.findall(log)
    return next((device for device in listed(log) if [device.name] == names[-1:]), None)


def available() -> list[Device]:
    with start() as worker:
        worker.answer()
        return listed(worker.log()) + sinks()


def choose(wanted: str, devices: list[Device]) -> Device:
    """By its whole name, or by a part that only it has, in any letter case."""
    exact = [
        device for device in devices if wanted.lower() in (device.name.lower(), device.name.lower().split(" : ")[-1])
    ]
    matches = exact or [device for device in devices if wanted.lower() in device.name.lower()]
    if exact or len(matches) == 1:
        return matches[0]
    names = [device.name for device in matches or devices]
    choice = f"Give --device one of: {', '.join(map(repr, names))}." if names else "There is none at all."
    if matches:
        raise EngineError(f"Several audio devices match {wanted!r}. {choice}")
    raise EngineError(f"No audio device matches {wanted!r}.{suggestion(wanted, names)} {choice}")


def _buffer_frames(latency: float) -> int:
    """As much as the latency affords. A newly started engine needs events two buffers early, and a margin."""
    return max((size for size in _BUFFER_SIZES if size / 48000 * 2.8 <= latency), default=_BUFFER_SIZES[0])


def start(device: Device | None = None, channels: int = 2, latency: float = 0.1) -> Worker:
    """Begin to boot an engine on a device, or on the system's default."""
    names: list[str | None] = [device.name if device and not device.is_sink else None]
    rates = [0]
    if sys.platform == "linux":
        # ALSA would offer 44.1 kHz to sound servers that nearly all run at 48.
        rates = [48000, 0]
        if device and device.is_sink:
            names = ["ALSA : pulse", None]
        elif device is None:
            # Without pipewire-alsa, the default is a card that the sound server already holds.
            names += ["ALSA : pulse"]
    frames = _buffer_frames(latency)
    attempts: list[dict[str, Any]] = [
        {"out_device_name": name, "preferred_sample_rate": rate, "preferred_hardware_buffer_size": frames}
        for name in names
        for rate in rates
    ]
    variables = dict.fromkeys(("PULSE_SINK", "PIPEWIRE_NODE"), device.name) if device and device.is_sink else {}
    return Worker("serve", channels, attempts, variables=variables)
