"""Pairs a timer's own stamps into intervals, and takes them back when it withdraws one.

A stop belongs to the start of its number. Some timers number every impulse, so otherwise it ends the only open start.
"""

import re
from collections import deque
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from msgspec import Struct

from core.base.i18n import Msg
from devices.events import Edge, Event, error

DAY = 86400
_KEPT = 200  # runs remembered, so that memory stays flat
_CLOCK = re.compile(r" *(?:(?:([0-9]{1,3}):)?([ 0-5]?[0-9]):)?([ 0-9]?[0-9])[.,]([0-9]{1,6}) *")

_NO_START = Msg("a stop arrived with no start of its own; ignored", "收到停止脉冲，但没有对应的开始脉冲；已忽略")
_SEVERAL_STARTS = Msg(
    "a stop arrived after several starts, none of its number; time it again",
    "停止脉冲之前有多个开始脉冲，且编号均不相同；请重新计时",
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
    numbers: list[str]  # its start's, then any other that its stop or its run time came under
    start: Mark | None
    stop: Mark | None = None
    seconds: Decimal | None = None  # None while it is running
    passed_over: bool = False  # it was left open, so only its own number can end it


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
        """Start or stop a run. A repeated mark gives nothing."""
        own, run = self._latest(mark.number), self._ended_by(mark.number)
        if own and (_same(own.start, mark) or _same(own.stop, mark)):
            return []
        running = run is not None and run.seconds is None
        if mark.channel == self._start and not (running and self._stop == self._start):
            if own and own.seconds is None:
                self._runs.remove(own)
            self._runs.append(_Run([mark.number], mark))
            return [_impulse(mark, "start")]
        if self._stop not in (None, mark.channel):
            return [_impulse(mark)]
        if not run or not run.start or run.stop:
            return [self._unpaired(mark)]
        self._close(run, mark.number)
        if not running:  # its run time came first
            run.stop = mark
            return [_impulse(mark, "stop")]
        return [_impulse(mark, "stop"), _finish(run, run.start, mark)]

    def _unpaired(self, stop: Mark) -> Event:
        waiting = self._open()
        if len(waiting) < 2:
            return _impulse(stop, note=_NO_START)
        for run in waiting:  # or they would stand in the way of every later draw
            run.passed_over = True
        return _impulse(stop, note=_SEVERAL_STARTS)

    def duration(self, number: str, seconds: Decimal, *, by_hand: bool = False, draw: bool = True) -> list[Event]:
        """A time that the timer worked out itself. It says nothing new about a run already paired."""
        run = self._ended_by(number)
        just_paired = self._runs[-1] if self._runs and self._runs[-1].stop else None
        if (known := run or just_paired) and _repeats(known, seconds):
            return []
        earlier = ""
        if run and run.start and run.seconds is None:  # it ends the run that is under way
            earlier, by_hand = run.start.line, by_hand or run.start.by_hand
            if draw:
                run.seconds = seconds
                self._close(run, number)
        elif draw:
            self._runs.append(_Run([number], None, seconds=seconds))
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
            if number in run.numbers and _repeats(run, seconds):
                undone, run.stop, run.seconds = run.seconds, None, None
                if not run.start:
                    self._runs.remove(run)
                return _withdrawn(seconds, undone)
        return _withdrawn(seconds, None, known=False)

    def _latest(self, number: str) -> _Run | None:
        return next((run for run in reversed(self._runs) if number in run.numbers), None)

    def _open(self) -> list[_Run]:
        return [run for run in self._runs if run.seconds is None and not run.passed_over]

    def _ended_by(self, number: str) -> _Run | None:
        """The run that a stop or a run time of this number concerns."""
        own, waiting = self._latest(number), self._open()
        if len(waiting) != 1:
            return own
        # An earlier run's number comes again either as its own late stop, or from a counter that was reset.
        counts_on = int(number or 0) > int(waiting[0].numbers[0] or 0)
        return own if own and not counts_on else waiting[0]

    def _close(self, run: _Run, number: str) -> None:
        run.numbers.append(number)
        for earlier in takewhile(lambda other: other is not run, self._runs):
            earlier.passed_over = True


def _impulse(mark: Mark, edge: Edge | None = None, note: Msg | None = None) -> Event:
    return Event("impulse", "", mark.seconds, "s", edge=edge, by_hand=mark.by_hand, note=note)


def _finish(run: _Run, start: Mark, stop: Mark) -> Event:
    seconds = stop.seconds - start.seconds + DAY * (stop.day - start.day)
    if seconds < 0 and stop.day == start.day:
        seconds += DAY
    if not 0 < seconds < DAY // 2:
        run.passed_over = True
        return error(_BACKWARDS)
    run.stop, run.seconds = stop, seconds
    return Event("interval", "", seconds, "s", by_hand=start.by_hand or stop.by_hand, earlier=start.line)


def _withdrawn(value: Decimal, undone: Decimal | None, *, known: bool = True) -> list[Event]:
    return [Event("withdrawn", "", value, "s", undoes=undone, draw=known)]
