"""Stability (7.4): monthly measurements at first, then one against the previous period's."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from core.base.dates import add_months
from core.base.i18n import Msg, Words, join
from core.metrology.rounding import significant
from core.procedures.emission_source.basis import emission
from core.procedures.emission_source.model import AT, EmissionSession, Stability
from core.procedures.emission_source.outcome import CONCENTRATION, EMISSION, FLOW, check_working
from core.procedures.emission_source.scale import check_stability, nominal_note
from core.procedures.procedure import need, need_count
from core.record.fields import Value
from core.record.places import Place
from core.results.evaluation import Column, Evaluation, Table

MONTH_DAYS = (21, 42)  # what counts as a month apart; the text gives no tolerance
OF_THE_MIXTURE = Msg(
    "The balance weighs all that leaves the cylinder: each rate is the gas mixture's, not that of one component.",
    "天平称量的是罐体释放的全部气体：各排放量均为混合气的排放量，不是其中某一组分的排放量。",
)


def wanted(session: EmissionSession) -> int:
    return 2 if session.setup.calibration == "subsequent" else session.setup.months or 3


def rate(session: EmissionSession, entry: Stability) -> float | None:
    if entry.emission_kg_h is not None:
        return float(entry.emission_kg_h)
    return emission(session, entry.flow_l_min, entry.concentration_pct)


def _dates(session: EmissionSession) -> list[date]:
    return [entry.date for entry in session.stability if entry.date and rate(session, entry) is not None]


def next_due(session: EmissionSession) -> date | None:
    dates = _dates(session)
    monthly = session.setup.calibration == "first" and 0 < len(dates) < wanted(session)
    return add_months(max(dates), 1) if monthly else None


def offers(previous: EmissionSession) -> dict[str, Value]:
    """The last period's measurement, for a subsequent calibration."""
    for entry in reversed(previous.stability):
        if entry.date and (value := rate(previous, entry)):
            return {"date": entry.date, "emission_kg_h": entry.emission_kg_h or Decimal(significant(value, 6))}
    return {}


def measured_as(n: int, by_flow: bool) -> tuple[Place, ...]:
    """Where a measurement's readings are kept."""
    at = AT.stability[n]
    return (at.flow_l_min, at.concentration_pct) if by_flow else (at.emission_kg_h,)


def stability_rates(session: EmissionSession, out: Evaluation, released: float | None) -> list[float]:
    """Each measurement's rate in kg/h, with their table and deviations. `released` is the repeatability's rate."""
    need_count(session, out, AT.stability, wanted(session))
    out.next_measurement = next_due(session)
    measured: list[tuple[Stability, float]] = []
    for n, entry in enumerate(session.stability):
        by_flow = session.method == "flow" and entry.emission_kg_h is None
        need(session, out, AT.stability[n].date, *measured_as(n, by_flow))
        if (value := rate(session, entry)) is not None:
            measured.append((entry, value))
            check_working(out, value)
            check_stability(session, out, entry, value, released)
    _check_dates(session, out)
    if measured:
        out.tables.append(_table(session, measured))
    return [value for _, value in measured]


def _check_dates(session: EmissionSession, out: Evaluation) -> None:
    first = session.setup.calibration == "first"
    for earlier, later in pairwise(sorted(_dates(session))):
        days = (later - earlier).days
        if first and not MONTH_DAYS[0] <= days <= MONTH_DAYS[1]:
            en = "The stability measurements of {a} and {b} are not a month apart (7.4.1)."
            out.deviations.append(Msg(en, "{a} 与 {b} 的稳定性测量间隔不是一个月（7.4.1）。", a=earlier, b=later))
        elif session.setup.calibration == "subsequent" and days < MONTH_DAYS[0]:
            en = "The stability measurements of {a} and {b} are too close to be of two periods (7.4.2)."
            zh = "{a} 与 {b} 的稳定性测量间隔过短，不属于两个周期（7.4.2）。"
            out.deviations.append(Msg(en, zh, a=earlier, b=later))


def _table(session: EmissionSession, measured: list[tuple[Stability, float]]) -> Table:
    by_flow = session.method == "flow"
    rows: list[tuple[Words, ...]] = []
    for n, (entry, value) in enumerate(measured, 1):
        read = ("" if v is None else f"{v:f}" for v in (entry.flow_l_min, entry.concentration_pct))
        shown = significant(value, 5) if entry.emission_kg_h is None else f"{entry.emission_kg_h:f}"
        rows.append((str(entry.date or ""), str(n), *(read if by_flow else ()), shown))
    columns = (
        Column(Msg("Date", "测量时间")),
        Column(Msg("No.", "测量次数")),
        *((Column(FLOW, "L/min"), Column(CONCENTRATION, "%")) if by_flow else ()),
        Column(EMISSION, "kg/h"),
    )
    note = nominal_note(session) if by_flow else join((nominal_note(session), OF_THE_MIXTURE), " ")
    return Table(Msg("Stability", "排放量稳定性"), columns, rows, certificate=True, note=note)
