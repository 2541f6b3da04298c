"""The results of the velocity part (7.3.2 to 7.3.4), with the budget of annex C."""

from collections import Counter
from decimal import Decimal

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.rounding import exact, significant, within
from core.metrology.statistics import mean, worst
from core.procedures.pitot_tube.budget import Sources, of_value
from core.procedures.pitot_tube.fit import Fit, fit
from core.procedures.pitot_tube.model import AT, POSITIONS, THREE, VELOCITY_CLASSES, PitotSession
from core.procedures.pitot_tube.positions import Measured, measure
from core.procedures.procedure import need, need_count, setting
from core.results.evaluation import Evaluation, Figure

USUAL_COEFFICIENT = (Decimal("0.81"), Decimal("0.86"))  # 4.2
ERROR = Msg("Error of velocity, worst angle", "轴向流速示值误差（最大）")


class SpeedResult(Struct, frozen=True):
    nominal: Decimal | None
    positions: list[Measured]
    fit: Fit | None  # of the positions that have a coefficient

    @property
    def tunnel_speeds(self) -> list[float]:
        """What the reference found at each position."""
        return [mean(m.reference) for m in self.positions if m.error is not None]


def _speed(session: PitotSession, place: int, sources: Sources, out: Evaluation) -> SpeedResult:
    speed, density = session.speeds[place], session.air_density
    need(session, out, AT.speeds[place].nominal_m_s)
    whole = []
    for n, position in enumerate(speed.positions):
        counts = len(position.tube_pa), len(position.reference_m_s or position.reference_pa)
        if min(counts) == (least := max(THREE, *counts)):
            whole.append(position)
        elif need_count(session, out, (at := AT.speeds[place].positions[n]).tube_pa, least):
            by_laser = position.reference_m_s or session.setup.reference == "laser"
            need_count(session, out, at.reference_m_s if by_laser else at.reference_pa, least)
    absent = Counter(POSITIONS) - Counter((float(p.pitch_deg), float(p.yaw_deg)) for p in speed.positions)  # type: ignore[misc]
    if absent:
        pitch, yaw = next(iter(absent))
        en = "Speed {s}: {n} of the 76 positions are absent, such as pitch {p}°, yaw {y}°"
        zh = "流速点 {s}：76 个位置中缺 {n} 个，如俯仰角 {p}°、偏航角 {y}°"
        out.lacks(Msg(en, zh, s=place + 1, n=absent.total(), p=pitch, y=yaw), f"speeds[{place + 1}].positions")
    found = [m for position in whole if density and (m := measure(session.setup, position, density, sources))]
    known = [(m.angles, m.coefficient) for m in found if m.coefficient]
    fitted = None
    if len(found) >= len(POSITIONS) and 2 * len(known) > len(found):
        degree = int(setting(session, AT.setup.fit_degree))
        fitted = fit([angles for angles, _ in known], [k for _, k in known], degree)
    return SpeedResult(speed.nominal_m_s, found, fitted)


def evaluate_velocity(session: PitotSession, out: Evaluation) -> list[SpeedResult]:
    need(session, out, AT.setup.coefficient, AT.setup.reference_u_rel_pct, AT.setup.reference_k)
    if any(position.reference_pa for speed in session.speeds for position in speed.positions):
        need(session, out, AT.setup.reference_coefficient)
    need_count(session, out, AT.speeds, session.setup.speed_count or THREE)
    sources = Sources(session, out)
    speeds = [_speed(session, n, sources, out) for n in range(len(session.speeds))]
    if density := session.air_density:
        out.keep("air_density_kg_m3", density, "kg/m³")
    for n, speed in enumerate(speeds, 1):
        if speed.positions and not speed.tunnel_speeds:
            en, zh = "Speed {s}: readings of the reference above zero", "流速点 {s}：大于零的标准器读数"
            out.lacks(Msg(en, zh, s=n), f"speeds[{n}].positions")
    if any(speed.tunnel_speeds for speed in speeds):
        _keep_lists(speeds, out)
        everywhere = [m for speed in speeds for m in speed.positions]
        _on_the_axis(session, speeds, out)
        _at_all_angles(session, speeds, out)
        _budgets(everywhere, sources, out)
        _classes(everywhere, out)
    return speeds


def _keep_lists(speeds: list[SpeedResult], out: Evaluation) -> None:
    out.keep("coefficient", [[m.coefficient for m in speed.positions] for speed in speeds], "")
    out.keep("position_expanded_uncertainty_pct", [[m.expanded for m in speed.positions] for speed in speeds], "%")
    out.keep("position_error_pct", [[m.error for m in speed.positions] for speed in speeds], "%")
    out.keep("fit_coefficients", [speed.fit and speed.fit.coefficients for speed in speeds], "")
    out.keep("fit_powers", [speed.fit and [list(power) for power in speed.fit.powers] for speed in speeds], "")
    out.keep("fit_worst_residual_pct", [speed.fit and worst(speed.fit.residuals_pct) for speed in speeds], "%")


