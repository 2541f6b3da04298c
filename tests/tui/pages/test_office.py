"""The pages around a run: archive, settings, signing, export and the clock check."""

from datetime import date
from decimal import Decimal

import pytest

from core.record.laboratory import ClockCheck
from core.results.clock_rate import PERSON_S, SERIAL_S, findings, with_comparison
from sessions import verify_file
from sessions.laboratory import office
from sessions.laboratory.settings import load_settings
from sessions.storage.files import load
from tests.support import approved, case, changed, example, walk
from tui.pages.settings import clock_check


def test_a_paper_record_is_completed_signed_exported_and_revised(desk):
    desk.open(case("gas-density-annex-i")).press("s")
    assert all(desk.shows(text) for text in ("Signing still needs", "Customer's address", "The standards used"))
    desk.press("enter", "Lab", "enter", "Lab Road", "enter", "Operator A", "enter", "Customer Road", "enter")
    desk.press(*("y", "enter") * 4, "99.999", "enter")
    assert desk.shows("A standard whose use is “reference gas”")
    desk.press("enter", "n", "Dry air", "enter", "G-1", "enter", "gas", "enter", "enter", "enter", "CERT-1", "enter")
    desk.press("enter", "2027/1/1", "pagedown", "enter")
    desk.press("m", "77.34", "enter", "77.35", "enter", "misread", "enter", "enter")
    desk.press("s", "enter", "s", "Operator A", "enter")
    assert desk.shows("another person")
    desk.press("Checker B", "enter", "s", "Approver C", "enter", "Head", "enter")
    assert desk.shows("C-2026-001-certificate.pdf")
    path = desk.run.work.path
    assert verify_file(path) == []
    assert str(load(path).draws[0].times_s[0]) == "77.35"
    desk.press("e", "pagedown").settle()
    desk.press("e", "pagedown").settle()
    assert len(list(path.parent.glob("*.pdf"))) == 2
    desk.press("r", "wrong customer", "enter", "Operator A", "enter")
    assert desk.shows("Replaces certificate C-2026-001")
    assert desk.run.work.path != path


def test_the_home_page_resumes_and_shows_what_is_due(desk):
    desk.open(walk(example("emission-source", "2-flow"), "stability-2")).press("escape")
    assert desk.shows("Due")
    assert desk.shows("2026-02-18")
    assert desk.press("r").step == "stability-2"


def test_the_archive_searches_as_one_types_and_calibrates_again(desk):
    for year, customer in ((2024, "Old Co."), (2025, "New Co.")):
        desk.open(changed(example(), job__date=date(year, 3, 18), job__customer=customer)).press("escape")
    (desk.shell.bench.archive.folder / "bad.toml").write_text("format = [")
    desk.press("a")
    assert [text for text in ("DAMAGED", "Old Co.", "New Co.") if not desk.shows(text)] == []
    assert not desk.press("old").shows("New Co.")
    assert desk.press("f6").shows("Next calibration due: 2026-03-18")
    session = desk.press("n").session
    assert (session.job.customer, session.instrument.serial, session.draws) == ("New Co.", "0042", ())


def test_a_second_app_may_only_read(desk, desks):
    desk.open(walk(example(), "draws-1-air"))
    second = desks()
    second.settle()
    assert second.press("r").shows("read only")
    assert not {"m", "b", "s", "enter"} & second.key_names


def test_settings_reach_the_next_session(desk):
    desk.press("s", "enter", "Our Lab", "enter", "enter", "enter", "2", "enter", "enter")
    desk.press("down", "down", "enter", "OWN 1", "pagedown", "down", "enter", "no number", "pagedown")
    assert desk.shows("must hold {n}")
    desk.press(*["up"] * 4, "气{year}/{n}", "pagedown", "escape", "1")
    laboratory = desk.session.laboratory
    assert (laboratory.name, laboratory.decision_rule, laboratory.designation) == ("Our Lab", "guard-band", "OWN 1")
    assert (desk.session.job.record_no, desk.run.work.path.name) == ("气2026/001", "气2026_001.toml")


def test_an_expired_standard_is_flagged_before_work_starts(desk):
    desk.open(walk(example(), "standards")).press("n", "Barometer", *["enter"] * 7, "2026-03-17", "pagedown")
    assert desk.shows("EXPIRED")
    assert desk.shows("An expired standard is a deviation")
    assert load_settings().standards[0].name == "Barometer"


def test_the_language_switches_and_is_kept(desk):
    assert desk.press("l").shows("新建校准")
    assert load_settings().language == "zh"


def test_every_page_has_help(desk):
    for keys in ((), ("a",), ("escape", "d"), ("escape", "1"), ("f2",)):
        assert desk.press(*keys, "f1").shows("Ctrl+Q")
        desk.press("escape")


def test_monte_carlo_is_one_key(desk):
    assert desk.open(example()).press("c").shows("The first-order result holds")


def test_the_clock_check_is_stored_and_copied_into_sessions(desk, monkeypatch):
    monkeypatch.setattr(
        clock_check,
        "with_capture_error",
        lambda check: changed(check, samples=200, capture_p99_ms=Decimal(1), capture_worst_ms=Decimal(2)),
    )
    desk.press("s", *["down"] * 5, "enter")
    desk.until(lambda: load_settings().clock_check)
    desk.press("space", 86400.25, "space", "24:00:00.00", "enter", "Stopwatch T-1", "enter")
    assert desk.shows("0.25 s/d, U = 0.16 s/d (k = 2): within")
    stored = desk.press("escape", "escape", "1").session.clock_check
    assert (stored.rate_s_day, stored.samples) == (Decimal("0.25"), 200)


@pytest.mark.parametrize(
    ("pc_s", "half_width", "said"),
    [
        (3600.01, PERSON_S, "too short"),
        (3600.01, SERIAL_S, "too short"),
        (3600.0, SERIAL_S, "within"),
        (3600.1, SERIAL_S, "outside"),
    ],
)
def test_a_comparison_claims_only_what_its_uncertainty_allows(pc_s, half_width, said):
    assert said in findings(with_comparison(ClockCheck(date(2026, 1, 1)), "T", Decimal(3600), pc_s, half_width))[-1].en


def test_documents_that_could_not_be_issued_are_written_with_a_key(desk):
    desk.open(approved(example(), ("Operator A", "Checker B")))
    issued = office.issued_folder(desk.shell.bench)
    issued.write_text("in the way")
    assert desk.press("s", "Approver C", "enter", "Head", "enter").shows("The approval stands")
    assert verify_file(desk.work.path) == []
    issued.unlink()
    assert desk.press("w").shows("Written")
    assert (len(list(issued.glob("*.pdf"))), "w" in desk.key_names) == (2, False)


def test_a_revision_is_mended_withdrawn_and_begun_again(desk):
    desk.open(approved(example())).press("r", "wrong custmer", "enter", "Operator A", "enter")
    desk.press("m", "custmer", "enter", "wrong customer", "enter", "spelling", "enter", "enter")
    assert desk.session.revision.reason == "wrong customer"
    assert desk.press("x", "not needed", "enter", "Operator A", "enter").shows("Voided by Operator A")
    assert not {"m", "s", "x"} & desk.key_names
    desk.press("escape").shell.go.saved_session(desk.shell.bench.archive.folder / "session.toml")
    desk.press("r", "wrong serial", "enter", "Operator A", "enter", "s", "enter").settle()
    assert (desk.session.job.certificate_no, len(desk.session.signatures)) == ("EX-001-R1", 1)
    assert sorted(entry.state for entry in desk.shell.bench.archive.refresh()) == ["approved", "signed", "void"]
