"""A port whose modem line is watched for a switch closing."""

import errno
import time
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from devices.events import Event, Frame
from devices.links.base import Link
from devices.protocols.switch import Debouncer

if TYPE_CHECKING:
    from serial import Serial

_SAMPLE_S = 0.002  # no portable call waits for a modem line, so it is sampled

NO_MODEM_LINES = Msg(
    "this port has no modem lines; a switch needs a real serial adapter",
    "该端口没有控制线；开关须接在真实的串口转换器上",
)


class ContactLink(Link):
    def serve(self, port: "Serial") -> None:
        line = self.settings.modem_line or "cts"
        try:
            debouncer = Debouncer(getattr(port, line), time.perf_counter())
        except OSError as error:
            if error.errno in (errno.ENOTTY, errno.EINVAL):
                raise CalbenchError(NO_MODEM_LINES) from None
            raise
        press = Frame(f"{line.upper()} on".encode(), (Event("impulse", edge="toggle"),))
        self.ready()
        while not self.stopping.is_set():
            closed, now = getattr(port, line), time.perf_counter()
            if debouncer.pressed(closed, now):
                self.deliver(self.readouts[0], press, now)
            time.sleep(_SAMPLE_S)  # on Windows, finer than waiting on an event
