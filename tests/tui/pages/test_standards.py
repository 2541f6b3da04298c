"""The register over time, through its screens."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec import structs

from core import engine
from core.base.i18n import say
from core.record.standards import Standard
from sessions.storage.folders import LABORATORY_FILE
from sessions.storage.store import Store
from tests.support import approved, changed, english, example, walk

MEASURE = Standard("Measure", "Q-1", certificate="OLD-1", valid_until=date(2026, 6, 1), use="quantity", unit="L")
MEASURE = structs.replace(MEASURE, u_rel_pct=Decimal("0.05"), k=Decimal(2))
REGISTER = ("s", "down", "enter")
RENEW = ("c", "NEW-2", "enter", "2026-03-10", "enter", "2027-03-09", "pagedown")


@pytest.fixture
def bench(desks, tmp_path, monkeypatch):
    """Makes benches on one shared register, which holds the measure."""
    made = []

    def make(lang="en"):
        monkeypatch.setenv("CALBENCH_HOME", str(tmp_path / f"home-{len(made)}"))
        made.append(desks(lang))
        if len(made) == 1:
            made[0].shell.bench.share(lambda settings: structs.replace(settings, standards=(MEASURE,)))
        return made[-1]

    return make


def settings(desk):
    desk.shell.bench.read_shared()
    return desk.shell.bench.settings


def paste(desk, text):
    desk.shell.attempt(lambda: desk.shell.page.paste(text))
    return desk


def check(desk, day, measured):
    return desk.press("n", day, "enter", "Li", "enter", "enter", "0.005", "enter", "5", "enter", measured, "enter")


def at_the_standards(desk):
    return desk.open(walk(example("fuel-meter"), until="standards"))


def resumed(desk):
    desk.settle()
    (path,) = desk.shell.bench.home.rglob("session*.toml")
    desk.press("escape").shell.go.saved_session(path)
    return desk


def test_a_check_that_fails_while_the_list_is_on_screen_is_picked_up(bench):
    one, two = bench().press(*REGISTER, "i"), at_the_standards(bench())
    check(one, "2026-03-01", "5.1")
    assert [s.failed_check for s in two.press("space").session.standards] == [date(2026, 3, 1)]


def test_a_new_certificate_keeps_the_old_with_its_table_and_a_mended_slip_does_not(bench):
    desk = bench().press(*REGISTER, "t", "5 0.002", "enter", "escape")
    desk.press("enter", *["down"] * 5, "OLD-7", "pagedown")
    assert settings(desk).past_certificates == ()
    assert desk.press(*RENEW).shows("press T to enter the new one")
    (old,), (new,) = settings(desk).past_certificates, settings(desk).standards
    assert (old.certificate, old.u_rel_pct, old.corrections) == ("OLD-7", Decimal("0.05"), (Decimal("0.002"),))
    assert (new.certificate, new.calibrated_on, new.corrections) == ("NEW-2", date(2026, 3, 10), ())
    assert desk.press(*RENEW).shows("has had the certificate NEW-2 already")
    desk.press("escape", "x", "y")
    assert desk.shows("removed 2026-03-18")
    assert all(desk.press("h").shows(text) for text in ("NEW-2", "OLD-7", "5: +0.002"))


@pytest.mark.parametrize(("keys", "past"), [(("enter", "enter", "2026-03-10", "pagedown"), 1), (("down", "enter"), 0)])
def test_typing_a_new_certificate_over_the_old_asks_which_was_meant(bench, keys, past):
    desk = bench().press(*REGISTER, "enter", *["down"] * 5, "NEW-2", "enter", "enter", "2027-03-09", "pagedown", *keys)
    assert settings(desk).standards[0].certificate == "NEW-2"
    assert len(settings(desk).past_certificates) == past


def test_two_benches_edit_one_standard(bench):
    one, two = (bench().press(*REGISTER, "enter") for _ in range(2))
    one.press(*["down"] * 3, "5 L", "pagedown")
    two.press(*["down"] * 4, "class 2", "pagedown")
    assert settings(one).standards == (structs.replace(MEASURE, range="5 L", accuracy="class 2"),)
    assert two.press("n", "Flask", "enter", "ｑ-1", "pagedown").shows("is in the register already")
    two.press("escape", "enter")
    one.press(*RENEW)
    assert two.press(*["down"] * 4, "class 1", "pagedown").shows("got the new certificate NEW-2 meanwhile")
    assert [s.accuracy for s in settings(one).standards] == ["class 2"]


def test_a_table_is_typed_and_pasted_and_a_bad_one_changes_nothing(bench):
    desk = bench().press(*REGISTER, "t")
    assert desk.shows("True value = indication + correction")
    assert desk.press("5 5.002", "enter").shows("too large for a correction")
    desk.press("escape", "5 2 mL", "enter")
    assert paste(desk, "1\t0.001\n5\t0.003\n").shows("5 is given twice")
    assert paste(desk, "1\t0.001\n9\tx\n").shows("line 2")
    paste(desk, "Indication\tCorrection\n100\t-0.01\n1\t0.001\n").press("x", "y")
    (standard,) = settings(desk).standards
    assert (standard.indications, standard.corrections) == ((5, 100), (Decimal("0.002"), Decimal("-0.01")))
    at_the_standards(desk).press("space")
    assert desk.session.standards == (standard,)
    assert desk.press("f2", "table's corr").shows("-0.01")


def test_a_failed_check_is_flagged_on_another_bench_and_becomes_a_deviation(bench):
    one, two = bench().press(*REGISTER, "i"), bench()
    assert check(one, "2026-01-05", "5.005").shows("within the limit")
    assert check(one, "2027-01-05", "5.001").shows("in the future")
    assert check(one.press("escape"), "2026-03-01", "5.0051").shows("the check FAILED")
    assert one.shows("Days since 2026-01-05")
    assert at_the_standards(two).shows("CHECK FAILED")
    assert two.press("space").shows("That is a deviation")
    assert "failed its last intermediate check, on 2026-03-01" in english(engine.evaluate(two.session).deviations)
    one.press("escape", "enter", "enter", "Q-9", "pagedown")  # its history follows a mended number
    assert settings(one).standards[0].failed_check == date(2026, 3, 1)
    assert not one.press(*RENEW).shows("CHECK FAILED")


def test_an_open_session_takes_a_mended_entry_in_place_and_a_new_certificate_beside(bench):
    one, two = bench().press(*REGISTER), at_the_standards(bench()).press("space")
    one.press("t", "5 0.002", "enter", "escape")
    assert resumed(two).shows("has changed")
    assert [s.has_table for s in two.press("space").session.standards] == [True]
    one.press(*RENEW)
    assert resumed(two).shows("has a new certificate")
    assert [s.certificate for s in two.press("space").session.standards] == ["OLD-1", "NEW-2"]


def test_a_session_picks_and_registers_while_the_share_is_away(bench):
    desk = at_the_standards(bench())
    (desk.shell.bench.home / LABORATORY_FILE).unlink()
    assert desk.press("space", "n", "Barometer", "pagedown").shows("in this session only")
    assert [s.name for s in desk.session.standards] == ["Measure", "Barometer"]
    assert settings(desk).standards == (MEASURE,)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_which_certificates_used_it(bench, lang):
    desk, source = bench(lang), example("fuel-meter")
    used = changed(source, standards__0=structs.replace(MEASURE, valid_until=date(2099, 1, 1)))
    for name, session in (("a", approved(changed(used, job__certificate_no="C-77"))), ("b", source)):
        with Store.create(desk.shell.bench.home, name, session):
            pass
    screen = desk.press(*REGISTER, *RENEW, "u").screen()
    (row,) = [line for line in screen.splitlines() if str(source.job.date) in line]
    assert "C-77" in row
    assert "OLD-1" in row
    assert desk.press("enter").session.job.certificate_no == "C-77"


def test_two_benches_state_capabilities_and_a_new_session_copies_one(bench):
    one, two = bench().press("s"), bench().press("s")
    for desk in (one, two):
        while "CMC" not in say(desk.shell.page.picker.chosen.label, "en"):
            desk.press("down")
        desk.press("enter")
    one.press("0.8", "pagedown")
    assert two.press("enter", "-1", "enter").shows("impossible")
    two.press("0.3", "pagedown")
    assert [entry.expanded_pct for entry in settings(one).capabilities] == [Decimal("0.8"), Decimal("0.3")]
    assert one.press("escape", "1").session.laboratory.capability_pct == Decimal("0.8")
