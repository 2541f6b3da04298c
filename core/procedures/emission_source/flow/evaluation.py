"""The flow method's results (7.3)."""

from collections.abc import Sequence

from core.base.i18n import Msg
from core.metrology.rounding import significant
from core.metrology.statistics import mean
from core.metrology.uncertainty import Budget
from core.procedures.emission_source import basis
from core.procedures.emission_source.flow import budgets, requirements, tables
from core.procedures.emission_source.flow.points import Point, concentration_points, flow_points, occurring_together
from core.procedures.emission_source.flow.tables import Pairing
from core.procedures.emission_source.model import AT, TEN, EmissionSession
from core.procedures.emission_source.outcome import CONCENTRATION, FLOW, Outcome, PointError, check_working
from core.procedures.procedure import need_count
from core.results.evaluation import Evaluation


def rates(session: EmissionSession) -> list[float]:
    pairs = zip(session.repeatability.flow_l_min, session.repeatability.concentration_pct, strict=False)
    return [rate for pair in pairs if (rate := basis.emission(session, *pair)) is not None]


def evaluate_flow(session: EmissionSession, out: Evaluation) -> Outcome:
    out.formulas += ["E = Q · C · M · p / (R · T);  Δ = (1 + e_Q)(1 + e_C) − 1;  u_r(E) = √(u_r²(Q) + u_r²(C))"]
    if basis.conversion(session) != 1:
        out.formulas.append("Q₂ = Q₁ · (p₁ / p₂) · (T₂ / T₁)")
    known = requirements.need_set_up(session, out)
    flows, gases = flow_points(session, out), concentration_points(session, out)
    settled = requirements.basis_is_settled(session, out, flows)
    if settled:
        requirements.check_levels(session, out, flows)
    requirements.check_ranges(session, out, flows, gases)
    _report_points(session, out, flows, gases, known)
    pairings = [_pairing(session, out, *pair, known) for pair in occurring_together(flows, gases)]
    overall = _report_uncertainty(session, out, flows, pairings) if known and pairings else None
    if overall:
        requirements.check_digits(session, out, flows, gases, overall.expanded)
    if pairings:
        mpe = session.setup.accuracy_class if settled else None
        out.tables.append(tables.pairings_table(out, pairings, mpe, overall))
    found = _release(session, out)
    errors = [pairing.error for pairing in pairings if pairing.error]
    return Outcome(found, errors, budgets.of_rate(session, out, found) if known else None, overall, settled)


def _report_points(
    session: EmissionSession, out: Evaluation, flows: Sequence[Point], gases: Sequence[Point], known: bool
) -> None:
    def budget_of(error: float | None, flow: Point | None, gas: Point | None) -> Budget | None:
        return budgets.of_error(session, out, error, flow, gas) if known and error is not None else None

    for key, points in (("flow_error_pct", flows), ("concentration_error_pct", gases)):
        if compared := [point for point in points if point.indicated and point.factor]:
            out.keep(key, [point.error for point in compared], "%")
            check_working(out, *(mean(side) for point in compared for side in (point.standard, point.indicated)))
    tables.show_points(out, FLOW, "L/min", flows, [budget_of(flow.error, flow, None) for flow in flows])
    tables.show_points(out, CONCENTRATION, "%", gases, [budget_of(gas.error, None, gas) for gas in gases])


def _pairing(session: EmissionSession, out: Evaluation, flow: Point, gas: Point, known: bool) -> Pairing:
    of_emission = budgets.of_emission(session, out, flow, gas) if known else None
    if flow.error is None or gas.error is None:
        return Pairing(flow, gas, None, of_emission)
    error = 100 * ((1 + flow.error / 100) * (1 + gas.error / 100) - 1)
    where = Msg("{q} L/min, {c} %", "{q} L/min，{c} %", q=significant(flow.true, 3), c=significant(gas.true, 4))
    of_error = budgets.of_error(session, out, error, flow, gas) if known else None
    return Pairing(flow, gas, PointError(error, of_error, where), of_emission)


def _report_uncertainty(
    session: EmissionSession, out: Evaluation, flows: Sequence[Point], pairings: Sequence[Pairing]
) -> Budget:
    """Keeps each flow's relative U of emission, and gives annex D's for the whole."""
    per_point = [
        max((p.of_emission.expanded for p in pairings if p.flow is flow and p.of_emission), default=None)
        for flow in flows
    ]
    out.keep("point_expanded_uncertainty_pct", per_point, "%")
    return budgets.overall(session, out, [p.flow for p in pairings], [p.gas for p in pairings])


def _release(session: EmissionSession, out: Evaluation) -> list[float]:
    series, found = session.repeatability, rates(session)
    pairs = list(zip(series.flow_l_min, series.concentration_pct, strict=False))
    need_count(session, out, AT.repeatability.concentration_pct, max(TEN, len(series.flow_l_min)), pairs)
    if pairs:
        out.tables.append(tables.release_table(session, found))
    return found
