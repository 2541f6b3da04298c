"""A calibration as three pure functions of what has been recorded: `steps`, `record` and `evaluate`."""

from datetime import date

from msgspec import structs

from core.base.dates import add_months
from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.metrology.decisions import SIMPLE
from core.metrology.uncertainty import COVERAGE_FACTOR, Budget
from core.procedures.registry import blank_session, is_test, procedure_of, title_of
from core.record.places import path_of
from core.record.seal import seal_is_whole
from core.record.session import AT, Session
from core.record.tree import get, key_name, put, single_fields
from core.results.conditions import outside_conditions, received_too_late
from core.results.differences import differing_figures
from core.results.evaluation import AS_LEFT, Evaluation, budget_table
from core.results.printout import Printout, from_certified
from core.results.rounds import as_found_and_left, combine
from core.results.statements import statements
from core.workflow.account import changes_table, set_up_tables
from core.workflow.adjusting import Adjust, earlier_rounds, latest_round
from core.workflow.answers import Answer, Edit, Stamp
from core.workflow.captures import devices_table
from core.workflow.corrections import corrected
from core.workflow.register import disagreements, failed_checks
from core.workflow.steps import Plan, plan
from core.workflow.waits import cut_short, skips_as_zero, waits, waits_table

BROKEN_SEAL = Msg("The content was changed after approval: the seal is broken.", "批准后内容被改动：封存已破坏。")
_BEYOND_THE_FORMULAS = (ArithmeticError, LookupError, ValueError)  # a sealed file is read without today's ranges


def new_session(blank: Session | str, stamp: Stamp, *, simulated: bool = False, like: Session | None = None) -> Session:
    """A procedure's blank session, dated today. With `like`, it starts from that session's instrument and customer."""
    session = blank_session(blank) if isinstance(blank, str) else blank
    session = structs.replace(session, simulated=simulated or None)
    session = put(session, ("job", "date"), stamp.at.date())
    session = put(session, ("job", "interval_months"), procedure_of(session).interval_months or None)
    theirs = dict(single_fields(type(like))) if like else {}  # another edition of a laboratory's own may differ
    for path, field in single_fields(type(session)):
        if field.carry and theirs.get(path) == field and (value := get(like, path)) is not None:
            session = put(session, path, value)
    edit = Edit(session, stamp)
    edit.log("created")
    return edit.session


def steps(session: Session) -> Plan:
    """Every step that the session has as it stands, and which of them are done."""
    try:
        return plan(session, tuple(procedure_of(session).steps(latest_round(session))))
    except (*_BEYOND_THE_FORMULAS, CalbenchError):
        if session.certified:
            return Plan((), ())
        raise


def check_open(session: Session) -> None:
    """Refuse a session that can no longer be changed."""
    if session.certified:
        raise CalbenchError(
            Msg("it is approved and sealed; make a revision to correct it", "已批准并封存；如需更正，请新建修订版")
        )
    if session.void:
        raise CalbenchError(Msg("it is void, and can only be read", "记录已作废，只能查看"))


def validate(session: Session) -> None:
    """Refuse what no single field can, in any round."""
    chosen = procedure_of(session)
    for number, before in enumerate(earlier_rounds(session)):
        try:
            chosen.validate(before)
        except CalbenchError as error:
            raise error.within(key_name(("adjustments", number))) from None
    chosen.validate(latest_round(session))


def adjustment(session: Session, kind: str, work: str, day: date) -> Adjust:
    """The answer that begins a new round of measurements."""
    entails = procedure_of(session).after_adjustment
    return Adjust(steps(session), kind, work, day, entails(session) if entails else ())


def record(session: Session, answer: Answer, stamp: Stamp) -> Session:
    """The session after `answer`. Changing what was signed withdraws the signatures."""
    check_open(session)
    edit = Edit(session, stamp)
    answer.apply(edit)
    chosen = procedure_of(session)
    if chosen.follow_up and len(session.adjustments) == len(edit.session.adjustments):
        for path, value in chosen.follow_up(session, edit.session):
            edit.set(path, value)
    if session.signatures and structs.replace(edit.session, log=session.log) != session:
        edit.withdraw_signatures()
    validate(edit.session)
    if (late := received_too_late(edit.session)) and not received_too_late(session):
        raise CalbenchError(late)
    return edit.session


def evaluate(session: Session) -> Evaluation:
    """Results, checks, deviations, budget and tables. Those of an approved session are the ones issued."""
    if session.certified is None:
        return recompute(session)
    return printout(session).evaluation


