"""An issued certificate never changes, and holds only what is the customer's."""

import io
import json
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from msgspec import structs

import sessions
from core import engine, review
from core.base.errors import CalbenchError
from core.metrology import rounding
from core.procedures.gas_density import evaluation as gas
from core.procedures.gas_density import model, properties
from core.procedures.registry import TITLES, package, procedure
from core.record import tree
from core.results.differences import numbers
from core.workflow.answers import Amend, Choose, Stamp
from sessions.documents import KINDS, export
from sessions.storage.files import dumps, load, loads
from sessions.storage.folders import archive_folder, cache_folder
from sessions.storage.store import Store
from tests.sessions.documents.reading import Printed
from tests.support import FROZEN, METHODS, NOW, ROOT, STAMP, approved, changed, enter, example, run_cli, walk

AS_ISSUED = json.loads((FROZEN / "format-1/as-issued.json").read_text(encoding="utf-8"))


@pytest.fixture
def archived():
    def save(content, name="s.toml"):
        path = archive_folder(None, "") / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else dumps(content))
        return path

    return save


def old(name):
    return (FROZEN / f"format-1/{name}.toml").read_bytes()


def document(path, kind, lang="en"):
    out = path.with_suffix(".out")
    export(path, kind, (lang,), out, replace=True, now=NOW)
    return out.read_bytes()


def text_of(path, kind):
    data = document(path, kind)
    if kind == "xlsx":
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))])
    return data.decode() if kind == "dcc" else Printed(data).text


def listed():
    for index in cache_folder().glob("*"):
        index.unlink()
    return run_cli("list", "--json").output


def verified(path):
    result = run_cli("verify", "--json", path)
    return result.exit_code, json.loads(result.output)


def upgrade(monkeypatch, *, edition=True):
    """A later version, with another constant, limit, default, rounding and entry range, and a new check."""
    monkeypatch.setattr(properties, "NITROGEN", 28.1)
    monkeypatch.setattr(gas, "ERROR_LIMIT_PCT", Decimal("0.1"))
    monkeypatch.setattr(rounding.places_for, "__defaults__", (3,))
    monkeypatch.setattr(rounding.significant, "__defaults__", (3,))
    for node, name, change in (
        (model.Setup, "head_lower_mm", {"high": Decimal(10)}),
        (model.Setup, "reaction_s", {"default": Decimal("0.3")}),
        (model.Room, "humidity_pct", {"usual": (None, "10")}),
    ):
        member = tree.members(node)[name]
        monkeypatch.setitem(tree.members(node), name, member._replace(field=structs.replace(member.field, **change)))
    monkeypatch.setattr(tree, "_named_field", tree._named_field.__wrapped__)
    for name in TITLES if edition else ():
        later = structs.replace(procedure(name), edition=procedure(name).edition + 1)
        monkeypatch.setattr(f"{package(name)}.method.PROCEDURE", later)


def test_nothing_of_an_approved_session_follows_a_later_version(archived, monkeypatch):
    path = archived(approved(walk(example())))

    def everything():
        shown = [
            run_cli(*words).output for words in (("evaluate", path), ("evaluate", "--json", path), ("history", "0042"))
        ]
        return [*shown, listed(), *(text_of(path, kind) for kind in KINDS)]

    before = everything()
    upgrade(monkeypatch)
    assert engine.recompute(load(path)).verdict == "outside-limits"
    assert everything() == before
    code, found = verified(path)
    assert (code, found["seal"], found["current_edition"] - found["edition"]) == (0, True, 1)
    assert {"verdict", "error_pct", "deviations"} <= {difference["key"] for difference in found["differences"]}
    assert "would give otherwise" in run_cli("verify", path).output
    assert "s.toml" in run_cli("list", "--differs").stdout


def test_a_revision_opens_under_a_tighter_range_and_asks_for_the_value(monkeypatch):
    issued = approved(example())
    upgrade(monkeypatch)
    revision = loads(dumps(review.revise(issued, STAMP, "why")))
    assert revision.setup.head_lower_mm is None
    assert revision.log[-1].old == str(issued.setup.head_lower_mm)


def test_another_result_under_the_same_edition_is_a_fault_but_no_broken_seal(archived, monkeypatch):
    path = archived(approved(example()))
    assert run_cli("list", "--differs").stdout == ""
    upgrade(monkeypatch, edition=False)
    code, found = verified(path)
    assert (code, found["seal"]) == (1, True)
    assert "-0.44" in text_of(path, "certificate")


@pytest.mark.parametrize(("name", "way"), METHODS)
def test_approval_keeps_the_whole_evaluation(name, way):
    draft = example(name, way)
    expected, kept = engine.printout(draft), engine.printout(loads(dumps(approved(draft))))
    figures = [structs.replace(budget, model=None) for budget in expected.evaluation.budgets]
    evaluation = structs.replace(expected.evaluation, budgets=figures, issued_verdict=expected.evaluation.verdict)
    assert kept == structs.replace(expected, evaluation=evaluation)


