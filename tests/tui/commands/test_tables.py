import hashlib

import pytest
from click.testing import CliRunner
from msgspec import structs

from core.record.session import Certified
from core.record.signatures import Signature
from sessions.storage.files import dumps, load
from sessions.storage.store import Store
from tests import staff
from tests.sessions.spreadsheets.cells.support import page
from tests.sessions.spreadsheets.support import (
    ANNEX_I,
    GAS,
    STAMP,
    assert_results,
    bare,
    case,
    imported,
    opened,
    refusal,
    run,
    spelt,
)
from tui.cli import cli


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "读数.csv"
    path.write_bytes(ANNEX_I.replace("t3", "t3,备注").encode("gbk"))
    return path


def stored(tmp_path, session):
    path = tmp_path / "session.toml"
    path.write_bytes(dumps(session))
    return path


@pytest.fixture
def empty(tmp_path):
    return stored(tmp_path, structs.replace(case("gas-density-annex-i"), draws=()))


def test_an_import_shows_saves_and_logs(table, empty):
    result = run("import", table, "--into", empty, "--by", "Operator A")
    assert result.exit_code == 0
    for line in ("C “t1” = Time 1 (s)", "Ignored columns: F “备注”", "Time 77.19, 77.30, 77.43 s", "within limits"):
        assert line in result.stdout
    session = load(empty)
    assert_results(session, "gas-density-annex-i")
    entry = session.log[-1]
    assert (entry.action, entry.value, entry.who) == ("imported", "读数.csv", "Operator A")
    assert entry.raw == f"SHA-256 {hashlib.sha256(table.read_bytes()).hexdigest()}"


def test_with_staff_listed_a_name_needs_its_passphrase(table, tmp_path):
    path = stored(tmp_path, bare(GAS))
    staff.enrol(staff.new_bench())

    def by(name, words, *more):
        return CliRunner().invoke(cli, ["import", str(table), "--into", str(path), "--by", name, *more], input=words)

    assert "passphrase" in by(staff.OPERATOR, "").stderr
    assert [by(staff.OPERATOR, "wrong\n").exit_code, by("Nobody", "wrong\n").exit_code] == [2, 2]
    assert by(staff.OPERATOR, "", "--dry-run").exit_code == 0
    assert not load(path).draws
    assert by(staff.OPERATOR, staff.passphrase(staff.OPERATOR)).exit_code == 0
    assert load(path).log[-1].who == staff.OPERATOR


@pytest.mark.parametrize(("marked", "sets"), [("skip", 4), ("take", 5)])
def test_a_struck_row_is_refused_until_told(table, empty, marked, sets):
    rows = ANNEX_I.replace(",", "|").splitlines()
    rows.insert(1, "|".join(f"<s>{cell}</s>" for cell in (1, "air", 77.3, 79.9, 77.3)))
    table.write_bytes(page(*rows).encode())
    result = run("import", table, "--into", empty)
    assert (result.exit_code, load(empty).draws) == (2, ())
    assert "row 2: it is struck out, but holds values; --marked skip" in result.stderr
    result = run("import", table, "--into", empty, "--marked", marked)
    assert len(load(empty).draws) == sets
    assert ("Not read: row 2 (struck out)" in result.stdout) == (marked == "skip")


def test_headings_are_given_their_keys(table, empty):
    table.write_bytes(ANNEX_I.replace("run,gas", "n=?,bottle").encode())
    assert "is not TEXT=KEY" in run("import", table, "--into", empty, "--heading", "bottle").stderr
    assert "two keys" in run("import", table, "--into", empty, "--heading", "a=run", "--heading", "a=gas").stderr
    assert run("import", table, "--into", empty, "--heading", "n=?=run", "--heading", "bottle = gas").exit_code == 0
    assert_results(load(empty), "gas-density-annex-i")


