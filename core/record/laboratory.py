"""What a session copies from the laboratory's settings, so that its file stands alone."""

import datetime as dt
from typing import Annotated

from core.base.i18n import Msg
from core.record.fields import Field, Num, choice, day, flag, integer, number, positive, text
from core.record.tree import Node

GUARD_BAND = "guard-band"
DECISION_RULES = {
    "simple": Msg("simple acceptance", "简单接受"),
    GUARD_BAND: Msg("guard band of U", "保护带（宽度为 U）"),
}
ONLY_IF_AGREED = Msg(
    "A certificate recommends an interval only if the customer agreed (ISO/IEC 17025, 7.8.4.3).",
    "仅在客户同意时，证书才给出复校时间间隔建议（ISO/IEC 17025，7.8.4.3）。",
)


class Laboratory(Node, frozen=True):
    name: Annotated[str, text("Laboratory name", "实验室名称")] = ""
    address: Annotated[str, text("Laboratory's address", "实验室地址")] = ""
    contact: Annotated[str, text("Telephone, e-mail", "联系方式")] = ""
    decision_rule: Annotated[str, choice("Decision rule", "判定规则", DECISION_RULES, default="simple")] = ""
    designation: Annotated[str, text("Specification's designation", "校准依据代号")] = ""
    interval_agreed: Annotated[
        bool | None,
        flag("Customers usually want an interval", "客户通常同意给出复校间隔", default=False, hint=ONLY_IF_AGREED),
    ] = None


USES = {
    "other": Msg("auxiliary", "配套设备"),
    "gas": Msg("reference gas", "标准气体"),
    "quantity": Msg("liquid volume or mass", "量器、电子秤或标准表"),
    "weights": Msg("weights", "标准砝码"),
    "timer": Msg("standard timer", "标准计时器"),
    "flow": Msg("gas flow", "气体流量标准"),
    "analyser": Msg("gas analyser", "气体分析仪"),
    "velocity": Msg("air speed", "流速标准器"),
}


def expanded_uncertainty(en: str, zh: str, use: str, **more: object) -> Field:
    """A standard's relative expanded uncertainty in a set-up, which the register can fill."""
    return positive(en, zh, "%", 20, standard=(use, "u_rel_pct"), remember=True, **more)


def coverage_factor(use: str, default: str = "2") -> Field:
    return number("Its coverage factor k", "包含因子 k", "", 1, 4, standard=(use, "k"), default=default, remember=True)


class Standard(Node, frozen=True):
    name: Annotated[str, text("Name", "名称")]
    number: Annotated[str, text("Number", "编号")] = ""
    range: Annotated[str, text("Range", "测量范围")] = ""
    accuracy: Annotated[str, text("Uncertainty, class or MPE", "不确定度/准确度等级/最大允许误差")] = ""
    certificate: Annotated[str, text("Certificate", "证书编号")] = ""
    traceable_to: Annotated[str, text("Traceable to", "溯源机构")] = ""
    valid_until: Annotated[dt.date | None, day("Valid until", "证书有效期至")] = None
    use: Annotated[str, choice("Use in the budget", "在不确定度评定中的用途", USES, default="other")] = ""
    u_rel_pct: Annotated[Num, positive("Expanded uncertainty", "相对扩展不确定度", "%", 20)] = None
    k: Annotated[Num, positive("Its coverage factor k", "包含因子 k", "", 4)] = None
    mpe_pct: Annotated[Num, positive("Relative MPE", "最大允许误差（相对）", "%", 20)] = None
    mpe_s: Annotated[Num, positive("MPE of time", "最大允许误差（时间）", "s", 10)] = None

    @property
    def title(self) -> str:
        return f"{self.name} {self.number}".strip()

    def expired(self, on: dt.date | None) -> bool:
        return bool(on and self.valid_until and self.valid_until < on)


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
