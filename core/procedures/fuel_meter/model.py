"""What a fuel meter session stores."""

from typing import Annotated

from core.base import units
from core.base.i18n import Msg
from core.procedures.common_fields import AIR_DENSITY, LEAK_FAILURE
from core.procedures.procedure import refusal, unmeasured_beyond
from core.record.fields import Field, Num, choice, condition, flag, integer, number, positive, reading, section, text
from core.record.places import Place, places
from core.record.session import Environment, Session, room_humidity, room_pressure, room_temperature
from core.record.sources import SOURCES
from core.record.standards import coverage_factor, expanded_uncertainty
from core.record.tree import Node
from core.workflow.steps import Changes, change

LEAST_RUNS = 3  # 7.2.3.1
METHODS = {
    "volumetric": Msg("volumetric", "容积法"),
    "gravimetric": Msg("gravimetric", "静态质量法"),
    "master-meter": Msg("master meter", "标准表法"),
}
CONDITIONS = {
    "in-service": Msg("in service", "使用中"),
    "new": Msg("new", "新制造"),
    "repaired": Msg("repaired", "修理后"),
}


class Room(Environment, frozen=True):  # 6.2
    temperature_c: Annotated[Num, room_temperature(("5", "35"))] = None
    humidity_pct: Annotated[Num, room_humidity(("35", "85"))] = None
    pressure_kpa: Annotated[Num, room_pressure(("86", "106"))] = None


_NEEDED_TO_WAIVE = Msg("Only a meter in service may skip the leak test.", "仅使用中的油耗仪可免做密封性。")
_UNTIMED = Msg(
    "A run with no duration is a deviation: its flow is unknown.", "没有测量时间就无法核查流量，将记为偏离。"
)
_ONE_MARK = Msg("Its smallest step; 0 for a flask filled to its one mark.", "即分度值；单标线容量瓶定容至标线时填 0。")
_AS_SET = Msg("Leave it empty if the meter was not adjusted.", "未调整油耗仪则留空。")


def _liquid_temperature(en: str, zh: str, role: str = "liquid-thermometer", aliases: str = "") -> Field:
    return number(en, zh, "°C", -40, 150, role=role, aliases=aliases)


def _of_thermometer(en: str, zh: str, figure: str) -> Field:
    return positive(en, zh, "°C", 10, standard=("thermometer", figure), remember=True)


def _half_width(symbol: str) -> Field:
    hint = Msg(
        "How far it may be from the value used; 10 % suits a handbook's.", "相对于所用值的可能偏差；手册值可取 10 %。"
    )
    return number(f"Half-width of {symbol}", f"{symbol} 的区间半宽", "%", 0, 100, hint=hint, remember=True)


