"""A fuel gas, from the physics of a wet gas and against GTC."""

from datetime import date
from decimal import Decimal
from math import sqrt
from statistics import fmean

import GTC
import pytest

from core import engine
from core.base.errors import CalbenchError
from sessions.storage.files import dumps, loads
from tests.support import changed, edited, english, example, walk

SATURATION_PA, BAROMETER_PA, HEAD_PA = 2353, 101885.4, 9.81 * 225  # the example's water is at 20.1 °C
VAPOUR = 18.01528 / 28.9626  # of an ideal gas, and not the specification's table


def simulated(density):
    """Each gas is saturated, and its time goes with the root of its density."""
    wet = SATURATION_PA / (BAROMETER_PA + HEAD_PA)
    seconds = 77.3 * sqrt((density * (1 - wet) + VAPOUR * wet) / (1 - wet + VAPOUR * wet))
    air, sample = (Decimal("77.30"),) * 3, (Decimal(f"{seconds:.2f}"),) * 3
    return changed(example("gas-sample"), **{f"draws__{n}__times_s": sample if n % 2 else air for n in range(4)})


@pytest.mark.parametrize("density", [0.5547, 1.55])
@pytest.mark.parametrize("reference", ["alternative", "room-air"])
def test_methane_and_propane_come_back(density, reference):
    found = engine.evaluate(walk(changed(simulated(density), setup__reference_gas=reference)))
    assert found.results["relative_density"] == pytest.approx(density, abs=0.001)
    assert found.results["wobbe_index_mj_m3"] == pytest.approx(37.78 / sqrt(density), rel=0.001)
    assert (found.verdict, found.deviations, found.unproven) == ("no-limits", [], [])


def test_the_budget_agrees_with_gtc():
    session = example("gas-sample")

    def flat(half_width):
        return GTC.ureal(0, half_width / sqrt(3))

    def mean_time(draws):
        times = list(map(float, draws.times_s))
        return GTC.ureal(fmean(times), (max(times) - min(times)) / 1.69 / sqrt(3)) + GTC.ureal(0, 0.2 / sqrt(6))

    air_1, gas_1, air_2, gas_2 = map(mean_time, session.draws)
    vapour = 0.6367 + flat(0.0238)  # annex E gives 0.6605
    saturation = SATURATION_PA + 146 * flat(0.2)
    factor = vapour * saturation / (BAROMETER_PA + flat(40) + HEAD_PA + flat(9.81) - saturation)
    runs = [wet + factor * (wet - 1) for wet in ((gas_1 / air_1) ** 2, (gas_2 / air_2) ** 2)]
    oxygen = (GTC.ureal(0, 0.24 * 0.01 / 3) + flat(0.24 - 0.2389)) * 3.9854 / 28.97
    relative = GTC.ureal(0, 0.0016 / 0.967) + oxygen + GTC.ureal(0, 0.0062 / 2) + flat(0.0044)
    density = sum(runs) / 2 * (1 + relative)
    wobbe = GTC.ureal(37.78, 37.78 * 0.0025) / GTC.sqrt(density)
    results = engine.evaluate(session).results
    assert results["relative_density"] == pytest.approx(density.x, rel=1e-5)
    assert results["expanded_uncertainty"] == pytest.approx(2 * density.u, rel=1e-3)
    assert results["wobbe_expanded_uncertainty_mj_m3"] == pytest.approx(2 * wobbe.u, rel=1e-3)


def test_a_gas_density_file_with_sample_for_nitrogen_evaluates():
    text = edited("gas-density-annex-i", "gas-density", "gas-sample").replace('"nitrogen"', '"sample"')
    found = engine.evaluate(loads(text.encode()))
    assert found.results["relative_density"] == pytest.approx(0.9627, abs=2e-4)
    assert "calibration is not recorded" in english(found.deviations)
    with pytest.raises(CalbenchError, match="not one of"):
        loads(dumps(example("gas-sample")).replace(b'"sample"', b'"nitrogen"'))


def test_a_corrected_error_leaves_the_budget():
    plain = engine.evaluate(example("gas-sample"))
    corrected = engine.evaluate(changed(example("gas-sample"), setup__correct_error=True))
    assert corrected.results["relative_density"] == pytest.approx(plain.results["relative_density"] / 0.9956)
    assert len(corrected.budgets[0].components) == len(plain.budgets[0].components) - 1


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"meter__due": date(2026, 3, 17)}, "overdue"),
        ({"meter__due": None, "meter__calibrated": date(2025, 1, 1)}, "fell due on 2026-01-01"),
        ({"meter__outcome": "outside-limits"}, "outside its limits"),
        ({"meter__error_pct": Decimal("2.1")}, "outside its limits"),
        ({"meter__calibrated": date(2026, 4, 1)}, "only after this test"),
        ({"checks__vented": False}, "Not met"),
    ],
)
def test_deviations(values, said):
    assert said in english(engine.evaluate(changed(example("gas-sample"), **values)).deviations)


@pytest.mark.parametrize(
    ("low", "high", "rule", "verdict"),
    [
        ("0.55", "0.70", "simple", "within-limits"),
        ("0.55", "0.70", "guard-band", "outside-limits"),
        ("0.56", None, "simple", "outside-limits"),
        (None, "0.56", "simple", "within-limits"),
        (None, "0.55", "simple", "outside-limits"),
    ],
)
def test_it_is_judged_only_against_a_range(low, high, rule, verdict):
    ends = {"sample__lowest": low and Decimal(low), "sample__highest": high and Decimal(high)}
    assert engine.evaluate(changed(simulated(0.5547), laboratory__decision_rule=rule, **ends)).verdict == verdict


def test_every_step_that_lets_the_sample_out_warns():
    steps = engine.steps(example("gas-sample")).steps
    warned = [step.key for step in steps if any("FLAMMABLE" in note.text.en for note in step.notes)]
    assert {"flush-1-sample", "purge-1-sample", "draws-1-sample", "flush-2-air", "draws-2-sample"} <= set(warned)


def test_no_u_is_below_the_best_capability():
    results = engine.evaluate(changed(example("gas-sample"), laboratory__capability_pct=Decimal(9))).results
    assert results["expanded_uncertainty"] == pytest.approx(0.09 * results["relative_density"])
