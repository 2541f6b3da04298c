"""Results of a fuel meter calibration (7.2 and 7.3)."""

from core.base.i18n import Msg
from core.metrology.rounding import within
from core.metrology.statistics import mean, worst
from core.procedures.evidence import ask
from core.procedures.fuel_meter.model import AT, FuelSession
from core.procedures.fuel_meter.points import PointResult, point_errors, point_result
from core.procedures.fuel_meter.requirements import hold_to_the_text
from core.procedures.fuel_meter.runs import counted_runs, named_flow, stalled
from core.procedures.fuel_meter.tables import ERROR, REPEATABILITY, conditions_table, curve, points_table, runs_tables
from core.procedures.procedure import need, need_count, need_room
from core.results.evaluation import Evaluation, Item, show_error

_CORRECTIONS = " · [1 + β(t_m − t_s)] · [1 − κ(P_m − P_s)]"
TRUE_QUANTITY = {
    "volumetric": "Q_s = V_s · [1 + β_s(t_s − 20)]" + _CORRECTIONS,
    "gravimetric": "Q_s = M · (1 − ρ_a / ρ_m) / (1 − ρ_a / ρ)",
    "master-meter": "Q_s = V_s · C" + _CORRECTIONS,
}


def evaluate(session: FuelSession, out: Evaluation) -> None:
    checks, setup = session.checks, session.setup
    _inspections(session, out)
    if out.stopped_by_leak(checks.leak_tight, checks.leak_failure, bool(session.points)):
        return
    need_room(session, out)
    need(session, out, AT.method)
    need(session, out, AT.setup.unit, AT.setup.standard_u_rel_pct, AT.setup.standard_k, *session.constants)
    need_count(session, out, AT.points, setup.point_count or 1)
    found = [point_result(session, n, out) for n in range(len(session.points))]
    results = [result for result in found if result]
    if session.method:
        out.formulas += [_true_formula(session), "E = (Q_m − Q_s) / Q_s × 100 %;  E_r = (E_max − E_min) / d_n"]
    _stalls(session, out)
    if results:
        out.keep("point_error_pct", [r and r.error for r in found], "%")
        out.keep("point_repeatability_pct", [r and r.repeatability for r in found], "%")
        out.keep("point_expanded_uncertainty_pct", [r and r.figure.expanded for r in found], "%")
        _overall(session, results, out)
        _factors(session, out)
        out.tables.append(points_table(session, results, out))
    if len(results) > 1:
        out.plots.append(curve(session, results))
    out.tables += [table for point in session.points for table in runs_tables(session, point) if table.rows]
    out.tables.append(conditions_table(session))
    hold_to_the_text(session, results, out)


def _true_formula(session: FuelSession) -> str:
    return "Q_s = M · C" if session.method == "master-meter" and session.by_mass else TRUE_QUANTITY[session.method]


def _inspections(session: FuelSession, out: Evaluation) -> None:
    checks, state = session.checks, session.setup.condition
    out.inspect("documents", Msg("Documents", "随机文件"), checks.documents)
    out.inspect("appearance", Msg("Markings and appearance", "铭牌、标识和外观"), checks.appearance)
    tightness = Msg("Leak tightness", "密封性")
    if checks.leak_tight is not None or state not in ("", "in-service"):
        out.inspect("leak_tight", tightness, checks.leak_tight)
    elif state:  # 7.2.2
        out.items.append(Item("leak_tight", tightness, None, Msg("not tested (in service)", "未检查（使用中可免做）")))
    else:
        out.items.append(Item("leak_tight", tightness, None, Msg("not tested", "未检查")))
        ask(session, out, AT.setup.condition)
        if session.points:
            en = "No leak test is recorded. Only a meter in service may go without one, and its state is not given."
            out.warn(Msg(en, "没有密封性记录。仅使用中的油耗仪可免做此项，而接收状态未填写。"))


def _stalls(session: FuelSession, out: Evaluation) -> None:
    """A meter that misses a whole run fails, whatever the mean, and with or without an MPE."""
    if _ever_stalled(session):
        out.inspect("registers_flow", Msg("Counts forwards in every run", "每次测量均正向计数"), False)
    for point in session.points:
        if any(map(stalled, point.runs)):
            en, zh = (
                "The meter stood still or ran backwards in a run at {q}.",
                "{q} 流量点的测量中油耗仪出现停走或倒走。",
            )
            out.warn(Msg(en, zh, q=named_flow(session, point)))


def _ever_stalled(session: FuelSession) -> bool:
    return any(stalled(run) for point in session.points for run in counted_runs(session, point))


def _overall(session: FuelSession, results: list[PointResult], out: Evaluation) -> None:
    setup = session.setup
    out.headline = out.report_errors("error_pct", ERROR, [r.figure for r in results], "%", setup.mpe_pct)
    out.report("repeatability_pct", REPEATABILITY, max(r.repeatability for r in results), "%")  # (7)
    if budgets := sorted((r.budget for r in results if r.budget), key=lambda found: -found.expanded):
        out.report_budget("expanded_uncertainty_pct", budgets[0])
        out.budgets += budgets[1:]
    if not setup.mpe_pct:
        return
    if setup.standard_u_rel_pct:
        out.keep("standard_u_rel_pct", float(setup.standard_u_rel_pct), "%")
    for result in results:
        single = worst(result.errors)
        if within(result.error, setup.mpe_pct) and not within(single, setup.mpe_pct):
            en = "At {q} the mean error is within the MPE, but one run's, {e} %, is not."
            zh = "{q} 流量点的平均示值误差未超出最大允许误差，但有单次误差为 {e} %，已超出。"
            out.warn(Msg(en, zh, q=result.name, e=show_error(single, None, setup.mpe_pct)))


def suggested_factor(session: FuelSession) -> tuple[float, int] | None:
    """The K-factor that would cancel the mean error, and its significant digits. None can mend a meter that stalls."""
    old = session.setup.k_factor
    means = [mean(errors) for point in session.points if (errors := point_errors(session, point))]
    if not old or not means or _ever_stalled(session):
        return None
    return float(old) * (1 + mean(means) / 100), max(5, len(old.as_tuple().digits))


def _factors(session: FuelSession, out: Evaluation) -> None:
    setup = session.setup
    if suggested := suggested_factor(session):
        factor, digits = suggested
        label = Msg("Suggested K-factor", "流量计系数建议值")
        out.report("new_k_factor", label, factor, f"/{setup.unit}", digits=digits)
        out.formulas.append(
            Msg("Suggested: K = K_old · (1 + Ē / 100)", "建议值：K = K_0 · (1 + Ē / 100)，K_0 为原流量计系数")
        )
    if setup.k_factor_set:
        out.keep("k_factor_set", float(setup.k_factor_set), f"/{setup.unit}")
    if setup.k_factor_set and setup.k_factor_set != setup.k_factor:
        en = "The errors are those found before the new K-factor was set."
        out.warn(Msg(en, "所列示值误差为设定新流量计系数之前的结果。"))
