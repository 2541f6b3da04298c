"""Alicat flow meters and controllers: a unit letter, numbers without units, the gas, then status words."""

import re
from functools import partial

from core.base.i18n import Msg, ranged
from core.record.device_settings import DeviceSettings
from devices.events import REFUSED, Event, error, to_decimal
from devices.protocols.base import Address, Protocol, Sample, Values
from devices.protocols.framing import SIGNED, Framing, Parse, misfit

Layouts = dict[int, tuple[str, ...]]  # by the count of numbers

_LINE = re.compile(
    rf"(?:(?P<letter>[A-Z@]) )?(?P<numbers>(?:{SIGNED} ){{4,6}})(?P<gas>[0-9]?[A-Za-z]\S*)(?P<status>(?: [A-Z]{{3}})*)"
)
_MEASURED = ("pressure", "temperature", "volume-flow", "flow")  # "flow" is the standard, or mass, flow
_COLUMNS: Layouts = {4: _MEASURED, 5: (*_MEASURED, "setpoint-or-total"), 6: (*_MEASURED, "setpoint", "total")}
_BC_COLUMNS: Layouts = {5: ("temperature", "flow", "total", "setpoint")}  # then the valve drive

_FLOWS = ("volume-flow", "flow")
_TOTALS = ("total", "setpoint-or-total")
_OVER_RANGE = Msg("out of range", "超出量程")
_TOTAL_UNSURE = Msg("the total is unreliable", "累积量不可靠")
# Status word → its meaning and the quantities it spoils. The flows are computed from pressure and temperature.
_STATUS: dict[str, tuple[Msg, tuple[str, ...]]] = {
    "MOV": (_OVER_RANGE, _FLOWS),
    "VOV": (_OVER_RANGE, _FLOWS),
    "POV": (_OVER_RANGE, ("pressure", *_FLOWS)),
    "TOV": (_OVER_RANGE, ("temperature", *_FLOWS)),
    "OPL": (Msg("over the pressure limit", "超过压力上限"), _FLOWS),
    "ADC": (Msg("converter fault", "模数转换器故障"), _MEASURED),
    "OVR": (_TOTAL_UNSURE, _TOTALS),
    "TMF": (_TOTAL_UNSURE, _TOTALS),
    "HLD": (Msg("the valve is held", "阀门被保持"), ()),
    "EXH": (Msg("exhausting", "正在排气"), ()),
    "LCK": (Msg("keys locked", "按键已锁定"), ()),
}
_UNKNOWN = (Msg("unknown status", "未知状态"), _MEASURED)


def parse(asked: str, layouts: Layouts, line: str) -> list[Event]:
    text = " ".join(line.split())
    if text == "?":
        return [error(REFUSED)]
    if len(text) == 1 and text.isalpha():  # an RS-485 adapter's echo
        return []
    match = _LINE.fullmatch(text)
    numbers = match["numbers"].split() if match else []
    if not match or len(numbers) not in layouts or match["gas"] in _STATUS:
        return misfit(line)
    if asked and match["letter"] not in (None, "@", asked):
        en, zh = "unit {a} answered, but {b} was asked", "应答的是 {a} 号设备，而询问的是 {b}"
        return [error(Msg(en, zh, a=match["letter"], b=asked))]
    columns = zip(layouts[len(numbers)], numbers, strict=False)
    return [_column(quantity, digits, match["status"].split()) for quantity, digits in columns]


def _column(quantity: str, digits: str, words: list[str]) -> Event:
    remark = None
    for word in words:
        meaning, spoils = _STATUS.get(word, _UNKNOWN)
        note = Msg("{m} ({w})", "{m}（{w}）", m=meaning, w=word)
        if quantity in spoils:
            return error(note, quantity)
        if quantity == "flow" and not spoils:
            remark = note
    return Event("reading", quantity, to_decimal(digits), note=remark)


def _sender(line: str) -> str:
    match = _LINE.fullmatch(" ".join(line.split()))
    return (match["letter"] or "") if match else ""


def _parser(settings: DeviceSettings) -> Parse:
    return partial(parse, settings.address.upper(), _BC_COLUMNS if settings.model == "bc" else _COLUMNS)


def _frame(values: Values, _stable: bool) -> bytes:
    return f"A {' '.join(f'{values[quantity]:+07f}' for quantity in _MEASURED)}     Air\r".encode()


PROTOCOL = Protocol(
    name="alicat",
    title=Msg("Alicat flow meter or controller", "Alicat 流量计或流量控制器"),
    serves={"flow-standard": "flow", "flow-controller": "flow"},
    line="19200 8N1",
    framing=lambda _: Framing(padding=b"\0", noise=rb"[^ -~]+(?=[A-Z] )"),
    parser=_parser,
    request=lambda settings: f"{settings.address.upper() or 'A'}\r".encode(),
    extras=("unit",),
    models={"bc": "38400 8N1"},
    address=Address(r"[A-Za-z]", ranged("A~Z"), "A", _sender),  # a number after it would move the set point
    timeout_s=1,
    sample=Sample(
        {"pressure": "14.69", "temperature": "22.35", "volume-flow": "1.012", "flow": "1.020"}, _frame, unit="L/min"
    ),
)
