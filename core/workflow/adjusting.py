"""Measuring again after an adjustment or repair (ISO/IEC 17025, 7.8.4.1).

The session's own members always hold the latest round. Each earlier round lies in an `Adjustment`, and is given to
the procedure as a session of its own, so no procedure needs to know.
"""

from datetime import date

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.fields import storable
from core.record.session import LogEntry, Progress, Session, measured_members
from core.record.tree import key_name, members, put, single_fields
from core.workflow.answers import Answer, Edit
from core.workflow.steps import Changes, Form, Plan, Standards

_SETTINGS = ("method", "setup", "auxiliary", "duct")  # they describe the instrument and the rig, and are not measured


def _key(number: int) -> str:
    return key_name(("adjustments", number))


def _logged_at(session: Session, number: int) -> int:
    """Where the log has that adjustment. One typed from paper comes before all of it."""
    places = (n for n, entry in enumerate(session.log) if (entry.action, entry.key) == ("adjusted", _key(number)))
    return max(places, default=0)


def _mends_a_round(entry: LogEntry) -> bool:
    return entry.key.startswith("adjustments[") and entry.action != "adjusted"


def _log_of(session: Session, number: int) -> tuple[LogEntry, ...]:
    """What was done in one round, and any later mending of its values, under the keys that they had then."""
    start = _logged_at(session, number - 1) if number else 0
    end = _logged_at(session, number) if number < len(session.adjustments) else len(session.log)
    prefix = f"{_key(number)}."
    during = [entry for entry in session.log[start:end] if not _mends_a_round(entry)]
    later = [structs.replace(e, key=e.key.removeprefix(prefix)) for e in session.log[end:] if e.key.startswith(prefix)]
    created = session.log[:1] if start and session.guided else ()
    return (*created, *during, *later)


def latest_round(session: Session) -> Session:
    """The session as left."""
    if not session.adjustments:
        return session
    return structs.replace(session, adjustments=(), log=_log_of(session, len(session.adjustments)))


def earlier_rounds(session: Session) -> list[Session]:
    """The session as it stood before each adjustment. The first is as found."""
    rounds = []
    for number, adjustment in enumerate(session.adjustments):
        measured = {name: getattr(adjustment, name) for name in measured_members(type(session))}
        job = structs.replace(session.job, date=adjustment.date or session.job.date)
        log = _log_of(session, number)
        rounds.append(
            structs.replace(session, **measured, job=job, progress=adjustment.progress, adjustments=(), log=log)
        )
    return rounds


def has_readings(session: Session, plan: Plan) -> bool:
    """Whether the latest round has measured anything, or ended on a failed check."""
    return plan.current is None or any(step.has_readings(session) for step in plan.steps)


def _progress_that_stands(session: Session, plan: Plan) -> tuple[Progress, ...]:
    """The headings and the choice of standards serve every round."""
    keys = {s.key for s in plan.steps if isinstance(s, Standards) or (isinstance(s, Form) and s.heading)}
    return tuple(entry for entry in session.progress if entry.step in keys)


def _emptied(session: Session) -> Session:
    """Without its readings and checks. Of the set-up, only what a device could have read goes."""
    blank = type(session)(session.format, session.procedure)
    cleared = {name: getattr(blank, name) for name in measured_members(type(session)) if name not in _SETTINGS}
    session = structs.replace(session, **cleared)
    for path, field in single_fields(type(session)):
        if path[0] in _SETTINGS and field.role:
            session = put(session, path, None)
    return session


class Adjust(Answer, frozen=True):
    """Put this round of measurements by, and begin the next on `day`."""

    plan: Plan
    kind: str
    work: str
    day: date
    entails: Changes = ()  # the procedure's own changes to the set-up

    def apply(self, edit: Edit) -> None:
        session = edit.session
        if not has_readings(session, self.plan):
            raise CalbenchError(Msg("nothing has been measured yet", "尚未进行任何测量"))
        if not self.work.strip():
            raise CalbenchError(Msg("say what was done", "请填写调整或修理内容"))
        if session.job.date and self.day < session.job.date:
            en, zh = "{d} is before the first measurements, on {f}", "{d} 早于调整前的测量日期 {f}"
            raise CalbenchError(Msg(en, zh, d=self.day, f=session.job.date))
        node = members(type(session))["adjustments"].node
        assert node
        measured = {name: getattr(session, name) for name in measured_members(type(session))}
        about = {"kind": self.kind, "work": storable(self.work), "date": session.job.date}
        number = len(session.adjustments)
        after = put(_emptied(session), ("adjustments", number), node(**about, progress=session.progress, **measured))
        for path, value in self.entails:
            after = put(after, path, value)
        after = put(after, ("job", "date"), self.day)
        edit.session = structs.replace(after, progress=_progress_that_stands(session, self.plan))
        edit.log("adjusted", key=_key(number), reason=self.work)


class TakeBackAdjustment(Answer, frozen=True):
    """For an adjustment entered by mistake. It is possible until something is measured again."""

    plan: Plan
    reason: str

    def apply(self, edit: Edit) -> None:
        session = edit.session
        if not session.adjustments or has_readings(session, self.plan):
            raise CalbenchError(Msg("readings have been taken since the adjustment", "调整后已有新的读数"))
        before = earlier_rounds(session)[-1]
        edit.session = structs.replace(before, adjustments=session.adjustments[:-1], log=session.log)
        edit.log(
            "discarded", key=_key(len(session.adjustments) - 1), old=session.adjustments[-1].work, reason=self.reason
        )
