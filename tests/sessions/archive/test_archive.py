"""The index, search, history and what is due."""

import csv
import io
import json
from datetime import date
from decimal import Decimal

import pytest

from core import engine
from sessions.archive import many as archive_module
from sessions.archive.due import falling_due
from sessions.archive.history import histories
from sessions.archive.index import Archive, Query
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import load_settings
from sessions.storage.files import dumps
from sessions.storage.folders import cache_folder
from tests.support import STAMP, case, changed, example, run_cli, walk


@pytest.fixture
def archive(tmp_path):
    gas = case("gas-density-annex-i")
    files = {
        "2024/old.toml": changed(case("gas-density-at-the-limit"), job__date=date(2024, 3, 18), job__record_no="R-1"),
        "new.toml": changed(gas, job__record_no="R-2"),
        "fuel.toml": changed(
            case("fuel-meter-volumetric"),
            job__customer="=Acme",
            job__date=date(2025, 1, 1),
            setup__mpe_pct=Decimal("0.3"),
        ),
        "open.toml": changed(walk(example("emission-source", "2-flow"), "stability-2"), instrument__serial="E-7"),
        "demo.toml": changed(gas, simulated=True),
    }
    folder = tmp_path / "archive"
    (folder / "2024").mkdir(parents=True)
    for name, session in files.items():
        (folder / name).write_bytes(dumps(session))
    (folder / "broken.toml").write_text("format = ")
    made = Archive(folder)
    made.refresh()
    return made


@pytest.mark.parametrize(
    ("query", "names"),
    [
        (Query("ＡＣＭＥ"), {"fuel.toml"}),
        (Query("示例 r-"), {"2024/old.toml", "new.toml"}),
        (Query("e-7"), {"open.toml"}),
        (Query(procedure="fuel-meter"), {"fuel.toml"}),
        (Query(state="damaged"), {"broken.toml"}),
        (Query(state="open"), {"open.toml"}),
        (Query(verdict="outside-limits"), {"fuel.toml"}),
        (Query(since=date(2024, 3, 19), until=date(2025, 1, 1)), {"fuel.toml"}),
    ],
)
def test_search(archive, query, names):
    assert {entry.name for entry in archive.search(query)} == names


def test_only_changed_files_are_read_again_and_the_index_may_be_damaged(archive, monkeypatch):
    read, summarise = [], archive_module.summarise
    monkeypatch.setattr(
        archive_module, "summarise", lambda folder, name, stamp: read.append(name) or summarise(folder, name, stamp)
    )
    (archive.folder / "new.toml").write_bytes(dumps(changed(case("gas-density-annex-i"), job__customer="Changed")))
    (archive.folder / "fuel.toml").unlink()
    entries = Archive(archive.folder).refresh()
    assert sorted(read) == ["broken.toml", "new.toml"]
    assert (len(entries), "Changed" in {entry.customer for entry in entries}) == (5, True)
    for index in cache_folder().iterdir():
        index.write_bytes(b"\x93junk")
    assert Archive(archive.folder).refresh() == entries


def test_history_and_drift(archive):
    by_kind = {history.procedure: history for history in histories(archive.entries, "0042")}
    gas = by_kind["gas-density"]
    assert [entry.record_no for entry in gas.entries] == ["R-1", "R-2"]
    assert gas.drift_per_year == pytest.approx((-0.440655 + 0.066767) / 2, rel=1e-3)
    assert (gas.due, by_kind["fuel-meter"].drift_per_year) == (date(2027, 3, 18), None)
    printed = run_cli("history", "0042").stdout
    assert all(text in printed for text in ("-0.19 % a year", "2027-03-18", "Error over time"))
    assert run_cli("history", "none").exit_code == 2


def test_what_is_due(archive):
    assert [(row.entry.name, row.due) for row in falling_due(archive.entries, (), date(2026, 2, 19))] == [
        ("fuel.toml", date(2026, 1, 1)),
        ("open.toml", date(2026, 2, 18)),
    ]


def test_list_as_json_and_csv(archive):
    listed = {entry["record_no"]: entry for entry in map(json.loads, run_cli("list", "--json").stdout.splitlines())}
    assert listed["R-2"]["error_pct"] == pytest.approx(-0.440655)
    assert (listed[None]["state"], "line 1" in listed[None]["damage"]) == ("damaged", True)
    (row,) = csv.DictReader(io.StringIO(run_cli("list", "--csv", "--procedure", "fuel-meter").stdout))
    assert (row["customer"], row["date"]) == ("'=Acme", "2025-01-01")
    assert "DAMAGED" in run_cli("list").stdout


def test_the_previous_periods_value_is_offered(archive):
    (archive.folder / "last.toml").write_bytes(dumps(case("emission-source-mass")))
    session = changed(engine.new_session("emission-source", STAMP), instrument__serial="0042", job__record_no="R-9")
    archive.refresh()
    assert Bench(load_settings(), archive).offers(session) == {
        "date": date(2026, 3, 18),
        "emission_kg_h": Decimal("2.9984"),
    }


def test_calibrating_again_takes_the_details_and_no_reading():
    again = engine.new_session("fuel-meter", STAMP, like=case("fuel-meter-volumetric"))
    assert (again.instrument.serial, again.job.customer, again.method, again.setup.mpe_pct) == (
        "0042",
        "示例公司",
        "volumetric",
        1,
    )
    assert (again.points, again.environment.temperature_c, again.checks.appearance, again.job.record_no) == (
        (),
        None,
        None,
        "",
    )
    assert engine.steps(again).current.key == "job"