def test_printing_an_approved_file_imports_no_formula(archived):
    script = (
        "import sys, pathlib, datetime, sessions.documents as d; p = pathlib.Path(sys.argv[1]);"
        "d.issue(p, d.ISSUED, ('zh',), p.parent, datetime.datetime.now()); print(*sys.modules)"
    )
    modules = subprocess.check_output(
        [sys.executable, "-c", script, archived(approved(example()))], cwd=ROOT, text=True
    )
    assert re.findall(r"gas_density\.(\w+)", modules) == ["model"]


@pytest.mark.parametrize("name", AS_ISSUED)
def test_a_0_1_0_approval_is_shown_as_it_was_issued(name, archived, monkeypatch):
    path, expected = archived(old(name)), AS_ISSUED[name]
    upgrade(monkeypatch)
    data, items = sessions.evaluate_file(path), engine.evaluate(load(path)).items
    assert (data["verdict"], len(data["deviations"])) == (expected["verdict"], len(expected["deviations"]))
    assert [(c["key"], c["passed"]) for c in data["checks"]] == [(c["key"], c["passed"]) for c in expected["checks"]]
    for key, value in expected["results"].items():
        assert numbers(data["results"][key]) == pytest.approx(numbers(value), rel=1e-9, abs=1e-12), key
    if name == "gas-density":
        assert not data["budget"]
    assert [[i.label.zh, i.with_unit.en, i.limit_shown] for i in items] == [
        [a, b, d] for a, b, _, d in expected["printed"]
    ]
    certificate = Printed(document(path, "certificate"))
    assert certificate.lacks("Reprint", *(figure for _, figure, _, _ in expected["printed"])) == []
    assert json.loads(listed())["verdict"] == expected["verdict"]
    assert verified(path)[0] == 0
    assert path.read_bytes() == old(name)


def test_a_reprint_is_complete_only_while_todays_edition_agrees(archived, monkeypatch):
    path = archived(old("gas-density"))
    assert "Uncertaintybudget" in text_of(path, "record")
    upgrade(monkeypatch)
    record = text_of(path, "record")
    assert "Uncertaintybudget" not in record
    assert all(str(time) in record for draws in load(path).draws for time in draws.times_s)


def test_zeros_added_to_a_0_1_0_approval_are_not_printed(archived):
    before = text_of(archived(old("gas-density")), "record")
    padded = old("gas-density").replace(b"temperature_c = 20.2\n", b"temperature_c = 20.200\n")
    assert padded != old("gas-density")
    assert text_of(archived(padded), "record") == before


def test_a_0_1_0_attachment_is_warned_of_and_can_be_left_out(archived):
    path = archived(old("gas-density"))
    for options, attached in (((), True), (("--no-attachment", "--force"), False)):
        result = run_cli("export", path, "--as", "certificate", *options)
        reader = Printed(Path(result.stdout.strip()).read_bytes()).reader
        assert ("session.toml" in reader.attachments, "whole log" in result.stderr) == (attached, attached)


def test_an_approved_file_is_never_rewritten(archived):
    store, session = Store.open(archived(old("gas-density")))
    with store, pytest.raises(CalbenchError, match="never rewritten"):
        store.save(session)


def test_signatures_of_0_1_0_lapse_and_stay_in_the_log(archived):
    path = archived(old("checked"))
    refused = run_cli("sign", path, "--by", "Approver C")
    assert (refused.exit_code, "signing starts again" in refused.stderr, path.read_bytes()) == (2, True, old("checked"))
    session = loads(dumps(engine.record(load(path), Amend(("job", "remarks"), "x", "why"), STAMP)))
    assert session.format == 2
    assert [e.old for e in session.log if e.action == "unsigned"] == [
        "Operator A, 2026-12-20 09:00",
        "Checker B, 2026-12-20 09:10",
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('Checker B"\nat', 'Checker X"\nat'),
        ('role = "checker"', 'role = "approver"'),
        ("10:41:07+08:00\ncontent", "02:41:07+00:00\ncontent"),
        ('role = "operator"', 'role = "operator"\ntitle = "Director"'),
        ("temperature_c = 20.2\n", "temperature_c = 20.20\n"),
        ("77.34,", "77.340,"),
    ],
)
def test_signatures_and_the_seal_cover_names_roles_times_and_zeros(archived, before, after):
    checked = approved(example(), ("Operator A", "Checker B"))
    assert review.next_signer(loads(dumps(checked))) == "approver"
    assert review.next_signer(loads(dumps(checked).replace(before.encode(), after.encode(), 1))) == "operator"
    path = archived(dumps(approved(checked, ("Approver C",))).replace(before.encode(), after.encode(), 1))
    code, found = verified(path)
    assert (code, found["seal"]) == (1, False)
    assert "seal is broken" in sessions.evaluate_file(path)["warnings"][0]


