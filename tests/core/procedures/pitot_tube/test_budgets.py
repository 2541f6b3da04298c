"""The budgets against GTC, on the full models written out again here."""

from decimal import Decimal as D
from math import pi, radians
from statistics import fmean

import GTC
import pytest
from GTC import type_b, ureal

from core import engine
from tests.support import case, changed, example

GAUGES = {"gauge_resolution_pa": "0.1", "gauge_mpe_pa": "0.05", "gauge_mpe_pct": "0.5", "angle_mpe_deg": "0.1"}
AIR = {
    "thermometer_mpe_c": "1",
    "thermometer_resolution_c": "0.5",
    "barometer_mpe_pct": "0.3",
    "hygrometer_mpe_pct": "5",
}


def given(session, **figures):
    return changed(session, **{f"auxiliary__{key}": D(value) for key, value in figures.items()})


def uniform(half_width):
    return ureal(0, type_b.uniform(half_width))


def scatter(values):
    """A factor of one, by the range of three values."""
    return ureal(1, (max(values) - min(values)) / 1.69 / 3**0.5 / fmean(values), 1.8)


def gauged(pressure, step=0.1, fixed=0.05, share=0.005):
    return pressure + uniform(step / 2) + uniform(fixed + share * pressure)


def density():
    """The approximation of OIML R 111, E.3-1, in the example's room."""
    t, h, p = 20.6 + uniform(1) + uniform(0.25), 56.2 + uniform(5), 955.06 * (1 + uniform(0.003))
    return (0.34848 * p - 0.009 * h * GTC.exp(0.061 * t)) / (273.15 + t)


def by_pressure(readings, rho, **gauge):
    pressures = list(map(float, readings))
    return scatter([p**0.5 for p in pressures]) * GTC.sqrt(2 * gauged(fmean(pressures), **gauge) / rho)


def cosines(position):
    pitch, yaw = (GTC.cos(radians(a) + uniform(radians(0.1))) for a in (position.pitch_deg, position.yaw_deg))
    return pitch * yaw


def relative(ratio):
    return 200 * ratio.u / ratio.x


@pytest.mark.parametrize("entered", [False, True])
def test_against_a_laser(entered):
    session = given(case("pitot-tube-laser"), **GAUGES, **AIR, laser_resolution_m_s="0.01")
    if entered:
        session = given(changed(session, setup__air_density_kg_m3=D("1.13")), density_u_rel_pct="0.8")
    evaluation, ratios = engine.evaluate(session), []
    for position in session.speeds[0].positions:
        speeds = list(map(float, position.reference_m_s))
        reference = (fmean(speeds) + uniform(0.005)) * scatter(speeds) * ureal(1, 0.001) * cosines(position)
        ratios.append(by_pressure(position.tube_pa, ureal(1.13, 0.00452) if entered else density()) / reference)
    found = evaluation.results["position_expanded_uncertainty_pct"][0]
    assert found == pytest.approx(list(map(relative, ratios)), rel=2e-3)


def test_against_an_l_tube_the_density_cancels():
    reference_gauge = {"reference_resolution_pa": "0.01", "reference_mpe_pa": "0.02", "reference_mpe_pct": "0.1"}
    session = given(case("pitot-tube-annex-c"), **GAUGES, **AIR, **reference_gauge)
    evaluation, ratios = engine.evaluate(session), []
    for position in session.speeds[0].positions:
        rho = density()
        reference = by_pressure(position.reference_pa, rho, step=0.01, fixed=0.02, share=0.001) * ureal(1, 0.0021)
        ratios.append(by_pressure(position.tube_pa, rho) / reference / cosines(position))
    assert evaluation.results["position_expanded_uncertainty_pct"][0] == pytest.approx(list(map(relative, ratios)))
    on_axis, budget = max(ratios[9::19], key=relative), evaluation.budgets[1]
    assert (budget.expanded, budget.dof) == pytest.approx((relative(on_axis), on_axis.df))


def test_of_flow():
    session = given(example("pitot-tube"), **GAUGES, **AIR, velocity_resolution_m_s="0.1")
    evaluation, coefficients = engine.evaluate(changed(session, duct__area_u_rel_pct=D("0.4"))), []
    for flow in session.flows:
        speeds = [fmean(map(float, sum(t.velocity_m_s, ()))) for t in flow.traverses]
        flows = [fmean(map(float, sum(t.point_standard_m3_h, ()))) for t in flow.traverses]
        rho = density()
        velocity = 0.84 * GTC.sqrt(2 * gauged(rho.x / 2 * (fmean(speeds) / 0.84) ** 2) / rho) + uniform(0.05)
        repeats = scatter([q / v for q, v in zip(flows, speeds, strict=True)])
        coefficients.append(repeats * fmean(flows) * ureal(1, 0.003) / (900 * pi * ureal(1, 0.002) * velocity))
    found = evaluation.results["point_flow_expanded_uncertainty_pct"]
    assert found == pytest.approx(list(map(relative, coefficients)), rel=2e-3)
    assert evaluation.budgets[-1].dof == pytest.approx(max(coefficients, key=relative).df, rel=5e-3)
