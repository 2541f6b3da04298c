"""Where a value can come from: the roles a device can play, and the sources that a session records."""

from typing import NamedTuple

from core.base.i18n import Msg


class Role(NamedTuple):
    label: Msg
    unit: str  # the unit its live value is shown in


class Device(NamedTuple):
    """The instrument that a capture came from."""

    protocol: str
    port: str
    name: str = ""  # the laboratory's own, if it gave one
    simulated: bool = False


TIMER = "timer"
ROLES = {
    TIMER: Role(Msg("timer", "计时器"), "s"),
    "barometer": Role(Msg("barometer", "气压计"), "kPa"),
    "thermometer": Role(Msg("thermometer", "温度计"), "°C"),
    "hygrometer": Role(Msg("hygrometer", "湿度计"), "%RH"),
    "liquid-thermometer": Role(Msg("liquid thermometer", "液体温度计"), "°C"),
    "balance": Role(Msg("balance", "天平"), "kg"),
    "line-gauge": Role(Msg("line pressure gauge", "管路压力表"), "kPa"),
    "flow-standard": Role(Msg("standard flow meter", "标准流量计"), "L/min"),
    "flow-controller": Role(Msg("flow controller", "质量流量控制器"), "L/min"),
    "analyser": Role(Msg("gas analyser", "气体分析仪"), "%"),
    "tube-gauge": Role(Msg("tube's gauge", "被校皮托管差压计"), "Pa"),
    "reference-gauge": Role(Msg("reference gauge", "标准皮托管差压计"), "Pa"),
    "anemometer": Role(Msg("laser velocimeter", "激光多普勒流速仪"), "m/s"),
}

GATE = "gate"
SOURCES = {
    "typed": Msg("typed", "手工录入"),
    "key": Msg("Space key", "空格键"),
    "switch": Msg("hand or foot switch", "手动或脚踏开关"),
    GATE: Msg("light gate", "光电门"),  # the only timing with no person's reaction in it
    "device": Msg("instrument", "仪器采集"),
    "import": Msg("imported", "表格导入"),
    "register": Msg("register of standards", "标准器台账"),
    "simulated": Msg("simulated", "模拟"),
}
LIVE_SOURCES = ("key", "switch", GATE, "device")  # logged when they were measured, unlike what is copied from paper
