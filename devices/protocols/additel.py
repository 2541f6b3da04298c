"""Additel 681 and ConST pressure gauges: fields joined by colons, ended by NUL."""

import re
from functools import partial

from core.base.i18n import Msg, ranged
from devices.events import Event, error, reading, reported
from devices.protocols.base import Address, Protocol, Sample
from devices.protocols.framing import SIGNED, Framing, misfit

_ANY_GAUGE = "255"
_REPLY = re.compile(r"(?P<address>[0-9]{1,3}|.):(?P<kind>[EFRW]):?(?P<rest>[ -~]*)", re.DOTALL)
_PRESSURE = re.compile(rf"MRMD: *({SIGNED}) *(?:: *([A-Za-z][A-Za-z0-9/@]*)? *)?")


def parse(asked: str, line: str) -> list[Event]:
    if not (match := _REPLY.fullmatch(line)):
        return misfit(line)
    if match["kind"] in "RW":  # an RS-485 adapter's echo
        return []
    address = _address(match["address"])
    if int(asked or _ANY_GAUGE) not in (int(_ANY_GAUGE), address):
        en, zh = "gauge {a} answered, but {b} was asked", "应答的是 {a} 号表，而询问的是 {b} 号"
        return [error(Msg(en, zh, a=address, b=asked))]
    if match["kind"] == "E":
        return [reported(match["rest"].removeprefix("MRMD:"))]
    if not match["rest"].startswith("MRMD"):
        return []
    fields = _PRESSURE.fullmatch(match["rest"])
    if not fields:
        return misfit(line)
    return [reading("pressure", fields[1], fields[2] or "")]


def _address(sent: str) -> int:
    """It arrives as decimal digits or as one raw byte."""
    if sent.isascii() and sent.isdigit():
        return int(sent)
    return ord(sent)


def _sender(line: str) -> str:
    match = _REPLY.fullmatch(line)
    return str(_address(match["address"])) if match else ""


PROTOCOL = Protocol(
    name="additel",
    title=Msg("Additel 681, ConST pressure gauge", "Additel 681、康斯特压力表"),
    serves=dict.fromkeys(("barometer", "line-gauge", "tube-gauge", "reference-gauge"), "pressure"),
    line="9600 8N2",
    # Binary, because the address may be one raw byte.
    framing=lambda _: Framing(rb"[\0\r\n]", binary=True, noise=rb"[^ -~]+(?=[0-9]{3}:)"),
    parser=lambda settings: partial(parse, settings.address),
    request=lambda settings: f"{int(settings.address or _ANY_GAUGE):03}:R:MRMD:1\r\n".encode(),
    extras=("unit",),
    address=Address(
        r"0{0,2}(?:[1-9][0-9]?|10[0-9]|11[0-2]|255)",
        ranged("1~112, 255"),
        _ANY_GAUGE,
        _sender,
        lambda settings: int(settings.address or _ANY_GAUGE) != int(_ANY_GAUGE),
    ),
    timeout_s=1,
    anchored=True,
    sample=Sample({"pressure": "101.372"}, lambda values, _: f"001:F:MRMD:{values['pressure']:f}:KPA\0".encode()),
)
