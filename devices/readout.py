"""What is known of one device just now. Its link's thread writes; any thread may read."""

import threading
from collections import deque
from decimal import Decimal
from typing import NamedTuple

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.record.device_settings import DeviceSettings
from core.record.sources import TIMER, Device
from devices.escapes import escape
from devices.events import QUANTITIES, Event, Frame, quantity_of
from devices.protocols.base import Protocol, given_units
from devices.protocols.framing import diagnose

RECENT = 50
_TAIL = 128
_SETTLE_FRAMES, _SETTLE_S = 3, 0.5  # an indicator repeats one display value many times, so time counts too
_REPLY_S = 0.2  # lines this close together belong to one reply

CONNECTING = Msg("connecting", "正在连接")
WAITING = Msg("waiting for the first reading", "正在等待第一个读数")
_MOVING = Msg("the reading is still moving", "读数尚未稳定")
_NO_UNIT = Msg("the reading has no unit; set one in the device's settings", "读数没有单位；请在设备设置中填写")
_FOREIGN = Msg(
    "text arrives, but no frame of this protocol; check the protocol and the instrument's output format",
    "收到文本，但不是该协议的数据帧；请检查协议和仪器的输出格式",
)
_UNFINISHED = Msg("no line end yet", "尚未收到结束符")


class Live(NamedTuple):
    value: Decimal | None  # given while it is still moving, too
    problem: Msg | None  # why it cannot be taken
    device: Device | None
    raw: str
    stamp: float = 0  # time.perf_counter() at its arrival


class Monitor(NamedTuple):
    connected: bool
    problem: Msg | None
    recent: list[tuple[str, Words]]  # raw and decoded, newest last


class _Latest(NamedTuple):
    event: Event
    raw: bytes
    stamp: float
    equal_since: float
    equal_frames: int


