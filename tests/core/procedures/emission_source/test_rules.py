"""Each clause's deviation, limit or refusal, and what signing asks for."""

from decimal import Decimal

import pytest

from core import engine
from core.base.errors import CalbenchError
from core.record.standards import Standard
from tests.support import approved, changed, english, evaluated, example

MASS, FLOW = "emission-source-mass", "emission-source-flow"


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (MASS, "weights_mpe_pct = 0.005", "weights_mpe_pct = 0.7", "weights"),
        (MASS, "599.83", "630", "every 60 s"),
        (MASS, "[setup]", "[setup]\nfull_scale_kg_h = 10", "Repeatability was measured at 30 %"),
        (MASS, "[setup]", "[setup]\ntimer_resolution_s = 0.01", "≤ 0.001"),
        (MASS, "load_kg = 20.0", "load_kg = 40.0", "not spread evenly"),
        (MASS, "load_kg = 4.0", "load_kg = 2.0", "not spread evenly"),
        (MASS, "[18.0, ", "[21.0, ", "range in use"),
        (MASS, "2025-03-18", "2026-03-17", "two periods"),
        (MASS, "[checks]", "[checks]\nauxiliaries = false", "table 3"),
        (FLOW, "analyser_mpe_pct = 2.0", "analyser_mpe_pct = 3", "≤ 2"),
        (FLOW, "flow_standard_mpe_pct = 0.25", "flow_standard_mpe_pct = 0.5", "≤ 0.25"),
        (FLOW, "[setup]", "[setup]\nthermometer_mpe_c = 0.5", "≤ 0.1 °C"),
        (FLOW, "[setup]", "[setup]\nbarometer_mpe_pct = 0.25", "≤ 0.1 %"),
        (FLOW, "[setup]", "[setup]\nflow_min_l_min = 1", "1.1 Q_min (7.3.3): 5.50 L/min was measured"),
        (FLOW, "[setup]", "[setup]\nflow_max_l_min = 130", "No flow point lies at (0.4~0.6) Q_max"),
        (FLOW, "[setup]", "[setup]\nflow_max_l_min = 500", "Repeatability was measured at 10 %"),
        (FLOW, "[setup]", "[setup]\nflow_max_l_min = 500", "Stability was measured at 10 %"),
        (FLOW, "flow_l_min = 50.14", "flow_l_min = 150.14", "piston meter's range"),
        (FLOW, 'gas = "CH4"', 'gas = "NO2"', "analyser's range"),
        (FLOW, "date = 2026-02-18", "date = 2026-01-19", "not a month apart"),
    ],
)
def test_a_departure_is_a_deviation_and_is_still_evaluated(name, old, new, said):
    assert not evaluated(name).deviations
    evaluation = evaluated(name, old, new)
    assert said in english(evaluation.deviations)
    assert evaluation.headline


def test_a_weak_thermometer_in_the_register_leaves_the_verdict_alone():
    session = example("emission-source")
    weak = Standard("Thermometer", use="thermometer", mpe=Decimal("0.5"))
    evaluation = engine.evaluate(changed(session, standards=(*session.standards, weak)))
    assert "6.2.3" in english(evaluation.deviations)
    assert evaluation.verdict == "within-limits"


@pytest.mark.parametrize(
    ("old", "new", "failed"),
    [
        ("60.006, 60.005", "60.010, 60.005", []),
        ("60.006, 60.005", "60.011, 60.005", ["timer_difference_s"]),
        ("60.006, 60.005", "0.000, 60.005", ["timer_difference_s", "error_pct"]),
        ("accuracy_class = 2.0", "accuracy_class = 0.5", ["repeatability_pct"]),
        ("17.9501", "18.9501", ["repeatability_pct"]),
        ("3.0145", "3.1145", ["stability_pct"]),
    ],
)
def test_limits(old, new, failed):
    assert [check.key for check in evaluated(MASS, old, new).checks if not check.passed] == failed


def test_passing_only_the_timer_check_is_not_being_within_limits():
    assert evaluated(MASS, "accuracy_class = 2.0", "").verdict == "no-limits"


@pytest.mark.parametrize(("name", "best"), [(MASS, 1), (FLOW, 3)])
def test_the_best_class_met(name, best):
    assert evaluated(name).results["best_class"] == best


def test_a_missing_month_is_named_and_the_rest_is_still_computed():
    evaluation = evaluated(FLOW, "[[stability]]\ndate = 2026-03-18\nflow_l_min = 49.96\nconcentration_pct = 0.8994", "")
    assert "2 of 3" in english(evaluation.missing)
    assert (evaluation.headline.shown, evaluation.headline.uncertainty) == ("-1.3", "2.3")


def test_ten_rates_need_eleven_readings():
    assert "10 of 11" in english(evaluated(MASS, ", 599.83]", "]", ", 17.5]", "]").missing)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("120.06", "20.06", r"elapsed_s\[3\]"),
        ("60.006", "-60.006", "minus sign"),
        (", 599.83]", "]", "11 readings, where 10"),
        ("accuracy_class = 2.0", "accuracy_class = 2.5", "not one of"),
        ("[setup]", "[setup]\nbalance_min_kg = 30\nbalance_max_kg = 1", "above the least load"),
    ],
)
def test_what_cannot_be_is_refused(old, new, said):
    with pytest.raises(CalbenchError, match=said):
        evaluated(MASS, old, new)


@pytest.mark.parametrize("name", ["1-mass", "2-flow"])
def test_the_examples_can_be_signed(name):
    evaluation = engine.evaluate(approved(example("emission-source", name)))
    assert (evaluation.verdict, evaluation.deviations, evaluation.edition) == ("within-limits", [], 2)


@pytest.mark.parametrize(
    ("name", "values", "key"),
    [
        ("1-mass", {"checks__undisturbed": None}, "checks.undisturbed"),
        ("1-mass", {"setup__full_scale_kg_h": None}, "setup.full_scale_kg_h"),
        ("1-mass", {"standards__1__use": "other"}, "standards"),
        ("1-mass", {"timer__indicated_s": (Decimal("60.00"),) * 10}, "setup.timer_resolution_s"),
        ("1-mass", {"setup__accuracy_class": None, "setup__weights_mpe_pct": Decimal("0.2")}, "setup.balance_mpe_pct"),
        ("2-flow", {"setup__flow_min_l_min": None}, "setup.flow_min_l_min"),
        ("2-flow", {"standards__1__use": "other"}, "standards"),
        (
            "2-flow",
            {f"flow_points__{n}__indicated_l_min": (Decimal(q),) * 3 for n, q in enumerate((5, 50, 90))},
            "setup.flow_resolution_l_min",
        ),
        (
            "2-flow",
            {f"concentration_points__{n}__standard_pct": (Decimal("0.9"),) * 3 for n in (0, 1)},
            "setup.analyser_resolution_pct",
        ),
    ],
)
def test_signing_asks_for_what_the_record_does_not_show(name, values, key):
    evaluation = engine.evaluate(changed(example("emission-source", name), **values))
    assert ([asked for _, asked in evaluation.unproven], evaluation.missing) == ([key], [])
