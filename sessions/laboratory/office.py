"""Signing and revising, as far as they need the archive and the laboratory's settings."""

from pathlib import Path

from msgspec import structs

from core import review
from core.base.errors import CalbenchError
from core.base.i18n import LANGS, Lang, Msg
from core.procedures.registry import TITLES
from core.record.session import Session
from core.record.signatures import SIGNERS
from core.results.evaluation import Evaluation
from core.workflow.answers import Stamp
from sessions.archive.numbering import CERTIFICATE_PATTERN, claim, claim_next, release
from sessions.archive.revisions import revision_stem
from sessions.laboratory.bench import Bench
from sessions.laboratory.personnel import vouching
from sessions.laboratory.personnel.roster import Roster, roster
from sessions.laboratory.staff import Grant, Person
from sessions.storage.folders import typed_path
from sessions.storage.store import Store


def gaps(bench: Bench, session: Session, evaluation: Evaluation, path: Path) -> list[Msg]:
    """What stands in the way of signing, including a number that another file in the archive already has."""
    found, job = review.gaps(session, evaluation), session.job
    for entry in bench.archive.refresh():
        same_record = job.record_no and entry.record_no == job.record_no and not entry.replaces and not session.revision
        same = same_record or (job.certificate_no and entry.certificate_no == job.certificate_no)
        if (
            same
            and entry.state not in ("simulated", "void", "copy")
            and (bench.archive.folder / entry.name).resolve() != path.resolve()
        ):
            found.append(Msg("A number of its own: {f} has the same", "唯一的编号：{f} 已使用相同编号", f=entry.name))
    return found


def _staff_for_signing(bench: Bench) -> Roster:
    """Only the list as it is now will do: a copy may still have someone who has left."""
    bench.read_shared()
    staff = roster(bench.link)
    bench.link.check_present()
    staff.check_trusted()
    return staff


def _grant(person: Person, role: str, procedure: str) -> Grant:
    if grant := person.grant(role, procedure):
        return grant
    en, zh = "{n} does not hold the role of {r} for: {p}", "{n} 不具备“{p}”的{r}权限"
    raise CalbenchError(Msg(en, zh, n=person.name, r=SIGNERS[role], p=TITLES.get(procedure, procedure)))


def check_role(bench: Bench, stamp: Stamp, role: str, procedure: str) -> None:
    """Refuse a person who does not hold that role for that procedure. With no staff listed, anyone does."""
    staff = _staff_for_signing(bench)
    if staff.in_use:
        _grant(staff.proved(stamp), role, procedure)


def distrust(bench: Bench, session: Session) -> Msg | None:
    """Why the staff list does not let an open session's signatures count, if it does not."""
    return vouching.distrust(roster(bench.link), session)


def next_signer(bench: Bench, session: Session, evaluation: Evaluation | None = None) -> str | None:
    """The role whose turn it is in this laboratory; None once it is approved."""
    return "operator" if distrust(bench, session) else review.next_signer(session, evaluation)


def sign(bench: Bench, session: Session, stamp: Stamp, title: str) -> Session:
    """The next signature. With staff listed it is digital, and has the name and position that the list gives."""
    staff = _staff_for_signing(bench)
    doubted, attestation = vouching.distrust(staff, session), None
    role = review.check_signer(session, stamp.who, doubted)
    if staff.staff:
        person = staff.proved(stamp)
        attestation = review.Attestation(staff.staff.manager.key, _grant(person, role, session.procedure).attestation)
        stamp, title = structs.replace(stamp, who=person.name), person.title or title
    review.check_alike(session, role, digital=bool(attestation))  # before a number is spent
    number = ""
    if role == "approver" and not session.job.certificate_no:
        used = {entry.certificate_no for entry in bench.archive.refresh()}
        pattern = bench.settings.certificate_numbers or CERTIFICATE_PATTERN
        number = claim_next(bench.archive.folder, "certificate", pattern, stamp.at.year, used)
    return review.sign(session, stamp, title, number, attestation, doubted)


def save_signed(bench: Bench, store: Store, before: Session, signed: Session) -> None:
    """If it cannot be saved, a certificate number that this signature took is free again."""
    try:
        store.save(signed)
    except CalbenchError:
        if signed.job.certificate_no != before.job.certificate_no:
            release(bench.archive.folder, "certificate", signed.job.certificate_no)
        raise


def verify(bench: Bench, session: Session) -> review.Verification:
    """Verify it, against the staff list too."""
    return vouching.verify(roster(bench.link), session)


def issued_folder(bench: Bench) -> Path:
    """Where approval writes the record and the certificate."""
    return bench.archive.folder / typed_path(bench.settings.issued_folder or "issued")


def issued_languages(bench: Bench, on_screen: tuple[Lang, ...]) -> tuple[Lang, ...]:
    """The languages of the issued documents."""
    chosen = bench.settings.issued_language
    return tuple(lang for lang in LANGS if chosen in (lang, "both")) or on_screen


def release_revision(bench: Bench, session: Session) -> None:
    """Once a revision is saved as void, its number is free for another."""
    if session.revision and session.void:
        release(bench.archive.folder, "certificate", session.job.certificate_no)


def revise(bench: Bench, session: Session, path: Path, stamp: Stamp, reason: str) -> tuple[Store, Session]:
    """A new file beside the approved one, which stays as it is."""
    if (staff := roster(bench.link)).in_use:
        staff.proved(stamp)
    revised = review.revise(session, stamp, reason)
    assert revised.revision
    if not claim(bench.archive.folder, "certificate", revised.job.certificate_no):
        en, zh = (
            "revision {n} has already been started; find it in the archive",
            "修订版 {n} 已经建立，请在档案中查找",
        )
        raise CalbenchError(Msg(en, zh, n=revised.job.certificate_no))
    try:
        return Store.create(path.parent, revision_stem(session, revised.revision.number), revised), revised
    except CalbenchError:
        release(bench.archive.folder, "certificate", revised.job.certificate_no)
        raise
