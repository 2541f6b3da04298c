"""A laboratory's own procedure and a gas sample, from the home screen to the documents."""

import json
import sys
from datetime import date
from decimal import Decimal

import pytest
from msgspec import structs

from core.record.tree import get
from devices.simulator import Simulator
from sessions import evaluate_file, verify_file
from sessions.storage.files import dumps, load
from tests.core.own_procedures.support import TEXTS, install, measured, own, source
from tests.sessions.documents.reading import Printed
from tests.support import approved, changed, example, run_cli
from tests.tui.desk import demo_moves, operate


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "archive"


def sign(desk):
    desk.press("s", "enter", "s", "Checker B", "enter", "s", "Approver C", "enter", "Head", "enter").settle()
    assert desk.session.certified, desk.screen()


@pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")
def test_a_gauge_goes_from_the_home_screen_to_a_signed_certificate(archive, desks, monkeypatch):
    monkeypatch.setattr("devices.simulator.mark_simulated", lambda _: None)  # or its readings could not be signed
    install(archive, "pressure-gauge")
    (archive / "procedures/broken.toml").write_text("format = 2\nnmae = 1\n")
    like, desk = changed(source(own("pressure-gauge")), job__record_no=None), desks()
    desk.shell.bench.change(lambda settings: structs.replace(settings, standards=like.standards))
    with Simulator("additel") as gauge:
        desk.shell.use_devices((gauge.settings(["line-gauge"]),))
        desk.shell.page.shown()
        assert desk.press("6", "enter").shows("did you mean “name”?")
        desk.press("down", "enter")
        for move in operate(desk.shell, like, until="standards"):
            desk.press(move)
        desk.press("space", "enter")
        for move in operate(desk.shell, like, until="step-3"):
            desk.press(move)
        for row in desk.run.panel.step.rows:
            standard, shown = (get(like, cell.path) for cell in row.cells)
            gauge.set("pressure", standard)
            desk.until(lambda value=standard: desk.shell.hub.live("line-gauge", "kPa").value == value)
            desk.press("f5", str(shown), "enter")
    assert desk.press("enter").shows("8.0 kPa")
    sign(desk)
    (archive / "procedures/pressure-gauge.toml").write_text(TEXTS["pressure-gauge"].replace("shown - standard", "0"))
    assert (verify_file(desk.work.path), evaluate_file(desk.work.path)["results"]["error"]) == ([], 8)
    assert sum(entry.source == "device" for entry in desk.session.log) == 10
    [certificate] = (archive / "issued").glob("*-certificate.pdf")
    assert not Printed(certificate.read_bytes()).lacks("8.0 kPa", "1.6 kPa", "±16 kPa", "Hysteresis")
    assert json.loads(run_cli("history", "0042", "--json").stdout)["unit"] == "kPa"


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize("name", ["pressure-gauge", "balance", "thermometer", "starter", "efflux"])
def test_each_has_a_demo(archive, desks, name, lang):
    install(archive, name)
    desk = desks(lang)
    desk.shell.go.practice(name)
    for move in demo_moves(desk, next(iter(own(name).examples().values()))):
        desk.press(move)
    assert desk.work.evaluation.verdict == "within-limits"
    assert all(desk.press(tab).screen() for tab in "12345")


def test_they_are_offered_while_the_archive_is_away(archive, desks):
    install(archive, "balance")
    desks().shell.bench.share()
    desks()
    archive.rename(archive.with_name("gone"))
    desk = desks()
    desk.shell.page.shown()
    assert desk.press("6", "enter").session.procedure == "balance"


