"""LI-COR LI-820 to LI-850 CO2 analysers: one XML message a line."""

import re
from xml.etree import ElementTree

from core.base.i18n import Msg
from core.record.device_settings import DeviceSettings
from devices.events import REFUSED, Event, error, reading, reported
from devices.protocols.base import Protocol, Sample, Values
from devices.protocols.framing import SCIENTIFIC, Framing, misfit

_ROOT = re.compile(r"<li8[2-5]0a?>")  # a message that begins so has no DTD, and so no entities
_CHILDREN = {
    "co2": ("co2", "ppm"),
    "celltemp": ("temperature", "°C"),
    "cellpres": ("pressure", "kPa"),
    "h2o": ("h2o", "mmol/mol"),
    "h2odewpoint": ("dew-point", "°C"),
}
_NO_VALUE = Msg("the analyser sent no number", "分析仪未给出数值")


def parse(line: str) -> list[Event] | None:
    text = line.strip().lower()
    if not _ROOT.match(text):
        return None
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError:
        return misfit(line)
    message = root.findtext("error")
    if message is not None:
        return [reported(ascii(message.strip())[1:-1])]
    if root.findtext("ack", "").strip() == "false":
        return [error(REFUSED)]
    return _readings(root)


def _readings(root: ElementTree.Element) -> list[Event]:
    events = []
    for tag, (quantity, unit) in _CHILDREN.items():
        # Direct children only: <raw> holds a <co2> of its own, which is a detector count.
        digits = root.findtext(f"data/{tag}")
        if digits is None:
            continue
        if re.fullmatch(SCIENTIFIC, digits.strip()):
            events.append(reading(quantity, digits.strip(), unit))
        else:
            events.append(error(_NO_VALUE, quantity))
    return events


def _request(settings: DeviceSettings) -> bytes:
    root = settings.model or "li850"
    return f"<{root}><data>?</data></{root}>\n".encode()


def _frame(values: Values, _stable: bool) -> bytes:
    data = "<celltemp>{temperature:e}</celltemp><cellpres>{pressure:e}</cellpres><co2>{co2:e}</co2>".format_map(values)
    return f"<li850><data>{data}</data></li850>\n".encode()


PROTOCOL = Protocol(
    name="licor",
    title=Msg("LI-COR LI-820 to LI-850 CO2 analyser", "LI-COR LI-820 至 LI-850 CO2 分析仪"),
    serves={"analyser": "co2"},
    framing=lambda _: Framing(limit=2048),
    parser=lambda _: parse,
    request=_request,
    models=dict.fromkeys(("li820", "li830", "li840", "li850"), "9600 8N1"),
    anchored=True,
    sample=Sample({"co2": "421.75", "temperature": "51.2", "pressure": "100.43"}, _frame),
)
