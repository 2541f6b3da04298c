"""A simulated tube of known error, measured with equipment that errs within its stated figures."""

import random
from decimal import Decimal as D
from math import cos, pi, radians, sqrt

import pytest

from core import engine
from core.procedures.pitot_tube.model import POSITIONS, Flow, Position, Speed, Traverse
from tests.support import changed, example, flat

BASE = changed(example("pitot-tube"), speeds=(), flows=(), setup__accuracy_class=D(3), duct__accuracy_class=D(3))
K0, RHO = 0.84, 1.12693


class Bench:
    """One draw of every systematic error in the example's figures."""

    def __init__(self, seed, error_pct, noise_pct):
        self.chance = chance = random.Random(seed)
        self.ratio, self.noise = 1 + error_pct / 100, noise_pct / 100
        self.laser, self.rig = chance.gauss(1, 0.001), chance.gauss(1, 0.003)
        self.gauge = chance.uniform(-1, 1)
        self.density = RHO * (1 + chance.uniform(-0.001, 0.001) + chance.uniform(-0.00037, 0.00037))

    def noisy(self, value):
        return value * self.chance.gauss(1, self.noise)

    def pressure(self, velocity):
        true = self.density / 2 * (self.noisy(velocity) * self.ratio / K0) ** 2
        return true + self.gauge * (0.02 + 0.001 * true)

    def position(self, speed, pitch, yaw):
        a, b = (radians(angle + self.chance.uniform(-0.1, 0.1)) for angle in (pitch, yaw))
        tube = tuple(D(f"{self.pressure(speed * cos(a) * cos(b)):.2f}") for _ in range(3))
        laser = tuple(D(f"{self.noisy(speed * self.laser):.3f}") for _ in range(3))
        return Position(D(pitch), D(yaw), tube, (), laser)

    def traverse(self, flow):
        velocity = self.noisy(flow / (900 * pi))
        points = tuple(
            tuple(D(f"{K0 * sqrt(2 * self.pressure(velocity) / RHO):.2f}") for _ in range(3)) for _ in range(8)
        )
        return Traverse(None, points, tuple((D(f"{self.noisy(flow * self.rig):.0f}"),) for _ in range(8)))

    def velocity(self, angles=POSITIONS):
        speeds = tuple(Speed(D(v), tuple(self.position(v, *a) for a in angles)) for v in (5, 15, 28))
        return changed(BASE, setup__parts="velocity", speeds=speeds)

    def flow(self):
        flows = tuple(Flow(D(q), tuple(self.traverse(q) for _ in range(3))) for q in (14140, 42410, 79170))
        return changed(BASE, setup__parts="flow", flows=flows)


@pytest.mark.parametrize("part", ["velocity", "flow"])
@pytest.mark.parametrize("rule", ["simple", "guard-band", "jjf-1094"])
def test_well_inside_never_fails_and_well_outside_never_passes(part, rule):
    for seed, error in enumerate((0, 1, -1, 5, -5, 30, -60)):
        session = changed(getattr(Bench(f"{rule}{seed}", error, 0.1), part)(), laboratory__decision_rule=rule)
        assert engine.evaluate(session).verdict == ("within-limits" if abs(error) < 3 else "outside-limits"), error


def coverage(part, noise_pct, runs):
    """The share of figures whose interval holds the truth. Eight positions a speed keep it quick."""
    hits = {}
    for seed in range(runs):
        error = random.Random(-seed).uniform(-10, 10)
        bench = Bench(seed + 1000, error, noise_pct)
        evaluation = engine.evaluate(
            bench.flow() if part == "flow" else bench.velocity(POSITIONS[::19] + ((0, 0),) * 4)
        )
        results, true_k = evaluation.results, (1 if part == "flow" else K0) / bench.ratio
        for item in evaluation.items:
            if item.uncertainty and not item.key.startswith("deciding"):
                truth = error if item.unit else true_k
                hits.setdefault(item.key, []).append(abs(item.value - truth) <= float(item.uncertainty))
        if part == "flow":
            each = zip(results["point_flow_error_pct"], results["point_flow_expanded_uncertainty_pct"], strict=True)
        else:
            ks, us = (flat(results[key]) for key in ("coefficient", "position_expanded_uncertainty_pct"))
            hits.setdefault("each K", []).extend(abs(true_k / k - 1) <= u / 100 for k, u in zip(ks, us, strict=True))
            each = zip(flat(results["position_error_pct"]), us, strict=True)
        hits.setdefault("each error", []).extend(abs(e - error) <= u * (1 + e / 100) for e, u in each)
    return {key: sum(found) / len(found) for key, found in hits.items()}


def test_flow_intervals_cover_the_truth():
    assert min(coverage("flow", 0.1, 150).values()) >= 0.92


def test_velocity_intervals_cover_the_truth_where_the_readings_are_steady():
    found = coverage("velocity", 0.01, 150)
    assert found.pop("error_pct") >= 0.85  # the worst of many positions lies far out by its very choice
    assert min(found.values()) >= 0.92


def test_with_scatter_k_is_still_covered_though_the_worst_single_reading_is_not():
    found = coverage("velocity", 0.1, 150)
    assert min(found["each K"], found["on_axis_coefficient"]) >= 0.93
    assert found["on_axis_error_pct"] < found["each error"] < 0.93  # as the method's page says
