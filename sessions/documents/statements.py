"""What a certificate declares in words, the same on paper and in the DCC."""

from typing import NamedTuple

from core import review
from core.base.i18n import COLON, Msg, Words, join
from core.metrology.uncertainty import COVERAGE_FACTOR
from core.record.laboratory import DECISION_RULES, GUARD_BAND
from core.record.session import Session
from core.results.evaluation import VERDICTS
from sessions.documents.source import Source


class Statement(NamedTuple):
    name: Msg
    text: Msg


NOT_GIVEN = Msg("not given", "未提供")
BASIS = Msg("Specification followed", "校准依据")
STANDARDS = Msg("Measurement standards used", "校准使用的计量标准器具")
PLACE = Msg("Place of calibration", "校准地点")
RESULTS = Msg("Calibration results", "校准结果")
DEVIATIONS = Msg("Deviations from the specification", "对校准规范的偏离")
NO_DEVIATIONS = Msg("No deviations from the specification.", "对校准规范无偏离。")
MISSING = Msg("Still missing", "尚缺内容")
LIMIT = Msg("Limit (for reference)", "参考要求")
NOTES = Msg("Notes", "说明")
SEAL = Msg("Seal (SHA-256)", "封存摘要（SHA-256）")

DRAFT = Statement(
    Msg("DRAFT", "草稿"), Msg("Not approved, and not valid as an issued document.", "未经批准，不作为正式文件。")
)
SIMULATED = Statement(
    Msg("SIMULATED", "模拟数据"), Msg("No instrument was measured.", "数据来自模拟，未对任何仪器进行测量。")
)
INCOMPLETE = Statement(Msg("INCOMPLETE", "未完成"), Msg("Required measurements are missing.", "缺少规定的测量内容。"))
UNVERIFIED = Statement(
    Msg("FAILS VERIFICATION", "未通过校验"), Msg("This is not what was approved.", "与批准时的内容不一致。")
)

UNCERTAINTY = Statement(
    Msg("Measurement uncertainty", "测量不确定度"),
    Msg(
        "The expanded uncertainty U is the combined standard uncertainty times the coverage factor k = {k}, "
        "for a coverage probability of about 95\u00a0%.",
        "扩展不确定度 U 由合成标准不确定度乘以包含因子 k = {k} 得到，包含概率约为 95 %。",
        k=COVERAGE_FACTOR,
    ),
)
FOR_REFERENCE = Statement(
    Msg("Limits", "参考要求"),
    Msg(
        "The limits are for reference only: a calibration reports values, and is not a verification.",
        "所列技术指标仅供参考；校准给出量值，不作为检定合格与否的依据。",
    ),
)
ONLY_THIS_ITEM = Statement(
    Msg("Validity", "有效范围"), Msg("The results apply only to the item calibrated.", "校准结果仅对被校对象有效。")
)
NO_PARTIAL_COPY = Statement(
    Msg("Reproduction", "复制"),
    Msg(
        "This certificate shall not be reproduced in part without the laboratory's written approval.",
        "未经实验室书面批准，不得部分复制本证书。",
    ),
)
SEAL_MEANING = Msg(
    "The seal shows any change to the session file after approval. It does not prove who signed.",
    "封存摘要用于发现批准后对记录文件的改动，不能证明签字人的身份。",
)


def marks(source: Source) -> list[Statement]:
    """Why a document must not be taken for an issued one, the gravest reason first."""
    reasons = (
        (UNVERIFIED, source.faults),
        (SIMULATED, source.session.simulated),
        (DRAFT, not source.session.certified),
        (INCOMPLETE, source.evaluation.missing),
    )
    return [mark for mark, applies in reasons if applies]


def place(session: Session) -> Words:
    return session.job.place or Msg("At the laboratory's address", "本实验室（地址同实验室地址）")


def traceability(session: Session) -> Statement:
    """Claims no more than the standards' entries show."""
    standards, day = session.standards, session.job.date
    if not standards:
        text = Msg("No measurement standard is recorded.", "未记录所用的计量标准器具。")
    elif any(standard.expired(day) for standard in standards):
        text = Msg(
            "A standard's certificate had expired on the date of calibration; see the deviations.",
            "校准当日有标准器的溯源证书已过有效期，见偏离说明。",
        )
    elif day and all(standard.certificate and standard.valid_until for standard in standards):
        text = Msg(
            "The standards are traceable through the certificates listed, all valid on the date of calibration.",
            "所用计量标准器具的量值通过所列证书溯源，各证书在校准当日均在有效期内。",
        )
    else:
        text = Msg(
            "The record does not show that every standard was traceable and valid on the date of calibration.",
            "记录不全，不能表明各标准器在校准当日均可溯源且在有效期内。",
        )
    return Statement(Msg("Traceability", "溯源性"), text)


def decision_rule(session: Session) -> Statement:
    rule = session.laboratory.decision_rule or "simple"
    if rule == GUARD_BAND:
        how = Msg(
            "An error meets its limit if its magnitude plus U does not exceed it.",
            "误差的绝对值与 U 之和不超过限值时判为符合。",
        )
    else:
        how = Msg(
            "A result is compared with its limit, with no allowance for U.", "测得值直接与限值比较，不计入不确定度。"
        )
    text = Msg("Decision rule: {r}. {h}", "判定规则：{r}。{h}", r=DECISION_RULES[rule], h=how)
    return Statement(Msg("Decision rule", "判定规则"), text)


def verdict(source: Source) -> Statement:
    name = Msg("Conclusion", "结论")
    return Statement(name, join((name, VERDICTS[source.evaluation.verdict]), COLON))


def recalibration(session: Session) -> Statement:
    due, months = review.recalibration_due(session), review.recalibration_months(session)
    text = Msg(
        "Recommended recalibration interval: {span}{due}. The customer may choose another to suit the use.",
        "复校时间间隔建议：{span}{due}。送校单位可根据实际使用情况自主决定。",
        span=Msg("1 month", "1 个月") if months == 1 else Msg("{n} months", "{n} 个月", n=months),
        due=Msg(" (by {d})", "（{d} 前）", d=due) if due else "",
    )
    return Statement(Msg("Recalibration", "复校时间间隔"), text)


def revision(session: Session) -> list[Statement]:
    if not (revised := session.revision):
        return []
    en, zh = "Revision {n}: replaces certificate {c}. Reason: {r}", "第 {n} 次修订：替代证书 {c}。修订原因：{r}"
    text = Msg(en, zh, n=revised.number, c=revised.replaces, r=revised.reason)
    return [Statement(Msg("Revision", "修订"), text)]
