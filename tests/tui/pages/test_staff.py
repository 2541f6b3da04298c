"""Staff, passphrases and amendments, through the screens and the command line."""

import json

import pytest
from click.testing import CliRunner

from core.record.keys import fingerprint
from sessions import verify_file
from sessions.laboratory.personnel import passphrases
from sessions.laboratory.personnel.roster import roster
from sessions.storage.files import dumps, load
from tests.staff import APPROVER, CHECKER, MANAGER, OPERATOR, enrol, new_bench, passphrase, signed
from tests.support import approved, changed, example, run_cli, walk
from tui.cli import cli
from tui.pages.laboratory.staff import StaffPage


@pytest.fixture(autouse=True)
def quick_keys(monkeypatch):
    monkeypatch.setattr(passphrases, "ROUNDS", 1)


def staff_page(desk):
    desk.shell.open(StaffPage(desk.shell))
    return desk


def twice(words):
    return (words, "enter") * 2


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_staff_are_listed_changed_and_handed_over(desks, lang):
    desk = staff_page(desks(lang))
    desk.press("n", MANAGER, "enter", "Head", "pagedown", "hidden words", "enter", "hidden")
    assert "hidden" not in desk.screen()
    desk.press("enter")
    assert desk.shows("the two differ" if lang == "en" else "两次输入不一致")
    desk.press(*twice("hidden words"))
    desk.press("n", CHECKER, "enter", "enter", "3", "enter", "2", "enter", "y", "pagedown", *twice("first words"))
    desk.press("down", "p", "first words", "enter", *twice("second words"), "h", "second words", "enter")
    desk.press("up", "x", "second words", "enter", "y")
    staff = roster(desk.shell.bench.link).staff
    assert (staff.manager.name, staff.find(MANAGER).has_left, staff.find(MANAGER).title) == (CHECKER, True, "Head")
    assert [len(staff.find(CHECKER).procedures(role)) for role in ("operator", "checker")] == [0, 1]
    assert desk.shows(fingerprint(staff.manager.key))


def test_a_lone_manager_who_lost_the_passphrase_starts_afresh(desk):
    old = enrol(desk.shell.bench, ())
    assert staff_page(desk).press("l", *twice("other words")).shows("with no handover")
    assert roster(desk.shell.bench.link).staff.manager.key != old.key.public


def test_signing_takes_the_passphrase(desk):
    enrol(desk.shell.bench)
    desk.open(example()).press("s", "enter", "not my words")
    assert not desk.shows("not my words")
    assert desk.press("enter").shows("not the passphrase of Operator A")
    desk.press(passphrase(OPERATOR), "enter", "s", "Nobody", "enter")
    assert desk.shows("Nobody is not on the staff list")
    desk.press("checker b", "enter", passphrase(CHECKER), "enter").settle()
    assert [(s.name, bool(s.proof)) for s in desk.session.signatures] == [(OPERATOR, True), (CHECKER, True)]
    assert b"secret of" not in desk.work.path.read_bytes()


def test_an_amender_proves_it_once_while_the_session_is_open(desk):
    enrol(desk.shell.bench)
    desk.open(example())

    def amend(serial, *who):
        desk.press("m", "serial number", "enter", serial, "enter", "misread", "enter", *who)
        return desk.session.instrument.serial, desk.session.log[-1].who

    assert amend("1", CHECKER, "enter", passphrase(CHECKER), "enter") == ("1", CHECKER)
    assert amend("2", "enter") == ("2", CHECKER)
    assert amend("3", APPROVER, "enter", passphrase(CHECKER), "enter") == ("2", CHECKER)
    desk.press(passphrase(APPROVER), "enter")
    assert desk.session.log[-1].who == APPROVER


def test_gaps_and_voiding_are_logged_to_a_listed_person(desk):
    enrol(desk.shell.bench)
    desk.open(changed(example(), job__customer_address=None))
    desk.press("s", "enter", "Road 1", "enter", CHECKER, "enter", passphrase(CHECKER), "enter", "escape")
    assert (desk.session.log[-1].value, desk.session.log[-1].who) == ("Road 1", CHECKER)
    desk.press("x", "cancelled", "enter", CHECKER, "enter")
    assert desk.session.void is None
    assert desk.press(passphrase(CHECKER), "enter").session.void.by == CHECKER


