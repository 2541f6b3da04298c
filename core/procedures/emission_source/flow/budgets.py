"""The flow method's budgets: annex D's, and one for each figure that is printed."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from core.base.i18n import Msg
from core.metrology.statistics import mean
from core.metrology.uncertainty import Budget, Input, budget, ratio_budget, rectangular, relative_scatter
from core.procedures.emission_source.basis import state_inputs
from core.procedures.emission_source.flow.points import Point
from core.procedures.emission_source.model import EmissionSession, Numbers
from core.procedures.emission_source.outcome import ERROR, RATE
from core.procedures.evidence import completed
from core.results.evaluation import Evaluation


def step_input(label: Msg, step: Decimal, readings: Numbers) -> Input:
    """A display's resolution, relative to what it showed."""
    return rectangular(label, 50 * float(step) / mean(readings), "%")


def _piston(session: EmissionSession, flows: Numbers) -> list[Input]:
    inputs = [rectangular(Msg("Piston meter", "活塞式流量计"), session.setup.flow_standard_mpe_pct or 0, "%")]
    if step := session.setup.flow_resolution_l_min:
        inputs.append(step_input(Msg("Resolution of flow", "流量分辨力"), step, flows))
    return inputs


def _analyser(session: EmissionSession, fractions: Numbers) -> list[Input]:
    inputs = [rectangular(Msg("Gas analyser", "气体分析仪"), session.setup.analyser_mpe_pct or 0, "%")]
    if step := session.setup.analyser_resolution_pct:
        inputs.append(step_input(Msg("Analyser's resolution", "气体分析仪分辨力"), step, fractions))
    return inputs


def _flow(session: EmissionSession, point: Point) -> list[Input]:
    scatter = relative_scatter(Msg("Repeatability of flow", "流量测量重复性"), point.standard)
    return [scatter, *_piston(session, point.standard)]


def _concentration(session: EmissionSession, point: Point) -> list[Input]:
    scatter = relative_scatter(Msg("Repeatability of concentration", "浓度测量重复性"), point.standard)
    return [scatter, *_analyser(session, point.standard)]


def _indication(label: Msg, point: Point) -> list[Input]:
    return [relative_scatter(label, point.indicated)] if mean(point.indicated) > 0 else []


def of_emission(session: EmissionSession, out: Evaluation, flow: Point, gas: Point) -> Budget:
    """(D.2): the relative U of the emission that the standards measure at this flow and concentration."""
    inputs = (*_flow(session, flow), *_concentration(session, gas), *state_inputs(session, of_error=False))
    return completed(session, out, ratio_budget(Msg("Emission, annex D", "排放量（附录 D）"), 0, inputs))


def overall(session: EmissionSession, out: Evaluation, flows: Sequence[Point], gases: Sequence[Point]) -> Budget:
    """D.3.3 takes the least certain flow and the least certain concentration."""
    flow = max(flows, key=lambda point: sum(item.u**2 for item in _flow(session, point)))
    gas = max(gases, key=lambda point: sum(item.u**2 for item in _concentration(session, point)))
    return of_emission(session, out, flow, gas)


def of_error(session: EmissionSession, out: Evaluation, error: float, flow: Point | None, gas: Point | None) -> Budget:
    """Of a flow's error, a concentration's, or the emission's at both: indicated / true − 1."""
    indicated: list[Input] = []
    true: list[Input] = []
    if flow:
        indicated += _indication(Msg("Repeatability of the controller", "控制器示值重复性"), flow)
        true += [*_flow(session, flow), *state_inputs(session, of_error=True)]
    if gas:
        indicated += _indication(Msg("Repeatability of the indicated concentration", "浓度示值重复性"), gas)
        true += _concentration(session, gas)
    relative = ratio_budget(ERROR, 0, indicated, true).model
    assert relative

    def model(*inputs: Any) -> Any:
        return error + (1 + error / 100) * relative(*inputs)

    return completed(session, out, budget(ERROR, "%", model, (*indicated, *true)))


def of_rate(session: EmissionSession, out: Evaluation, rates: Sequence[float]) -> Budget | None:
    """Of the mean rate at half scale, from its own readings."""
    flows, fractions = session.repeatability.flow_l_min, session.repeatability.concentration_pct
    if len(rates) < 2 or min(mean(rates), mean(flows), mean(fractions)) <= 0:
        return None
    inputs = (
        relative_scatter(Msg("Repeatability of the rates", "排放量重复性"), rates),
        *_piston(session, flows),
        *_analyser(session, fractions),
        *state_inputs(session, of_error=False),
    )
    return completed(session, out, ratio_budget(RATE, 0, inputs))