def test_a_dry_run_writes_nothing(table, empty, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "试运行" in run("import", table, "--into", empty, "--dry-run", "--lang", "zh").stdout
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_one_bad_cell_stores_nothing(table, empty):
    table.write_bytes(ANNEX_I.replace("75.82", "?").encode())
    before, result = empty.read_bytes(), run("import", table, "--into", empty)
    assert (result.exit_code, empty.read_bytes()) == (2, before)
    assert f"{table}: row 5, column E" in result.stderr


def test_the_same_table_again_changes_nothing(table, empty):
    run("import", table, "--into", empty)
    before = empty.read_bytes()
    assert "nothing changed" in run("import", table, "--into", empty, "--append").stdout
    assert empty.read_bytes() == before


def test_other_readings_give_way_only_to_replace_and_stay_in_the_log(table, tmp_path):
    path = stored(tmp_path, case("gas-density-repeated"))
    assert "already has draws[1].times_s[1] = 58.67" in run("import", table, "--into", path).stderr
    assert run("import", table, "--into", path, "--replace").exit_code == 0
    session = load(path)
    assert len(session.draws) == 4
    assert ("draws[2].times_s", "57.58, 58.98, 57.68") in [(entry.key, entry.old) for entry in session.log]


def test_a_longer_table_adds_its_new_rows_and_keeps_the_old_sources():
    session = bare(GAS, '[[draws]]\nrun = 1\ngas = "air"\ntimes_s = [77.340]\nsources = ["gate"]')
    after = imported(ANNEX_I, session)
    assert (len(after.draws), after.draws[0].sources) == (4, ("gate", "import", "import"))
    assert spelt(after, "draws", 0, "times_s") == "77.340 77.36 77.28"


def test_append_adds_entries_but_never_the_same_one():
    january = imported("Date,Emission\n2026-01-18,3.01", bare("emission-source"))
    both = imported("Date,Emission\n2026-02-18,3.02", january, "append")
    assert spelt(both, "stability") == "2026-01-18 3.01 2026-02-18 3.02"
    assert "row 2: the session already has" in refusal("Date,Emission\n2026-02-18,3.5", both, mode="append")


def test_a_set_up_value_gives_way_only_to_replace():
    sheet, session = "Key,Value,Unit\nenvironment.pressure_kpa,1018.9,hPa", case("gas-density-repeated")
    assert "row 2, column B: the session already has environment.pressure_kpa" in refusal(sheet, session)
    entry = imported(sheet, session, "replace").log[0]
    assert (entry.old, entry.value) == ("102.071", "101.89")


def test_signatures_fall_and_a_seal_refuses(table, empty, tmp_path):
    signed = structs.replace(load(empty), signatures=(Signature("operator", "A", STAMP.at, "0"),))
    sealed = structs.replace(signed, certified=Certified("calbench", "no-limits"))
    assert "sealed" in run("import", table, "--into", stored(tmp_path, sealed)).stderr
    assert "withdraws the signatures" in run("import", table, "--into", stored(tmp_path, signed)).stdout
    assert not load(empty).signatures


def test_a_session_open_elsewhere_is_left_alone(table, empty):
    with Store.open(empty)[0]:
        assert "open in another calbench" in run("import", table, "--into", empty).stderr
    assert not load(empty).draws


def test_a_template_replaces_a_file_only_by_force(tmp_path):
    path = tmp_path / "a.xlsx"
    path.write_bytes(b"mine")
    assert "--force" in run("template", GAS, "-o", path).stderr
    assert path.read_bytes() == b"mine"
    assert run("template", GAS, "-o", path, "--force").exit_code == 0
    assert "Set" in opened(path.read_bytes()).sheetnames


def test_a_template_goes_to_standard_output():
    assert 'method = "master-meter"\n' in run("template", "fuel-meter", "--method", "标准表法").stdout


@pytest.mark.parametrize(
    ("arguments", "wanted"),
    [
        (["gas"], "not a procedure"),
        ([GAS, "--method", "mass"], "only one method"),
        (["fuel-meter", "--method", "mass"], "not one of: volumetric"),
        ([GAS, "--as", "xlsx"], "give -o"),
    ],
)
def test_wrong_calls_of_template(arguments, wanted):
    result = run("template", *arguments)
    assert result.exit_code == 2
    assert wanted in result.stderr
