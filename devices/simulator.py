"""A simulated instrument on a pseudo-terminal, so that demos and tests go through the real serial code."""

import os
import select
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Literal, Self

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.record.device_settings import DeviceSettings
from core.record.sources import ROLES, TIMER
from devices.links.contact import NO_MODEM_LINES
from devices.ports import mark_simulated
from devices.protocols import modbus, protocol_named

_STREAM_HZ = 10.0
_TICK_S = 0.02
_RUN_S, _REST_S = 3, 2  # an automatic timer's rhythm
_WOBBLE = (0, 1, 2, 1)  # a moving load, in its last digit
_HEARD = 4096
_MODBUS_REQUEST = 8


class Simulator:
    """With `automatic`, a timer makes runs by itself. `rate_hz` frames a second are sent unasked."""

    def __init__(self, protocol: str, *, automatic: bool = False, rate_hz: float | None = None) -> None:
        self.protocol = protocol_named(protocol)
        if self.protocol.transport == "contact":
            raise CalbenchError(NO_MODEM_LINES, protocol)
        self._request = self.protocol.request(DeviceSettings("", protocol))
        self.rate_hz = (0.0 if self._request else _STREAM_HZ) if rate_hz is None else rate_hz
        self.port = ""
        self.heard = b""  # the last bytes it was sent
        self._automatic = automatic
        self._timer = self.protocol.roles == (TIMER,)
        self._values = {quantity: Decimal(value) for quantity, value in self.protocol.sample.values.items()}
        self._stable = True
        self._number = self._frames = 0
        self._lock = threading.Lock()
        self._ends: tuple[int, int] | None = None
        self._unplugging = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        self.port = str(Path(tempfile.mkdtemp(prefix="calbench-")) / self.protocol.name)
        try:
            self.replug()
        except CalbenchError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()
        shutil.rmtree(Path(self.port).parent, ignore_errors=True)

    def settings(self, roles: Sequence[str] = ()) -> DeviceSettings:
        """Settings that read this simulator. `text` and `modbus` become whatever their first role needs."""
        settings = DeviceSettings(self.port, self.protocol.name, tuple(roles), unit=self.protocol.sample.unit)
        if not self.protocol.general:
            return settings
        if TIMER in roles:
            self._timer = True
            return structs.replace(settings, start_word="START", stop_word="STOP")
        settings = structs.replace(settings, unit=ROLES[roles[0]].unit if roles else "kPa")
        if self.protocol.transport == "modbus":
            return structs.replace(settings, register=0, function="holding", data_type="float32", word_order="ABCD")
        return settings

    def set(self, quantity: str, value: Decimal, stable: bool = True) -> None:
        """Change the value that the instrument sends from now on."""
        key = "value" if self.protocol.general else quantity
        if key not in self._values:
            en, zh = "it has no “{q}”; it has: {k}", "没有“{q}”；可设置：{k}"
            raise CalbenchError(Msg(en, zh, q=quantity[:60], k=join(self._values)), self.protocol.name)
        with self._lock:
            self._values[key], self._stable = value, stable

    def impulse(self, edge: Literal["start", "stop"], at: Decimal) -> None:
        """Send a timer's start or stop, at a time of day in seconds."""
        if not self.protocol.sample.impulse:
            raise CalbenchError(Msg("it is not a timer", "不是计时器"), self.protocol.name)
        if edge == "start":
            self._number = self._number % 9999 + 1
        self.send(self.protocol.sample.impulse(edge, self._number, at))

    def send(self, data: bytes) -> None:
        """Any bytes at all. As on a real line, they are lost if it is unplugged or nobody reads them."""
        with self._lock, suppress(BlockingIOError):
            if self._ends:
                os.write(self._ends[0], data)

    def replug(self) -> None:
        if self._ends:
            return
        master, slave, name = _open_pty()
        self._ends = master, slave
        Path(self.port).symlink_to(name)
        self._unplugging.clear()
        self._thread = threading.Thread(target=self._serve, args=(master,), name="simulator", daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        self._unplugging.set()
        if self._thread:
            self._thread.join()
        Path(self.port).unlink(missing_ok=True)
        with self._lock:
            ends, self._ends = self._ends, None
            for end in ends or ():
                os.close(end)

    def _serve(self, master: int) -> None:
        asked, running = b"", False
        frame_at = time.monotonic()
        impulse_at = frame_at + 1
        while not self._unplugging.is_set():
            streams = self.rate_hz > 0 and not self._timer and self.protocol.sample.frame is not None
            wait = min(_TICK_S, max(0, frame_at - time.monotonic())) if streams else _TICK_S
            if select.select([master], [], [], wait)[0]:
                with suppress(BlockingIOError):
                    data = os.read(master, _HEARD)
                    self.heard = (self.heard + data)[-_HEARD:]
                    asked = self._answer(asked + data)
            now = time.monotonic()
            if streams and now >= frame_at:
                frame_at = max(frame_at + 1 / self.rate_hz, now)
                self.send(self._frame())
            if self._automatic and self._timer and now >= impulse_at:
                if running:
                    self.impulse("stop", _time_of_day())
                    impulse_at = now + _REST_S
                else:
                    self.impulse("start", _time_of_day())
                    impulse_at = now + _RUN_S
                running = not running

    def _answer(self, asked: bytes) -> bytes:
        """Answer each whole request, and return what may be the beginning of the next."""
        if self.protocol.transport == "modbus":
            if len(asked) < _MODBUS_REQUEST:
                return asked
            self.send(modbus.answer(asked[-_MODBUS_REQUEST:], self._values["value"]))
            return b""
        *commands, rest = asked.replace(b"\n", b"\r").split(b"\r")
        for command in commands:
            if self._request and command.upper() == self._request.strip().upper():
                self.send(self._frame())
        return rest[-_HEARD:]

    def _frame(self) -> bytes:
        with self._lock:
            values, stable = dict(self._values), self._stable
        self._frames += 1
        if self.protocol.settles and not stable:
            step = Decimal(1).scaleb(int(values["mass"].as_tuple().exponent))
            values["mass"] += step * _WOBBLE[self._frames % len(_WOBBLE)]
        return self.protocol.sample.frame(values, stable) if self.protocol.sample.frame else b""


def _open_pty() -> tuple[int, int, str]:
    """Both ends stay open here, so that readers may come and go."""
    if sys.platform == "win32":
        en, zh = "simulating needs a pseudo-terminal, which Windows lacks", "模拟仪器需要伪终端，而 Windows 没有"
        raise CalbenchError(Msg(en, zh))
    import tty

    try:
        master, slave = os.openpty()
    except OSError as error:
        raise CalbenchError(Msg("no pseudo-terminal is free ({e})", "没有可用的伪终端（{e}）", e=error)) from None
    tty.setraw(slave)
    mark_simulated(slave)
    os.set_blocking(master, False)
    return master, slave, os.ttyname(slave)


def _time_of_day() -> Decimal:
    now = time.time()
    return Decimal(f"{(now + time.localtime(now).tm_gmtoff) % 86400:.4f}")
