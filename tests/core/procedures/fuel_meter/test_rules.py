"""The text's numeric requirements, and the decision rule."""

import pytest

from core.base.errors import CalbenchError
from tests.support import english, evaluated

FUEL = "fuel-meter-volumetric"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("humidity_pct = 56.6", "humidity_pct = 30", "humidity"),
        ("mpe_pct = 1.0", "mpe_pct = 0.14", "over a third"),
        ("[checks]", "[checks]\nviscosity = false", "Viscosity"),
    ],
)
def test_a_departure_is_a_deviation_and_is_still_evaluated(old, new, said):
    (untimed,) = evaluated(FUEL).deviations
    assert "not timed" in untimed.en
    evaluation = evaluated(FUEL, old, new)
    assert said in english(evaluation.deviations)
    assert evaluation.headline


def test_an_error_beyond_the_mpe_fails():
    evaluation = evaluated(FUEL, "mpe_pct = 1.0", "mpe_pct = 0.3")
    assert [check.key for check in evaluation.checks if not check.passed] == ["error_pct"]


def test_a_guard_band_narrows_the_limit_by_u():
    pairs = ("mpe_pct = 1.0", "mpe_pct = 0.4")
    simple = evaluated(FUEL, *pairs)
    assert (simple.headline.shown, simple.headline.uncertainty, simple.verdict) == ("0.345", "0.078", "within-limits")
    guarded = evaluated(FUEL, *pairs, "[setup]", '[laboratory]\ndecision_rule = "guard-band"\n[setup]')
    assert guarded.verdict == "outside-limits"


def test_what_is_missing_is_named_and_the_rest_is_still_computed():
    evaluation = evaluated(FUEL, "{ indicated = 5.019, standard = 4.999,", "{ indicated = 5.019,")
    assert evaluation.verdict == "incomplete"
    assert "runs[1].standard" in english(evaluation.missing_with_keys)
    assert "error_pct" in evaluation.results


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('unit = "L"', 'unit = "kg"', "setup.unit"),
        ("standard = 4.999", "standard = 0", "standard"),
        ("[setup]", "[setup]\nflow_min_per_h = 50\nflow_max_per_h = 1", "setup.flow_max_per_h"),
    ],
)
def test_what_cannot_be_is_refused(old, new, said):
    with pytest.raises(CalbenchError, match=said):
        evaluated(FUEL, old, new)
