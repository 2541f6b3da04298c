"""What an emission facility session stores."""

import datetime as dt
from decimal import Decimal
from itertools import pairwise
from typing import Annotated

from core.base.i18n import Msg
from core.procedures.common_fields import UNDISTURBED
from core.procedures.procedure import check_paired, refusal, unmeasured_beyond, wrong_count
from core.record.fields import (
    Field,
    Num,
    choice,
    condition,
    day,
    flag,
    integer,
    number,
    positive,
    reading,
    section,
    text,
)
from core.record.places import places
from core.record.session import Session
from core.record.tree import Node
from core.workflow.steps import Changes

CLASSES = ("0.5", "1.0", "2.0", "3.0", "5.0")  # table 1: each is its MPE in %
METHODS = {"mass": Msg("mass method", "质量法"), "flow": Msg("flow method", "流量法")}
CALIBRATIONS = {"first": Msg("first", "首次校准"), "subsequent": Msg("subsequent", "后续校准")}
MOLAR_MASS_G = {
    "CO2": 44.0095,
    "CH4": 16.04246,
    "CO": 28.0101,
    "NO": 30.0061,
    "NO2": 46.0055,
    "SO2": 64.0638,
    "O2": 31.9988,
}
OTHER_GAS = "other"
GASES = {**{gas: gas for gas in MOLAR_MASS_G}, OTHER_GAS: Msg("another gas", "其他气体")}
ACTUAL, REFERENCE, OWN = "actual", "reference", "own"
BASES = {REFERENCE: Msg("reference conditions", "参比状态"), ACTUAL: Msg("actual, in the room", "工况（环境条件）")}
PISTON_BASES = {**BASES, OWN: Msg("its own conditions", "另给温度和压力")}
TEN = 10  # the least number of loads, passes, timer comparisons and rates
READINGS = 3
INTERVAL_S = 60

Numbers = tuple[Decimal, ...]


def _mpe(en: str, zh: str, use: str, **more: object) -> Field:
    return positive(en, zh, "%", 20, standard=(use, "mpe_pct"), remember=True, **more)


def _flow(en: str, zh: str, role: str = "", **more: object) -> Field:
    return reading(en, zh, "L/min", 10**6, role=role, **more)


def _concentration(en: str, zh: str, role: str = "", aliases: str = "") -> Field:
    hint = Msg("µmol/mol and mg/m³ are converted.", "也可带单位输入 µmol/mol 或 mg/m³。")
    return reading(en, zh, "%", 100, role=role, hint=hint, aliases=aliases)


_PISTON = "活塞式流量计示值"
_ANALYSER = "气体分析仪数据|气体分析仪示值"
_BOTH_OR_NEITHER = Msg("Give both the temperature and the pressure, or neither.", "温度和压力应同时填写或同时留空。")
_WHICH_LITRES = Msg(
    "Standard litres (SLM, NL/min) are at reference conditions.", "标准升（SLM、NL/min）为参比状态下的流量。"
)
_IN_PLACE = Msg("Mass method, only where the record has no balance readings.", "仅用于质量法，且记录中没有天平读数时。")
_COARSER = Msg("The coarser of the controller's and the piston meter's.", "取控制器与活塞式流量计中较粗的一个。")


