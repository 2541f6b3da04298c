"""What the flow method's record must show (6.2.2, 7.3)."""

from collections.abc import Sequence

from core.base.i18n import Msg
from core.metrology.rounding import exact, significant, within
from core.metrology.statistics import error_pct, last_digit, mean, worst
from core.metrology.uncertainty import COVERAGE_FACTOR
from core.procedures.emission_source import basis
from core.procedures.emission_source.flow.budgets import step_input
from core.procedures.emission_source.flow.points import FLOW_POINTS, Point, flow_levels
from core.procedures.emission_source.model import AT, CLASSES, OTHER_GAS, OWN, EmissionSession, Numbers
from core.procedures.emission_source.outcome import FLOW
from core.procedures.evidence import NOMINAL_TOLERANCE, ask, ask_resolution, ask_standards, not_the_one_named
from core.procedures.procedure import need
from core.results.evaluation import Evaluation

PISTON_L_MIN = (0.0005, 100)  # table 2
ANALYSER_TOP_PCT = {"O2": 25, "CO": 1, "CO2": 40, "NO": 0.3, "NO2": 0.05, "SO2": 0.3, "CH4": 1}


def need_set_up(session: EmissionSession, out: Evaluation) -> bool:
    """Whether the standards' figures are there, without which there is no U."""
    at, setup = AT.setup, session.setup
    need(session, out, at.gas, *((at.molar_mass_g_mol,) if setup.gas == OTHER_GAS else ()))
    if basis.has_reference(session):
        need(session, out, *basis.REFERENCE_PAIR)
    if setup.standard_basis == OWN:
        need(session, out, *basis.PISTON_PAIR)
    if setup.standard_basis:  # a conversion needs both of its ends
        need(session, out, at.indicated_basis)
    ask(session, out, at.flow_min_l_min, at.flow_max_l_min)
    ask_standards(session, out, "flow", "analyser")
    return need(session, out, at.flow_standard_mpe_pct, at.analyser_mpe_pct)


def basis_is_settled(session: EmissionSession, out: Evaluation, flows: Sequence[Point]) -> bool:
    """An unstated basis is taken to be common to both sides, unless the readings themselves speak against that."""
    setup = session.setup
    if setup.standard_basis:
        return True
    compared = [flow for flow in flows if flow.error is not None]
    if not compared:
        return True
    found = worst(flow.error or 0 for flow in compared)
    factor = basis.ratio(basis.room(session), basis.reference(session)) or 1
    converted = min(
        abs(worst(error_pct(mean(flow.indicated), flow.true * either) for flow in compared))
        for either in (factor, 1 / factor)
    )
    if within(found, setup.accuracy_class or float(CLASSES[-1])) or 3 * converted > abs(found):
        en = "The basis of the piston meter's flow is not recorded; it is taken to be the controller's."
        out.warn(Msg(en, "未记录活塞式流量计流量的状态，按与控制器相同处理。"))
        return True
    en = (
        "The flow error of {e} % is about the difference between actual and standard litres, so it is not judged. "
        "State the basis of each side's flow."
    )
    zh = "流量示值误差 {e} % 与工况流量和参比状态流量之差相当，故不作判定。请填写两者流量的状态。"
    out.warn(Msg(en, zh, e=significant(found, 3)))
    return need(session, out, AT.setup.indicated_basis, AT.setup.standard_basis)


def check_levels(session: EmissionSession, out: Evaluation, flows: Sequence[Point]) -> None:
    """Each flow of 7.3.3 needs a point."""
    if len(flows) < FLOW_POINTS:
        return
    for name, target, tolerance in flow_levels(session):
        if not target:
            continue
        gap, nearest = min((abs(exact(flow.level) - target), flow.level) for flow in flows)
        if gap <= tolerance * target:
            continue
        if tolerance == NOMINAL_TOLERANCE:
            what = Msg("The flow point nearest {n} (7.3.3)", "最接近 {n} 的流量点（7.3.3）", n=name)
            out.deviations.append(not_the_one_named(what, nearest, target, "L/min"))
        else:
            out.deviations.append(Msg("No flow point lies at {n} (7.3.3).", "没有位于 {n} 的流量点（7.3.3）。", n=name))


def check_ranges(session: EmissionSession, out: Evaluation, flows: Sequence[Point], gases: Sequence[Point]) -> None:
    """Whatever the standards read must lie within table 2."""
    series, monthly = session.repeatability, session.stability
    on_piston = [mean(read) for read in (*(flow.standard for flow in flows), series.flow_l_min) if read]
    on_piston += [float(entry.flow_l_min or 0) for entry in monthly]
    low, high = map(exact, PISTON_L_MIN)
    if any(flow > 0 and not low <= exact(flow) <= high for flow in on_piston):
        en = "A flow is outside the piston meter's range of 0.0005~100 L/min (6.2.2)."
        out.deviations.append(Msg(en, "流量超出活塞式流量计的测量范围 0.0005～100 L/min（6.2.2）。"))
    on_analyser = [mean(read) for read in (*(gas.standard for gas in gases), series.concentration_pct) if read]
    on_analyser += [float(entry.concentration_pct or 0) for entry in monthly]
    top = ANALYSER_TOP_PCT.get(session.setup.gas)
    if top and any(exact(fraction) > exact(top) for fraction in on_analyser):
        en = "A concentration is above the analyser's range of {t} % (6.2.2)."
        out.deviations.append(Msg(en, "浓度超出气体分析仪的测量范围 {t} %（6.2.2）。", t=top))


def check_digits(
    session: EmissionSession, out: Evaluation, flows: Sequence[Point], gases: Sequence[Point], stated: float
) -> None:
    """The facility's concentration is left out: it is a set value, whose last digit is no resolution."""
    if not session.setup.flow_resolution_l_min:
        sides = ([flow.standard for flow in flows], [flow.indicated for flow in flows if flow.indicated])
        coarsest = max(_from_last_digit(side) for side in sides)
        ask_resolution(out, AT.setup.flow_resolution_l_min, coarsest, stated)
    if not session.setup.analyser_resolution_pct:
        ask_resolution(out, AT.setup.analyser_resolution_pct, _from_last_digit([gas.standard for gas in gases]), stated)


def _from_last_digit(points: Sequence[Numbers]) -> float:
    """The relative U that one display's last digit would give at its lowest point."""
    lowest = min((read for read in points if mean(read) > 0), key=mean, default=())
    if not lowest:
        return 0
    return COVERAGE_FACTOR * step_input(FLOW, last_digit(value for read in points for value in read), lowest).u
