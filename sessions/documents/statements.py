"""The headings and marks that paper and the DCC share."""

from core.base.i18n import SEMICOLON, Msg, Words, join
from core.record.keys import fingerprint
from core.record.session import Session
from core.results.evaluation import Evaluation
from core.results.statements import REPRINT, Statement
from sessions.documents.source import Source

NOT_GIVEN = Msg("not given", "未提供")
BASIS = Msg("Specification followed", "校准依据")
STANDARDS = Msg("Measurement standards used", "校准使用的计量标准器具")
PLACE = Msg("Place of calibration", "校准地点")
RESULTS = Msg("Calibration results", "校准结果")
DEVIATIONS = Msg("Deviations from the specification", "对校准规范的偏离")
NO_DEVIATIONS = Msg("No deviations from the specification.", "对校准规范无偏离。")
MISSING = Msg("Still missing", "尚缺内容")
LIMIT = Msg("Limit (for reference)", "参考要求")
UNCERTAINTY = Msg("Measurement uncertainty", "测量不确定度")
NOTES = Msg("Notes", "说明")
SEAL = Msg("Seal (SHA-256)", "封存摘要（SHA-256）")

DRAFT = Statement(
    Msg("DRAFT", "草稿"), Msg("Not approved, and not valid as an issued document.", "未经批准，不作为正式文件。")
)
SIMULATED = Statement(
    Msg("SIMULATED", "模拟数据"),
    Msg("It holds simulated readings, and is no real calibration.", "含有模拟读数，不是真实的校准。"),
)
INCOMPLETE = Statement(Msg("INCOMPLETE", "未完成"), Msg("Required measurements are missing.", "缺少规定的测量内容。"))
VOID = Statement(
    Msg("VOID", "已作废"), Msg("This job was closed without a certificate.", "本次任务已作废，不出具证书。")
)
UNVERIFIED = Statement(
    Msg("FAILS VERIFICATION", "未通过校验"), Msg("This is not what was approved.", "与批准时的内容不一致。")
)

_SEAL_MEANING = Msg(
    "The seal shows any change to the session file after approval. It does not prove who signed.",
    "封存摘要用于发现批准后对记录文件的改动，不能证明签字人的身份。",
)
_SIGNED_SEAL_MEANING = Msg(
    "The seal shows any change to the session file after approval. Each signer signed that file with a personal key, "
    "attested by the laboratory's key {k}.",
    "封存摘要用于发现批准后对记录文件的改动。各签字人均以个人密钥对该文件作了数字签名，其密钥由实验室密钥 {k} 证明。",
)


def seal_meaning(session: Session) -> Msg:
    """What the seal and the signatures of an approved session prove."""
    if not session.signatures or not all(signature.is_digital for signature in session.signatures):
        return _SEAL_MEANING
    return Msg(_SIGNED_SEAL_MEANING.en, _SIGNED_SEAL_MEANING.zh, k=fingerprint(session.signatures[-1].attested_by))


def marks(source: Source) -> list[Statement]:
    """Why a document must not be taken for an issued one, the gravest reason first."""
    reasons = (
        (UNVERIFIED, source.faults),
        (VOID, source.session.void),
        (SIMULATED, source.session.simulated),
        (DRAFT, not source.session.certified),
        (INCOMPLETE, source.evaluation.missing),
    )
    return [mark for mark, applies in reasons if applies]


def deviations(evaluation: Evaluation) -> list[Msg]:
    """The deviations, and what the record does not show yet. Empty only where "no deviations" is earned."""
    found = list(evaluation.deviations)
    if evaluation.unproven:
        unproven = join((what for what, _ in evaluation.unproven), SEMICOLON)
        found.append(Msg("The record does not show yet: {u}.", "记录中尚未表明：{u}。", u=unproven))
    elif evaluation.missing and not found:
        found.append(Msg("None so far; the calibration is not complete.", "校准尚未完成，目前未发现偏离。"))
    return found


def place(session: Session) -> Words:
    return session.job.place or Msg("At the laboratory's address", "本实验室（地址同实验室地址）")


def revision(session: Session) -> list[Statement]:
    if not (revised := session.revision):
        return []
    en, zh = "Revision {n}: replaces certificate {c}. Reason: {r}", "第 {n} 次修订：替代证书 {c}。修订原因：{r}"
    text = Msg(en, zh, n=revised.number, c=revised.replaces, r=revised.reason)
    return [Statement(Msg("Revision", "修订"), text)]


def reprint(source: Source) -> list[Statement]:
    """A file of format 1 does not hold its documents, so they are made anew and must say so."""
    return [REPRINT] if source.session.certified and source.session.format == 1 else []
