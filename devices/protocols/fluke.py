"""Fluke (Hart) thermometer readouts: `t:`, a value and a unit letter, or a bare number."""

import re

from core.base.i18n import Msg
from core.record.device_settings import DeviceSettings
from devices.events import Event, error, reading
from devices.protocols.base import Address, Protocol, Sample, fault
from devices.protocols.framing import SCIENTIFIC, SIGNED, misfit

_LABELLED = re.compile(rf"t: *({SIGNED}) *([CFKOR])(?:[ ,]+[0-9][0-9:/., -]*(?:[AP]M[0-9:/., -]*)?)?", re.IGNORECASE)
_ECHO = re.compile(r"t|fetch?\?|meas\? *[12]", re.IGNORECASE)
_STORED = re.compile(r"\b(?:min|max|hld)\b", re.IGNORECASE)

_RESISTANCE = Msg(
    "the readout is not showing a temperature; set it to °C, °F or K",
    "测温仪显示的不是温度；请设为 °C、°F 或 K",
)


def parse(line: str) -> list[Event]:
    text = line.strip()
    if _ECHO.fullmatch(text) or _STORED.search(text):
        return []
    labelled = _LABELLED.fullmatch(text)
    if labelled:
        digits, unit = labelled[1], labelled[2]
        if unit.upper() in "OR":
            return [error(_RESISTANCE)]
        return [reading("temperature", digits, unit)]
    if re.fullmatch(SCIENTIFIC, text):
        return [reading("temperature", text)]
    return misfit(line)


def _request(settings: DeviceSettings) -> bytes:
    # T is preferred to FETC?, whose bare number might be ohms.
    return f"MEAS? {settings.address or 1}\r".encode() if settings.model == "1523" else b"T\r"


def _check(settings: DeviceSettings) -> None:
    if settings.address and settings.model != "1523":
        raise fault("address", Msg("only the model 1523/1524 has channels", "只有 1523/1524 型有通道"))


PROTOCOL = Protocol(
    name="fluke",
    title=Msg("Fluke 1502A, 1504, 152x thermometer", "福禄克 1502A、1504、152x 测温仪"),
    serves={"thermometer": "temperature", "liquid-thermometer": "temperature"},
    line="2400 8N1",
    parser=lambda _: parse,
    request=_request,
    check=_check,
    extras=("unit",),
    models={"1523": "9600 8N1"},
    address=Address(r"[12]", "1, 2", singles_out=lambda settings: settings.model == "1523"),
    sample=Sample({"temperature": "20.137"}, lambda values, _: f"t: {values['temperature']:>8f} C\r\n".encode()),
)
