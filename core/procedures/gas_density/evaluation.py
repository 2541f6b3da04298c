"""Results of a gas density calibration (7.3)."""

from decimal import Decimal
from itertools import product

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed
from core.metrology.statistics import error_pct, mean
from core.procedures.evidence import ask, ask_standards
from core.procedures.gas_density import properties
from core.procedures.gas_density.budget import ERROR, error_budget, wet_density
from core.procedures.gas_density.departures import departures
from core.procedures.gas_density.model import AT, DRAWS, RUNS, SPREAD_LIMIT_PCT, GasSession, Sets, set_name
from core.procedures.gas_density.tables import comparison_table, densities_table, draws_table
from core.procedures.procedure import need, need_count, need_room, shown
from core.results.evaluation import Evaluation, quantities

ERROR_LIMIT_PCT = Decimal(2)  # table 1
REPEATABILITY_LIMIT_PCT = Decimal(1)

TIME_REPEATABILITY = Msg("Repeatability of time", "时间测量重复性")
DENSITY_REPEATABILITY = Msg("Repeatability of relative density", "相对密度测量重复性")
WATER = Msg("Water temperature", "水温")
ROOMS_FOR_WATER = Msg("Water temperature (the room's)", "水温（取环境温度）")
FORMULAS = (
    "δ_t = (t_max − t_min) / t̄ × 100 %",
    "d_w = (t̄_n / t̄_a)²;  d = d_w + a;  a = d′_s · S / (B + P_p − S) · (d_w − 1);  P_p = 9.81 · (h_A + h_B) / 2",
    "δ = 2 · |d_1 − d_2| / (d_1 + d_2) × 100 %;  E = ((d_1 + d_2) / 2 − d_s) / d_s × 100 %",
    "U = 2 · √(u²(d_1) / 4 + u²(d_2) / 4 + u²(d_s)) / d_s",
)


class Drying(Struct, frozen=True):
    """What formula (5) needs, and the value that the meter should show."""

    factor: float  # d′ₛ·S/(B + P_p − S)
    reference: float  # dₛ


def evaluate(session: GasSession, out: Evaluation) -> None:
    out.formulas += FORMULAS
    out.inspect("appearance", Msg("Appearance", "外观"), session.checks.appearance)
    out.inspect("leak_tight", Msg("Leak tightness", "气密性"), session.checks.leak_tight)
    if out.stopped_by_leak(session.checks.leak_tight, session.checks.leak_failure, bool(session.draws)):
        return
    if session.draws:
        out.tables.append(draws_table(session))
    if _stalled(session, out):
        out.deviations += departures(session, {})
        return
    ask(session, out, AT.checks.ventilated, AT.checks.sheltered, AT.checks.pure_water, AT.checks.settled)  # 6.1
    ask(session, out, AT.setup.nitrogen_purity_pct)  # 6.2.1
    ask_standards(session, out, "gas")
    sets = _counting_sets(session, out)
    out.deviations += departures(session, sets)
    if sets:
        spread = max(draws.spread_pct for draws in sets.values())
        out.report("time_repeatability_pct", TIME_REPEATABILITY, spread, "%", limit=SPREAD_LIMIT_PCT)
    _densities(session, out, sets)


def _densities(session: GasSession, out: Evaluation, sets: Sets) -> None:
    runs = [run for run in RUNS if all((run, gas) in sets for gas in session.gases)]
    wet = [wet_density(*(mean(sets[run, gas].times_s) for gas in session.gases)) for run in runs]
    if wet:
        out.keep("wet_relative_density", wet, "")
    drying = _drying(session, out)
    if drying is None or not runs:
        return
    corrections = [drying.factor * (density - 1) for density in wet]  # (5)
    dry = [density + a for density, a in zip(wet, corrections, strict=True)]  # (4)
    out.keep("dry_relative_density", dry, "")
    out.tables.insert(1, densities_table(runs, wet, corrections, dry))
    if len(runs) < len(RUNS):
        return
    uncertainty = error_budget(session, out, sets, mean(corrections), drying.reference)
    error = error_pct(mean(dry), drying.reference)  # (8), (9)
    repeatability = 100 * abs(dry[0] - dry[1]) / mean(dry)  # (7)
    out.headline = out.report_error("error_pct", ERROR, error, "%", uncertainty.expanded, ERROR_LIMIT_PCT)
    out.report("density_repeatability_pct", DENSITY_REPEATABILITY, repeatability, "%", limit=REPEATABILITY_LIMIT_PCT)
    out.report_budget("expanded_uncertainty_pct", uncertainty)
    out.tables.insert(2, comparison_table(mean(dry), drying.reference, uncertainty.expanded))
    _warn_of_drift(session, out, sets, uncertainty.expanded)


