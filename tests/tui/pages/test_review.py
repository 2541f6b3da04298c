"""What waits for whom, sending back, signing in one sitting, withdrawing and Due, through the screens."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec import structs

from core.base.errors import CalbenchError
from core.record.session import SentBack
from core.record.standards import Standard
from sessions import verify_file
from sessions.laboratory.personnel import changes
from sessions.laboratory.tasks import choose_me, me
from sessions.storage.files import dumps, load
from tests import staff
from tests.support import NOW, approved, changed, example, walk
from tui.pages import home

SIGNERS = ("Operator A", "Checker B", "Approver C")


@pytest.fixture
def put(tmp_path):
    def write(number, signatures, **values):
        session = changed(example(), job__record_no=number, job__certificate_no="", instrument__serial=number, **values)
        path = tmp_path / "archive" / f"{number}.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(dumps(approved(session, SIGNERS[:signatures])))
        return path

    return write


@pytest.fixture
def bench_of(desks, monkeypatch, tmp_path):
    """A bench of that person's own, on the one archive. Only the latest one made may change its settings."""

    def make(name, lang="en"):
        monkeypatch.setenv("CALBENCH_HOME", str(tmp_path / name))
        desk = desks(lang)
        desk.shell.bench.change(lambda settings: settings.remembering("any", "job.operator", name))
        desk.settle()
        return desk

    return make


def read_through(desk):
    """Press Enter until the form that asks who signs, and give all that was shown."""
    seen = desk.screen()
    while "That is all" not in seen:
        seen += desk.press("enter").screen()
    desk.press("enter")
    return seen


def test_nobody_is_offered_their_own_work_to_check(put, bench_of):
    for n in range(3):
        put(f"R-{n}", n)
    desk = bench_of("operator a")
    assert desk.shows("For operator a: 1 to sign")
    assert "to check" not in desk.press("w").screen()
    assert desk.press("escape", "i", "down", "enter").shows("For Checker B: 1 to approve · 1 to check")
    assert desk.shell.bench.settings.recall("any", "job.operator") == "operator a"
    assert desk.press("i", "pagedown", "enter", "New D", "enter").shows("For New D")


def test_me_follows_the_next_operator(bench_of):
    desk = bench_of("Operator A")
    choose_me(desk.shell.bench, "Checker B")
    for operator in ("Operator E", "Operator A"):
        desk.shell.bench.change(lambda settings, name=operator: settings.remembering("any", "job.operator", name))
        desk.press("a", "escape")
        assert me(desk.shell.bench.settings) == operator


def test_a_record_goes_back_to_another_bench_and_returns(put, bench_of):
    path = put("R-1", 1)
    operator, checker = bench_of("Operator A"), bench_of("Checker B")
    checker.press("w").settle()
    assert checker.press("enter", "k", "enter").shows("Remark")
    assert checker.press("Read draw 2 again", "enter", "Operator A", "enter").shows("can simply mend it")
    assert checker.press("Checker B", "enter").shows("Sent back to Operator A")
    assert checker.press("escape").shows("Nothing waits")
    assert operator.press(31).shows("Sent back by Checker B on 2026-03-18: Read draw 2 again")
    assert "s" not in operator.press("w").key_names
    assert operator.press("enter").shows("Read draw 2 again")
    operator.press("s", "enter", "escape").settle()
    assert len(load(path).signatures) == 1
    checker.press("escape").settle()
    assert checker.press("w", "s").shows("Read draw 2 again")


def test_the_remark_is_shown_where_a_step_is_open_again(desk):
    session = structs.replace(walk(example(), "leak-hold"), sent_back=(SentBack("Checker B", NOW, "Hold longer"),))
    assert desk.open(session).shows("Hold longer")


def test_one_sitting_signs_all_but_what_changed_or_is_open_elsewhere(put, bench_of, desks):
    paths = [put(f"R-{n}", 2) for n in range(3)] + [put("R-3", 1, environment__temperature_c=Decimal(35))]
    other, desk = desks(), bench_of("Approver C")
    desk.press("w").settle()
    assert "Your name" not in desk.press("a", "s", "enter", "enter").screen()  # typed ahead, with nothing read
    seen = read_through(desk)
    assert all(text in seen for text in ("R-0", "R-1", "R-2", "R-3", "Verdict", "Deviations", "35 °C"))
    put("R-0", 2, job__customer="Changed meanwhile")
    other.shell.go.saved_session(paths[1])
    desk.press("Head", "enter", "enter")
    assert all(desk.shows(text) for text in ("Signed: 2 of 4", "R-0: it has changed", "R-1: it is open in another"))
    assert [len(load(path).signatures) for path in paths] == [2, 2, 3, 2]
    assert (verify_file(paths[2]), load(paths[2]).signatures[-1].title) == ([], "Head")
    issued = sorted(path.name for path in (paths[0].parent / "issued").iterdir())
    assert issued == ["C-2026-001-certificate.pdf", "R-2-record.pdf"]
    assert desk.press("enter").shows("1 of 3 marked")  # the unchanged one, to try again


