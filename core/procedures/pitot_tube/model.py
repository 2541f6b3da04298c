"""What a pitot tube session stores."""

from decimal import Decimal
from typing import Annotated

from core.base.i18n import Msg
from core.metrology.statistics import mean
from core.procedures.common_fields import AIR_DENSITY, LEAK_FAILURE, UNDISTURBED
from core.procedures.pitot_tube.auxiliary import Auxiliary
from core.procedures.procedure import check_paired, refusal, unmeasured_beyond, wrong_count
from core.record.fields import Field, Num, choice, condition, flag, integer, number, positive, reading, section
from core.record.places import Place, places
from core.record.session import Session
from core.record.standards import coverage_factor, expanded_uncertainty
from core.record.tree import Node
from core.workflow.steps import Changes

VELOCITY_CLASSES = ("0.1", "0.2", "0.3", "0.5", "1.0", "2.0", "3.0", "4.0", "5.0")  # table 1
FLOW_CLASSES = VELOCITY_CLASSES[3:]  # table 2
THREE = 3  # the least number of speeds, flows, traverses and readings
SETTLE_S = 20
PARTS = {
    "velocity": Msg("velocity", "轴向流速"),
    "flow": Msg("flow", "截面平均流速"),
    "both": Msg("both", "两项均校准"),
}
REFERENCES = {"l-tube": Msg("L-type tube", "L型皮托管"), "laser": Msg("laser", "激光多普勒流速仪")}
SHAPES = {"round": Msg("round", "圆形"), "rectangular": Msg("rectangular", "矩形")}
LEGS = {"total": Msg("total-pressure leg", "总压管"), "static": Msg("static-pressure leg", "静压管")}

_ANGLES = range(-45, 50, 5)
POSITIONS = (  # table 6, as (pitch, yaw)
    *((a, a) for a in _ANGLES),
    *((a, -a) for a in _ANGLES),
    *((a, 0) for a in _ANGLES),
    *((0, a) for a in _ANGLES),
)
_EIGHTHS = ("0.125", "0.375", "0.625", "0.875")
TRAVERSE_POINTS = {  # table 7, as fractions of the diameter, or of the long and the short side
    "round": tuple((f,) for f in ("0.968", "0.895", "0.806", "0.677", "0.323", "0.194", "0.105", "0.032")),
    "rectangular": tuple((a, b) for b in _EIGHTHS for a in _EIGHTHS),
}

Numbers = tuple[Decimal, ...]


def _speed(en: str, zh: str, **more: object) -> Field:
    return positive(en, zh, "m/s", 200, **more)


def _flow(en: str, zh: str, **more: object) -> Field:
    return positive(en, zh, "m³/h", 10**8, **more)


def _size(en: str, zh: str) -> Field:
    return number(en, zh, "m", 0.01, 30, remember=True)


class Setup(Node, frozen=True):
    parts: Annotated[str, choice("Parts to calibrate", "校准内容", PARTS, carry=True)] = ""
    coefficient: Annotated[Num, number("Tube's coefficient K₀", "原校准系数 K₀", "", 0.1, 2, default="0.84")] = None
    gauge_range_pa: Annotated[
        Num, positive("Leak gauge's range", "检漏压力计满量程", "Pa", 10**6, default="1250", remember=True)
    ] = None
    reading_count: Annotated[
        int | None, integer("Readings per position", "每个位置的读数次数", THREE, 6, default=THREE, remember=True)
    ] = None
    reference: Annotated[str, choice("Reference", "流速标准器", REFERENCES, remember=True)] = ""
    reference_coefficient: Annotated[
        Num, number("L-type tube's coefficient", "L型皮托管校准系数", "", 0.5, 1.5, remember=True)
    ] = None
    reference_u_rel_pct: Annotated[Num, expanded_uncertainty("Reference's U_rel", "标准器 U_rel", "velocity")] = None
    reference_k: Annotated[Num, coverage_factor("velocity")] = None
    air_density_kg_m3: Annotated[Num, AIR_DENSITY] = None
    accuracy_class: Annotated[
        Num, positive("Class for velocity", "轴向流速准确度等级", allowed=VELOCITY_CLASSES, carry=True)
    ] = None
    min_m_s: Annotated[Num, _speed("Least speed v_min", "最小流速 v_min", carry=True)] = None
    max_m_s: Annotated[Num, _speed("Greatest speed v_max", "最大流速 v_max", carry=True)] = None
    speed_count: Annotated[int | None, integer("Speeds", "流速点个数", THREE, 10, default=THREE, carry=True)] = None
    fit_degree: Annotated[
        int | None, integer("Degree of the fit", "拟合多项式次数", 1, 8, default=3, remember=True)
    ] = None


