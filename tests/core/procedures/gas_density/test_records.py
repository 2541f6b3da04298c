"""What typed records evaluate to: limits, deviations, what signing asks, and the tables."""

import re

import pytest

from core import engine, review
from core.base.errors import CalbenchError
from core.base.i18n import say
from tests.support import STAMP, english, evaluated, example, finding

GAS = "gas-density-annex-i"
THERMOMETER = '[[standards]]\nname = "T"\nuse = "thermometer"\n{}\n[setup]'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("temperature_c = 20.2", "temperature_c = 22.1", "18.22 °C"),
        ("humidity_pct = 60.3", "humidity_pct = 86", "≤ 85"),
        ("pressure_kpa = 101.8854", "pressure_kpa = 70", "90.110"),
        ("oxygen_fraction = 0.24", "oxygen_fraction = 0.2095", "0.2374.0.2404"),
        ("[setup]", "[setup]\nnitrogen_purity_pct = 99.99", "99.999"),
        ("[setup]", "[setup]\nwater_temperature_c = 17.9", "Water temperature"),
        ("[setup]", "[setup]\noxygen_u_rel_pct = 1\noxygen_k = 2", "1.5 % at k = 3"),
        ("[setup]", "[setup]\nstopwatch_resolution_s = 0.2", "≤ 0.01 s"),
        ("[setup]", THERMOMETER.format("mpe = 0.5"), "MPE of 0.5 °C"),
        ("[setup]", THERMOMETER.format("resolution = 0.2"), "resolution of 0.2 °C"),
        ("[checks]", "[checks]\nsettled = false", "24 h"),
        ("[77.34, 77.36, 77.28]", "[79.60, 80.00, 80.41]", "not measured again"),
    ],
)
def test_a_departure_is_a_deviation_and_is_still_evaluated(old, new, said):
    evaluation = evaluated(GAS, old, new)
    (deviation,) = evaluation.deviations
    assert re.search(said, deviation.en)
    assert evaluation.headline


@pytest.mark.parametrize(
    "pairs",
    [
        ("temperature_c = 20.2", "temperature_c = 22.0", "humidity_pct = 60.3", "humidity_pct = 85"),
        ("[setup]", "[setup]\nwater_temperature_c = 18\nstopwatch_resolution_s = 0.01"),
        ("[setup]", "[setup]\noxygen_u_rel_pct = 1.2\noxygen_k = 3.6"),
        ("[setup]", THERMOMETER.format("mpe = 0.2\nresolution = 0.1")),
    ],
)
def test_the_ends_of_a_range_belong_to_it(pairs):
    assert not evaluated(GAS, *pairs).deviations


@pytest.mark.parametrize(
    ("old", "new", "failed"),
    [
        ("[77.34, 77.36, 77.28]", "[79.60, 80.00, 80.41]", "time_repeatability_pct"),
        ("[75.89, 75.86, 75.97]", "[76.39, 76.36, 76.47]", "density_repeatability_pct"),
        ("appearance = true", "appearance = false", "appearance"),
    ],
)
def test_limits(old, new, failed):
    evaluation = evaluated(GAS, old, new)
    assert evaluation.verdict == "outside-limits"
    assert failed in [check.key for check in evaluation.checks if not check.passed]


def test_a_warning_when_u_is_over_a_third_of_the_limit():
    assert "over a third" in english(evaluated("gas-density-at-the-limit").warnings)  # 0.88 % of 2 %
    assert not evaluated(GAS).warnings  # 0.62 %


@pytest.mark.parametrize(
    ("old", "new", "said", "still"),
    [
        ("head_upper_mm = 150.0", "", "setup.head_upper_mm", "wet_relative_density"),
        ("[75.97, 75.77, 75.82]", "[75.97, 75.77]", "2 of 3", "dry_relative_density"),
    ],
)
def test_what_is_missing_is_named_and_the_rest_is_still_computed(old, new, said, still):
    evaluation = evaluated(GAS, old, new)
    assert evaluation.verdict == "incomplete"
    assert said in english(evaluation.missing_with_keys)
    assert still in evaluation.results


@pytest.mark.parametrize(("given", "printed"), [("", "none recorded"), ('\nreplaced = "a draught"', "a draught")])
def test_replacing_a_set_that_passed_is_a_deviation(given, printed):
    first = "[76.9, 76.92, 76.88]"
    evaluation = engine.evaluate(finding("gas-passing-set-replaced", first, first + given))
    assert evaluation.verdict == "within-limits"
    assert f"(76.9, 76.92, 76.88 s) was replaced (7.2.2.3). Reason: {printed}" in english(evaluation.deviations)
    assert printed in evaluation.tables[0].rows[3][-1].en


def test_replacing_a_set_that_failed_is_what_the_text_asks():
    evaluation = evaluated("gas-density-repeated")
    assert not evaluation.deviations
    assert "spread over 1 %" in evaluation.tables[0].rows[1][-1].en


def test_warm_water_is_a_deviation():
    assert "Water temperature is 30.0 °C" in english(engine.evaluate(finding("gas-warm-water")).deviations)


def test_signing_asks_for_the_conditions_and_the_gases():
    session = finding("gas-conditions-blank")
    evaluation = engine.evaluate(session)
    conditions = [f"checks.{name}" for name in ("ventilated", "sheltered", "pure_water", "settled")]
    assert [key for _, key in evaluation.unproven] == [*conditions, "setup.nitrogen_purity_pct", "standards"]
    assert evaluation.verdict == "within-limits"
    with pytest.raises(CalbenchError, match="reference gas"):
        review.sign(session, STAMP)
    assert review.sign(example(), STAMP).signatures


def test_the_certificate_has_both_densities():
    (table,) = (table for table in evaluated(GAS).tables if table.certificate)
    assert table.rows == [("0.9626", "0.9669", "-0.0043", "0.0060")]  # U = 0.618 % of 0.96690


def test_the_record_says_which_water_temperature_it_took_and_the_barometer_correction():
    tables = evaluated(GAS, "[setup]", "pressure_correction_pa = -20\n[setup]").tables
    values = {say(label, "en"): value for label, value, _ in tables[-1].rows}
    assert values["Water temperature (the room's)"] == "20.2"
    assert (values["Barometer correction"], values["Corrected barometer B"]) == ("-20", "101865")
