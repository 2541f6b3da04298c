"""A mass-method record that keeps only the rates, as annex A's form does."""

from decimal import Decimal
from statistics import fmean, stdev

import pytest
from msgspec import structs

from core import engine
from core.base.errors import CalbenchError
from core.procedures.emission_source.model import Repeatability, validate
from tests.core.procedures.emission_source.test_budgets import assert_budget, mean_of, uniform
from tests.support import case, changed

RATES = (3.01, 3.00, 2.99, 3.02, 3.00, 3.00, 2.98, 3.01, 3.00, 3.03)
WEIGHED = case("emission-source-mass")


def recorded(rates=RATES, interval=None):
    session = structs.replace(
        WEIGHED, repeatability=Repeatability(rates_kg_h=tuple(Decimal(f"{r:.2f}") for r in rates))
    )
    return changed(session, setup__rate_interval_s=Decimal(interval)) if interval else session


def test_repeatability_is_by_formula_2():
    evaluation = engine.evaluate(recorded())
    assert not evaluation.missing
    assert evaluation.results["emission_kg_h"] == pytest.approx(fmean(RATES))
    assert evaluation.results["repeatability_pct"] == pytest.approx(100 * stdev(RATES) / fmean(RATES))
    assert "9 of 10" in engine.evaluate(recorded(RATES[:9])).missing[0].en


@pytest.mark.parametrize("interval", [60, 10])
def test_the_budget_has_the_interval_and_the_rounding(interval):
    rates, released = mean_of(RATES) + uniform(0.005), fmean(RATES) * 10 * interval / 3600
    mass = (released + uniform(0.00005) - uniform(0.00005)) / released * uniform(0.00005, 1) * uniform(0.00054, 1)
    time = (interval + uniform(0.001)) / interval * uniform(0.000063333222, 1)
    assert_budget(engine.evaluate(recorded(interval=interval)).budgets[0], 100 * rates / rates.x * mass / time)


@pytest.mark.parametrize(("interval", "asked", "deviations"), [(None, True, 0), (60, False, 0), (30, False, 1)])
def test_signing_asks_for_the_interval(interval, asked, deviations):
    evaluation = engine.evaluate(recorded(interval=interval))
    assert ("setup.rate_interval_s" in [key for _, key in evaluation.unproven]) == asked
    assert len(evaluation.deviations) == len(engine.evaluate(WEIGHED).deviations) + deviations
    assert any(f"over {interval or 60} s each" in warning.en for warning in evaluation.warnings)


def test_the_run_does_not_ask_for_the_balance_as_well():
    plan = engine.steps(recorded())
    assert plan.done[plan.index("release")]


def test_rates_beside_readings_are_refused():
    with pytest.raises(CalbenchError, match="not both"):
        validate(changed(WEIGHED, repeatability__rates_kg_h=(Decimal(3),)))
