"""From a stream of bytes to whole frames. How the stream is split into chunks never matters."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from core.base.i18n import Msg
from devices.events import Event, Frame, garbled

Parse = Callable[[str], Sequence[Event] | None]
"""One frame's events: none for a line that says nothing, None for one that is not the protocol's."""

NUMBER = r"(?:[0-9]{1,12}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})"
SIGNED = rf"[+-]?{NUMBER}"
SCIENTIFIC = rf"{SIGNED}(?:[eE][+-]?0{{0,2}}[12]?[0-9])?"  # 9.9E37 is SCPI for overload

MAX_TERMINATOR = 8
_SHOWN = 60
_PARITY_PROOF = 10  # fewer bytes of noise too often share one parity by chance
_PRINTABLE = bytes(range(0x20, 0x7F)) + b"\t\r\n"
_FLOW_CONTROL = b"\x11\x13"

_MISFIT = Msg("the frame does not fit the protocol's layout", "数据帧不符合该协议的格式")
_TOO_LONG = Msg("no line end arrives; check the protocol and the baud rate", "收不到结束符；请检查协议和波特率")


class Framing(NamedTuple):
    boundary: bytes = rb"[\r\n]"  # a regular expression
    padding: bytes = b""  # stripped from both ends of a frame
    binary: bool = False  # whether a frame may hold more than printable ASCII
    whole: int = 0  # for frames that nothing ends: the length at which one is complete
    limit: int = 256
    noise: bytes = b""  # a regular expression for what may come before a frame and is no part of it


def diagnose(raw: bytes) -> Msg | None:
    """Why these bytes are not text, or None if they are."""
    strange = raw.translate(None, _PRINTABLE + b"\0\x02\x03\x06")
    if len(strange) * 8 <= len(raw) and raw.count(0) * 2 <= len(raw):
        return None
    parities = {byte.bit_count() % 2 for byte in raw}
    if len(raw) >= _PARITY_PROOF and len(parities) == 1 and not raw.isascii() and len(set(raw)) > 3:
        en = "a 7-bit line is being read as 8 bits; set 7 data bits and {p} parity"
        zh = "7 位数据被按 8 位读取；请设为 7 个数据位、{p}校验"
        return Msg(en, zh, p=Msg("odd", "奇") if parities == {1} else Msg("even", "偶"))
    return Msg(
        "unreadable bytes arrive; the baud rate is probably wrong, or the line has 7 data bits",
        "收到乱码；可能是波特率不对，或数据位应为 7 位",
    )


def misfit(line: str) -> list[Event]:
    """The error for a line that breaks its protocol's format."""
    return [garbled(diagnose(line.encode("latin-1")) or _MISFIT)]


class Decoder:
    def __init__(self, framing: Framing, parse: Parse) -> None:
        self._framing = framing
        self._parse = parse
        self._boundary = re.compile(framing.boundary)
        self._pending = b""
        self._skipping = False

    @property
    def unfinished(self) -> bytes:
        """The beginning of a frame whose end has not arrived."""
        return self._trim(self._pending)

    def feed(self, data: bytes) -> list[Frame]:
        """The frames that these bytes complete."""
        *parts, self._pending = self._boundary.split(self._pending + data)
        if parts and self._skipping:
            parts, self._skipping = parts[1:], False
        frames = [frame for part in parts if (frame := self.read(part))]
        if len(self._pending) > self._framing.limit + MAX_TERMINATOR:
            if not self._skipping:
                frames.append(_overlong(self._pending))
            self._pending, self._skipping = self._pending[-MAX_TERMINATOR:], True
        return frames

    def pause(self) -> list[Frame]:
        """The stream has stopped, which completes a frame that only the next one would end."""
        if self._skipping or not self._framing.whole or len(self.unfinished) != self._framing.whole:
            return []
        frame, self._pending = self.read(self._pending), b""
        return [frame] if frame else []

    def discard(self) -> None:
        """Forget the unfinished frame."""
        self._pending, self._skipping = b"", False

    def _trim(self, part: bytes) -> bytes:
        return part.translate(None, b"" if self._framing.binary else _FLOW_CONTROL).strip(self._framing.padding)

    def text(self, part: bytes) -> str:
        """A frame as its parser sees it."""
        return re.sub(rb"\A" + self._framing.noise, b"", self._trim(part)).decode("latin-1")

    def read(self, part: bytes) -> Frame | None:
        """One frame, given without its line end."""
        if len(part) > self._framing.limit:
            return _overlong(part)
        line = self.text(part)
        raw = line.encode("latin-1")
        if not raw.strip():
            return None
        readable = self._framing.binary or not raw.translate(None, _PRINTABLE)
        events = self._parse(line) if readable else misfit(line)
        if events is None:
            return Frame(part, (), understood=False)
        return Frame(part, tuple(events), not any(event.garbled for event in events))


def _overlong(part: bytes) -> Frame:
    return Frame(part[:_SHOWN], (garbled(diagnose(part[:_SHOWN]) or _TOO_LONG),), understood=False)
