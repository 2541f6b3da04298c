"""Results of a gas density calibration (7.3) and their uncertainty (annex I)."""

from decimal import Decimal
from itertools import product
from typing import Any

from msgspec import Struct

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import against, fixed
from core.metrology.statistics import error_pct, mean, type_a
from core.metrology.uncertainty import Budget, budget, normal, triangular
from core.procedures.gas_density import properties
from core.procedures.gas_density.model import AT, DRAWS, GASES, RUNS, SPREAD_LIMIT_PCT, DrawSet, GasSession, set_name
from core.procedures.procedure import cells, need, need_count, need_room, setting, shown
from core.record.sources import GATE, SOURCES
from core.results.evaluation import Column, Evaluation, Table, quantities

ERROR_LIMIT_PCT = Decimal(2)  # table 1
REPEATABILITY_LIMIT_PCT = Decimal(1)
U_TEMPERATURE, U_FORMULA = 0.0016, 0.0000115  # I.b.2.4, I.b.2.5

ERROR = Msg("Error of relative density", "相对密度测量误差")
TIME_REPEATABILITY = Msg("Repeatability of time", "时间测量重复性")
DENSITY_REPEATABILITY = Msg("Repeatability of relative density", "相对密度测量重复性")
FORMULAS = (
    "δ_t = (t_max − t_min) / t̄ × 100 %",
    "d_w = (t̄_n / t̄_a)²;  d = d_w + a;  a = d′_s · S / (B + P_p − S) · (d_w − 1);  P_p = 9.81 · (h_A + h_B) / 2",
    "δ = 2 · |d_1 − d_2| / (d_1 + d_2) × 100 %;  E = ((d_1 + d_2) / 2 − d_s) / d_s × 100 %",
    "U = 2 · √(u²(d_1) / 4 + u²(d_2) / 4 + u²(d_s)) / d_s",
)

Sets = dict[tuple[int, str], DrawSet]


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
    sets = _counting_sets(session, out)
    if sets:
        spread = max(draws.spread_pct for draws in sets.values())
        out.report("time_repeatability_pct", TIME_REPEATABILITY, spread, "%", limit=SPREAD_LIMIT_PCT)
    if session.draws:
        out.tables.append(_draws_table(session))
    runs = [run for run in RUNS if (run, "air") in sets and (run, "nitrogen") in sets]
    wet = [_wet_density(mean(sets[run, "air"].times_s), mean(sets[run, "nitrogen"].times_s)) for run in runs]
    if wet:
        out.keep("wet_relative_density", wet, "")
    drying = _drying(session, out)
    if drying is None or not runs:
        return
    corrections = [drying.factor * (density - 1) for density in wet]  # (5)
    dry = [density + a for density, a in zip(wet, corrections, strict=True)]  # (4)
    out.keep("dry_relative_density", dry, "")
    out.tables.insert(1, _densities_table(runs, wet, corrections, dry))
    if len(runs) < len(RUNS):
        return
    uncertainty = _budget(session, sets, mean(corrections), drying.reference)
    error = error_pct(mean(dry), drying.reference)  # (8), (9)
    repeatability = 100 * abs(dry[0] - dry[1]) / mean(dry)  # (7)
    out.headline = out.report_error("error_pct", ERROR, error, "%", uncertainty.expanded, ERROR_LIMIT_PCT)
    out.report("density_repeatability_pct", DENSITY_REPEATABILITY, repeatability, "%", limit=REPEATABILITY_LIMIT_PCT)
    out.report_budget("expanded_uncertainty_pct", uncertainty)


def _wet_density(air_s: Any, nitrogen_s: Any) -> Any:
    return (nitrogen_s / air_s) ** 2  # (3)


def _densities_table(runs: list[int], wet: list[float], corrections: list[float], dry: list[float]) -> Table:
    columns = (Column(Msg("Run", "次序")), Column("d_w"), Column("a"), Column("d = d_w + a"))
    rows = []
    for run, *figures in zip(runs, wet, corrections, dry, strict=True):
        rows.append((str(run), *(fixed(figure, 5) for figure in figures)))
    return Table(Msg("Relative density of nitrogen", "氮气相对密度测量值"), columns, rows)


