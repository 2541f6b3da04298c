"""Pairs a timer's own stamps into intervals by start number, and takes them back when it withdraws one."""

import re
from collections import deque
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from core.base.i18n import Msg
from devices.events import Edge, Event, error

DAY = 86400
_KEPT = 200  # runs remembered, so that memory stays flat
_CLOCK = re.compile(r" *(?:(?:([0-9]{1,3}):)?([ 0-5]?[0-9]):)?([ 0-9]?[0-9])[.,]([0-9]{1,6}) *")

_NO_START = Msg(
    "a stop arrived with no start of the same number; ignored", "收到停止脉冲，但没有同号的开始脉冲；已忽略"
)
_BACKWARDS = Msg("the stop is not after the start; was the timer reset?", "停止时刻不晚于开始时刻；计时器是否被复位？")


def clock_seconds(text: str) -> Decimal | None:
    """H:MM:SS.f, read from the right, since hours and minutes may be left out."""
    match = _CLOCK.fullmatch(text)
    if not match or (match[2] and int(match[3]) >= 60):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    return Decimal(f"{hours * 3600 + minutes * 60 + seconds}.{match[4]}")


def clock_text(seconds: Decimal, decimals: int) -> str:
    """A time of day as HH:MM:SS.f."""
    ticks = round(seconds.scaleb(decimals)) % (DAY * 10**decimals)
    whole, fraction = divmod(ticks, 10**decimals)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}.{fraction:0{decimals}}"


class Mark(NamedTuple):
    number: str
    channel: int
    seconds: Decimal
    by_hand: bool
    line: str
    day: int = 0


class _Run(Struct):
    number: str
    start: Mark | None
    stop: Mark | None = None
    seconds: Decimal | None = None  # None while it is running


def _same(one: Mark | None, other: Mark) -> bool:
    return one is not None and (one.channel, one.seconds) == (other.channel, other.seconds)


def _repeats(run: _Run, seconds: Decimal) -> bool:
    if not run.start:  # two draws may well differ by only one digit
        return run.seconds == seconds
    # A printed run time is cut off at its last digit, and may come from stamps that were cut off too.
    step = max(Decimal(1).scaleb(int(seconds.as_tuple().exponent)), Decimal("0.01"))
    return run.seconds is not None and abs(run.seconds - seconds) <= step


class Runs:
    def __init__(self, start_channel: int, stop_channel: int | None) -> None:
        """With no stop channel, any other input stops. The two may be the same gate."""
        self._start, self._stop = start_channel, stop_channel
        self._runs: deque[_Run] = deque(maxlen=_KEPT)

    def impulse(self, mark: Mark) -> list[Event]:
        """Start or stop the run of the mark's number. A repeated mark gives nothing."""
        run = self._latest(mark.number)
        if run and (_same(run.start, mark) or _same(run.stop, mark)):
            return []
        running = run is not None and run.seconds is None
        if mark.channel == self._start and not (running and self._stop == self._start):
            if run and running:
                self._runs.remove(run)
            self._runs.append(_Run(mark.number, mark))
            return [_impulse(mark, "start")]
        if self._stop not in (None, mark.channel):
            return [_impulse(mark)]
        if not run or not run.start or run.stop:
            return [_impulse(mark, note=_NO_START)]
        if not running:  # its run time came first
            run.stop = mark
            return [_impulse(mark, "stop")]
        return [_impulse(mark, "stop"), _finish(run, run.start, mark)]

    def duration(self, number: str, seconds: Decimal, *, by_hand: bool = False, draw: bool = True) -> list[Event]:
        """A time that the timer worked out itself. It says nothing new about a run already paired."""
        run = self._latest(number)
        if run and _repeats(run, seconds):
            return []
        earlier = ""
        if run and run.start and run.seconds is None:  # it ends the run that is under way
            earlier, by_hand = run.start.line, by_hand or run.start.by_hand
            if draw:
                run.seconds = seconds
        elif draw:
            self._runs.append(_Run(number, None, seconds=seconds))
        return [Event("interval", "", seconds, "s", by_hand=by_hand, draw=draw, earlier=earlier)]

    def withdraw(self, mark: Mark) -> list[Event]:
        """Take back a start or a stop, and the interval that it gave."""
        for run in reversed(self._runs):
            if _same(run.start, mark):
                abandoned = run.seconds is None and run is not self._runs[-1]
                self._runs.remove(run)
                return _withdrawn(mark.seconds, run.seconds, known=not abandoned)
            if _same(run.stop, mark):
                # After a false stop the run goes on, and the true stop still counts.
                undone, run.stop, run.seconds = run.seconds, None, None
                return _withdrawn(mark.seconds, undone)
        return _withdrawn(mark.seconds, None, known=False)

    def withdraw_duration(self, number: str, seconds: Decimal) -> list[Event]:
        """Take back a time that the timer worked out itself."""
        for run in reversed(self._runs):
            if run.number == number and _repeats(run, seconds):
                undone, run.stop, run.seconds = run.seconds, None, None
                if not run.start:
                    self._runs.remove(run)
                return _withdrawn(seconds, undone)
        return _withdrawn(seconds, None, known=False)

    def _latest(self, number: str) -> _Run | None:
        return next((run for run in reversed(self._runs) if run.number == number), None)


def _impulse(mark: Mark, edge: Edge | None = None, note: Msg | None = None) -> Event:
    return Event("impulse", "", mark.seconds, "s", edge=edge, by_hand=mark.by_hand, note=note)


def _finish(run: _Run, start: Mark, stop: Mark) -> Event:
    seconds = stop.seconds - start.seconds + DAY * (stop.day - start.day)
    if seconds < 0 and stop.day == start.day:
        seconds += DAY
    if not 0 < seconds < DAY // 2:
        return error(_BACKWARDS)
    run.stop, run.seconds = stop, seconds
    return Event("interval", "", seconds, "s", by_hand=start.by_hand or stop.by_hand, earlier=start.line)


def _withdrawn(value: Decimal, undone: Decimal | None, *, known: bool = True) -> list[Event]:
    return [Event("withdrawn", "", value, "s", undoes=undone, draw=known)]