class Readout:
    def __init__(self, settings: DeviceSettings, protocol: Protocol) -> None:
        self.settings = settings
        self.protocol = protocol
        self.device = Device(settings.protocol, settings.port, settings.name)
        self.timeout_s = float(settings.timeout_s or protocol.timeout_s)
        self._max_age = float(settings.max_age_s or protocol.max_age_s)
        self._lock = threading.RLock()
        self._down: Msg | None = CONNECTING
        self._opened = 0.0
        self._latest: dict[str, _Latest] = {}  # by quantity; "" holds what concerns them all
        self._recent: deque[Frame] = deque(maxlen=RECENT)
        self._strange = b""  # the last bytes since a frame was understood
        self._unfinished = b""

    def identify(self, *, simulated: bool) -> None:
        """Note what is at the other end of the port, before any of its frames."""
        with self._lock:
            self.device = self.device._replace(simulated=simulated)

    def connected(self, now: float) -> None:
        with self._lock:
            self._down, self._opened = None, now

    def disconnected(self, cause: Msg) -> None:
        with self._lock:
            self._down, self._strange, self._unfinished = cause, b"", b""
            self._latest.clear()

    def heard(self, data: bytes, unfinished: bytes) -> None:
        """Note bytes as they arrive, so that those which make no frame can be diagnosed."""
        with self._lock:
            self._strange, self._unfinished = (self._strange + data)[-_TAIL:], unfinished

    def accept(self, frame: Frame, stamp: float) -> None:
        """Keep a frame for the monitor, and its readings and errors as the newest."""
        with self._lock:
            if frame.understood:
                self._strange = b""
            # A running clock would push the impulses off the screen.
            if not frame.events and self._recent and not self._recent[-1].events and frame.understood:
                self._recent.pop()
            self._recent.append(frame)
            for event in frame.events:
                if event.kind in ("reading", "error"):
                    self._keep(event, frame.raw, stamp)

    def _keep(self, event: Event, raw: bytes, stamp: float) -> None:
        if event.aside and self._just_read(stamp):
            return
        last = self._latest.get(event.quantity)
        if not event.quantity:
            self._latest.clear()
        self._latest.pop("", None)
        since, count = stamp, 1
        if last and last.event == event and stamp - last.stamp <= self._max_age:
            since, count = last.equal_since, last.equal_frames + 1
        self._latest[event.quantity] = _Latest(event, raw, stamp, since, count)

    def _just_read(self, stamp: float) -> bool:
        return any(kept.event.kind == "reading" and stamp - kept.stamp < _REPLY_S for kept in self._latest.values())

    def live(self, role: str, unit: str, now: float) -> Live:
        """The role's newest value in `unit`, or why there is none."""
        with self._lock:
            quantity = self.protocol.serves.get(role, "")
            latest = self._latest.get(quantity) or self._latest.get("")
            if self.protocol.general and not latest:
                latest = self._newest()
            problem, device = self._down or self._trouble(latest, now), self.device
        if not latest:
            return Live(None, problem or self._absent(quantity), device, "")
        raw = self.protocol.show(latest.raw)
        if problem or latest.event.value is None:
            return Live(None, problem, device, raw)
        moving = _MOVING if self._moving(latest) else None
        sent = latest.event.unit or self._given_unit(quantity)
        if not sent:
            return Live(None, moving or _NO_UNIT, device, raw)
        try:
            return Live(units.convert(latest.event.value, sent, unit), moving, device, raw, latest.stamp)
        except CalbenchError as error:
            return Live(None, error.cause, device, raw)

    def problem(self, now: float) -> Msg | None:
        """What is wrong with the device as a whole. A timer is rightly silent between draws."""
        with self._lock:
            return self._down or (self._noise() if self._is_timer() else self._trouble(self._newest(), now))

    def monitor(self, now: float) -> Monitor:
        with self._lock:
            frames, down, unfinished = list(self._recent), self._down, self._unfinished
            problem = self.problem(now)
        recent = [(self.protocol.show(frame.raw), frame.describe()) for frame in frames]
        if problem and unfinished:
            recent = [*recent[1 - RECENT :], (escape(unfinished[-_TAIL:]), _UNFINISHED)]
        return Monitor(down is None, problem, recent)

    def _is_timer(self) -> bool:
        return TIMER in self.settings.roles or self.protocol.roles == (TIMER,) or bool(self.settings.start_word)

    def _newest(self) -> _Latest | None:
        return max(self._latest.values(), key=lambda e: (e.stamp, e.event.kind == "reading"), default=None)

    def _moving(self, latest: _Latest) -> bool:
        if self.protocol.settles:
            return latest.equal_frames < _SETTLE_FRAMES or latest.stamp - latest.equal_since < _SETTLE_S
        return latest.event.stable is False

    def _given_unit(self, quantity: str) -> str:
        given = given_units(self.settings)
        if self.protocol.general and len(given) == 1:
            return given[0]
        return next((unit for unit in given if quantity_of(unit) == quantity), "")

    def _trouble(self, latest: _Latest | None, now: float) -> Msg | None:
        if latest and now - latest.stamp <= self._max_age:
            if latest.event.kind == "reading":
                return None
            if latest.event.garbled:
                return diagnose(self._strange) or latest.event.note
            return latest.event.note
        noise = self._noise()
        if noise:
            return noise
        if latest:
            en = "the reading is stale: nothing new for over {s} s; is the instrument still on?"
            zh = "读数已过期：超过 {s} s 没有新数据；仪器是否仍在工作？"
            return Msg(en, zh, s=f"{self._max_age:g}")
        if self._latest:
            return None
        if now - self._opened < min(self._max_age, self.timeout_s):
            return WAITING
        if self._strange:
            return _FOREIGN
        return silence(self.settings, self.protocol)

    def _noise(self) -> Msg | None:
        if len(self._strange) < 6:
            return None
        chatty = self.protocol.general and self._is_timer()  # a home-made gate may print anything between its words
        if len(self._strange) == _TAIL and not chatty:
            return diagnose(self._strange) or _FOREIGN
        return diagnose(self._strange)

    def _absent(self, quantity: str) -> Msg:
        return Msg("the instrument sends no {q}", "仪器未发送{q}", q=QUANTITIES.get(quantity, quantity))


def silence(settings: DeviceSettings, protocol: Protocol) -> Msg:
    """What to check when nothing comes from a device."""
    line, request = protocol.line_for(settings), protocol.request(settings)
    if request and request[-1:].isascii() and request[-1:].decode().isprintable():
        return Msg(r"no answer; should the request end in \r or \r\n?", r"没有应答；请求命令末尾是否应加 \r 或 \r\n？")
    if request or protocol.transport == "modbus":
        en = "no answer; check that the instrument is on, the cable (crossed or straight), address, time-out and {l}"
        zh = "没有应答；请检查仪器是否开机、线缆（交叉或直连）、地址、应答超时，以及端口设置 {l}"
    else:
        en = "nothing arrives; check that the instrument is on and sends continuously, the cable, and {l}"
        zh = "收不到数据；请检查仪器是否开机并设为连续发送、线缆，以及端口设置 {l}"
    return Msg(en, zh, l=line)
