"""The budget against GTC, on the text's formulas written out again here."""

from decimal import Decimal
from math import sqrt
from statistics import fmean

import pytest
from GTC import ureal

from core import engine
from tests.support import changed, example


def uniform(half_width, value=0):
    return ureal(value, half_width / sqrt(3))


def first_point(name, **values):
    session = example("fuel-meter", name)
    return changed(session, points=session.points[:1], setup__point_count=1, **values)


def mean_of(session, name):
    return fmean(float(getattr(run, name) or 0) for run in session.points[0].runs)


def assert_agrees(session, true_of, true, step):
    """`true_of` gives a run's true quantity, and `true` is the mean one with its uncertainty."""
    runs = session.points[0].runs
    errors = [100 * (float(run.indicated) / true_of(run) - 1) for run in runs]
    scatter = ureal(fmean(errors), (max(errors) - min(errors)) / 1.69 / sqrt(3), 1.8)
    indicated = 1 + (uniform(step / 2) - uniform(step / 2)) / fmean(map(true_of, runs))
    error = scatter + 100 * (indicated * true.x / true - 1)
    (found,) = engine.evaluate(session).budgets
    assert (found.value, found.u, found.dof) == pytest.approx((error.x, error.u, error.df), rel=1e-8)


@pytest.mark.parametrize("name", ["1-volumetric", "3-master-meter"])
def test_by_volume(name):
    session = first_point(name, setup__gauge_mpe_kpa=Decimal(200), setup__standard_resolution=Decimal("0.002"))
    master = session.method == "master-meter"

    def formula(volume, t_m, t_s, overpressure, beta_s=5e-5, beta=9e-4, kappa=7e-7):
        held = volume * (1.0002 if master else 1 + beta_s * (t_s - 20))
        return held * (1 + beta * (t_m - t_s)) * (1 - kappa * overpressure)

    names = ("standard", "meter_temperature_c", "standard_temperature_c", "meter_pressure_kpa")
    volume, t_m, t_s, pressure = (mean_of(session, name) for name in names)
    true = formula(
        (volume + uniform(0.001) - (uniform(0.001) if master else 0)) * ureal(1, 0.00025),
        *(t + uniform(0.1) + uniform(0.05) for t in (t_m, t_s)),
        pressure + uniform(200) - (uniform(200) if master else 0),
        *(uniform(coefficient / 10, coefficient) for coefficient in (5e-5, 9e-4, 7e-7)),
    )
    assert_agrees(session, lambda run: formula(*(float(getattr(run, name)) for name in names)), true, 0.001)


def test_by_weighing():
    session = first_point("2-gravimetric")
    air, liquid = uniform(0.129, 1.29), ureal(840, 840 * 0.00012)
    buoyancy = (1 - air / 8000) / (1 - air / liquid)
    true = (mean_of(session, "standard") + uniform(0.005)) * ureal(1, 0.00025) * buoyancy
    assert_agrees(session, lambda run: float(run.standard) * buoyancy.x, true, 0.01)


def test_by_a_master_meter_of_mass_which_no_temperature_moves():
    session = first_point("3-master-meter", setup__unit="kg")
    true = (mean_of(session, "standard") + uniform(0.0005) - uniform(0.0005)) * ureal(1, 0.00025)
    assert_agrees(session, lambda run: float(run.standard) * 1.0002, true, 0.001)
