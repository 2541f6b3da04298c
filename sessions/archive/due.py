"""What falls due: instruments, the laboratory's standards, and the measurements of sessions that stay open."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from msgspec import Struct

from core.base.i18n import Msg
from core.record.standards import Standard
from sessions.archive.history import counts
from sessions.archive.index import fold
from sessions.archive.summary import Summary

NOTICE = timedelta(days=30)
KINDS = {
    "instrument": Msg("calibrate", "待复校"),
    "standard": Msg("standard", "标准器"),
    "measurement": Msg("measure", "待测量"),
}


class Due(Struct, frozen=True):
    kind: str
    due: date
    serial: str  # or a standard's number
    name: str
    certificate_no: str
    entry: Summary | None = None  # the instrument's last calibration, or the open session
    under_way: Summary | None = None  # a recalibration that is begun and not finished


def _of_session(kind: str, due: date, entry: Summary, under_way: Summary | None = None) -> Due:
    return Due(kind, due, entry.serial, entry.instrument, entry.certificate_no, entry, under_way)


def _instruments(entries: list[Summary]) -> Iterator[Due]:
    """Only a finished calibration takes an instrument off the list: one that is begun may be abandoned."""
    latest: dict[tuple[str, str], Summary] = {}
    begun: dict[tuple[str, str], Summary] = {}
    for entry in entries:  # newest first
        instrument = (entry.procedure, fold(entry.serial))
        if not entry.serial or instrument in latest:
            continue
        if counts(entry):
            latest[instrument] = entry
        elif entry.state in ("open", "returned") and not entry.replaces:
            begun.setdefault(instrument, entry)
    for instrument, entry in latest.items():
        if entry.due:
            yield _of_session("instrument", entry.due, entry, begun.get(instrument))


def standards_due(standards: Iterable[Standard], until: date) -> list[Due]:
    """Those whose certificate ends by `until`, the earliest first."""
    rows = [Due("standard", s.valid_until, s.number, s.name, s.certificate) for s in standards if s.valid_until]
    return _up_to(rows, until)


def falling_due(entries: list[Summary], standards: Iterable[Standard], until: date) -> list[Due]:
    """Everything due by `until`, however long overdue, the earliest first."""
    measurements = [_of_session("measurement", e.due, e) for e in entries if e.state == "open" and e.due]
    return _up_to([*standards_due(standards, until), *measurements, *_instruments(entries)], until)


def _up_to(rows: list[Due], until: date) -> list[Due]:
    return sorted((row for row in rows if row.due <= until), key=lambda row: row.due)