def test_a_sitting_refuses_the_operator_and_names_what_is_missing(put, bench_of):
    path = put("R-1", 1)
    put("R-2", 0, job__operator="Checker B", job__customer_address="")
    desk = bench_of("Checker B")
    assert "R-2: cannot sign yet: Job · Customer's address" in read_through(desk.press("w", "a", "s"))
    assert desk.press("Operator A", "enter").shows("another person")
    assert len(load(path).signatures) == 1


def test_a_certificate_is_withdrawn_with_a_key(put, bench_of):
    path = put("R-1", 3)
    before, desk = path.read_bytes(), bench_of("Approver C")
    desk.shell.go.saved_session(path)
    assert not desk.press("x", "enter", "enter", "escape").shows("WITHDRAWN")
    assert desk.press("x", "wrong gas", "enter", "Approver C", "enter").shows("WITHDRAWN")
    assert (path.read_bytes(), {"x", "w"} & desk.key_names) == (before, set())
    second = bench_of("Operator A", "zh")
    assert second.press("a").shows("已撤销")
    assert second.press("enter", "1").shows("已由 Approver C 于 2026-03-18 撤销：wrong gas")


def test_due_and_the_warning_of_standards(put, desk):
    put("R-1", 3, job__date=date(2020, 1, 1), job__received=None)
    days = (date(2026, 4, 17), date(2026, 4, 18))
    standards = tuple(Standard("Gauge", f"S-{day.day}", valid_until=day) for day in days)
    desk.shell.bench.change(lambda settings: structs.replace(settings, standards=standards))
    assert "Standard Gauge S-17 expires on 2026-04-17\n" in desk.screen()
    assert [desk.press("u").shows("2021-01-01"), desk.shows("S-17"), desk.shows("S-18")] == [True, True, False]
    assert desk.press("t", "2026-04-18", "enter").shows("S-18")
    assert desk.press("n").session.instrument.serial == "R-1"
    desk.press("escape", "escape", 31 * 86400)
    assert desk.shows("expired on 2026-04-17; 1 more")


def test_sharing_is_offered_once_there_is_something_to_share(desk):
    assert "m" not in desk.key_names
    desk.shell.bench.change(lambda settings: changed(settings, laboratory__name="Our Lab"))
    assert desk.shows("M shares")
    assert not desk.press("m", "y").shows("M shares")
    assert (desk.shell.bench.home / "laboratory.toml").exists()


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_long_list_of_procedures_hides_nothing_that_waits(put, bench_of, monkeypatch, lang):
    monkeypatch.setattr(home, "TITLES", {f"own-{n}": f"Own {n}" for n in range(30)})
    put("R-1", 1)
    assert bench_of("Checker B", lang).shows({"en": "1 to check", "zh": "待核验 1"}[lang])


@pytest.mark.parametrize("error", [OSError(5, "fault"), CalbenchError("a fault")])
def test_home_survives_a_failing_share(put, desk, monkeypatch, error):
    def fail():
        raise error

    monkeypatch.setattr(desk.shell.bench, "connect", fail)
    put("R-1", 0)
    desk.shell.page.shown()
    assert (desk.shows("fault"), desk.shows("R-1")) == (True, True)


def test_with_staff_one_passphrase_signs_all_and_roles_decide(put, bench_of):
    desk = bench_of("Checker B")
    bench = desk.shell.bench
    manager = staff.enrol(bench)
    paths = [put(f"R-{n}", 0) for n in range(3)]
    for path in paths:
        path.write_bytes(dumps(staff.signed(bench, load(path), SIGNERS[:1])))
    changes.edit(bench, manager, "Checker B", roles=[("checker", "gas-density")])
    desk.press("w").settle()
    read_through(desk.press("space", "space", "s"))
    assert not desk.press("enter", "wrong words", "enter").shows("Signed:")
    assert desk.press(staff.passphrase("Checker B"), "enter").shows("Signed: 2 of 2")
    assert [load(path).signatures[-1].name for path in paths].count("Checker B") == 2
    assert all(load(path).signatures[-1].is_digital for path in paths)
    assert desk.press("enter").shows("0 of 1 marked")  # and nothing to approve
    proof = ("Checker B", "enter", staff.passphrase("Checker B"), "enter")
    assert desk.press("enter", "k", "Again", "enter", *proof).shows("Sent back to Operator A")
    issued = put("R-9", 3)
    desk.shell.go.saved_session(issued)
    assert desk.press("x", "wrong gas", "enter", *proof).shows("does not hold the role")