class Setup(Node, frozen=True):
    unit: Annotated[str, choice("Unit of quantity", "示值单位", {u: u for u in ("L", "mL", "kg", "g")}, carry=True)] = (
        ""
    )
    condition: Annotated[
        str, choice("State of the meter", "接收状态", CONDITIONS, hint=_NEEDED_TO_WAIVE, aliases="仪器状态")
    ] = ""
    resolution: Annotated[Num, positive("Meter's resolution", "油耗仪分辨力", carry=True)] = None
    mpe_pct: Annotated[Num, positive("Meter's MPE", "油耗仪最大允许误差", "%", 20, carry=True)] = None
    k_factor: Annotated[Num, positive("Old K-factor (pulses per unit)", "原流量计系数（脉冲/单位）")] = None
    point_count: Annotated[int | None, integer("Flow points", "流量点个数", 1, 30, default=3, carry=True)] = None
    timed: Annotated[
        bool | None,
        flag("Time each run with the stopwatch", "每次测量用秒表计时", default=True, hint=_UNTIMED, remember=True),
    ] = None
    liquid: Annotated[str, text("Liquid", "介质名称", remember=True)] = ""
    standard_u_rel_pct: Annotated[Num, expanded_uncertainty("Standard's U_rel", "标准器 U_rel", "quantity")] = None
    standard_k: Annotated[Num, coverage_factor("quantity")] = None
    standard_expansion_per_c: Annotated[
        Num, number("Standard's expansion β_s", "标准器体膨胀系数 β_s", "/°C", 0, 0.001, remember=True)
    ] = None
    master_factor: Annotated[
        Num, number("Master meter's factor C", "标准表修正因子 C", "", 0.5, 1.5, remember=True)
    ] = None
    liquid_expansion_per_c: Annotated[
        Num, number("Liquid's expansion β", "液体膨胀系数 β", "/°C", 0, 0.005, remember=True)
    ] = None
    liquid_compressibility_per_kpa: Annotated[
        Num, number("Liquid's compressibility κ", "液体压缩系数 κ", "/kPa", 0, 0.0001, remember=True)
    ] = None
    liquid_density_kg_m3: Annotated[Num, number("Liquid density", "液体密度", "kg/m³", 400, 2000, remember=True)] = None
    air_density_kg_m3: Annotated[Num, AIR_DENSITY] = None
    weights_density_kg_m3: Annotated[
        Num, number("Density of the weights", "砝码密度", "kg/m³", 2000, 22000, default="8000", remember=True)
    ] = None
    liquid_density_u_rel_pct: Annotated[
        Num,
        number("Liquid density's U_rel (k = 2)", "液体密度 U_rel（k = 2）", "%", 0, 10, default="0.024", remember=True),
    ] = None
    air_density_half_width_pct: Annotated[
        Num, number("Air density's half-width", "空气密度区间半宽", "%", 0, 50, default="10", remember=True)
    ] = None
    accuracy_class: Annotated[str, text("Accuracy class", "准确度等级", carry=True)] = ""
    flow_min_per_h: Annotated[Num, number("Least flow q_min", "最小流量 q_min", "", 0, carry=True)] = None
    flow_max_per_h: Annotated[Num, positive("Greatest flow q_max", "最大流量 q_max", carry=True)] = None
    liquid_temperature_c: Annotated[Num, _liquid_temperature("Liquid's temperature", "介质温度")] = None
    standard_resolution: Annotated[Num, number("Standard's resolution", "标准器分辨力", "", 0, hint=_ONE_MARK)] = None
    thermometer_mpe_c: Annotated[Num, _of_thermometer("Thermometers' MPE", "温度计最大允许误差", "mpe")] = None
    thermometer_resolution_c: Annotated[
        Num, _of_thermometer("Thermometers' resolution", "温度计分辨力", "resolution")
    ] = None
    gauge_mpe_kpa: Annotated[
        Num, positive("Pressure gauges' MPE", "压力表最大允许误差", "kPa", 5000, remember=True)
    ] = None
    standard_expansion_half_width_pct: Annotated[Num, _half_width("β_s")] = None
    liquid_expansion_half_width_pct: Annotated[Num, _half_width("β")] = None
    compressibility_half_width_pct: Annotated[Num, _half_width("κ")] = None
    k_factor_set: Annotated[Num, positive("New K-factor, as set", "新流量计系数（已设定）", hint=_AS_SET)] = None


class Checks(Node, frozen=True):
    liquid_clean: Annotated[
        bool | None, condition("The liquid is clean, with no particles or fibres", "液体清洁，无颗粒、纤维")
    ] = None
    pipe_full: Annotated[
        bool | None, condition("The pipe is full, with no gas in the liquid", "液体充满管道，不夹杂气体")
    ] = None
    viscosity: Annotated[
        bool | None,
        condition(
            "Viscosity as in service, or its effect is under MPE/3",
            "粘度与工作液体一致，或其影响不超过最大允许误差的 1/3",
        ),
    ] = None
    documents: Annotated[
        bool | None, flag("Manual and, if due, the last certificate are here", "有使用说明书，后续校准有前次证书")
    ] = None
    appearance: Annotated[bool | None, flag("Markings and appearance are in order", "铭牌、标识和外观符合要求")] = None
    leak_tight: Annotated[bool | None, flag("Nothing seeps or leaks", "无渗漏、无泄漏")] = None
    leak_failure: Annotated[str, LEAK_FAILURE] = ""