class Checks(Node, frozen=True):
    undisturbed: Annotated[bool | None, UNDISTURBED] = None
    climate: Annotated[
        bool | None, condition("The room suits the standards and gauges", "温湿度满足标准器及配套设备的使用条件")
    ] = None
    facility: Annotated[
        bool | None, condition("The tunnel or flow rig meets table 3", "风洞或流量标准装置符合表 3")
    ] = None
    appearance: Annotated[bool | None, flag("The markings are clear", "标识清晰明确")] = None
    unblocked: Annotated[bool | None, flag("Air flows freely from both openings", "两个测压孔均有气流流出")] = None
    leak_tight: Annotated[bool | None, flag("Neither leg leaks", "两根引压管均不漏气")] = None
    leak_failure: Annotated[str, LEAK_FAILURE] = ""
    hoses: Annotated[
        bool | None,
        condition("a) Joined to the gauge by PTFE hose, leak-checked", "a）用聚四氟乙烯软管连接微压计并检漏"),
    ] = None
    clamped: Annotated[
        bool | None,
        condition(
            "b) Clamped; the positioner has its length to the pivot",
            "b）固定在坐标架上，测孔至转动中心的长度已输入其软件",
        ),
    ] = None
    levelled: Annotated[bool | None, condition("c) Both openings level", "c）两测量孔在同一水平面上")] = None
    centred: Annotated[
        bool | None, condition("d) At the tunnel's centre, arrow with the flow", "d）位于风洞中心，标识方向与气流一致")
    ] = None
    squared: Annotated[bool | None, condition("e) Rod at 90° to the tunnel's axis", "e）延长杆与风洞轴线成 90°")] = None
    zeroed: Annotated[bool | None, condition("f) Positioner zeroed", "f）坐标架位置已置零")] = None


class Leak(Node, frozen=True):
    start_pa: Annotated[Num, positive("Pressure at the start", "起始压力", "Pa", 10**6, role="tube-gauge")] = None
    end_pa: Annotated[Num, number("Pressure at the end", "结束压力", "Pa", -100, 10**6, role="tube-gauge")] = None


class Leaks(Node, frozen=True):
    total: Annotated[Leak, section("Total-pressure leg", "总压管")] = Leak()
    static: Annotated[Leak, section("Static-pressure leg", "静压管")] = Leak()


_EITHER_REFERENCE = "reference|ref|标准|标准风速（m/s）或标准皮托管值（Pa）"  # the unit tells which


class Position(Node, frozen=True):
    pitch_deg: Annotated[Decimal, number("Pitch", "俯仰角", "°", -45, 45, aliases="α|pitch angle")]
    yaw_deg: Annotated[Decimal, number("Yaw", "偏航角", "°", -45, 45, aliases="β|yaw angle")]
    tube_pa: Annotated[
        Numbers, reading("Tube", "被校皮托管值", "Pa", 10**5, role="tube-gauge", aliases="S|被校|被校皮托管")
    ] = ()
    reference_pa: Annotated[
        Numbers,
        reading("Reference tube", "标准皮托管值", "Pa", 10**5, role="reference-gauge", aliases=_EITHER_REFERENCE),
    ] = ()
    reference_m_s: Annotated[
        Numbers, reading("Reference speed", "标准风速", "m/s", 200, role="anemometer", aliases=_EITHER_REFERENCE)
    ] = ()


