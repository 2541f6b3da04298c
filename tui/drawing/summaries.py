"""A session of the archive as one line."""

from core.base.i18n import Msg, Words, join
from core.procedures.registry import TITLES
from sessions.archive.summary import STATES, Summary
from tui.drawing.look import Line, Look, Span
from tui.indexer import Indexer

_MARKS = {"within-limits": ("✓", "good"), "outside-limits": ("✗", "bad"), "undecided": ("?", "warning")}
_DAY_WIDTH, _NUMBER_WIDTH, _SERIAL_WIDTH, _STATE_WIDTH = 10, 16, 10, 11
_ROOMY = 60


def _state(look: Look, entry: Summary) -> Span:
    style = "bad" if entry.state in ("damaged", "broken-seal") else ""
    return look.fit(STATES[entry.state], _STATE_WIDTH), style


def _what_is_due(look: Look, entry: Summary) -> Span:
    task = Msg("measure", "待测量") if entry.state == "open" else Msg("calibrate", "待复校")
    return look.fit(task, _STATE_WIDTH), "warning"


def _description(entry: Summary, width: int) -> Words:
    title = TITLES[entry.procedure]
    if entry.state == "simulated":  # every demo has the same customer
        return title
    if width > _ROOMY:
        return join((title, entry.customer), " · ")
    return entry.customer or title


def summary_line(look: Look, entry: Summary, width: int, *, due: bool = False) -> Line:
    """Day, number, serial, customer, verdict and state; with `due`, the day it is due and what for."""
    before_mark = width - _STATE_WIDTH - 3
    if entry.damage:
        damage = join((entry.name, Msg(*entry.damage)), ": ")
        return [(look.fit(damage, before_mark) + "   ", ""), _state(look, entry)]
    if due:
        day, verdict, state = entry.due, "", _what_is_due(look, entry)
    else:
        day, verdict, state = entry.day, entry.verdict, _state(look, entry)
    number = entry.certificate_no if entry.replaces else entry.record_no
    text = (
        f"{look.fit(str(day or ''), _DAY_WIDTH)} "
        f"{look.fit(number or entry.name, _NUMBER_WIDTH)} "
        f"{look.fit(entry.serial, _SERIAL_WIDTH)} "
    )
    rest = before_mark - (_DAY_WIDTH + _NUMBER_WIDTH + _SERIAL_WIDTH + 3)
    text += look.fit(_description(entry, rest), rest)
    mark, style = _MARKS.get(verdict, (" ", ""))
    return [(f"{text} ", ""), look.span(f"{mark} ", style), state]


def index_progress(look: Look, indexer: Indexer, width: int) -> list[Line]:
    """A bar while the archive is being indexed, or why that failed; otherwise nothing."""
    if indexer.failure:
        return look.wrap(indexer.failure.message, width, "bad")
    done, total = indexer.progress or (0, 0)
    if done >= total:
        return []
    words = Msg(" indexing {a}/{b}", " 正在建立索引 {a}/{b}", a=done, b=total)
    return [[*look.bar(done / total, width // 2), look.span(words, "faint")]]
