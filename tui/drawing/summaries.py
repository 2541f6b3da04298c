"""A session of the archive as one line."""

from core.base.i18n import COLON, Msg, Words, join
from core.metrology.rounding import with_unit
from core.results.evaluation import VERDICTS
from sessions.archive.summary import STATES, Summary
from sessions.laboratory.tasks import TASKS, Task
from tui.drawing.look import Line, Look, Span
from tui.indexer import Indexer

_MARKS = {"within-limits": ("✓", "good"), "outside-limits": ("✗", "bad"), "undecided": ("?", "warning")}
_DAY_WIDTH, _NUMBER_WIDTH, _SERIAL_WIDTH, _STATE_WIDTH = 10, 16, 10, 11
_ROOMY = 60
_STATE_STYLES = {"damaged": "bad", "broken-seal": "bad", "withdrawn": "bad", "returned": "warning"}


def _description(entry: Summary, width: int) -> Words:
    title = entry.title
    if entry.state == "simulated":  # every demo has the same customer
        return title
    if width > _ROOMY:
        return join((title, entry.customer), " · ")
    return entry.customer or title


def about(entry: Summary) -> Words:
    """What a line has no room to say."""
    if entry.damage:
        return join((entry.name, Msg(*entry.damage)), COLON)
    if entry.sent_back:
        return Msg(*entry.sent_back)
    error, verdict = with_unit(entry.error_shown, entry.unit), VERDICTS[entry.verdict]
    facts = (entry.title, entry.customer, entry.model, entry.operator, entry.certificate_no)
    return join((*facts, error, verdict, entry.name), " · ")


def summary_line(look: Look, entry: Summary, width: int) -> Line:
    """Day, number, serial, customer, verdict and state."""
    state = look.fit(STATES[entry.state], _STATE_WIDTH), _STATE_STYLES.get(entry.state, "")
    return _line(look, entry, state, width)


def task_line(look: Look, task: Task, width: int) -> Line:
    """The same, with what is to be done in place of the state."""
    state = look.fit(TASKS[task.kind], _STATE_WIDTH), "warning" if task.entry.sent_back else ""
    return _line(look, task.entry, state, width)


def _line(look: Look, entry: Summary, state: Span, width: int) -> Line:
    before_mark = width - _STATE_WIDTH - 3
    if entry.damage:
        return [(look.fit(about(entry), before_mark) + "   ", ""), state]
    number = entry.certificate_no if entry.replaces else entry.record_no
    text = (
        f"{look.fit(str(entry.day or ''), _DAY_WIDTH)} "
        f"{look.fit(number or entry.name, _NUMBER_WIDTH)} "
        f"{look.fit(entry.serial, _SERIAL_WIDTH)} "
    )
    rest = before_mark - (_DAY_WIDTH + _NUMBER_WIDTH + _SERIAL_WIDTH + 3)
    text += look.fit(_description(entry, rest), rest)
    mark, style = _MARKS.get(entry.verdict, (" ", ""))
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
