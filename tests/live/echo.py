"""Apart from the tests, since the courier imports it."""

from tidalpy.outputs.base import Port, now


class EchoPort(Port):
    """Reports all that it is asked to do."""

    def send(self, data, time, slot):
        if data == "boom":
            raise RuntimeError("blown fuse")
        self.host.report((data, slot, time, now()))

    def release(self, slot):
        self.host.report(("release", slot))

    def panic(self):
        self.host.report(("panic",))

    def close(self):
        self.host.report(("close",))
