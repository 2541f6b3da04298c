"""Results of a fuel meter calibration (7.3) and their uncertainty (annexes C and D)."""

from typing import Any

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant, within
from core.metrology.statistics import error_pct, mean, range_deviation, type_a, worst
from core.metrology.uncertainty import Budget, budget, normal, rectangular, triangular
from core.procedures.common_fields import CONDITIONS
from core.procedures.fuel_meter.model import AT, LEAST_RUNS, FuelSession, Point
from core.procedures.fuel_meter.runs import air_density, buoyancy, rejection, true_quantity
from core.procedures.procedure import need, need_count, need_room, setting, shown
from core.results.evaluation import Column, Evaluation, Item, Plot, Series, Table, quantities, show_error

ERROR = Msg("Error of indication", "示值误差")
REPEATABILITY = Msg("Repeatability", "重复性")
FLOW = Msg("Flow", "校准流量")
_CORRECTIONS = " · [1 + β(t_m − t_s)] · [1 − κ(P_m − P_s)]"
TRUE_QUANTITY = {
    "volumetric": "Q_s = V_s · [1 + β_s(t_s − 20)]" + _CORRECTIONS,
    "gravimetric": "Q_s = M · (1 − ρ_a / ρ_m) / (1 − ρ_a / ρ)",
    "master-meter": "Q_s = V_s · C" + _CORRECTIONS,
}


class PointResult(Struct, frozen=True):
    point: Point
    runs: int
    error: float
    repeatability: float
    budget: Budget | None

    @property
    def expanded(self) -> float | None:
        return self.budget.expanded if self.budget else None


def evaluate(session: FuelSession, out: Evaluation) -> None:
    checks, setup = session.checks, session.setup
    out.inspect("documents", Msg("Documents", "随机文件"), checks.documents)
    out.inspect("appearance", Msg("Markings and appearance", "铭牌、标识和外观"), checks.appearance)
    tightness = Msg("Leak tightness", "密封性")
    if checks.leak_tight is None and setup.condition in ("", "in-service"):  # 7.2.2
        out.items.append(Item("leak_tight", tightness, None, Msg("not tested", "未检查（使用中可免做）")))
    else:
        out.inspect("leak_tight", tightness, checks.leak_tight)
    if out.stopped_by_leak(checks.leak_tight, checks.leak_failure, bool(session.points)):
        return
    need_room(session, out)
    need(session, out, AT.method)
    need(session, out, AT.setup.unit, AT.setup.standard_u_rel_pct, AT.setup.standard_k, *session.constants)
    need_count(session, out, AT.points, setup.point_count or 1)
    found = [_point(session, n, out) for n in range(len(session.points))]
    if session.method:
        out.formulas += [TRUE_QUANTITY[session.method], "E = (Q_m − Q_s) / Q_s × 100 %;  E_r = (E_max − E_min) / d_n"]
    if results := [result for result in found if result]:
        out.keep("point_error_pct", [r and r.error for r in found], "%")
        out.keep("point_repeatability_pct", [r and r.repeatability for r in found], "%")
        out.keep("point_expanded_uncertainty_pct", [r and r.expanded for r in found], "%")
        _overall(session, results, out)
        _curve(session, results, out)
    out.tables += [table for point in session.points for table in _runs_tables(session, point) if table.rows]
    out.tables.append(_conditions_table(session))
    pressures = any(run.meter_pressure_kpa for point in session.points for run in point.runs)
    if pressures and not session.by_mass and setup.liquid_compressibility_per_kpa is None:
        en, zh = (
            "Pressures are given but no compressibility, so none is corrected for.",
            "有压力读数但未给出压缩系数，未作压力修正。",
        )
        out.warnings.append(Msg(en, zh))


