"""Tables and the plot of the flow part."""

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant
from core.metrology.statistics import mean
from core.metrology.uncertainty import COVERAGE_FACTOR
from core.procedures.pitot_tube.budget import of_value
from core.procedures.pitot_tube.duct import depths_mm
from core.procedures.pitot_tube.flow import COEFFICIENT, FlowResult
from core.procedures.pitot_tube.model import Duct, Numbers, Traverse
from core.procedures.pitot_tube.tables.definitions import (
    ERROR,
    NONE,
    OF_FLOW_K,
    REPEATABILITY,
    STANDARD_U,
    summary_note,
    two_digits,
)
from core.procedures.procedure import cells
from core.results.evaluation import Column, Evaluation, Plot, Series, Table, show_error, show_value

FLOW = Column(Msg("Flow", "流量校准点"), "m³/h")
_TITLE = Msg("Flow coefficient at each flow", "各流量点的流量校准系数")


def show_flow(duct: Duct, flows: list[FlowResult], out: Evaluation) -> None:
    if measured := [result for result in flows if result.coefficient or result.error is not None]:
        out.tables.append(_summary(duct, measured, out))
    curve = sorted((float(r.flow.nominal_m3_h or 0), r.coefficient) for r in flows if r.coefficient)
    if len(curve) > 1:
        out.plots.append(Plot(_TITLE, FLOW, Column("K"), (Series(COEFFICIENT, curve),)))
    out.tables += [_readings(duct, result) for result in flows if result.traverses]


def _summary(duct: Duct, flows: list[FlowResult], out: Evaluation) -> Table:
    """Annex B's table, with each flow's error."""
    mpe, rows = duct.accuracy_class, []
    for result in flows:
        k, error = result.coefficient, result.figure
        row: tuple[Words, ...] = (
            f"{result.flow.nominal_m3_h or 0:f}",
            fixed(mean([q for traverse in result.flow.traverses for q in traverse.standard_flows]), 0),
            show_value(k, of_value(result.expanded, k)) if k else NONE,
            two_digits(result.repeatability),
            two_digits(result.expanded and result.expanded / COVERAGE_FACTOR),
            NONE if result.error is None else show_error(error.value, error.expanded, mpe),
            two_digits(error.expanded),
        )
        rows.append((*row, NONE if result.error is None else out.outcome(error, mpe)) if mpe else row)
    columns = (
        *(FLOW, Column(Msg("Measured", "实测流量"), "m³/h"), Column(COEFFICIENT), REPEATABILITY, STANDARD_U),
        *(
            ERROR,
            Column(Msg("Its U (k = 2)", "误差的 U（k = 2）"), "%", 5),
            *([Column(Msg("Outcome", "判定"))] if mpe else []),
        ),
    )
    note = summary_note(OF_FLOW_K, out.results.get("flow_expanded_uncertainty_pct"))
    return Table(_TITLE, columns, rows, certificate=True, note=note)


def _at_point(readings: tuple[Numbers, ...], point: int) -> str:
    return " ".join(cells(readings[point])) if point < len(readings) else ""


def _standard_flow(traverse: Traverse) -> str:
    if any(traverse.point_standard_m3_h):
        return fixed(mean(traverse.standard_flows), 1)
    return f"{traverse.standard_m3_h:f}" if traverse.standard_m3_h else ""


def _readings(duct: Duct, result: FlowResult) -> Table:
    """Annex A's table: each point's velocity and standard flow."""
    depths = depths_mm(duct)
    heads: list[tuple[Words, str]] = [(str(p), depth) for p, depth in enumerate(depths, 1)]
    heads += [(Msg("Mean", "平均值"), ""), ("K", "")]
    columns, by_column = [Column(Msg("No.", "位置")), Column(Msg("Depth", "距离"), "mm")], []
    for n, (traverse, whole) in enumerate(zip(result.flow.traverses, result.traverses, strict=True), 1):
        columns += [Column(Msg("Traverse {n}", "第 {n} 轮流速", n=n), "m/s"), Column(f"Q{n}", "m³/h")]
        velocities, flows = (
            [_at_point(readings, p) for p in range(len(depths))]
            for readings in (traverse.velocity_m_s, traverse.point_standard_m3_h)
        )
        k = (fixed(whole.coefficient, 4) if whole.coefficient else NONE) if whole else ""
        by_column.append([*velocities, significant(whole.velocity, 5) if whole else "", k])
        by_column.append([*flows, _standard_flow(traverse), ""])
    rows: list[tuple[Words, ...]] = [(*head, *(column[n] for column in by_column)) for n, head in enumerate(heads)]
    title = Msg("Traverses at {q} m³/h", "{q} m³/h 时的流速和标准流量读数", q=result.flow.nominal_m3_h or "?")
    return Table(title, tuple(columns), rows)
