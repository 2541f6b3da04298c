"""Going back and changing things in mid-run."""

import random
from decimal import Decimal

import pytest

from core import engine, review
from core.base.errors import CalbenchError
from core.workflow.answers import Amend, Choose, Finish, Stamp, Void
from sessions.storage.files import dumps, loads
from tests.support import METHODS, NOW, STAMP, changed, english, enter, example, walk
from tests.tui.desk import operate
from tui.run.page import RunPage


def amended(session, *path_and_value):
    *path, value = path_and_value
    return engine.record(session, Amend(tuple(path), value, "a reason"), STAMP)


def mend(desk, search, value):
    return desk.press("f2", search, "enter", "ctrl+u", *filter(None, [value]), "enter", "why", "enter", "enter")


def test_an_amendment_that_reopens_an_earlier_step_goes_there(desk):
    mend(desk.open(walk(example("emission-source"), "pass-2")), "set-up loads", "12")
    assert desk.step == "loads"


def test_readings_never_go_into_another_run(desk):
    mend(desk.open(walk(example("fuel-meter"), "run-1-3-end")), "run 1 at the end", "25.7")
    assert desk.step == "run-1-2-end"
    assert desk.press("5.020", "enter").session.points[0].runs[2].indicated == Decimal("5.020")


def test_a_set_taken_again_after_the_other_gas_needs_its_flush_and_purge(desk):
    desk.open(walk(example(), "heads"))
    while desk.step != "draws-1-air":
        desk.press("pageup")
    assert "x" not in desk.key_names
    assert desk.press("r", "doubted", "enter").step == "flush-1-air-after-4"
    desk.press("s", "no gas left", "enter")
    assert desk.step == "purge-1-air-after-4"
    for item in operate(desk.shell, example(), "heads"):
        desk.press(item)
    assert [draws.gas for draws in desk.session.draws][-2:] == ["nitrogen", "air"]
    assert "no gas left" in english(engine.evaluate(desk.session).deviations)


def test_the_set_under_way_is_flushed_again_after_such_a_repeat():
    session = amended(walk(example(), "draws-1-nitrogen"), "draws", 0, "times_s", 0, Decimal(79))
    session = enter(session, "77.34", "77.36", "77.28")
    assert engine.steps(session).current.key == "flush-1-nitrogen-after-2"


def test_a_leak_found_late_needs_its_hold_again():
    session = amended(walk(example()), "checks", "leak_tight", False)
    session = engine.record(session, Choose(engine.steps(session).current.actions[0], "mended"), STAMP)
    assert engine.steps(session).current.key == "leak-hold"


def test_a_waived_hold_is_owed_once_the_meter_turns_out_to_be_new():
    session = walk(example("fuel-meter"), "leak-hold")
    session = engine.record(session, Finish(engine.steps(session).current), STAMP)
    assert engine.steps(amended(session, "setup", "condition", "new")).current.key == "leak-hold"


def test_the_reference_cannot_be_changed_from_under_its_readings():
    with pytest.raises(CalbenchError, match="not those of the reference"):
        amended(example("pitot-tube"), "setup", "reference", "l-tube")


def test_mending_a_standards_figure_reaches_the_budget():
    session = amended(example("fuel-meter"), "standards", 0, "u_rel_pct", Decimal("0.3"))
    assert engine.evaluate(session).budgets[0].components[1].input.u == pytest.approx(0.15)


def test_a_mended_time_is_no_longer_the_gates():
    session = amended(changed(example(), draws__0__sources=("gate",) * 3), "draws", 0, "times_s", 1, Decimal("77.35"))
    assert session.draws[0].sources == ("gate", "typed", "gate")


def test_the_fuel_method_can_change_to_one_with_other_units():
    session = amended(walk(example("fuel-meter"), "constants"), "method", "gravimetric")
    (unit,) = (slot for slot in engine.steps(session).current.slots if slot.path == ("setup", "unit"))
    assert (session.setup.unit, list(unit.field.choices)) == ("", ["kg", "g"])


def test_a_point_or_part_with_no_readings_can_be_dropped():
    fuel = amended(walk(example("fuel-meter"), "run-3-1-start"), "setup", "point_count", 2)
    pitot = amended(walk(example("pitot-tube"), "positions-1"), "setup", "parts", "flow")
    assert (engine.steps(fuel).current.key, engine.steps(pitot).current.key) == ("new-factor", "duct")


def test_a_row_begun_with_more_readings_is_finished_with_as_many():
    session = enter(changed(walk(example("pitot-tube"), "positions-1"), setup__reading_count=5), *["12.8"] * 4)
    session = amended(session, "setup", "reading_count", 3)
    first, second = engine.steps(session).current.rows[:2]
    assert (len(first.empty(session)), len(second.empty(session))) == (4, 6)


def test_signatures_survive_a_stray_timing_but_not_an_edited_log():
    session = amended(example(), "job", "customer", "Other")
    for name in ("Operator A", "Checker B"):
        session = review.sign(session, Stamp(NOW, name))
    stray = engine.record(session, Void(engine.steps(session).steps[0], "stray", Decimal(3)), STAMP)
    assert [review.next_signer(s) for s in (stray, changed(session, log=session.log[1:]))] == ["approver", "operator"]


def test_a_refused_number_is_replaced_by_the_next_and_never_joins_it(desk):
    desk.open(walk(example("pitot-tube"), "traverse-1-1")).press("4", "enter", 20, "5", "enter")
    assert desk.session.flows[0].traverses[0].velocity_m_s == ((5,),)
    assert desk.press("5x", "enter", "5", "enter").session.flows[0].traverses[0].velocity_m_s == ((5, 5),)


def test_a_reading_typed_across_the_next_bell_keeps_its_own_time(desk):
    desk.open(walk(example("emission-source"), "release")).press("space", "18", "enter", 60, "17.9", 61, "5", "enter")
    assert desk.session.repeatability.elapsed_s == (0, 60)


def test_a_half_finished_session_exports_to_any_folder_name(desk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    desk.open(walk(example("pitot-tube"), "traverse-2-1")).press("f9", "e", "0004", "enter", "enter", "~certs", "enter")
    desk.settle()
    assert len(list((tmp_path / "~certs").glob("*.xlsx"))) == 1


KEYS = ["enter", "enter", "space", "pageup", "pageup", "pagedown", "up", "down", "left", "right", "backspace"]
KEYS += ["f2", "f3", "f4", "f6", *"ynrxsaft34", "12", "20.2", "77.34", "why"]


@pytest.mark.parametrize(("procedure", "name"), METHODS)
def test_random_keys_never_crash_and_the_file_always_reopens(desks, procedure, name):
    chance, source = random.Random(name), example(procedure, name)
    for step in chance.sample([step for step in engine.steps(source).steps if step.slots], 4):
        desk = desks().open(walk(source, step.key))
        for _ in range(120):
            if not isinstance(desk.shell.page, RunPage) and chance.random() < 0.1 and len(desk.shell.pages) > 3:
                desk.press("escape")
            desk.press(chance.choice(KEYS), chance.choice([0, 1, 25])).shell.draw(80, 24)
        assert loads(dumps(desk.session)) == desk.session
