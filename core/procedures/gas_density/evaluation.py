"""Results of a gas density calibration (7.3)."""

from decimal import Decimal
from itertools import product
from typing import NamedTuple

from core.base.i18n import Msg
from core.metrology.rounding import fixed
from core.metrology.statistics import error_pct, mean
from core.procedures.evidence import ask, ask_standards
from core.procedures.gas_density import properties
from core.procedures.gas_density.budget import ERROR, error_budget, wet_density
from core.procedures.gas_density.departures import departures
from core.procedures.gas_density.drying import Drying, drying, intermediate_table
from core.procedures.gas_density.model import AT, DRAWS, RUNS, SPREAD_LIMIT_PCT, GasSession, Sets, set_name
from core.procedures.gas_density.tables import WETTED, comparison_table, densities_table, draws_table
from core.procedures.procedure import need_count
from core.results.evaluation import Evaluation

ERROR_LIMIT_PCT = Decimal(2)  # table 1
REPEATABILITY_LIMIT_PCT = Decimal(1)

TIME_REPEATABILITY = Msg("Repeatability of time", "时间测量重复性")
DENSITY_REPEATABILITY = Msg("Repeatability of relative density", "相对密度测量重复性")
FORMULAS = (
    "δ_t = (t_max − t_min) / t̄ × 100 %",
    "d_w = (t̄_n / t̄_a)²;  d = d_w + a;  a = d′_s · S / (B + P_p − S) · (d_w − 1);  P_p = 9.81 · (h_A + h_B) / 2",
    "δ = 2 · |d_1 − d_2| / (d_1 + d_2) × 100 %;  E = ((d_1 + d_2) / 2 − d_s) / d_s × 100 %",
    "U = 2 · √(u²(d_1) / 4 + u²(d_2) / 4 + u²(d_s)) / d_s",
)


def evaluate(session: GasSession, out: Evaluation) -> None:
    out.formulas += FORMULAS
    sets = timed_sets(session, out, WETTED)
    if sets is None:
        return
    ask(session, out, AT.setup.nitrogen_purity_pct)  # 6.2.1
    ask_standards(session, out, "gas")
    oxygen = None if session.setup.oxygen_fraction is None else float(session.setup.oxygen_fraction)
    found, barometer = drying(session, out, oxygen), session.environment.pressure_pa()
    reference = properties.nitrogen_relative_density(oxygen, barometer) if oxygen and barometer else 0
    if reference:
        out.keep("reference_relative_density", reference, "")
    if found:
        nitrogen = (Msg("Nitrogen d_s (annex D)", "氮气相对密度 d_s（附录 D）"), fixed(reference, 5), "")
        out.tables.append(intermediate_table(session, found, nitrogen))
    if densities := dry_densities(session, out, sets, found):
        _report_error(session, out, sets, densities, reference)


def timed_sets(session: GasSession, out: Evaluation, about_gases: Msg) -> Sets | None:
    """The inspections and the sets that count. None if a leak or a blocked orifice ended the job."""
    out.inspect("appearance", Msg("Appearance", "外观"), session.checks.appearance)
    out.inspect("leak_tight", Msg("Leak tightness", "气密性"), session.checks.leak_tight)
    if out.stopped_by_leak(session.checks.leak_tight, session.checks.leak_failure, bool(session.draws)):
        return None
    if session.draws:
        out.tables.append(draws_table(session, about_gases))
    if _stalled(session, out):
        out.deviations += departures(session, {})
        return None
    ask(session, out, AT.checks.ventilated, AT.checks.sheltered, AT.checks.pure_water, AT.checks.settled)  # 6.1
    sets = _counting_sets(session, out)
    out.deviations += departures(session, sets)
    if sets:
        spread = max(draws.spread_pct for draws in sets.values())
        out.report("time_repeatability_pct", TIME_REPEATABILITY, spread, "%", limit=SPREAD_LIMIT_PCT)
    return sets


class Densities(NamedTuple):
    """Of each run."""

    corrections: list[float]
    dry: list[float]


def dry_densities(session: GasSession, out: Evaluation, sets: Sets, found: Drying | None) -> Densities | None:
    """Reports the runs that are there. None until both are."""
    runs = [run for run in RUNS if all((run, gas) in sets for gas in session.gases)]
    wet = [wet_density(*(mean(sets[run, gas].times_s) for gas in session.gases)) for run in runs]
    if wet:
        out.keep("wet_relative_density", wet, "")
    if found is None or not runs:
        return None
    corrections = [found.correction(density) for density in wet]
    dry = [density + a for density, a in zip(wet, corrections, strict=True)]  # (4)
    out.keep("dry_relative_density", dry, "")
    out.tables.insert(1, densities_table(session.gases[1], runs, wet, corrections, dry))
    return Densities(corrections, dry) if len(runs) == len(RUNS) else None


def report_repeatability(out: Evaluation, dry: list[float]) -> None:
    repeatability = 100 * abs((dry[0] - dry[1]) / mean(dry)) if mean(dry) else 200  # (7)
    out.report("density_repeatability_pct", DENSITY_REPEATABILITY, repeatability, "%", limit=REPEATABILITY_LIMIT_PCT)


def _report_error(session: GasSession, out: Evaluation, sets: Sets, found: Densities, reference: float) -> None:
    uncertainty = error_budget(session, out, sets, mean(found.corrections), reference)
    error = error_pct(mean(found.dry), reference)  # (8), (9)
    out.headline = out.report_error("error_pct", ERROR, error, "%", uncertainty.expanded, ERROR_LIMIT_PCT)
    report_repeatability(out, found.dry)
    out.report_budget("expanded_uncertainty_pct", uncertainty)
    out.tables.insert(2, comparison_table(mean(found.dry), reference, uncertainty.expanded))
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
