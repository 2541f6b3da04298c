"""The uncertainty of the error (annex I)."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from math import hypot
from typing import Any

from core.base.i18n import Msg
from core.metrology.statistics import last_digit
from core.metrology.uncertainty import Budget, Input, budget, normal, rectangular, scatter, triangular
from core.procedures.evidence import ask_resolution, completed
from core.procedures.gas_density import properties
from core.procedures.gas_density.model import AT, DRAWS, RUNS, GasSession, Sets, set_name
from core.procedures.procedure import setting
from core.record.sources import GATE
from core.results.evaluation import Evaluation

U_TEMPERATURE, U_FORMULA = 0.0016, 0.0000115  # I.b.2.4, I.b.2.5
ERROR = Msg("Error of relative density", "相对密度测量误差")

Timing = list[tuple[tuple[int, str], Input]]  # inputs in s, each with the set to whose mean time it adds


def wet_density(air_s: Any, gas_s: Any) -> Any:
    return (gas_s / air_s) ** 2  # (3)


def mean_wet_density(session: GasSession, timing: Timing, values: Sequence[Any]) -> Any:
    """Of the two runs, from a value for each of the `timing` inputs."""
    mean_s: dict[tuple[int, str], Any] = {}
    for (key, _), seconds in zip(timing, values, strict=True):
        mean_s[key] = mean_s.get(key, 0) + seconds
    return sum(wet_density(*(mean_s[run, gas] for gas in session.gases)) for run in RUNS) / len(RUNS)


def error_budget(session: GasSession, out: Evaluation, sets: Sets, correction: float, reference: float) -> Budget:
    """As annex I has it, the correction a and the divisor dₛ count as exact."""
    return with_timing(session, out, sets, lambda timing: _propagated(session, timing, correction, reference))


def with_timing(session: GasSession, out: Evaluation, sets: Sets, propagated: Callable[[Timing], Budget]) -> Budget:
    """A budget whose last inputs are those of the times."""
    digit = last_digit(t for draws in sets.values() for t in draws.times_s)
    resolution = session.setup.stopwatch_resolution_s
    timing = _timing(session, sets)
    if resolution:
        timing += _resolution(sets, max(resolution, digit))
    found = completed(session, out, propagated(timing))
    if not resolution:
        by_digit = _resolution(sets, digit)
        parts = propagated(timing + by_digit).components[-len(by_digit) :]
        from_digit = found.k * hypot(*(part.contribution for part in parts))
        ask_resolution(out, AT.setup.stopwatch_resolution_s, from_digit, found.expanded, found.unit)
    return found


def _timing(session: GasSession, sets: Sets) -> Timing:
    """The stopwatch's rate has no term: it is the same in both times, and cancels in (3)."""
    means, reactions = [], []
    for key, draws in sets.items():
        name = set_name(*key)
        means.append((key, scatter(Msg("{s}: repeatability", "{s}：重复性", s=name), draws.times_s, "s")))
        by_gate = draws.sources == (GATE,) * DRAWS
        at_a_mark = setting(session, AT.setup.gate_reaction_s if by_gate else AT.setup.reaction_s)
        reaction = triangular(Msg("{s}: reaction", "{s}：计时时间差", s=name), 2 * at_a_mark, "s")  # (I.a.6)
        reactions.append((key, reaction))
    return [*means, *reactions]


def _resolution(sets: Sets, step_s: Decimal) -> Timing:
    """Three like draws round alike, so their mean gains nothing."""
    en, zh = "{s}: resolution", "{s}：秒表分度"
    return [(key, rectangular(Msg(en, zh, s=set_name(*key)), step_s / 2, "s")) for key in sets]


def _propagated(session: GasSession, timing: Timing, correction: float, reference: float) -> Budget:
    barometer = session.environment.pressure_pa() or 0
    oxygen = float(session.setup.oxygen_fraction or 0)
    u_oxygen = oxygen * setting(session, AT.setup.oxygen_u_rel_pct) / 100 / setting(session, AT.setup.oxygen_k)
    of_reference = (
        normal(Msg("Oxygen fraction", "氧气摩尔分数"), u_oxygen, "", oxygen),
        normal(Msg("Gas temperatures", "两种气体温度差异"), U_TEMPERATURE, ""),
        normal(Msg("Formula for d_s", "d_s 计算"), U_FORMULA, ""),
    )

    def error(fraction: Any, temperature: Any, formula: Any, *times: Any) -> Any:
        true = properties.nitrogen_relative_density(fraction, barometer) + temperature + formula
        return 100 * (mean_wet_density(session, timing, times) + correction - true) / reference

    return budget(ERROR, "%", error, (*of_reference, *(part for _, part in timing)))