def _errors(speeds: list[SpeedResult], steepest: float = 90) -> list[Figure]:
    return [
        Figure(m.error, m.error_expanded, f"{speed.nominal or '?'} m/s, {m.where}")
        for speed in speeds
        for m in speed.positions
        if m.error is not None and m.steepness <= steepest
    ]


def axis_coefficient(positions: list[Measured]) -> tuple[float, float | None] | None:
    """The mean K at 0°/0°, and the largest relative U of those positions, most of which they share."""
    known = [(m.coefficient, m.expanded or 0) for m in positions if m.coefficient and not m.steepness]
    return (mean([k for k, _ in known]), max(expanded for _, expanded in known) or None) if known else None


def _on_the_axis(session: PitotSession, speeds: list[SpeedResult], out: Evaluation) -> None:
    on_axis = [m for speed in speeds for m in speed.positions if not m.steepness and m.error is not None]
    if not on_axis:
        return
    if not all(m.coefficient for m in on_axis):  # whatever its class
        out.inspect("responds", Msg("Shows a pressure on the axis", "0°/0° 处有差压输出"), False)
    if found := axis_coefficient(on_axis):
        label = Msg("Coefficient on the axis", "校准系数（0°/0°）")
        out.report_value("on_axis_coefficient", label, found[0], "", of_value(found[1], found[0]))
    else:
        out.keep("on_axis_coefficient", None, "")
    label = Msg("Error of velocity, on the axis", "轴向流速示值误差（0°/0°）")
    out.headline = out.report_errors("on_axis_error_pct", label, _errors(speeds, 0), "%", session.setup.accuracy_class)
    low, high = USUAL_COEFFICIENT
    if odd := [m.coefficient for m in on_axis if m.coefficient and not low <= exact(m.coefficient) <= high]:
        en, zh = (
            "An on-axis coefficient, {k}, is outside 0.81~0.86 (4.2).",
            "0°/0° 处的校准系数 {k} 不在 0.81～0.86 之间（4.2）。",
        )
        out.warn(Msg(en, zh, k=significant(odd[0], 5)))


def _at_all_angles(session: PitotSession, speeds: list[SpeedResult], out: Evaluation) -> None:
    mpe = session.setup.accuracy_class
    out.report_errors("error_pct", ERROR, _errors(speeds), "%", mpe)  # (10)
    if spreads := [m.repeatability for speed in speeds for m in speed.positions if m.repeatability is not None]:
        label = Msg("Repeatability of velocity", "轴向流速重复性")
        out.report("repeatability_pct", label, max(spreads), "%", limit=mpe and mpe / 3)  # (12)
    else:
        out.keep("repeatability_pct", None, "%")


def _budgets(everywhere: list[Measured], sources: Sources, out: Evaluation) -> None:
    known = sorted((m for m in everywhere if m.terms), key=lambda m: m.expanded or 0, reverse=True)
    if not known:
        return
    # Annex C takes each largest scatter, wherever it occurs. That bounds every U, and judges nothing.
    scatters = [max((m.terms[n] for m in known), key=lambda term: term.input.u) for n in (0, 1)]
    rest = max((m.terms[2:] for m in known), key=lambda terms: sum((item.u * slope) ** 2 for item, slope in terms))
    label = Msg("velocity, bound for all positions", "轴向流速（各位置的上限）")
    out.report_budget("expanded_uncertainty_pct", sources.budget(label, (*scatters, *rest)))
    if on_axis := next((m for m in known if not m.steepness), None):
        label = Msg("velocity on the axis", "轴向流速（0°/0°）")
        out.report_budget("on_axis_expanded_uncertainty_pct", sources.budget(label, on_axis.terms))


def _classes(everywhere: list[Measured], out: Evaluation) -> None:
    outwards = sorted(everywhere, key=lambda m: m.steepness)
    reach = {name: _reach(outwards, Decimal(name), out) for name in VELOCITY_CLASSES}
    out.keep("class_holds_within_deg", list(reach.values()), "°")
    best = next((name for name, angle in reach.items() if angle == outwards[-1].steepness), None)
    out.report_class("best_class", Msg("Best class met at all angles", "全部角度满足的最高等级"), best)


def _reach(outwards: list[Measured], mpe: Decimal, out: Evaluation) -> float | None:
    """The greatest angle up to which every position shows the class to be met; None if not even the axis does."""
    first_failure = next((m.steepness for m in outwards if not _meets(m, mpe, out)), 90)
    return max((m.steepness for m in outwards if m.steepness < first_failure), default=None)


def _meets(m: Measured, mpe: Decimal, out: Evaluation) -> bool:
    if m.error is None or m.repeatability is None:
        return False
    return out.class_holds([Figure(m.error, m.error_expanded)], mpe) and within(m.repeatability, mpe / 3)
