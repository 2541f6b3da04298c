"""Results that both methods share: error, repeatability, stability and the accuracy class (5)."""

from decimal import Decimal

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import significant, within
from core.metrology.statistics import bessel, mean, range_deviation
from core.procedures.common_fields import CONDITIONS
from core.procedures.emission_source import scale
from core.procedures.emission_source.basis import PISTON_PAIR, REFERENCE_PAIR, thermometer_mpe
from core.procedures.emission_source.flow.evaluation import evaluate_flow
from core.procedures.emission_source.mass.evaluation import evaluate_mass
from core.procedures.emission_source.model import AT, CLASSES, OTHER_GAS, OWN, EmissionSession
from core.procedures.emission_source.outcome import ERROR, RATE, Outcome, check_working, is_working
from core.procedures.emission_source.stability import stability_rates
from core.procedures.evidence import ask
from core.procedures.procedure import need, need_room, shown
from core.results.evaluation import Evaluation, Figure, Table, quantities

REPEATABILITY, STABILITY = Msg("Repeatability", "排放量重复性"), Msg("Stability", "排放量稳定性")
RELATIVE = ("{q}, relative", "{q}（相对）")
MIXTURE_RATE = Msg("Mixture's rate at half scale", "混合气排放量（满量程的 50 %）")
THERMOMETER_MPE_C = Decimal("0.1")  # table 3


def evaluate(session: EmissionSession, out: Evaluation) -> None:
    out.inspect("appearance", Msg("Appearance", "外观检查"), session.checks.appearance)
    need_room(session, out)
    need(session, out, AT.setup.calibration)
    _conditions(session, out)
    if not need(session, out, AT.method):
        return
    outcome = (evaluate_mass if session.method == "mass" else evaluate_flow)(session, out)
    out.formulas.append("s(E) = √(Σ(E_i − Ē)² / (n − 1));  S(E) = (E_max − E_min) / d_n")
    if outcome.overall:
        out.report_budget("expanded_uncertainty_pct", outcome.overall)
    if outcome.errors:
        _error(session, outcome, out)
    if len(outcome.rates) > 1:
        _repeatability(session, outcome, out)
    _stability(session, outcome, out)
    _class(outcome, out)
    out.tables.append(_conditions_table(session))


def _conditions(session: EmissionSession, out: Evaluation) -> None:
    ask(session, out, AT.checks.undisturbed)
    if session.setup.gas == OTHER_GAS:
        need(session, out, AT.setup.gas_name)
    if (mpe := thermometer_mpe(session)) and mpe > THERMOMETER_MPE_C:
        en = "The thermometer's MPE is {m} °C; the specification asks for ≤ 0.1 °C (6.2.3)."
        out.deviations.append(Msg(en, "温度计的最大允许误差为 {m} °C，规范要求 ≤ 0.1 °C（6.2.3）。", m=f"{mpe:f}"))


def _error(session: EmissionSession, outcome: Outcome, out: Evaluation) -> None:
    mpe = session.setup.accuracy_class if outcome.judged else None
    figures = [point.figure for point in outcome.errors]
    out.headline = out.report_errors("error_pct", ERROR, figures, "%", mpe)
    worst = max(outcome.errors, key=lambda point: (abs(point.value), point.figure.expanded or 0))
    if worst.budget:
        label = Msg("{l}, {w}", "{l}（{w}）", l=ERROR, w=worst.where)
        out.report_budget("error_expanded_uncertainty_pct", structs.replace(worst.budget, label=label))
    largest = max(figure.expanded or 0 for figure in figures)
    if mpe and not within(largest, mpe):
        en = "U = {u} % exceeds the MPE of class {c}, so this calibration cannot show that class to be met."
        zh = "U = {u} % 大于 {c} 级的最大允许误差，本次校准不能证实装置满足该等级。"
        out.warn(Msg(en, zh, u=significant(largest), c=f"{mpe:f}"))


def _repeatability(session: EmissionSession, outcome: Outcome, out: Evaluation) -> None:
    average, deviation, mpe = mean(outcome.rates), bessel(outcome.rates), session.setup.accuracy_class  # (2), (4)
    expanded = None
    if outcome.of_rate:
        expanded = average * outcome.of_rate.expanded / 100
        out.keep("emission_expanded_uncertainty_pct", outcome.of_rate.expanded, "%")
        if outcome.of_rate is not outcome.overall:
            out.budgets.append(outcome.of_rate)
    out.report_value("emission_kg_h", MIXTURE_RATE if session.method == "mass" else RATE, average, "kg/h", expanded)
    out.report("repeatability_kg_h", REPEATABILITY, deviation, "kg/h")
    if average > 0:
        label = Msg(*RELATIVE, q=REPEATABILITY)
        out.report("repeatability_pct", label, 100 * deviation / average, "%", limit=mpe and mpe / 2)
    if stalled := [str(n) for n, rate in enumerate(outcome.rates, 1) if rate <= 0]:
        en, zh = "The release stalled: rate no. {n} is not above zero.", "释放中断：第 {n} 个排放量不大于零。"
        out.warn(Msg(en, zh, n=", ".join(stalled)))
    check_working(out, average)
    scale.check_repeatability(session, out, average)


def _stability(session: EmissionSession, outcome: Outcome, out: Evaluation) -> None:
    monthly = stability_rates(session, out, mean(outcome.rates) if outcome.rates else None)
    if len(monthly) < 2:
        return
    deviation, average = range_deviation(monthly), mean(monthly)  # (6), (7)
    out.report("stability_kg_h", STABILITY, deviation, "kg/h")
    if average > 0:
        label = Msg(*RELATIVE, q=STABILITY)
        out.report("stability_pct", label, 100 * deviation / average, "%", limit=session.setup.accuracy_class)


def _class(outcome: Outcome, out: Evaluation) -> None:
    label = Msg("Best class met", "满足的最高准确度等级")
    errors_known = outcome.judged and outcome.errors and all(point.budget for point in outcome.errors)
    if not is_working(out):
        out.report_class("best_class", label, None)
    elif errors_known and {"repeatability_pct", "stability_pct"} <= out.results.keys():
        out.report_class("best_class", label, _best_class([point.figure for point in outcome.errors], out))


def _best_class(figures: list[Figure], out: Evaluation) -> str | None:
    for name in CLASSES:
        mpe = Decimal(name)
        steady = within(out.results["repeatability_pct"], mpe / 2) and within(out.results["stability_pct"], mpe)
        if steady and out.class_holds(figures, mpe):
            return name
    return None


def _conditions_table(session: EmissionSession) -> Table:
    """The head of the forms in annexes A to C."""
    at, by_mass = AT.setup, session.method == "mass"
    gas = (at.gas_name, at.molar_mass_g_mol) if session.setup.gas == OTHER_GAS else (at.gas,)
    balance = (at.balance_max_kg, at.balance_min_kg, at.class_mark, at.balance_resolution_kg)
    flows = (at.flow_min_l_min, at.flow_max_l_min, at.max_volume_l, at.indicated_basis, at.standard_basis)
    facility = (AT.method, *gas, at.calibration, at.accuracy_class, at.full_scale_kg_h)
    rows = shown(session, *facility, *(balance if by_mass else flows))
    if not by_mass:
        rows += shown(session, *REFERENCE_PAIR, *(PISTON_PAIR if session.setup.standard_basis == OWN else ()))
    return quantities(CONDITIONS, rows, certificate=True)
