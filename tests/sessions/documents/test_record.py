from datetime import date
from decimal import Decimal

import pytest

from core.engine import evaluate, new_session, record, steps
from core.procedures.registry import TITLES
from core.record.laboratory import ClockCheck
from core.record.session import LogEntry
from core.results.evaluation import budget_table
from core.workflow.answers import Amend, Stamp, Void
from sessions.storage.files import load
from tests.sessions.documents.reading import Printed, row_text
from tests.sessions.documents.samples import CASES, NOW, approved, changed, real


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_every_row_of_every_table_and_budget(exported, case):
    evaluation, printed = evaluate(load(case)), Printed(exported(case, "record", "zh"))
    for table in (*evaluation.tables, *map(budget_table, evaluation.budgets)):
        assert printed.lacks(*(row_text(row, "zh") for row in table.rows)) == []
    assert printed.lacks(*(row_text((i.label, i.with_unit), "zh") for i in evaluation.items if i.shown)) == []


def test_the_head_of_the_form_and_the_signatures(exported):
    session = approved(real())
    printed = Printed(exported(session, "record", "zh"))
    labels = "委托单位 仪器名称 记录编号 制造厂 型号规格 出厂编号 校准地点 大气压 校准日期 证书有效期至"  # annex G
    assert printed.lacks(*labels.split(), "核验员 Checker B Engineer", session.certified.sha256) == []
    assert printed.on_every_page("记录编号 EX-001")


def test_a_rejected_set_stays(exported):
    [case] = [case for case in CASES if case.stem == "gas-density-repeated"]
    printed = Printed(exported(case, "record"))
    assert "rejected" in printed
    assert printed.lacks(*("".join(map(str, draws.times_s)) for draws in load(case).draws)) == []


def test_defaults_are_shown_only_for_the_method_used(exported):
    weights = "Density of the weights 8000 kg/m³ (default)"
    for name, used in (("2-gravimetric", True), ("1-volumetric", False)):
        session = real(f"fuel-meter/{name}", setup__weights_density_kg_m3=None)
        assert (weights in Printed(exported(session, "record"))) == used


def test_amendments_and_voids_keep_the_old_value_who_and_why(exported):
    session, stamp = real(), Stamp(NOW, "Operator A")
    session = record(session, Amend(("draws", 0, "times_s", 1), Decimal("77.30"), "Copied wrongly"), stamp)
    session = record(session, Amend(("instrument", "model"), None, "Not on the plate"), stamp)
    session = record(session, Void(steps(session).steps[0], "Missed the mark", Decimal("12.34")), stamp)
    printed = Printed(exported(session, "record"))
    assert "amended Set 1 · Time 2 77.36 77.30 Operator A Copied wrongly" in printed
    assert "discarded Instrument · Model EX-1 / Operator A Not on the plate" in printed
    assert "12.34 / Operator A Missed the mark" in printed


@pytest.mark.parametrize("key", ["no.such[1]", "job[1]x", "job.date.year", "draws[x]", "[1]"])
def test_a_log_key_that_names_nothing_is_printed_as_it_is(exported, key):
    session = changed(real(), log=(LogEntry(NOW, "amended", "Operator A", key, "2", "1"),))
    assert f"amended {key} 1 2" in Printed(exported(session, "record"))


def test_a_long_table_repeats_its_head_on_each_page(exported):
    log = tuple(LogEntry(NOW, "amended", "Operator A", "job.place", "2", "1", "Slip") for _ in range(100))
    pages = [page for page in Printed(exported(changed(real(), log=log), "record")).pages if "Slip" in page]
    assert len(pages) > 1 and all("OldvalueNewvalue" in page for page in pages)


def test_the_clock_check(exported):
    session = real(clock_check=ClockCheck(date(2026, 3, 1), capture_p99_ms=Decimal("4.6")))
    assert "99th percentile 4.6 ms" in Printed(exported(session, "record"))


def test_a_table_too_wide_for_the_page_is_split(exported):
    session = real("pitot-tube/both-parts", flows=())
    readings = tuple(Decimal(f"100.{n:02}") for n in range(1, 21))
    position = changed(session.speeds[0].positions[0], tube_pa=readings, reference_m_s=readings)
    session = changed(session, speeds=(changed(session.speeds[0], positions=(position,)),))
    printed = Printed(exported(session, "record"))
    assert printed.text.count("Readingsat5.0m/s") > 1
    assert all(printed.text.count(str(reading)) >= 2 for reading in readings)


@pytest.mark.parametrize("kind", ["record", "certificate"])
@pytest.mark.parametrize("name", TITLES)
def test_a_session_just_begun_prints(exported, name, kind):
    printed = Printed(exported(new_session(name, Stamp(NOW)), kind))
    assert printed.on_every_page("INCOMPLETE") and "No measurement standard is recorded" in printed
