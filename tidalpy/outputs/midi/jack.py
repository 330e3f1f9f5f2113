"""What RtMidi leaves undone on JACK."""

import ctypes
import sys
from functools import cache

_NO_START_SERVER = 1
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
    library.jack_client_open.restype = ctypes.c_void_p
    # JACK's threads would print over the prompt. A Python handler could deadlock them, so give a harmless C function.
    library.jack_set_error_function(library.jack_get_version_string)
    return library


class ServerWatch:
    """Learns that the JACK server has gone. RtMidi never does, and spins for ever once its buffer is full."""

    def __init__(self) -> None:
        self.gone = False
        self._library = use_system_library()
        self._callback = _ShutdownCallback(lambda _: setattr(self, "gone", True))
        self._client = ctypes.c_void_p()
        if self._library:
            self._client.value = self._library.jack_client_open(b"tidalpy-watch", _NO_START_SERVER, None)
            if self._client:
                self._library.jack_on_shutdown(self._client, self._callback, None)

    def close(self) -> None:
        if self._library and self._client:
            self._library.jack_client_close(self._client)
            self._client.value = None
