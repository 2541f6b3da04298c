"""The tables of the record and the certificate (annexes A and B)."""

from msgspec import structs

from core.base.i18n import SEMICOLON, Msg, Words, join
from core.metrology.rounding import fixed, significant
from core.metrology.statistics import mean
from core.procedures.common_fields import CONDITIONS
from core.procedures.fuel_meter.flow_range import meters_range
from core.procedures.fuel_meter.model import AT, FuelSession, Point, Run
from core.procedures.fuel_meter.points import PointResult
from core.procedures.fuel_meter.runs import (
    air_density,
    counted_runs,
    measured_flow,
    named_flow,
    rejection,
    run_error,
    true_quantity,
)
from core.procedures.procedure import shown
from core.record.fields import Field
from core.record.places import Place, field_of
from core.record.tree import members
from core.results.evaluation import Column, Evaluation, Plot, Series, Table, quantities, show_error

ERROR = Msg("Error of indication", "示值误差")
REPEATABILITY = Msg("Repeatability", "重复性")
FLOW = Msg("Flow", "校准流量")
CURVE = Msg("Error over flow", "各流量点的示值误差")

_SYMBOLS = {
    "indicated": "Q_m",
    "standard": "V_s",
    "meter_temperature_c": "t_m",
    "standard_temperature_c": "t_s",
    "meter_pressure_kpa": "P_m",
    "standard_pressure_kpa": "P_s",
    "start_temperature_c": "t_0",
    "end_temperature_c": "t_1",
    "duration_s": "τ",
}

Row = tuple[Words, Words, str]


def points_table(session: FuelSession, results: list[PointResult], out: Evaluation) -> Table:
    """Each point with its own U and, where there is an MPE, its own outcome."""
    mpe = session.setup.mpe_pct
    columns = (
        Column(FLOW, session.flow_unit),
        Column(Msg("Runs", "次数")),
        Column(ERROR, "%", role="error"),
        Column(REPEATABILITY, "%"),
        Column("U (k = 2)", "%", 2),
        *([Column(Msg("Outcome", "结论"))] if mpe else []),
    )
    rows: list[tuple[Words, ...]] = [
        (
            f"{r.point.flow_per_h:f}",
            str(len(r.errors)),
            show_error(r.error, r.figure.expanded, mpe),
            significant(r.repeatability),
            significant(r.figure.expanded) if r.figure.expanded else "",
            *([out.outcome(r.figure, mpe)] if mpe else []),
        )
        for r in results
    ]
    return Table(CURVE, columns, rows, certificate=True)


def curve(session: FuelSession, results: list[PointResult]) -> Plot:
    mpe = session.setup.mpe_pct
    errors = Series(ERROR, sorted((float(r.point.flow_per_h or 0), r.error) for r in results))
    limits = (-float(mpe), float(mpe)) if mpe else ()
    return Plot(CURVE, Column(FLOW, session.flow_unit), Column(ERROR, "%"), (errors,), limits)


def runs_tables(session: FuelSession, point: Point) -> tuple[Table, Table]:
    """The runs that count, for the certificate, and the others, for the record alone."""
    unit = session.setup.unit
    used = [name for name in _SYMBOLS if any(getattr(run, name) is not None for run in point.runs)]
    rows: list[tuple[Words, ...]] = []
    rejected: list[tuple[Words, ...]] = []
    for n, run in enumerate(point.runs, 1):
        true, why = true_quantity(session, run), rejection(session, point, run)
        values = ("" if (value := getattr(run, name)) is None else f"{value:f}" for name in used)
        error = run_error(session, run)
        figures = (*values, significant(true, 6) if true else "", "" if error is None else fixed(error, 3))
        if why:
            rejected.append((str(n), *figures, why))
        else:
            rows.append((str(len(rows) + 1), *figures))
    read = (Column(_symbol(session, name), _field(name).unit or unit) for name in used)
    columns = (Column(Msg("Run", "次")), *read, Column("Q_s", unit, role="reference"), Column("E", "%", role="error"))
    columns = tuple(structs.replace(c, role="measured") if c.label == "Q_m" else c for c in columns)
    title = Msg("Runs at {q}", "{q} 流量点的测量数据", q=named_flow(session, point))
    not_counted = Msg("{t}: those that do not count", "{t}：不计入的测量", t=title)
    note = _legend(session, point, used)
    return Table(title, columns, rows, certificate=True, note=note), Table(
        not_counted, (*columns, Column(Msg("Why", "原因"))), rejected
    )


