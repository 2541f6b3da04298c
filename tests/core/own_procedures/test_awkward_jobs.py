"""Zero points, faulty instruments, ill-fitting standards, and definitions that would print without end."""

from decimal import Decimal
from math import sqrt

import pytest

from core import engine
from core.base.errors import CalbenchError
from core.metrology import monte_carlo
from core.results import printout
from sessions.storage.definitions import own_procedure
from sessions.storage.files import dumps, loads
from tests.core.own_procedures.support import measured, own, source
from tests.support import approved, changed, english, replaced

WRENCH = """format = 2
name = "wrench"
edition = 1
title = "Torque wrench"
specification = "WI-07"
setup.step = { unit = "N·m", default = 0.5 }
points = { unit = "N·m", at = [20, 100], repeats = 2 }
readings.actual = { unit = "N·m" }
results.error = { unit = "N·m", formula = "nominal - mean(actual)", limit = 4 }
results.relative = { label = "Relative", unit = "%", formula = "error / mean(actual) * 100", limit = 5 }
uncertainty.scale = { on = "nominal", type = "resolution", step = "step" }
uncertainty.tester = { on = "actual", type = "standard" }
rules = [{ text = "They agree", formula = "range(actual) / mean(actual)", at_most = 0.03 }]
[[examples]]
given = { tester = 0.2, actual = [[20.1, 20.3], [101.0, 101.6]] }
answers.error = [-0.2, -1.3]
"""
ZEROS = (Decimal(0), Decimal(0))


def wrench(*pairs):
    return own_procedure(replaced(WRENCH, pairs))


def with_tester(procedure, **figures):
    named = {f"standards__0__{key}": value for key, value in {"u_rel_pct": Decimal("0.3"), **figures}.items()}
    return changed(source(procedure), setup__tester=None, **named)


def notes(session):
    return english(note.text for step in engine.steps(session).steps for note in step.notes)


def test_a_zero_point_has_no_relative_error_and_can_be_signed():
    session = source(wrench("[20, 100]", "[0, 100]", "[20.1, 20.3]", "[0, 0]", "[-0.2,", "[0.0,"))
    found = engine.evaluate(approved(session))
    assert (found.verdict, len(found.deviations)) == ("within-limits", 1)
    assert "Relative has no value, and is not judged at 0 N·m" in english(found.deviations)


def test_a_dead_instrument_gets_its_certificate():
    found = engine.evaluate(approved(changed(source(wrench()), points__0__actual=ZEROS)))
    assert found.verdict == "outside-limits"
    assert "not judged at 20 N·m" in english(found.deviations)
    assert "“They agree” could not be checked at 20 N·m" in english(found.deviations)


def test_no_instrument_passes_with_a_point_unjudged():
    lenient = wrench("limit = 4", "limit = 40")
    assert engine.evaluate(changed(source(lenient), points__0__actual=ZEROS)).verdict == "incomplete"


def test_a_u_of_zero_is_a_deviation_and_hides_no_digit():
    certain = wrench('{ on = "actual", type = "standard" }', '{ on = "actual", type = "bessel" }', "tester = 0.2, ", "")
    alike = {f"points__{n}__actual": (Decimal(value),) * 2 for n, value in enumerate(("20.0001", "100.0004"))}
    found = engine.evaluate(changed(source(certain), setup__step=Decimal(0), **alike))
    assert (found.headline.shown, found.tables[0].rows[0][1]) == ("-0.0004", "-0.0001")
    assert "error is stated with no uncertainty at 20 N·m, 100 N·m" in english(found.deviations)


@pytest.mark.parametrize(
    ("limit", "shown"), [("1.305", "±1.305 N·m"), ('"4 / 3"', "±1.33 N·m"), ("1.2999999", "±1.2999999 N·m")]
)
def test_a_limit_is_not_rounded_past_its_result(limit, shown):
    assert engine.evaluate(source(wrench("limit = 4", f"limit = {limit}"))).headline.limit_shown == shown


def test_a_negative_spread_shows_that_its_magnitude_is_judged():
    drift = 'results.drift = { kind = "spread", formula = "first(actual) - last(actual)", limit = 0.5 }\nrules'
    item = engine.evaluate(source(wrench("rules", drift))).items[-1]
    assert (item.shown, item.limit_shown, item.passed) == ("-0.60", "±0.5", False)


def test_a_point_keeps_all_its_digits():
    session = source(wrench("[20, 100]", "[20, 10000000.001]"))
    assert session.points[1].nominal == Decimal("10000000.001")


