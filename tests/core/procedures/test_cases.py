"""Every case against its independent calculation, and the printed tables against the formulas."""

import csv
from math import sqrt

import pytest

from core import engine
from core.metrology.air import moist_air_density
from core.metrology.statistics import type_a_pct
from core.procedures.gas_density import properties
from core.procedures.pitot_tube.velocity import evaluate_velocity
from core.results.evaluation import Evaluation
from tests.support import CASES, EXPECTED, TABLES, assert_results, case, changed, evaluated


def rows(name):
    with (TABLES / name).open(encoding="utf-8") as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def test_every_case_file_has_expected_results():
    assert {path.stem for path in CASES.glob("*.toml")} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    assert_results(engine.evaluate(case(name)).results, EXPECTED[name])


def test_annex_d_gives_all_of_annex_a():
    table = rows("gas-annex-a.csv")
    assert len(table) == 162
    for row in table:
        computed = properties.nitrogen_relative_density(row["oxygen_fraction"], 100 * row["pressure_hpa"])
        assert computed == pytest.approx(row["nitrogen_relative_density"], abs=1e-5)


@pytest.mark.parametrize(("celsius", "pascal"), [(8.1, 1080), (26.8, 3525), (20.25, 2375), (0, 611), (40.9, 7743)])
def test_saturation_pressure_with_its_misprints_mended(celsius, pascal):
    assert properties.saturation_pressure(celsius) == pytest.approx(pascal)


def test_annex_b_is_carried_on_for_a_plateau_laboratory():
    assert properties.vapour_by_table(0.24, 70000) == pytest.approx(0.63488 - 20 * (0.63503 - 0.63488))


def test_annex_e_is_a_setting_that_moves_the_error_by_two_thousandths():
    by_formula = evaluated("gas-density-annex-i", "[setup]", '[setup]\nvapour_density = "formula"').results
    assert 0.021 < by_formula["vapour_relative_density"] - 0.63670281 < 0.026
    assert by_formula["error_pct"] - -0.440655 == pytest.approx(-0.002, abs=0.0005)


def test_moist_air_by_cipm_2007():
    assert moist_air_density(20, 50, 101325) == pytest.approx(1.19931, abs=5e-6)


def test_all_rows_of_pitot_table_c2():
    (speed,) = evaluate_velocity(case("pitot-tube-annex-c"), Evaluation("pitot-tube", 1))
    printed = rows("pitot-table-c2.csv")
    assert len(printed) == 76
    for row, measured in zip(printed, speed.positions, strict=True):
        assert measured.angles == (row["pitch_deg"], row["yaw_deg"])
        for name, velocities in (("tube", measured.tube), ("reference", measured.reference)):
            assert velocities == pytest.approx([row[f"{name}_v{n}"] for n in (1, 2, 3)], abs=0.006)
            assert type_a_pct(velocities) == pytest.approx(row[f"{name}_u_pct"], abs=0.011)
        assert measured.expanded == pytest.approx(
            2 * sqrt(row["tube_u_pct"] ** 2 + row["reference_u_pct"] ** 2 + 0.21**2), abs=0.03
        )


def test_the_pitot_fit_drops_the_terms_that_four_lines_cannot_tell_apart():
    session = case("pitot-tube-annex-c")
    cubic, quartic = (engine.evaluate(changed(session, setup__fit_degree=n)).results for n in (3, 4))
    assert abs(cubic["fit_worst_residual_pct"][0]) == pytest.approx(12.7, abs=0.05)
    assert len(cubic["fit_powers"][0]) == 10
    assert len(quartic["fit_powers"][0]) == 14  # x³y equals xy³ on all four lines
