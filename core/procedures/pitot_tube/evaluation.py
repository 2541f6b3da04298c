"""Results of a pitot tube calibration: the inspections, then whichever parts the job covers."""

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed
from core.procedures.common_fields import CONDITIONS
from core.procedures.pitot_tube import leaks
from core.procedures.pitot_tube.flow import evaluate_flow
from core.procedures.pitot_tube.model import AT, LEGS, THREE, PitotSession, levels
from core.procedures.pitot_tube.velocity import evaluate_velocity
from core.procedures.pitot_tube.velocity_tables import show_velocity
from core.procedures.procedure import cells, need, need_room, shown
from core.record.fields import Num
from core.results.evaluation import Column, Evaluation, Table, quantities

RECONSTRUCTED = Msg(
    "The specification's formulas are not legible in the text used; these are reconstructed from its symbols and "
    "tables.",
    "所用规范文本中的公式缺失，以下公式系根据其符号说明和表格重建。",
)
VELOCITY_FORMULAS = (
    "v = K₀ · √(2Δp / ρ);  v_s = K_L · √(2Δp_L / ρ) · cos α · cos β  |  v_s = v_LDV · cos α · cos β",
    "K = K₀ · v̄_s / v̄;  E = (v − v_s) / v_s × 100 %;  E_r = (v_max − v_min) / (d_n · v̄) × 100 %",
)
FLOW_FORMULA = "K_Q = Q / (3600 · A · v̄);  E_Q = (K_Q0 / K_Q − 1) × 100 %;  E_r = (K_max − K_min) / (d_n · K_Q) × 100 %"


def evaluate(session: PitotSession, out: Evaluation) -> None:
    setup, duct, tight = session.setup, session.duct, leaks.leak_tight(session)
    out.inspect("appearance", Msg("Markings", "外观标识"), session.checks.appearance)
    out.inspect("unblocked", Msg("Blockage check", "堵塞检查"), session.checks.unblocked)
    out.inspect("leak_tight", Msg("Leak check", "漏气检查"), tight)
    if out.stopped_by_leak(tight, session.checks.leak_failure, bool(session.speeds or session.flows)):
        _leak_table(session, out)
        return
    need_room(session, out)
    out.formulas.append(RECONSTRUCTED)
    if not session.covers_velocity and not session.covers_flow:
        need(session, out, AT.setup.parts)
    conditions = shown(
        session, AT.setup.coefficient, AT.setup.accuracy_class, AT.setup.reference, AT.setup.reference_coefficient
    )
    if session.covers_velocity:
        out.formulas += VELOCITY_FORMULAS
        show_velocity(session.speeds, evaluate_velocity(session, out), out)
        _check_levels(out, [s.nominal_m_s for s in session.speeds], setup.min_m_s, setup.max_m_s, "m/s (7.2.3.1)")
        if density := out.results.get("air_density_kg_m3"):
            conditions.append(
                (Msg("Air density", "空气密度"), str(setup.air_density_kg_m3 or fixed(density, 4)), "kg/m³")
            )
    if session.covers_flow:
        out.formulas.append(FLOW_FORMULA)
        evaluate_flow(session, out)
        _check_levels(out, [f.nominal_m3_h for f in session.flows], duct.min_m3_h, duct.max_m3_h, "m³/h (7.2.4.2)")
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


def _check_levels(out: Evaluation, nominals: list[Num], least: Num, greatest: Num, unit_and_clause: str) -> None:
    for low, high in levels(least, greatest) if len(nominals) >= THREE else ():
        if not any(value and low <= value <= high for value in nominals):
            out.deviations.append(
                Msg(
                    "No point lies in {a}~{b} {u}.", "没有位于 {a}~{b} {u} 的校准点。", a=low, b=high, u=unit_and_clause
                )
            )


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