def _point(session: FuelSession, place: int, out: Evaluation) -> PointResult | None:
    point = session.points[place]
    need(session, out, AT.points[place].flow_per_h)
    whole = []
    for n, run in enumerate(point.runs):
        counts = not rejection(session, point, run)
        if counts and need(session, out, *session.run_readings(AT.points[place].runs[n])):
            whole.append(run)
    need_count(session, out, AT.points[place].runs, point.run_count or LEAST_RUNS, whole)
    compared = [(run.indicated, true_quantity(session, run)) for run in whole]
    pairs = [(indicated, true) for indicated, true in compared if indicated and true]
    if len(pairs) < 2 or not point.flow_per_h:
        return None
    errors = [error_pct(*pair) for pair in pairs]  # (5)
    uncertainty = _budget(session, point, errors, mean([true for _, true in pairs]))
    return PointResult(point, len(errors), mean(errors), range_deviation(errors), uncertainty)  # (6)


def _budget(session: FuelSession, point: Point, errors: list[float], quantity: float) -> Budget | None:
    setup = session.setup
    if not setup.standard_u_rel_pct or not setup.standard_k:
        return None
    inputs = [
        normal(REPEATABILITY, type_a(errors), "%", value=mean(errors)),
        normal(Msg("Standard", "标准器"), setup.standard_u_rel_pct / setup.standard_k, "%"),
    ]
    air, liquid = air_density(session) or 0, float(setup.liquid_density_kg_m3 or 0)
    weights, weighed = setting(session, AT.setup.weights_density_kg_m3), session.method == "gravimetric"
    if weighed:
        inputs.append(
            normal(Msg("Liquid density", "液体密度"), setting(session, AT.setup.liquid_density_u_rel_pct) / 2, "%")
        )
        inputs.append(
            rectangular(Msg("Air density", "空气密度"), setting(session, AT.setup.air_density_half_width_pct), "%")
        )
    if setup.resolution:  # read at the start and at the end
        inputs.append(triangular(Msg("Meter's resolution", "油耗仪分辨力"), setup.resolution, setup.unit))

    def error(measured: Any, standard: Any, *others: Any) -> Any:
        true = 1 + standard / 100
        if weighed:
            moved = buoyancy(air * (1 + others[1] / 100), liquid * (1 + others[0] / 100), weights)
            true = true * moved / buoyancy(air, liquid, weights)
        indicated = 1 + (others[-1] / quantity if setup.resolution else 0)
        return measured + 100 * (indicated / true - 1)

    return budget(
        Msg("error at {q} {u}/h", "{q} {u}/h 点示值误差", q=point.flow_per_h, u=setup.unit), "%", error, inputs
    )


def _overall(session: FuelSession, results: list[PointResult], out: Evaluation) -> None:
    setup = session.setup
    budgets = sorted((r.budget for r in results if r.budget), key=lambda b: -b.u)
    expanded = budgets[0].expanded if budgets else None
    out.headline = out.report_error("error_pct", ERROR, worst(r.error for r in results), "%", expanded, setup.mpe_pct)
    out.report("repeatability_pct", REPEATABILITY, max(r.repeatability for r in results), "%")  # (7)
    if budgets:
        out.report_budget("expanded_uncertainty_pct", budgets[0])
        out.budgets += budgets[1:]
    if setup.mpe_pct and setup.standard_u_rel_pct:  # 6.1.2
        label = Msg("Standard's U, against MPE/3", "标准器 U（不超过 MPE 的 1/3）")
        out.report("standard_u_rel_pct", label, float(setup.standard_u_rel_pct), "%", limit=setup.mpe_pct / 3)
        if not within(3 * setup.standard_u_rel_pct, setup.mpe_pct):
            en, zh = (
                "The standard's U is over a third of the meter's MPE (6.1.2).",
                "标准器的扩展不确定度超过油耗仪最大允许误差的 1/3（6.1.2）。",
            )
            out.deviations.append(Msg(en, zh))
    if setup.k_factor:
        factor = float(setup.k_factor) * (1 + mean([r.error for r in results]) / 100)
        digits = max(5, len(setup.k_factor.as_tuple().digits))
        out.report("new_k_factor", Msg("New K-factor", "新流量计系数"), factor, f"/{setup.unit}", digits=digits)
        out.formulas.append("K_new = K_old · (1 + Ē / 100)")


