"""A session of the archive as one line."""

from core.base.i18n import Msg, Words, join
from core.procedures.registry import TITLES
from sessions.archive.summary import STATES, Summary
from tui.drawing.look import Line, Look
from tui.indexer import Indexer

_MARKS = {"within-limits": ("✓", "good"), "outside-limits": ("✗", "bad")}


def summary_line(look: Look, entry: Summary, width: int, *, due: bool = False) -> Line:
    state = (look.fit(STATES[entry.state], 11), "bad" if entry.state in ("damaged", "broken-seal") else "")
    if entry.damage:
        return [(look.fit(join((entry.name, Msg(*entry.damage)), ": "), width - 14) + "   ", ""), state]
    rest = width - 11 - 17 - 11 - 14
    who: Words = (
        join((TITLES[entry.procedure], entry.customer), " · ")
        if rest > 60
        else entry.customer or TITLES[entry.procedure]
    )
    if entry.state == "simulated":  # every demo has the same customer
        who = TITLES[entry.procedure]
    number = entry.certificate_no if entry.replaces else entry.record_no
    if due:
        state = (
            look.fit(Msg("measure", "待测量") if entry.state == "open" else Msg("calibrate", "待复校"), 11),
            "warning",
        )
    columns = (
        (str((entry.due if due else entry.day) or ""), 10),
        (number or entry.name, 16),
        (entry.serial, 10),
        (who, rest),
    )
    mark, style = _MARKS.get("" if due else entry.verdict, (" ", ""))
    return [(" ".join(look.fit(*column) for column in columns) + " ", ""), look.span(f"{mark} ", style), state]


def index_progress(look: Look, indexer: Indexer, width: int) -> list[Line]:
    done, total = indexer.progress or (0, 0)
    if indexer.failure:
        return look.wrap(indexer.failure.message, width, "bad")
    words = Msg(" indexing {a}/{b}", " 正在建立索引 {a}/{b}", a=done, b=total)
    return [[*look.bar(done / total, width // 2), look.span(words, "faint")]] if total > done else []