class Setup(Node, frozen=True):
    gas: Annotated[str, choice("Gas", "标气种类", GASES, carry=True)] = ""
    gas_name: Annotated[str, text("Name of the gas", "气体名称", carry=True)] = ""
    molar_mass_g_mol: Annotated[Num, number("Molar mass", "摩尔质量", "g/mol", 1, 1000, carry=True)] = None
    calibration: Annotated[str, choice("Calibration", "校准类别", CALIBRATIONS)] = ""
    accuracy_class: Annotated[Num, positive("Accuracy class", "准确度等级", allowed=CLASSES, carry=True)] = None
    full_scale_kg_h: Annotated[Num, positive("Full-scale emission", "满量程排放量", "kg/h", carry=True)] = None
    months: Annotated[int | None, integer("Monthly measurements", "按月测量次数", 3, 24, default=3)] = None
    weights_mpe_pct: Annotated[Num, _mpe("Weights' MPE", "砝码最大允许误差", "weights")] = None
    standard_timer_mpe_s: Annotated[
        Num,
        positive("Standard timer's MPE", "标准计时器最大允许误差", "s", 10, standard=("timer", "mpe_s"), remember=True),
    ] = None
    timer_resolution_s: Annotated[
        Num,
        positive(
            "Both timers' resolution", "两计时器的分辨力", "s", 1, usual=(None, "0.001"), default="0.001", carry=True
        ),
    ] = None
    balance_resolution_kg: Annotated[
        Num, positive("Balance's resolution d", "天平实际分度值 d", "kg", 100, carry=True)
    ] = None
    balance_mpe_pct: Annotated[Num, positive("Balance's MPE", "天平最大允许误差", "%", 20, carry=True)] = None
    balance_max_kg: Annotated[Num, positive("Greatest load Max", "最大称量", "kg", carry=True)] = None
    balance_min_kg: Annotated[Num, positive("Least load Min", "最小称量", "kg", carry=True)] = None
    class_mark: Annotated[str, text("Balance's class mark", "等级标志", carry=True)] = ""
    top_load_kg: Annotated[Num, positive("Heaviest load", "最大加载值", "kg", carry=True)] = None
    load_count: Annotated[int | None, integer("Loads", "加载点个数", TEN, 30, default=TEN, carry=True)] = None
    pass_count: Annotated[int | None, integer("Passes", "天平校准次数", TEN, 30, default=TEN, carry=True)] = None
    rate_interval_s: Annotated[
        Num, positive("Time for each rate", "天平读数时间间隔", "s", 10**5, usual=("57", "63"), default=str(INTERVAL_S))
    ] = None
    flow_min_l_min: Annotated[
        Num, positive("Least flow Q_min", "最小流量 Q_min", "L/min", 10**6, usual=("0.0005", "100"), carry=True)
    ] = None
    flow_max_l_min: Annotated[Num, positive("Greatest flow Q_max", "最大流量 Q_max", "L/min", 10**6, carry=True)] = None
    max_volume_l: Annotated[Num, positive("Greatest volume", "最大体积", "L", carry=True)] = None
    flow_standard_mpe_pct: Annotated[
        Num, _mpe("Piston meter's MPE", "活塞式流量计最大允许误差", "flow", usual=(None, "0.25"), default="0.25")
    ] = None
    analyser_mpe_pct: Annotated[
        Num, _mpe("Analyser's MPE", "气体分析仪最大允许误差", "analyser", usual=(None, "2"), default="2")
    ] = None
    flow_resolution_l_min: Annotated[
        Num, positive("Resolution of flow", "流量分辨力", "L/min", 1000, carry=True, hint=_COARSER)
    ] = None
    analyser_resolution_pct: Annotated[
        Num, positive("Analyser's resolution", "气体分析仪分辨力", "%", 10, remember=True)
    ] = None
    indicated_basis: Annotated[
        str, choice("Controller's flow is at", "控制器流量的状态", BASES, carry=True, hint=_WHICH_LITRES)
    ] = ""
    standard_basis: Annotated[
        str, choice("Piston meter's flow is at", "活塞式流量计流量的状态", PISTON_BASES, hint=_WHICH_LITRES)
    ] = ""
    flow_reference_temperature_c: Annotated[
        Num, number("Flows' reference temperature", "流量参比温度", "°C", -30, 60, remember=True, hint=_BOTH_OR_NEITHER)
    ] = None
    flow_reference_pressure_kpa: Annotated[
        Num, number("Flows' reference pressure", "流量参比压力", "kPa", 50, 120, remember=True, hint=_BOTH_OR_NEITHER)
    ] = None
    piston_temperature_c: Annotated[Num, number("Piston meter's temperature", "活塞式流量计温度", "°C", -30, 60)] = None
    piston_pressure_kpa: Annotated[Num, number("Piston meter's pressure", "活塞式流量计压力", "kPa", 50, 200)] = None
    thermometer_mpe_c: Annotated[
        Num,
        positive("Thermometer's MPE", "温度计最大允许误差", "°C", 10, standard=("thermometer", "mpe"), remember=True),
    ] = None
    barometer_mpe_pct: Annotated[
        Num, positive("Barometer's MPE", "气压计最大允许误差", "%", 20, usual=(None, "0.1"), remember=True)
    ] = None


class Checks(Node, frozen=True):
    undisturbed: Annotated[bool | None, UNDISTURBED] = None
    auxiliaries: Annotated[
        bool | None, condition("The auxiliary instruments meet table 3", "配套设备符合表 3 的要求")
    ] = None
    appearance: Annotated[bool | None, flag("Markings and appearance are in order", "标识和外观符合要求")] = None


class BalancePoint(Node, frozen=True):
    load_kg: Annotated[Num, positive("Load", "加载值", "kg", groups=True, aliases="载荷|加载质量")] = None
    indicated_kg: Annotated[
        Numbers, reading("Balance", "天平示值", "kg", role="balance", aliases="balance reading|示值")
    ] = ()


class Timer(Node, frozen=True):
    standard_s: Annotated[Numbers, positive("Standard timer", "标准计时器", "s", aliases="标准计时器示值|标准值")] = ()
    indicated_s: Annotated[
        Numbers,
        number(
            "Facility's timer", "装置计时器", "s", 0, 10**9, stalls=True, aliases="facility|装置计时器示值|装置示值"
        ),
    ] = ()


class FlowPoint(Node, frozen=True):
    standard_l_min: Annotated[
        Numbers,
        _flow("Standard flow", "标准流量", "flow-standard", aliases="piston|气体标准流量|活塞式流量计示值|标准值"),
    ] = ()
    indicated_l_min: Annotated[
        Numbers,
        _flow(
            "Indicated flow",
            "控制器示值",
            "flow-controller",
            aliases="controller|被校质量流量控制器示值|质量流量控制器示值",
        ),
    ] = ()


