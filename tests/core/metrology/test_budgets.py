"""Budgets against GTC on models written out again here, and the Monte Carlo engine against JCGM 101."""

from decimal import Decimal
from math import sqrt
from statistics import fmean, stdev

import pytest
from GTC import type_b, uncertainty, ureal

from core import engine
from core.base.i18n import Msg
from core.metrology.monte_carlo import propagate
from core.metrology.uncertainty import budget, normal, rectangular, triangular
from tests.support import EXPECTED, case, changed

D_N = {3: 1.69, 4: 2.06, 5: 2.33, 6: 2.53}
LABEL = Msg("y", "y")


def mean_of(values):
    values = [float(value) for value in values]
    s = (max(values) - min(values)) / D_N[len(values)] if len(values) < 10 else stdev(values)
    return ureal(fmean(values), s / sqrt(len(values)))


def uniform(half_width, value=0):
    return ureal(value, type_b.uniform(half_width))


def gas_by_gtc(session, reactions):
    times = [
        mean_of(draws.times_s) + uniform(a) + uniform(a) for draws, a in zip(session.draws, reactions, strict=True)
    ]
    x, p = ureal(0.24, 0.24 * 0.01 / 3), 101885.4 / 101325
    z_air, z_nitrogen = 1 - p * (x * 0.0265 + (1 - x) * 0.0156) ** 2, 1 - p * 0.0156**2
    reference = (
        28.0134 / (x * 31.9988 + (1 - x) * 28.0134) * z_air / z_nitrogen + ureal(0, 0.0016) + ureal(0, 0.0000115)
    )
    measured = ((times[1] / times[0]) ** 2 + (times[3] / times[2]) ** 2) / 2
    return 200 * uncertainty(measured - reference) / reference.x


def test_gas_density():
    session = case("gas-density-annex-i")
    (found,) = engine.evaluate(session).budgets
    assert found.expanded == pytest.approx(gas_by_gtc(session, [0.1] * 4), rel=1e-9)
    assert found.value == pytest.approx(-0.440655, rel=1e-6)
    assert sum(part.share_pct for part in found.components) == pytest.approx(100)


@pytest.mark.parametrize(
    ("sources", "half_width"), [(("gate",) * 3, 0.01), (("switch",) * 3, 0.1), (("gate", "key", "gate"), 0.1)]
)
def test_the_reaction_term_follows_the_source(sources, half_width):
    session = changed(case("gas-density-annex-i"), draws__0__sources=sources)
    expanded = engine.evaluate(session).results["expanded_uncertainty_pct"]
    assert expanded == pytest.approx(gas_by_gtc(session, [half_width, 0.1, 0.1, 0.1]), rel=1e-9)


def test_fuel_by_weighing():
    session = changed(case("fuel-meter-annex-c"), setup__resolution=Decimal("0.01"))
    runs, exact = session.points[0].runs, (1 - 1.29 / 8000) / (1 - 1.29 / 840)
    errors = mean_of([100 * (float(run.indicated) / (float(run.standard) * exact) - 1) for run in runs])
    air, liquid, mass = uniform(0.129, 1.29), ureal(840, 840 * 0.00012), fmean(float(run.standard) for run in runs)
    true = ureal(mass, mass * 0.00025) * (1 - air / 8000) / (1 - air / liquid)
    error = errors + 100 * (mass * exact + uniform(0.005) - uniform(0.005)) / true
    assert engine.evaluate(session).budgets[0].u == pytest.approx(uncertainty(error), rel=1e-9)


def test_pitot_flow_with_an_uncertain_area():
    session = changed(case("pitot-tube-rectangular-duct"), duct__area_u_rel_pct=Decimal("0.4"))
    by_flow = [
        mean_of(
            [
                float(t.standard_m3_h) / (3600 * 1.4 * fmean(float(v) for point in t.velocity_m_s for v in point))
                for t in flow.traverses
            ]
        )
        for flow in session.flows
    ]
    expected = max(200 * uncertainty(k / k.x * ureal(1, 0.003) / ureal(1, 0.002)) for k in by_flow)
    assert engine.evaluate(session).results["flow_expanded_uncertainty_pct"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("last_u", "half_width", "first_order", "holds"), [(1, 3.88, 3.92, True), (10, 17.0, 19.9, False)]
)
def test_jcgm_101_9_2(last_u, half_width, first_order, holds):
    check = propagate(
        budget(LABEL, "", lambda *x: sum(x), [rectangular("x", u * sqrt(3), "") for u in (1, 1, 1, last_u)])
    )
    assert check.trials == 10**6
    assert check.u == pytest.approx(sqrt(3 + last_u**2), rel=0.003)
    assert check.interval == pytest.approx((-half_width, half_width), rel=0.004)
    assert check.first_order_interval == pytest.approx((-first_order, first_order), rel=0.001)
    assert check.first_order_holds is holds


@pytest.mark.parametrize(("item", "end"), [(normal("x", 1, ""), 1.96), (triangular("x", 1, ""), 1 - sqrt(0.05))])
def test_each_distribution_is_drawn_with_its_own_shape(item, end):
    assert propagate(budget(LABEL, "", lambda x: x, [item])).interval == pytest.approx((-end, end), rel=0.005)


@pytest.mark.parametrize(
    "name", ["gas-density-annex-i", "fuel-meter-annex-c", "emission-source-flow", "pitot-tube-annex-c"]
)
def test_monte_carlo_is_seeded_and_finds_the_budgets_u(name):
    found = engine.evaluate(case(name)).budgets[0]
    assert propagate(found, 100_000) == propagate(found, 100_000)
    assert 2 * propagate(found).u == pytest.approx(EXPECTED[name]["expanded_uncertainty_pct"], rel=0.005)
