"""Simulated facilities with known faults, measured against standards that are wrong within their MPE."""

from decimal import Decimal
from math import hypot
from random import Random

import pytest

from core import engine
from core.procedures.emission_source.model import BalancePoint, ConcentrationPoint, FlowPoint, Repeatability, Timer
from tests.support import changed, example

MASS = changed(example("emission-source", "1-mass"), setup__accuracy_class=Decimal(1))
FLOW = changed(example("emission-source", "2-flow"), setup__accuracy_class=Decimal(5), setup__standard_basis="actual")
ACTUAL_PER_STANDARD_LITRE = 101.325 / 96.322 * 294.75 / 273.15


def shown(values, places=4):
    return tuple(Decimal(f"{value:.{places}f}") for value in values)


def by_mass(random, error=0.0, hysteresis=0.0, drift=0.0, noise=0.0003):
    """The session, and the true error by formula (1). Faults are in %; `noise` is the balance's, in kg."""
    weights, clock, timer = random.uniform(-5e-5, 5e-5), random.uniform(-0.001, 0.001), 0.002
    points = []
    for load in range(2, 21, 2):
        gains = [1 + (error + (hysteresis if n % 2 else -hysteresis)) / 100 for n in range(10)]
        read = [random.gauss(load * (1 + weights) * gain, noise) for gain in gains]
        points.append(BalancePoint(Decimal(load), shown(read)))
    times = Timer(shown([60 + clock] * 10, 3), shown([random.gauss(60 + timer, 0.001) for _ in range(10)], 3))
    release = Repeatability(shown(range(0, 601, 60)), shown(random.gauss(18 - 0.05 * n, 4e-5) for n in range(11)))
    before, now = shown((3, 3 * (1 + drift / 100)))
    session = changed(MASS, balance_points=tuple(points), timer=times, repeatability=release)
    session = changed(session, stability__0__emission_kg_h=before, stability__1__emission_kg_h=now)
    return session, hypot((abs(error) + hysteresis) / 2, 100 * timer / 60 / 2)


def by_flow(random, error=0.0, drift=0.0, noise=0.002):
    """The piston meter reads actual litres and the controller standard ones. `noise` is relative."""
    piston = ACTUAL_PER_STANDARD_LITRE * (1 + random.uniform(-0.0025, 0.0025))
    analyser = 1 + random.uniform(-0.02, 0.02)

    def read(value, count=3):
        return shown(value * random.gauss(1, noise) for _ in range(count))

    flows = tuple(FlowPoint(read(q * piston / (1 + error / 100)), read(q)) for q in (5.5, 50, 85))
    gases = tuple(ConcentrationPoint(read(0.9 * analyser), shown([0.9] * 3)) for _ in range(2))
    release = Repeatability(flow_l_min=read(50 * piston, 10), concentration_pct=read(0.9 * analyser, 10))
    months = {f"stability__{n}__flow_l_min": read(50 * piston * (1 + n * drift / 200), 1)[0] for n in range(3)}
    return changed(FLOW, flow_points=flows, concentration_points=gases, repeatability=release, **months), error


def coverage(simulate, runs, **faults):
    random, covered = Random(1), 0
    for _ in range(runs):
        session, true = simulate(random, **faults)
        results = engine.evaluate(session).results
        covered += abs(results["error_pct"] - true) <= results["error_expanded_uncertainty_pct"]
    return covered / runs


@pytest.mark.parametrize(
    ("simulate", "faults", "verdict"),
    [
        (by_mass, {"error": 3}, "outside-limits"),
        (by_mass, {"hysteresis": 3}, "outside-limits"),
        (by_mass, {"drift": 2}, "outside-limits"),
        (by_mass, {"error": -0.5, "hysteresis": 0.3, "drift": 0.4}, "within-limits"),
        (by_flow, {"error": -9}, "outside-limits"),
        (by_flow, {"drift": 14}, "outside-limits"),
        (by_flow, {"error": 1, "drift": 2}, "within-limits"),
    ],
)
def test_a_clear_case_always_gets_its_verdict(simulate, faults, verdict):
    random = Random(2)
    assert {engine.evaluate(simulate(random, **faults)[0]).verdict for _ in range(15)} == {verdict}


@pytest.mark.parametrize(
    ("simulate", "faults"),
    [(by_flow, {"error": 3}), (by_mass, {"error": 0.5, "hysteresis": 0.3}), (by_mass, {"error": 0.5, "noise": 0.002})],
)
def test_u_covers_the_true_error(simulate, faults):
    assert coverage(simulate, 100, **faults) >= 0.93
