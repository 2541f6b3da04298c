"""From a timer's frames to what the stopwatch step needs to know."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

from core.base import units
from core.base.i18n import Msg
from core.record.sources import GATE, Device
from devices.escapes import escape
from devices.events import Event, Frame

Kind = Literal["start", "stop", "toggle", "interval", "withdrawn", "lost", "fault"]

_FAULT_GAP_S = 2  # a babbling port must not flood the screen
_NOT_POSITIVE = Msg("the timer sent a time of zero or less; ignored", "计时器发来的时间不大于零；已忽略")


class Timing(NamedTuple):
    kind: Kind
    stamp: float  # time.perf_counter() at arrival
    seconds: Decimal | None = None
    source: Literal["gate", "switch"] = "switch"
    device: Device | None = None
    raw: str = ""
    note: Msg | None = None


class Announcer:
    def __init__(self, device: Callable[[], Device], trigger: str, on_timing: Callable[[Timing], None]) -> None:
        """`device` is asked at each event, because it is known only once the port is open."""
        self._device = device
        self._gate = trigger == GATE
        self._on_timing = on_timing
        self._told: dict[Msg, float] = {}

    def frame(self, frame: Frame, stamp: float) -> None:
        """Announce each start, stop, interval and fault in a frame."""
        for event in frame.events:
            if event.note:
                self._fault(event.note, frame, stamp)
            elif event.kind == "interval" and event.value is not None and event.value <= 0:
                self._fault(_NOT_POSITIVE, frame, stamp)
            else:
                self._announce(event, frame, stamp)

    def _announce(self, event: Event, frame: Frame, stamp: float) -> None:
        meaning = _meaning(event)
        if not meaning:
            return
        kind, seconds = meaning
        raw = " | ".join(escape(part) for part in (event.earlier.encode("latin-1"), frame.raw) if part)
        timing = Timing(kind, stamp, seconds, device=self._device(), raw=raw)
        if self._gate and not event.by_hand:
            timing = timing._replace(source="gate")
        self._on_timing(timing)

    def lost(self, cause: Msg, stamp: float) -> None:
        """Announce that the timer's port has gone."""
        self._on_timing(Timing("lost", stamp, device=self._device(), note=cause))

    def _fault(self, note: Msg, frame: Frame, stamp: float) -> None:
        self._told = {told: when for told, when in self._told.items() if stamp - when < _FAULT_GAP_S}
        if note not in self._told:
            self._told[note] = stamp
            self._on_timing(Timing("fault", stamp, device=self._device(), raw=escape(frame.raw), note=note))


def _meaning(event: Event) -> tuple[Kind, Decimal | None] | None:
    if not event.draw:
        return None
    if event.kind == "withdrawn":
        return "withdrawn", event.undoes
    if event.kind == "interval" and event.value is not None:
        return "interval", units.convert(event.value, event.unit, "s")
    if event.edge is None or (event.edge == "stop" and event.value is not None):  # its interval speaks for it
        return None
    return event.edge, None
