"""An open port's bytes, in and out."""

import time
from typing import TYPE_CHECKING

from devices.parity import Marks
from devices.ports import READ_TIMEOUT_S

if TYPE_CHECKING:
    from serial import Serial

_CHUNK = 512
_LOOK_S = 0.005


class Wire:
    def __init__(self, port: "Serial") -> None:
        self._port = port
        self._marks = Marks(port)

    def read(self, within_s: float = READ_TIMEOUT_S) -> bytes:
        """What has arrived. It may return empty sooner than `within_s`, but not later."""
        if within_s < READ_TIMEOUT_S and not self._port.in_waiting:
            time.sleep(_LOOK_S)  # shortening the port's time-out instead would turn its parity check off
            return b""
        first = self._port.read(1)
        return first and self._marks.resolve(first + self._port.read(min(self._port.in_waiting, _CHUNK)))

    def write(self, request: bytes) -> None:
        from serial import SerialTimeoutException

        try:
            self._port.write(request)
        except SerialTimeoutException:  # nothing takes our bytes, which shows as silence
            self._port.reset_output_buffer()
