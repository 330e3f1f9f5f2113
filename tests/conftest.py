import shutil
import signal
import tempfile

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell ignores Ctrl-C in a background job, and the programs that tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

XDG_FOLDERS = ("CONFIG_HOME", "DATA_HOME", "STATE_HOME", "CACHE_HOME", "RUNTIME_DIR")


@pytest.fixture(autouse=True)
def private_folders(monkeypatch):
    """Keep each test away from the user's own settings, journals, sockets and sound server."""
    # Not under tmp_path: a Unix socket's path may have only about a hundred bytes.
    root = tempfile.mkdtemp(prefix="tp")
    for name in XDG_FOLDERS:
        monkeypatch.setenv(f"XDG_{name}", tempfile.mkdtemp(dir=root))
    yield
    shutil.rmtree(root, ignore_errors=True)
