"""The life of a link, whatever travels over it."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.sources import TIMER
from devices import ports
from devices.events import Frame
from devices.readout import Readout
from devices.timing import Announcer, Timing

if TYPE_CHECKING:
    from serial import Serial

RECONNECT_S = 0.3
POLL_S = 0.3  # from an answer to the next request

CLOSED = Msg("the port is closed", "端口已关闭")
UNPLUGGED = Msg(
    "unplugged, or another program is reading the port; reconnecting",
    "已断开，或有其他程序在读取该端口；正在重连",
)


class Link(ABC):
    def __init__(
        self, readouts: Sequence[Readout], on_timing: Callable[[Timing], None], on_frame: Callable[[Frame], None] | None
    ) -> None:
        """The readouts are those of one port, and the first one's port settings hold."""
        self.readouts = readouts
        self.settings, self.protocol = readouts[0].settings, readouts[0].protocol
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self._run, name=f"link {self.settings.port}", daemon=True)
        self._timer = timer = next((readout for readout in readouts if TIMER in readout.settings.roles), None)
        self.announcer = Announcer(lambda: timer.device, timer.settings.trigger, on_timing) if timer else None
        self._on_frame = on_frame
        self._connected = False

    @abstractmethod
    def serve(self, port: "Serial") -> None:
        """Call `ready`, then work until `stopping` is set or the port fails."""

    def ready(self) -> None:
        """Tell the readouts that the port is open."""
        self._connected = True
        for readout in self.readouts:
            readout.connected(time.perf_counter())

    def deliver(self, readout: Readout, frame: Frame, stamp: float) -> None:
        """Pass a frame to its readout, and to whoever else listens."""
        readout.accept(frame, stamp)
        if self.announcer and readout is self._timer:
            self.announcer.frame(frame, stamp)
        if self._on_frame:
            self._on_frame(frame)

    def _run(self) -> None:
        lost = False
        try:
            while not self.stopping.is_set():
                cause = self._session()
                lost = lost or self._connected
                self._down(UNPLUGGED if lost and cause == ports.ABSENT else cause)
                self.stopping.wait(RECONNECT_S)
        finally:
            self._down(CLOSED)

    def _session(self) -> Msg:
        """Why the port is down again."""
        try:
            port = ports.open_port(self.settings.port, self.protocol.line_for(self.settings))
            try:
                if len({ports.identity(readout.settings.port) for readout in self.readouts}) > 1:
                    return UNPLUGGED  # the names have parted, and the hub is about to regroup them
                # At each opening, since another device may have taken the port's name. A contact has no simulator.
                simulated = self.protocol.transport != "contact" and ports.is_simulated(port)
                for readout in self.readouts:
                    readout.identify(simulated=simulated)
                self.serve(port)
            finally:
                with suppress(*ports.PORT_ERRORS):
                    port.close()
        except CalbenchError as error:
            return error.cause
        except ports.PORT_ERRORS:
            return UNPLUGGED
        return CLOSED

    def _down(self, cause: Msg) -> None:
        for readout in self.readouts:
            readout.disconnected(cause)
        was_connected, self._connected = self._connected, False
        if was_connected and self.announcer and not self.stopping.is_set():
            self.announcer.lost(cause, time.perf_counter())
