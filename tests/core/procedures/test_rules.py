"""The specifications' numeric requirements, and the decision rule."""

from decimal import Decimal

import pytest

from core import engine
from core.base.errors import CalbenchError
from tests.support import case, changed, english, evaluated, example

GAS, FUEL, MASS, FLOW = "gas-density-annex-i", "fuel-meter-volumetric", "emission-source-mass", "emission-source-flow"
LASER, DUCT = "pitot-tube-laser", "pitot-tube-round-duct"


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (GAS, "temperature_c = 20.2", "temperature_c = 22.1", "18~22 °C"),
        (GAS, "humidity_pct = 60.3", "humidity_pct = 86", "≤ 85"),
        (GAS, "pressure_kpa = 101.8854", "pressure_kpa = 70", "90~110"),
        (GAS, "oxygen_fraction = 0.24", "oxygen_fraction = 0.2095", "0.2374~0.2404"),
        (GAS, "[setup]", "[setup]\nnitrogen_purity_pct = 99.99", "99.999"),
        (GAS, "[checks]", "[checks]\nsettled = false", "24 h"),
        (FUEL, "humidity_pct = 56.6", "humidity_pct = 30", "35~85"),
        (FUEL, "mpe_pct = 1.0", "mpe_pct = 0.14", "over a third"),
        (MASS, "weights_mpe_pct = 0.005", "weights_mpe_pct = 0.7", "weights"),
        (MASS, "599.83", "630", "every 60 s"),
        (MASS, "[setup]", "[setup]\nfull_scale_kg_h = 10", "half of the full scale"),
        (FLOW, "analyser_mpe_pct = 2.0", "analyser_mpe_pct = 3", "≤ 2"),
        (FLOW, "[setup]", "[setup]\nflow_min_l_min = 1\nflow_max_l_min = 100", "1.1 Q_min"),
        (FLOW, 'gas = "CH4"', 'gas = "NO2"', "analyser's range"),
        (FLOW, "date = 2026-02-18", "date = 2026-01-19", "not a month apart"),
        (LASER, "[setup]", "[setup]\nmin_m_s = 3\nmax_m_s = 30", "3~3.3 m/s"),
        (LASER, "[setup]", "[setup]\naccuracy_class = 0.3", "over half"),
        (LASER, "[checks]", "[leaks.total]\nstart_pa = 700\nend_pa = 699\n[checks]", "750 Pa"),
        (DUCT, "[duct]", "[duct]\nupstream_d = 14", "≥ 15"),
        (DUCT, "diameter_m = 1.0", "diameter_m = 0.99", "hydraulic diameter"),
        (DUCT, "[duct]", "[duct]\naccuracy_class = 1", "over a third"),
    ],
)
def test_a_departure_is_a_deviation_and_is_still_evaluated(name, old, new, said):
    assert not evaluated(name).deviations
    evaluation = evaluated(name, old, new)
    assert said in english(evaluation.deviations)
    assert evaluation.headline


def test_the_ends_of_a_range_belong_to_it():
    assert not evaluated(
        GAS, "temperature_c = 20.2", "temperature_c = 22.0", "humidity_pct = 60.3", "humidity_pct = 85"
    ).deviations


@pytest.mark.parametrize(
    ("name", "old", "new", "failed"),
    [
        (GAS, "[77.34, 77.36, 77.28]", "[79.60, 80.00, 80.41]", "time_repeatability_pct"),
        (GAS, "[75.89, 75.86, 75.97]", "[76.39, 76.36, 76.47]", "density_repeatability_pct"),
        (GAS, "appearance = true", "appearance = false", "appearance"),
        (FUEL, "mpe_pct = 1.0", "mpe_pct = 0.3", "error_pct"),
        (MASS, "60.006, 60.005", "60.010, 60.005", None),
        (MASS, "60.006, 60.005", "60.011, 60.005", "timer_difference_s"),
        (MASS, "accuracy_class = 2.0", "accuracy_class = 0.5", "repeatability_pct"),
        (MASS, "3.0145", "3.1145", "stability_pct"),
        (LASER, "[checks]", "[leaks.total]\nstart_pa = 800\nend_pa = 775\n[checks]", "leak_tight"),
        (LASER, "[checks]", "[leaks.total]\nstart_pa = 800\nend_pa = 775.1\n[checks]", None),
        (DUCT, "[duct]", "[duct]\naccuracy_class = 1", "flow_error_pct"),
        (DUCT, "[duct]", "[duct]\naccuracy_class = 2", None),
    ],
)
def test_limits(name, old, new, failed):
    evaluation = evaluated(name, old, new)
    assert (evaluation.verdict == "outside-limits") is bool(failed)
    assert not failed or failed in [check.key for check in evaluation.checks if not check.passed]


