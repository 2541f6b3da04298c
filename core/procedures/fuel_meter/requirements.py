"""What the text asks of the laboratory (5.5, 6 and 7.2.3): each is shown to be met, a deviation, or asked for."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from core.base.i18n import Msg, join
from core.metrology.rounding import against, places_for, within
from core.metrology.statistics import last_digit, mean
from core.metrology.uncertainty import COVERAGE_FACTOR, Input
from core.procedures.evidence import ask, ask_resolution, ask_standards, not_the_one_named, off_nominal
from core.procedures.fuel_meter.flow_range import meters_range, outside_range
from core.procedures.fuel_meter.model import AT, LEAST_RUNS, FuelSession, Point, Run
from core.procedures.fuel_meter.points import PointResult
from core.procedures.fuel_meter.runs import TEMPERATURE_TOLERANCE_C, counted_runs, measured_flow, named_flow
from core.procedures.fuel_meter.uncertainty import meter_step, standard_resolution, standard_step, thermometer_figures
from core.record.fields import Num
from core.record.places import Place
from core.results.evaluation import Evaluation

# Table 1, as U at k = 2. A measure may be no worse than the flask, whose ±0.1 % is rectangular.
_TABLE_1_PCT = {"gravimetric": Decimal("0.05"), "volumetric": Decimal("0.12")}


def hold_to_the_text(session: FuelSession, results: list[PointResult], out: Evaluation) -> None:
    """Add the deviations, the warnings, and what signing asks for."""
    ask(session, out, AT.checks.liquid_clean, AT.checks.pipe_full, AT.checks.viscosity)  # 6.3
    ask_standards(session, out, "quantity", *(["thermometer"] if any(thermometer_figures(session)) else []))
    _ask_resolutions(session, results, out)
    out.deviations += [*_weak_standard(session), *_other_flows(session), *_unwatched(session)]
    out.warnings += filter(None, (drift(session, point) for point in session.points))
    if results and not meters_range(session):
        en = "The meter's flow range is not known in {u}, so the flow points were not checked against it."
        out.warn(Msg(en, "缺少以 {u} 表示的流量范围，未核查各流量点是否在范围内。", u=session.flow_unit))
    pressures = any(r.meter_pressure_kpa or r.standard_pressure_kpa for point in session.points for r in point.runs)
    if pressures and not session.by_mass and session.setup.liquid_compressibility_per_kpa is None:
        en = "Pressures are given but no compressibility, so none is corrected for."
        out.warn(Msg(en, "有压力读数但未给出压缩系数，未作压力修正。"))


def _ask_resolutions(session: FuelSession, results: list[PointResult], out: Evaluation) -> None:
    runs = [run for result in results for run in counted_runs(session, result.point)]

    def weigh(place: Place, readings: Iterable[Num], term: Callable[[FuelSession, Decimal], Input]) -> None:
        written = [reading for reading in readings if reading]  # a stalled meter's 0 says nothing of its digits
        if not written:
            return
        expanded = COVERAGE_FACTOR * term(session, last_digit(written)).u
        pairs = [(100 * expanded / r.quantity, r.budget.expanded) for r in results if r.budget]
        if pairs:
            ask_resolution(out, place, *max(pairs, key=lambda pair: pair[0] / pair[1]))

    if not session.setup.resolution:
        weigh(AT.setup.resolution, (run.indicated for run in runs), meter_step)
    if standard_resolution(session) is None:
        weigh(AT.setup.standard_resolution, (run.standard for run in runs), standard_step)


def _weak_standard(session: FuelSession) -> Iterator[Msg]:
    setup = session.setup
    if not setup.standard_u_rel_pct or not setup.standard_k:
        return
    expanded = COVERAGE_FACTOR * setup.standard_u_rel_pct / setup.standard_k
    if setup.mpe_pct and not within(3 * expanded, setup.mpe_pct):
        en = "The standard's U, {u} % at k = 2, is over a third of the meter's MPE of {m} % (6.1.2)."
        zh = "标准器的扩展不确定度 {u} %（k = 2）超过油耗仪最大允许误差 {m} % 的 1/3（6.1.2）。"
        yield Msg(en, zh, u=against(expanded, places_for(expanded), setup.mpe_pct / 3), m=setup.mpe_pct)
    elif (listed := _TABLE_1_PCT.get(session.method)) and not within(expanded, listed):
        en = "The standard's U, {u} % at k = 2, is above the {l} % that follows from table 1 (6.4)."
        zh = "标准器的扩展不确定度 {u} %（k = 2）大于表 1 的要求所对应的 {l} %（6.4）。"
        yield Msg(en, zh, u=against(expanded, places_for(expanded), listed), l=listed)


def _other_flows(session: FuelSession) -> Iterator[Msg]:
    """A point beyond the meter's range, or one that lacks runs because they were made at another flow."""
    for n, point in enumerate(session.points, 1):
        if not point.flow_per_h:
            continue
        if outside := outside_range(session, point.flow_per_h):
            yield Msg("The flow point {o} (5.5).", "流量点 {o}（5.5）。", o=outside)
        flows = [flow for run in point.runs if not run.discarded and (flow := measured_flow(session, run))]
        short = len(counted_runs(session, point)) < LEAST_RUNS <= len(flows)
        if short and off_nominal(mean(flows), point.flow_per_h):
            what = Msg("Flow {n}", "流量点 {n}", n=n)
            yield not_the_one_named(what, mean(flows), point.flow_per_h, session.flow_unit)


