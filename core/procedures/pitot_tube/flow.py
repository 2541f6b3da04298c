"""The results of the flow part (7.3.5 to 7.3.8)."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.rounding import within
from core.metrology.statistics import error_pct, mean, range_deviation, worst
from core.metrology.uncertainty import normal, relative_scatter
from core.procedures.pitot_tube.budget import Sources, Term, of_error, of_value, resolution
from core.procedures.pitot_tube.duct import area_and_hydraulic_diameter, sizes
from core.procedures.pitot_tube.model import AT, FLOW_CLASSES, THREE, TRAVERSE_POINTS, Flow, PitotSession
from core.procedures.procedure import need, need_count, setting
from core.results.evaluation import Evaluation, Figure

COEFFICIENT = Msg("Flow coefficient", "流量校准系数")


class Traversed(Struct, frozen=True):
    """One whole traverse."""

    velocity: float  # the tube's mean, in m/s
    true_velocity: float  # Q/(3600·A)

    @property
    def coefficient(self) -> float | None:
        return self.true_velocity / self.velocity if self.velocity > 0 else None  # (14)


class FlowResult(Struct, frozen=True):
    """One flow. It has figures from two whole traverses on, and no coefficient if one of them showed no flow."""

    flow: Flow
    traverses: list[Traversed | None]
    error: float | None = None
    coefficient: float | None = None
    repeatability: float | None = None
    terms: Sequence[Term] = ()
    expanded: float | None = None  # relative, in %

    @property
    def figure(self) -> Figure:
        return Figure(
            self.error or 0, of_error(self.expanded, self.error or 0), f"{self.flow.nominal_m3_h or '?'} m³/h"
        )


def _traversed(session: PitotSession, place: int, turn: int, out: Evaluation) -> Traversed | None:
    traverse, at = session.flows[place].traverses[turn], AT.flows[place].traverses[turn]
    every_point = need_count(session, out, at.velocity_m_s, len(TRAVERSE_POINTS.get(session.duct.shape, ())))
    read = [need_count(session, out, at.velocity_m_s[p], THREE) for p in range(len(traverse.velocity_m_s))]
    standard = traverse.standard_flows
    if not standard:
        need(session, out, at.standard_m3_h)
    if not (standard and every_point and all(read) and sizes(session.duct)):
        return None
    velocity = mean([mean(point) for point in traverse.velocity_m_s])  # (13): the areas are equal
    return Traversed(velocity, mean(standard) / (3600 * area_and_hydraulic_diameter(session.duct)[0]))


def _terms(session: PitotSession, coefficients: list[float], velocity: float, sources: Sources) -> list[Term]:
    """Of the tube's mean velocity over the true one, which is 1/K."""
    duct = session.duct
    if not duct.standard_u_rel_pct or not duct.standard_k:
        return []
    terms = [
        Term(relative_scatter(Msg("Repeatability of the traverses", "流量测量重复性"), coefficients), 1),
        Term(normal(Msg("Flow standard", "流量标准装置"), duct.standard_u_rel_pct / duct.standard_k, "%"), -1),
        *(Term(step, 100 / velocity) for step in resolution(session, AT.auxiliary.velocity_resolution_m_s)),
        *sources.air,
    ]
    if duct.area_u_rel_pct:
        terms.append(Term(normal(Msg("Duct's area", "管道截面积"), duct.area_u_rel_pct / 2, "%"), 1))
    if density := session.air_density:  # (2), turned round, gives the pressure behind the velocity read
        terms += sources.tube_gauge.terms(density / 2 * (velocity / setting(session, AT.setup.coefficient)) ** 2)
    return terms


def _flow(session: PitotSession, place: int, sources: Sources, out: Evaluation) -> FlowResult:
    flow, old = session.flows[place], session.duct.flow_coefficient
    need(session, out, AT.flows[place].nominal_m3_h)
    need_count(session, out, AT.flows[place].traverses, THREE)
    traverses = [_traversed(session, place, turn, out) for turn in range(len(flow.traverses))]
    whole = [traverse for traverse in traverses if traverse]
    if len(whole) < 2:
        return FlowResult(flow, traverses)
    ks = [traverse.coefficient for traverse in whole if traverse.coefficient]
    if len(ks) < len(whole):
        errors = [error_pct(float(old) * t.velocity, t.true_velocity) for t in whole] if old else []
        return FlowResult(flow, traverses, worst(errors) if errors else None)
    terms = _terms(session, ks, mean([traverse.velocity for traverse in whole]), sources)
    error = error_pct(old, mean(ks)) if old else None  # (16)
    repeatability = 100 * range_deviation(ks) / mean(ks)  # (18)
    return FlowResult(
        flow, traverses, error, mean(ks), repeatability, terms, sources.expanded(terms) if terms else None
    )


def evaluate_flow(session: PitotSession, out: Evaluation) -> list[FlowResult]:
    duct, at = session.duct, AT.duct
    need(session, out, at.shape, *duct.dimensions, at.flow_coefficient, at.standard_u_rel_pct, at.standard_k)
    need_count(session, out, AT.flows, duct.flow_count or THREE)
    sources = Sources(session, out)
    flows = [_flow(session, n, sources, out) for n in range(len(session.flows))]
    if any(traverse and not traverse.coefficient for flow in flows for traverse in flow.traverses):
        out.inspect("flow_responds", Msg("Shows a flow in every traverse", "各轮测量均有流速示值"), False)
    if any(flow.coefficient or flow.error is not None for flow in flows):
        out.keep("point_flow_coefficient", [flow.coefficient for flow in flows], "")
        out.keep("point_flow_error_pct", [flow.error for flow in flows], "%")
        out.keep("point_flow_expanded_uncertainty_pct", [flow.expanded for flow in flows], "%")
        _overall(flows, duct.accuracy_class, sources, out)
    return flows


def _overall(flows: list[FlowResult], mpe: Decimal | None, sources: Sources, out: Evaluation) -> None:
    least_sure = max(flows, key=lambda flow: flow.expanded or 0)
    if coefficients := [flow.coefficient for flow in flows if flow.coefficient]:
        coefficient = mean(coefficients)  # (15)
        out.report_value("flow_coefficient", COEFFICIENT, coefficient, "", of_value(least_sure.expanded, coefficient))
    else:
        out.keep("flow_coefficient", None, "")
    if errors := [flow.figure for flow in flows if flow.error is not None]:
        item = out.report_errors("flow_error_pct", Msg("Error of flow", "流量示值误差"), errors, "%", mpe)  # (17)
        out.headline = out.headline or item
    if spreads := [flow.repeatability for flow in flows if flow.repeatability is not None]:
        label = Msg("Repeatability of flow", "流量测量重复性")
        out.report("flow_repeatability_pct", label, max(spreads), "%", limit=mpe and mpe / 3)  # (19)
    else:
        out.keep("flow_repeatability_pct", None, "%")
    if least_sure.terms:
        found = sources.budget(Msg("flow, at {w}", "流量（{w}）", w=least_sure.figure.where), least_sure.terms)
        if "expanded_uncertainty_pct" not in out.results:
            out.keep("expanded_uncertainty_pct", found.expanded, "%")
        out.report_budget("flow_expanded_uncertainty_pct", found)
    if errors:
        spread = max(spreads, default=0)
        met = (c for c in FLOW_CLASSES if out.class_holds(errors, Decimal(c)) and within(spread, Decimal(c) / 3))
        out.report_class("flow_best_class", Msg("Best class met, flow", "流量满足的最高等级"), next(met, None))
