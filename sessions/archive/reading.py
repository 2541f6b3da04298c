"""From a session file to its summary."""

from pathlib import Path

from core import engine, review
from core.base.i18n import say
from core.procedures.registry import TITLES, title_of
from core.record.seal import seal_is_whole
from core.record.session import Session
from core.results.evaluation import Evaluation
from core.review.returning import in_words, unanswered
from sessions.archive.summary import FileVersion, Summary
from sessions.storage.files import load


def _state(session: Session, evaluation: Evaluation) -> str:
    if session.simulated:
        return "simulated"
    if session.void:
        return "void"
    if session.certified and not seal_is_whole(session):
        return "broken-seal"
    if session.certified:
        return "copy" if session.is_copy else "approved"
    if not session.signatures and (evaluation.missing or (session.guided and engine.steps(session).current)):
        return "open"
    if unanswered(session):
        return "returned"
    return ("measured", "signed", "checked")[len(review.valid_signatures(session, evaluation))]


def summary_of(path: Path, data: bytes, name: str, stamp: FileVersion) -> Summary:
    """An approved session's figures are those issued."""
    session = load(path, data)
    if session.certified:
        issued = engine.printout(session)
        evaluation, due, title = issued.evaluation, issued.due, issued.title
    else:
        evaluation, due, title = engine.evaluate(session), engine.recalibration(session)[1], title_of(session)
    state = _state(session, evaluation)
    if state in ("open", "void"):
        due = evaluation.next_measurement if state == "open" else None
    job, headline = session.job, evaluation.headline
    returned = unanswered(session)
    remark = in_words(returned) if returned else None
    return Summary(
        name,
        stamp,
        state,
        session.procedure,
        job.record_no,
        job.certificate_no,
        job.date,
        job.customer,
        session.instrument.name,
        session.instrument.serial,
        evaluation.verdict,
        headline.value if headline else None,
        headline.unit if headline else "",
        say(headline.shown, "en") if headline else "",
        headline.uncertainty if headline else "",
        due,
        session.revision.replaces if session.revision else "",
        operator=job.operator,
        manufacturer=session.instrument.manufacturer,
        model=session.instrument.model,
        standards=tuple((standard.name, standard.number, standard.certificate) for standard in session.standards),
        error_as_found=evaluation.as_found.value if evaluation.as_found else None,
        seal=session.certified.sha256 if session.certified else "",
        people=(job.operator, *(s.name for s in session.signatures), *(r.by for r in session.sent_back)),
        sent_back=(remark.en, remark.zh) if remark else None,
        subject=evaluation.subject,
        adjusted=bool(evaluation.adjustments),
        found_shown=say(evaluation.as_found.shown, "en") if evaluation.as_found else "",
        own_title=None if session.procedure in TITLES else (title.en, title.zh),
    )
