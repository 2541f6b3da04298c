"""What a certificate declares in words, the same on paper and in the DCC."""

from datetime import date
from math import erf, sqrt

from msgspec import Struct

from core.base.i18n import COLON, Msg, join
from core.metrology import student
from core.metrology.decisions import DECISION_RULES, EXPLANATIONS, SIMPLE
from core.record.session import Session
from core.results.conditions import lapsed_standards
from core.results.evaluation import VERDICTS, Evaluation


class Statement(Struct, frozen=True):
    name: Msg
    text: Msg


class Statements(Struct, frozen=True):
    traceability: Statement
    verdict: Statement
    on_results: list[Statement]  # how to read the figures
    general: list[Statement]
    recalibration: Statement | None = None


_FEW_DOF = 10

UNCERTAINTY = Msg("Measurement uncertainty", "测量不确定度")
_FIXED_K = Msg(
    "The expanded uncertainty U is the combined standard uncertainty times the coverage factor k = {k}, "
    "for a coverage probability of about {p}\u00a0%.",
    "扩展不确定度 U 由合成标准不确定度乘以包含因子 k = {k} 得到，包含概率约为 {p} %。",
)
_FROM_STUDENT = Msg(
    "The expanded uncertainty U is the combined standard uncertainty times the coverage factor k stated with it, "
    "which is Student's t at the effective degrees of freedom for a coverage probability of {p}\u00a0%.",
    "扩展不确定度 U 由合成标准不确定度乘以所列包含因子 k 得到；k 按有效自由度由 t 分布确定，包含概率为 {p} %。",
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
OF_A_TEST = (
    Statement(
        ONLY_THIS_ITEM.name, Msg("The results apply only to the sample as received.", "检测结果仅对所收样品有效。")
    ),
    Statement(
        NO_PARTIAL_COPY.name,
        Msg(
            "This report shall not be reproduced in part without the laboratory's written approval.",
            "未经实验室书面批准，不得部分复制本报告。",
        ),
    ),
)
REPRINT = Statement(
    Msg("Reprint", "重印件"),
    Msg(
        "Reprint of a document approved with calbench 0.1.0. Its results and conclusion are those certified then; "
        "its layout and wording may differ from the original's.",
        "本件为 calbench 0.1.0 所批准文件的重印件。校准结果和结论与当时签发的一致，版式和措辞可能与原件不同。",
    ),
)


def statements(session: Session, evaluation: Evaluation, months: int, due: date | None, *, test: bool) -> Statements:
    """Only those that the session calls for: with nothing measured there is no U, and no interval to recommend."""
    conclusion = Msg("Conclusion, as left", "结论（调整后）") if evaluation.adjustments else Msg("Conclusion", "结论")
    measured = bool(evaluation.results)
    calibrated = any(item.uncertainty for item in evaluation.items)  # a leak's own figures calibrate nothing
    agreed = session.job.interval_agreed
    if agreed is None:
        agreed = session.laboratory.interval_agreed
    on_results = [FOR_REFERENCE, decision_rule(session)] if measured else []
    if test:
        on_results = on_results[1:] if evaluation.error_judged else []
    if calibrated or any(item.uncertainty for item in evaluation.found_items):
        on_results.insert(0, uncertainty(evaluation))
    return Statements(
        traceability(session),
        Statement(conclusion, join((conclusion, VERDICTS[evaluation.verdict]), COLON)),
        on_results,
        list(OF_A_TEST) if test else [ONLY_THIS_ITEM, NO_PARTIAL_COPY],
        recalibration(months, due) if agreed and calibrated and not test else None,
    )


def uncertainty(evaluation: Evaluation) -> Statement:
    """With few degrees of freedom, k = 2 covers less than it is usually taken to, and the certificate says so."""
    if not evaluation.coverage_factor:
        return Statement(UNCERTAINTY, Msg(_FROM_STUDENT.en, _FROM_STUDENT.zh, p=evaluation.coverage_probability_pct))
    k = evaluation.coverage_factor
    fewest = min((budget.dof for budget in evaluation.budgets if budget.dof), default=None)
    if fewest is None or fewest >= _FEW_DOF:
        return Statement(UNCERTAINTY, Msg(_FIXED_K.en, _FIXED_K.zh, k=k, p=nominal_probability_pct(k)))
    dof = student.whole(fewest)
    text = Msg(
        "The expanded uncertainty U is the combined standard uncertainty times the coverage factor k = {k}. "
        "The effective degrees of freedom are as few as {n}, where the coverage probability is about {p}\u00a0%.",
        "扩展不确定度 U 由合成标准不确定度乘以包含因子 k = {k} 得到。有效自由度最小为 {n}，此时包含概率约为 {p} %。",
        k=k,
        n=dof,
        p=_percent(student.probability(float(k), dof)),
    )
    return Statement(UNCERTAINTY, text)


def nominal_probability_pct(k: str) -> str:
    """What a fixed coverage factor covers of a normal distribution."""
    return _percent(erf(float(k) / sqrt(2)))


def _percent(probability: float) -> str:
    return str(min(round(100 * probability), 99))


def traceability(session: Session) -> Statement:
    """Claims no more than the standards' entries show."""
    standards, day = session.standards, session.job.date
    if not standards:
        text = Msg("No measurement standard is recorded.", "未记录所用的计量标准器具。")
    elif lapsed_standards(session):
        text = Msg(
            "A standard's certificate had expired on a day of measurement; see the deviations.",
            "测量当日有标准器的溯源证书已过有效期，见偏离说明。",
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
    rule = session.laboratory.decision_rule or SIMPLE
    text = Msg("Decision rule: {r}. {h}", "判定规则：{r}。{h}", r=DECISION_RULES[rule], h=EXPLANATIONS[rule])
    return Statement(Msg("Decision rule", "判定规则"), text)


def recalibration(months: int, due: date | None) -> Statement:
    text = Msg(
        "Recommended recalibration interval: {span}{due}. The customer may choose another to suit the use.",
        "复校时间间隔建议：{span}{due}。送校单位可根据实际使用情况自主决定。",
        span=Msg("1 month", "1 个月") if months == 1 else Msg("{n} months", "{n} 个月", n=months),
        due=Msg(" (by {d})", "（{d} 前）", d=due) if due else "",
    )
    return Statement(Msg("Recalibration", "复校时间间隔"), text)