def _unwatched(session: FuelSession) -> Iterator[Msg]:
    """Points whose runs count without the readings that could have rejected them."""
    points = [(named_flow(session, point), counted_runs(session, point)) for point in session.points]
    if untimed := [name for name, runs in points if not all(run.duration_s for run in runs)]:
        en = "Runs at {q} were not timed, so nothing shows that the flow was within ±5 % of the set flow (7.2.3.1)."
        yield Msg(
            en, "{q} 流量点有测量未计时，不能表明实际流量与设定流量的偏差不超过 ±5 %（7.2.3.1）。", q=join(untimed)
        )
    if unread := [name for name, runs in points if not _shown_steady(runs)]:
        en = "At {q} the record does not show that the liquid stayed within ±0.5 °C during each run (6.3.3)."
        yield Msg(en, "{q} 流量点的记录不能表明每次测量中介质温度变化不超过 ±0.5 °C（6.3.3）。", q=join(unread))


def _shown_steady(runs: list[Run]) -> bool:
    """By each run's start and end or, as on the form of annex A, by one steady reading a run at the meter."""
    if all(run.start_temperature_c is not None and run.end_temperature_c is not None for run in runs):
        return True
    at_meter = [run.meter_temperature_c for run in runs]
    return None not in at_meter and within(_span(at_meter), TEMPERATURE_TOLERANCE_C)


def drift(session: FuelSession, point: Point) -> Msg | None:
    """6.3.3 limits one run. Steady runs can still be made at different temperatures, which is worth a warning."""
    runs = counted_runs(session, point)
    moved = max(
        _span(t for run in runs for t in (run.start_temperature_c, run.end_temperature_c)),
        _span(run.meter_temperature_c for run in runs),
        _span(run.standard_temperature_c for run in runs),
    )
    if within(moved, TEMPERATURE_TOLERANCE_C):
        return None
    en = "The liquid's temperature drifted by {d} °C over the runs at {q}."
    return Msg(en, "{q} 流量点各次测量期间，介质温度累计变化 {d} °C。", d=moved, q=named_flow(session, point))


def _span(temperatures: Iterable[Num]) -> Decimal:
    read = [temperature for temperature in temperatures if temperature is not None]
    return max(read) - min(read) if read else Decimal(0)
