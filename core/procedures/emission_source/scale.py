"""Whether a measurement was at half of the full scale (7.2.5, 7.3.5, 7.4): asked at entry, and a deviation after."""

from collections.abc import Callable
from decimal import Decimal

from core.base.i18n import Msg, Words
from core.metrology.rounding import Real, against, exact, significant
from core.metrology.statistics import mean
from core.procedures.emission_source.basis import conversion
from core.procedures.emission_source.model import EmissionSession, Stability
from core.results.evaluation import Evaluation

LOW_PCT, HIGH_PCT = 40, 60  # the text gives no tolerance; this is the band of 7.3.3

Question = Callable[[Decimal], Msg | None]


def _share_pct(session: EmissionSession, rate: Real | None, flow: Real | None) -> float | None:
    """Of the full-scale emission, or failing that of Q_max."""
    setup = session.setup
    if rate is not None and setup.full_scale_kg_h:
        return 100 * float(rate) / float(setup.full_scale_kg_h)
    if flow is not None and setup.flow_max_l_min:
        return 100 * float(flow) * (conversion(session) or 1) / float(setup.flow_max_l_min)
    return None


def _off_half(share: float | None) -> str:
    """The share as shown, if it is outside the band. No output at all is the facility's fault, not the setting's."""
    if share is None or share <= 0 or LOW_PCT <= exact(share) <= HIGH_PCT:
        return ""
    return against(share, 0, LOW_PCT, strict=True) if share < LOW_PCT else against(share, 0, HIGH_PCT)


def _question(share: float | None) -> Msg | None:
    shown = _off_half(share)
    return Msg("that is {s} % of the full scale, not half", "这是满量程的 {s} %，不是 50 %", s=shown) if shown else None


def rate_question(session: EmissionSession) -> Question:
    return lambda rate: _question(_share_pct(session, rate, None))


def flow_question(session: EmissionSession) -> Question:
    return lambda flow: _question(_share_pct(session, None, flow))


def check_repeatability(session: EmissionSession, out: Evaluation, rate: float) -> None:
    flows = session.repeatability.flow_l_min if session.method == "flow" else ()
    if shown := _off_half(_share_pct(session, rate, mean(flows) if flows else None)):
        en = "Repeatability was measured at {s} %, not at half of the full scale (7.2.5, 7.3.5)."
        out.deviations.append(Msg(en, "重复性在满量程的 {s} % 处测量，不是 50 %（7.2.5、7.3.5）。", s=shown))


def check_stability(
    session: EmissionSession, out: Evaluation, entry: Stability, rate: float, released: float | None
) -> None:
    """With no scale to go by, two rates that are further apart than the band cannot both be at half of it."""
    share, day = _share_pct(session, rate, entry.flow_l_min), entry.date or "?"
    if shown := _off_half(share):
        en = "Stability was measured at {s} % on {d}, not at half of the full scale (7.4)."
        out.deviations.append(Msg(en, "{d} 的稳定性在满量程的 {s} % 处测量，不是 50 %（7.4）。", s=shown, d=day))
    elif share is None and released and 0 < min(rate, released) < max(rate, released) * LOW_PCT / HIGH_PCT:
        en = "Stability at {a} kg/h on {d} and repeatability at {b} kg/h are not both at half of the full scale (7.4)."
        zh = "{d} 的稳定性（{a} kg/h）与重复性（{b} kg/h）不都在满量程的 50 % 处测量（7.4）。"
        out.deviations.append(Msg(en, zh, a=significant(rate, 3), b=significant(released, 3), d=day))


def nominal_note(session: EmissionSession) -> Words:
    """The forms' "standard value" of emission."""
    full = session.setup.full_scale_kg_h
    en, zh = "Half of the full scale is {h} kg/h.", "排放量标准值（满量程的 50 %）：{h} kg/h。"
    return Msg(en, zh, h=f"{full / 2:f}") if full else ""
