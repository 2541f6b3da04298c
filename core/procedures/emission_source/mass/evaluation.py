"""The mass method's results (7.2). The text has no budget for it; these are calbench's."""

from decimal import Decimal
from itertools import pairwise
from math import hypot
from typing import Any

from core.base.i18n import Msg
from core.metrology.rounding import significant, within
from core.metrology.statistics import last_digit, mean, worst
from core.metrology.uncertainty import Budget, budget, ratio_budget, rectangular, relative_scatter, triangular
from core.procedures.common_fields import NUMBER
from core.procedures.emission_source.mass.comparisons import (
    BALANCE_STEP,
    STANDARD_TIMER,
    WEIGHTS,
    Comparison,
    Weighing,
    timing,
    weighings,
)
from core.procedures.emission_source.model import AT, CLASSES, INTERVAL_S, TEN, EmissionSession
from core.procedures.emission_source.outcome import EMISSION, ERROR, RATE, RELEASE, Outcome, PointError
from core.procedures.emission_source.scale import nominal_note
from core.procedures.evidence import ask, ask_standards, completed
from core.procedures.procedure import cells, need, need_count, setting
from core.results.evaluation import Column, Evaluation, Table

INTERVAL_TOLERANCE_S = 3  # the text gives none


def rates(session: EmissionSession) -> list[float]:
    """kg/h between readings. Formula (3) as printed would give −kg/s."""
    if session.repeatability.rates_kg_h:
        return list(map(float, session.repeatability.rates_kg_h))
    readings = zip(session.repeatability.elapsed_s, session.repeatability.mass_kg, strict=False)
    return [float(3600 * (m0 - m1) / (t1 - t0)) for (t0, m0), (t1, m1) in pairwise(readings)]


def evaluate_mass(session: EmissionSession, out: Evaluation) -> Outcome:
    out.formulas += ["Δ_Q = √((Δ_m / 2)² + (Δ_t / 2)²);  E_i = (m_(i−1) − m_i) / (t_i − t_(i−1))"]
    known = need(session, out, AT.setup.weights_mpe_pct, AT.setup.standard_timer_mpe_s, AT.setup.balance_resolution_kg)
    ask(session, out, AT.setup.gas, AT.setup.full_scale_kg_h)
    ask_standards(session, out, "weights", "timer")
    balance, timer = weighings(session, out, known), timing(session, out, known)
    found = (_recorded_rates if session.repeatability.rates_kg_h else _release)(session, out)
    _check_weights(session, out)
    if not balance or not timer:
        return Outcome(found, [], None, None)
    errors = [_error(session, out, weighing, timer, known) for weighing in balance]
    of_rate = None
    if known and len(found) > 1 and mean(found) > 0:
        of_rate = _rate_budget(session, out, found, worst(one.found.error for one in balance), timer.error)
    return Outcome(found, errors, of_rate, of_rate)


def _check_weights(session: EmissionSession, out: Evaluation) -> None:
    setup = session.setup
    load_mpe, least_mpe = setup.balance_mpe_pct or setup.accuracy_class, 3 * (setup.weights_mpe_pct or 0)
    if load_mpe and least_mpe > load_mpe:
        en = "The weights' MPE is over a third of the load's (6.2.1)."
        out.deviations.append(Msg(en, "砝码的最大允许误差超过载荷最大允许误差的 1/3（6.2.1）。"))
    elif not load_mpe and least_mpe > Decimal(CLASSES[0]):  # better weights would do for any class
        ask(session, out, AT.setup.balance_mpe_pct)
    heaviest = max((point.load_kg or 0 for point in session.balance_points), default=0)
    if heaviest and max(session.repeatability.mass_kg, default=0) > heaviest:
        en = "The release was weighed above the heaviest load of {l} kg, so the loads miss the range in use (7.2.2)."
        zh = "释放时的天平示值大于最大加载值 {l} kg，加载点未覆盖使用量程（7.2.2）。"
        out.deviations.append(Msg(en, zh, l=f"{heaviest:f}"))


