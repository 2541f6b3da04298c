"""Who signs next, what stands in the way, and signing."""

from itertools import zip_longest

from msgspec import Struct, structs

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import COLON, SEMICOLON, Msg, join
from core.base.parsing import tidy
from core.record.fields import storable
from core.record.places import path_of, value_at
from core.record.seal import signatures_hold, with_signature
from core.record.session import AT, Session
from core.record.signatures import SIGNERS, Signature, same_person
from core.record.tree import KeyPath, field_at, label_at, path_named
from core.results.evaluation import Evaluation
from core.results.printout import seen_digest, to_certified
from core.review.proofs import flaw
from core.workflow.answers import Edit, Stamp

_ON_EVERY_CERTIFICATE = (
    AT.laboratory.name,
    AT.laboratory.address,
    AT.job.record_no,
    AT.job.date,
    AT.job.operator,
    AT.job.customer,
    AT.job.customer_address,
    AT.instrument.name,
    AT.instrument.serial,
)


class Attestation(Struct, frozen=True):
    """The manager's word that the signer's key belongs to that name and role."""

    manager_key: str
    signature: str


def unfit(session: Session, role: str, name: str) -> Msg | None:
    """Why this person cannot sign in this role."""
    is_operator = same_person(name, session.job.operator)
    if role == "operator" and not is_operator:
        return Msg("the operator, {n}, signs first", "应由校准员 {n} 首先签字", n=session.job.operator)
    if role == "checker" and is_operator:
        return Msg("the checker must be another person than the operator", "核验员不能与校准员为同一人")
    if role == "approver" and is_operator:
        return Msg("the approver must be another person than the operator", "批准人不能与校准员为同一人")
    return None


def signatures_in_order(session: Session) -> list[bool]:
    """For each signature: it is unchanged, in its turn, by a person fit to give it, and by its key if it has one."""
    turns = zip_longest(session.signatures, signatures_hold(session), list(SIGNERS)[: len(session.signatures)])
    return [
        holds and s.role == role and not (unfit(session, s.role, s.name) or flaw(session, s))
        for s, holds, role in turns
    ]


def does_not_hold(signature: Signature, cause: Msg | None) -> Msg:
    en, zh = "the signature of {n} ({r}) does not hold", "{r} {n} 的签字无效"
    return join((Msg(en, zh, n=signature.name, r=SIGNERS[signature.role]), cause or ""), COLON)


def lapse(session: Session, evaluation: Evaluation | None = None) -> Msg | None:
    """Why the signatures of a session that is not yet approved no longer count, if they do not."""
    if not session.signatures:
        return None
    if not all(signature.results_sha256 for signature in session.signatures):
        en = "The signatures are of calbench 0.1.0 and do not cover the results, so signing starts again."
        return Msg(en, "原签字由 calbench 0.1.0 生成，未涵盖校准结果，需重新签字。")
    for signature in session.signatures:
        if cause := flaw(session, signature):
            return Msg("Signing starts again: {c}.", "需重新签字：{c}。", c=does_not_hold(signature, cause))
    if len(session.signatures) >= len(SIGNERS) or not all(signatures_in_order(session)):
        return Msg("The file was changed after signing, so signing starts again.", "签字后文件被改动，需重新签字。")
    seen = seen_digest(evaluation or engine.evaluate(session))
    if any(signature.results_sha256 != seen for signature in session.signatures):
        en = "The results are no longer those that were signed, so signing starts again."
        return Msg(en, "校准结果已与签字时不同，需重新签字。")
    return None


def valid_signatures(session: Session, evaluation: Evaluation | None = None) -> tuple[Signature, ...]:
    """The signatures that count towards approval. Those of an approved session are for `verify` to judge."""
    return () if not session.certified and lapse(session, evaluation) else session.signatures


def next_signer(session: Session, evaluation: Evaluation | None = None) -> str | None:
    """The role whose turn it is; None once it is approved."""
    if session.certified:
        return None
    return list(SIGNERS)[len(valid_signatures(session, evaluation))]


