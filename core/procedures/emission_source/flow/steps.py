"""The measuring steps of the flow method (7.3)."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import exact, significant
from core.procedures.common_fields import NUMBER
from core.procedures.common_steps import SETUP
from core.procedures.emission_source import basis
from core.procedures.emission_source.flow.points import flow_levels
from core.procedures.emission_source.model import AT, OWN, READINGS, TEN, ConcentrationPoint, EmissionSession, FlowPoint
from core.procedures.emission_source.scale import flow_question
from core.workflow.steps import Form, GridRow, Slot, Step, change, optional, paired_rows, readings, slots


def concentration_factors(session: EmissionSession) -> dict[str, Decimal]:
    """From mg/m³ to %, at the flows' reference conditions."""
    density = basis.density(session, basis.reference(session))
    return {"mg/m³": exact(100e-6 / density)} if density else {}


def _with_first(rows: list[GridRow], **options: object) -> list[GridRow]:
    """The rows, with other options for the piston meter's column."""
    return [structs.replace(row, cells=(structs.replace(row.cells[0], **options), *row.cells[1:])) for row in rows]


def _basis_slots(session: EmissionSession) -> Iterator[Slot]:
    at = AT.setup
    yield from slots(at.indicated_basis, at.standard_basis, required=session.guided)
    yield from slots(*basis.REFERENCE_PAIR, required=basis.has_reference(session))
    if session.setup.standard_basis == OWN:
        yield from slots(*basis.PISTON_PAIR)
    yield from optional(at.thermometer_mpe_c, at.barometer_mpe_pct)


def flow_steps(session: EmissionSession) -> Iterator[Step]:
    yield Form(
        key="equipment",
        group=SETUP,
        title=Msg("Controller and standards", "流量控制器与标准器"),
        instruction=Msg(
            "Connect the gas to the flow controller, and the piston meter in series after it.",
            "将气体接到质量流量控制器进口，并串联活塞式流量计。",
        ),
        clause="7.3.2",
        slots=(
            *slots(AT.setup.flow_min_l_min, AT.setup.flow_max_l_min, required=session.guided),
            *optional(AT.setup.full_scale_kg_h, AT.setup.max_volume_l),
            *slots(AT.setup.flow_standard_mpe_pct, AT.setup.analyser_mpe_pct),
            *optional(AT.setup.flow_resolution_l_min, AT.setup.analyser_resolution_pct),
        ),
    )
    yield Form(
        key="basis",
        group=SETUP,
        title=Msg("Basis of the flows", "流量的状态"),
        instruction=Msg(
            "Say which litres each display shows. The piston meter's are converted to the controller's.",
            "请确认两者各自显示哪种状态下的流量。活塞式流量计的示值将换算到控制器的状态。",
        ),
        clause="7.3.2",
        slots=tuple(_basis_slots(session)),
    )
    for n, (name, target, tolerance) in enumerate(flow_levels(session)):
        flows = AT.flow_points[n]
        level = f"{name} ≈ {target:f} L/min" if target else name
        lists, seeds = (flows.standard_l_min, flows.indicated_l_min), (change(flows, FlowPoint()),)
        rows = paired_rows(session, lists, READINGS, seeds=seeds, near=target, tolerance=float(tolerance))
        on_piston = target and Decimal(significant(float(target) / (basis.conversion(session) or 1), 4))
        yield readings(
            _with_first(rows, near=on_piston),
            key=f"flow-{n + 1}",
            group=Msg("Flow", "流量校准"),
            title=Msg("Flow point {n}", "流量校准点 {n}", n=n + 1),
            instruction=Msg(
                "Open the cylinder and set the controller to {q}. Read both once steady.",
                "打开气瓶，将控制器设定为 {q}。读数稳定后记录两者示值。",
                q=level,
            ),
            clause="7.3.3",
            headers=(NUMBER, Msg("Piston / L/min", "活塞式 / L/min"), Msg("Controller / L/min", "控制器 / L/min")),
        )
    factors = concentration_factors(session)
    for n, level_name in enumerate((Msg("lowest", "最低"), Msg("highest", "最高"))):
        gases = AT.concentration_points[n]
        yield readings(
            paired_rows(
                session,
                (gases.standard_pct, gases.indicated_pct),
                READINGS,
                seeds=(change(gases, ConcentrationPoint()),),
                factors=factors,
            ),
            key=f"concentration-{n + 1}",
            group=Msg("Concentration", "浓度校准"),
            title=Msg("Concentration · {l} emission", "浓度 · {l}排放量", l=level_name),
            instruction=Msg(
                "Connect the outlet to the analyser and set the {l} emission. Read both once steady.",
                "将释放口接到气体分析仪，设定为{l}排放量。示数稳定后记录两者浓度。",
                l=level_name,
            ),
            clause="7.3.4",
            headers=(NUMBER, Msg("Analyser / %", "分析仪 / %"), Msg("Facility / %", "装置 / %")),
        )
    title = Msg("Repeatability", "重复性")
    rows = paired_rows(session, (AT.repeatability.flow_l_min, AT.repeatability.concentration_pct), TEN, factors=factors)
    yield readings(
        [*_with_first(rows[:1], question=flow_question(session)), *rows[1:]],
        key="release",
        group=title,
        title=title,
        instruction=Msg(
            "Set half of the full scale. Once steady, measure flow and concentration ten times.",
            "设定为满量程的 50 %，稳定后测量流量和浓度 10 次。",
        ),
        clause="7.3.5",
        headers=(NUMBER, Msg("Piston / L/min", "活塞式 / L/min"), Msg("Analyser / %", "分析仪 / %")),
    )
