#!/usr/bin/env python3
"""Set tidalpy up in .venv beside this file, then run it.

python3 start.py [ARGUMENT...]   the tidalpy command: with no argument, the REPL
python3 start.py test [...]      the tests; further arguments go to pytest
python3 start.py lint            ruff, mypy and the check that imports run one way
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
# Many tests wait on real time, so three workers suit even two cores.
PARALLEL = ("--numprocesses=3", "--dist=loadfile")
LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def succeeds(*command: str, folder: str | None = None) -> bool:
    try:
        return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0
    except OSError:
        return False


def find_pip(scratch: str) -> list[str]:
    """Return a command that runs pip for the environment. Debian's Python comes without pip or ensurepip."""
    own = [PYTHON, "-m", "pip"]
    if succeeds(*own, "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        return own
    system = [sys.executable, "-m", "pip", "--python", PYTHON]
    if importlib.util.find_spec("pip") and succeeds(*system, "--version"):
        return system
    # Neither step needs root, and pip runs straight from its wheel.
    if succeeds("apt-get", "download", "python3-pip-whl", folder=scratch):
        for package in Path(scratch).glob("*.deb"):
            succeeds("dpkg-deb", "--extract", str(package), scratch)
    for wheel in Path(scratch).rglob("pip-*.whl"):
        return [PYTHON, str(wheel / "pip")]
    sys.exit("This Python has no pip. Install your system's python3-venv or python3-pip package, and run this again.")


def install(extra: str) -> None:
    """Install the project, unless this pyproject.toml is installed already."""
    stamp = ENVIRONMENT / f"installed-{extra or 'player'}"
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    usable = shutil.which(PYTHON) is not None
    if usable and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This happens once, and takes about a minute.", file=sys.stderr)
    if not usable:
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
    with tempfile.TemporaryDirectory() as scratch:
        command = [*find_pip(scratch), "install", "--quiet", "--disable-pip-version-check", "--editable"]
        project = f".[{extra}]" if extra else "."
        # A user's pip settings may ask for --user, which an environment refuses.
        settings = {**os.environ, "PIP_USER": "0"}
        if subprocess.call([*command, project], cwd=ROOT, env=settings, stdin=subprocess.DEVNULL, stdout=sys.stderr):
            sys.exit("The install failed, for the reason above. Mend that and run this again.")
    # pip compiles what it copies, but not a package that it links to.
    succeeds(PYTHON, "-m", "compileall", str(ROOT / "tidalpy"))
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is the one place that an older Python reaches
        sys.exit(f"tidalpy needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("test")
        return subprocess.call([PYTHON, "-m", "pytest", *PARALLEL, *arguments[1:]], cwd=ROOT)
    if arguments[:1] == ["lint"]:
        install("lint")
        return max(subprocess.call([str(PROGRAMS / name), *options], cwd=ROOT) for name, *options in LINTERS)
    install("")
    command = [str(PROGRAMS / "tidalpy"), *arguments]
    if os.name == "nt":
        import signal

        # Windows has no exec, so this process stays, and must leave Ctrl-C to the REPL.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command)
    os.execv(command[0], command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