@pytest.mark.parametrize("unit", ["", "N·m", "Nm", "kN.m"])
def test_a_relative_u_is_of_the_reading(unit):
    found = engine.evaluate(with_tester(wrench(), unit=unit))
    assert found.results["error_expanded_uncertainty"] == pytest.approx(2 * sqrt(0.25 / 12 + (0.0015 * 101.3) ** 2))


@pytest.mark.parametrize(
    ("pairs", "unit", "why"),
    [
        ((), "V", "is in V, which does not convert to N·m"),
        (('on = "actual"', 'on = "error"'), "", "this input is on an error"),
        (("rules", 'uncertainty.other = { on = "relative", type = "standard" }\nrules'), "", "has no unit"),
    ],
)
def test_a_standard_that_does_not_fit_is_not_used_and_the_run_says_why(pairs, unit, why):
    session = with_tester(wrench(*pairs), unit=unit)
    assert "setup.tester" in [key for _, key in engine.evaluate(session).lacking]
    assert why in notes(session)


@pytest.mark.parametrize(
    ("pairs", "verdict"),
    [
        ((), "within-limits"),
        (("limit = 4", 'limit = "4 * air_density"'), "incomplete"),
        (("rules", "room.pressure_kpa = [80, 106]\nrules"), "incomplete"),
    ],
)
def test_a_barometer_is_needed_only_where_it_is_used(pairs, verdict):
    session = changed(source(wrench(*pairs)), environment__pressure_kpa=None)
    [room] = [step for step in engine.steps(session).steps if step.key == "room"]
    assert (engine.evaluate(session).verdict, room.next_slot(session) is None) == (verdict, verdict != "incomplete")


def test_a_broken_rule_stands_between_the_set_up_and_the_readings():
    wild = changed(source(wrench()), points__0__actual__1=Decimal(21))
    keys = [step.key for step in engine.steps(measured(wrench(), wild, until="rule-1-1")).steps]
    assert keys[-3:] == ["step-1", "rule-1-1", "step-2"]


def test_an_example_is_told_what_it_leaves_out():
    assert "examples[1].given.reference" in own("starter", "given.reference = 0.004", "").unproven.en
    assert "No example checks the uncertainty of: error, relative." in english(wrench().advice())


def many(points, label="Scatter", more=""):
    return own_procedure(f"""format = 2
name = "many"
edition = 1
title = "Many"
specification = "None"
coverage_probability_pct = 95
points = {{ count = {points}, repeats = 2 }}
readings.x = {{}}
results.overall = {{ formula = "mean(mean(x))" }}
uncertainty.scatter = {{ label = "{label}", on = "x", type = "bessel" }}
{more}
[[examples]]
given.x = {[[1, 3]] * points}
answers.overall = 2
""")


def test_a_long_budget_has_one_line_for_each_input():
    [budget] = engine.evaluate(loads(dumps(approved(source(many(200)))))).budgets
    assert (len(budget.components), budget.u, budget.dof) == (1, pytest.approx(1 / sqrt(200)), pytest.approx(200))
    with pytest.raises(CalbenchError, match="too large for Monte Carlo"):
        monte_carlo.propagate(engine.evaluate(source(many(200))).budgets[0])


@pytest.mark.parametrize(
    "more",
    [
        f'[[rules]]\ntext = "{"t" * 2000}"\nformula = "mean(x)"\nat_most = 0',
        "\n".join(f'results.r{n} = {{ formula = "overall" }}' for n in range(19)),
    ],
    ids=["rules", "budgets"],
)
def test_a_record_that_would_be_huge_is_refused_before_any_reading(more):
    huge = many(200, "w" * 300, more)
    assert "over 40000 cells" in english(engine.evaluate(huge.blank).missing)
    assert "over 40000 cells" in huge.unproven.en


def test_nothing_is_approved_that_would_not_open_again(monkeypatch):
    monkeypatch.setattr(printout, "MAX_MARKS", 100)
    with pytest.raises(CalbenchError, match="too large for one approved file"):
        approved(source(wrench()))


def test_points_with_no_nominal_value_are_told_apart_on_the_certificate():
    entered = "count = 2, repeats = 2 }\npoint_values.setting = {}"
    pairs = ("at = [20, 100], repeats = 2 }", entered, '"nominal -', '"setting -', '"nominal"', '"setting"')
    table = engine.evaluate(source(wrench(*pairs, "tester = 0.2", "tester = 0.2, setting = [20, 100]"))).tables[0]
    assert (table.certificate, [row[1] for row in table.rows]) == (True, ["20", "100"])