class ConcentrationPoint(Node, frozen=True):
    standard_pct: Annotated[
        Numbers, _concentration("Analyser", "分析仪示值", "analyser", "analyzer|气体分析仪示值|气体浓度|标准值")
    ] = ()
    indicated_pct: Annotated[Numbers, _concentration("Facility", "装置示值", aliases="标准装置示值")] = ()


class Repeatability(Node, frozen=True):
    elapsed_s: Annotated[Numbers, number("Elapsed", "经过时间", "s", 0, 10**7, aliases="time|t|elapsed time|时间")] = ()
    mass_kg: Annotated[
        Numbers, number("Balance", "天平示值", "kg", -(10**6), 10**6, role="balance", aliases="balance reading|质量")
    ] = ()
    flow_l_min: Annotated[Numbers, _flow("Flow", "流量", "flow-standard", aliases=_PISTON)] = ()
    concentration_pct: Annotated[Numbers, _concentration("Concentration", "浓度", "analyser", _ANALYSER)] = ()
    rates_kg_h: Annotated[Numbers, reading("Measured rate", "流量测量值", "kg/h", hint=_IN_PLACE)] = ()


class Stability(Node, frozen=True):
    date: Annotated[
        dt.date | None, day("Date", "测量日期", dates_readings=True, groups=True, aliases="日期|测量时间")
    ] = None
    emission_kg_h: Annotated[Num, reading("Emission", "排放量", "kg/h", aliases="排放量测量值")] = None
    flow_l_min: Annotated[Num, _flow("Flow", "流量", "flow-standard", aliases=_PISTON)] = None
    concentration_pct: Annotated[Num, _concentration("Concentration", "浓度", "analyser", _ANALYSER)] = None


class EmissionSession(Session, frozen=True):
    method: Annotated[str, choice("Method", "校准方法", METHODS, carry=True)] = ""
    setup: Annotated[Setup, section("Set-up", "校准设置")] = Setup()
    checks: Annotated[Checks, section("Checks", "检查")] = Checks()
    balance_points: Annotated[tuple[BalancePoint, ...], section("Balance point", "天平校准点")] = ()
    timer: Annotated[Timer, section("Timer", "计时器校准")] = Timer()
    flow_points: Annotated[
        tuple[FlowPoint, ...], section("Flow point", "流量校准点", aliases="point|校准点|流量点")
    ] = ()
    concentration_points: Annotated[
        tuple[ConcentrationPoint, ...], section("Concentration point", "浓度校准点", aliases="point|校准点")
    ] = ()
    repeatability: Annotated[Repeatability, section("Repeatability", "重复性")] = Repeatability()
    stability: Annotated[tuple[Stability, ...], section("Stability", "稳定性")] = ()


SESSION = EmissionSession
AT = places(EmissionSession)


def follow_up(before: EmissionSession, after: EmissionSession) -> Changes:
    return unmeasured_beyond(after, AT.balance_points[0].indicated_kg, after.setup.load_count)


def validate(session: EmissionSession) -> None:
    check_paired(session, AT.timer.standard_s, AT.timer.indicated_s)
    check_paired(session, AT.repeatability.elapsed_s, AT.repeatability.mass_kg)
    check_paired(session, AT.repeatability.flow_l_min, AT.repeatability.concentration_pct)
    for n in range(len(session.flow_points)):
        check_paired(session, AT.flow_points[n].standard_l_min, AT.flow_points[n].indicated_l_min)
    for n in range(len(session.concentration_points)):
        check_paired(session, AT.concentration_points[n].standard_pct, AT.concentration_points[n].indicated_pct)
    series = session.repeatability
    if series.rates_kg_h and (series.mass_kg or series.elapsed_s):
        en, zh = "give the rates, or the times and balance readings, not both", "流量测量值与时间、天平示值只能给出一种"
        raise refusal(Msg(en, zh), AT.repeatability.rates_kg_h)
    for n, (before, after) in enumerate(pairwise(series.elapsed_s), 1):
        if after <= before:
            cause = Msg("{b} s is not later than {a} s", "{b} s 不晚于前一个时间 {a} s", a=before, b=after)
            raise refusal(cause, AT.repeatability.elapsed_s[n])
    if session.setup.calibration == "subsequent" and len(session.stability) > 2:
        raise wrong_count(AT.stability, len(session.stability), 2)
    low, high = session.setup.flow_min_l_min, session.setup.flow_max_l_min
    if low and high and low >= high:
        raise refusal(Msg("it must be above the least flow", "应大于最小流量"), AT.setup.flow_max_l_min)
    low, high = session.setup.balance_min_kg, session.setup.balance_max_kg
    if low and high and low >= high:
        raise refusal(Msg("it must be above the least load", "应大于最小称量"), AT.setup.balance_max_kg)
