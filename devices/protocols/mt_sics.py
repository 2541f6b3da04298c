"""Mettler Toledo MT-SICS balances: words separated by blanks."""

import re

from core.base.i18n import Msg
from devices.events import OVERLOAD, REFUSED, UNDERLOAD, Event, error
from devices.protocols import weighing
from devices.protocols.base import Protocol, Sample, Values
from devices.protocols.framing import SIGNED, misfit

_WEIGHT = re.compile(rf"S ([SD]) ({SIGNED}) ([A-Za-z%]{{1,6}})")
_OTHER_REPLY = re.compile(r"[A-Z@][A-Z0-9]{0,4}(?: [A-Z+-](?: .*)?)?")
_FAILURES = {
    "S +": OVERLOAD,
    "S -": UNDERLOAD,
    "S I": Msg("the balance is busy, or did not settle", "天平忙，或未能稳定"),
    "S L": REFUSED,
    "ES": Msg("the balance does not know the command", "天平不识别该命令"),
    "ET": Msg("the balance got a garbled command; check the port settings", "天平收到的命令有误码；请检查端口设置"),
    "EL": Msg("the balance cannot carry out the command", "天平无法执行该命令"),
}


def parse(line: str) -> list[Event] | None:
    words = " ".join(line.split())
    if match := _WEIGHT.fullmatch(words):
        return weighing.weight(match[2], match[3], match[1] == "S")
    if words in _FAILURES:
        return [error(_FAILURES[words])]
    if words.startswith("S "):
        return misfit(line)
    if _OTHER_REPLY.fullmatch(words):
        return []
    return None


def _frame(values: Values, stable: bool) -> bytes:
    return f"S {'S' if stable else 'D'} {values['mass']:>10f} g\r\n".encode()


PROTOCOL = Protocol(
    name="mt-sics",
    title=Msg("Mettler Toledo balance (MT-SICS)", "梅特勒-托利多天平（MT-SICS）"),
    serves=weighing.SERVES,
    parser=lambda _: parse,
    request=lambda _: b"SI\r\n",  # answers at once, so a moving load shows as one
    anchored=True,
    max_age_s=weighing.MAX_AGE_S,
    sample=Sample({"mass": "523.417"}, _frame),
)
