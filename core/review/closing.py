"""Revising an approved session, and closing one that will get no certificate."""

from decimal import Decimal

from msgspec import structs

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.version import FORMAT
from core.record.fields import storable
from core.record.places import path_of
from core.record.seal import seal_is_whole
from core.record.session import AT, FIXED, Revision, Session, Voided
from core.record.tree import field_at, key_name, leaves
from core.workflow.answers import Edit, Stamp


def _need_name_and_reason(stamp: Stamp, reason: str) -> None:
    if not reason.strip() or not stamp.who.strip():
        raise CalbenchError(Msg("a name and a reason are needed", "需要填写姓名和原因"))


def revise(session: Session, stamp: Stamp, reason: str) -> Session:
    """An open copy of an approved session, which names the certificate that it replaces."""
    if session.certified is None:
        raise CalbenchError(
            Msg("only an approved session is revised; amend this one", "只有已批准的记录才需修订；请直接更正")
        )
    if session.is_copy:
        raise CalbenchError(Msg("a customer's copy holds no readings to revise", "客户副本不含读数，不能修订"))
    if not seal_is_whole(session):
        raise CalbenchError(
            Msg("its seal is broken; restore the approved file first", "封存已破坏，请先恢复批准时的文件")
        )
    _need_name_and_reason(stamp, reason)
    number = session.revision.number + 1 if session.revision else 1
    replaced = session.job.certificate_no
    revision = Revision(number, replaced, session.certified.sha256, storable(reason))
    edit = Edit(structs.replace(session, format=FORMAT, revision=revision, signatures=(), certified=None), stamp)
    edit.log("revised", old=replaced, reason=reason)
    edit.set(path_of(AT.job.certificate_no), f"{replaced.removesuffix(f'-R{number - 1}')}-R{number}", reason=reason)
    _clear_what_is_now_refused(edit)
    engine.validate(edit.session)
    return edit.session


def _clear_what_is_now_refused(edit: Edit) -> None:
    """Today's ranges apply to the revision, and it would not open again with such a value. The log keeps it."""
    for path, value in list(leaves(structs.replace(edit.session, log=()))):
        if path[0] in FIXED or not isinstance(value, Decimal):
            continue
        try:
            field_at(type(edit.session), path).check(value)
        except CalbenchError as error:
            if isinstance(path[-1], int):  # taking one from a list would shift the others
                raise error.within(key_name(path)) from None
            edit.set(path, None, reason=f"{error.cause.zh} {error.cause.en}")


def void(session: Session, stamp: Stamp, reason: str) -> Session:
    """Close a job, or withdraw a revision, before approval. Everything in it stays on record."""
    engine.check_open(session)
    _need_name_and_reason(stamp, reason)
    edit = Edit(session, stamp)
    edit.withdraw_signatures()
    edit.log("closed", reason=reason)
    return structs.replace(
        edit.session, void=Voided(storable(stamp.who), stamp.at.replace(microsecond=0), storable(reason))
    )
