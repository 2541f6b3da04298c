"""Records that edition 1 got wrong, and others of their kinds."""

from datetime import date
from decimal import Decimal

import pytest

from core import engine
from core.base.i18n import say
from sessions.storage.files import dumps, loads
from tests.support import changed, english, example, finding

BASES = '[setup]\nindicated_basis = "{}"\nstandard_basis = "{}"'
ACTUAL_TO_REFERENCE = 96.322 / 101.325 * 273.15 / 294.75


def evaluated(name, *pairs):
    return engine.evaluate(finding(f"emission-{name}", *pairs))


def failed(evaluation):
    return [check.key for check in evaluation.checks if check.passed is False]


def test_the_error_and_the_rate_each_have_their_own_u():
    evaluation = evaluated("balance-error")
    assert evaluation.results["error_pct"] == pytest.approx(0.45, abs=1e-4)
    assert float(evaluation.headline.uncertainty) < 0.01
    rate = next(item for item in evaluation.items if item.key == "emission_kg_h")
    assert float(rate.uncertainty) == pytest.approx(3.0 * 2 * 0.009 / 3**0.5, abs=0.001)


def test_hysteresis_is_not_averaged_away():
    evaluation = evaluated("hysteresis")
    assert evaluation.results["balance_error_pct"] == pytest.approx(2)
    assert evaluation.results["error_pct"] == pytest.approx(1, abs=1e-4)
    assert (evaluation.verdict, failed(evaluation)) == ("outside-limits", ["error_pct"])


@pytest.mark.parametrize("rule", ["simple", "guard-band", "jjf-1094"])
def test_no_class_is_finer_than_u(rule):
    evaluation = evaluated("class-beyond-u", "[laboratory]", f'[laboratory]\ndecision_rule = "{rule}"')
    assert evaluation.results["best_class"] == 3


@pytest.mark.parametrize(
    ("rule", "verdict", "best"),
    [("simple", "within-limits", 3), ("guard-band", "outside-limits", 5), ("jjf-1094", "undecided", 5)],
)
def test_only_points_that_occur_together_are_paired_and_the_rule_decides_the_class(rule, verdict, best):
    evaluation = evaluated("unrelated-points", "[laboratory]", f'[laboratory]\ndecision_rule = "{rule}"')
    assert evaluation.results["error_pct"] == pytest.approx(1.52, abs=0.005)
    assert (evaluation.verdict, evaluation.results["best_class"]) == (verdict, best)
    assert "cannot show that class" in english(evaluation.warnings)


def test_flows_are_paired_by_size_whatever_their_order():
    session = finding("emission-unrelated-points")
    turned = changed(session, flow_points=session.flow_points[::-1])
    assert engine.evaluate(turned).results["error_pct"] == pytest.approx(1.52, abs=0.005)


def test_a_point_with_a_smaller_error_and_a_larger_u_can_decide():
    scattered = tuple(map(Decimal, ("5.40", "5.50", "5.60")))
    session = changed(example("emission-source", "2-flow"), setup__accuracy_class=Decimal(5))
    session = changed(session, laboratory__decision_rule="guard-band", flow_points__0__standard_l_min=scattered)
    assert not failed(engine.evaluate(session))  # U = 3.4 % at the lowest flow, whose error is 0.1 %
    wider = changed(session, flow_points__0__standard_l_min=tuple(map(Decimal, ("5.30", "5.50", "5.70"))))
    evaluation = engine.evaluate(wider)
    assert (evaluation.headline.uncertainty, failed(evaluation)) == ("2.3", ["deciding_error_pct"])


def test_an_error_that_an_unstated_basis_explains_is_not_judged():
    evaluation = evaluated("actual-litres")
    assert (evaluation.verdict, failed(evaluation), evaluation.deviations) == ("incomplete", [], [])
    assert "setup.standard_basis" in english(evaluation.missing_with_keys)
    assert "best_class" not in evaluation.results


@pytest.mark.parametrize(
    "bases",
    [
        BASES.format("reference", "actual"),
        BASES.format("reference", "own") + "\npiston_temperature_c = 21.6\npiston_pressure_kpa = 96.322",
    ],
)
def test_actual_litres_are_converted(bases):
    evaluation = evaluated("actual-litres", "[setup]", bases)
    assert (evaluation.verdict, evaluation.deviations) == ("within-limits", [])
    assert evaluation.results["flow_error_pct"][1] == pytest.approx(100 * (50 / 56.756 / ACTUAL_TO_REFERENCE - 1))
    assert evaluation.results["emission_kg_h"] == pytest.approx(0.019336018 * ACTUAL_TO_REFERENCE)


