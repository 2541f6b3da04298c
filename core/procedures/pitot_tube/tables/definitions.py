"""The formulas as printed. The certificate has K's too, since K without the cosines would be up to twice as large."""

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import significant
from core.results.evaluation import Column

RECONSTRUCTED = Msg(
    "The specification's formulas are not legible in the text used; these are reconstructed from its symbols and "
    "tables.",
    "所用规范文本中的公式缺失，此处公式系根据其符号说明和表格重建。",
)
VELOCITY_FORMULAS = (
    "v = K₀ · √(2Δp / ρ);  v_s = K_L · √(2Δp_L / ρ) · cos α · cos β  |  v_s = v_LDV · cos α · cos β",
    "K = K₀ · v̄_s / v̄;  E = (v − v_s) / v_s × 100 %;  E_r = (v_max − v_min) / (d_n · v̄) × 100 %",
    "U(K) = U_rel · K;  U(E) = U_rel · (1 + E)",
)
FLOW_FORMULA = "K_Q = Q / (3600 · A · v̄);  E_Q = (K_Q0 / K_Q − 1) × 100 %;  E_r = (K_max − K_min) / (d_n · K_Q) × 100 %"
OF_K = Msg(
    "K = V · cos α · cos β / √(2Δp / ρ), with V the reference's speed along the tunnel, α the pitch, β the yaw and Δp "
    "the tube's pressure; V and the root are means of the readings. ",
    "K = V · cos α · cos β / √(2Δp / ρ)，其中 V 为标准器测得的风洞轴向流速，α 为俯仰角，β 为偏航角，"
    "Δp 为被校皮托管差压；V 与根式均取各次读数的平均值。",
)
OF_FLOW_K = Msg(
    "K = Q / (3600 · A · v), with Q the standard flow, A the duct's area and v the tube's mean velocity. ",
    "K = Q / (3600 · A · v)，其中 Q 为标准流量，A 为管道截面积，v 为皮托管测得的平均流速。",
)
NONE = "/"  # how a form shows that a box is empty on purpose
ERROR = Column(Msg("Error", "示值误差"), "%", role="error")
REPEATABILITY = Column(Msg("Repeatability", "重复性"), "%")
STANDARD_U = Column(Msg("Relative standard uncertainty", "相对标准不确定度"), "%")


def two_digits(figure: float | None) -> str:
    return NONE if figure is None else significant(figure)


def summary_note(formula: Msg, expanded: float | None) -> Words:
    """What stands below a table of annex B."""
    en, zh = (
        "Expanded uncertainty of every K: U_rel ≤ {u} % (k = 2). ",
        "各校准系数的扩展不确定度 U_rel ≤ {u} %（k = 2）。",
    )
    return join((Msg(en, zh, u=significant(expanded)) if expanded else "", formula, RECONSTRUCTED), "")
