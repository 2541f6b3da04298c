"""The mass method (7.2): balance, timer, and the fall of mass over time."""

from decimal import Decimal
from itertools import pairwise
from math import hypot

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant, within
from core.metrology.statistics import error_pct, mean, type_a_pct, worst
from core.metrology.uncertainty import Budget, normal, ratio_budget, rectangular, triangular
from core.procedures.common_fields import NUMBER
from core.procedures.emission_source.model import AT, INTERVAL_S, TEN, EmissionSession
from core.procedures.emission_source.outcome import EMISSION, ERROR, RELEASE, Outcome
from core.procedures.procedure import cells, need, need_count
from core.results.evaluation import Column, Evaluation, Plot, Series, Table

TIMER_LIMIT_S = Decimal("0.01")  # 5.4
INTERVAL_TOLERANCE_S = 3  # the text gives none


def rates(session: EmissionSession) -> list[float]:
    """kg/h between readings. Formula (3) as printed would give −kg/s."""
    readings = zip(session.repeatability.elapsed_s, session.repeatability.mass_kg, strict=False)
    return [float(3600 * (m0 - m1) / (t1 - t0)) for (t0, m0), (t1, m1) in pairwise(readings)]


def evaluate_mass(session: EmissionSession, out: Evaluation) -> Outcome:
    out.formulas += ["Δ_Q = √((Δ_m / 2)² + (Δ_t / 2)²);  E_i = (m_(i−1) − m_i) / (t_i − t_(i−1))"]
    known = need(session, out, AT.setup.weights_mpe_pct, AT.setup.standard_timer_mpe_s, AT.setup.balance_resolution_kg)
    balance, timer, found = _balance(session, out), _timer(session, out), _release(session, out)
    setup = session.setup
    load_mpe = setup.balance_mpe_pct or setup.accuracy_class
    if load_mpe and setup.weights_mpe_pct and 3 * setup.weights_mpe_pct > load_mpe:
        en, zh = (
            "The weights' MPE is over a third of the load's (6.2.1).",
            "砝码的最大允许误差超过载荷最大允许误差的 1/3（6.2.1）。",
        )
        out.deviations.append(Msg(en, zh))
    if balance is None or timer is None:
        return Outcome(found, None, None)
    error = hypot(balance / 2, timer / 2)  # (1)
    if not known or len(found) < 2:
        return Outcome(found, error, None)
    return Outcome(found, error, _budget(session, found, error, balance, timer))


def _balance(session: EmissionSession, out: Evaluation) -> float | None:
    need_count(session, out, AT.balance_points, session.setup.load_count or TEN)
    for n in range(len(session.balance_points)):
        need(session, out, AT.balance_points[n].load_kg)
        need_count(session, out, AT.balance_points[n].indicated_kg, session.setup.pass_count or TEN)
    loads = [(p.load_kg, p.indicated_kg) for p in session.balance_points if p.load_kg and p.indicated_kg]
    if not loads:
        return None
    errors = [error_pct(mean(readings), load) for load, readings in loads]
    out.report("balance_error_pct", Msg("Error of the balance", "天平示值误差"), worst(errors), "%")
    load, error = Column(Msg("Load", "加载值"), "kg"), Column(Msg("Error", "示值误差"), "%")
    rows: list[tuple[Words, ...]] = [
        (f"{kg:f}", fixed(mean(readings), 1 - min(int(r.as_tuple().exponent) for r in readings)), fixed(e, 4))
        for (kg, readings), e in zip(loads, errors, strict=True)
    ]
    title = Msg("Balance", "天平校准")
    out.tables.append(
        Table(title, (load, Column(Msg("Mean reading", "示值平均值"), "kg"), error), rows, certificate=True)
    )
    out.plots.append(
        Plot(
            title, load, error, (Series(error.label, sorted(zip((float(kg) for kg, _ in loads), errors, strict=True))),)
        )
    )
    passes = max(len(readings) for _, readings in loads)
    for first in range(0, passes, 5):
        last = min(first + 5, passes)
        columns = (load, *(Column(f"{n + 1}{'↓' if n % 2 else '↑'}", "kg") for n in range(first, last)))
        rows = [(f"{kg:f}", *cells(readings, passes)[first:last]) for kg, readings in loads]
        out.tables.append(
            Table(
                Msg("Balance readings, passes {a} to {b}", "天平示值（第 {a}~{b} 次）", a=first + 1, b=last),
                columns,
                rows,
            )
        )
    return worst(errors)


def _timer(session: EmissionSession, out: Evaluation) -> float | None:
    pairs = list(zip(session.timer.standard_s, session.timer.indicated_s, strict=False))
    need_count(session, out, AT.timer.indicated_s, max(TEN, len(session.timer.standard_s)), pairs)
    if not pairs:
        return None
    error = mean([100 * (indicated - standard) / standard for standard, indicated in pairs])
    out.report("timer_error_pct", Msg("Error of the timer", "计时器示值误差"), error, "%")
    largest = float(max(abs(indicated - standard) for standard, indicated in pairs))
    out.report(
        "timer_difference_s", Msg("Largest timer difference", "计时器最大差值"), largest, "s", limit=TIMER_LIMIT_S
    )
    columns = (
        Column(NUMBER),
        Column(Msg("Standard", "标准计时器"), "s"),
        Column(Msg("Facility", "装置计时器"), "s"),
        Column(Msg("Difference", "差值"), "s"),
    )
    rows = [
        (str(n), *cells((standard, indicated, indicated - standard)))
        for n, (standard, indicated) in enumerate(pairs, 1)
    ]
    out.tables.append(Table(Msg("Timer", "计时器校准"), columns, rows))
    return error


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
        out.tables.append(Table(RELEASE, columns, rows))
    return found


def _budget(session: EmissionSession, found: list[float], error: float, balance: float, timer: float) -> Budget:
    """The text has no budget for this method; this one is calbench's."""
    setup, series, count = session.setup, session.repeatability, len(found)
    interval = (series.elapsed_s[count] - series.elapsed_s[0]) / count
    released = (series.mass_kg[0] - series.mass_kg[count]) / count
    of_mass = (
        normal(Msg("Repeatability of the rates", "排放量重复性"), type_a_pct(found), "%"),
        rectangular(Msg("Weights", "标准砝码"), setup.weights_mpe_pct or 0, "%"),
        triangular(Msg("Balance's resolution", "天平分辨力"), 100 * (setup.balance_resolution_kg or 0) / released, "%"),
        rectangular(Msg("Balance's error, uncorrected", "天平示值误差（未修正）"), balance, "%"),
    )
    of_time = (
        rectangular(Msg("Standard timer", "标准计时器"), 100 * (setup.standard_timer_mpe_s or 0) / interval, "%"),
        rectangular(Msg("Timer's error, uncorrected", "计时器示值误差（未修正）"), timer, "%"),
    )
    return ratio_budget(ERROR, error, of_mass, of_time)