def test_a_stated_common_basis_is_believed():
    assert failed(evaluated("actual-litres", "[setup]", BASES.format("reference", "reference"))) == ["error_pct"]


def test_an_error_that_the_basis_does_not_explain_fails():
    evaluation = evaluated("actual-litres", "56.756, 56.756, 56.756", "50.000, 50.000, 50.000")
    assert evaluation.verdict == "outside-limits"
    assert "taken to be the controller's" in english(evaluation.warnings)


@pytest.mark.parametrize(
    ("pairs", "lacking"),
    [
        ((), "pressure_kpa"),
        (("flow_reference_temperature_c = 0.0", "flow_reference_pressure_kpa = 101.325"), "temperature_c"),
    ],
)
def test_one_reference_condition_gives_no_rate(pairs, lacking):
    evaluation = evaluated("one-reference-condition", *pairs)
    assert [key for _, key in evaluation.lacking] == [f"setup.flow_reference_{lacking}"]
    assert "emission_kg_h" not in evaluation.results


def test_with_neither_reference_condition_the_rooms_count():
    results = evaluated("one-reference-condition", "flow_reference_temperature_c = 0.0", "").results
    assert results["emission_kg_h"] == pytest.approx(0.019336018 * ACTUAL_TO_REFERENCE)


@pytest.mark.parametrize("pairs", [(), ("full_scale_kg_h = 6", "")])
def test_stability_at_a_tenth_is_a_deviation(pairs):
    evaluation = evaluated("stability-at-a-tenth", *pairs)
    assert english(evaluation.deviations).count("half of the full scale (7.4)") == 2


def test_a_stalled_interval_is_a_rate_of_zero_that_fails_repeatability():
    evaluation = evaluated("stalled")
    assert (failed(evaluation), evaluation.results["best_class"]) == (["repeatability_pct"], None)
    assert "no. 4" in english(evaluation.warnings)


@pytest.mark.parametrize("value", ["0", "-0.01"])
@pytest.mark.parametrize(
    ("name", "place", "count"),
    [
        ("1-mass", "repeatability__mass_kg", 11),
        ("1-mass", "balance_points__3__indicated_kg", 10),
        ("1-mass", "stability__1__emission_kg_h", 0),
        ("2-flow", "flow_points__0__standard_l_min", 3),
        ("2-flow", "flow_points__2__indicated_l_min", 3),
        ("2-flow", "concentration_points__0__standard_pct", 3),
        ("2-flow", "concentration_points__1__indicated_pct", 3),
        ("2-flow", "repeatability__flow_l_min", 10),
        ("2-flow", "repeatability__concentration_pct", 10),
        ("2-flow", "stability__1__flow_l_min", 0),
    ],
)
def test_a_dead_facility_is_kept_and_fails_even_without_a_class(name, place, count, value):
    dead = (Decimal(value),) * count or Decimal(value)
    session = changed(example("emission-source", name), setup__accuracy_class=None, **{place: dead})
    evaluation = engine.evaluate(loads(dumps(session)))
    assert (evaluation.verdict, evaluation.results["best_class"]) == ("outside-limits", None)


def test_a_mass_certificate_says_that_the_rate_is_the_mixtures():
    evaluation = engine.evaluate(example("emission-source"))
    assert "Mixture" in next(item.label.en for item in evaluation.items if item.key == "emission_kg_h")
    assert any("gas mixture's" in say(table.note, "en") for table in evaluation.tables if table.certificate)


def test_any_gas_can_be_named_with_its_molar_mass():
    session = changed(example("emission-source", "2-flow"), setup__gas="other", setup__gas_name="N2O")
    assert [key for _, key in engine.evaluate(session).lacking] == ["setup.molar_mass_g_mol"]
    evaluation = engine.evaluate(changed(session, setup__molar_mass_g_mol=Decimal("44.013")))
    assert evaluation.results["emission_kg_h"] == pytest.approx(0.019336018 * 44.013 / 16.04246)
    assert "N2O" in [row[1] for row in evaluation.tables[-1].rows]


def test_a_standard_that_expires_between_two_monthly_measurements_is_a_deviation():
    session = example("emission-source", "2-flow")
    session = changed(session, job__date=date(2026, 1, 18), standards__0__valid_until=date(2026, 2, 1))
    assert "It was used on 2026-02-18" in english(engine.evaluate(session).deviations)
