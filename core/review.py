"""Signing in turn, the seal, its verification, and revisions."""

from datetime import date
from decimal import Decimal
from math import isclose

from msgspec import structs

from core.base.dates import add_months
from core.base.errors import CalbenchError
from core.base.i18n import Msg, join, say
from core.base.parsing import tidy
from core.base.version import VERSION
from core.engine import evaluate
from core.metrology.rounding import exact
from core.procedures.registry import procedure
from core.record.fields import storable
from core.record.seal import content_digest, seal_digest
from core.record.seal import seal_is_whole as seal_is_whole
from core.record.seal import valid_signatures as valid_signatures
from core.record.session import SIGNERS, Certified, CertifiedResult, Revision, Session, Signature
from core.record.tree import KeyPath, get, label_at, put
from core.results.evaluation import Evaluation
from core.workflow.answers import Edit, Stamp

_ON_EVERY_CERTIFICATE: tuple[KeyPath, ...] = (
    *(("laboratory", name) for name in ("name", "address")),
    *(("job", name) for name in ("record_no", "date", "operator", "customer", "customer_address")),
    *(("instrument", name) for name in ("name", "serial")),
)
SEMICOLON = Msg("; ", "；")


def next_signer(session: Session) -> str | None:
    """The role whose turn it is; None once all have signed."""
    waiting = list(SIGNERS)[len(valid_signatures(session)) :]
    return waiting[0] if waiting and not session.certified else None


def empty_headings(session: Session) -> list[KeyPath]:
    """The fields that a certificate prints, and that are still empty."""
    of_standards = [
        ("standards", n, name) for n in range(len(session.standards)) for name in ("certificate", "valid_until")
    ]
    return [path for path in (*_ON_EVERY_CERTIFICATE, *of_standards) if get(session, path) is None]


def gaps(session: Session, evaluation: Evaluation) -> list[Msg]:
    """Whatever stands in the way of signing."""
    if session.simulated:
        return [Msg("A simulated session cannot be signed.", "模拟记录不能签字。")]
    found = [label_at(type(session), path) for path in empty_headings(session)]
    if not session.standards:
        found.append(Msg("The standards used", "校准使用的标准器"))
    return [*found, *evaluation.missing]


def _same_person(one: str, other: str) -> bool:
    return tidy(one).replace(" ", "").casefold() == tidy(other).replace(" ", "").casefold()


def check_signer(session: Session, name: str) -> str:
    """The role that `name` would sign in now. Raises if the session or the person is not fit for it."""
    role = next_signer(session)
    if role is None:
        raise CalbenchError(Msg("it is already approved", "已经批准"))
    if absent := gaps(session, evaluate(session)):
        raise CalbenchError(join(absent, SEMICOLON), Msg("cannot sign yet", "尚不能签字"))
    if not name.strip():
        raise CalbenchError(Msg("a name is needed", "需要填写姓名"))
    operators = [session.job.operator, *(s.name for s in valid_signatures(session)[:1])]
    if role == "checker" and any(_same_person(name, operator) for operator in operators):
        raise CalbenchError(Msg("the checker must be another person than the operator", "核验员不能与校准员为同一人"))
    return role


def sign(session: Session, stamp: Stamp, title: str = "", certificate_no: str = "") -> Session:
    """Add the next signature, by `stamp.who`. The approver's stores the results and seals the session."""
    role = check_signer(session, stamp.who)
    signature = Signature(
        role,
        storable(stamp.who),
        stamp.at.replace(microsecond=0),
        content_digest(session, len(session.log)),
        storable(title),
    )
    edit = Edit(structs.replace(session, signatures=(*valid_signatures(session), signature)), stamp)
    edit.log("signed", key=role)
    if role != "approver":
        return edit.session
    edit.set(("job", "certificate_no"), session.job.certificate_no or certificate_no or session.job.record_no)
    evaluation = evaluate(session)
    certified = Certified(f"calbench {VERSION}", evaluation.verdict, results=_certified_results(evaluation))
    approved = structs.replace(edit.session, certified=certified)
    return put(approved, ("certified", "sha256"), seal_digest(approved))


def _numbers(value: object) -> tuple[Decimal, ...]:
    if isinstance(value, list):
        return tuple(number for item in value for number in _numbers(item))
    # Rounding to 20 places drops a residue such as 1e-35, which is zero and which no file could hold.
    return (exact(round(value, 20)).normalize() + 0,) if isinstance(value, int | float) else ()


def _certified_results(evaluation: Evaluation) -> tuple[CertifiedResult, ...]:
    printed = {item.key: say(item.with_unit, "en") for item in evaluation.items}
    return tuple(CertifiedResult(k, _numbers(v), printed.get(k, "")) for k, v in evaluation.results.items())


def verify(session: Session) -> list[Msg]:
    """What is wrong with a sealed session; nothing if the seal is whole and the results compute as certified."""
    certified = session.certified
    if certified is None:
        return [Msg("it has not been approved, so it has no seal", "尚未批准，没有封存摘要")]
    faults = []
    if not seal_is_whole(session):
        faults.append(Msg("the content was changed after approval: the seal is broken", "批准后内容被改动：封存已破坏"))
    evaluation = evaluate(session)
    now = {result.key: result.values for result in _certified_results(evaluation)}
    for result in certified.results:
        again = now.get(result.key, ())
        pairs = zip(result.values, again, strict=False)
        if len(again) != len(result.values) or not all(isclose(a, b, rel_tol=1e-8, abs_tol=1e-10) for a, b in pairs):
            then, today = (" ".join(f"{v:f}" for v in values[:3]) or "-" for values in (result.values, again))
            en, zh = "{k} was certified as {a} by {s}, and now computes as {b}", "{k} 由 {s} 签发时为 {a}，现重算为 {b}"
            faults.append(Msg(en, zh, k=result.key, a=then, b=today, s=certified.software))
    if evaluation.verdict != certified.verdict:
        en, zh = "the verdict was certified as {a}, and is now {b}", "签发时结论为 {a}，现为 {b}"
        faults.append(Msg(en, zh, a=certified.verdict, b=evaluation.verdict))
    return faults


def revise(session: Session, stamp: Stamp, reason: str) -> Session:
    """An open copy of an approved session, which names the certificate that it replaces."""
    if session.certified is None:
        raise CalbenchError(
            Msg("only an approved session is revised; amend this one", "只有已批准的记录才需修订；请直接更正")
        )
    if not seal_is_whole(session):
        raise CalbenchError(
            Msg("its seal is broken; restore the approved file first", "封存已破坏，请先恢复批准时的文件")
        )
    if not reason.strip() or not stamp.who.strip():
        raise CalbenchError(Msg("a name and a reason are needed", "需要填写姓名和原因"))
    number = session.revision.number + 1 if session.revision else 1
    replaced = session.job.certificate_no
    revision = Revision(number, replaced, session.certified.sha256, storable(reason))
    edit = Edit(structs.replace(session, revision=revision, signatures=(), certified=None), stamp)
    edit.log("revised", old=replaced, reason=reason)
    edit.set(("job", "certificate_no"), f"{replaced.removesuffix(f'-R{number - 1}')}-R{number}", reason=reason)
    return edit.session


def recalibration_months(session: Session) -> int:
    return session.job.interval_months or procedure(session.procedure).interval_months


def recalibration_due(session: Session) -> date | None:
    return add_months(session.job.date, recalibration_months(session)) if session.job.date else None
