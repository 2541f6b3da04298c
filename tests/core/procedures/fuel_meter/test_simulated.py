"""A simulated meter of known error, measured with standards that are as imperfect as the budget says."""

from decimal import Decimal
from random import Random

import pytest
from msgspec import structs

from core import engine
from core.metrology.decisions import DECISION_RULES
from core.procedures.fuel_meter.model import Point, Run
from tests.support import changed, example

SOURCES = {name: example("fuel-meter", name) for name in ("1-volumetric", "2-gravimetric", "3-master-meter")}
MPE, QUIET, NOISY = 1, 0.02, 0.15  # in %; the last two are a run's standard deviation


def shown(value, step):
    return round(Decimal(value) / step) * step


def measured(name, random, error, noise=QUIET, drift=0, count=3):
    """A session at 50 an hour. The error moves by `drift` from the first run to the last, about its mean."""
    source = SOURCES[name]
    setup, tenth = source.setup, Decimal("0.1")
    gain = 1 + random.gauss(0, 0.00025)
    beta_s, beta, kappa, air = (value * random.uniform(0.9, 1.1) for value in (5e-5, 9e-4, 7e-7, 1.29))
    off_m, off_s, off_p = random.uniform(-0.1, 0.1), random.uniform(-0.1, 0.1), random.uniform(-10, 10)
    t_m, t_s = random.uniform(24, 26), random.uniform(22, 24)
    liquid = (1 + beta * (t_m - t_s)) * (1 - kappa * 200)
    per_reading = {
        "volumetric": (1 + beta_s * (t_s - 20)) * liquid,
        "master-meter": 1.0002 * liquid,
        "gravimetric": (1 - air / 8000) / (1 - air / random.gauss(840, 0.1)),
    }[source.method]
    runs = []
    for n in range(count):
        true = random.uniform(9.9, 10.1)
        now = error + drift * (n / (count - 1) - 0.5) + random.gauss(0, noise)
        hidden = float(setup.resolution) * random.uniform(-0.5, 0.5)  # what the display did not show at the start
        readings = (
            shown(true * (1 + now / 100) + hidden, setup.resolution),
            shown(true / per_reading * gain, setup.standard_resolution),
            *(shown(value, tenth) for value in (t_m + off_m, t_s + off_s, 200 + off_p)),
        )
        runs.append(Run(*readings, duration_s=shown(72 * true, tenth)))
    point = Point(Decimal(50), runs=tuple(runs))
    return structs.replace(source, points=(point,), setup=structs.replace(setup, point_count=1, mpe_pct=Decimal(MPE)))


def coverage(name, trials, **meter):
    random, covered = Random(1), 0
    for _ in range(trials):
        error = random.uniform(-2, 2)
        results = engine.evaluate(measured(name, random, error, **meter)).results
        covered += abs(results["error_pct"] - error) <= results["expanded_uncertainty_pct"]
    return covered / trials


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize("rule", DECISION_RULES)
def test_well_outside_never_passes_and_well_inside_never_fails(name, rule):
    random = Random(2)
    for _ in range(12):
        for low, high, verdict in ((0, 0.4, "within-limits"), (1.6, 100, "outside-limits")):
            error = random.choice((-1, 1)) * random.uniform(low, high)
            session = measured(name, random, error, drift=random.uniform(-0.2, 0.2))
            assert engine.evaluate(changed(session, laboratory__decision_rule=rule)).verdict == verdict


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize("drift", [0, 0.2])
def test_u_covers_the_true_error(name, drift):
    assert coverage(name, 150, drift=drift) >= 0.92  # 95 %, less what so few trials can miss it by


def test_three_noisy_runs_cover_less_as_their_degrees_of_freedom_foretell():
    """Student's t at k = 2 gives 82 % for two degrees of freedom, and 92 % for nine."""
    assert 0.78 < coverage("1-volumetric", 150, noise=NOISY) < 0.93
    assert coverage("1-volumetric", 150, noise=NOISY, count=10) > 0.88


if __name__ == "__main__":
    for name in SOURCES:
        meters = ({}, {"drift": 0.2}, {"noise": NOISY}, {"noise": NOISY, "count": 10})
        print(name, *(f"{coverage(name, 2000, **meter):.1%}" for meter in meters))
