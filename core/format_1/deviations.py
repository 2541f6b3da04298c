"""The deviations that edition 1 printed. They follow from the stored values, so a reprint has exactly these."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from msgspec import structs

from core.base.i18n import Msg
from core.format_1.figures import INSPECTIONS
from core.metrology.rounding import exact, with_unit
from core.metrology.statistics import extent, mean
from core.record.tree import field_at, leaves
from core.results.evaluation import Evaluation

_RANGES: dict[str, dict[str, tuple[str | None, str | None]]] = {
    "gas-density": {
        "temperature_c": ("18", "22"),
        "humidity_pct": (None, "85"),
        "pressure_kpa": ("90", "110"),
        "oxygen_fraction": ("0.2374", "0.2404"),
        "oxygen_u_rel_pct": (None, "1"),
        "nitrogen_purity_pct": ("99.999", None),
    },
    "fuel-meter": {"temperature_c": ("5", "35"), "humidity_pct": ("35", "85"), "pressure_kpa": ("86", "106")},
    "emission-source": {
        "timer_resolution_s": (None, "0.001"),
        "flow_min_l_min": ("0.0005", "100"),
        "flow_standard_mpe_pct": (None, "0.25"),
        "analyser_mpe_pct": (None, "2"),
    },
    "pitot-tube": {
        "reference_u_rel_pct": (None, "1"),
        "nominal_m_s": ("1", "30"),
        "upstream_d": ("15", None),
        "downstream_d": ("5", None),
        "nominal_m3_h": ("2520", "190755"),
    },
}
_ANALYSER_TOP_PCT = {"O2": 25, "CO": 1, "CO2": 40, "NO": 0.3, "NO2": 0.05, "SO2": 0.3, "CH4": 1}


def deviations(session: Any, figures: Evaluation) -> Iterator[Msg]:
    """All but the waits that were cut short, which the steps tell."""
    yield from _conditions(session)
    if not figures.results:
        reason = session.checks.leak_failure
        why = Msg(" Reason: {r}", "原因：{r}", r=reason) if reason else ""
        yield Msg("It leaks, so nothing was measured.{w}", "存在泄漏，未进行后续测量。{w}", w=why)
    own = {"gas-density": _gas, "fuel-meter": _fuel, "emission-source": _emission, "pitot-tube": _pitot}
    yield from own[session.procedure](session, figures)


def _conditions(session: Any) -> Iterator[Msg]:
    for path, value in leaves(structs.replace(session, log=(), progress=(), certified=None)):
        name = str(path[-1])
        if path[0] == "checks" and value is False and name not in INSPECTIONS:
            yield Msg("Not met: {c}.", "未满足：{c}。", c=field_at(type(session), path).label)
        elif name in _RANGES[session.procedure]:
            field = structs.replace(field_at(type(session), path), usual=_RANGES[session.procedure][name])
            if field.unusual(value):
                had, wanted = with_unit(f"{value:f}", field.unit), with_unit(field.usual_range(), field.unit)
                en, zh = "{f} is {v}; the specification asks for {r}.", "{f}为 {v}，规范要求 {r}。"
                yield Msg(en, zh, f=field.label, v=had, r=wanted)
    for standard in session.standards:
        if standard.expired(session.job.date):
            en, zh = "The certificate of the standard {s} expired on {d}.", "标准器 {s} 的证书已于 {d} 到期。"
            yield Msg(en, zh, s=standard.title, d=standard.valid_until)


def _gas(session: Any, figures: Evaluation) -> Iterator[Msg]:
    counting = {(draws.run, draws.gas): draws for draws in session.draws}
    for (run, gas), draws in sorted(counting.items()):
        if draws.accepted and exact(100 * extent(draws.times_s) / mean(draws.times_s)) > 1:
            en = "Run {n} · {g} spreads by over 1 % and was not measured again: {r}"
            zh = "第 {n} 次 · {g}的时间测量重复性超过 1 %，未再重测：{r}"
            yield Msg(en, zh, n=run, g=Msg(gas, "空气" if gas == "air" else "氮气"), r=draws.accepted)


def _fuel(session: Any, figures: Evaluation) -> Iterator[Msg]:
    setup = session.setup
    if figures.results and setup.mpe_pct and 3 * setup.standard_u_rel_pct > setup.mpe_pct:
        en = "The standard's U is over a third of the meter's MPE (6.1.2)."
        yield Msg(en, "标准器的扩展不确定度超过油耗仪最大允许误差的 1/3（6.1.2）。")


def _emission(session: Any, figures: Evaluation) -> Iterator[Msg]:
    setup = session.setup
    yield from _by_mass(session) if session.method == "mass" else _by_flow(session)
    full = setup.full_scale_kg_h
    if full and not Decimal("0.4") <= exact(figures.results["emission_kg_h"]) / full <= Decimal("0.6"):
        en = "Repeatability was not measured at half of the full scale (7.2.5, 7.3.5)."
        yield Msg(en, "重复性不是在满量程的 50 % 处测量的（7.2.5、7.3.5）。")
    for earlier, later in pairwise(sorted(entry.date for entry in session.stability)):
        if setup.calibration == "first" and not 21 <= (later - earlier).days <= 42:
            en = "The stability measurements of {a} and {b} are not a month apart (7.4.1)."
            yield Msg(en, "{a} 与 {b} 的稳定性测量间隔不是一个月（7.4.1）。", a=earlier, b=later)


def _by_mass(session: Any) -> Iterator[Msg]:
    setup = session.setup
    if any(abs(later - earlier - 60) > 3 for earlier, later in pairwise(session.repeatability.elapsed_s)):
        en = "The balance was not read every 60 s (7.2.5); the rates use the real times."
        yield Msg(en, "天平读数间隔不是 60 s（7.2.5）；排放量按实际间隔计算。")
    load_mpe = setup.balance_mpe_pct or setup.accuracy_class
    if load_mpe and 3 * setup.weights_mpe_pct > load_mpe:
        en = "The weights' MPE is over a third of the load's (6.2.1)."
        yield Msg(en, "砝码的最大允许误差超过载荷最大允许误差的 1/3（6.2.1）。")


def _by_flow(session: Any) -> Iterator[Msg]:
    setup = session.setup
    flows = [exact(mean(point.standard_l_min)) for point in session.flow_points]
    levels = (
        ("1.1 Q_min", setup.flow_min_l_min, "1.1", "0.1"),
        ("(0.4~0.6) Q_max", setup.flow_max_l_min, "0.5", "0.2"),
        ("0.9 Q_max", setup.flow_max_l_min, "0.9", "0.1"),
    )
    for name, end, share, tolerance in levels:
        if end and all(abs(flow / (end * Decimal(share)) - 1) > Decimal(tolerance) for flow in flows):
            yield Msg("No flow point lies at {n} (7.3.3).", "没有位于 {n} 的流量点（7.3.3）。", n=name)
    if any(flow > 100 for flow in flows):
        yield Msg(
            "A flow is above the piston meter's 100 L/min (6.2.2).", "流量超出活塞式流量计的 100 L/min（6.2.2）。"
        )
    top = _ANALYSER_TOP_PCT[setup.gas]
    if any(exact(mean(point.standard_pct)) > exact(top) for point in session.concentration_points):
        en = "A concentration is above the analyser's range of {t} % (6.2.2)."
        yield Msg(en, "浓度超出气体分析仪的测量范围 {t} %（6.2.2）。", t=top)


def _levels(nominals: list[Decimal], least: Decimal | None, greatest: Decimal | None, unit: str) -> Iterator[Msg]:
    if not least or not greatest:
        return
    for end, *shares in ((least, "1", "1.1"), (greatest, "0.4", "0.6"), (greatest, "0.9", "1")):
        low, high = ((Decimal(end) * Decimal(str(share))).normalize() + 0 for share in shares)
        if not any(low <= nominal <= high for nominal in nominals):
            yield Msg("No point lies in {a}~{b} {u}.", "没有位于 {a}~{b} {u} 的校准点。", a=low, b=high, u=unit)


def _pitot(session: Any, figures: Evaluation) -> Iterator[Msg]:
    setup, duct = session.setup, session.duct
    if session.speeds:
        if setup.accuracy_class and 2 * setup.reference_u_rel_pct > setup.accuracy_class:
            en = "The reference's U is over half of the tube's MPE (table 3)."
            yield Msg(en, "流速标准器的不确定度超过被校皮托管允许误差的 1/2（表 3）。")
        yield from _levels([s.nominal_m_s for s in session.speeds], setup.min_m_s, setup.max_m_s, "m/s (7.2.3.1)")
    if session.flows:
        a, b = (duct.diameter_m,) * 2 if duct.shape == "round" else (duct.width_m, duct.height_m)
        if 2 * a * b < a + b:
            yield Msg("The duct's hydraulic diameter is under 1 m (table 3).", "试验管道的水力直径小于 1 m（表 3）。")
        if duct.accuracy_class and 3 * duct.standard_u_rel_pct > duct.accuracy_class:
            en = "The flow standard's U is over a third of the tube's MPE (table 3)."
            yield Msg(en, "流量标准装置的扩展不确定度超过被校皮托管允许误差的 1/3（表 3）。")
        yield from _levels([f.nominal_m3_h for f in session.flows], duct.min_m3_h, duct.max_m3_h, "m³/h (7.2.4.2)")
    needed = min(Decimal(750), (setup.gauge_range_pa or Decimal(1250)) * 3 / 4)
    legs = {
        Msg("total-pressure leg", "总压管"): session.leaks.total,
        Msg("static-pressure leg", "静压管"): session.leaks.static,
    }
    for name, leg in legs.items():
        if leg.end_pa is not None and leg.start_pa and leg.start_pa < needed:
            en = "The {l} was leak-checked at {p} Pa, under the {q} Pa of table 5."
            yield Msg(en, "{l}的检漏压力为 {p} Pa，低于表 5 要求的 {q} Pa。", l=name, p=leg.start_pa, q=needed)
