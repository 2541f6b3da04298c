"""The velocity part (7.3.1 to 7.3.4), with the budget of annex C."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from math import cos, hypot, radians, sqrt

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.rounding import exact, significant, within
from core.metrology.statistics import error_pct, mean, range_deviation, type_a_pct, worst
from core.metrology.uncertainty import COVERAGE_FACTOR, normal, ratio_budget
from core.procedures.pitot_tube.fit import Fit, fit
from core.procedures.pitot_tube.model import AT, POSITIONS, THREE, VELOCITY_CLASSES, PitotSession, Position
from core.procedures.procedure import need, need_count, setting
from core.results.evaluation import Evaluation, Figure

USUAL_COEFFICIENT = (Decimal("0.81"), Decimal("0.86"))  # 4.2
ERROR = Msg("Error of velocity, worst angle", "轴向流速示值误差（最大）")


class Measured(Struct, frozen=True):
    """One position at one speed."""

    position: Position
    tube: list[float]  # m/s, with K₀
    reference: list[float]  # m/s along the tunnel, before the cosines
    coefficient: float
    error: float
    repeatability: float
    expanded: float | None

    @property
    def angles(self) -> tuple[float, float]:
        return float(self.position.pitch_deg), float(self.position.yaw_deg)

    @property
    def steepness(self) -> float:
        return max(map(abs, self.angles))


class SpeedResult(Struct, frozen=True):
    nominal: Decimal | None
    positions: list[Measured]
    fit: Fit | None


def _velocities(coefficient: Decimal, pressures_pa: Sequence[Decimal], density: float) -> list[float]:
    return [float(coefficient) * sqrt(2 * float(pressure) / density) for pressure in pressures_pa]  # (2)


def _measure(session: PitotSession, position: Position, density: float) -> Measured | None:
    setup = session.setup
    reference = [float(speed) for speed in position.reference_m_s]
    if position.reference_pa and setup.reference_coefficient:
        reference = _velocities(setup.reference_coefficient, position.reference_pa, density)
    if not setup.coefficient or not THREE <= len(position.tube_pa) == len(reference):
        return None
    tube = _velocities(setup.coefficient, position.tube_pa, density)
    axial = [v * cos(radians(position.pitch_deg)) * cos(radians(position.yaw_deg)) for v in reference]  # (4), (5)
    coefficient = float(setup.coefficient) * mean(axial) / mean(tube)  # (7)
    error = worst(map(error_pct, tube, axial))  # (9)
    repeatability = 100 * range_deviation(tube) / mean(tube)  # (11)
    expanded = None
    if setup.reference_u_rel_pct and setup.reference_k:
        certificate = float(setup.reference_u_rel_pct / setup.reference_k)
        expanded = COVERAGE_FACTOR * hypot(type_a_pct(tube), type_a_pct(reference), certificate)
    return Measured(position, tube, reference, coefficient, error, repeatability, expanded)


def _speed(session: PitotSession, place: int, density: float | None, out: Evaluation) -> SpeedResult:
    speed = session.speeds[place]
    need(session, out, AT.speeds[place].nominal_m_s)
    whole = []
    for n, position in enumerate(speed.positions):
        at = AT.speeds[place].positions[n]
        reference = at.reference_m_s if position.reference_m_s else at.reference_pa
        least = max(THREE, len(position.tube_pa), len(position.reference_m_s or position.reference_pa))
        if need_count(session, out, at.tube_pa, least) and need_count(session, out, reference, least):
            whole.append(position)
    absent = Counter(POSITIONS) - Counter((float(p.pitch_deg), float(p.yaw_deg)) for p in speed.positions)  # type: ignore[misc]
    if absent:
        pitch, yaw = next(iter(absent))
        en = "Speed {s}: {n} of the 76 positions are absent, such as pitch {p}°, yaw {y}°"
        zh = "流速点 {s}：76 个位置中缺 {n} 个，如俯仰角 {p}°、偏航角 {y}°"
        out.lacks(Msg(en, zh, s=place + 1, n=absent.total(), p=pitch, y=yaw), f"speeds[{place + 1}].positions")
    found = [m for position in whole if density and (m := _measure(session, position, density))]
    fitted = None
    if len(found) >= len(POSITIONS):
        fitted = fit(
            [m.angles for m in found], [m.coefficient for m in found], int(setting(session, AT.setup.fit_degree))
        )
    return SpeedResult(speed.nominal_m_s, found, fitted)


def evaluate_velocity(session: PitotSession, out: Evaluation) -> list[SpeedResult]:
    setup = session.setup
    by_tube = any(position.reference_pa for speed in session.speeds for position in speed.positions)
    need(session, out, AT.setup.coefficient, AT.setup.reference_u_rel_pct, AT.setup.reference_k)
    if by_tube:
        need(session, out, AT.setup.reference_coefficient)
    need_count(session, out, AT.speeds, setup.speed_count or THREE)
    density = float(setup.air_density_kg_m3 or 0) or session.environment.air_density()
    speeds = [_speed(session, n, density, out) for n in range(len(session.speeds))]
    if density:
        out.keep("air_density_kg_m3", density, "kg/m³")
    if everywhere := [m for speed in speeds for m in speed.positions]:
        out.keep("coefficient", [[m.coefficient for m in speed.positions] for speed in speeds], "")
        out.keep("position_expanded_uncertainty_pct", [[m.expanded for m in speed.positions] for speed in speeds], "%")
        out.keep("fit_coefficients", [speed.fit and speed.fit.coefficients for speed in speeds], "")
        out.keep("fit_powers", [speed.fit and [list(power) for power in speed.fit.powers] for speed in speeds], "")
        out.keep("fit_worst_residual_pct", [speed.fit and worst(speed.fit.residuals_pct) for speed in speeds], "%")
        _overall(session, everywhere, out)
    if setup.accuracy_class and setup.reference_u_rel_pct and 2 * setup.reference_u_rel_pct > setup.accuracy_class:
        en, zh = (
            "The reference's U is over half of the tube's MPE (table 3).",
            "流速标准器的不确定度超过被校皮托管允许误差的 1/2（表 3）。",
        )
        out.deviations.append(Msg(en, zh))
    return speeds


def _overall(session: PitotSession, everywhere: list[Measured], out: Evaluation) -> None:
    setup, mpe = session.setup, session.setup.accuracy_class
    error, uncertainty = worst(m.error for m in everywhere), None  # (10)
    if setup.reference_u_rel_pct and setup.reference_k:
        tube = normal(
            Msg("Repeatability of the tube", "被校皮托管重复性"), max(type_a_pct(m.tube) for m in everywhere), "%"
        )
        reference = (
            normal(
                Msg("Repeatability of the reference", "标准器重复性"),
                max(type_a_pct(m.reference) for m in everywhere),
                "%",
            ),
            normal(
                Msg("Reference's certificate", "标准器溯源证书"), setup.reference_u_rel_pct / setup.reference_k, "%"
            ),
        )
        uncertainty = ratio_budget(Msg("velocity", "轴向流速"), 0, (tube,), reference)
    expanded = uncertainty.expanded if uncertainty else None
    if on_axis := [m for m in everywhere if not m.steepness]:
        coefficient = mean([m.coefficient for m in on_axis])
        label = Msg("Coefficient on the axis", "校准系数（0°/0°）")
        out.report_value("on_axis_coefficient", label, coefficient, "", expanded and coefficient * expanded / 100)
        label = Msg("Error of velocity, on the axis", "轴向流速示值误差（0°/0°）")
        out.headline = out.report_error("on_axis_error_pct", label, worst(m.error for m in on_axis), "%", expanded, mpe)
        low, high = USUAL_COEFFICIENT
        if odd := [m.coefficient for m in on_axis if not low <= exact(m.coefficient) <= high]:
            en, zh = (
                "An on-axis coefficient, {k}, is outside 0.81~0.86 (4.2).",
                "0°/0° 处的校准系数 {k} 不在 0.81~0.86 之间（4.2）。",
            )
            out.warnings.append(Msg(en, zh, k=significant(odd[0], 5)))
    out.report_error("error_pct", ERROR, error, "%", expanded, mpe)
    label = Msg("Repeatability of velocity", "轴向流速重复性")
    out.report("repeatability_pct", label, max(m.repeatability for m in everywhere), "%", limit=mpe and mpe / 3)  # (12)
    if uncertainty:
        out.report_budget("expanded_uncertainty_pct", uncertainty)
    reach = {name: class_reach(everywhere, Decimal(name), expanded, out) for name in VELOCITY_CLASSES}
    out.keep("class_holds_within_deg", [reach[name] for name in VELOCITY_CLASSES], "°")
    steepest = max(m.steepness for m in everywhere)
    best = next((name for name in VELOCITY_CLASSES if reach[name] == steepest), None)
    out.report_class("best_class", Msg("Best class met at all angles", "全部角度满足的最高等级"), best)


def class_reach(everywhere: list[Measured], mpe: Decimal, expanded: float | None, out: Evaluation) -> float | None:
    """The greatest angle up to which every position meets the class; None if not even the axis does."""
    failing = [
        m.steepness
        for m in everywhere
        if not (out.decide(Figure(m.error, expanded), mpe) and within(m.repeatability, mpe / 3))
    ]
    first_failure = min(failing, default=90)
    return max((m.steepness for m in everywhere if m.steepness < first_failure), default=None)
