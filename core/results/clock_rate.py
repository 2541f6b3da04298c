"""The rate of the PC's clock against a reference timer, and what that comparison can show."""

from decimal import Decimal
from math import sqrt

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import fixed, places_for
from core.metrology.uncertainty import COVERAGE_FACTOR
from core.record.laboratory import ClockCheck

LIMIT_S_DAY = Decimal("0.5")  # gas-density 6.2.2
PERSON_S, SERIAL_S = 0.1, 0.008  # half-widths at each end: a reaction, or a USB adapter's 16 ms of delay


def with_comparison(
    check: ClockCheck, reference: str, reference_s: Decimal, pc_s: float, half_width_s: float
) -> ClockCheck:
    per_day = 86400 / float(reference_s)
    expanded = COVERAGE_FACTOR * half_width_s * sqrt(2 / 3) * per_day
    rate, uncertainty = (
        Decimal(fixed(v, places_for(expanded))) for v in ((pc_s - float(reference_s)) * per_day, expanded)
    )
    return structs.replace(
        check,
        reference=reference,
        reference_s=reference_s,
        pc_s=Decimal(fixed(pc_s, 3)),
        rate_s_day=rate,
        rate_uncertainty_s_day=uncertainty,
    )


def findings(check: ClockCheck) -> list[Msg]:
    found = []
    if check.samples:
        en = (
            "Capture error of {n} intervals: 99 % within {p} ms, worst {w} ms. A keyboard's or network's delay "
            "is not in this."
        )
        zh = "按键捕获误差（{n} 个间隔）：99 % 不超过 {p} ms，最大 {w} ms。其中不含键盘和网络的延迟。"
        found.append(Msg(en, zh, n=check.samples, p=check.capture_p99_ms, w=check.capture_worst_ms))
    rate, uncertainty = check.rate_s_day, check.rate_uncertainty_s_day
    if rate is None or uncertainty is None:
        return [
            *found,
            Msg("The clock's rate has not been compared with a reference.", "时钟日差尚未与标准计时器比对。"),
        ]
    if abs(rate) + uncertainty <= LIMIT_S_DAY:
        verdict = Msg("within ±0.5 s/d", "符合 ±0.5 s/d")
    elif abs(rate) - uncertainty > LIMIT_S_DAY:
        verdict = Msg("outside ±0.5 s/d", "超出 ±0.5 s/d")
    else:
        verdict = Msg("too short a comparison to tell against ±0.5 s/d", "比对时间太短，无法判定是否符合 ±0.5 s/d")
    en, zh = (
        "Rate against {r} over {t} s: {a} s/d, U = {u} s/d (k = 2): {v}.",
        "与 {r} 比对 {t} s：日差 {a} s/d，U = {u} s/d（k = 2）：{v}。",
    )
    return [*found, Msg(en, zh, r=check.reference, t=check.reference_s, a=rate, u=uncertainty, v=verdict)]
