"""TAG Heuer THCOM08 timers: fixed columns, with an optional checksum after a TAB."""

import re
from decimal import Decimal

from core.base.i18n import Msg
from core.record.sources import TIMER
from devices.events import BAD_CHECKSUM, REFUSED, Event, error, garbled
from devices.protocols.base import Protocol, Sample
from devices.protocols.framing import misfit
from devices.protocols.runs import DAY, Mark, Runs, clock_seconds, clock_text

_TIME = re.compile(
    r"T[NC] (?P<number>[ 0-9]{4}) [ 0-9]{4} (?P<input>[ 0-9][0-9]|M[1-4]) "
    r"(?P<time>[ 0-9:]{8}\.[0-9]{5}) (?P<day>[ 0-9]{4}[0-9]) *"
)
_STATUS = re.compile(r".{30} *-[ 0-9]+")  # a negative day count
_RESULT = re.compile(r"RR +[0-9]{1,4} +(?:(?P<number>[0-9]{1,4}) +)?(?P<time>[0-9:]+\.[0-9]+) *")
_OTHER = re.compile(r"#?[A-Z][A-Z*+=-](?: .*)?")  # edits, replays from memory, and answers


def checksum(text: str) -> str:
    return f"{sum(text.replace('#', '').encode('ascii')) & 0xFFFF:04X}"


def _number(digits: str | None) -> str:
    return (digits or "").replace(" ", "").lstrip("0")


class Parser:
    def __init__(self, start_channel: int | None, stop_channel: int | None) -> None:
        self._runs = Runs(1 if start_channel is None else start_channel, stop_channel)
        self._downloading = False

    def __call__(self, line: str) -> list[Event] | None:
        text, _, check = line.partition("\t")
        if check.strip() and check.strip().upper() != checksum(text):
            return [garbled(BAD_CHECKSUM)]
        kind = text[:2]
        if kind in ("DS", "DE", "OP"):
            self._downloading = kind == "DS"
        if text.split() in (["AK", "F"], ["AK", "R"]):
            return [error(REFUSED)]
        if self._downloading or kind not in ("TN", "TC", "RR"):
            return [] if _OTHER.fullmatch(text) else None
        if kind == "RR":
            return self._result(text)
        return [] if _STATUS.fullmatch(text) else self._time(text)

    def _time(self, text: str) -> list[Event]:
        match = _TIME.fullmatch(text)
        seconds = clock_seconds(match["time"]) if match else None
        if not match or seconds is None or seconds >= DAY:
            return misfit(text)
        channel, day = int(match["input"].lstrip("M")), int(match["day"].replace(" ", "0"))
        mark = Mark(_number(match["number"]), channel, seconds, "M" in match["input"], text, day)
        return self._runs.impulse(mark) if text.startswith("TN") else self._runs.withdraw(mark)

    def _result(self, text: str) -> list[Event]:
        match = _RESULT.fullmatch(text)
        seconds = clock_seconds(match["time"]) if match else None
        if not match or seconds is None:
            return misfit(text)
        return self._runs.duration(_number(match["number"]), seconds)


def _impulse(edge: str, number: int, at: Decimal) -> bytes:
    text = f"TN {number:4} {number:4} {4 if edge == 'stop' else 1:2} {clock_text(at, 5)} {9700 + int(at // DAY):5}"
    return f"{text}\t{checksum(text)}\r\n".encode()


PROTOCOL = Protocol(
    name="thcom08",
    title=Msg("TAG Heuer CP540, CP545, MS300 timer", "泰格豪雅 CP540、CP545、MS300 计时器"),
    serves={TIMER: "time"},
    line="38400 8N1",
    parser=lambda settings: Parser(settings.start_channel, settings.stop_channel),
    extras=("start_channel", "stop_channel"),
    anchored=True,
    sample=Sample(impulse=_impulse),
)
