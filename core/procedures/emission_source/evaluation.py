"""Results that both methods share: error, repeatability, stability and the accuracy class (5)."""

from decimal import Decimal

from core.base.i18n import Msg
from core.metrology.rounding import exact, within
from core.metrology.statistics import bessel, mean, range_deviation
from core.procedures.common_fields import CONDITIONS
from core.procedures.emission_source.flow import evaluate_flow
from core.procedures.emission_source.mass import evaluate_mass
from core.procedures.emission_source.model import AT, CLASSES, EmissionSession
from core.procedures.emission_source.outcome import ERROR, Outcome
from core.procedures.emission_source.stability import stability_rates
from core.procedures.procedure import need, need_room, shown
from core.results.evaluation import Evaluation, Figure, Table, quantities

REPEATABILITY, STABILITY = Msg("Repeatability", "排放量重复性"), Msg("Stability", "排放量稳定性")
RELATIVE = ("{q}, relative", "{q}（相对）")


def evaluate(session: EmissionSession, out: Evaluation) -> None:
    out.inspect("appearance", Msg("Appearance", "外观检查"), session.checks.appearance)
    need_room(session, out)
    need(session, out, AT.setup.calibration)
    if not need(session, out, AT.method):
        return
    outcome = (evaluate_mass if session.method == "mass" else evaluate_flow)(session, out)
    out.formulas.append("s(E) = √(Σ(E_i − Ē)² / (n − 1));  S(E) = (E_max − E_min) / d_n")
    expanded = outcome.budget.expanded if outcome.budget else None
    if outcome.error is not None:
        out.headline = out.report_error("error_pct", ERROR, outcome.error, "%", expanded, session.setup.accuracy_class)
    if len(outcome.rates) > 1:
        _repeatability(session, outcome, out)
    _stability(session, out)
    if outcome.budget:
        out.report_budget("expanded_uncertainty_pct", outcome.budget)
    if outcome.error is not None and {"repeatability_pct", "stability_pct"} <= out.results.keys():
        out.report_class(
            "best_class", Msg("Best class met", "满足的最高准确度等级"), _best_class(outcome.error, expanded, out)
        )
    out.tables.append(_conditions_table(session))


def _stability(session: EmissionSession, out: Evaluation) -> None:
    monthly = stability_rates(session, out)
    if len(monthly) < 2:
        return
    deviation = range_deviation(monthly)  # (6), (7)
    relative = 100 * deviation / mean(monthly)
    out.report("stability_kg_h", STABILITY, deviation, "kg/h")
    out.report("stability_pct", Msg(*RELATIVE, q=STABILITY), relative, "%", limit=session.setup.accuracy_class)


def _best_class(error: float, expanded: float | None, out: Evaluation) -> str | None:
    for name in CLASSES:
        mpe = Decimal(name)
        steady = within(out.results["repeatability_pct"], mpe / 2) and within(out.results["stability_pct"], mpe)
        if steady and out.class_holds([Figure(error, expanded)], mpe):
            return name
    return None


def _conditions_table(session: EmissionSession) -> Table:
    at = AT.setup
    facility = (at.gas, at.calibration, at.accuracy_class, at.full_scale_kg_h, at.flow_min_l_min, at.flow_max_l_min)
    reference = (at.flow_reference_temperature_c, at.flow_reference_pressure_kpa)
    return quantities(CONDITIONS, shown(session, AT.method, *facility, *reference), certificate=True)


def _repeatability(session: EmissionSession, outcome: Outcome, out: Evaluation) -> None:
    average, deviation, mpe = mean(outcome.rates), bessel(outcome.rates), session.setup.accuracy_class  # (2), (4)
    expanded = average * outcome.budget.expanded / 100 if outcome.budget else None
    out.report_value(
        "emission_kg_h", Msg("Emission at half scale", "排放量（满量程的 50 %）"), average, "kg/h", expanded
    )
    out.report("repeatability_kg_h", REPEATABILITY, deviation, "kg/h")
    out.report(
        "repeatability_pct", Msg(*RELATIVE, q=REPEATABILITY), 100 * deviation / average, "%", limit=mpe and mpe / 2
    )
    full = session.setup.full_scale_kg_h
    if full and not Decimal("0.4") <= exact(average) / full <= Decimal("0.6"):
        en, zh = (
            "Repeatability was not measured at half of the full scale (7.2.5, 7.3.5).",
            "重复性不是在满量程的 50 % 处测量的（7.2.5、7.3.5）。",
        )
        out.deviations.append(Msg(en, zh))