def _curve(session: FuelSession, results: list[PointResult], out: Evaluation) -> None:
    mpe, flow = session.setup.mpe_pct, Column(FLOW, f"{session.setup.unit}/h")
    rows: list[tuple[Words, ...]] = []
    for r in results:
        expanded = r.expanded
        figures = (
            show_error(r.error, expanded, mpe),
            significant(r.repeatability),
            significant(expanded) if expanded else "",
        )
        rows.append((f"{r.point.flow_per_h:f}", str(r.runs), *figures))
    columns = (
        flow,
        Column(Msg("Runs", "次数")),
        Column(ERROR, "%"),
        Column(REPEATABILITY, "%"),
        Column("U (k = 2)", "%", 2),
    )
    title = Msg("Error over flow", "各流量点的示值误差")
    out.tables.append(Table(title, columns, rows, certificate=True))
    if len(results) > 1:
        curve = Series(ERROR, sorted((float(r.point.flow_per_h or 0), r.error) for r in results))
        limits = (-float(mpe), float(mpe)) if mpe else ()
        out.plots.append(Plot(title, flow, Column(ERROR, "%"), (curve,), limits))


def _runs_tables(session: FuelSession, point: Point) -> tuple[Table, Table]:
    """The runs that count, for the certificate, and the others, for the record alone."""
    unit = session.setup.unit
    read = {
        "indicated": Column("Q_m", unit),
        "standard": Column("M" if session.method == "gravimetric" else "V_s", unit),
        "meter_temperature_c": Column("t_m", "°C"),
        "standard_temperature_c": Column("t_s", "°C"),
        "meter_pressure_kpa": Column("P_m", "kPa"),
        "standard_pressure_kpa": Column("P_s", "kPa"),
        "start_temperature_c": Column("t_0", "°C"),
        "end_temperature_c": Column("t_1", "°C"),
        "duration_s": Column("τ", "s"),
    }
    used = [name for name in read if any(getattr(run, name) is not None for run in point.runs)]
    rows: list[tuple[Words, ...]] = []
    rejected: list[tuple[Words, ...]] = []
    note = Msg(
        "Q_m meter; V_s, M standard; t_m, t_s, P_m, P_s liquid at each; t_0, t_1 at start and end; τ duration; "
        "Q_s true.",
        "Q_m 油耗仪示值；V_s、M 标准器示值；t_m、t_s、P_m、P_s 两处的油温和表压；t_0、t_1 起止油温；τ 测量时间；"
        "Q_s 标准值。",
    )
    for n, run in enumerate(point.runs, 1):
        true, why = true_quantity(session, run), rejection(session, point, run)
        values = ("" if (value := getattr(run, name)) is None else f"{value:f}" for name in used)
        error = fixed(error_pct(run.indicated, true), 3) if true and run.indicated else ""
        figures = (*values, significant(true, 6) if true else "", error)
        if why:
            rejected.append((str(n), *figures, why))
        else:
            rows.append((str(len(rows) + 1), *figures))
    columns = (Column(Msg("Run", "次")), *(read[name] for name in used), Column("Q_s", unit), Column("E", "%"))
    title = Msg("Runs at {q} {u}/h", "{q} {u}/h 流量点的测量数据", q=point.flow_per_h or "?", u=unit)
    not_counted = Msg("{t}: those that do not count", "{t}：不计入的测量", t=title)
    return Table(title, columns, rows, certificate=True, note=note), Table(
        not_counted, (*columns, Column(Msg("Why", "原因"))), rejected
    )


def _conditions_table(session: FuelSession) -> Table:
    rows = shown(
        session, AT.method, AT.setup.liquid, AT.setup.condition, AT.setup.mpe_pct, AT.setup.k_factor, *session.constants
    )
    if session.method == "gravimetric" and (air := air_density(session)):
        rows.append((Msg("Air density", "空气密度"), fixed(air, 4), "kg/m³"))
    elif not session.by_mass:
        rows += shown(session, AT.setup.liquid_compressibility_per_kpa)
    return quantities(CONDITIONS, rows, certificate=True)
