"""What falls due, as lines."""

from datetime import date

from core.base.i18n import Msg, join
from sessions.archive.due import KINDS, Due
from tui.drawing.look import Line, Look

_SERIAL_WIDTH, _KIND_WIDTH, _WHEN_WIDTH = 12, 9, 14


def how_soon(row: Due, today: date) -> Msg:
    days = (row.due - today).days
    if days < 0:
        return Msg("{n} d overdue", "逾期 {n} 天", n=-days)
    return Msg("in {n} d", "还有 {n} 天", n=days) if days else Msg("today", "今天")


def nothing_due(until: date) -> Msg:
    return Msg("Nothing is due by {d}.", "截至 {d} 没有到期事项。", d=until)


def due_line(look: Look, row: Due, today: date, width: int) -> Line:
    """The day, what for, serial number, name and customer, and how soon."""
    kind = Msg("under way", "复校中") if row.under_way else KINDS[row.kind]
    text = f"{row.due} {look.fit(kind, _KIND_WIDTH)} {look.fit(row.serial, _SERIAL_WIDTH)} "
    rest = width - (len(str(row.due)) + _KIND_WIDTH + _SERIAL_WIDTH + _WHEN_WIDTH + 4)
    text += look.fit(join((row.name, row.entry.customer if row.entry else ""), " · "), rest)
    style = "bad" if row.due < today else "warning"
    return [(f"{text} ", ""), (look.fit(how_soon(row, today), _WHEN_WIDTH), style)]


def expiry_line(look: Look, expiring: list[Due], today: date, width: int) -> Line:
    """One line for the standards that have expired or soon will: the earliest by name, and a count of the rest."""
    first = expiring[0]
    expired = first.due < today
    when = (
        Msg("expired on {d}", "已于 {d} 过期", d=first.due)
        if expired
        else Msg("expires on {d}", "将于 {d} 到期", d=first.due)
    )
    more = Msg("; {n} more under U", "；另有 {n} 件，按 U 查看", n=len(expiring) - 1) if expiring[1:] else ""
    name = look.fit(join((first.name, first.serial), " "), width - 52).rstrip()
    return [
        look.span(
            Msg("Standard {s} {w}{m}", "标准器 {s} {w}{m}", s=name, w=when, m=more), "bad" if expired else "warning"
        )
    ]
