from datetime import date

import pytest

from core.base.version import VERSION
from core.metrology import statistics
from core.procedures.gas_density import properties
from tests.support import CASES, SHARED, run_cli


def test_the_report_is_dated_and_names_version_editions_and_both_values(tmp_path):
    before = date.today()
    assert run_cli("self-test", "-o", tmp_path / "r.txt").exit_code == 0
    report = (tmp_path / "r.txt").read_text(encoding="utf-8")
    assert any(str(day) in report for day in (before, date.today()))
    assert all(text in report for text in (VERSION, "(gas-density): edition 2", "-0.440655 ", "Passed"))
    assert "--force" in run_cli("self-test", "-o", tmp_path / "r.txt").stderr


def test_a_wrong_constant_fails_it(monkeypatch):
    monkeypatch.setitem(statistics.RANGE_COEFFICIENTS, 3, 1.693)
    result = run_cli("self-test", "--lang", "zh")
    assert (result.exit_code, "未通过" in result.output) == (1, True)


def test_a_formula_that_cannot_be_computed_fails_it(monkeypatch):
    monkeypatch.setattr(properties, "saturation_pressure", lambda celsius: celsius / 0)
    result = run_cli("self-test")
    assert (result.exit_code, "ZeroDivisionError" in result.output) == (1, True)


@pytest.mark.skipif(not SHARED.exists(), reason="the reference folder is absent")
def test_the_shipped_cases_are_the_references():
    for path in (SHARED / "cases").iterdir():
        assert (CASES / path.name).read_bytes() == path.read_bytes()
