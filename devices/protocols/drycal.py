"""Mesa Labs (Bios) DryCal piston provers: comma-separated fields, known only by position."""

import re

from core.base.i18n import Msg
from devices.events import REFUSED, Event, error, reading
from devices.protocols.base import Protocol, Sample, Values
from devices.protocols.framing import SIGNED, Framing, misfit

_POSITIONS = {"flow": (0, 2), "temperature": (5, 6), "pressure": (7, 8)}  # of the value and of its unit
_UNIT = re.compile(r"[A-Za-z][A-Za-z0-9/ ]{0,11}")


def parse(line: str) -> list[Event]:
    text = line.replace("\0", "").strip()
    if "NAK" in text:
        return [error(REFUSED)]
    if not text or text.startswith(("$ACK", "$GET")):
        return []
    fields = [field.strip() for field in text.split(",")]
    if len(fields) < 9 or not all(
        re.fullmatch(SIGNED, fields[value]) and _UNIT.fullmatch(fields[unit]) for value, unit in _POSITIONS.values()
    ):
        return misfit(line)
    return [reading(quantity, fields[value], fields[unit]) for quantity, (value, unit) in _POSITIONS.items()]


def _frame(values: Values, _stable: bool) -> bytes:
    return "{flow:f},{flow:f},smL/min,01,10,{temperature:f},C,{pressure:f},mBar\r\n".format_map(values).encode()


PROTOCOL = Protocol(
    name="drycal",
    title=Msg("Mesa Labs DryCal piston prover", "Mesa Labs DryCal 活塞式流量校准器"),
    serves={"flow-standard": "flow", "thermometer": "temperature", "barometer": "pressure"},
    framing=lambda _: Framing(padding=b"\0", binary=True, limit=512),
    parser=lambda _: parse,
    request=lambda _: b"$GET DS DC\r",
    timeout_s=60,  # it answers only after a whole stroke of the piston
    max_age_s=30,
    thinly_sourced=True,
    sample=Sample({"flow": "502.31", "temperature": "22.4", "pressure": "1009.6"}, _frame),
)