def _error(session: EmissionSession, out: Evaluation, weighing: Weighing, timer: Comparison, known: bool) -> PointError:
    """Formula (1) has no slope at zero, so each input takes the steepest that it can have, a half."""
    balance = weighing.found
    error = hypot(balance.error / 2, timer.error / 2)  # (1)

    def model(*terms: Any) -> Any:
        return error + (sum(terms) - balance.error - timer.error) / 2

    found = completed(session, out, budget(ERROR, "%", model, (*balance.inputs, *timer.inputs))) if known else None
    return PointError(error, found, weighing.where)


def _release(session: EmissionSession, out: Evaluation) -> list[float]:
    series, found = session.repeatability, rates(session)
    readings = list(zip(series.elapsed_s, series.mass_kg, strict=False))
    need_count(session, out, AT.repeatability.mass_kg, max(TEN + 1, len(series.elapsed_s)), readings)
    if any(not within(b - a - INTERVAL_S, INTERVAL_TOLERANCE_S) for a, b in pairwise(series.elapsed_s)):
        en, zh = (
            "The balance was not read every 60 s (7.2.5); the rates use the real times.",
            "天平读数间隔不是 60 s（7.2.5）；排放量按实际间隔计算。",
        )
        out.deviations.append(Msg(en, zh))
    if readings:
        columns = (
            Column(NUMBER),
            Column(Msg("Elapsed", "经过时间"), "s"),
            Column(Msg("Balance", "天平示值"), "kg"),
            Column(EMISSION, "kg/h"),
        )
        rows = [
            (str(n), *cells(reading), significant(found[n - 1], 5) if n else "") for n, reading in enumerate(readings)
        ]
        out.tables.append(Table(RELEASE, columns, rows, note=nominal_note(session)))
    return found


def _recorded_rates(session: EmissionSession, out: Evaluation) -> list[float]:
    """Annex A's form keeps only the rates."""
    need_count(session, out, AT.repeatability.rates_kg_h, TEN)
    ask(session, out, AT.setup.rate_interval_s)
    en = "The record gives rates, not balance readings. U takes them to follow one another, over {t} s each."
    zh = "记录给出的是排放量，没有天平读数。评定 U 时按连续测量、每次 {t} s 计。"
    basis = Msg(en, zh, t=f"{setting(session, AT.setup.rate_interval_s):g}")
    rows = [(str(n), rate) for n, rate in enumerate(cells(session.repeatability.rates_kg_h), 1)]
    out.tables.append(Table(RELEASE, (Column(NUMBER), Column(EMISSION, "kg/h")), rows, note=nominal_note(session)))
    out.warn(basis)
    return rates(session)


def _rate_budget(session: EmissionSession, out: Evaluation, found: list[float], balance: float, timer: float) -> Budget:
    """Relative. The readings between the first and the last cancel in the mean, and their resolution with them."""
    setup, series, count = session.setup, session.repeatability, len(found)
    rounding = []
    if series.rates_kg_h:
        elapsed = count * setting(session, AT.setup.rate_interval_s)
        released = mean(found) * elapsed / 3600
        half_digit_pct = 50 * float(last_digit(series.rates_kg_h)) / mean(found)  # steady rates all round alike
        rounding.append(rectangular(Msg("Rounding of the recorded rates", "排放量记录值的修约"), half_digit_pct, "%"))
    else:
        elapsed = float(series.elapsed_s[count] - series.elapsed_s[0])
        released = abs(float(series.mass_kg[0] - series.mass_kg[count])) or mean(found) * elapsed / 3600
    of_mass = (
        relative_scatter(Msg("Repeatability of the rates", "排放量重复性"), found),
        rectangular(WEIGHTS, setup.weights_mpe_pct or 0, "%"),
        triangular(BALANCE_STEP, 100 * float(setup.balance_resolution_kg or 0) / released, "%"),
        rectangular(Msg("Balance's error, uncorrected", "天平示值误差（未修正）"), balance, "%"),
        *rounding,
    )
    of_time = (
        rectangular(STANDARD_TIMER, 100 * float(setup.standard_timer_mpe_s or 0) / (elapsed / count), "%"),
        rectangular(Msg("Timer's error, uncorrected", "计时器示值误差（未修正）"), timer, "%"),
    )
    return completed(session, out, ratio_budget(RATE, 0, of_mass, of_time))
