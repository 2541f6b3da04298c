"""Results of a pitot tube calibration: the inspections, then whichever parts the job covers."""

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed
from core.procedures.common_fields import CONDITIONS
from core.procedures.pitot_tube import leaks
from core.procedures.pitot_tube.flow import evaluate_flow
from core.procedures.pitot_tube.model import AT, LEGS, PitotSession
from core.procedures.pitot_tube.requirements import check_conditions, check_flow, check_velocity
from core.procedures.pitot_tube.tables.definitions import FLOW_FORMULA, RECONSTRUCTED, VELOCITY_FORMULAS
from core.procedures.pitot_tube.tables.flow import show_flow
from core.procedures.pitot_tube.tables.velocity import show_velocity
from core.procedures.pitot_tube.velocity import evaluate_velocity
from core.procedures.procedure import cells, need, need_room, shown
from core.results.evaluation import Column, Evaluation, Table, quantities


def evaluate(session: PitotSession, out: Evaluation) -> None:
    setup, duct, tight = session.setup, session.duct, leaks.leak_tight(session)
    out.inspect("appearance", Msg("Markings", "外观标识"), session.checks.appearance)
    out.inspect("unblocked", Msg("Blockage check", "堵塞检查"), session.checks.unblocked)
    out.inspect("leak_tight", Msg("Leak check", "漏气检查"), tight)
    if out.stopped_by_leak(tight, session.checks.leak_failure, bool(session.speeds or session.flows)):
        _leak_table(session, out)
        return
    need_room(session, out)
    check_conditions(session, out)
    out.formulas.append(RECONSTRUCTED)
    if not session.covers_velocity and not session.covers_flow:
        need(session, out, AT.setup.parts)
    conditions = shown(session, AT.setup.coefficient)
    if session.covers_velocity:
        out.formulas += VELOCITY_FORMULAS
        speeds = evaluate_velocity(session, out)
        check_velocity(session, speeds, out)
        show_velocity(session, speeds, out)
        conditions += shown(session, AT.setup.accuracy_class, AT.setup.reference, AT.setup.reference_coefficient)
        if density := out.results.get("air_density_kg_m3"):
            conditions.append(
                (Msg("Air density", "空气密度"), str(setup.air_density_kg_m3 or fixed(density, 4)), "kg/m³")
            )
    if session.covers_flow:
        out.formulas.append(FLOW_FORMULA)
        flows = evaluate_flow(session, out)
        check_flow(session, flows, out)
        show_flow(duct, flows, out)
        conditions += shown(
            session,
            AT.duct.shape,
            *duct.dimensions,
            AT.duct.upstream_d,
            AT.duct.downstream_d,
            AT.duct.flow_coefficient,
            AT.duct.accuracy_class,
        )
    _leak_table(session, out)
    out.tables.append(quantities(CONDITIONS, conditions, certificate=True))


def _leak_table(session: PitotSession, out: Evaluation) -> None:
    rows: list[tuple[Words, ...]] = []
    for leg, name in LEGS.items():
        leak = getattr(session.leaks, leg)
        if (drop := leaks.drop(leak)) is None:
            continue
        rows.append((name, *cells((leak.start_pa, leak.end_pa, drop))))
        if leak.start_pa < leaks.test_pressure(session):
            en, zh = (
                "The {l} was leak-checked at {p} Pa, under the {q} Pa of table 5.",
                "{l}的检漏压力为 {p} Pa，低于表 5 要求的 {q} Pa。",
            )
            out.deviations.append(Msg(en, zh, l=name, p=leak.start_pa, q=leaks.test_pressure(session)))
    pressures = (Column(label, "Pa") for label in (Msg("Start", "起始"), Msg("End", "结束"), Msg("Drop", "压降")))
    if rows:
        out.tables.append(
            Table(Msg("Leak check", "漏气检查"), (Column(Msg("Leg", "引压管")), *pressures), rows, note="< 25 Pa")
        )
