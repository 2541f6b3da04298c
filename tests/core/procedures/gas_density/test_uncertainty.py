"""The budget against GTC, and against simulated meters whose error is known."""

from decimal import Decimal
from math import sqrt
from random import Random

import pytest
from GTC import type_b, ureal

from core import engine
from core.procedures.gas_density.model import DrawSet
from core.record.laboratory import Component
from tests.support import case, changed, english

ANNEX = case("gas-density-annex-i")
REFERENCE = 0.96690  # annex I
DRYING = 0.6367 * 2368 / (101885.4 + 9.81 * 225 - 2368)  # formula (5) in annex I's room


def by_gtc(resolution):
    def mean_time(times):
        times = [float(time) for time in times]
        scatter = ureal(sum(times) / 3, (max(times) - min(times)) / 1.69 / sqrt(3), 1.8)
        return scatter + sum(ureal(0, type_b.uniform(half)) for half in (0.1, 0.1, resolution / 2))

    air_1, nitrogen_1, air_2, nitrogen_2 = (mean_time(draws.times_s) for draws in ANNEX.draws)
    x, p = ureal(0.24, 0.0008), 101885.4 / 101325
    z = (1 - p * (x * 0.0265 + (1 - x) * 0.0156) ** 2) / (1 - p * 0.0156**2)
    true = 28.0134 / (x * 31.9988 + (1 - x) * 28.0134) * z + ureal(0, 0.0016) + ureal(0, 0.0000115)
    return 100 * (((nitrogen_1 / air_1) ** 2 + (nitrogen_2 / air_2) ** 2) / 2 - true) / true.x


@pytest.mark.parametrize("resolution", [None, Decimal("0.01"), Decimal("0.2")])
def test_u_and_its_degrees_of_freedom(resolution):
    (found,) = engine.evaluate(changed(ANNEX, setup__stopwatch_resolution_s=resolution)).budgets
    expected = by_gtc(float(resolution or 0))
    assert (found.expanded, found.dof) == pytest.approx((2 * expected.u, expected.df), rel=1e-8)


def test_the_laboratory_adds_its_own_component_and_its_capability():
    own = changed(ANNEX, components=(Component("Own", size_pct=Decimal("0.3")),))
    expected = 2 * (by_gtc(0) + ureal(0, 0.3)).u
    assert engine.evaluate(own).results["expanded_uncertainty_pct"] == pytest.approx(expected)
    assert engine.evaluate(changed(ANNEX, laboratory__capability_pct=Decimal("0.8"))).headline.uncertainty == "0.80"


def rounded(places):
    times = {f"draws__{n}__times_s": tuple(round(t, places) for t in d.times_s) for n, d in enumerate(ANNEX.draws)}
    return changed(ANNEX, **times)


@pytest.mark.parametrize(("places", "step", "asked"), [(0, "1 s", True), (1, "0.1 s", False)])
def test_coarse_times_are_a_deviation_and_a_dominating_digit_is_asked_for(places, step, asked):
    evaluation = engine.evaluate(rounded(places))
    assert f"only to {step}" in english(evaluation.deviations)
    assert ("setup.stopwatch_resolution_s" in [key for _, key in evaluation.unproven]) is asked


def test_a_resolution_finer_than_the_readings_does_not_shrink_u():
    fine, true = (changed(rounded(0), setup__stopwatch_resolution_s=Decimal(step)) for step in ("0.01", "1"))
    assert engine.evaluate(fine).results == engine.evaluate(true).results


def measured(random, error_pct, *, scatter_s=0.05, drift_pct=0, by_gate=False, habitual=True):
    """A calibration of a meter with that error, whose times lengthen by `drift_pct` from one set to the next.

    A `habitual` operator is late by the same time in all three draws, which is the worst that annex I allows for.
    """
    shown = REFERENCE * (1 + error_pct / 100) + random.gauss(0, 0.0016) + random.gauss(0, 0.00011)
    wet, at_a_mark, sets = (shown + DRYING) / (1 + DRYING), 0.01 if by_gate else 0.1, []
    for n, draws in enumerate(ANNEX.draws):
        true_s = 77.3 * (sqrt(wet) if draws.gas == "nitrogen" else 1) * (1 + n * drift_pct / 100)
        lates = [random.triangular(-2 * at_a_mark, 2 * at_a_mark) for _ in range(3)]
        lates = lates[:1] * 3 if habitual else lates
        times = tuple(Decimal(f"{true_s + late + random.gauss(0, scatter_s):.2f}") for late in lates)
        sets.append(DrawSet(draws.run, draws.gas, times, ("gate" if by_gate else "key",) * 3))
    return engine.evaluate(changed(ANNEX, draws=tuple(sets)))


def coverage(runs, **meter):
    random, covered = Random(1), 0
    for _ in range(runs):
        error = random.uniform(-3, 3)
        results = measured(random, error, **meter).results
        covered += abs(results["error_pct"] - error) <= results["expanded_uncertainty_pct"]
    return covered / runs


@pytest.mark.parametrize("meter", [{}, {"by_gate": True}, {"scatter_s": 0.2}, {"drift_pct": 0.02}])
def test_e_with_its_u_covers_the_true_error(meter):
    assert coverage(300, **meter) >= 0.925  # 95 %, less twice the standard error of 300 runs


@pytest.mark.parametrize(("error", "verdict"), [(-3.5, "outside"), (3.5, "outside"), (-0.5, "within"), (0.5, "within")])
@pytest.mark.parametrize("drift_pct", [0, 0.05])
def test_a_meter_well_inside_or_outside_its_limit_is_always_judged_so(error, verdict, drift_pct):
    random = Random(2)
    evaluations = [measured(random, error, drift_pct=drift_pct, habitual=False) for _ in range(40)]
    assert {evaluation.headline.passed for evaluation in evaluations} == {verdict == "within"}
    assert {evaluation.verdict for evaluation in evaluations} == {f"{verdict}-limits"}


@pytest.mark.parametrize(("drift_pct", "warned"), [(0, False), (0.25, True), (-0.25, True)])
def test_a_drift_that_u_does_not_cover_is_warned_of(drift_pct, warned):
    evaluation = measured(Random(3), 0, drift_pct=drift_pct, by_gate=True)
    assert ("between the runs" in english(evaluation.warnings)) is warned
