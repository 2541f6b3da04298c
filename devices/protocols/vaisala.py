"""Vaisala barometers and hygrometers: groups of `label= value unit`, where label and unit may be left out."""

import re
from functools import partial

from core.base.i18n import Msg, ranged
from core.record.device_settings import DeviceSettings
from devices.events import Event, error, quantity_of, reading
from devices.protocols.base import Address, Protocol, Sample, Values, given_units
from devices.protocols.framing import SIGNED, Framing, Parse, misfit

# Whole labels only: P1 is one sensor, Td a dew point, and HCP, QNH and QFE are corrected for height.
_LABELS = {"P": "pressure", "T": "temperature", "RH": "humidity"}
_GROUP = re.compile(
    r"\s*+(?:(?P<label>[A-Za-z][A-Za-z0-9_]*+)\s*=\s*)?"
    rf"(?P<value>{SIGNED}|\*[*.]*+)(?![0-9.*])"
    r"(?:\s*(?P<unit>[A-Za-z%'][A-Za-z0-9%'/]*+)(?!\s*=))?(?:\s*[,;](?![0-9])|\s+|$)"
)
_WHEN = re.compile(r"(?<!\S)(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{2}:[0-9]{2}:[0-9]{2})(?!\S)")
_ECHO = re.compile(r"send(?: +[0-9]+)?|[0-9]*\.p", re.IGNORECASE)

_MISSING = Msg("no value: a sensor fault, or outside the set limits", "没有数值：传感器故障，或超出设定范围")
_UNCLEAR = Msg(
    "the line does not say which value is P, T or RH; set labels with the FORM command",
    "该行未标明哪个值是 P、T 或 RH；请用 FORM 命令设置标签",
)


def parse(bare: str, line: str) -> list[Event] | None:
    """`bare` is the quantity of a number that stands alone."""
    text = _WHEN.sub("", line).strip()
    if not text or _ECHO.fullmatch(text):
        return []
    groups, position = [], 0
    while match := _GROUP.match(text, position):
        groups.append(match)
        position = match.end()
    if position < len(text):
        return misfit(line)
    found = _assign(groups, bare)
    return [_event(quantity, group) for quantity, group in found.items()] or [error(_UNCLEAR)]


def _assign(groups: list[re.Match[str]], bare: str) -> dict[str, re.Match[str]]:
    if len(groups) == 1 and not groups[0]["label"] and not groups[0]["unit"]:
        return {bare: groups[0]}
    found = {_LABELS[group["label"]]: group for group in groups if group["label"] in _LABELS}
    unlabelled = [(quantity_of(group["unit"] or ""), group) for group in groups if not group["label"]]
    quantities = [quantity for quantity, _ in unlabelled]
    if all(quantity in _LABELS.values() for quantity in quantities):
        for quantity, group in unlabelled:
            if quantities.count(quantity) == 1:
                found.setdefault(quantity, group)
    return found


def _event(quantity: str, group: re.Match[str]) -> Event:
    return (
        error(_MISSING, quantity) if "*" in group["value"] else reading(quantity, group["value"], group["unit"] or "")
    )


def _parser(settings: DeviceSettings) -> Parse:
    return partial(parse, next(map(quantity_of, given_units(settings)), "pressure"))


def _request(settings: DeviceSettings) -> bytes:
    command = f"{settings.address}.P" if settings.model == "ptb210" else f"SEND {settings.address}".strip()
    return f"{command}\r".encode()


def _frame(values: Values, _stable: bool) -> bytes:
    return "P= {pressure:>7f} hPa   T= {temperature:f} 'C RH= {humidity:f} %RH\r\n".format_map(values).encode()


PROTOCOL = Protocol(
    name="vaisala",
    title=Msg("Vaisala barometer or hygrometer", "维萨拉气压计或温湿度计"),
    serves={"barometer": "pressure", "thermometer": "temperature", "hygrometer": "humidity"},
    line="4800 7E1",
    framing=lambda _: Framing(padding=b"> "),  # the prompt sticks to the front of the next line
    parser=_parser,
    request=_request,
    extras=("unit",),
    models={"ptb210": "9600 7E1"},
    address=Address(r"[0-9]{1,3}", ranged("0~999"), singles_out=lambda settings: bool(settings.address)),
    max_age_s=5,
    sample=Sample({"pressure": "1007.6", "temperature": "21.4", "humidity": "47.2"}, _frame),
)
