"""A&D balances and indicators: the standard format, with one header or two."""

import re

from core.base.i18n import Msg
from devices.events import OVERLOAD, UNDERLOAD, Event, error, reported
from devices.protocols import weighing
from devices.protocols.base import Protocol, Sample, Values
from devices.protocols.framing import SIGNED, Framing, misfit

_ONE_HEADER = re.compile(r"(?:ST|US),([+-][0-9.,]{8})(  [A-Za-z%]| [A-Za-z]{2}|[A-Za-z]{3})")
_TWO_HEADERS = re.compile(r"(?:ST|US),(?:GS|NT),([+-][0-9.,]{7})( ?[A-Za-z]{1,2} ?)")
_ACKNOWLEDGE = b"\x06"


def parse(line: str) -> list[Event] | None:
    header = line[:3]
    if header == "OL,":
        return [error(UNDERLOAD if re.match(r"OL,(?:[A-Z]{2},)?-", line) else OVERLOAD)]
    if header == "QT,":
        return [weighing.not_a_mass("PC")]
    if header == "EC,":
        return [reported(line[3:])]
    if header not in ("ST,", "US,"):  # such as the ID line
        return None
    if line[3:6] == "TR,":
        return [weighing.not_a_mass("TR")]
    match = _ONE_HEADER.fullmatch(line) or _TWO_HEADERS.fullmatch(line)
    if not match or not re.fullmatch(SIGNED, match[1].replace(",", ".")):
        return misfit(line)
    return weighing.weight(match[1], match[2].strip(), header == "ST,")


def _frame(values: Values, stable: bool) -> bytes:
    return f"{'ST' if stable else 'US'},{values['mass']:+09f}  g\r\n".encode()


PROTOCOL = Protocol(
    name="and",
    title=Msg("A&D balance or indicator", "A&D（艾安得）天平或称重仪表"),
    serves=weighing.SERVES,
    line="2400 7E1",
    framing=lambda _: Framing(padding=_ACKNOWLEDGE),
    parser=lambda _: parse,
    request=lambda settings: b"?WT\r\n" if settings.model == "hc-i" else b"Q\r\n",
    models={"hc-i": "2400 7E1"},
    anchored=True,
    max_age_s=weighing.MAX_AGE_S,
    sample=Sample({"mass": "734.18"}, _frame),
)