def test_the_commands(archive, tmp_path):
    assert run_cli("procedure", "new", "caliper").exit_code == 0
    file = archive / "procedures/caliper.toml"
    assert run_cli("procedure", "check", file).exit_code == 0
    assert run_cli("procedure", "check", "caliper").exit_code == 0
    assert run_cli("procedure", "new", "caliper").exit_code == 2
    (archive / "procedures/caliper-old.toml").write_bytes(file.read_bytes())
    file.write_text(file.read_text(encoding="utf-8").replace("0.040]", "0.041]"), encoding="utf-8")
    failed = run_cli("procedure", "check", file)
    assert (failed.exit_code, "DIFFERS" in failed.stdout) == (1, True)
    rows = [json.loads(line) for line in run_cli("procedure", "list", "--json").stdout.splitlines()]
    assert [(row["name"], row["state"]) for row in rows[-2:]] == [
        ("caliper-old", "broken"),
        ("caliper", "practice-only"),
    ]
    assert run_cli("list", "--procedure", "caliper").exit_code == 0
    assert run_cli("list", "--procedure", "calliper").exit_code == 2


@pytest.mark.parametrize("name", ["pressure-gauge", "balance", "thermometer", "efflux"])
def test_a_workbook_imports_into_a_template(archive, tmp_path, name):
    install(archive, name)
    full, blank, book = (tmp_path / file for file in ("full.toml", "blank.toml", "book.xlsx"))
    full.write_bytes(dumps(measured(own(name))))
    for arguments in (
        ("template", name, "-o", blank),
        ("template", name, "-o", tmp_path / "blank.xlsx"),
        ("export", full, "--as", "xlsx", "-o", book),
        ("import", book, "--into", blank),
    ):
        done = run_cli(*arguments)
        assert done.exit_code == 0, done.output
    assert evaluate_file(blank)["results"] == evaluate_file(full)["results"]


def test_a_table_of_readings_imports(archive, tmp_path):
    paper, table = tmp_path / "paper.toml", tmp_path / "table.csv"
    paper.write_bytes(dumps(changed(source(own("starter")), points=None)))
    rows = [f"{point},{point}.000,{point}.0{n}" for point in (50, 100) for n in (1, 2, 6)]
    table.write_text("\n".join(("Point (mm),Standard (mm),Indication (mm)", *rows)))
    done = run_cli("import", table, "--into", paper)
    assert evaluate_file(paper)["results"].get("point_error") == pytest.approx([0.03, 0.03]), done.output


def test_a_sample_is_offered_its_meters_calibration_and_gets_a_report(archive, desks):
    archive.mkdir()
    old = approved(changed(example(), job__date=date(2025, 1, 6), job__certificate_no="C-OLD"))
    (archive / "old.toml").write_bytes(dumps(old))
    (archive / "unapproved.toml").write_bytes(dumps(changed(example(), job__record_no="R-2")))
    like = changed(example("gas-sample"), meter=type(example("gas-sample").meter)(), job__record_no=None)
    desk = desks()
    desk.shell.bench.change(lambda settings: structs.replace(settings, standards=like.standards))
    desk.press("5")
    for until, keys in (("standards", ("space", "down", "space", "enter")), (None, ())):
        for move in operate(desk.shell, like, until):
            desk.press(move)
        desk.press(*keys)
    meter = desk.session.meter
    assert (meter.certificate, meter.error_pct, meter.expanded_pct) == ("C-OLD", Decimal("-0.44"), Decimal("0.62"))
    assert desk.shows("overdue: it fell due on 2026-01-06")
    sign(desk)
    [report] = (archive / "issued").glob("*-report.pdf")
    printed = Printed(report.read_bytes())
    assert not printed.lacks("Test Report", "Example Gate 1", "0.5546", "GB/T 12206")
    assert printed.lacks("Calibration Certificate", "Date of calibration", "Recommended", "DCC") == [
        "Calibration Certificate",
        "Date of calibration",
        "Recommended",
        "DCC",
    ]
    later = changed(load(desk.work.path), certified=None, signatures=None, job__date=date(2026, 6, 1))
    (archive / "later.toml").write_bytes(dumps(later))
    assert "Results over time" in run_cli("history", "example gate 1").stdout
    assert "gas-sample" not in run_cli("due", "--until", "2099-01-01", "--json").stdout


def test_a_new_standard_starts_from_the_use_that_is_wanted(desk):
    desk.open(measured(own("starter"), until="standards"))
    assert desk.press("n").shows("another reference standard")
