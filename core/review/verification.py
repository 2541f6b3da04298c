"""Whether an approved session is as it was approved, and what today's edition would make of it."""

from msgspec import Struct

from core import engine
from core.base.i18n import Msg
from core.procedures.registry import TITLES, procedure_of
from core.record.seal import seal_is_whole
from core.record.session import Session
from core.record.signatures import SIGNERS
from core.results.differences import Difference, differences
from core.review.proofs import flaw
from core.review.signing import does_not_hold, lapse, signatures_in_order

NOT_APPROVED = Msg("it has not been approved, so it has no seal", "尚未批准，没有封存摘要")
_BROKEN = Msg("the content was changed after approval: the seal is broken", "批准后内容被改动：封存已破坏")


class Verification(Struct, frozen=True):
    seal: bool | None  # whether it is whole; None before approval
    signatures: list[bool]  # whether each holds
    edition: int | None
    current_edition: int
    differences: list[Difference]  # from what today's edition gives
    faults: list[Msg]
    notes: list[Msg]  # what is no fault, but worth knowing


def _signatures(session: Session, *, sealed: bool) -> list[bool]:
    if session.format == 1:  # they say nothing that the seal does not
        return [sealed] * len(session.signatures)
    seen = session.signatures[-1].results_sha256 if session.signatures else ""
    held = zip(signatures_in_order(session), session.signatures, strict=True)
    return [holds and signature.results_sha256 == seen for holds, signature in held]


def _faults(session: Session, signatures: list[bool], *, sealed: bool) -> list[Msg]:
    if not sealed:
        flawed = ((signature, flaw(session, signature)) for signature in session.signatures)
        return [_BROKEN, *(does_not_hold(signature, cause) for signature, cause in flawed if cause)]
    found = []
    for signature, holds in zip(session.signatures, signatures, strict=True):
        if not holds:
            found.append(does_not_hold(signature, flaw(session, signature)))
    if len(signatures) != len(SIGNERS):
        found.append(Msg("it does not have its three signatures", "三级签字不全"))
    return found


def faults(session: Session) -> list[Msg]:
    """What is wrong with an approved session's seal and signatures. This needs no formula."""
    sealed = seal_is_whole(session)
    return _faults(session, _signatures(session, sealed=sealed), sealed=sealed)


def _differences(session: Session) -> list[Difference]:
    if session.is_copy:
        return []
    today = engine.recompute_sealed(session)
    if today is None:
        beyond = Msg("beyond what can be evaluated", "无法计算")
        return [Difference("readings", Msg("Readings", "读数"), Msg("valid", "有效"), beyond)]
    return differences(engine.evaluate(session), today)


def _current_edition(session: Session) -> int:
    """A laboratory's own procedure is embedded, so its edition is always the one issued."""
    if session.certified and session.is_copy and session.procedure not in TITLES:
        return session.certified.edition or 1
    return procedure_of(session).edition


def verify(session: Session) -> Verification:
    """Check the seal and the signatures, and evaluate the readings again."""
    current = _current_edition(session)
    if session.certified is None:
        return Verification(None, [not lapse(session)] * len(session.signatures), None, current, [], [NOT_APPROVED], [])
    sealed, edition = seal_is_whole(session), session.certified.edition or 1
    signatures = _signatures(session, sealed=sealed)
    found, notes = _faults(session, signatures, sealed=sealed), []
    differing = _differences(session) if sealed else []
    if session.is_copy:
        en = "This is the customer's copy. It holds no readings, so nothing is computed again."
        notes.append(Msg(en, "这是客户副本，不含读数，因此不作重算。"))
    elif edition == current and differing:
        en = "the seal is whole, but edition {e} of the method now computes otherwise"
        found += [Msg(en, "封存完好，但同一版次（第 {e} 版）的方法重算结果不同", e=edition)]
        found += [difference.message for difference in differing]
    elif sealed and edition != current:
        outcome = (
            Msg("would give otherwise:", "给出不同的结果：")
            if differing
            else Msg("gives the same.", "给出相同的结果。")
        )
        en, zh = (
            "Issued under edition {a} of the method. Today's edition {b} {o}",
            "按第 {a} 版方法签发。现行的第 {b} 版{o}",
        )
        notes += [Msg(en, zh, a=edition, b=current, o=outcome), *(difference.message for difference in differing)]
    return Verification(sealed, signatures, edition, current, differing, found, notes)
