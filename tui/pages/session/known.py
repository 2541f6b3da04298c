"""The names that the laboratory already knows, for the fields that complete."""

from core.base.i18n import Msg
from core.procedures.registry import is_test
from core.record.fields import Value
from core.record.places import path_of
from core.record.session import AT, Session
from core.record.tree import KeyPath
from sessions.laboratory.bench import Bench
from sessions.laboratory.earlier import real_jobs
from tui.parts.completion import Names

_SAMPLING_POINT = ("sample", "point")


def names_for(bench: Bench, session: Session, path: KeyPath) -> Names | None:
    """None for a field that does not complete."""
    jobs = real_jobs(bench)
    if path == path_of(AT.job.customer):
        return Names((*(customer.name for customer in bench.settings.customers), *(job.customer for job in jobs)))
    if path == path_of(AT.job.operator):
        staff = bench.settings.staff
        return Names([p.name for p in staff.people if not p.has_left] if staff else [job.operator for job in jobs])
    if path == path_of(AT.instrument.manufacturer):
        return Names(job.manufacturer for job in sorted(jobs, key=lambda job: job.procedure != session.procedure))
    if path == path_of(AT.instrument.model):
        maker = session.instrument.manufacturer
        likeliest = sorted(jobs, key=lambda job: (job.manufacturer != maker, job.procedure != session.procedure))
        return Names(job.model for job in likeliest)
    if path == _SAMPLING_POINT and is_test(session.procedure):
        return Names(job.subject for job in jobs if job.procedure == session.procedure)
    return None


def doubt_operator(bench: Bench, session: Session, path: KeyPath, value: Value) -> Msg | None:
    """Said when the name is typed, because otherwise it shows only at signing, hours later."""
    staff = bench.settings.staff
    if path != path_of(AT.job.operator) or staff is None:
        return None
    person = staff.find(str(value))
    if person and not person.has_left and person.grant("operator", session.procedure):
        return None
    en = "the staff list has no operator {n} for this procedure, so the record could not be signed"
    return Msg(en, "人员名单中没有可操作本项目的 {n}，记录将无法签字", n=str(value))