def _symbol(session: FuelSession, name: str) -> str:
    return "M" if name == "standard" and session.by_mass else _SYMBOLS[name]


def _field(name: str) -> Field:
    return members(Run)[name].field


def _legend(session: FuelSession, point: Point, used: list[str]) -> Msg:
    """The forms' own heading for each symbol in a table of runs, and the flow that was measured."""
    meanings = [join((_symbol(session, name), _field(name).label), " ") for name in used]
    meanings += [Msg("Q_s True quantity", "Q_s 标准值"), Msg("E Error of indication", "E 示值误差")]
    flows = [flow for run in counted_runs(session, point) if (flow := measured_flow(session, run))]
    measured = f"{significant(mean(flows), 4)} {session.flow_unit}" if flows else ""
    flow_note = Msg(" Mean flow measured: {q}.", "实测平均流量 {q}。", q=measured) if flows else ""
    return Msg("{m}.{f}", "{m}。{f}", m=join(meanings, SEMICOLON), f=flow_note)


def conditions_table(session: FuelSession) -> Table:
    """The head of annex A, and part one of annex B."""
    setup, span = session.setup, meters_range(session)
    rows: list[Row] = [
        *shown(session, AT.method, AT.setup.condition, AT.setup.accuracy_class, AT.setup.mpe_pct),
        (
            Msg("Flow range", "流量范围"),
            span.shown if span else session.instrument.range,
            session.flow_unit if span else "",
        ),
        *_in_unit(session, setup.unit, AT.setup.resolution, AT.setup.standard_resolution),
        *shown(session, AT.setup.liquid),
        (field_of(AT.setup.liquid_temperature_c).label, _liquid_temperature(session), "°C"),
        *_in_unit(session, f"/{setup.unit}", AT.setup.k_factor, AT.setup.k_factor_set),
    ]
    never_asked = session.certified and session.format == 1  # the reprint of an approval by 0.1.0
    if setup.k_factor and not setup.k_factor_set and not never_asked:
        rows.append((Msg("New K-factor", "新流量计系数"), Msg("none set", "未设定"), ""))
    rows += shown(session, *session.constants)
    if session.method == "gravimetric" and (air := air_density(session)):
        rows.append((Msg("Air density", "空气密度"), fixed(air, 4), "kg/m³"))
    elif not session.by_mass:
        rows += shown(session, AT.setup.liquid_compressibility_per_kpa)
    return quantities(CONDITIONS, rows, certificate=True)


def _in_unit(session: FuelSession, unit: str, *places: Place) -> list[Row]:
    return [(label, value, unit) for label, value, _ in shown(session, *places)]


def _liquid_temperature(session: FuelSession) -> Words:
    """As entered, or else the span of what was read at the meter in the runs that count."""
    if session.setup.liquid_temperature_c is not None:
        return f"{session.setup.liquid_temperature_c:f}"
    runs = [run for point in session.points for run in counted_runs(session, point)]
    read = [
        t for r in runs for t in (r.start_temperature_c, r.meter_temperature_c, r.end_temperature_c) if t is not None
    ]
    if not read:
        return ""
    low, high = min(read), max(read)
    return f"{low:f}" if low == high else Msg("{a} to {b}", "{a}～{b}", a=low, b=high)