def empty_headings(session: Session) -> list[KeyPath]:
    """The fields that a certificate prints, and that are still empty."""
    wanted: list[object] = list(_ON_EVERY_CERTIFICATE)
    for n in range(len(session.standards)):
        wanted += [AT.standards[n].certificate, AT.standards[n].valid_until]
    return [path_of(place) for place in wanted if value_at(session, place) is None]


def gaps(session: Session, evaluation: Evaluation) -> list[Msg]:
    """Whatever stands in the way of signing."""
    if session.simulated:
        return [Msg("A simulated session cannot be signed.", "模拟记录不能签字。")]
    found = [label_at(type(session), path) for path in empty_headings(session)]
    if not session.standards:
        found.append(Msg("The standards used", "校准使用的标准器"))
    return [*found, *(what for what, _ in evaluation.unproven), *evaluation.missing]


def fillable(session: Session, evaluation: Evaluation) -> list[KeyPath]:
    """The gaps that are single values, which a form can ask for."""
    asked = filter(None, (path_named(type(session), key) for _, key in evaluation.unproven))
    return [*empty_headings(session), *(path for path in asked if field_at(type(session), path).kind != "section")]


def lacks_standards(session: Session, evaluation: Evaluation) -> bool:
    """Whether signing waits for a standard to be picked."""
    return not session.standards or any(key == "standards" for _, key in evaluation.unproven)


def check_signer(session: Session, name: str, distrust: Msg | None = None) -> str:
    """The role that `name` would sign in now. Raises if the session or the person is not fit for it.

    `distrust` is the caller's own reason why the signatures so far do not count.
    """
    if session.certified:
        raise CalbenchError(Msg("it is already approved", "已经批准"))
    engine.check_open(session)
    evaluation = engine.evaluate(session)
    lapsed = lapse(session, evaluation) or distrust or ""
    if absent := gaps(session, evaluation):
        needs = join((join(absent, SEMICOLON), lapsed), Msg(". ", "。"))
        raise CalbenchError(needs, Msg("cannot sign yet", "尚不能签字"))
    if not tidy(name):
        raise CalbenchError(Msg("a name is needed", "需要填写姓名"))
    role = list(SIGNERS)[0 if lapsed else len(session.signatures)]
    if cause := unfit(session, role, name):
        raise CalbenchError(join((cause, lapsed), Msg(". ", "。")))
    return role


def check_alike(session: Session, role: str, *, digital: bool) -> None:
    """Refuse a typed name after a digital signature, and the reverse."""
    if role != "operator" and session.signatures[0].is_digital != digital:
        en = "typed names and digital signatures cannot be mixed; sign on a bench of the laboratory's archive"
        raise CalbenchError(Msg(en, "键入的姓名与数字签名不能混用，请在使用实验室档案的工作台上签字"))


def sign(
    session: Session,
    stamp: Stamp,
    title: str = "",
    certificate_no: str = "",
    attestation: Attestation | None = None,
    distrust: Msg | None = None,
) -> Session:
    """Add the next signature, by `stamp.who`. The approver's stores the evaluation as issued, and seals the session.

    With an `attestation` it is a digital signature, by the stamp's key.
    """
    role = check_signer(session, stamp.who, distrust)
    key = stamp.key if attestation else None
    check_alike(session, role, digital=bool(key))
    evaluation = engine.evaluate(session)
    edit = Edit(session, stamp)
    if why := lapse(session, evaluation) or distrust:
        edit.withdraw_signatures(f"{why.zh} {why.en}")
    if role == "approver":
        edit.set(path_of(AT.job.certificate_no), session.job.certificate_no or certificate_no or session.job.record_no)
        edit.session = structs.replace(edit.session, certified=to_certified(engine.printout(edit.session)))
    edit.log("signed", key=role)
    at = stamp.at.replace(microsecond=0)
    signature = Signature(role, storable(stamp.who), at, "", storable(title), seen_digest(evaluation))
    if key and attestation:
        signature = structs.replace(
            signature, key=key.public, attested_by=attestation.manager_key, attestation=attestation.signature
        )
    return with_signature(edit.session, signature, key)
