"""Sartorius SBI balances: 14 characters, or 20 with a label in front."""

import re

from core.base.i18n import Msg
from devices.events import OVERLOAD, UNDERLOAD, Event, error, reported
from devices.protocols import weighing
from devices.protocols.base import Protocol, Sample, Values
from devices.protocols.framing import NUMBER, misfit

_BODY, _LABEL = 14, 6
_WEIGHT = re.compile(r"(?P<sign>[-+ ])(?P<value>[ 0-9.,]{9} |[ 0-9.,]{7,9}\[[0-9]\])(?P<unit>[ A-Za-z%/]{2,3})")
_ERROR = re.compile(r"(?:Err|ERR) ?([0-9]+)|((?:APP|DIS|PRT)\.ERR)")
_ADJUSTING = Msg("the balance is being adjusted", "天平正在校正")
_STATUS = {
    "H": OVERLOAD,
    "HIGH": OVERLOAD,
    "L": UNDERLOAD,
    "LOW": UNDERLOAD,
    "C": _ADJUSTING,
    "CAL.EXT.": _ADJUSTING,
    "OFF": Msg("the balance is switched off", "天平已关闭"),
}


def parse(line: str) -> list[Event] | None:
    status = " ".join(line.split()).removeprefix("Stat").strip()
    if status.upper() in _STATUS:
        return [error(_STATUS[status.upper()])]
    if match := _ERROR.fullmatch(status):
        return [reported(match[1] or match[2])]
    if line.startswith("Stat"):
        return [error(Msg("the balance reports “{s}”", "天平报告“{s}”", s=status))]
    return _weight(line)


def _weight(line: str) -> list[Event] | None:
    label, body = "N", line
    if len(line) >= _BODY + _LABEL:
        label, body = line[:_LABEL].strip(), line[_LABEL:]
    if label in ("Qnt", "Prc"):
        return [weighing.not_a_mass(label)]
    match = _WEIGHT.fullmatch(body)
    if label not in ("N", "G", "G#", ""):  # a tare, or another stored value
        return [] if match else None
    if not match:
        return misfit(line)
    digits = re.sub(r"[\[\]]", "", match["value"]).strip().replace(",", ".")
    whole = len(body) == _BODY or "[" in body
    if not whole or not re.fullmatch(NUMBER, digits):
        return misfit(line)
    unit = match["unit"].strip()  # left blank until the weight is steady
    return weighing.weight(match["sign"] + digits, unit, bool(unit))


def _frame(values: Values, stable: bool) -> bytes:
    mass = values["mass"]
    return f"{'-' if mass < 0 else '+'}{abs(mass):>9f} {'g' if stable else '':3}\r\n".encode()


PROTOCOL = Protocol(
    name="sbi",
    title=Msg("Sartorius balance (SBI)", "赛多利斯天平（SBI）"),
    serves=weighing.SERVES,
    line="1200 7O1",
    parser=lambda _: parse,
    request=lambda _: b"\x1bP\r\n",
    max_age_s=weighing.MAX_AGE_S,
    sample=Sample({"mass": "812.46"}, _frame),
)
