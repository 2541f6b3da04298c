"""Sending back, withdrawing, what is due and which sessions used a standard, at the command line."""

import csv
import io
import json
import shutil
from datetime import date, timedelta

import pytest
from msgspec import structs

from core import review
from core.record.seal import customers_copy
from core.record.standards import Standard
from core.review.returning import send_back, unanswered
from core.workflow.answers import Stamp
from sessions.archive.revisions import replacements
from sessions.laboratory.settings import update_settings
from sessions.storage.files import dumps, load
from tests.sessions.documents.reading import Printed
from tests.support import FROZEN, NOW, STAMP, approved, changed, example, run_cli, walk

REMARK = "sloppy-ZQX 再测一遍"


@pytest.fixture
def put(tmp_path):
    def write(name, session):
        path = tmp_path / "archive" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(dumps(session))
        return path

    return write


def rows(*arguments):
    return [json.loads(line) for line in run_cli(*arguments, "--json").stdout.splitlines()]


def calibrated(year, serial="0042", **more):
    number = f"{serial}-{year}"
    dated = {"job__date": date(year, 3, 18), "job__received": None, "instrument__serial": serial}
    return changed(example(), **dated, job__record_no=f"R{number}", job__certificate_no=f"C{number}", **more)


def test_a_record_is_sent_back_and_signed_again(put):
    path = put("a.toml", approved(example(), ("Operator A", "Checker B")))
    assert run_cli("send-back", path, "--by", "Approver C", "--remark", REMARK).exit_code == 0
    session = load(path)
    assert (session.signatures, unanswered(session).remark) == ((), REMARK)
    assert [entry.action for entry in session.log[-3:]] == ["unsigned", "unsigned", "returned"]
    assert rows("list")[0]["state"] == "returned"
    assert run_cli("sign", path, "--by", "Operator A").exit_code == 0
    assert (unanswered(load(path)), rows("list")[0]["state"]) == (None, "signed")


@pytest.mark.parametrize(
    ("signers", "name", "remark", "cause"),
    [
        (0, "Checker B", "x", "has not signed"),
        (1, "operator  a", "x", "can simply mend"),
        (1, "Checker B", " \u3000", "a remark"),
        (1, " ", "x", "name"),
        (3, "Checker B", "x", "sealed"),
    ],
)
def test_what_cannot_be_sent_back(put, signers, name, remark, cause):
    path = put("a.toml", approved(example(), ("Operator A", "Checker B", "Approver C")[:signers]))
    before = path.read_bytes()
    result = run_cli("send-back", path, "--by", name, "--remark", remark)
    assert (result.exit_code, cause in result.stderr, path.read_bytes()) == (2, True, before)


def test_the_customer_never_sees_the_remark(put, tmp_path):
    returned = send_back(approved(example(), ("Operator A",)), Stamp(NOW, "Stern D"), REMARK)
    issued = approved(returned)
    revision = approved(review.revise(issued, STAMP, "address"))
    assert b"ZQX" in dumps(issued)
    for n, session in enumerate((returned, issued, revision)):
        path, pdf, xml = put(f"{n}.toml", session), tmp_path / f"{n}.pdf", tmp_path / f"{n}.xml"
        run_cli("export", path, "--as", "certificate", "--lang", "both", "-o", pdf)
        run_cli("export", path, "--as", "dcc", "--lang", "both", "-o", xml)
        printed = Printed(pdf.read_bytes())
        attached = [data for versions in printed.reader.attachments.values() for data in versions]
        given = [pdf.read_bytes(), printed.text.encode(), xml.read_bytes(), *attached]
        if session.certified:
            assert len(attached) == 2
            assert review.faults(customers_copy(session)) == []
        for secret in ("sloppy-ZQX", "再测一遍", "Stern", "sent_back"):
            assert not any(secret.encode() in data for data in given)


def test_a_withdrawn_certificate_is_untouched_and_counts_no_more(put, tmp_path):
    put("old.toml", approved(calibrated(2020)))
    path = put("new.toml", approved(calibrated(2021)))
    before = path.read_bytes()
    assert [row["due"] for row in rows("due")] == ["2022-03-18"]
    assert run_cli("withdraw", path, "--by", "Approver C", "--reason", "wrong {gas}").exit_code == 0
    assert path.read_bytes() == before
    (path.parent / "2021").mkdir()
    path = path.rename(path.parent / "2021/filed.toml")
    assert [row["state"] for row in rows("list")] == ["withdrawn", "approved"]
    assert [row["due"] for row in rows("due")] == ["2021-03-18"]
    assert [s["record_no"] for s in rows("history", "0042")[0]["sessions"]] == ["R0042-2020"]
    assert "withdrawn by Approver C" in run_cli("export", path, "--as", "xlsx", "-o", tmp_path).stderr
    again = run_cli("withdraw", path, "--by", "Approver C", "--reason", "twice")
    assert (again.exit_code, "wrong {gas}" in again.stderr) == (2, True)