def _counting_sets(session: GasSession, out: Evaluation) -> Sets:
    counting, sets = session.counting(), {}
    for key in product(RUNS, GASES):
        if key not in counting:
            out.lacks(Msg("{s}: three draws", "{s}：3 次排出时间", s=set_name(*key)), "draws")
        elif need_count(session, out, AT.draws[counting[key]].times_s, DRAWS):
            draws = sets[key] = session.draws[counting[key]]
            if draws.accepted and not draws.can_pass:
                en, zh = (
                    "{s} spreads by over 1 % and was not measured again: {r}",
                    "{s}的时间测量重复性超过 1 %，未再重测：{r}",
                )
                out.deviations.append(Msg(en, zh, s=set_name(*key), r=draws.accepted))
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
            AT.setup.water_temperature_c,
        ),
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


def _budget(session: GasSession, sets: Sets, correction: float, reference: float) -> Budget:
    """As annex I has it, the correction a and the divisor dₛ count as exact."""
    barometer = session.environment.pressure_pa() or 0
    oxygen = float(session.setup.oxygen_fraction or 0)
    means, reactions = [], []
    for key, draws in sets.items():
        name = set_name(*key)
        means.append(
            normal(Msg("{s}: repeatability", "{s}：重复性", s=name), type_a(draws.times_s), "s", mean(draws.times_s))
        )
        by_gate = draws.sources == (GATE,) * DRAWS
        at_a_mark = setting(session, AT.setup.gate_reaction_s if by_gate else AT.setup.reaction_s)
        reactions.append(triangular(Msg("{s}: reaction", "{s}：计时时间差", s=name), 2 * at_a_mark, "s"))  # (I.a.6)
    u_oxygen = oxygen * setting(session, AT.setup.oxygen_u_rel_pct) / 100 / setting(session, AT.setup.oxygen_k)
    of_reference = (
        normal(Msg("Oxygen fraction", "氧气摩尔分数"), u_oxygen, "", oxygen),
        normal(Msg("Gas temperatures", "两种气体温度差异"), U_TEMPERATURE, ""),
        normal(Msg("Formula for d_s", "d_s 计算"), U_FORMULA, ""),
    )

    def error(fraction: Any, temperature: Any, formula: Any, *times: Any) -> Any:
        air_1, nitrogen_1, air_2, nitrogen_2 = (t + late for t, late in zip(times[:4], times[4:], strict=True))
        measured = (_wet_density(air_1, nitrogen_1) + _wet_density(air_2, nitrogen_2)) / 2 + correction
        true = properties.nitrogen_relative_density(fraction, barometer) + temperature + formula
        return 100 * (measured - true) / reference

    return budget(ERROR, "%", error, (*of_reference, *means, *reactions))


def _draws_table(session: GasSession) -> Table:
    counting = session.counting().values()
    rows: list[tuple[Words, ...]] = []
    for n, draws in enumerate(session.draws):
        several = len(draws.times_s) > 1
        average = fixed(mean(draws.times_s), 2) if several else ""
        spread = against(draws.spread_pct, 2, SPREAD_LIMIT_PCT) if several else ""
        sources = join(SOURCES[source] for source in dict.fromkeys(draws.sources))
        remark = sources if n in counting else Msg("rejected", "已作废重测")
        rows.append((str(draws.run), GASES[draws.gas], *cells(draws.times_s, DRAWS), average, spread, remark))
    columns = (
        Column(Msg("Run", "次序")),
        Column(Msg("Gas", "气体")),
        *(Column(f"t{n}", "s") for n in range(1, DRAWS + 1)),
        Column(Msg("Mean", "平均"), "s"),
        Column(Msg("Spread", "重复性"), "%"),
        Column(Msg("Note", "备注")),
    )
    return Table(Msg("Efflux times", "排出时间"), columns, rows)
