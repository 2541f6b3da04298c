"""What a frame means, whichever protocol carried it."""

from decimal import Decimal
from typing import Literal, NamedTuple

from msgspec import Struct

from core.base import units
from core.base.i18n import COLON, Msg, Words, join

Kind = Literal["reading", "impulse", "interval", "withdrawn", "error"]
Edge = Literal["start", "stop", "toggle"]

QUANTITIES = {
    "mass": Msg("mass", "质量"),
    "pressure": Msg("pressure", "压力"),
    "temperature": Msg("temperature", "温度"),
    "humidity": Msg("humidity", "湿度"),
    "flow": Msg("flow", "流量"),
    "volume-flow": Msg("actual flow", "工况流量"),
    "setpoint": Msg("set point", "设定值"),
    "total": Msg("total", "累积量"),
    "setpoint-or-total": Msg("set point or total", "设定值或累积量"),
    "concentration": Msg("concentration", "浓度"),
    "speed": Msg("speed", "流速"),
    "co2": Msg("CO2", "CO2"),
    "h2o": Msg("H2O", "H2O"),
    "dew-point": Msg("dew point", "露点"),
}
_BY_DIMENSION = {"volume flow": "flow", "fraction": "concentration"}
_HEADINGS = {
    "start": Msg("start", "开始"),
    "stop": Msg("stop", "停止"),
    "toggle": Msg("pressed", "按下"),
    "impulse": Msg("impulse", "脉冲"),
    "interval": Msg("interval", "时间间隔"),
    "withdrawn": Msg("withdrawn", "已撤销"),
}
_MOVING = Msg("(moving)", "（未稳定）")
_BY_HAND = Msg("(key)", "（按键）")
_NO_DRAW = Msg("(not a draw)", "（不计为测量）")

OVERLOAD = Msg("overload", "超载")
UNDERLOAD = Msg("underload; is the pan in place?", "欠载；秤盘是否放好？")
BAD_CHECKSUM = Msg("bad checksum; check the cable and the port settings", "校验和错误；请检查线缆和端口设置")
REFUSED = Msg("the instrument refused the command", "仪器拒绝了命令")


class Event(Struct, frozen=True):
    kind: Kind
    quantity: str = ""  # an error with none spoils every quantity
    value: Decimal | None = None
    unit: str = ""  # as sent
    stable: bool | None = None  # None where the format does not say
    note: Msg | None = None
    garbled: bool = False  # an error in the frame itself, not one that the instrument reports
    aside: bool = False  # an error that may be only another line of a good reply
    edge: Edge | None = None
    by_hand: bool = False  # a key on the timer was pressed
    draw: bool = True  # False for a lap or a result list, or a withdrawal of nothing known
    undoes: Decimal | None = None  # the interval that a withdrawal takes back
    earlier: str = ""  # the frame that began an interval

    def describe(self) -> Msg:
        quantity: Words = QUANTITIES.get(self.quantity, self.quantity)
        heading = _HEADINGS.get(self.edge or self.kind, quantity)
        value = "" if self.value is None else f"{self.value:f} {self.unit}".strip()
        flags = ((_MOVING, self.stable is False), (_BY_HAND, self.by_hand), (_NO_DRAW, not self.draw))
        marks = [mark for mark, applies in flags if applies]
        what = join((heading, value, *marks), " ") if heading or value else ""
        return join((what, self.note or ""), COLON)


class Frame(NamedTuple):
    raw: bytes  # without its line end
    events: tuple[Event, ...]
    understood: bool = True  # it belongs to the protocol, even if it says nothing

    def describe(self) -> Words:
        if not self.events:
            return Msg("ignored", "已忽略")
        return join((event.describe() for event in self.events), " · ")


def to_decimal(digits: str) -> Decimal:
    """A number that a layout has already matched, with its decimal places as sent."""
    return Decimal(f"{Decimal(digits.replace(' ', '').replace(',', '.')):f}")


def reading(quantity: str, digits: str, unit: str = "", stable: bool | None = None) -> Event:
    return Event("reading", quantity, to_decimal(digits), unit, stable)


def error(note: Msg, quantity: str = "") -> Event:
    return Event("error", quantity, note=note)


def garbled(note: Msg) -> Event:
    """An error in the bytes, as against one that the instrument means."""
    return Event("error", note=note, garbled=True)


def reported(code: str) -> Event:
    """An error that the instrument gives only as a code."""
    return error(Msg("the instrument reports error {c}", "仪器报告错误 {c}", c=code))


def quantity_of(unit: str) -> str:
    """The quantity that a unit measures, or "" for a unit not known here."""
    dimension = units.dimension(unit) or ""
    return _BY_DIMENSION.get(dimension, dimension)
