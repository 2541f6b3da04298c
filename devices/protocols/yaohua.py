"""Yaohua XK3190 weighing indicators: four continuous formats, none with a steadiness flag."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from operator import xor

from core.base.i18n import Msg
from devices.events import BAD_CHECKSUM, OVERLOAD, UNDERLOAD, Event, error, garbled, reading
from devices.protocols import weighing
from devices.protocols.base import Protocol, Sample, Values
from devices.protocols.framing import NUMBER, SIGNED, Framing, Parse, misfit

_STX = re.compile(r"\x02(?P<body>(?P<value>[+-][0-9]{6})(?P<decimals>[0-4]))(?P<check>..)\x03", re.DOTALL)
_EQUALS = re.compile(r"[0-](?=.{7}$)[0-9]*\.?[0-9]*")
_A12 = re.compile(r"(?P<body>W[GN](?P<value>.{7})kg| {9}(?P<range>OL|LO))(?P<check>..)")
_A12_UNCHECKED = re.compile(r"w[wn](?P<value>.{7})kg")
_SHORT = 7  # the A9+ and the D2 send one character fewer

_STX_FRAMING = Framing(rb"(?=\x02)|(?<=\x03)", binary=True)
_EQUALS_FRAMING = Framing(rb"(?==)", padding=b"\r\n", whole=9)
_REVERSED_FRAMING = Framing(rb"(?==)", padding=b"=\r\n", whole=8)  # some models put the = last


def checksum(body: str) -> str:
    return f"{reduce(xor, body.encode('latin-1')):02X}"


def parse_stx(line: str) -> list[Event]:
    if not (match := _STX.fullmatch(line)):
        return misfit(line)
    if match["check"] != checksum(match["body"]):
        return [garbled(BAD_CHECKSUM)]
    return [reading("mass", f"{match['value']}e-{match['decimals']}")]


def parse_forward(line: str) -> list[Event]:
    return [reading("mass", line[1:])] if line[0] == "=" and _EQUALS.fullmatch(line[1:]) else misfit(line)


class ReversedParser:
    def __init__(self) -> None:
        self._last_width = _SHORT

    def __call__(self, line: str) -> list[Event]:
        # Among long frames, a short one is a long one that has lost a byte.
        short, self._last_width = len(line) == self._last_width == _SHORT, len(line)
        digits = line[::-1]
        fits = re.fullmatch(f"-?{NUMBER}", digits) if short else _EQUALS.fullmatch(digits)
        return [reading("mass", digits)] if fits else misfit(line)


def parse_a12(line: str) -> list[Event]:
    if match := _A12_UNCHECKED.fullmatch(line):
        return _kilograms(match)
    if not (match := _A12.fullmatch(line)):
        return misfit(line)
    if match["check"].upper() != checksum(match["body"]):
        return [garbled(BAD_CHECKSUM)]
    if match["range"]:
        return [error(OVERLOAD if match["range"] == "OL" else UNDERLOAD)]
    return _kilograms(match)


def _kilograms(match: re.Match[str]) -> list[Event]:
    if not re.fullmatch(f"{SIGNED} ?", match["value"]):
        return misfit(match.string)
    return [reading("mass", match["value"], "kg")]


def _stx_frame(mass: Decimal) -> str:
    decimals = max(0, -int(mass.as_tuple().exponent))
    body = f"{int(mass.scaleb(decimals)):+07}{decimals}"
    return f"\x02{body}{checksum(body)}\x03"


def _a12_frame(mass: Decimal) -> str:
    body = f"WN{mass:07f}kg" if "." in f"{mass:f}" else f"WN{mass:06f} kg"
    return f"{body}{checksum(body)}\r\n"


def _format(
    name: str, kind: Msg, framing: Framing, parser: Callable[[], Parse], frame: Callable[[Decimal], str]
) -> Protocol:
    def sample(values: Values, _stable: bool) -> bytes:
        return frame(values["mass"]).encode()

    unitless = name != "a12"
    return Protocol(
        name=f"yaohua-{name}",
        title=Msg("Yaohua XK3190 indicator, {k}", "耀华 XK3190 称重仪表，{k}", k=kind),
        serves=weighing.SERVES,
        framing=lambda _: framing,
        parser=lambda _: parser(),
        extras=("unit",) if unitless else (),
        anchored=name != "reversed",
        settles=True,
        max_age_s=weighing.MAX_AGE_S,
        sample=Sample({"mass": "18.240"}, sample, unit="kg" if unitless else ""),
    )


STX = _format("stx", Msg("STX frame", "STX 帧"), _STX_FRAMING, lambda: parse_stx, _stx_frame)
REVERSED = _format(
    "reversed", Msg("= last digit first", "“=”低位在前"), _REVERSED_FRAMING, ReversedParser, lambda m: f"{m:08f}="[::-1]
)
FORWARD = _format(
    "forward", Msg("= first digit first", "“=”高位在前"), _EQUALS_FRAMING, lambda: parse_forward, lambda m: f"={m:08f}"
)
A12 = _format("a12", Msg("A12 line", "A12 格式"), Framing(), lambda: parse_a12, _a12_frame)
