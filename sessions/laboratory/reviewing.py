"""Sending a record back, signing one as it was shown, and withdrawing a certificate."""

import contextlib
from pathlib import Path

from msgspec import Struct

from core import engine, review
from core.base.errors import CalbenchError
from core.base.i18n import SEMICOLON, Msg, join
from core.base.parsing import tidy
from core.base.version import FORMAT
from core.record.fields import storable
from core.record.seal import seal_is_whole
from core.record.session import Session
from core.results.evaluation import Evaluation
from core.review import returning
from core.workflow.answers import Stamp
from sessions.archive.withdrawals import Withdrawal, withdrawal_warning, write_notice
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.storage.disk import read_bytes
from sessions.storage.files import load
from sessions.storage.store import Store

CHANGED = Msg("it has changed since it was shown; look at it again", "显示后记录已有改动，请重新查看")


def send_back(bench: Bench, session: Session, stamp: Stamp, remark: str) -> Session:
    """A checker or an approver may, whichever of them is next."""
    returning.check_returnable(session, stamp.who, remark)
    with contextlib.suppress(CalbenchError):
        office.check_role(bench, stamp, "approver", session.procedure)
        return returning.send_back(session, stamp, remark)
    office.check_role(bench, stamp, "checker", session.procedure)
    return returning.send_back(session, stamp, remark)


class Shown(Struct, frozen=True):
    """A record as its signer saw it."""

    path: Path
    data: bytes
    session: Session
    evaluation: Evaluation
    role: str  # whose turn it is

    @classmethod
    def of(cls, bench: Bench, path: Path, name: str = "") -> "Shown":
        """Raises if it cannot be signed as it stands, or not by `name`."""
        data = read_bytes(path)
        session = load(path, data)
        engine.check_open(session)
        evaluation = engine.evaluate(session)
        _refuse_gaps(review.gaps(session, evaluation))
        if returned := returning.unanswered(session):
            raise CalbenchError(returning.in_words(returned))
        if name:
            review.check_signer(session, name, office.distrust(bench, session))
        return cls(path, data, session, evaluation, office.next_signer(bench, session, evaluation) or "")


def _refuse_gaps(gaps: list[Msg]) -> None:
    if gaps:
        raise CalbenchError(join(gaps, SEMICOLON), Msg("cannot sign yet", "尚不能签字"))


def sign_as_shown(bench: Bench, shown: Shown, stamp: Stamp, title: str) -> Session:
    """Sign and save the file, unless a single byte of it has changed."""
    store, session = Store.open(shown.path)
    with store:
        if store.refusal:
            raise store.refusal
        if read_bytes(shown.path) != shown.data or office.next_signer(bench, session) != shown.role:
            raise CalbenchError(CHANGED)
        _refuse_gaps(office.gaps(bench, session, shown.evaluation, shown.path))
        signed = office.sign(bench, session, stamp, title if shown.role == "approver" else "")
        office.save_signed(bench, store, session, signed)
    return signed


def check_withdrawable(bench: Bench, session: Session, path: Path) -> str:
    """The seal of a certificate that stands. Raises for anything else."""
    if not session.certified:
        en = "it has no certificate to withdraw; a job that is not approved is voided"
        raise CalbenchError(Msg(en, "尚未签发证书，无需撤销；未批准的任务请作废"))
    if session.is_copy:
        en = "this is a customer's copy; withdraw the laboratory's file"
        raise CalbenchError(Msg(en, "这是客户副本，请对实验室的原文件撤销"))
    if not seal_is_whole(session):
        en = "its seal is broken; restore the approved file first"
        raise CalbenchError(Msg(en, "封存已破坏，请先恢复批准时的文件"))
    if already := withdrawal_warning(session, path, [bench.home]):
        raise CalbenchError(already)
    return session.certified.sha256


def withdraw(bench: Bench, session: Session, path: Path, stamp: Stamp, reason: str) -> None:
    """An approver withdraws the certificate of the file `path`, which stays as it is. No scan may be under way."""
    seal = check_withdrawable(bench, session, path)
    if not tidy(stamp.who) or not tidy(reason):
        raise CalbenchError(Msg("a name and a reason are needed", "需要填写姓名和原因"))
    office.check_role(bench, stamp, "approver", session.procedure)
    at = stamp.at.replace(microsecond=0)
    withdrawal = Withdrawal(FORMAT, session.job.certificate_no, seal, storable(stamp.who), at, storable(reason))
    inside = path.resolve().is_relative_to(bench.home.resolve())
    if inside or any(entry.seal == seal for entry in bench.archive.refresh()):
        write_notice(withdrawal, bench.home)
    if not inside:
        write_notice(withdrawal, path.resolve().parent)
