"""The gauges and other equipment whose figures enter the budgets. The usual ranges are those of tables 3 and 4."""

from typing import Annotated

from core.base.i18n import Msg
from core.record.fields import Field, Num, positive
from core.record.tree import Node

_ADDED = Msg("The MPE in Pa and that in % of the reading are added.", "以 Pa 计和以读数百分比计的最大允许误差相加。")
_ONLY_IF_ENTERED = Msg(
    "It takes the place of the thermometer, barometer and hygrometer.", "填写后不再计入温度计、气压计和湿度计。"
)


def _figure(en: str, zh: str, unit: str, high: float, most: str = "", **more: object) -> Field:
    return positive(en, zh, unit, high, usual=(None, most) if most else None, remember=True, **more)


class Auxiliary(Node, frozen=True):
    gauge_resolution_pa: Annotated[
        Num,
        _figure("Tube's gauge: resolution", "被校管差压计分辨力", "Pa", 1000, "1", standard=("gauge", "resolution")),
    ] = None
    gauge_mpe_pa: Annotated[  # class 1.0 of 1250 Pa
        Num,
        _figure("Tube's gauge: MPE", "被校管差压计允差", "Pa", 1000, "12.5", standard=("gauge", "mpe"), hint=_ADDED),
    ] = None
    gauge_mpe_pct: Annotated[
        Num, _figure("Tube's gauge: relative MPE", "被校管差压计相对允差", "%", 20, "1", standard=("gauge", "mpe_pct"))
    ] = None
    reference_resolution_pa: Annotated[
        Num, _figure("L tube's gauge: resolution", "标准管差压计分辨力", "Pa", 1000, standard=("gauge", "resolution"))
    ] = None
    reference_mpe_pa: Annotated[
        Num, _figure("L tube's gauge: MPE", "标准管差压计允差", "Pa", 1000, standard=("gauge", "mpe"), hint=_ADDED)
    ] = None
    reference_mpe_pct: Annotated[
        Num, _figure("L tube's gauge: relative MPE", "标准管差压计相对允差", "%", 20, standard=("gauge", "mpe_pct"))
    ] = None
    laser_resolution_m_s: Annotated[Num, _figure("Laser's resolution", "激光流速仪分辨力", "m/s", 10)] = None
    velocity_resolution_m_s: Annotated[
        Num, _figure("Resolution of traverse velocity", "测点流速示值分辨力", "m/s", 10)
    ] = None
    angle_mpe_deg: Annotated[
        Num, _figure("Positioner's MPE", "坐标架角度允差", "°", 10, "0.1", standard=("positioner", "mpe"))
    ] = None
    thermometer_mpe_c: Annotated[
        Num, _figure("Thermometer's MPE", "温度计允差", "°C", 20, "0.1", standard=("thermometer", "mpe"))
    ] = None
    thermometer_resolution_c: Annotated[
        Num, _figure("Thermometer's resolution", "温度计分辨力", "°C", 10, standard=("thermometer", "resolution"))
    ] = None
    barometer_mpe_pct: Annotated[
        Num, _figure("Barometer's class, or MPE", "气压计等级（相对允差）", "%", 20, "0.1")
    ] = None
    hygrometer_mpe_pct: Annotated[Num, _figure("Hygrometer's MPE", "湿度计允差", "%RH", 50, "5")] = None
    density_u_rel_pct: Annotated[
        Num, positive("Air density's U_rel (k = 2)", "空气密度 U_rel（k = 2）", "%", 20, hint=_ONLY_IF_ENTERED)
    ] = None