class Speed(Node, frozen=True):
    nominal_m_s: Annotated[
        Num, _speed("Nominal speed", "校准流速", usual=("1", "30"), groups=True, aliases="标准值")
    ] = None
    positions: Annotated[tuple[Position, ...], section("Position", "校准位置")] = ()


class Duct(Node, frozen=True):
    shape: Annotated[str, choice("Duct", "管道形状", SHAPES, remember=True)] = ""
    diameter_m: Annotated[Num, _size("Diameter D", "圆形管道直径 D")] = None
    width_m: Annotated[Num, _size("Long side a", "矩形管道长边 a")] = None
    height_m: Annotated[Num, _size("Short side b", "矩形管道短边 b")] = None
    upstream_d: Annotated[
        Num, number("Straight pipe upstream", "上游直管段", "D", 0, 1000, usual=("15", None), remember=True)
    ] = None
    downstream_d: Annotated[
        Num, number("Straight pipe downstream", "下游直管段", "D", 0, 1000, usual=("5", None), remember=True)
    ] = None
    flow_coefficient: Annotated[Num, number("Old flow coefficient", "原流量校准系数", "", 0.1, 2, default="1.0")] = None
    standard_u_rel_pct: Annotated[Num, expanded_uncertainty("Flow standard's U_rel", "流量标准装置 U_rel", "flow")] = (
        None
    )
    standard_k: Annotated[Num, coverage_factor("flow")] = None
    area_u_rel_pct: Annotated[
        Num, positive("Area's U_rel (k = 2)", "截面积 U_rel（k = 2）", "%", 20, remember=True)
    ] = None
    accuracy_class: Annotated[
        Num, positive("Class for mean velocity", "截面平均流速准确度等级", allowed=FLOW_CLASSES, carry=True)
    ] = None
    min_m3_h: Annotated[Num, _flow("Least flow Q_min", "最小流量 Q_min", carry=True)] = None
    max_m3_h: Annotated[Num, _flow("Greatest flow Q_max", "最大流量 Q_max", carry=True)] = None
    flow_count: Annotated[int | None, integer("Flows", "流量点个数", THREE, 10, default=THREE, carry=True)] = None

    @property
    def dimensions(self) -> tuple[Place, ...]:
        """Where the sizes that its shape needs are kept."""
        by_shape = {"round": (AT.duct.diameter_m,), "rectangular": (AT.duct.width_m, AT.duct.height_m)}
        return by_shape.get(self.shape, ())


class Traverse(Node, frozen=True):
    standard_m3_h: Annotated[Num, _flow("Standard flow", "标准流量值", role="flow-standard", aliases="标准流量")] = None
    velocity_m_s: Annotated[tuple[Numbers, ...], reading("Velocity", "流速", "m/s", 200, aliases="v")] = ()
    point_standard_m3_h: Annotated[  # a list given as `standard_m3_h` is kept here
        tuple[Numbers, ...], _flow("Standard flow at the point", "测点标准流量", role="flow-standard")
    ] = ()

    @property
    def standard_flows(self) -> list[float]:
        """At each point where it was read (7.2.4.3 c), or else the one figure for the whole traverse."""
        by_point = [mean(readings) for readings in self.point_standard_m3_h if readings]
        return by_point or ([float(self.standard_m3_h)] if self.standard_m3_h else [])


class Flow(Node, frozen=True):
    nominal_m3_h: Annotated[Num, _flow("Nominal flow", "校准流量", usual=("2520", "190755"), groups=True)] = None
    traverses: Annotated[tuple[Traverse, ...], section("Traverse", "测量轮次", aliases="轮次")] = ()


