"""What a procedure file gives, against published answers and the built-in procedure."""

from decimal import Decimal
from math import sqrt

import pytest

from core import engine, review
from core.base.errors import CalbenchError
from core.metrology import monte_carlo
from core.record.seal import customers_copy
from core.workflow.answers import Choose
from sessions.storage.files import dumps, loads
from tests.core.own_procedures.support import TEXTS, measured, own, source
from tests.support import EXPECTED, STAMP, approved, changed, english, walk


@pytest.mark.parametrize("name", TEXTS)
def test_its_worked_example_agrees(name):
    answers = own(name).answers()
    assert answers
    assert [answer for answer in answers if not answer.agrees] == []


@pytest.mark.parametrize("name", TEXTS)
def test_it_is_guided_saved_signed_and_verified(name):
    session = measured(own(name), between=lambda session: loads(dumps(session)))
    assert session.definition.text == TEXTS[name]
    sealed = loads(dumps(approved(session)))
    copy = loads(dumps(customers_copy(sealed)))
    assert (review.verify(sealed).faults, review.verify(copy).faults, copy.definition) == ([], [], None)
    assert engine.evaluate(copy).items == engine.evaluate(session).items


def test_annex_i_as_a_file_equals_the_built_in():
    expected = EXPECTED["gas-density-annex-i"]
    figures = {
        name: Decimal(str(expected[key]))
        for name, key in (("vapour", "vapour_relative_density"), ("saturation", "saturation_pressure_pa"))
    }
    session = changed(source(own("efflux")), **{f"setup__{name}": value for name, value in figures.items()})
    results = engine.evaluate(session).results
    assert results["error"] == pytest.approx(expected["error_pct"], rel=1e-6)
    assert results["error_expanded_uncertainty"] == pytest.approx(expected["expanded_uncertainty_pct"], rel=1e-6)


def test_each_figure_states_its_own_k():
    found = engine.printout(measured(own("zero-load")))
    [item] = found.evaluation.items
    assert item.stated_uncertainty == "0.34 mg (k = 2.87)"
    assert "95.45" in found.statements.on_results[0].text.en


def test_monte_carlo_runs_the_same_formulas():
    [volume, *_] = engine.evaluate(source(own("water-meter"))).budgets
    check = monte_carlo.propagate(volume, trials=100_000)
    assert (check.mean, check.u) == (pytest.approx(199.933, abs=0.002), pytest.approx(0.1089, rel=0.01))


def test_a_registered_standard_gives_its_uncertainty():
    session = changed(source(own("pressure-gauge")), setup__reference=None, standards__0__unit="MPa")
    found = engine.evaluate(changed(session, standards__0__mpe=Decimal("0.001")))
    assert found.results["error_expanded_uncertainty"] == pytest.approx(2 * sqrt(1 / 3 + 4 / 12 + 0.64 / 3))
    assert "Pressure standard" in english(engine.evaluate(session).missing)


@pytest.mark.parametrize(("rule", "verdict"), [("simple", "within-limits"), ("guard-band", "outside-limits")])
def test_the_decision_rule_applies(rule, verdict):
    session = changed(source(own("pressure-gauge")), points__2__shown=(Decimal(614), Decimal(616)))
    found = engine.evaluate(changed(session, laboratory__decision_rule=rule))
    assert (found.headline.with_unit.en, found.headline.limit_shown, found.verdict) == ("16.0 kPa", "±16 kPa", verdict)


def test_a_value_keeps_the_digits_that_its_u_calls_for():
    precise = own(
        "end-gauge",
        "u = 25,",
        "u = 0.0025,",
        "u = 5.8",
        "u = 0",
        "u = 3.9",
        "u = 0",
        "u = 6.7",
        "u = 0",
        "half_width = 1e-6",
        "half_width = 0",
        "half_width = 0.05",
        "half_width = 0",
    )
    found = engine.evaluate(changed(source(precise), setup__d=Decimal("215.1234")))
    assert found.items[0].shown == "50000838.1234"


def test_a_broken_rule_holds_the_job_until_it_is_repeated_or_kept():
    balance = own("balance")
    wild = changed(source(balance), points__0__shown__1=Decimal("50.0020"))
    held = measured(balance, wild, until="rule-1-1")
    repeat, keep = engine.steps(held).current.actions
    again = walk(source(balance), session=engine.record(held, Choose(repeat, "draught"), STAMP))
    kept = walk(wild, session=engine.record(held, Choose(keep, "unstable"), STAMP))
    assert engine.evaluate(again).deviations == []
    assert "Reason: unstable" in english(engine.evaluate(kept).deviations)


@pytest.mark.parametrize(
    "pairs", [("[0.020, 0.040]", "[0.020, 0.041]"), (TEXTS["starter"].partition("# Work this")[2], "")]
)
def test_without_passing_examples_it_cannot_be_signed(pairs):
    good = measured(own("starter"))
    text = dumps(good).decode().replace(pairs[0], pairs[1] or "\n")
    session = loads(text.encode())
    assert engine.evaluate(session).verdict == "within-limits"
    with pytest.raises(CalbenchError, match="passes its own examples"):
        approved(session)


def test_a_division_by_zero_is_named_and_loses_nothing():
    relative = own("starter", '"shown - standard"', '"(shown - standard) / standard"')
    found = engine.evaluate(changed(source(relative), points__0__standard__0=Decimal(0)))
    assert "at point 1: a division by zero" in english(found.missing)


def test_it_is_measured_as_found_and_as_left():
    gauge = own("pressure-gauge")
    first = measured(gauge, changed(source(gauge), points__2__shown=(Decimal(620), Decimal(622))))
    begun = engine.record(first, engine.adjustment(first, "adjusted", "Pointer reset", first.job.date), STAMP)
    found = engine.evaluate(loads(dumps(walk(source(gauge), session=begun))))
    assert (found.as_found.value, found.headline.value, found.verdict) == (22, 8, "within-limits")