def _warn_of_drift(session: GasSession, out: Evaluation, sets: Sets, expanded_pct: float) -> None:
    """Air always comes first, so a steady drift moves both runs' d alike, by as much as the times move in a run."""
    first, last = RUNS
    drift = mean([error_pct(mean(sets[last, gas].times_s), mean(sets[first, gas].times_s)) for gas in session.gases])
    if abs(drift) > expanded_pct / 2:
        en, zh = (
            "The times changed by {d} % between the runs. If steady, that drift moves E as much, and U omits it.",
            "两轮之间排出时间变化了 {d} %。若为持续漂移，E 会有同等大小的偏移，而 U 未包含此项。",
        )
        out.warn(Msg(en, zh, d=fixed(drift, 2)))


def _stalled(session: GasSession, out: Evaluation) -> bool:
    """A meter that lets no gas out fails, and the draws that it could not give are not missing."""
    if not session.checks.no_outflow:
        return False
    out.inspect("outflow", Msg("Outflow through the orifice", "锐孔出气"), False)
    en, zh = "A draw could not be timed. Reason: {r}", "无法测得排出时间。原因：{r}"
    out.deviations.append(Msg(en, zh, r=session.checks.no_outflow))
    return not all(session.standing(*key) for key in product(RUNS, session.gases))


def _counting_sets(session: GasSession, out: Evaluation) -> Sets:
    counting, sets = session.counting(), {}
    for key in product(RUNS, session.gases):
        if key not in counting:
            out.lacks(Msg("{s}: three draws", "{s}：3 次排出时间", s=set_name(*key)), "draws")
        elif need_count(session, out, AT.draws[counting[key]].times_s, DRAWS):
            sets[key] = session.draws[counting[key]]
    return sets


def _drying(session: GasSession, out: Evaluation) -> Drying | None:
    """Reports each value that it is made of, as far as the record goes."""
    need_room(session, out)
    need(session, out, AT.setup.oxygen_fraction, AT.setup.head_lower_mm, AT.setup.head_upper_mm)
    setup, barometer = session.setup, session.environment.pressure_pa()
    if barometer is None or setup.oxygen_fraction is None:
        return None
    oxygen = float(setup.oxygen_fraction)
    by_formula = setup.vapour_density == "formula"
    vapour = (properties.vapour_by_formula if by_formula else properties.vapour_by_table)(oxygen, barometer)
    reference = properties.nitrogen_relative_density(oxygen, barometer)
    out.keep("reference_relative_density", reference, "")
    out.keep("vapour_relative_density", vapour, "")
    water = session.environment.temperature_c if setup.water_temperature_c is None else setup.water_temperature_c
    coldest, warmest = properties.SATURATION_RANGE_C
    if water is None or not coldest <= float(water) <= warmest:
        need(session, out, AT.setup.water_temperature_c)
        return None
    saturation = properties.saturation_pressure(float(water))
    out.keep("saturation_pressure_pa", saturation, "Pa")
    if setup.head_lower_mm is None or setup.head_upper_mm is None:
        return None
    if setup.head_lower_mm < setup.head_upper_mm:
        en, zh = (
            "The head at the lower mark is the smaller; are the two swapped?",
            "下部刻线的水位差小于上部刻线；两者是否填反？",
        )
        out.warnings.append(Msg(en, zh))
    head = 9.81 * float(setup.head_lower_mm + setup.head_upper_mm) / 2  # (6)
    rows: list[tuple[Words, Words, str]] = [
        *shown(
            session,
            AT.setup.oxygen_fraction,
            AT.setup.nitrogen_purity_pct,
            AT.setup.head_lower_mm,
            AT.setup.head_upper_mm,
        ),
        (ROOMS_FOR_WATER if setup.water_temperature_c is None else WATER, f"{water:f}", "°C"),
        *shown(session, AT.environment.pressure_correction_pa),
        (Msg("Mean gas pressure P_p", "气体平均压力 P_p"), fixed(head, 0), "Pa"),
        (Msg("Corrected barometer B", "修正后大气压 B"), fixed(barometer, 0), "Pa"),
        (Msg("Saturation pressure S (annex C)", "饱和水蒸气压 S（附录 C）"), fixed(saturation, 0), "Pa"),
        (
            Msg("Vapour d′_s (annex {a})", "水蒸气相对密度 d′_s（附录 {a}）", a="E" if by_formula else "B"),
            fixed(vapour, 5),
            "",
        ),
        (Msg("Nitrogen d_s (annex D)", "氮气相对密度 d_s（附录 D）"), fixed(reference, 5), ""),
    ]
    out.tables.append(quantities(Msg("Intermediate values", "中间量"), rows))
    return Drying(vapour * saturation / (barometer + head - saturation), reference)
