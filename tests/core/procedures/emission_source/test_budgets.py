"""Each budget and its degrees of freedom against GTC, on models written out again here."""

from decimal import Decimal
from math import sqrt
from statistics import fmean, stdev

import pytest
from GTC import dof, uncertainty, ureal

from core import engine
from core.record.laboratory import Component
from tests.support import case, changed, example

RANGE = {3: (1.69, 1.8)}  # JJF 1059.1, table 1: coefficient and degrees of freedom


def mean_of(values):
    values = [float(value) for value in values]
    n = len(values)
    s, freedom = ((max(values) - min(values)) / RANGE[n][0], RANGE[n][1]) if n < 10 else (stdev(values), n - 1)
    return ureal(fmean(values), s / sqrt(n), freedom)


def uniform(half_width, value=0):
    return ureal(value, half_width / sqrt(3))


def assert_budget(found, expected):
    assert found.expanded == pytest.approx(2 * uncertainty(expected), rel=1e-6)
    assert found.dof == pytest.approx(dof(expected), rel=1e-5)


def test_the_rate_by_mass():
    session = case("emission-source-mass")
    masses, times = session.repeatability.mass_kg, session.repeatability.elapsed_s
    rates = mean_of([(masses[n] - masses[n + 1]) / (times[n + 1] - times[n]) for n in range(10)])
    mass = (0.5 + uniform(0.00005) - uniform(0.00005)) / 0.5 * uniform(0.00005, 1) * uniform(0.00054, 1)
    time = (59.983 + uniform(0.001)) / 59.983 * uniform(0.000063333222, 1)
    assert_budget(engine.evaluate(session).budgets[0], 100 * rates / rates.x * mass / time)


def test_the_error_by_mass():
    session = changed(case("emission-source-mass"), setup__timer_resolution_s=Decimal("0.001"))
    one_pass = ureal(2.00108, (2.0013 - 2.0008) / 2.33, 3.6)  # at 2 kg, loading
    loading = one_pass + uniform(0.00005) - uniform(0.00005)
    balance = 100 * (loading / 2 - 1) + uniform(0.005)
    pairs = zip(session.timer.standard_s, session.timer.indicated_s, strict=True)
    timer = mean_of([100 * (read / true - 1) for true, read in pairs])
    timer += 100 * (uniform(0.001) + uniform(0.0005) - uniform(0.0005)) / 60.0001
    evaluation = engine.evaluate(session)
    assert_budget(evaluation.budgets[1], (balance + timer) / 2)
    first_order = ((balance / 2) ** 2 + (timer / 2) ** 2) ** 0.5
    assert 1 <= evaluation.results["error_expanded_uncertainty_pct"] / (2 * uncertainty(first_order)) < 1.05


def test_the_error_and_the_rate_by_flow_with_every_term():
    figures = {
        "flow_resolution_l_min": "0.1",
        "analyser_resolution_pct": "0.01",
        "thermometer_mpe_c": "0.1",
        "barometer_mpe_pct": "0.1",
    }
    session = changed(example("emission-source", "2-flow"), **{f"setup__{k}": Decimal(v) for k, v in figures.items()})
    session = changed(session, setup__standard_basis="actual")

    def true(flow, fraction):
        litres = (flow + uniform(0.05)) * uniform(0.0025, 1)
        moles = litres * 96.322 * uniform(0.001, 1) / uniform(0.1, 294.75)
        return moles * 273.15 / 101.325 * (fraction + uniform(0.005)) * uniform(0.02, 1)

    flow, gas, series = session.flow_points[0], session.concentration_points[0], session.repeatability
    indicated = mean_of(flow.indicated_l_min) * mean_of(gas.indicated_pct)
    error = 100 * (indicated / true(mean_of(flow.standard_l_min), mean_of(gas.standard_pct)) - 1)
    rates = mean_of([q * c for q, c in zip(series.flow_l_min, series.concentration_pct, strict=True)])
    rate = rates * true(fmean(series.flow_l_min), fmean(series.concentration_pct))
    evaluation = engine.evaluate(session)
    assert evaluation.results["error_pct"] == pytest.approx(error.x)
    assert_budget(evaluation.budgets[1], error)
    assert_budget(evaluation.budgets[2], 100 * rate / rate.x)


def test_annex_d_rests_on_few_degrees_of_freedom():
    emission = mean_of([1.23, 1.15, 1.18]) * uniform(0.0025, 1) * mean_of([19.98, 19.98, 19.99]) * uniform(0.02, 1)
    assert_budget(engine.evaluate(case("emission-source-annex-d")).budgets[0], 100 * emission / emission.x)


@pytest.mark.parametrize("name", ["1-mass", "2-flow"])
@pytest.mark.parametrize(
    "values",
    [{"laboratory__capability_pct": Decimal(4)}, {"components": (Component(name="Own", size_pct=Decimal(2)),)}],
)
def test_every_stated_u_has_the_laboratorys_own_terms(name, values):
    evaluation = engine.evaluate(changed(example("emission-source", name), **values))
    stated = [item.uncertainty for item in evaluation.items if item.uncertainty and item.unit == "%"]
    for table in evaluation.tables:
        stated += [row[n] for n, column in enumerate(table.columns) if column.uncertainty_of for row in table.rows]
    assert len(stated) > 9
    assert min(map(float, stated)) >= 4
    assert evaluation.results["emission_expanded_uncertainty_pct"] >= 4
