"""What the holds and counts of a session came to."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.record.session import Progress, Session
from core.results.evaluation import Table, quantities
from core.workflow.steps import Counter, Hold, Readings, Step

Waits = list[tuple[Step, Progress]]

_TYPED = Msg(" (typed from a stopwatch)", "（秒表读数，手工录入）")


def waits(session: Session, steps: Callable[[Session], Iterable[Step]]) -> Waits:
    """Each wait that was timed, counted or skipped. The steps are slow to make, so only if there is one."""
    timed = [e for e in session.progress if e.reason or e.skipped or e.elapsed_s is not None or e.cycles]
    by_key = {step.key: step for step in steps(session)} if timed else {}
    return [(by_key[entry.step], entry) for entry in timed if entry.step in by_key]


def cut_short(found: Waits) -> list[Msg]:
    """A deviation for each that ended early."""
    return [_shortened(step, entry) for step, entry in found if entry.reason]


def skips_as_zero(found: Waits) -> Waits:
    """0.1.0 printed a skipped hold as one of 0 s, and its reprints do too."""
    return [(step, structs.replace(entry, elapsed_s=entry.elapsed_s or Decimal(0))) for step, entry in found]


def _shortened(step: Step, entry: Progress) -> Msg:
    if isinstance(step, Hold) and entry.elapsed_s is None:
        what = Msg("skipped, where {b} s are required", "应不少于 {b} s，已跳过", b=step.seconds)
    elif isinstance(step, Hold):
        what = Msg("{a} s of the {b} s required", "应不少于 {b} s，实为 {a} s", a=entry.elapsed_s, b=step.seconds)
    elif isinstance(step, Counter):
        what = Msg("{a} cycles of the {b} required", "应不少于 {b} 次，实为 {a} 次", a=entry.cycles or 0, b=step.least)
    else:
        settle = step.settle_s if isinstance(step, Readings) else 0
        what = Msg("read without the {b} s of settling", "未稳定 {b} s 即读数", b=settle)
    return Msg(
        "{t} ({c}): {w}. Reason: {r}", "{t}（{c}）：{w}。原因：{r}", t=step.title, c=step.clause, w=what, r=entry.reason
    )


def _waited(step: Step, entry: Progress) -> tuple[Words, str]:
    if isinstance(step, Counter):
        return str(entry.cycles or 0), ""
    return (Msg("skipped", "跳过"), "") if entry.elapsed_s is None else (str(entry.elapsed_s), "s")


def _label(step: Step, entry: Progress) -> Msg:
    return join((step.title, _TYPED if entry.typed else ""), "")


def _title(steps: list[Step]) -> Msg:
    """Names only the kinds of wait that the table has."""
    timed = [step for step in steps if not isinstance(step, Counter)]
    if not timed:
        return Msg("Purges", "置换次数")
    only_leak_tests = all(step.key.startswith("leak") for step in timed)
    times = Msg("Holds", "保压时间") if only_leak_tests else Msg("Waits", "等待时间")
    return times if len(timed) == len(steps) else Msg("{t} and purges", "{t}与置换次数", t=times)


def waits_table(found: Waits) -> Table:
    rows: list[tuple[Words, Words, str]] = [(_label(step, entry), *_waited(step, entry)) for step, entry in found]
    return quantities(_title([step for step, _ in found]), rows)
