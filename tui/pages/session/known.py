"""The names that the laboratory already knows, for the fields that complete."""

from core.record.places import path_of
from core.record.session import AT, Session
from core.record.tree import KeyPath
from sessions.laboratory.bench import Bench
from sessions.laboratory.earlier import real_jobs
from tui.parts.completion import Names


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
    return None