def test_passing_only_the_timer_check_is_not_being_within_limits():
    assert evaluated(MASS, "accuracy_class = 2.0", "").verdict == "no-limits"


def test_a_guard_band_narrows_the_limit_by_u():
    pairs = ("mpe_pct = 1.0", "mpe_pct = 0.4")  # E = 0.345 %, U = 0.078 %
    assert evaluated(FUEL, *pairs).verdict == "within-limits"
    assert (
        evaluated(FUEL, *pairs, "[setup]", '[laboratory]\ndecision_rule = "guard-band"\n[setup]').verdict
        == "outside-limits"
    )


def test_a_warning_when_u_is_over_a_third_of_the_limit():
    assert "over a third" in english(evaluated("gas-density-at-the-limit").warnings)  # 0.88 % of 2 %
    assert not evaluated(GAS).warnings  # 0.62 %


def test_a_value_takes_the_last_place_of_its_u():
    assert [(e.headline.shown, e.headline.uncertainty) for e in map(evaluated, (GAS, FUEL, FLOW))] == [
        ("-0.44", "0.62"),
        ("0.345", "0.078"),
        ("-1.3", "2.3"),
    ]


@pytest.mark.parametrize(
    ("name", "key", "best"),
    [(MASS, "best_class", 1), (FLOW, "best_class", 2), (DUCT, "flow_best_class", 2), (LASER, "best_class", None)],
)
def test_the_best_class_met(name, key, best):
    assert evaluated(name).results[key] == best


def test_an_on_axis_coefficient_outside_the_usual_range_is_flagged():
    assert not evaluated(LASER).warnings
    denser = engine.evaluate(changed(case(LASER), setup__air_density_kg_m3=Decimal("1.0")))
    assert "0.81~0.86" in english(denser.warnings)


def test_the_angles_within_which_a_class_holds():
    # In annex C, K₀/K − 1 stays under 5 % out to 10° and passes 10 % at 15°.
    assert evaluated("pitot-tube-annex-c").results["class_holds_within_deg"][-1] == 10


@pytest.mark.parametrize(
    ("name", "old", "new", "said", "still"),
    [
        (GAS, "head_upper_mm = 150.0", "", "setup.head_upper_mm", "wet_relative_density"),
        (GAS, "[75.97, 75.77, 75.82]", "[75.97, 75.77]", "2 of 3", "dry_relative_density"),
        (FUEL, "{ indicated = 5.019, standard = 4.999,", "{ indicated = 5.019,", "runs[1].standard", "error_pct"),
        (
            FLOW,
            "[[stability]]\ndate = 2026-03-18\nflow_l_min = 49.96\nconcentration_pct = 0.8994",
            "",
            "2 of 3",
            "error_pct",
        ),
        (
            LASER,
            "pitch_deg = -45, yaw_deg = -45",
            "pitch_deg = -44, yaw_deg = -45",
            "pitch -45°, yaw -45°",
            "coefficient",
        ),
        (DUCT, "  [5.07, 5.08, 5.08],\n", "", "7 of 8", "flow_coefficient"),
    ],
)
def test_what_is_missing_is_named_and_the_rest_is_still_computed(name, old, new, said, still):
    evaluation = evaluated(name, old, new)
    assert evaluation.verdict == "incomplete"
    assert said in english(evaluation.missing_with_keys)
    assert still in evaluation.results


def test_ten_rates_need_eleven_readings():
    assert "10 of 11" in english(evaluated(MASS, ", 599.83]", "]", ", 17.5]", "]").missing)


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (FUEL, 'unit = "L"', 'unit = "kg"', "setup.unit"),
        (MASS, "17.9501", "18.9501", r"mass_kg\[2\]"),
        (MASS, "120.06", "20.06", r"elapsed_s\[3\]"),
        (MASS, ", 599.83]", "]", "11 readings, where 10"),
        (MASS, "accuracy_class = 2.0", "accuracy_class = 2.5", "not one of"),
        (DUCT, "  [5.07, 5.08, 5.08],\n", "  [5.07, 5.08, 5.08],\n" * 2, "9 readings, where 8"),
    ],
)
def test_what_cannot_be_is_refused(name, old, new, said):
    with pytest.raises(CalbenchError, match=said):
        evaluated(name, old, new)


def test_the_designation_is_a_draft_until_the_laboratory_gives_one():
    assert engine.designation(example()).zh == "《城镇燃气相对密度计校准规范》（征求意见稿）"
    assert (
        engine.designation(changed(example(), laboratory__designation="OWN 1")).zh
        == "OWN 1 《城镇燃气相对密度计校准规范》"
    )
