"""The specifications' numeric requirements, and the decision rule."""

import pytest

from core import engine
from core.base.errors import CalbenchError
from tests.support import changed, english, evaluated, example

GAS, FUEL, MASS, FLOW = "gas-density-annex-i", "fuel-meter-volumetric", "emission-source-mass", "emission-source-flow"
LASER, DUCT = "pitot-tube-laser", "pitot-tube-round-duct"


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (LASER, "[setup]", "[setup]\nmin_m_s = 3\nmax_m_s = 30", "3~3.3 m/s"),
        (LASER, "[setup]", "[setup]\naccuracy_class = 0.3", "over half"),
        (LASER, "[checks]", "[leaks.total]\nstart_pa = 700\nend_pa = 699\n[checks]", "750 Pa"),
    ],
)
def test_a_departure_is_a_deviation_and_is_still_evaluated(name, old, new, said):
    assert not evaluated(name).deviations
    evaluation = evaluated(name, old, new)
    assert said in english(evaluation.deviations)
    assert evaluation.headline


@pytest.mark.parametrize(
    ("name", "old", "new", "failed"),
    [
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


def test_a_value_takes_the_last_place_of_its_u():
    assert [(e.headline.shown, e.headline.uncertainty) for e in map(evaluated, (GAS, FUEL, FLOW))] == [
        ("-0.44", "0.62"),
        ("0.345", "0.078"),
        ("-1.3", "2.3"),
    ]


@pytest.mark.parametrize(
    ("name", "old", "new", "said", "still"),
    [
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


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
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
