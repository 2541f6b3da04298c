"""A stopwatch worked by stamped presses. A terminal sends a held key as many presses, and never a release."""

from decimal import Decimal
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.sources import GATE
from devices.clock import Clock

QUIET_S = 0.8  # longer than the usual wait before a held key repeats
REPEATED = Msg("a held or doubled press was ignored", "已忽略长按或连按")
RESOLUTION_S = Decimal("0.01")


class Interval(NamedTuple):
    seconds: float
    source: str  # of the less exact end
    interrupted: bool  # the PC slept meanwhile, so the time is wrong

    @property
    def reading(self) -> Decimal:
        return Decimal(self.seconds).quantize(RESOLUTION_S)


class Stopwatch:
    def __init__(self, clock: Clock) -> None:
        self.started: float | None = None
        self.source = ""
        self._clock = clock
        self._interruptions = 0.0
        self._last_press = -QUIET_S

    def press(self, stamp: float, shortest_s: float, source: str) -> Interval | None:
        """Start, or stop and give the interval. A press that cannot be meant is refused, and changes nothing."""
        gap, self._last_press = stamp - self._last_press, stamp
        if gap < QUIET_S:
            raise CalbenchError(REPEATED)
        if self.started is None:
            self.start(stamp, source)
            return None
        return self.stop(stamp, shortest_s, source)

    def start(self, stamp: float, source: str) -> None:
        self.started, self.source, self._interruptions = stamp, source, self._clock.interruptions()

    def stop(self, stamp: float, shortest_s: float, source: str) -> Interval:
        if self.started is None:
            raise CalbenchError(Msg("a stop came with no start", "收到停止信号，但尚未开始计时"))
        seconds = stamp - self.started
        if seconds < shortest_s:
            raise CalbenchError(Msg("too soon to be the stop; still timing", "间隔过短，不作为停止；仍在计时"))
        self.started = None
        interrupted = self._clock.interruptions() - self._interruptions > 0.5
        return Interval(seconds, self.source if source == GATE else source, interrupted)

    def cancel(self) -> None:
        self.started = None
