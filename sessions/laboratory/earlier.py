"""What earlier jobs can give a new one: the last job, a known instrument, a customer's address."""

import contextlib
from collections.abc import Iterable, Iterator
from itertools import islice

from core.base.errors import CalbenchError
from core.procedures.registry import calibrated_by, is_test
from core.record.fields import Value
from core.record.places import path_of
from core.record.session import AT, Session
from core.record.standards import Standard
from core.record.tree import KeyPath, get, put, single_fields
from core.workflow.answers import Answer, Edit
from sessions.archive.index import fold
from sessions.archive.summary import Summary
from sessions.laboratory.bench import Bench
from sessions.laboratory.customers import named
from sessions.storage.files import load

SERIAL = path_of(AT.instrument.serial)
OF_ONE_INSTRUMENT = (path_of(AT.instrument.made), path_of(AT.instrument.asset_no))
"""With its serial number, what "calibrate again" keeps and another instrument of the same model does not share."""

_NOT_TO_FOLLOW = ("simulated", "damaged", "broken-seal", "void", "copy", "replaced", "withdrawn")
_NEWEST_FILES = 8


def catch_up(bench: Bench) -> None:
    """Take in the index and the newest files, without waiting for a whole archive. No scan may run."""
    with contextlib.suppress(CalbenchError):  # then there is merely less to offer
        for _ in islice(bench.archive.scan(), _NEWEST_FILES + 1):
            pass


def real_jobs(bench: Bench) -> Iterator[Summary]:
    """Newest first."""
    return (entry for entry in bench.archive.entries if entry.state not in _NOT_TO_FOLLOW)


def _others(bench: Bench, session: Session) -> list[Summary]:
    alike = (entry for entry in real_jobs(bench) if entry.procedure == session.procedure and entry.serial)
    return [entry for entry in alike if entry.record_no != session.job.record_no]


def _first_readable(bench: Bench, entries: Iterable[Summary]) -> Session | None:
    for entry in islice(entries, _NEWEST_FILES):
        with contextlib.suppress(CalbenchError):  # gone or damaged since it was indexed
            return load(bench.archive.folder / entry.name)
    return None


def last_job(bench: Bench, session: Session) -> Session | None:
    """The latest of this procedure. That of this bench's operator goes before those of other benches."""
    operator = bench.settings.recall("any", "job.operator")
    return _first_readable(bench, sorted(_others(bench, session), key=lambda entry: entry.operator != operator))


def known_instrument(bench: Bench, session: Session, serial: str, customer: str) -> Session | None:
    """Its latest job. Two makers may use one number, so this customer's instrument goes first."""
    number, owner = fold(serial), fold(customer)
    found = [entry for entry in _others(bench, session) if fold(entry.serial) == number]
    return _first_readable(bench, sorted(found, key=lambda entry: fold(entry.customer) != owner))


def calibration_of(bench: Bench, session: Session) -> Session | None:
    """The latest calibration of the instrument that a test is made with."""
    if not is_test(session.procedure):
        return None
    meter = (calibrated_by(session.procedure), fold(session.instrument.serial))
    return _first_readable(
        bench, (entry for entry in real_jobs(bench) if (entry.procedure, fold(entry.serial)) == meter)
    )


def address_of(bench: Bench, customer: str) -> str:
    """From the laboratory's list, or else from the customer's latest job."""
    if listed := named(bench.settings.customers, customer):
        return listed.address
    job = _first_readable(bench, (entry for entry in real_jobs(bench) if entry.customer == customer))
    return job.job.customer_address if job else ""


def standards_today(bench: Bench, like: Session) -> tuple[list[Standard], list[str]]:
    """Those of `like` as the register has them now, and the titles that it no longer has."""
    register = {standard.title: standard for standard in bench.settings.standards}
    used = dict.fromkeys(standard.title for standard in like.standards)
    return [register[title] for title in used if title in register], [title for title in used if title not in register]


def carried(job: Session, same_instrument: Session | None) -> dict[KeyPath, Value]:
    """The customer from `job`; the rest from the instrument's own last job, or else what `job`'s model shares."""
    values = {path_of(AT.job.place): get(job, path_of(AT.job.place))}
    for path, field in single_fields(type(job)):
        if not field.carry or path == SERIAL:
            continue
        if same_instrument and path[0] != "job":
            values[path] = get(same_instrument, path)
        elif path not in OF_ONE_INSTRUMENT:
            values[path] = get(job, path)
    return {path: value for path, value in values.items() if value is not None}


class Carry(Answer, frozen=True):
    """Starting from an earlier job's values. They replace no entry, so the log has no change to show."""

    values: dict[KeyPath, Value]

    def apply(self, edit: Edit) -> None:
        for path, value in self.values.items():
            edit.session = put(edit.session, path, value)
