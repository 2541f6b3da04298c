"""Sending a signed record back to its operator, with a remark that stays inside the laboratory."""

from msgspec import structs

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.parsing import tidy
from core.record.fields import storable
from core.record.session import SentBack, Session
from core.record.signatures import same_person
from core.workflow.answers import Edit, Stamp


def check_returnable(session: Session, name: str, remark: str) -> None:
    """Refuse a record that is not with its reviewers, its own operator, or an empty remark."""
    engine.check_open(session)
    if not session.signatures:
        en = "the operator has not signed it, so it is still with them"
        raise CalbenchError(Msg(en, "校准员尚未签字，记录仍在校准员处"))
    if not tidy(name) or not tidy(remark):
        raise CalbenchError(Msg("a name and a remark are needed", "需要填写姓名和退回意见"))
    if same_person(name, session.job.operator):
        en = "a checker or approver sends it back; its operator can simply mend it"
        raise CalbenchError(Msg(en, "应由核验员或批准人退回；校准员可直接更正"))


def send_back(session: Session, stamp: Stamp, remark: str) -> Session:
    """Withdraw every signature, and keep the remark for the operator."""
    check_returnable(session, stamp.who, remark)
    edit = Edit(session, stamp)
    edit.withdraw_signatures()
    edit.log("returned", reason=remark)
    returned = SentBack(storable(stamp.who), stamp.at.replace(microsecond=0), storable(remark))
    return structs.replace(edit.session, sent_back=(*session.sent_back, returned))


def unanswered(session: Session) -> SentBack | None:
    """The last remark, until the operator signs again."""
    if not session.sent_back or session.signatures or session.void:
        return None
    turns = [entry.action for entry in session.log if entry.action in ("returned", "signed")]
    return None if turns[-1:] == ["signed"] else session.sent_back[-1]


def in_words(returned: SentBack) -> Msg:
    en, zh = "Sent back by {n} on {d}: {r}", "{n} 于 {d} 退回：{r}"
    return Msg(en, zh, n=returned.by, d=returned.at.date(), r=returned.remark)