class PitotSession(Session, frozen=True):
    setup: Annotated[Setup, section("Set-up", "校准设置")] = Setup()
    auxiliary: Annotated[Auxiliary, section("Gauges and other equipment", "配套设备")] = Auxiliary()
    checks: Annotated[Checks, section("Checks", "检查")] = Checks()
    leaks: Annotated[Leaks, section("Leak check", "漏气检查")] = Leaks()
    speeds: Annotated[tuple[Speed, ...], section("Speed", "流速点")] = ()
    duct: Annotated[Duct, section("Duct", "试验管道")] = Duct()
    flows: Annotated[tuple[Flow, ...], section("Flow", "流量点")] = ()

    @property
    def air_density(self) -> float | None:
        return float(self.setup.air_density_kg_m3 or 0) or self.environment.air_density()

    @property
    def covers_velocity(self) -> bool:
        return bool(self.speeds) or self.setup.parts in ("velocity", "both")

    @property
    def covers_flow(self) -> bool:
        return (
            bool(self.flows) or self.setup.parts in ("flow", "both") or bool(self.duct.shape and not self.setup.parts)
        )


SESSION = PitotSession
AT = places(PitotSession)
_CHECKS = AT.checks
MOUNTING = (_CHECKS.hoses, _CHECKS.clamped, _CHECKS.levelled, _CHECKS.centred, _CHECKS.squared, _CHECKS.zeroed)  # 7.2.2


def levels(least: Num, greatest: Num) -> list[tuple[Decimal, Decimal]]:
    """The three bands of 7.2.3.1 and 7.2.4.2."""
    if not least or not greatest:
        return []
    bands = ((least, "1", "1.1"), (greatest, "0.4", "0.6"), (greatest, "0.9", "1"))
    return [((end * Decimal(low)).normalize() + 0, (end * Decimal(high)).normalize() + 0) for end, low, high in bands]


def follow_up(before: PitotSession, after: PitotSession) -> Changes:
    speeds = 0 if after.setup.parts == "flow" else after.setup.speed_count
    flows = 0 if after.setup.parts == "velocity" else after.duct.flow_count
    return unmeasured_beyond(after, AT.speeds[0].positions, speeds) + unmeasured_beyond(
        after, AT.flows[0].traverses, flows
    )


def _check_traverses(session: PitotSession) -> None:
    points = len(TRAVERSE_POINTS.get(session.duct.shape, ()))
    for f, flow in enumerate(session.flows):
        for t, traverse in enumerate(flow.traverses):
            at = AT.flows[f].traverses[t]
            if points and len(traverse.velocity_m_s) > points:
                raise wrong_count(at.velocity_m_s, len(traverse.velocity_m_s), points)
            if points and len(traverse.point_standard_m3_h) > points:
                raise wrong_count(at.standard_m3_h, len(traverse.point_standard_m3_h), points)
            if traverse.standard_m3_h and any(traverse.point_standard_m3_h):
                en = "give the standard flow at each point or for the whole traverse, not both"
                raise refusal(Msg(en, "标准流量应按测点填写或整轮填一个，不能两者都填"), at.standard_m3_h)


def validate(session: PitotSession) -> None:
    for s, speed in enumerate(session.speeds):
        for p, position in enumerate(speed.positions):
            at = AT.speeds[s].positions[p]
            if position.reference_pa and position.reference_m_s:
                raise refusal(
                    Msg("give reference_pa or reference_m_s, not both", "reference_pa 与 reference_m_s 只能填一个"),
                    at,
                )
            if {"laser": position.reference_pa, "l-tube": position.reference_m_s}.get(session.setup.reference):
                en, zh = (
                    "its readings are not those of the reference set up ({r})",
                    "其读数与所设的流速标准器（{r}）不符",
                )
                raise refusal(Msg(en, zh, r=REFERENCES[session.setup.reference]), at)
            if len(position.tube_pa) != len(position.reference_pa or position.reference_m_s):
                check_paired(session, at.tube_pa, at.reference_pa if position.reference_pa else at.reference_m_s)
    _check_traverses(session)
    ranges = (
        (AT.setup.max_m_s, session.setup.min_m_s, session.setup.max_m_s),
        (AT.duct.max_m3_h, session.duct.min_m3_h, session.duct.max_m3_h),
    )
    for place, least, greatest in ranges:
        if least and greatest and least >= greatest:
            raise refusal(Msg("it must be above the least value", "应大于最小值"), place)
