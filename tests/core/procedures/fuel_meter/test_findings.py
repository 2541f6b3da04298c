"""Records that edition 1 got wrong, and others of their kinds."""

from decimal import Decimal

import pytest

from core import engine, review
from core.base.i18n import say
from core.record.laboratory import Component
from tests.support import approved, changed, english, example, finding


def evaluated(name, *pairs):
    return engine.evaluate(finding(f"fuel-{name}", *pairs))


def asked(evaluation):
    return [key for _, key in evaluation.unproven]


def rows(evaluation, title):
    (table,) = (table for table in evaluation.tables if table.title.en == title)
    return [[say(cell, "en") for cell in row] for row in table.rows]


def conditions(evaluation):
    return {label: (value, unit) for label, value, unit in rows(evaluation, "Conditions of calibration")}


def test_each_point_is_judged_with_its_own_u():
    evaluation = evaluated("two-points")
    assert (evaluation.headline.shown, evaluation.headline.uncertainty) == ("0.400", "0.052")
    assert (evaluation.verdict, evaluation.edition) == ("within-limits", 2)
    assert [row[-2:] for row in rows(evaluation, "Error over flow")] == [["0.32", "pass"], ["0.052", "pass"]]


@pytest.mark.parametrize(
    ("rule", "verdict", "outcome"), [("guard-band", "outside-limits", "FAIL"), ("jjf-1094", "undecided", "undecided")]
)
def test_a_smaller_error_with_a_larger_u_can_decide(rule, verdict, outcome):
    low = ("indicated=0.501", "indicated=0.5025", "indicated=0.499", "indicated=0.5005", "=0.5,s", "=0.5015,s")
    evaluation = evaluated("two-points", "guard-band", rule, *low)  # 0.30 ± 0.32 beside 0.400 ± 0.052
    assert evaluation.verdict == verdict
    assert [row[-1] for row in rows(evaluation, "Error over flow")] == [outcome, "pass"]


def test_a_weak_standard_is_a_deviation_and_no_check():
    evaluation = evaluated("weak-standard")
    assert evaluation.verdict == "within-limits"
    assert "over a third" in english(evaluation.deviations)
    assert evaluation.results["standard_u_rel_pct"] == 0.1
    assert "standard_u_rel_pct" not in [check.key for check in evaluation.checks]


@pytest.mark.parametrize(("u", "k", "weak"), [("0.1", 3, False), ("0.101", 3, True), ("0.05", 1, True)])
def test_a_standard_is_compared_at_k_2(u, k, weak):
    evaluation = evaluated("weak-standard", "pct=0.1\nstandard_k=2", f"pct={u}\nstandard_k={k}")
    assert ("over a third" in english(evaluation.deviations)) is weak


def test_a_scale_worse_than_table_1_is_a_deviation():
    assert "table 1" in english(evaluated("new-factor", "u_rel_pct=0.05", "u_rel_pct=0.06").deviations)


def test_untimed_runs_and_a_flow_beyond_the_range_are_deviations():
    outside, untimed = evaluated("untimed").deviations
    assert "200 L/h is outside the meter's range, 1 to 50 L/h" in outside.en
    assert "not timed" in untimed.en


def test_the_leak_test_is_waived_only_in_service():
    assert "setup.condition" in asked(evaluated("untimed"))
    assert "setup.condition" not in asked(evaluated("untimed", "[setup]", '[setup]\ncondition="in-service"'))
    assert evaluated("untimed", "[setup]", '[setup]\ncondition="repaired"').verdict == "incomplete"


@pytest.mark.parametrize(
    ("text", "outside"),
    [
        *((text, True) for text in ("1-50 L/h", "（1～50）L/h", "1 L/h to 50 L/h", "1至50 l/h", "(0.1~3) L/min")),
        *((text, True) for text in ("500 mL/h – 50 L/h", "(0.3~1) m³/h", "(1~199.9 L/h)")),
        *((text, False) for text in ("1-200 L/h", "(0.1~3.4) L/min", "200~300L/h")),
        *(
            (text, None)
            for text in ("", "1-50", "1-50 kg/h", "50-1 L/h", "1-50 L/h, 60-300 L/h", "1-1,000 L/h", "1-50 L")
        ),
    ],
)
def test_the_range_is_read_from_its_text_only_where_that_is_plain(text, outside):
    evaluation = evaluated("untimed", "(1~50) L/h", text)
    assert ("outside the meter's range" in english(evaluation.deviations)) is bool(outside)
    assert ("not checked" in english(evaluation.warnings)) is (outside is None)


def test_a_range_in_figures_goes_before_the_text():
    assert "range" not in english(evaluated("untimed", "[setup]", "[setup]\nflow_max_per_h=250").deviations)


def test_runs_at_another_flow_than_the_one_named_give_no_result():
    evaluation = evaluated("warming", "flow_per_h=10", "flow_per_h=20")
    assert evaluation.verdict == "incomplete"
    assert "10.0 L/h was measured, over 10 % from the 20 L/h named" in english(evaluation.deviations)


