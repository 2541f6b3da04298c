"""What falls due."""

from datetime import date, timedelta

from sessions.archive.history import counts
from sessions.archive.index import fold
from sessions.archive.summary import Summary

NOTICE = timedelta(days=30)


def falling_due(entries: list[Summary], today: date) -> list[Summary]:
    """Open sessions that wait for a measurement, and instruments within 30 days of their next calibration."""
    latest = {
        (e.procedure, fold(e.serial)): e for e in reversed(entries) if e.serial and (counts(e) or e.state == "open")
    }
    waiting = [e for e in entries if e.state == "open" and e.due]
    near = [e for e in latest.values() if e.state != "open" and e.due and abs(e.due - today) <= NOTICE]
    return sorted([*waiting, *near], key=lambda entry: entry.due or today)
