"""A calibration as three pure functions of what has been recorded: `steps`, `record` and `evaluate`."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.base.version import FORMAT
from core.procedures.registry import TITLES, procedure, procedure_name
from core.record.laboratory import GUARD_BAND
from core.record.session import BOOKKEEPING, Progress, Session
from core.record.tree import field_at, get, leaves, put, single_fields
from core.results.evaluation import Evaluation, Table, quantities
from core.workflow.answers import Answer, Edit, Stamp
from core.workflow.steps import Counter, Hold, Plan, Readings, Step, plan


def new_session(name: str, stamp: Stamp, *, simulated: bool = False, like: Session | None = None) -> Session:
    """An empty session, dated today. With `like`, it starts from that session's instrument and customer."""
    name = procedure_name(name)
    chosen = procedure(name)
    session = chosen.session_type(FORMAT, name, simulated or None)
    session = put(session, ("job", "date"), stamp.at.date())
    session = put(session, ("job", "interval_months"), chosen.interval_months)
    for path, field in single_fields(type(session)):
        if like and field.carry and (value := get(like, path)) is not None:
            session = put(session, path, value)
    edit = Edit(session, stamp)
    edit.log("created")
    return edit.session


def steps(session: Session) -> Plan:
    """Every step that the session has as it stands, and which of them are done."""
    return plan(session, tuple(procedure(session.procedure).steps(session)))


def record(session: Session, answer: Answer, stamp: Stamp) -> Session:
    """The session after `answer`. Changing what was signed withdraws the signatures."""
    if session.certified:
        raise CalbenchError(
            Msg("it is approved and sealed; make a revision to correct it", "已批准并封存；如需更正，请新建修订版")
        )
    edit = Edit(session, stamp)
    answer.apply(edit)
    chosen = procedure(session.procedure)
    for path, value in chosen.follow_up(session, edit.session) if chosen.follow_up else ():
        edit.set(path, value)
    if session.signatures and structs.replace(edit.session, log=session.log) != session:
        for signature in session.signatures:
            edit.log("unsigned", key=signature.role, old=signature.name)
        edit.session = structs.replace(edit.session, signatures=())
    chosen.validate(edit.session)
    return edit.session


def evaluate(session: Session) -> Evaluation:
    """Results, checks, deviations, budget and tables. What cannot be computed yet is listed in `missing`."""
    out = Evaluation(session.procedure, guard_band=session.laboratory.decision_rule == GUARD_BAND)
    out.deviations += _outside_conditions(session)
    procedure(session.procedure).evaluate(session, out)
    _report_waits(session, out)
    if any(entry.remote for entry in session.log):
        en = "Some times were keyed over a network, whose delay cannot be seen from here."
        out.warnings.append(Msg(en, "部分时间通过网络远程按键计时，网络延迟无法在本机测得。"))
    return out


def _report_waits(session: Session, out: Evaluation) -> None:
    """A table of the holds and counts, and a deviation for each one cut short."""
    timed = [
        entry
        for entry in session.progress
        if entry.reason or entry.skipped or entry.elapsed_s is not None or entry.cycles
    ]
    if not timed:
        return
    by_key = {step.key: step for step in procedure(session.procedure).steps(session)}
    waits = [(by_key[entry.step], entry) for entry in timed if entry.step in by_key]
    out.deviations += [_shortened(step, entry) for step, entry in waits if entry.reason]
    out.tables.append(_waits_table(waits))


def _outside_conditions(session: Session) -> Iterator[Msg]:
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
            had, wanted = (f"{text} {field.unit}".strip() for text in (field.show(value), field.usual_range()))
            yield Msg(en, zh, f=field.label, v=had, r=wanted)
    for standard in session.standards:
        if standard.expired(session.job.date):
            en, zh = "The certificate of the standard {s} expired on {d}.", "标准器 {s} 的证书已于 {d} 到期。"
            yield Msg(en, zh, s=standard.title, d=standard.valid_until)


def _shortened(step: Step, entry: Progress) -> Msg:
    if isinstance(step, Hold):
        what = Msg(
            "{a} s of the {b} s required", "应不少于 {b} s，实为 {a} s", a=entry.elapsed_s or Decimal(0), b=step.seconds
        )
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


def _waits_table(waits: list[tuple[Step, Progress]]) -> Table:
    rows: list[tuple[Words, Words, str]] = [(step.title, *_waited(step, entry)) for step, entry in waits]
    return quantities(Msg("Holds and purges", "保持时间与置换次数"), rows)


def designation(session: Session) -> Msg:
    """What the calibration followed. The texts carry no number, so only the laboratory can give one."""
    title = procedure(session.procedure).specification
    if session.laboratory.designation:
        return join((session.laboratory.designation, title), " ")
    return Msg("{t} (draft)", "{t}（征求意见稿）", t=title)


def heading(session: Session) -> Msg:
    """A session in one line."""
    serial = Msg("S/N {s}", "编号 {s}", s=session.instrument.serial) if session.instrument.serial else ""
    revision = f"R{session.revision.number}" if session.revision else ""
    return join((TITLES[session.procedure], serial, join((session.job.record_no, revision), " ")), " · ")
