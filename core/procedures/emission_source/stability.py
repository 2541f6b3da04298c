"""Stability (7.4): monthly measurements at first, then one against the previous period's."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from core.base.dates import add_months
from core.base.i18n import Msg, Words
from core.metrology.rounding import significant
from core.procedures.emission_source.model import AT, EmissionSession, Stability
from core.procedures.emission_source.outcome import EMISSION
from core.procedures.procedure import need, need_count
from core.record.fields import Value
from core.record.places import Place
from core.results.evaluation import Column, Evaluation, Table

MONTH_DAYS = (21, 42)  # what counts as a month apart; the text gives no tolerance


def wanted(session: EmissionSession) -> int:
    return 2 if session.setup.calibration == "subsequent" else session.setup.months or 3


def rate(session: EmissionSession, entry: Stability) -> float | None:
    return float(entry.emission_kg_h or 0) or session.emission(entry.flow_l_min, entry.concentration_pct)


def next_due(session: EmissionSession) -> date | None:
    dates = [entry.date for entry in session.stability if entry.date and rate(session, entry)]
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


def stability_rates(session: EmissionSession, out: Evaluation) -> list[float]:
    """Each measurement's rate in kg/h. Reports their table, and any two that are not a month apart."""
    need_count(session, out, AT.stability, wanted(session))
    out.next_measurement = next_due(session)
    found: list[float] = []
    rows: list[tuple[Words, ...]] = []
    for n, entry in enumerate(session.stability):
        by_flow = session.method == "flow" and not entry.emission_kg_h
        need(session, out, AT.stability[n].date, *measured_as(n, by_flow))
        if value := rate(session, entry):
            found.append(value)
            read = (f"{v:f}" if v else "" for v in (entry.flow_l_min, entry.concentration_pct))
            emission = f"{entry.emission_kg_h:f}" if entry.emission_kg_h else significant(value, 5)
            rows.append((str(entry.date or ""), *(read if session.method == "flow" else ()), emission))
    dates = sorted(entry.date for entry in session.stability if entry.date and rate(session, entry))
    if session.setup.calibration == "first":
        for earlier, later in pairwise(dates):
            if not MONTH_DAYS[0] <= (later - earlier).days <= MONTH_DAYS[1]:
                en, zh = (
                    "The stability measurements of {a} and {b} are not a month apart (7.4.1).",
                    "{a} 与 {b} 的稳定性测量间隔不是一个月（7.4.1）。",
                )
                out.deviations.append(Msg(en, zh, a=earlier, b=later))
    if rows:
        read_columns = (Column(Msg("Flow", "流量"), "L/min"), Column(Msg("Concentration", "浓度"), "%"))
        columns = (
            Column(Msg("Date", "测量时间")),
            *(read_columns if session.method == "flow" else ()),
            Column(EMISSION, "kg/h"),
        )
        out.tables.append(Table(Msg("Stability", "排放量稳定性"), columns, rows, certificate=True))
    return found
