"""Deviations that any procedure can have."""

from collections.abc import Iterator
from datetime import date

from msgspec import structs

from core.base.i18n import Msg, join
from core.record.session import BOOKKEEPING, Session
from core.record.sources import LIVE_SOURCES
from core.record.standards import Standard
from core.record.tree import field_at, leaves


def outside_conditions(session: Session) -> Iterator[Msg]:
    """Deviations that the fields' own ranges and the standards' dates show."""
    measured = structs.replace(session, log=(), progress=(), certified=None)
    for path, value in leaves(measured):
        # A reading in a list has no range of its own, which spares a look-up for each of thousands.
        if isinstance(path[-1], int) or path[0] in BOOKKEEPING:
            continue
        field = field_at(type(session), path)
        if field.unusual(value) and field.expected:
            yield Msg("Not met: {c}.", "未满足：{c}。", c=field.label)
        elif field.unusual(value):
            en, zh = "{f} is {v}; the specification asks for {r}.", "{f}为 {v}，规范要求 {r}。"
            yield Msg(en, zh, f=field.label, v=f"{field.show(value)} {field.unit}".strip(), r=field.usual_words())
    for standard, day in lapsed_standards(session):
        en, zh = "The certificate of the standard {s} expired on {d}.", "标准器 {s} 的证书已于 {d} 到期。"
        expired = Msg(en, zh, s=standard.title, d=standard.valid_until)
        later = Msg(" It was used on {d}.", "{d} 仍用于测量。", d=day) if day != session.job.date else ""
        yield join((expired, later), "")


def days_measured(session: Session) -> list[date]:
    """The date of calibration, each day that the procedure records, and each on which a value was captured live."""
    days = {entry.at.date() for entry in session.log if entry.source in LIVE_SOURCES}
    for path, value in leaves(structs.replace(session, log=(), progress=(), certified=None)):
        if isinstance(value, date) and field_at(type(session), path).dates_readings:
            days.add(value)
    return sorted(days)


def lapsed_standards(session: Session) -> list[tuple[Standard, date]]:
    """Each standard with the first day of measurement that none of its certificates here covers."""
    newest = {s.title: s for s in sorted(session.standards, key=lambda s: s.valid_until or date.min)}
    days = days_measured(session) if any(standard.valid_until for standard in newest.values()) else []
    uncovered = ((standard, next(filter(standard.expired, days), None)) for standard in newest.values())
    return [(standard, day) for standard, day in uncovered if day]


def received_too_late(session: Session) -> Msg | None:
    """Nothing is calibrated before it arrives."""
    job = session.job
    if not job.received or not job.date or job.received <= job.date:
        return None
    en, zh = "the date received, {r}, is after the date of calibration, {d}", "接收日期 {r} 晚于校准日期 {d}"
    return Msg(en, zh, r=job.received, d=job.date)