class Run(Node, frozen=True):
    indicated: Annotated[
        Num, reading("Meter's reading", "油耗仪示值", aliases="meter|meter reading|测量值|示值|被校示值")
    ] = None
    standard: Annotated[Num, positive("Standard's reading", "标准器示值", aliases="standard reading|reference")] = None
    meter_temperature_c: Annotated[
        Num, _liquid_temperature("Liquid at the meter", "油耗仪出口处油温", aliases="油耗仪油温")
    ] = None
    standard_temperature_c: Annotated[Num, _liquid_temperature("Liquid at the standard", "标准器处油温", "")] = None
    meter_pressure_kpa: Annotated[
        Num, number("Gauge pressure, meter", "油耗仪处表压", "kPa", -101, 50000, role="line-gauge")
    ] = None
    standard_pressure_kpa: Annotated[Num, number("Gauge pressure, standard", "标准器处表压", "kPa", -101, 50000)] = None
    start_temperature_c: Annotated[Num, _liquid_temperature("Liquid at the start", "开始时介质温度")] = None
    end_temperature_c: Annotated[Num, _liquid_temperature("Liquid at the end", "结束时介质温度")] = None
    duration_s: Annotated[Num, number("Duration", "测量时间", "s", 0.01, 10**6, aliases="time|时间")] = None
    duration_source: Annotated[str, choice("Source of the duration", "时间来源", SOURCES, source_of="duration_s")] = ""
    discarded: Annotated[str, text("Why it was discarded", "舍弃原因")] = ""


class Point(Node, frozen=True):
    flow_per_h: Annotated[Num, positive("Set flow", "校准流量", groups=True, aliases="flow|flow rate|流量")] = None
    run_count: Annotated[int | None, integer("Runs", "测量次数", LEAST_RUNS, 30, default=LEAST_RUNS)] = None
    runs: Annotated[tuple[Run, ...], section("Run", "测量")] = ()


class FuelSession(Session, frozen=True):
    method: Annotated[str, choice("Method", "校准方法", METHODS, carry=True)] = ""
    environment: Annotated[Room, section("Room", "环境条件")] = Room()
    setup: Annotated[Setup, section("Set-up", "校准设置")] = Setup()
    checks: Annotated[Checks, section("Checks", "检查")] = Checks()
    points: Annotated[tuple[Point, ...], section("Flow point", "流量点", aliases="校准点")] = ()

    @property
    def by_mass(self) -> bool:
        return self.method == "gravimetric" or units.dimension(self.setup.unit) == "mass"

    @property
    def constants(self) -> list[Place]:
        """The set-up values that the method's formula cannot do without."""
        if self.method == "gravimetric":
            return [AT.setup.liquid_density_kg_m3]
        if not self.method:
            return []
        of_standard = AT.setup.master_factor if self.method == "master-meter" else AT.setup.standard_expansion_per_c
        return [of_standard] if self.by_mass else [of_standard, AT.setup.liquid_expansion_per_c]

    @property
    def flow_unit(self) -> str:
        return f"{self.setup.unit}/h"

    def run_readings(self, run: Run) -> list[Num]:
        """What the method needs of a run: its values or, given a run's place, their places."""
        if self.by_mass:
            return [run.indicated, run.standard]
        return [run.indicated, run.standard, run.meter_temperature_c, run.standard_temperature_c]


SESSION = FuelSession
AT = places(FuelSession)


def unit_fits(method: str, unit: str) -> bool:
    return not unit or {"volumetric": "volume", "gravimetric": "mass"}.get(method) in (None, units.dimension(unit))


def follow_up(before: FuelSession, after: FuelSession) -> Changes:
    spare = unmeasured_beyond(after, AT.points[0].runs, after.setup.point_count)
    if after.method != before.method and not unit_fits(after.method, after.setup.unit):
        return (*spare, change(AT.setup.unit, None))
    return spare


def validate(session: FuelSession) -> None:
    if not unit_fits(session.method, session.setup.unit):
        en, zh = "the {m} method cannot measure in {u}", "{m}不能以 {u} 为单位"
        raise refusal(Msg(en, zh, m=METHODS[session.method], u=session.setup.unit), AT.setup.unit)
    least, greatest = session.setup.flow_min_per_h, session.setup.flow_max_per_h
    if least and greatest and least >= greatest:
        en, zh = "the greatest flow, {b}, is not above the least, {a}", "最大流量 {b} 应大于最小流量 {a}"
        raise refusal(Msg(en, zh, a=least, b=greatest), AT.setup.flow_max_per_h)