def recompute(session: Session) -> Evaluation:
    """What today's edition makes of the readings. What cannot be computed yet is listed in `missing`."""
    out = _evaluate_round(latest_round(session))
    if earlier := earlier_rounds(session):
        combine(session, out, [(before, _evaluate_round(before)) for before in earlier])
    out.budget_tables = [budget_table(budget) for budget in out.budgets]
    return out


def _evaluate_round(session: Session) -> Evaluation:
    chosen = procedure_of(session)
    out = Evaluation(
        session.procedure, chosen.edition, session.laboratory.decision_rule or SIMPLE, str(COVERAGE_FACTOR)
    )
    out.deviations += outside_conditions(session)
    out.deviations += dict.fromkeys(failed_checks(session))
    chosen.evaluate(corrected(session, out, chosen.read_from), out)
    out.warnings += [found.message for found in disagreements(session) if found.understates]
    if late := received_too_late(session):  # an earlier release let it be entered
        out.asks(late, "job.received")
    if waited := waits(session, chosen.steps):
        out.deviations += cut_short(waited)
        out.tables.append(waits_table(waited))
    if devices := devices_table(session):
        out.tables.append(devices)
    if any(entry.remote for entry in session.log):
        en = "Some times were keyed over a network, whose delay cannot be seen from here."
        out.warnings.append(Msg(en, "部分时间通过网络远程按键计时，网络延迟无法在本机测得。"))
    return out


def recompute_sealed(session: Session) -> Evaluation | None:
    """None for a customer's copy, and where the readings are beyond what today's formulas take."""
    if session.is_copy:
        return None
    try:
        return recompute(session)
    except _BEYOND_THE_FORMULAS:
        return None


def budgets_to_check(session: Session, evaluation: Evaluation) -> list[Budget]:
    """The budgets with their models, for Monte Carlo. An issued one has today's, if that gives the same figures."""
    if not session.certified:
        return evaluation.budgets
    today = recompute_sealed(session)
    return today.budgets if today and not differing_figures(evaluation, today) else []


def printout(session: Session) -> Printout:
    """All that its documents print besides the stored values. Approval keeps this, so it never changes after."""
    if session.certified is None:
        return _drafted(session, recompute(session))
    issued = _reprinted(session) if session.format == 1 else from_certified(session.certified)
    if not seal_is_whole(session):
        issued.evaluation.warnings.insert(0, BROKEN_SEAL)
    return issued


def recalibration(session: Session) -> tuple[int, date | None]:
    """The interval in months, and the day on which it ends."""
    if is_test(session.procedure):
        return 0, None
    months = session.job.interval_months or procedure_of(session).interval_months
    return months, add_months(session.job.date, months) if session.job.date else None


def _drafted(session: Session, evaluation: Evaluation) -> Printout:
    months, due = recalibration(session)
    said, every_step = (
        statements(session, evaluation, months, due, test=is_test(session.procedure)),
        steps(session).steps,
    )
    set_up, changes = set_up_tables(session, every_step), changes_table(session, every_step)
    for before in earlier_rounds(session)[:1]:
        set_up = as_found_and_left(set_up_tables(before, steps(before).steps), set_up)
    return Printout(title_of(session), designation(session), months, due, said, evaluation, set_up, changes)


def _reprinted(session: Session) -> Printout:
    from core.format_1.reprint import as_certified  # 5 ms that no newer file needs

    short_waits = cut_short(skips_as_zero(waits(session, lambda sealed: steps(sealed).steps)))
    evaluation = as_certified(session, recompute_sealed(session), short_waits)
    return _drafted(put(session, path_of(AT.job.interval_agreed), True), evaluation)  # 0.1.0 always printed it


def designation(session: Session) -> Msg:
    """What the calibration followed. The texts carry no number, so only the laboratory can give one."""
    chosen = procedure_of(session)
    title = chosen.specification
    if session.laboratory.designation:
        return join((session.laboratory.designation, title), " ")
    reprint = session.certified and session.format == 1  # 0.1.0 called every text a draft
    return Msg("{t} (draft)", "{t}（征求意见稿）", t=title) if chosen.draft or reprint else title


def heading(session: Session) -> Msg:
    """A session in one line."""
    serial = Msg("S/N {s}", "编号 {s}", s=session.instrument.serial) if session.instrument.serial else ""
    revision = f"R{session.revision.number}" if session.revision else ""
    title = (
        from_certified(session.certified).title if session.certified and type(session) is Session else title_of(session)
    )
    left = AS_LEFT if session.adjustments and not session.signatures else ""
    return join((title, left, serial, join((session.job.record_no, revision), " ")), " · ")