def test_a_slip_in_an_earlier_step_is_logged_to_who_mends_it(desk):
    enrol(desk.shell.bench)
    desk.open(walk(example(), "draws-1-air"))
    for _ in desk.work.plan.steps:
        if desk.step != "job":
            desk.press("pageup")
    desk.press("down", "R-9", "enter", "slip", "enter", CHECKER, "enter", passphrase(CHECKER), "enter")
    assert (desk.session.log[-1].value, desk.session.log[-1].who) == ("R-9", CHECKER)


@pytest.mark.parametrize("keys", [("1",), ("1", "f4", "up")])
def test_an_operator_who_could_not_sign_is_questioned_at_once(desk, keys):
    enrol(desk.shell.bench)
    desk.open(changed(example(), job__record_no="R-1")).press("escape").settle()
    assert desk.press(*keys, "Operator Z", "enter").shows("the staff list has no operator Operator Z")
    assert not desk.press(OPERATOR, "enter").shows("has no operator")


def test_a_mended_operator_becomes_the_benchs(desk):
    desk.press(
        "1", "Opreator A", "pagedown", "f2", "job operator", "enter", OPERATOR, "enter", "slip", "enter", "enter"
    )
    assert desk.press("escape").shows(f"For {OPERATOR}: 1 to measure")


def test_a_signers_name_completes_from_the_staff(desk):
    enrol(desk.shell.bench)
    desk.open(example()).press("x", "cancelled", "enter", "check", "tab", "enter", passphrase(CHECKER), "enter")
    assert f"Voided by {CHECKER}" in desk.screen().splitlines()[2]


@pytest.mark.parametrize("keys", [("s", "enter"), ("x", "cancelled", "enter", OPERATOR, "enter")])
def test_esc_while_the_passphrase_is_checked_stops_the_deed(desk, monkeypatch, keys):
    def unlock_with_esc(person, words):
        desk.shell.turns.running().cancelled = True
        return passphrases.unlock(person, words)

    enrol(desk.shell.bench)
    before = desk.open(example()).session
    monkeypatch.setattr("tui.parts.identity.unlock", unlock_with_esc)
    assert desk.press(*keys, passphrase(OPERATOR), "enter").shows("Cancelled.")
    assert desk.session == before


def test_practice_needs_no_passphrase(desk):
    enrol(desk.shell.bench)
    desk.open(changed(walk(example(), "draws-1-air"), simulated=True))
    desk.press("f2", "serial number", "enter", "7", "enter", "trying", "enter", "Visitor", "enter")
    assert (desk.session.instrument.serial, desk.session.log[-1].who) == ("7", "Visitor")


def test_the_command_line_asks_once_for_all_files(tmp_path):
    enrol(new_bench())
    files = [tmp_path / "a.toml", tmp_path / "b.toml"]
    for file in files:
        file.write_bytes(dumps(example()))

    def sign(line):
        return CliRunner().invoke(cli, ["sign", *map(str, files), "--by", OPERATOR], input=line, catch_exceptions=False)

    for line, cause in (("", "is needed"), ("wrong words\n", "not the passphrase"), (b"\xff\n", "UTF-8")):
        result = sign(line)
        assert (result.exit_code, cause in result.output) == (2, True)
    assert sign(passphrase(OPERATOR) + "\r\n").exit_code == 0
    assert all(load(file).signatures[0].proof for file in files)


def test_verify_shows_the_keys_and_what_the_bench_has_pinned(tmp_path):
    bench, file = new_bench(), tmp_path / "a.toml"
    pinned = fingerprint(enrol(bench).key.public)
    file.write_bytes(dumps(signed(bench, example())))
    assert f"attested by {pinned}" in run_cli("verify", file).output
    data = json.loads(run_cli("verify", "--json", file).output)
    assert {(s["attested_by"], s["pinned"], s["valid"]) for s in data["signatures"]} == {(pinned, True, True)}
    elsewhere = run_cli("verify", "--dir", tmp_path / "customer", file)
    assert (elsewhere.exit_code, "has pinned no key" in elsewhere.output) == (0, True)
    file.write_bytes(dumps(approved(example())))
    assert run_cli("verify", file).exit_code == 1
    assert "only a typed name" in verify_file(file)[0]
