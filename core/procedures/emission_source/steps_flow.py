"""The measuring steps of the flow method (7.3)."""

from collections.abc import Iterator
from decimal import Decimal

from core.base.i18n import Msg
from core.metrology.rounding import exact
from core.procedures.common_fields import NUMBER
from core.procedures.common_steps import SETUP
from core.procedures.emission_source.flow import flow_levels
from core.procedures.emission_source.model import AT, READINGS, TEN, ConcentrationPoint, EmissionSession, FlowPoint
from core.workflow.steps import Form, Step, change, optional, paired_rows, readings, slots


def concentration_factors(session: EmissionSession) -> dict[str, Decimal]:
    """From mg/m³ to %, at the flows' reference conditions."""
    density = session.gas_density()
    return {"mg/m³": exact(100e-6 / density)} if density else {}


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
            *slots(AT.setup.flow_standard_mpe_pct, AT.setup.analyser_mpe_pct),
            *optional(AT.setup.flow_reference_temperature_c, AT.setup.flow_reference_pressure_kpa),
        ),
    )
    for n, (name, target, tolerance) in enumerate(flow_levels(session)):
        flows = AT.flow_points[n]
        level = f"{name} ≈ {target:f} L/min" if target else name
        yield readings(
            paired_rows(
                session,
                (flows.standard_l_min, flows.indicated_l_min),
                READINGS,
                seeds=(change(flows, FlowPoint()),),
                near=target,
                tolerance=float(tolerance),
            ),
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
    yield readings(
        paired_rows(session, (AT.repeatability.flow_l_min, AT.repeatability.concentration_pct), TEN, factors=factors),
        key="release",
        group=title,
        title=title,
        instruction=Msg(
            "Set half of the full scale. Once steady, measure flow and concentration ten times.",
            "设定为满量程的 50 %，稳定后测量流量和浓度 10 次。",
        ),
        clause="7.3.5",
        headers=(NUMBER, Msg("Flow / L/min", "流量 / L/min"), Msg("Concentration / %", "浓度 / %")),
    )