def test_drift_over_a_point_is_a_warning():
    evaluation = evaluated("warming")
    assert "drifted by 6.4 °C" in english(evaluation.warnings)
    assert not evaluation.deviations
    assert "drift" not in english(evaluated("new-factor").warnings)


def test_a_liquid_that_nobody_watched_is_a_deviation():
    assert "6.3.3" in english(evaluated("coarse-scale").deviations)
    assert "6.3.3" not in english(evaluated("two-points").deviations)


@pytest.mark.parametrize(("indicated", "error"), [("0", -100), ("-0.5", -200)])
@pytest.mark.parametrize("mpe", ["mpe_pct=0.5", ""])
def test_a_stalled_or_reversed_meter_fails(indicated, error, mpe):
    readings = ("{indicated=0,", f"{{ indicated={indicated},") * 3
    evaluation = evaluated("stalled", "mpe_pct=0.5", f"{mpe}\nk_factor=1000", *readings)
    assert (evaluation.results["error_pct"], evaluation.verdict) == (error, "outside-limits")
    assert "new_k_factor" not in evaluation.results


def test_no_mean_hides_a_stall():
    evaluation = evaluated("stalled", "indicated=0,", "indicated=0.75,", "indicated=0,", "indicated=0.75,")
    assert (evaluation.results["error_pct"], evaluation.verdict) == (0, "outside-limits")
    assert "one run's, -100.00 %" in english(evaluation.warnings)


def test_a_coarse_scale_is_asked_for_and_then_dominates():
    bare = evaluated("coarse-scale")
    assert "setup.standard_resolution" in asked(bare)
    assert "U ≈ 1.2 %" in english(bare.warnings)
    entered = evaluated("coarse-scale", "[setup]", "[setup]\nstandard_resolution=0.01")
    registered = evaluated("coarse-scale", 'number = "S1"', 'use = "quantity"\nresolution = 10\nunit = "g"')
    for evaluation in (entered, registered):
        assert evaluation.headline.uncertainty == "1.2"
        assert "setup.standard_resolution" not in asked(evaluation)


def test_only_a_measure_can_have_no_resolution():
    none = ("[setup]", "[setup]\nstandard_resolution=0")
    assert "setup.standard_resolution" not in asked(evaluated("two-points", *none))
    assert "setup.standard_resolution" in asked(evaluated("coarse-scale", *none))


def test_a_coarse_meter_is_asked_for():
    assert "setup.resolution" in asked(evaluated("warming"))


def test_a_factor_is_only_suggested_until_one_is_set():
    evaluation = evaluated("new-factor")
    assert [item.label.en for item in evaluation.items if item.key == "new_k_factor"] == ["Suggested K-factor"]
    assert conditions(evaluation)["New K-factor"][0] == "none set"
    adjusted = evaluated("new-factor", "[setup]", "[setup]\nk_factor_set=1002")
    assert conditions(adjusted)["New K-factor, as set"] == ("1002", "/kg")
    assert adjusted.results["new_k_factor"] == pytest.approx(1002.2, abs=0.05)


def test_the_certificate_has_the_forms_fields():
    shown = conditions(engine.evaluate(example("fuel-meter")))
    assert shown["Meter's resolution"] == ("0.001", "L")
    assert shown["Flow range"] == ("1 to 120", "L/h")
    assert (shown["Accuracy class"][0], shown["Liquid's temperature"][0]) == ("1.0", "24.5")
    assert conditions(evaluated("warming"))["Liquid's temperature"] == ("20.0 to 26.4", "°C")


@pytest.mark.parametrize("name", ["1-volumetric", "2-gravimetric", "3-master-meter"])
def test_an_example_earns_no_deviations_and_can_be_approved(name):
    evaluation = engine.evaluate(approved(example("fuel-meter", name)))
    assert (evaluation.deviations, evaluation.unproven, evaluation.missing) == ([], [], [])


def test_signing_asks_for_the_conditions_and_the_budgets_standards():
    whole = example("fuel-meter")
    session = changed(whole, checks__pipe_full=None, standards=whole.standards[:1])
    gaps = english(review.gaps(session, engine.evaluate(session)))
    assert "The pipe is full" in gaps
    assert "thermometer" in gaps


def test_the_laboratorys_components_and_capability_reach_every_point():
    plain = finding("fuel-two-points")
    own = changed(plain, components=(Component(name="Evaporation", size_pct=Decimal("0.1")),))
    floor = changed(plain, laboratory__capability_pct=Decimal("0.1"))
    before, added, raised = (engine.evaluate(s).results["point_expanded_uncertainty_pct"] for s in (plain, own, floor))
    assert added == pytest.approx([(u**2 + 0.2**2) ** 0.5 for u in before])
    assert raised == pytest.approx([before[0], 0.1])
