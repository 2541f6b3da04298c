"""ALGE Timy and TdC 8001 timers: fixed columns, sent unasked."""

import re
from decimal import Decimal
from functools import partial

from core.base.i18n import Msg
from core.record.device_settings import DeviceSettings
from core.record.sources import TIMER
from devices.events import BAD_CHECKSUM, Event, error, garbled
from devices.protocols.base import Protocol, Sample
from devices.protocols.framing import Parse, misfit
from devices.protocols.runs import DAY, Mark, Runs, clock_seconds, clock_text

_BODY = 26
_LINE = re.compile(
    r"(?P<flag>.)(?P<number>[ 0-9]{4})[ br](?P<channel>[Cc][0-8]|RT|TT|SQ)(?P<key>[M ]) "
    r"(?P<time>[ 0-9][0-9]:[0-9]{2}:[0-9]{2}[.,][0-9][ 0-9]{0,3})(?: [ 0-9]{2}(?P<rank>[ 0-9]{2,})?| *)"
)
_LOOKS_TIMED = re.compile(r".{3,7}(?:[Cc][0-9]|RT|TT|SQ)M? .*:")
_CHATTER = re.compile(r" *[0-9]{1,2}:[0-9]{2}:[0-9]{2}[.,][0-9] *|n *[0-9]+ *")  # running clock, number entry

_NO_NUMBER = Msg(
    "an impulse has no valid start number and is not used; enter one on the timer",
    "脉冲没有有效的编号，未被采用；请在计时器上输入编号",
)


def checksum(body: str) -> str:
    return "".join(chr(0x30 + half) for half in divmod(sum(body.encode("ascii")) % 256, 16))


def parse(runs: Runs, line: str) -> list[Event] | None:
    if _CHATTER.fullmatch(line):
        return []
    if not _LOOKS_TIMED.match(line):
        return None
    body = line
    has_checksum = len(line) == _BODY + 2 and line[_BODY] != " "
    if has_checksum:
        body = line[:_BODY]
        if line[_BODY:] != checksum(body):
            return [garbled(BAD_CHECKSUM)]
    elif len(line.rstrip()) >= _BODY:
        body = line.rstrip()
    match = _LINE.fullmatch(body)
    if not match:
        return misfit(line)
    seconds = clock_seconds(match["time"])
    if seconds is None or seconds >= DAY:
        return misfit(line)
    return _meaning(runs, match, seconds, line)


def _meaning(runs: Runs, match: re.Match[str], seconds: Decimal, line: str) -> list[Event]:
    flag, channel, by_hand = match["flag"], match["channel"], match["key"] == "M"
    number = match["number"].replace(" ", "0")
    mark = Mark(number, int(channel[1]), seconds, by_hand, line) if channel[1].isdigit() else None
    if flag in "min":  # from memory, or typed in
        return []
    if flag in "cCd":
        if mark:
            return runs.withdraw(mark)
        return runs.withdraw_duration(number, seconds)
    if flag == "?":
        if mark:
            return [Event("impulse", "", seconds, "s", by_hand=by_hand, note=_NO_NUMBER)]
        return [error(_NO_NUMBER)]
    if flag != " ":
        return [error(Msg("a time marked “{f}” is not used", "带“{f}”标记的时间未被采用", f=flag))]
    if not mark:
        return runs.duration(number, seconds, by_hand=by_hand, draw=channel == "RT" and not match["rank"])
    return runs.impulse(mark)


def _parser(settings: DeviceSettings) -> Parse:
    stop = 1 if settings.stop_channel is None else settings.stop_channel
    return partial(parse, Runs(settings.start_channel or 0, stop))


def _impulse(edge: str, number: int, at: Decimal) -> bytes:
    return f" {number:04} C{int(edge == 'stop')}  {clock_text(at, 4)} 00\r".encode()


PROTOCOL = Protocol(
    name="alge",
    title=Msg("ALGE Timy, TdC 8001 timer", "ALGE Timy、TdC 8001 计时器"),
    serves={TIMER: "time"},
    parser=_parser,
    extras=("start_channel", "stop_channel"),
    anchored=True,
    sample=Sample(impulse=_impulse),
)
