"""What a session copies from the laboratory's settings, so that its file stands alone."""

import datetime as dt
from decimal import Decimal
from typing import Annotated

from core.base.i18n import Msg
from core.metrology.decisions import DECISION_RULES, JJF_1094, SIMPLE
from core.metrology.uncertainty import DISTRIBUTIONS
from core.record.fields import Num, choice, day, flag, integer, number, positive, text, verbatim
from core.record.tree import Node

_RULE_SYNONYMS = {JJF_1094: "jjf1094|1094|JJF 1094-2002"}
_SIZE = Msg(
    "The standard uncertainty if it is normal, and otherwise the half-width.",
    "正态分布填标准不确定度，其他分布填区间半宽。",
)
_INFINITE = Msg("Left empty, they are infinite.", "留空则视为无穷大。")
ONLY_IF_AGREED = Msg(
    "A certificate recommends an interval only if the customer agreed (ISO/IEC 17025, 7.8.4.3).",
    "仅在客户同意时，证书才给出复校时间间隔建议（ISO/IEC 17025，7.8.4.3）。",
)


class Laboratory(Node, frozen=True):
    name: Annotated[str, text("Laboratory name", "实验室名称")] = ""
    address: Annotated[str, text("Laboratory's address", "实验室地址")] = ""
    contact: Annotated[str, text("Telephone, e-mail", "联系方式")] = ""
    decision_rule: Annotated[
        str, choice("Decision rule", "判定规则", DECISION_RULES, default=SIMPLE, synonyms=_RULE_SYNONYMS)
    ] = ""
    designation: Annotated[str, text("Specification's designation", "校准依据代号")] = ""
    capability_pct: Annotated[
        Num, positive("Best capability, CMC (k = 2)", "校准和测量能力 CMC（k = 2）", "%", 100)
    ] = None
    interval_agreed: Annotated[
        bool | None,
        flag("Customers usually want an interval", "客户通常同意给出复校间隔", default=False, hint=ONLY_IF_AGREED),
    ] = None
    # The images are kept in the archive under these digests, so the seal covers them and the file stays small.
    logo_sha256: Annotated[str, verbatim("Logo (SHA-256)", "实验室标志（SHA-256）")] = ""
    accreditation_sha256: Annotated[str, verbatim("Accreditation mark (SHA-256)", "认可标识（SHA-256）")] = ""
    accreditation_no: Annotated[str, text("Accreditation No.", "认可编号")] = ""
    accredited_for: Annotated[tuple[str, ...], text("Accredited for", "认可范围")] = ()


class Component(Node, frozen=True):
    """A relative uncertainty that the laboratory adds to a procedure's budgets."""

    name: Annotated[str, text("Source of uncertainty", "不确定度来源")]
    size_pct: Annotated[Decimal, positive("Size", "大小", "%", 20, hint=_SIZE)]
    distribution: Annotated[str, choice("Distribution", "分布", dict(DISTRIBUTIONS.items()), default="normal")] = ""
    dof: Annotated[Num, number("Degrees of freedom", "自由度", "", 1, 10**6, hint=_INFINITE)] = None
    procedure: Annotated[str, text("Procedure", "校准项目")] = ""  # in the settings; a session has only its own


class ClockCheck(Node, frozen=True):
    """The outcome of `calbench clock-check` on the bench PC."""

    date: Annotated[dt.date, day("Date", "日期")]
    samples: Annotated[int | None, integer("Intervals measured", "测量间隔数", 0, 10**6)] = None
    capture_p99_ms: Annotated[Num, number("Capture error, 99th percentile", "按键捕获误差（99 % 分位）", "ms", 0)] = (
        None
    )
    capture_worst_ms: Annotated[Num, number("Capture error, worst", "按键捕获误差（最大）", "ms", 0)] = None
    reference: Annotated[str, text("Compared with", "比对用计时器")] = ""
    reference_s: Annotated[Num, positive("Its interval", "比对用计时器示值", "s")] = None
    pc_s: Annotated[Num, positive("The PC's interval", "计算机示值", "s")] = None
    rate_s_day: Annotated[Num, number("Rate of the PC's clock", "计算机时钟日差", "s/d")] = None
    rate_uncertainty_s_day: Annotated[Num, number("Its uncertainty (k = 2)", "其扩展不确定度（k = 2）", "s/d", 0)] = (
        None
    )
    remote: Annotated[bool | None, flag("Over a network", "经网络远程操作")] = None
