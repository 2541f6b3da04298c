"""A session's signatures against the laboratory's staff list, which knows more than the session alone can."""

from datetime import datetime, timedelta
from itertools import pairwise

from msgspec import structs

from core import review
from core.base.i18n import Msg
from core.record.keys import fingerprint
from core.record.session import Session
from core.record.signatures import SIGNERS, Signature
from sessions.laboratory.personnel.roster import Roster
from sessions.laboratory.staff import Staff

_CLOCKS_DIFFER = timedelta(hours=1)  # a bench whose clock is ahead must not spoil what it signed just in time


def _later(one: datetime, other: datetime | None) -> bool:
    """A time written by hand may have no zone."""
    if other is None:
        return True
    return one.replace(tzinfo=one.tzinfo or other.tzinfo) > other.replace(tzinfo=other.tzinfo or one.tzinfo)


def _too_late(signature: Signature, until: datetime | None) -> bool:
    return _later(signature.at, until and until + _CLOCKS_DIFFER)


def _doubt(staff: Staff, signature: Signature) -> Msg | None:
    """Why the list does not vouch for a signature."""
    if not signature.is_digital:
        return Msg("is only a typed name, though staff are listed", "仅为键入的姓名，而实验室已登记人员")
    if all(manager.key != signature.attested_by for manager in staff.managers):
        en = "is attested by key {a}, which is not the one that this bench has pinned ({b})"
        zh = "由密钥 {a} 证明，而非本机认定的密钥（{b}）"
        return Msg(en, zh, a=fingerprint(signature.attested_by), b=fingerprint(staff.manager.key))
    ends = [after.since for before, after in pairwise(staff.managers) if before.key == signature.attested_by]
    if signature.attested_by != staff.manager.key and _too_late(signature, ends[-1]):
        return Msg("is attested by someone who was no longer the manager", "由当时已卸任的负责人证明")
    person = staff.find(signature.name)
    if person and person.key == signature.key:
        return None
    former = next((old for old in person.former_keys if old.key == signature.key), None) if person else None
    if former is None:
        return Msg("is by a key that the staff list does not have", "所用密钥不在人员名单中")
    if _too_late(signature, former.until):
        return Msg("is dated after its key was withdrawn", "时间晚于其密钥停用的时间")
    return None


def _about(signature: Signature, doubt: Msg) -> Msg:
    return Msg(
        "the signature of {n} ({r}) {d}", "{r} {n} 的签字{d}", n=signature.name, r=SIGNERS[signature.role], d=doubt
    )


def distrust(found: Roster, session: Session) -> Msg | None:
    """Why the signatures of an open session do not count in this laboratory, if they do not."""
    if found.staff is None or session.certified:
        return None
    for signature in session.signatures:
        if doubt := _doubt(found.staff, signature):
            return Msg("Signing starts again: {d}.", "需重新签字：{d}。", d=_about(signature, doubt))
    return None


def _list_notes(staff: Staff, session: Session) -> list[Msg]:
    """Which earlier managers attested its signatures."""
    attesting = {signature.attested_by for signature in session.signatures} - {staff.manager.key}
    earlier = {manager.key: manager.name for manager in staff.managers if manager.key in attesting}
    en = "Key {f} is not the one pinned today, but that of an earlier manager on the list, {n}."
    zh = "密钥 {f} 不是本机现在认定的密钥，而是名单中前任负责人 {n} 的密钥。"
    return [Msg(en, zh, f=fingerprint(key), n=name) for key, name in earlier.items()]


def _against(staff: Staff, session: Session, alone: review.Verification) -> review.Verification:
    typed = not any(signature.is_digital for signature in session.signatures)
    if typed and not any(_later(signature.at, staff.managers[0].since) for signature in session.signatures):
        en = "Its names are typed, with no digital signature, and dated before staff were listed. No key proves either."
        note = Msg(en, "其签字仅为键入的姓名，没有数字签名，时间早于登记人员之时。姓名和时间均无密钥可证。")
        return structs.replace(alone, notes=[*alone.notes, note])
    doubts = [_doubt(staff, signature) for signature in session.signatures]
    remarks = [_about(s, doubt) for s, doubt in zip(session.signatures, doubts, strict=True) if doubt]
    notes = [*alone.notes, *_list_notes(staff, session)]
    if not any(staff.find(signature.name) for signature in session.signatures):
        en = "None of its signers is on this laboratory's staff list: it is another laboratory's, or it is forged."
        stranger = Msg(en, "签字人均不在本实验室的人员名单中：该文件属于其他实验室，或系伪造。")
        return structs.replace(alone, notes=[*notes, stranger, *remarks])
    held = [holds and not doubt for holds, doubt in zip(alone.signatures, doubts, strict=True)]
    return structs.replace(alone, signatures=held, faults=[*alone.faults, *remarks], notes=notes)


def verify(found: Roster, session: Session) -> review.Verification:
    """`review.verify`, and what the list that this bench trusts says of the signers."""
    result, notes = review.verify(session), []
    if found.refusal:
        notes.append(found.refusal.message)
    if why := distrust(found, session):
        result = structs.replace(result, signatures=[False] * len(session.signatures))
        notes.append(why)
    elif found.staff and session.certified:
        result = _against(found.staff, session, result)
    elif not found.staff and any(signature.is_digital for signature in session.signatures):
        en = "This bench has pinned no key. Ask the laboratory whether the attesting key is its manager's."
        notes.append(Msg(en, "本机未认定任何密钥。请向实验室核实，出具证明的密钥是否属于其负责人。"))
    return structs.replace(result, notes=[*result.notes, *notes])
