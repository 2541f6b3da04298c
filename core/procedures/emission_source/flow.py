"""The flow method (7.3), with the budget of annex D."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import product
from math import hypot

from core.base.i18n import Msg, Words
from core.metrology.rounding import exact, significant
from core.metrology.statistics import error_pct, mean, range_deviation, type_a_pct, worst
from core.metrology.uncertainty import COVERAGE_FACTOR, Budget, normal, ratio_budget, rectangular
from core.procedures.common_fields import NUMBER
from core.procedures.emission_source.model import AT, READINGS, TEN, EmissionSession, Numbers
from core.procedures.emission_source.outcome import EMISSION, ERROR, RELEASE, Outcome
from core.procedures.procedure import cells, need, need_count
from core.record.places import Place, value_at
from core.results.evaluation import Column, Evaluation, Plot, Series, Table, show_error

Pairs = Sequence[tuple[Numbers, Numbers]]
"""Per point: the standard's readings, and the facility's."""

FLOW_POINTS, CONCENTRATION_POINTS = 3, 2
PISTON_TOP_L_MIN = 100  # 6.2.2
ANALYSER_TOP_PCT = {"O2": 25, "CO": 1, "CO2": 40, "NO": 0.3, "NO2": 0.05, "SO2": 0.3, "CH4": 1}
FLOW, CONCENTRATION = Msg("Flow", "流量"), Msg("Concentration", "浓度")


def flow_levels(session: EmissionSession) -> list[tuple[str, Decimal | None, Decimal]]:
    """The three flows of 7.3.3: name, target, and relative tolerance (10 % where the text gives none)."""
    low, high = session.setup.flow_min_l_min, session.setup.flow_max_l_min
    return [
        ("1.1 Q_min", low and low * Decimal("1.1"), Decimal("0.1")),
        ("(0.4~0.6) Q_max", high and high / 2, Decimal("0.2")),
        ("0.9 Q_max", high and high * Decimal("0.9"), Decimal("0.1")),
    ]


def rates(session: EmissionSession) -> list[float]:
    pairs = zip(session.repeatability.flow_l_min, session.repeatability.concentration_pct, strict=False)
    return [rate for pair in pairs if (rate := session.emission(*pair))]


def evaluate_flow(session: EmissionSession, out: Evaluation) -> Outcome:
    out.formulas += ["E = Q · C · M · p / (R · T);  Δ = (1 + e_Q)(1 + e_C) − 1;  u_r(E) = √(u_r²(Q) + u_r²(C))"]
    need(session, out, AT.setup.gas, AT.setup.flow_standard_mpe_pct, AT.setup.analyser_mpe_pct)
    flows = _points(session, out, AT.flow_points, _flow_lists, FLOW_POINTS)
    gases = _points(session, out, AT.concentration_points, _concentration_lists, CONCENTRATION_POINTS)
    flow_errors, gas_errors = _errors(flows), _errors(gases)
    if flow_errors:
        out.keep("flow_error_pct", flow_errors, "%")
    if gas_errors:
        out.keep("concentration_error_pct", gas_errors, "%")
    combined = [100 * ((1 + q / 100) * (1 + c / 100) - 1) for q, c in product(flow_errors, gas_errors)]
    error = worst(combined) if combined else None
    setup, uncertainty = session.setup, None
    if flows and gases and setup.flow_standard_mpe_pct and setup.analyser_mpe_pct:
        of_flows = [type_a_pct(standard) for standard, _ in flows]
        of_gas = max(type_a_pct(standard) for standard, _ in gases)
        uncertainty = _budget(session, error or 0, max(of_flows), of_gas)
        per_point = [_budget(session, 0, of_flow, of_gas).expanded for of_flow in of_flows]
        out.keep("point_expanded_uncertainty_pct", per_point, "%")
    _show_points(
        out, FLOW, "L/min", flows, setup.flow_standard_mpe_pct, out.results.get("point_expanded_uncertainty_pct")
    )
    _show_points(out, CONCENTRATION, "%", gases, setup.analyser_mpe_pct, None)
    _check_ranges(session, out, flows, gases)
    return Outcome(_release(session, out), error, uncertainty)


def _flow_lists(n: int) -> tuple[Place, Place]:
    return AT.flow_points[n].standard_l_min, AT.flow_points[n].indicated_l_min


def _concentration_lists(n: int) -> tuple[Place, Place]:
    return AT.concentration_points[n].standard_pct, AT.concentration_points[n].indicated_pct


def _points(
    session: EmissionSession, out: Evaluation, place: Place, lists: Callable[[int], tuple[Place, Place]], least: int
) -> Pairs:
    """Each point that has all the standard's readings. The facility's are empty until they are all there too."""

    def whole(readings: Place) -> Numbers:
        return tuple(value_at(session, readings)) if need_count(session, out, readings, READINGS) else ()

    need_count(session, out, place, least)
    points = []
    for n in range(len(value_at(session, place))):
        standard, indicated = map(whole, lists(n))
        if standard:
            points.append((standard, indicated))
    return points


def _errors(points: Pairs) -> list[float]:
    return [error_pct(mean(indicated), mean(standard)) for standard, indicated in points if indicated]


def _budget(session: EmissionSession, error: float, flow_type_a: float, concentration_type_a: float) -> Budget:
    inputs = (
        normal(Msg("Repeatability of flow", "流量测量重复性"), flow_type_a, "%"),
        rectangular(Msg("Piston meter", "活塞式流量计"), session.setup.flow_standard_mpe_pct or 0, "%"),
        normal(Msg("Repeatability of concentration", "浓度测量重复性"), concentration_type_a, "%"),
        rectangular(Msg("Gas analyser", "气体分析仪"), session.setup.analyser_mpe_pct or 0, "%"),
    )
    return ratio_budget(ERROR, error, inputs)  # (D.1)


def _show_points(
    out: Evaluation, name: Msg, unit: str, points: Pairs, mpe: Decimal | None, of_emission: list[float] | None
) -> None:
    if not points:
        return
    standard, indicated = Column(Msg("Standard", "标准值"), unit), Column(Msg("Indicated", "示值"), unit)
    error, place = Column(Msg("Error", "示值误差"), "%"), Column(Msg("Point", "校准点"))
    summary: list[tuple[Words, ...]] = []
    raw: list[tuple[Words, ...]] = []
    for n, (true, read) in enumerate(points):
        expanded = COVERAGE_FACTOR * hypot(type_a_pct(true), rectangular("", mpe, "%").u) if mpe else None
        compared = (
            (significant(mean(read), 5), show_error(error_pct(mean(read), mean(true)), expanded)) if read else ("", "")
        )
        spread = significant(100 * range_deviation(true) / mean(true))
        last = (significant(of_emission[n]),) if of_emission else ()
        summary.append(
            (significant(mean(true), 5), *compared, spread, significant(expanded) if expanded else "", *last)
        )
        raw += [(str(n + 1), *pair) for pair in zip(cells(true), cells(read, len(true)), strict=False)]
    columns = (standard, indicated, error, Column(Msg("Repeatability", "重复性"), "%"), Column("U", "%", 2))
    extra = (Column(Msg("U, emission", "排放量 U"), "%"),) if of_emission else ()
    title = Msg("{q} points", "{q}校准", q=name)
    out.tables.append(Table(title, (*columns, *extra), summary, certificate=True, note="k = 2"))
    out.tables.append(Table(Msg("{q} readings", "{q}读数", q=name), (place, standard, indicated), raw))
    curve = sorted((mean(true), error_pct(mean(read), mean(true))) for true, read in points if read)
    if len(curve) > 2:
        out.plots.append(Plot(title, Column(name, unit), error, (Series(error.label, curve),)))


def _check_ranges(session: EmissionSession, out: Evaluation, flows: Pairs, gases: Pairs) -> None:
    means = [exact(mean(standard)) for standard, _ in flows]
    for name, target, tolerance in flow_levels(session):
        if target and len(means) >= FLOW_POINTS and not any(abs(flow / target - 1) <= tolerance for flow in means):
            out.deviations.append(Msg("No flow point lies at {n} (7.3.3).", "没有位于 {n} 的流量点（7.3.3）。", n=name))
    if any(flow > PISTON_TOP_L_MIN for flow in means):
        out.deviations.append(
            Msg("A flow is above the piston meter's 100 L/min (6.2.2).", "流量超出活塞式流量计的 100 L/min（6.2.2）。")
        )
    top = ANALYSER_TOP_PCT.get(session.setup.gas)
    if top and any(exact(mean(standard)) > exact(top) for standard, _ in gases):
        en, zh = (
            "A concentration is above the analyser's range of {t} % (6.2.2).",
            "浓度超出气体分析仪的测量范围 {t} %（6.2.2）。",
        )
        out.deviations.append(Msg(en, zh, t=top))


def _release(session: EmissionSession, out: Evaluation) -> list[float]:
    series, found = session.repeatability, rates(session)
    pairs = list(zip(series.flow_l_min, series.concentration_pct, strict=False))
    need_count(session, out, AT.repeatability.concentration_pct, max(TEN, len(series.flow_l_min)), pairs)
    if pairs:
        columns = (
            Column(NUMBER),
            Column(FLOW, "L/min"),
            Column(CONCENTRATION, "%"),
            Column(EMISSION, "kg/h"),
        )
        rows = [(str(n + 1), *cells(pair), significant(found[n], 5) if found else "") for n, pair in enumerate(pairs)]
        out.tables.append(Table(RELEASE, columns, rows))
    return found
