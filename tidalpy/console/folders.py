"""Where the console keeps a user's files."""

from pathlib import Path

from platformdirs import user_config_path, user_state_path

_APPLICATION = "tidalpy"


def startup_file() -> Path:
    return user_config_path(_APPLICATION, appauthor=False) / "startup.py"


def state_folder() -> Path:
    """The folder for history and journals, made if need be. It is private, as they hold all that was typed."""
    folder = user_state_path(_APPLICATION, appauthor=False)
    folder.mkdir(0o700, parents=True, exist_ok=True)
    return folder


def journal_folder() -> Path:
    folder = state_folder() / "journals"
    folder.mkdir(exist_ok=True)
    return folder
