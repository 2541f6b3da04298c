"""A small laboratory's first week, through the screens of two benches that share one folder."""

import json

import pytest
from msgspec import structs

from sessions import verify_file
from sessions.laboratory.personnel import passphrases
from tests.core.workflow.test_adjusting import fouled
from tests.sessions.documents.reading import Printed
from tests.staff import APPROVER, CHECKER, MANAGER, OPERATOR, passphrase
from tests.support import changed, example, run_cli
from tests.tui.desk import operate
from tests.tui.pages.test_review import read_through


@pytest.fixture
def at(desks, monkeypatch, tmp_path):
    """Walk over to a bench, which has settings of its own."""
    monkeypatch.setattr(passphrases, "ROUNDS", 1)
    made = {}

    def bench(name):
        monkeypatch.setenv("CALBENCH_HOME", str(tmp_path / name))
        if name not in made:
            made[name] = desks()
        made[name].shell.page.shown()
        made[name].settle()
        return made[name]

    return bench


def choose(desk, label):
    """Go down the menu to `label`, and open it."""
    for _ in range(20):
        if label in desk.shell.look.text(desk.shell.page.picker.chosen.label):
            return desk.press("enter")
        desk.press("down")
    raise AssertionError(desk.screen())


def carry_on(desk, source, until=None):
    for move in operate(desk.shell, changed(source, job__record_no=None), until):
        desk.press(move)
    return desk


def proof(name):
    return (name, "enter", passphrase(name), "enter")


def set_up_the_laboratory(desk):
    choose(desk.press("s"), "Laboratory and decision rule").press("First Lab", "enter", "2 Example Road", "pagedown")
    choose(desk, "tandards").press("n")
    typed = {"name": "O2/N2", "number": "G-01", "certificate": "GBW-1", "valid_until": "2026-04-10", "use": "gas"}
    form = desk.shell.page
    while desk.shell.page is form:
        desk.press(*filter(None, [(typed | {"u_rel_pct": "1", "k": "3"}).get(form.entry.slot.path[-1])]), "enter")
    desk.press("escape", "escape")
    assert desk.shows("M shares this laboratory")
    choose(desk.press("m", "y", "s"), "Staff")
    desk.press("n", MANAGER, "enter", "pagedown", *(passphrase(MANAGER), "enter") * 2)
    for name in (OPERATOR, CHECKER, APPROVER):
        desk.press("n", name, "enter", "pagedown", *(passphrase(name), "enter") * 2)
    desk.press("escape", "escape")


def test_the_first_week(at, tmp_path):
    set_up_the_laboratory(at("one"))
    like = structs.replace(example(), laboratory=type(example().laboratory)())

    # The second bench has the laboratory's name and standards. Its meter fails, is cleaned and is measured again.
    two = at("two")
    assert (two.shows("First Lab"), two.shows("O2/N2")) == (True, True)  # which expires within 30 days
    carry_on(two.press("1"), like, "standards").press("space", "enter")
    assert carry_on(two, structs.replace(like, draws=fouled().draws)).shows("outside limits")
    two.press("a", "enter", "Orifice cleaned", "enter", "enter", *proof(OPERATOR))
    assert carry_on(two, like).shows("Verdict, as left: within limits")
    first = two.work.path
    two.press("s", *proof(OPERATOR))

    # The customer's next meter is begun, and cancelled.
    two.press("n", "enter", "0043", "enter", "enter")
    assert two.step == "room"
    two.press("f9", "x", "Cancelled", "enter", *proof(OPERATOR)).settle()
    assert two.session.void
    two.press("escape")

    # The checker sends the first back, and the operator mends it.
    one = at("one")
    one.press("w").settle()
    one.press("enter", "k", "Check the model", "enter", *proof(CHECKER), "escape", "escape")
    two = at("two")
    assert two.shows("Check the model")
    two.press("w", "enter", "m", "model", "enter", "EX-2", "enter", "misread", "enter", *proof(OPERATOR))
    two.press("s", *proof(OPERATOR), "escape", "escape")

    one = at("one")
    for signer in (CHECKER, APPROVER):
        one.press("w").settle()
        assert "As found" in read_through(one.press("a", "s"))
        assert one.press(*proof(signer)).shows("Signed: 1 of 1")
        one.press("enter", "escape").settle()

    assert verify_file(first) == []
    [certificate] = (tmp_path / "archive/issued").glob("*-certificate.pdf")
    printed = Printed(certificate.read_bytes())
    assert not printed.lacks("First Lab", "EX-2", "As found: outside limits", "Orifice cleaned", "0.44 %")
    assert printed.lacks("Check the model")
    listed = [json.loads(line) for line in run_cli("list", "--standard", "G-01", "--json").stdout.splitlines()]
    assert {row["state"]: row["error_as_found"] for row in listed} == {
        "void": None,
        "approved": pytest.approx(3.6, abs=0.1),
    }
    due = [json.loads(line) for line in run_cli("due", "--until", "2027-12-31", "--json").stdout.splitlines()]
    assert [(row["kind"], row["serial"]) for row in due] == [("standard", "G-01"), ("instrument", "0042")]
