"""A Modbus RTU bus: the devices on one port are asked in turn."""

import threading
import time
from typing import TYPE_CHECKING, Any

from devices.events import BAD_CHECKSUM, Frame, garbled
from devices.links.base import POLL_S, Link
from devices.protocols import modbus
from devices.readout import Readout

if TYPE_CHECKING:
    from serial import Serial

_REFUSAL_LENGTH = 5


class _Tap:
    """The port as minimalmodbus sees it. It keeps the raw reply, and gives up waiting when the link stops."""

    def __init__(self, port: "Serial", patience_s: float, stopping: threading.Event) -> None:
        self._port, self._patience_s, self._stopping = port, patience_s, stopping
        self._request = b""
        self.reply = b""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._port, name)

    def write(self, request: bytes) -> None:
        self._request, self.reply = request, b""
        self._port.write(request)

    def read(self, size: int) -> bytes:
        deadline = time.perf_counter() + self._patience_s
        while time.perf_counter() < deadline and not self._stopping.is_set() and not self._whole(size):
            # Some RS-485 adapters echo the request first.
            self.reply = (self.reply + self._port.read(max(1, size - len(self.reply)))).removeprefix(self._request)
        return self.reply

    def _whole(self, size: int) -> bool:
        return self.refused or (len(self.reply) >= size and not self._request.startswith(self.reply))

    @property
    def refused(self) -> bool:
        return (
            len(self.reply) == _REFUSAL_LENGTH and self.reply[1] > 0x80 and self.reply == modbus.sealed(self.reply[:3])
        )


class BusLink(Link):
    def serve(self, port: "Serial") -> None:
        tap = _Tap(port, self.protocol.patience_s, self.stopping)
        self.ready()
        while not self.stopping.is_set():
            for readout in self.readouts:
                if frame := _ask(tap, readout):
                    self.deliver(readout, frame, time.perf_counter())
            self.stopping.wait(POLL_S)


def _ask(tap: _Tap, readout: Readout) -> Frame | None:
    import minimalmodbus  # slow to import, and most benches have no bus

    settings = readout.settings
    instrument = minimalmodbus.Instrument(tap, int(settings.address))
    try:
        registers = instrument.read_registers(
            settings.register, modbus.register_count(settings), modbus.FUNCTIONS[settings.function]
        )
    except minimalmodbus.ModbusException:
        if not tap.reply:
            return None
        return Frame(tap.reply, (modbus.refusal(tap.reply[2]) if tap.refused else garbled(BAD_CHECKSUM),))
    return Frame(tap.reply, (modbus.interpret(settings, registers),))
