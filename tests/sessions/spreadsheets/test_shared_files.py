"""Workbooks that were once misread or refused, from `../shared/findings/imports`."""

from statistics import stdev

import pytest

from core.engine import evaluate
from sessions.storage.files import load
from tests.sessions.spreadsheets.support import imported, refusal, spelt
from tests.sessions.spreadsheets.test_forms import DRAWS
from tests.support import SHARED

FOLDER = SHARED / "findings" / "imports"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="../shared/findings/imports is absent")


def given(name):
    return (FOLDER / name).read_bytes(), load(FOLDER / f"into-{name.partition('-')[0]}.toml")


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("gas-*")))
def test_every_gas_file_holds_annex_i(name):
    session = imported(*given(name))
    assert [float(word) for word in spelt(session, "draws").split() if "." in word] == [
        float(word) for word in DRAWS.split() if "." in word
    ]
    assert evaluate(session).results["error_pct"] == pytest.approx(-0.4407, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("fuel-formula-not-calculated.xlsx", "asks to be recalculated"),
        ("fuel-struck-row.xlsx", "it is struck out"),
        ("fuel-hidden-row.xlsx", "it is hidden"),
        ("pitot-form.xlsx", "say which with --heading"),
    ],
)
def test_what_is_doubtful_is_refused(name, wanted):
    assert wanted in refusal(*given(name))


def test_the_mass_form_lacks_only_the_timer():
    evaluation = evaluate(imported(*given("mass-form.xlsx")))
    assert evaluation.results["repeatability_kg_h"] == pytest.approx(stdev([3.001, 3.002, 3] * 3 + [3.001]))
    assert ["timer" in missing.en.lower() for missing in evaluation.missing] == [True]


@pytest.mark.parametrize("name", ["fuel-struck-row.xlsx", "fuel-hidden-row.xlsx"])
@pytest.mark.parametrize(("marked", "error"), [("skip", 0.31), ("take", 0.67)])
def test_a_bad_run_goes_either_way(name, marked, error):
    assert evaluate(imported(*given(name), marked=marked)).results["error_pct"] == pytest.approx(error, abs=0.005)
