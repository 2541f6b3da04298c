"""From entry through amendment, three signatures and verification to a revision."""

import shutil
from datetime import date
from decimal import Decimal
from functools import partial

import pytest

import sessions
from core import engine, review
from core.base.errors import CalbenchError
from core.workflow.answers import Amend, Stamp
from sessions.archive.index import Archive
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import load_settings
from sessions.storage.files import dumps, load, loads
from sessions.storage.folders import settings_file
from sessions.storage.store import Store
from tests.support import (
    EXPECTED,
    FROZEN,
    METHODS,
    NOW,
    STAMP,
    assert_results,
    case,
    changed,
    english,
    example,
    run_cli,
    walk,
)

SIGNERS = ("Operator A", "Checker B", "Approver C")


@pytest.fixture
def bench(tmp_path):
    return Bench(load_settings(), Archive(tmp_path / "archive"))


def signed(session, names=SIGNERS, sign=review.sign):
    for name in names:
        session = sign(session, Stamp(NOW, name), "")
    return session


def test_the_whole_way(bench):
    store, session = bench.start("gas-density", STAMP)
    session = walk(example(), session=session)
    session = engine.record(session, Amend(("job", "customer"), "Right Co.", "wrong name"), Stamp(NOW, "Checker B"))
    store.save(approved := signed(session, sign=partial(office.sign, bench)))
    assert (approved.job.record_no, approved.job.certificate_no) == ("R-2026-001", "C-2026-001")
    assert engine.evaluate(approved).headline.with_unit.en == "-0.44 %"
    assert run_cli("verify", store.path).exit_code == 0
    with pytest.raises(CalbenchError, match="sealed"):
        engine.record(approved, Amend(("job", "customer"), "Other", "why"), STAMP)

    before = store.path.read_bytes()
    second, revision = office.revise(bench, approved, store.path, STAMP, "wrong water head")
    assert (revision.revision.replaces, revision.revision.replaces_sha256) == ("C-2026-001", approved.certified.sha256)
    assert run_cli("verify", second.path).exit_code == 3
    with pytest.raises(CalbenchError, match="already been started"):
        office.revise(bench, approved, store.path, STAMP, "again")
    revision = engine.record(revision, Amend(("setup", "head_lower_mm"), Decimal(310), "misread"), STAMP)
    assert office.gaps(bench, revision, engine.evaluate(revision), second.path) == []
    second.save(signed(revision, sign=partial(office.sign, bench)))
    assert store.path.read_bytes() == before
    assert "replaced by C-2026-001-R1" in run_cli("export", store.path, "--as", "dcc").stderr
    assert {e.certificate_no: e.state for e in bench.archive.refresh()} == {
        "C-2026-001": "replaced",
        "C-2026-001-R1": "approved",
    }


@pytest.mark.parametrize(("procedure", "name"), METHODS)
def test_a_seal_survives_the_file(procedure, name):
    assert review.verify(loads(dumps(signed(example(procedure, name))))).faults == []


def test_signing_lists_whatever_is_missing():
    session = case("gas-density-annex-i")
    listed = english(review.gaps(session, engine.evaluate(session)))
    assert all(words in listed for words in ("Laboratory name", "Operator", "Customer's address", "standards"))
    with pytest.raises(CalbenchError, match="cannot sign yet"):
        signed(session)


def test_a_simulated_session_cannot_be_signed():
    with pytest.raises(CalbenchError, match="simulated"):
        signed(changed(example(), simulated=True))


@pytest.mark.parametrize("checker", ["Operator A", " operator  a", "Ｏperator A"])
def test_the_checker_is_another_person(checker):
    with pytest.raises(CalbenchError, match="another person"):
        signed(example(), ("Operator A", checker))


def test_a_change_after_signing_starts_the_signing_again():
    checked = signed(example(), SIGNERS[:2])
    assert review.next_signer(checked) == "approver"
    amended = engine.record(checked, Amend(("job", "customer"), "Other", "why"), STAMP)
    by_hand = loads(dumps(checked).replace(b"77.34", b"77.35"))
    assert [review.next_signer(session) for session in (amended, by_hand)] == ["operator", "operator"]


def test_a_number_that_another_file_has_blocks_signing(bench):
    first, second = (Store.create(bench.archive.folder, name, example()) for name in "ab")
    assert "a.toml has the same" in english(office.gaps(bench, example(), engine.evaluate(example()), second.path))
    assert first.path != second.path


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("77.34", "77.35"),
        ("Example Co.", "Other Co."),
        ("Checker B", "Checker X"),
        ('"within-limits"', '"no-limits"'),
        ('"-0.44"', '"-0.04"'),
        ("2099-12-31", "2098-12-31"),
    ],
)
def test_verify_detects_a_changed_value(tmp_path, old, new):
    path = tmp_path / "s.toml"
    path.write_bytes(dumps(signed(example())).replace(old.encode(), new.encode(), 1))
    result = run_cli("verify", path)
    assert result.exit_code == 1
    assert "seal is broken" in result.stdout


def test_line_ends_comments_and_encoding_do_not_break_the_seal(tmp_path):
    path = tmp_path / "s.toml"
    text = dumps(signed(example())).decode().replace("[job]", "# seen\n[job]  # 已阅").replace("\n", "\r\n")
    path.write_bytes(text.encode("utf-16"))
    assert sessions.verify_file(path) == []


def test_recalibration_is_due_by_the_specification_or_the_customer():
    assert engine.recalibration(example("pitot-tube"))[1] == date(2029, 3, 18)
    assert engine.recalibration(example())[1] == date(2027, 3, 18)
    assert engine.recalibration(changed(example(), job__interval_months=6))[1] == date(2026, 9, 18)


@pytest.mark.parametrize(
    "name",
    [
        *("gas-density", "fuel-meter", "emission-source", "pitot-tube"),
        *("fuel-two-points", "emission-hysteresis", "emission-unrelated-points", "pitot-coarse-gauge"),
    ],
)
def test_approved_files_of_format_1_still_verify(name):
    assert sessions.verify_file(FROZEN / f"format-1/{name}.toml") == []


def test_an_unfinished_file_of_format_1_still_resumes():
    session = load(FROZEN / "format-1/unfinished.toml")
    assert engine.steps(session).current.key == "purge-1-nitrogen"
    assert_results(engine.evaluate(walk(example(), session=session)).results, EXPECTED["gas-density-annex-i"])


def test_settings_of_format_1_still_open():
    settings_file().parent.mkdir(parents=True)
    shutil.copy(FROZEN / "format-1/settings.toml", settings_file())
    settings = load_settings()
    assert (settings.laboratory.name, settings.designation("gas-density")) == ("示例实验室", "OWN 1")
    assert (settings.devices[0].roles, settings.standards[0].u_rel_pct) == (("timer",), 1)
    assert (settings.recall("any", "job.operator"), settings.clock_check.samples) == ("Operator A", 200)