def test_results_that_changed_since_the_checker_saw_them_cannot_be_approved(monkeypatch):
    checked = approved(example(), ("Operator A", "Checker B"))
    monkeypatch.setattr(gas, "ERROR_LIMIT_PCT", Decimal("0.1"))
    with pytest.raises(CalbenchError, match="no longer those that were signed"):
        approved(checked, ("Approver C",))


@pytest.mark.parametrize("damage", [('"items": [', '"items": [7, '), ('"title"', '"tittle"'), ("{\n", "[\n")])
def test_damaged_issued_results_are_an_error_and_no_crash(archived, damage):
    path = archived(dumps(approved(example())).replace(*map(str.encode, damage), 1))
    assert (run_cli("evaluate", path).exit_code, verified(path)[0], json.loads(listed())["state"]) == (2, 1, "damaged")


@pytest.mark.parametrize("sealed", [True, False])
def test_the_certificate_holds_nothing_of_the_log(archived, sealed):
    session = enter(walk(example("fuel-meter"), "run-1-1-time"), "333.33")
    discard = engine.steps(session).current.actions[0]
    session = walk(example("fuel-meter"), session=engine.record(session, Choose(discard, "SECRET slip"), STAMP))
    for remark in ("SECRET remark", None):
        session = engine.record(session, Amend(("job", "remarks"), remark, "SECRET reason"), Stamp(NOW, "SECRET name"))
    path = archived(approved(session) if sealed else session)
    certificate = Printed(document(path, "certificate"))
    attachments = b"".join(data for (data,) in certificate.reader.attachments.values()).decode()
    assert [text for text in ("SECRET", "333.33") if text in certificate or text in attachments] == []
    assert Printed(document(path, "record")).lacks("SECRET slip", "SECRET remark", "333.33") == []


def test_the_customers_copy_verifies_and_evaluates_with_the_same_seal(archived):
    path = archived(approved(walk(example())))
    (data,) = Printed(document(path, "certificate")).reader.attachments["session.toml"]
    copy = archived(data, "copy.toml")
    code, found = verified(copy)
    assert (code, found["sha256"], found["customers_copy"]) == (0, load(path).certified.sha256, True)
    assert sessions.evaluate_file(copy) == {**sessions.evaluate_file(path), "file": str(copy)}
    assert text_of(copy, "certificate") == text_of(path, "certificate")
    assert len(json.loads(run_cli("history", "0042", "--json").output)["sessions"]) == 1
    for before, after in (
        (b"-0.44", b"-0.04"),
        (b"Example Co.", b"Other"),
        (b"[job]", b"[setup]\nhead_lower_mm = 1\n[job]"),
    ):
        assert verified(archived(data.replace(before, after), "copy.toml"))[0] == 1


def test_signing_from_the_command_line_issues_both_documents(archived):
    path = archived(example())
    tries = [
        ("Checker B", 2),
        ("operator a", 0),
        ("Operator A", 2),
        ("Checker B", 0),
        ("Operator A", 2),
        ("Approver C", 0),
        ("Approver C", 2),
    ]
    assert [(name, run_cli("sign", path, "--by", name).exit_code) for name, _ in tries] == tries
    number = load(path).job.certificate_no
    assert sorted(p.name for p in (path.parent / "issued").iterdir()) == [
        f"{number}-certificate.pdf",
        "EX-001-record.pdf",
    ]


def test_sign_says_what_is_missing_and_goes_on_to_the_next_file(archived):
    lacking, whole = archived(changed(example(), job__customer=None, job__record_no="2"), "a.toml"), archived(example())
    result = run_cli("sign", lacking, whole, "--by", "Operator A")
    assert (result.exit_code, "a.toml" in result.stderr, "Customer" in result.stderr) == (2, True, True)
    assert len(load(whole).signatures) == 1


def test_documents_that_cannot_be_written_lose_no_approval(archived):
    path = archived(approved(example(), ("Operator A", "Checker B")))
    archived(b"in the way", "issued")
    result = run_cli("sign", path, "--by", "Approver C")
    assert (result.exit_code, "The approval stands" in result.stderr, sessions.verify_file(path)) == (0, True, [])


@pytest.mark.parametrize(
    ("job", "laboratory", "printed"),
    [(None, None, False), (None, True, True), (False, True, False), (True, None, True)],
)
def test_the_interval_is_printed_only_where_the_customer_agreed(archived, job, laboratory, printed):
    path = archived(approved(changed(example(), job__interval_agreed=job, laboratory__interval_agreed=laboratory)))
    assert ["12months" in text_of(path, "certificate"), "P12M" in text_of(path, "dcc")] == [printed, printed]
    assert json.loads(listed())["due"] == "2027-03-18"