def test_a_notice_holds_for_its_seal_alone_even_when_damaged(put):
    path = put("a.toml", approved(calibrated(2020)))
    other = put("b.toml", approved(calibrated(2020, job__customer="Same number")))
    run_cli("withdraw", path, "--by", "Approver C", "--reason", "x")
    (notice,) = (path.parent / "withdrawn").iterdir()
    notice.write_text("format = ")
    assert "was withdrawn, but" in replacements(load(path), path)[0].en
    assert replacements(load(other), other) == []
    assert sorted(row["state"] for row in rows("list")) == ["approved", "withdrawn"]


def test_withdrawing_a_copy_of_a_first_release_file_reaches_the_archive(tmp_path):
    frozen = next(path for path in sorted(FROZEN.glob("**/*fuel*.toml")) if load(path).certified)
    for folder in ("archive", "desktop"):
        (tmp_path / folder).mkdir()
        shutil.copy(frozen, tmp_path / folder / "a.toml")
    copy = tmp_path / "desktop/a.toml"
    assert run_cli("withdraw", copy, "--by", "Approver C", "--reason", "x").exit_code == 0
    assert (rows("list")[0]["state"], len(replacements(load(copy), copy))) == ("withdrawn", 1)


def test_what_cannot_be_withdrawn(put):
    issued = approved(example())
    refused = {
        "no certificate": example(),
        "customer's copy": customers_copy(issued),
        "seal is broken": changed(issued, job__customer="Other"),
        "a reason": issued,
    }
    for cause, session in refused.items():
        path = put("a.toml", session)
        result = run_cli("withdraw", path, "--by", "Approver C", "--reason", " ")
        assert (result.exit_code, cause in result.stderr) == (2, True)
    assert not (path.parent / "withdrawn").exists()


def test_due_has_every_kind_and_keeps_what_is_long_overdue(put):
    today = date.today()
    put("lost.toml", calibrated(2015, "=1+1"))
    put("first.toml", calibrated(2018, "ab-1"))
    put("second.toml", changed(calibrated(2018, "AB-1"), job__date=today))
    put("demo.toml", calibrated(2016, "demo", simulated=True))
    put("monthly.toml", changed(walk(example("emission-source", "2-flow"), "stability-2"), instrument__serial="E-7"))
    begun = put("begun.toml", changed(walk(example(), "leak-hold"), instrument__serial="=1+1"))
    standards = tuple(Standard("Gauge", f"S-{n}", valid_until=today + timedelta(n)) for n in (30, 31))
    update_settings(lambda settings: structs.replace(settings, standards=(*standards, Standard("Undated"))))
    found = rows("due")
    assert [(row["kind"], row["serial"], row["due"]) for row in found] == [
        ("instrument", "=1+1", "2016-03-18"),
        ("measurement", "E-7", "2026-02-18"),
        ("standard", "S-30", str(today + timedelta(30))),
    ]
    assert (found[0]["under_way"], found[0]["overdue"], found[2]["days_left"]) == (str(begun), True, 30)
    assert [row["serial"] for row in rows("due", "--until", today + timedelta(400))][3:] == ["S-31", "AB-1"]
    table = list(csv.DictReader(io.StringIO(run_cli("due", "--csv").stdout)))
    assert (table[0]["serial"], list(table[0])) == ("'=1+1", list(found[0]))
    assert "逾期" in run_cli("due", "--lang", "zh").stdout
    assert "Nothing is due" in run_cli("due", "--until", "2016-03-17").stderr
    assert run_cli("due", "--until", "soon").exit_code == 2


def test_the_sessions_that_used_a_standard(put):
    for n, number in enumerate(("PG 01", "PG 011", "")):
        put(f"{n}.toml", changed(calibrated(2020 + n), standards=(Standard("Gauge", number),), instrument__model="M9"))
    (row,) = rows("list", "--standard", " ｐｇ01")
    assert (row["date"], row["operator"], row["model"], row["error_as_found"]) == (
        "2020-03-18",
        "Operator A",
        "M9",
        None,
    )
    assert (rows("list", "--standard", "PG"), run_cli("list", "--standard", "").exit_code) == ([], 2)
