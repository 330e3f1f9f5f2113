"""What `tidalpy doctor` says about sound."""

from contextlib import closing
from typing import NamedTuple

from tidalpy.sound import devices
from tidalpy.sound.connection import Connection, Unanswered
from tidalpy.sound.engine import EngineError
from tidalpy.sound.hosts import NO_DEVICE


class Finding(NamedTuple):
    ok: bool
    text: str
    remedy: str = ""


def _no_device_remedy() -> str:
    if devices.sinks():
        return "A sound server runs, but ALSA cannot reach it. Install libasound2-plugins, or pipewire-alsa."
    return "Connect a sound card, or start PipeWire or PulseAudio. `tidalpy render` works without one."


def _embedded(wanted: str | None) -> list[Finding]:
    with devices.start() as worker:
        booted = worker.answer() is not None
        default, found = devices.opened(worker.log()), devices.listed(worker.log()) + devices.sinks()
    if booted:
        findings = [Finding(True, f"The sound engine boots on {default.name if default else 'the default device'!r}")]
    else:
        findings = [Finding(False, NO_DEVICE.rstrip("."), _no_device_remedy())]
    findings += [Finding(True, f"Audio device {device.name!r}, with {device.channels} channels") for device in found]
    if wanted:
        try:
            findings.append(Finding(True, f"--device chooses {devices.choose(wanted, found).name!r}"))
        except EngineError as error:
            findings.append(Finding(False, f"--device {wanted!r} cannot be used", str(error)))
    return findings


def external_server(address: tuple[str, int]) -> Finding:
    host, port = address
    try:
        with closing(Connection(address)) as connection:
            connection.run(patience=1)
    except Unanswered:
        return Finding(False, f"No scsynth answers at {host}:{port}", f"For --out scsynth, run `scsynth -u {port}`.")
    return Finding(True, f"scsynth answers at {host}:{port}")


def findings(device: str | None = None, scsynth: tuple[str, int] | None = None) -> list[Finding]:
    try:
        found = _embedded(device)
    except EngineError as error:
        found = [Finding(False, str(error).rstrip("."), "Run `pip install --force-reinstall 'nanosynth<0.6'`.")]
    return found + ([external_server(scsynth)] if scsynth else [])
