from decimal import Decimal

import pytest
from msgspec import structs

from core import engine
from core.engine import evaluate, new_session
from core.procedures.registry import TITLES
from core.record.tree import put
from sessions.examples import examples
from sessions.spreadsheets.columns.shapes import shapes
from sessions.spreadsheets.template import template
from sessions.spreadsheets.workbook import workbook
from sessions.storage.files import dumps, loads
from tests.sessions.spreadsheets.support import (
    EXPECTED,
    GAS,
    STAMP,
    assert_results,
    bare,
    case,
    imported,
    opened,
    refusal,
    spelt,
)


def exported(session, lang="en"):
    return workbook(session, engine.printout(session), lang)


def again(session, lang="en"):
    fresh = loads(template(session.procedure, "", lang).encode())
    return loads(dumps(imported(exported(session, lang), fresh)))


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize("name", EXPECTED)
def test_every_case_comes_back_with_its_digits_and_results(name, lang):
    session = case(name)
    back = again(session, lang)
    assert_results(back, name)
    assert evaluate(back).verdict == evaluate(session).verdict
    for member in ("job", "instrument", "environment", "checks", *(shape.name for shape in shapes(type(session)))):
        assert spelt(back, member) == spelt(session, member)


@pytest.mark.parametrize("name", TITLES)
def test_examples_come_back_simulated_with_their_standards(name):
    for example in examples(name).values():
        back = again(example, "zh")
        assert (back.simulated, back.standards, back.setup) == (True, example.standards, example.setup)
        assert evaluate(back).results == evaluate(example).results


def test_rejected_sets_sources_and_reasons_come_back():
    session = case("gas-density-repeated")
    for n in range(5):
        session = put(session, ("draws", n, "sources"), ("gate", "gate", "key"))
    session = put(session, ("draws", 1, "accepted"), "mean")
    assert again(session).draws == session.draws


def test_a_set_begun_again_still_supersedes_the_one_before():
    session = case("gas-density-annex-i")
    session = put(session, ("draws", 4), structs.replace(session.draws[3], times_s=()))
    assert evaluate(again(session)).verdict == "incomplete"


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_discarded_run_and_a_run_count_come_back(lang):
    session = put(case("fuel-meter-master-meter"), ("points", 1, "runs", 0, "discarded"), "气泡")
    session = put(put(session, ("points", 1, "run_count"), 3), ("points", 1, "runs", 1, "duration_s"), Decimal("360.0"))
    session = put(session, ("points", 1, "runs", 1, "duration_source"), "switch")
    assert again(session, lang).points == session.points


@pytest.mark.parametrize(
    "text", ["=1+1", "a [/] b", '#read("x") $a$', "<b>&", "../x", "王䶮", "0042", "#N/A", "-", "_x0041_", "a\nb", "1e5"]
)
def test_a_users_text_stays_text(text):
    session = put(case("gas-density-annex-i"), ("instrument", "serial"), text)
    cells = [cell for sheet in opened(exported(session)) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "d"}
    assert again(session).instrument.serial == text


def test_a_control_character_does_not_break_the_workbook():
    session = put(case("gas-density-annex-i"), ("job", "customer"), "a\x07b")
    assert "a_x0007_b" in [cell.value for cell in opened(exported(session))["Job and set-up"]["B"]]


def test_readings_and_results_are_numbers_with_their_places():
    book = opened(exported(examples(GAS)["annex-i"]))
    assert book.sheetnames == [
        "Job and set-up", "Standard", "Set", "Results", "Evaluation", "Budget", "Deviations", "Log"
    ]  # fmt: skip
    assert all(sheet["A1"].value.startswith("SIMULATED") for sheet in book)
    assert (book["Set"]["E6"].value, book["Set"]["E6"].number_format) == (77.3, "0.00")
    assert 0.62 in [cell.value for row in book["Results"] for cell in row]  # U of annex I, 0.618 %


def test_the_log_is_listed_and_an_empty_session_exports():
    book = opened(exported(new_session(GAS, STAMP)))
    assert [cell.value for cell in book["Log"][2]][:2] == ["2026-03-18 10:00:00", "created"]


def test_simulated_readings_cannot_join_a_real_calibration():
    assert "simulated" in refusal(exported(examples(GAS)["annex-i"]), new_session(GAS, STAMP), mode="replace")


def test_another_procedures_workbook_is_refused():
    assert "is for gas-density" in refusal(exported(case("gas-density-annex-i")), bare("fuel-meter"))


def test_a_certificate_number_is_not_copied():
    assert not again(put(case("gas-density-annex-i"), ("job", "certificate_no"), "C-1")).job.certificate_no
