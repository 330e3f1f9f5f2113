"""`tidalpy doctor`: says which devices, ports and servers are there, and how to mend what is missing."""

from __future__ import annotations

import argparse
import platform
import socket
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from typing import TYPE_CHECKING

from tidalpy.console.folders import journal_folder, startup_file
from tidalpy.console.options import add_midi_api
from tidalpy.console.source.block import Block
from tidalpy.console.source.decoding import read_text
from tidalpy.osc import message
from tidalpy.outputs.dirt import DEFAULT_PORT as DIRT_PORT
from tidalpy.outputs.osc_port import parse_address

if TYPE_CHECKING:
    from tidalpy.outputs.osc_port import Address

# Whether all is well, what was found, and how to mend it.
Finding = tuple[bool, str, str]

_PATIENCE = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--dirt", default="", metavar="HOST:PORT", help="where to look for SuperDirt (127.0.0.1:57120), or none")
    add("--scsynth", default="", metavar="HOST:PORT", help="where to look for scsynth (127.0.0.1:57110), or none")
    add("--device", metavar="NAME", help="the audio device to try")
    add_midi_api(add)


def run(args: argparse.Namespace) -> int:
    from tidalpy.outputs.midi.doctor import findings as midi_findings
    from tidalpy.sound.doctor import findings as sound_findings

    dirt, scsynth = _address(args.dirt, DIRT_PORT), _address(args.scsynth, 57110)
    print(f"tidalpy {version('tidalpy-live')}, Python {platform.python_version()}, {platform.platform(terse=True)}")
    _section("Sound", lambda: sound_findings(args.device, scsynth))
    if dirt:
        _section("SuperDirt", lambda: [_superdirt(dirt)])
    _section("MIDI", lambda: midi_findings(args.midi_api))
    _section("Files", _files)
    return 0


def _address(text: str, port: int) -> Address | None:
    return None if text.lower() == "none" else parse_address(text, port)


def _section(title: str, check: Callable[[], Iterable[Finding]]) -> None:
    print(f"\n{title}", flush=True)
    try:
        findings = list(check())
    except (ImportError, OSError) as error:
        findings = [(False, f"This could not be checked: {error}", "")]
    for well, text, remedy in findings:
        print(f"  {'ok' if well else '--'}  {text}")
        if remedy:
            print(textwrap.fill(remedy, 100, initial_indent=" " * 6, subsequent_indent=" " * 6, break_on_hyphens=False))


def _superdirt(address: Address) -> Finding:
    host, port = address
    try:
        family, kind, _, _, target = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        with socket.socket(family, kind) as line:
            line.settimeout(_PATIENCE)
            line.connect(target)
            line.send(message("/dirt/handshake", []))
            if b"/dirt/handshake/reply" in line.recv(65536):
                return True, f"SuperDirt answers at {host}:{port}.", ""
    except OSError:
        pass
    remedy = "Only --out dirt needs it. Start SuperCollider, and run SuperDirt.start there."
    return False, f"SuperDirt does not answer at {host}:{port}.", remedy


def _files() -> Iterator[Finding]:
    from tidalpy.console.failures import describe
    from tidalpy.console.source.compiling import compile_block

    path = startup_file()
    try:
        if path.exists():
            compile_block(Block(read_text(path, print), str(path)))
        yield True, f"Start-up file: {path}{'' if path.exists() else ' (you have none)'}", ""
    except (SyntaxError, ValueError) as error:
        yield False, f"The start-up file cannot run: {describe(error).text()}", "Mend it, or give --no-startup."
    try:
        with tempfile.TemporaryFile(dir=journal_folder()):
            yield True, f"Journals: {journal_folder()}", ""
    except OSError as error:
        yield False, f"Journals cannot be written: {error}", "Mend that folder, or give --journal FILE."
