"""What RtMidi leaves undone on JACK."""

import ctypes
import sys
import time
from functools import cache
from itertools import takewhile

_NO_START_SERVER = 1
_LONGEST_WAIT = 1.0
_ShutdownCallback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


@cache
def use_system_library() -> ctypes.CDLL | None:
    """Load the machine's own libjack, so that a back end imported afterwards binds to it.

    The wheels bundle a libjack each, which speaks to one version of the server and never to PipeWire.
    """
    if sys.platform != "linux":
        return None
    try:
        library = ctypes.CDLL("libjack.so.0", mode=ctypes.RTLD_GLOBAL)
    except OSError:
        return None
    library.jack_client_open.restype = library.jack_port_by_name.restype = ctypes.c_void_p
    library.jack_port_get_all_connections.restype = ctypes.POINTER(ctypes.c_char_p)
    # JACK's threads would print over the prompt. A Python handler could deadlock them, so give a harmless C function.
    library.jack_set_error_function(library.jack_get_version_string)
    return library


def abandon(driver: object) -> None:
    """Never free a client whose server has gone: python-rtmidi would wait a second for it, holding up all outputs."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(driver))


class ServerWatch:
    """A client of our own. It learns that the server has gone, where RtMidi would spin for ever on a full buffer."""

    def __init__(self) -> None:
        self.gone = False
        self._library = use_system_library()
        self._callback = _ShutdownCallback(lambda _: setattr(self, "gone", True))
        self._client = ctypes.c_void_p()
        if self._library:
            self._client.value = self._library.jack_client_open(b"tidalpy-watch", _NO_START_SERVER, None)
            self.gone = not self._client
            if self._client:
                self._library.jack_on_shutdown(self._client, self._callback, None)

    def is_connected(self, port_name: str, client_name: str) -> bool:
        """Whether a port is wired to a client whose name begins so. RtMidi does not say when connecting fails."""
        if not (self._library and self._client):
            return True
        port = ctypes.c_void_p(self._library.jack_port_by_name(self._client, port_name.encode()))
        others = port and self._library.jack_port_get_all_connections(self._client, port)
        if not others:
            return False
        try:
            return any(other.startswith(client_name.encode()) for other in takewhile(bool, others))
        finally:
            self._library.jack_free(others)

    def wait_for_delivery(self) -> None:
        """Let two of the server's periods pass. supriya-midi would close a port with its last messages unsent."""
        if self._library and self._client:
            periods, deadline = set[int](), time.monotonic() + _LONGEST_WAIT
            while len(periods) < 3 and not self.gone and time.monotonic() < deadline:
                periods.add(self._library.jack_last_frame_time(self._client))
                time.sleep(0.001)

    def close(self) -> None:
        if self._library and self._client:
            self._library.jack_client_close(self._client)
            self._client.value = None
